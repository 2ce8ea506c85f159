//! Warnings about P-code that is right, but probably not what was meant.

use pmachine_compiler::{Language, Source, warnings};

use crate::{options, source};

fn of(source: &Source) -> Vec<String> {
    warnings(source, Language::Pcode, &options(true))
}

#[test]
fn a_comment_that_reads_as_an_instruction_is_warned_of() {
    for (lines, start) in [
        ("stp|ldc i 2; ldc i 3; add i", "a.p:2: `;` starts a comment, so `ldc i 3` does not run"),
        ("ldc c ';' ; out c", "a.p:1: `;` starts a comment, so `out c` does"),
        ("ldc i 1; stp", "a.p:1: `;` starts a comment, so `stp` does"),
        ("ujp 0 ; end: stp", "a.p:1: `;` starts a comment, so `end: stp` does"),
        ("read|prin; stp", "a.p:2: `;` starts a comment, so `stp` does"),
        ("ssp 1;|lda 0 0; ldc 5; sto;|stp;", "a.p:2: this is read as plain P-code, but it is also Madrid's"),
    ] {
        let found = of(&source(lines));
        assert!(found.len() == 1 && found[0].starts_with(start), "{lines}: {found:?}");
    }
    assert_eq!(of(&source(&"ldc i 1; out i|".repeat(100))).len(), 5);
}

#[test]
fn other_comments_are_not() {
    for lines in [
        "; ldc i 3|stp",
        "end: ; ldc i 3|stp",
        "ldc i 1 ; out of range|sto i ; copy|stp ; stop here",
        "stp;",
        "ldc 1; ssp 5; stp;",
        "ldc i 1; out i|nonsense",
    ] {
        assert_eq!(of(&source(lines)), [""; 0], "{lines}");
    }
}

#[test]
fn a_character_of_two_bytes_is_warned_of() {
    let of_bytes = |bytes: &[u8]| of(&Source::decode("a.p", bytes).unwrap());
    let found = of_bytes("ldc c 'é'\n.bytes b \"é\" 'ü'\nldc c 233 ; 'é'".as_bytes());
    assert!(
        found[0].starts_with("a.p:1: 'é' is taken as the one byte 233")
            && found[0].ends_with("195 and then 169")
    );
    assert!(found.len() == 2 && found[1].starts_with("a.p:2: 'ü'"), "{found:?}");
    assert_eq!(of_bytes(b"ldc c '\xe9'"), [""; 0], "in Latin-1 it is one byte");
}
