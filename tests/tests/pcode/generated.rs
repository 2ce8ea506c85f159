//! Properties of generated P-code.

use pmachine_assembler::Disassembly;
use pmachine_compiler::Language;
use pmachine_core::{Program, TrapKind};
use pmachine_tests::model::Prediction;
use pmachine_tests::model::comparison::{RUN, prediction, the_model_agrees, the_optimiser_agrees};
use pmachine_tests::pcode::{well_formed, wild};
use pmachine_tests::{Dice, End, Run, for_all, image, same};

#[test]
fn the_model_agrees_on_well_formed_programs() {
    for_all(60, well_formed, the_model_agrees);
}

#[test]
fn the_model_agrees_on_wild_programs() {
    for_all(120, wild, the_model_agrees);
}

#[test]
fn the_optimiser_agrees_on_well_formed_programs() {
    for_all(100, well_formed, the_optimiser_agrees);
}

#[test]
fn the_optimiser_agrees_on_wild_programs() {
    for_all(150, wild, the_optimiser_agrees);
}

#[test]
fn well_formed_programs_depend_on_nothing_unspecified() {
    for_all(60, well_formed, |text| match prediction(text) {
        Prediction { end: End::OutOfFuel, .. } => Ok(()),
        Prediction { end: End::Trap(TrapKind::BadAddress | TrapKind::StackUnderflow, line), .. } => {
            Err(format!("line {line} is not well-formed"))
        }
        model => same(("unspecified", model.unspecified_from), ("expected", None)),
    });
}

/// The other properties would hold of programs that trap at once, or that soon read a dead cell.
#[test]
fn generated_programs_are_worth_comparing() {
    for generate in [well_formed, wild] {
        let runs: Vec<_> = (0..50).map(|seed| prediction(&generate(&mut Dice::new(seed)))).collect();
        let count = |wanted: fn(&Prediction) -> bool| runs.iter().filter(|run| wanted(run)).count();
        let done = count(|run| run.end == End::Done);
        let trapped = count(|run| matches!(run.end, End::Trap(..)));
        let specified = count(|run| run.unspecified_from.is_none());
        assert!(
            done >= 20 && trapped >= 5 && specified >= 35,
            "{done} done, {trapped} traps, {specified} specified"
        );
    }
}

#[test]
fn any_slicing_of_fuel_gives_the_same_result() {
    let sliced_alike = |text: &str| {
        [false, true].into_iter().try_for_each(|optimise| {
            let image = image(text, Language::Pcode, optimise);
            let whole = Run { slice: RUN.fuel as u32, ..RUN }.image(&image);
            let mut slices = [1, 2, 7, u32::MAX].into_iter().filter(|_| whole.end != End::OutOfFuel);
            slices.try_for_each(|slice| {
                same(("whole", &whole), ("sliced", &Run { slice, ..RUN }.image(&image)))
            })
        })
    };
    for_all(20, well_formed, sliced_alike);
    for_all(20, wild, sliced_alike);
}

#[test]
fn a_store_of_the_bound_is_enough() {
    for_all(40, well_formed, |text| {
        [false, true].into_iter().try_for_each(|optimise| {
            let image = image(text, Language::Pcode, optimise);
            let Some(store) = Program::load(&image).unwrap().store_bound() else { return Ok(()) };
            same(("ample", RUN.image(&image)), ("bound", Run { store, ..RUN }.image(&image)))
        })
    });
}

/// The optimiser would agree with anything if it left all in stack form.
#[test]
fn most_generated_programs_reach_slot_form() {
    for (generate, least) in [(well_formed as fn(&mut Dice) -> String, 22), (wild, 10)] {
        let in_slot_form = |&seed: &u64| {
            let image = image(&generate(&mut Dice::new(seed)), Language::Pcode, true);
            let (stack, slots) = Disassembly::new(Program::load(&image).unwrap()).counts();
            slots > stack
        };
        let count = (0..30).filter(in_slot_form).count();
        assert!(count >= least, "only {count} of 30");
    }
}
