//! Which dialect a text is taken for.

use pmachine_compiler::PcodeDialect::{self, *};
use pmachine_compiler::{Language, compile};
use pmachine_tests::Run;

use crate::{options, script, source};

#[test]
fn the_text_of_pcode_says_its_dialect() {
    for (lines, dialect) in [
        ("ldc i 1|out i|stp", Plain),
        ("ssp 1;|lda 0 0; ldc 5; sto;|stp;", Plain),
        ("ssp 1;|lda 0 0;|ldc 5; sto;|stp;", Madrid),
        ("{0} stp;", Madrid),
        ("ldc 1|print", HaifaC),
        ("ldc 5|ldc 1|sto|stp", HaifaC),
        ("ldc 7|ldc 2|div|out|stp", HaifaC),
        ("ldc 7|ldc 2|div|print|ssp 5|stp", HaifaPascal),
        ("lda 0 0|ldc a|print|a: stp", HaifaPascal),
        ("define @a|ujp @a", Namur),
        ("read|prin|stp", Namur),
        ("lda i 0 5|stp", Namur),
    ] {
        assert_eq!(script(lines, true).listing().dialect(), Some(dialect), "{lines}");
    }
}

#[test]
fn a_text_of_no_known_language_is_only_taken_for_a_courses() {
    for (lines, dialect) in [
        ("ssp 1;|lda 0 0; ldc 5; sto;|stp;", Some(Madrid)),
        ("ldc 1|ldc 2|ad|print", Some(Haifa)),
        ("ldc i 1|out i|stp", None),
        ("ldc i 1|out|stp", None),
        ("program p; begin writeln(1) end.", None),
        ("Shopping:|add milk|print this list|eggs|flour|tea", None),
    ] {
        assert_eq!(PcodeDialect::from_text(&source(lines)), dialect, "{lines}");
    }
}

#[test]
fn the_option_decides() {
    let outcome = |dialect| {
        let mut options = options(true);
        options.pcode_dialect = Some(dialect);
        match compile(&source("ldc 7|ldc 2|div|print|stp"), Language::Pcode, &options) {
            Ok(image) => Run::default().image(&image).output,
            Err(errors) => errors.messages().next().unwrap().1.into(),
        }
    };
    assert_eq!([HaifaC, HaifaPascal].map(outcome), ["3.5\n", "3\n"]);
    assert!(outcome(Haifa).contains("differ on `div`"));
    assert!(outcome(Plain).contains("expected a type"));
    assert!(outcome(Madrid).contains("a `;` is missing"));
}
