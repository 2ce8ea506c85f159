//! Runs of bytes, from every lane to every lane, against the same done to a slice.

use pmachine_compiler::Language;
use pmachine_tests::{End, Run, image};

const LETTERS: &[u8; 16] = b"abcdabcdefghijkl";

/// Four cells at 5, and the same bytes among the constant bytes and the constant words.
fn program(body: &str) -> String {
    let words = LETTERS.as_chunks().0.iter().map(|&four| format!(" {}", i32::from_le_bytes(four)));
    let (words, text) = (String::from_iter(words), LETTERS.escape_ascii());
    format!(".words table{words}|.bytes text \"{text}\"|ssp 9|{body}stp").replace('|', "\n")
}

#[test]
fn every_alignment_and_overlap() {
    for (source, to) in
        ["5", "text", "table"].into_iter().flat_map(|source| (0..6).map(move |to| (source, to)))
    {
        let (mut body, mut expected) = (String::new(), String::new());
        for (from, count) in (0..6).flat_map(|from| (0..=10).map(move |count| (from, count))) {
            let (target, other) =
                (format!("ldc a 5|ldc i {to}|ixb"), format!("ldc a {source}|ldc i {from}|ixb"));
            let show = "ldc a 20|ldc i 16|outb";
            body += &format!(
                "ldc a 5|ldc a table|ldc i 4|copy|{target}|{other}|ldc i {count}|cmpb|out i|\
                 {target}|{other}|ldc i {count}|copyb|{show}|{target}|ldc c '.'|ldc i {count}|fillb|{show}|"
            );
            let mut bytes = *LETTERS;
            expected += &(bytes[to..to + count].cmp(&bytes[from..from + count]) as i32).to_string();
            bytes.copy_within(from..from + count, to);
            expected.extend(bytes.map(char::from));
            bytes[to..to + count].fill(b'.');
            expected.extend(bytes.map(char::from));
        }
        for optimise in [false, true] {
            let outcome = Run::default().image(&image(&program(&body), Language::Pcode, optimise));
            assert_eq!((&outcome.output, outcome.end), (&expected, End::Done), "from {source} to byte {to}");
        }
    }
}

/// A string costs the same fuel in both layouts.
#[test]
fn a_byte_costs_the_fuel_of_a_cell() {
    let fuel = |instruction: &str, count: u32, optimise| {
        let second = if instruction.starts_with("out") { "" } else { "ldc a 20|" };
        let result = if instruction.starts_with("cmp") { "out i|" } else { "" };
        let text = format!("ssp 2000|ldc a 24|{second}ldc i {count}|{instruction}|{result}stp");
        Run::default().image(&image(&text.replace('|', "\n"), Language::Pcode, optimise)).fuel
    };
    for (bytes, cells) in [("copyb", "copy"), ("fillb", "fill"), ("cmpb", "cmp"), ("outb", "outs")] {
        for optimise in [false, true] {
            assert_eq!(fuel(bytes, 1000, optimise), fuel(cells, 1000, optimise), "{bytes}");
            assert!(fuel(bytes, 1000, optimise) > fuel(bytes, 1, optimise), "{bytes}");
        }
    }
}
