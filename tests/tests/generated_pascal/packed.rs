//! Packed data means the same in both layouts and both forms.

use pmachine_compiler::Language::Pascal;
use pmachine_core::{Features, Program};
use pmachine_tests::pascal::{packed_data, program, stepwise};
use pmachine_tests::session::{SESSION, Session, Transcript, agree};
use pmachine_tests::{Dice, Verdict, for_all, image, image_for, same};

/// A stepwise program has a string for each operand.
const AMPLE: Session = Session { store: 1 << 20, fuel: 2_000_000, ..SESSION };

/// Runs that were cut short are compared as far as both got.
fn alike(name: &str, expected: &Transcript, other: &Transcript) -> Verdict {
    let short = [expected, other].into_iter().filter(|run| run.cut_short).map(|run| run.text.len()).min();
    let [expected, other] =
        [expected, other].map(|run| &run.text[..run.text.floor_char_boundary(short.unwrap_or(usize::MAX))]);
    agree(("expected", expected), (name, other))
}

fn in_every_build(text: &str, session: Session, expected: &Transcript) -> Verdict {
    [(1, false), (1, true), (2, false), (2, true)].into_iter().try_for_each(|(machine, optimise)| {
        let image = image_for(machine, text, Pascal, optimise);
        let program = Program::load(&image).unwrap();
        same(
            ("too new", machine == 1 && program.features().contains(Features::PACKED)),
            ("expected", false),
        )?;
        let run = Session { store: program.store_bound().unwrap_or(session.store), ..session }.run(&image);
        alike(&format!("machine {machine}, -O{}", u8::from(optimise)), expected, &run)
    })
}

#[test]
fn every_build_does_what_the_stepwise_program_does() {
    for_all(20, packed_data, |text| {
        in_every_build(text, AMPLE, &AMPLE.run(&image_for(1, &stepwise(text), Pascal, false)))
    });
}

#[test]
fn the_host_sees_the_same_in_both_layouts() {
    for_all(10, program, |text| in_every_build(text, SESSION, &SESSION.run(&image(text, Pascal, false))));
}

#[test]
fn a_snapshot_at_any_pause_resumes_to_the_same_result() {
    for_all(5, packed_data, |text| {
        let (image, session) = (image(text, Pascal, true), Session { store: 1 << 13, slice: 3, ..SESSION });
        alike("restored", &session.run(&image), &Session { moves: (500, 0), ..session }.run(&image))
    });
}

/// The other properties would hold of programs that trap at once.
#[test]
fn most_programs_run_to_their_end() {
    let run = |seed| AMPLE.run(&image(&packed_data(&mut Dice::new(seed)), Pascal, false)).text;
    let done = (0..20).filter(|&seed| run(seed).contains("<done")).count();
    assert!(done >= 14, "only {done} of 20");
}
