//! The book's schemes. A comment `// 3 4: a; b` in `schemes/` says that the listing has the lines `a`
//! and `b` in a row, for schemes 3 and 4. A capital letter stands for a label.

use std::collections::{BTreeSet, HashMap};

use pmachine_tests::sources;

use crate::listing;

/// The instructions, and the labels that are used.
fn code(listing: &str) -> Vec<&str> {
    let lines: Vec<_> = listing.lines().filter(|line| !line.starts_with(['.', ';'])).map(str::trim).collect();
    let is_used = |label: &str| lines.iter().any(|line| line.split(' ').skip(1).any(|word| word == label));
    lines.iter().copied().filter(|line| line.strip_suffix(':').is_none_or(is_used)).collect()
}

fn matches(patterns: &[&str], lines: &[&str]) -> bool {
    let mut labels = HashMap::new();
    patterns.iter().zip(lines).all(|(pattern, line)| {
        let (wanted, found): (Vec<_>, Vec<_>) =
            (pattern.split([' ', ':']).collect(), line.split([' ', ':']).collect());
        wanted.len() == found.len()
            && wanted.into_iter().zip(found).all(|(wanted, found)| {
                match wanted.starts_with(char::is_uppercase) {
                    true => *labels.entry(wanted).or_insert(found) == found,
                    false => wanted == found,
                }
            })
    })
}

#[test]
fn every_scheme_shows_in_the_listing() {
    let mut shown = BTreeSet::new();
    for (_, text) in sources("tests/tests/pascal/schemes", "pas") {
        let listing = listing(&text);
        let code = code(&listing);
        for (schemes, sequence) in text.lines().filter_map(|line| line.split_once("// ")?.1.split_once(": "))
        {
            let patterns: Vec<_> = sequence.split("; ").collect();
            let is_there = code.windows(patterns.len()).any(|lines| matches(&patterns, lines));
            assert!(is_there, "scheme {schemes} should be `{sequence}` in\n{listing}");
            shown.extend(schemes.split(' ').filter_map(|scheme| scheme.parse::<u32>().ok()));
        }
    }
    assert_eq!(shown, (1..=37).collect());
}

#[test]
fn the_listing_has_the_source_lines() {
    assert!(
        listing("begin\n  writeln(42)\nend.")
            .contains("; writeln(42)\n.line 2\n        ldc i 42\n        out i\n")
    );
}

#[test]
fn a_program_links_only_what_it_uses() {
    let routines = |text: &str| listing(text).lines().filter(|line| line.starts_with(".proc")).count();
    assert_eq!(
        routines("var s: set of 0..9; p: ^real; begin s := s + [1]; new(p); writeln('n = ', 1, 'c') end."),
        0
    );
    let padded = listing("var n: integer; begin read(n); writeln(n:5) end.");
    assert!(
        padded.contains("_write_integer") && !padded.contains(".import") && !padded.contains(" r "),
        "{padded}"
    );
}

#[test]
fn what_is_linked_does_not_depend_on_how_a_name_is_spelt() {
    let size = |name: &str| {
        let text = format!("var {name}: ^integer; begin new({name}); writeln({name}^) end.");
        pmachine_tests::update::product::pascal(&text).len()
    };
    assert_eq!([size("page"), size("dispose")], [size("other"); 2]);
}
