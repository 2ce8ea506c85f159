//! Whole programs: the habits of real P-code in `programs/`, and the examples.

use pmachine_assembler::strip;
use pmachine_compiler::Language;
use pmachine_core::{Program, TrapKind};
use pmachine_tests::{End, Outcome, Run, image, repository, sources, text_of};

/// What a `.out` file holds: the output, and then a line for a trap.
fn transcript(Outcome { output, end, message, .. }: Outcome) -> String {
    match end {
        End::Done => output,
        // Where STORE runs out may differ between the forms.
        End::Trap(TrapKind::StoreOverflow, _) => {
            format!("{output}\n{}\n", message.split(':').next().unwrap())
        }
        End::Trap(kind, line) => format!("{output}\nline {line}: {}\n", kind.name()),
        End::OutOfFuel => panic!("out of fuel after {output:?}"),
    }
}

#[test]
fn each_program_prints_its_out_file_in_both_forms() {
    for (path, text) in sources("tests/tests/pcode/programs", "p") {
        for optimise in [false, true] {
            let outcome = Run::default().image(&image(&text, Language::Pcode, optimise));
            assert_eq!(
                transcript(outcome),
                text_of(&path.with_extension("out")),
                "{path:?}, optimise: {optimise}"
            );
        }
    }
}

#[test]
fn stripping_changes_neither_output_nor_fuel() {
    for (path, text) in sources("tests/tests/pcode/programs", "p") {
        let whole = image(&text, Language::Pcode, true);
        let stripped = strip(&Program::load(&whole).unwrap());
        assert!(stripped.len() < whole.len());
        let [whole, stripped] = [whole, stripped].map(|image| {
            let Outcome { output, message, fuel, .. } = Run::default().image(&image);
            (output, message, fuel)
        });
        assert_eq!(whole, stripped, "{path:?}");
    }
}

#[test]
fn the_examples_print_what_their_comments_say() {
    for (name, expected) in
        [("fib", "832040\n"), ("sieve", "41538\n"), ("matmul", "833250000\n"), ("trace", "49\n")]
    {
        let text = text_of(&repository(&format!("examples/{name}.p")));
        assert!(text.lines().next().unwrap().contains(expected.trim()));
        for optimise in [false, true] {
            let outcome =
                Run { store: 1 << 20, ..Run::default() }.image(&image(&text, Language::Pcode, optimise));
            assert_eq!(transcript(outcome), expected, "{name}, optimise: {optimise}");
        }
    }
}

#[test]
fn a_store_of_the_bound_is_enough() {
    let mut bounded = 0;
    for (path, text) in sources("tests/tests/pcode/programs", "p") {
        for image in [false, true].map(|optimise| image(&text, Language::Pcode, optimise)) {
            let Some(store) = Program::load(&image).unwrap().store_bound() else { continue };
            let outcome = Run { store, ..Run::default() }.image(&image);
            assert_eq!(
                transcript(outcome),
                text_of(&path.with_extension("out")),
                "{path:?} in {store} cells"
            );
            bounded += 1;
        }
    }
    assert!(bounded >= 10);
}
