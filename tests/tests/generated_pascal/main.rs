//! Properties of generated Pascal.

mod loops;
mod packed;

use pmachine_assembler::print;
use pmachine_compiler::{Language, Options, Source, to_pcode};
use pmachine_core::Program;
use pmachine_tests::pascal::{large_data, program};
use pmachine_tests::session::{SESSION, Session, Transcript, agree, the_optimiser_agrees};
use pmachine_tests::{Dice, End, Run, Verdict, for_all, image, same};

fn in_both_forms(text: &str, property: impl Fn(&[u8]) -> Verdict) -> Verdict {
    [false, true].into_iter().try_for_each(|optimise| {
        property(&image(text, Language::Pascal, optimise))
            .map_err(|failure| format!("optimise: {optimise}\n{failure}"))
    })
}

fn alike(name: &str, reference: &Transcript, other: &Transcript) -> Verdict {
    agree(("expected", &reference.text), (name, &other.text))?;
    same(("expected", (reference.cut_short, reference.fuel)), (name, (other.cut_short, other.fuel)))
}

#[test]
fn the_optimiser_keeps_output_traps_backtraces_and_what_the_host_sees() {
    for_all(60, program, the_optimiser_agrees);
}

#[test]
fn emitted_pcode_assembles_to_the_same_image() {
    for_all(8, program, |text| {
        let pcode =
            print(&to_pcode(&Source::new("test", text), Language::Pascal, &Options::default()).unwrap());
        let differs = |&optimise: &bool| {
            image(&pcode, Language::Pcode, optimise) != image(text, Language::Pascal, optimise)
        };
        same(("differs if optimise is", [false, true].into_iter().find(differs)), ("expected", None))
    });
}

#[test]
fn a_snapshot_at_any_fuel_resumes_to_the_same_result() {
    for_all(15, program, |text| {
        in_both_forms(text, |image| {
            let store = Program::load(image).unwrap().store_bound().unwrap_or(1 << 13);
            let session = Session { store, slice: 1, ..SESSION };
            let whole = Session { slice: SESSION.slice, ..session }.run(image);
            if whole.cut_short {
                return Ok(());
            }
            // With one unit at a time, every place where a run can pause is a pause.
            let sliced = session.run(image);
            alike("sliced", &whole, &sliced)?;
            let first = Dice::new(whole.fuel).below(sliced.pauses.saturating_sub(300) + 1);
            alike("restored", &whole, &Session { moves: (300, first), ..session }.run(image))
        })
    });
}

#[test]
fn a_store_of_the_bound_is_enough() {
    for_all(20, program, |text| {
        in_both_forms(text, |image| match Program::load(image).unwrap().store_bound() {
            Some(store) => alike("bound", &SESSION.run(image), &Session { store, ..SESSION }.run(image)),
            None => Ok(()),
        })
    });
}

#[test]
fn the_bound_is_within_a_tenth_of_large_data() {
    for_all(15, large_data, |text| {
        let data: usize = text.split(' ').nth(1).unwrap().parse().unwrap();
        in_both_forms(text, |image| {
            let store = Program::load(image).unwrap().store_bound().ok_or("there is no bound")?;
            if !(data..=data + data / 10).contains(&store) {
                return Err(format!("the bound is {store} for {data} cells of data"));
            }
            same(
                ("end", Run { store, input: b"5\n", ..Run::default() }.image(image).end),
                ("expected", End::Done),
            )
        })
    });
}

/// The other properties would hold of programs that trap at once, or that stay in stack form.
#[test]
fn generated_programs_are_worth_comparing() {
    let (mut done, mut trapped, mut bounded, mut in_slot_form) = (0, 0, 0, 0);
    for seed in 0..20 {
        let image = image(&program(&mut Dice::new(seed)), Language::Pascal, true);
        let (program, text) = (Program::load(&image).unwrap(), SESSION.run(&image).text);
        let (stack, slots) = pmachine_assembler::Disassembly::new(program).counts();
        done += usize::from(
            text.split("\n<")
                .skip(1)
                .find(|note| !note.starts_with("import"))
                .is_some_and(|note| note.starts_with("done")),
        );
        trapped += usize::from(text.contains("<trap"));
        bounded += usize::from(program.store_bound().is_some());
        in_slot_form += usize::from(slots > stack);
    }
    assert!(
        done >= 6 && trapped >= 3 && bounded >= 5 && in_slot_form >= 15,
        "{done} {trapped} {bounded} {in_slot_form}"
    );
}
