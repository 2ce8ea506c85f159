//! Each `.pas` file runs with its `.in` and gives its `.out`, or is refused with its `.err`.

use std::path::Path;

use pmachine_compiler::{Dialect, Language, Source};
use pmachine_tests::{End, Run, assert_file_holds, sources};

use crate::{compile, listing, options};

/// The output, and the line and words of a trap.
fn transcript(path: &Path, text: &str, dialect: Dialect, optimise: bool) -> String {
    let input = std::fs::read(path.with_extension("in")).unwrap_or_default();
    let image =
        compile(text, dialect, optimise).unwrap_or_else(|errors| panic!("{}: {errors}", path.display()));
    let outcome = Run { input: &input, ..Run::default() }.image(&image);
    match outcome.end {
        End::Done => outcome.output,
        End::OutOfFuel => panic!("{} does not end", path.display()),
        // The optimiser may word an overflow otherwise, and needs other cells.
        End::Trap(kind, line) if matches!(kind.name(), "overflow" | "store") => {
            format!("{}[line {line}: {kind}]\n", outcome.output)
        }
        End::Trap(_, line) => format!("{}[line {line}: {}]\n", outcome.output, outcome.message),
    }
}

fn check_folder(folder: &str, dialects: &[Dialect]) {
    for (path, text) in sources(&format!("tests/tests/pascal/{folder}"), "pas") {
        let expected = transcript(&path, &text, dialects[0], false);
        assert_file_holds(&path.with_extension("out"), &expected);
        assert_eq!(expected.contains("[line "), folder == "traps", "{}: {expected}", path.display());
        for &dialect in dialects {
            assert_eq!(
                transcript(&path, &text, dialect, true),
                expected,
                "{} in {dialect:?}",
                path.display()
            );
        }
    }
}

#[test]
fn standard_programs_mean_the_same_in_both_dialects() {
    check_folder("standard", &[Dialect::Iso, Dialect::Extended]);
}

#[test]
fn everyday_pascal_does_what_free_pascal_does() {
    check_folder("everyday", &[Dialect::Extended]);
}

#[test]
fn what_free_pascal_lacks_works() {
    check_folder("beyond", &[Dialect::Extended]);
}

/// These read a variant that is not active, so `--check` would stop them.
#[test]
fn one_variant_can_be_read_as_another() {
    check_folder("overlaid", &[Dialect::Extended]);
}

#[test]
fn errors_trap_at_their_line() {
    check_folder("traps", &[Dialect::Extended]);
}

#[test]
fn mistakes_are_explained() {
    for (folder, dialect) in [("refused", Dialect::Extended), ("refused-iso", Dialect::Iso)] {
        for (path, text) in sources(&format!("tests/tests/pascal/{folder}"), "pas") {
            let errors = compile(&text, dialect, false).expect_err(&path.to_string_lossy());
            assert_file_holds(&path.with_extension("err"), &format!("{errors}\n"));
        }
    }
}

#[test]
fn the_standard_refuses_every_extended_program() {
    for (path, text) in sources("tests/tests/pascal/everyday", "pas") {
        let has_heading = text.to_lowercase().lines().any(|line| line.starts_with("program "));
        let with_heading = if has_heading { text } else { format!("program p(input, output); {text}") };
        let errors = compile(&with_heading, Dialect::Iso, false).expect_err(&path.to_string_lossy());
        // To the standard, the directive that includes a file is a comment.
        let includes = path.ends_with("units-include.pas");
        assert!(includes || errors.to_string().contains("is not standard Pascal"), "{errors}");
    }
}

#[test]
fn the_examples_run() {
    for (path, text) in sources("examples", "pas") {
        let expected =
            pmachine_tests::repository("tests/tests/pascal/examples").join(path.file_name().unwrap());
        for optimise in [false, true] {
            assert_file_holds(
                &expected.with_extension("out"),
                &transcript(&expected, &text, Dialect::Extended, optimise),
            );
        }
    }
}

#[test]
fn a_listing_assembles_to_the_same_image() {
    for (path, text) in ["standard", "everyday", "beyond"]
        .iter()
        .flat_map(|folder| sources(&format!("tests/tests/pascal/{folder}"), "pas"))
    {
        let source = Source::new("listing.p", &listing(&text));
        let again = pmachine_compiler::compile(&source, Language::Pcode, &options(Dialect::Extended, false));
        assert!(again.unwrap() == compile(&text, Dialect::Extended, false).unwrap(), "{}", path.display());
    }
}
