//! The state of a run in its author's terms: the dump, and the instructions that ran.

use pmachine_core::Machine;
use pmachine_desktop::{allocate_store, dump};

use crate::{run, script};

/// The lines of the dump, with one space between columns.
fn dumped(lines: &str, optimise: bool, cells: usize) -> Vec<String> {
    let script = script(lines, optimise);
    let text = dump(&script, &run(&script, cells).0);
    text.lines().map(|row| Vec::from_iter(row.split_whitespace()).join(" ")).collect()
}

#[test]
fn a_dump_has_the_registers_the_stack_and_the_heap() {
    let rows = ["PC = 6 SP = 1 MP = 0 EP = 3 NP = 19", "stack:", "0 19", "1 7", "heap:", "19 0"];
    assert_eq!(dumped("ssp 1|sep 3|ldc a 0|ldc i 1|new|ldc i 7|stp|ldc i 8", false, 20), rows);
}

#[test]
fn a_dump_at_a_trap_is_in_haifas_addresses_and_values() {
    let rows = [
        "PC = 8 SP = 7 MP = 2 EP = 0 NP = 100",
        "stack:",
        "0 2.0",
        "1 true",
        "2 0 result; a frame begins",
        "3 0 static link",
        "4 0 dynamic link",
        "5 0 saved EP",
        "6 5 return address",
        "7 -4",
        "heap: empty",
    ];
    assert_eq!(dumped("ldc 2.0|ldc true|mst 0|ldc -4|cup 1 f|stp|f: ldc 1|ldc 0|div", false, 528), rows);
}

#[test]
fn long_runs_of_cells_are_cut_short() {
    let rows =
        ["PC = 3 SP = 511 MP = 0 EP = 0 NP = 992", "stack:", "0..39 0", "40 1.5", "41..511 0", "heap: empty"];
    assert_eq!(dumped("ldc 40|ldc 1.5|sto", false, 4096), rows);
    let rows = dumped("ldc i 0|again: dpl i|inc i 1|ujp again", false, 50_000);
    assert_eq!(rows[10_001..], ["9999 9999", "… 40000 more cells", "heap: empty"]);
}

#[test]
fn a_dump_of_optimised_code_says_what_it_lacks() {
    let rows = dumped("ssp 1|ldc i 7|sro i 0|stp", true, 20);
    assert!(rows[0].contains("give -O0") && rows[1..] == ["stack:", "0 7", "heap: empty"], "{rows:?}");
}

#[test]
fn the_peak_of_store_is_in_the_authors_cells() {
    for lines in ["ssp 6|lda 0 5|ldc 2|inc 1|new|stp", "ssp 6;|lda 0 5;|ldc 3; new; stp;"] {
        let script = script(lines, false);
        let machine = run(&script, 4096).0;
        assert_eq!(script.listing().peak_store(machine.peak_store(), machine.store()), 11, "{lines}");
    }
}

#[test]
fn each_of_the_authors_instructions_starts_once() {
    for (lines, expected) in [
        ("LDC i 1|conv i l|neg l|hlt", "0 ldc, 1 conv, 2 neg, 3 hlt"),
        ("ldc i 1|prin|lda i 0 0|stp", "0 ldc, 1 prin, 2 lda, 3 stp"),
        ("ldc 1|chk 0 0|pass|Out", "0 ldc, 1 chk, 2 pass, 3 out"),
        ("mst 0|cup 0 f|print|stp|f: ldc 1|retf", "0 mst, 1 cup, 4 ldc, 5 retf, 2 print, 3 stp"),
        (
            "ldo 9;|ldc -1; dpl; sro 9; div; fjp 0; stp;",
            "0 ldo, 1 ldc, 2 dpl, 3 sro, 4 div, 5 fjp, 0 ldo, 1 ldc, 2 dpl, 3 sro, 4 div, 5 fjp, 6 stp",
        ),
    ] {
        let script = script(lines, false);
        let mut machine = Machine::new(script.program(), allocate_store(4096).unwrap()).unwrap();
        let (listing, mut started) = (script.listing(), Vec::new());
        while machine.is_busy() {
            let pc = machine.registers().pc;
            started
                .extend(listing.mnemonic(pc).map(|name| format!("{} {name}", listing.number(pc).unwrap())));
            machine.step().unwrap();
        }
        assert_eq!(started.join(", "), expected);
    }
}
