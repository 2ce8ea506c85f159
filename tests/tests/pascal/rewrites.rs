//! Each program of `rewrites/` shows one rewrite of the optimiser, at the edge of where it is right.
//!
//! Its first line names the instructions that its code must have, with `+`, and must not, with `-`.
//! It is run with values of `n` that lead it to its end and into traps, and must do as it does at `-O0`.
//! `n` is exported, so the optimiser knows nothing of it.

use pmachine_assembler::Disassembly;
use pmachine_compiler::Language;
use pmachine_core::Program;
use pmachine_tests::{End, Run, image, sources};

const INPUTS: [i32; 12] = [i32::MIN, -9, -1, 0, 1, 2, 7, 10, 11, 46341, i32::MAX - 1, i32::MAX];

#[test]
fn each_rewrite_is_made() {
    for (path, text) in sources("tests/tests/pascal/rewrites", "pas") {
        let image = image(&text, Language::Pascal, true);
        let listing = Disassembly::new(Program::load(&image).unwrap()).listing(None);
        let has = |name| listing.lines().any(|line| line.split_whitespace().next() == Some(name));
        let wishes = text.lines().next().unwrap().trim_matches(['{', '}']).split_whitespace();
        for (sign, name) in wishes.map(|wish| wish.split_at(1)) {
            assert_eq!(has(name), sign == "+", "{sign}{name} in {}:\n{listing}", path.display());
        }
    }
}

#[test]
fn no_rewrite_changes_the_output_or_the_first_trap() {
    for (path, text) in sources("tests/tests/pascal/rewrites", "pas") {
        let ends = INPUTS.map(|number| {
            let text = text
                .replace("exports n;", &format!("exports n; procedure start; begin n := {number} end;"))
                .replace("{ start }", "start;");
            let [plain, optimised] = [false, true].map(|optimise| {
                let outcome = Run::default().image(&image(&text, Language::Pascal, optimise));
                (outcome.output, outcome.end)
            });
            assert_eq!(optimised, plain, "{} with {number}", path.display());
            plain.1
        });
        let traps = ends.iter().any(|end| matches!(end, End::Trap(..)));
        assert!(traps && ends.contains(&End::Done), "{} must both end and trap: {ends:?}", path.display());
    }
}
