//! Programs that are too large, or that need more STORE than there is.

use pmachine_compiler::{Language, compile};

use crate::{options, run, script, source};

#[test]
fn too_many_instructions_or_errors_are_refused() {
    for (line, count, words) in [
        ("dpl|", 250_001, "at most 250000 instructions"),
        ("dpl;|", 250_001, "at most 250000 instructions"),
        ("ldc nowhere|", 1000, "only the first 50 errors"),
        ("ldc x;|", 1000, "only the first 50 errors"),
    ] {
        let text = source(&line.repeat(count));
        let errors = compile(&text, Language::Pcode, &options(true)).unwrap_err().to_string();
        assert!(errors.contains(words), "{line}: {errors}");
    }
}

#[test]
fn haifas_programs_overflow_a_store_of_any_size() {
    let endless = [
        "again: ldc 1|dpl|ujp again",
        "ssp 6|again: lda 0 5|ldc 1|inc 1|new|ujp again",
        "ssp 268435456|ldc 1|print",
        "ssp 7|lda 0 5|ldc f|sto|f: ssp 7|mstf 1 5|smp 0|cupi 1 5|retp",
        "ldc 1|print|f: mst 0|ssp 5|cup 0 f|retp",
    ];
    for (lines, optimise) in endless.into_iter().flat_map(|lines| [(lines, false), (lines, true)]) {
        let script = script(lines, optimise);
        for cells in [1, 20, 128, 133, 200, 2177, 3000] {
            let text = run(&script, cells).1;
            assert!(text.contains(": store overflow: "), "{lines} in {cells} cells: {text}");
        }
    }
}

#[test]
fn the_deepest_calls_leave_the_authors_cells_alone() {
    // The frames of `f` lie on one another, so only the machine's own stack grows.
    let lines =
        "ssp 7|lda 0 0|ldc 2.5|sto|lda 0 5|ldc f|sto|mst 0|cup 0 f|stp|f: ssp 0|mstf 1 5|smp 0|cupi 1 5|retp";
    for optimise in [false, true] {
        let script = script(lines, optimise);
        for cells in 400..430 {
            let (machine, text) = run(&script, cells);
            assert!(text.contains("the calls nest too deeply"), "{text}");
            assert_eq!(script.listing().cell(machine.store(), 0), Some(pmachine_compiler::Cell::Real(2.5)));
        }
    }
}
