//! Properties of generated P-code.

use pmachine_assembler::{Source, parse};
use pmachine_compiler::Language;
use pmachine_core::{Program, TrapKind};
use pmachine_tests::model::{Prediction, predict};
use pmachine_tests::pcode::{INPUT, well_formed, wild};
use pmachine_tests::{Dice, End, Outcome, Run, Verdict, for_all, image, same};

const STEPS: usize = 100_000;

/// An instruction costs more than one unit only for a block, so this outlasts the model.
const RUN: Run<'_> = Run { store: 1 << 15, fuel: 4 * STEPS as u64, slice: 1 << 16, input: INPUT };

fn prediction(text: &str) -> Prediction {
    let program = parse(&Source::new("test", text)).unwrap_or_else(|errors| panic!("{errors}"));
    predict(&program, RUN.store, RUN.input, STEPS)
}

fn run(text: &str, optimise: bool) -> Outcome {
    RUN.image(&image(text, Language::Pcode, optimise))
}

fn begins_with(name: &str, outcome: &Outcome, expected: &str) -> Verdict {
    let begun: String = outcome.output.chars().take(expected.chars().count()).collect();
    same(("expected", expected), (name, &begun))
        .map_err(|failure| format!("{failure}\nthen {:?}", outcome.end))
}

fn the_model_agrees(text: &str) -> Verdict {
    let (model, machine) = (prediction(text), run(text, false));
    match model.end {
        End::OutOfFuel => begins_with("machine", &machine, &model.output),
        _ => same(("model", (model.output, model.end)), ("machine", (machine.output, machine.end))),
    }
}

fn the_optimiser_agrees(text: &str) -> Verdict {
    let (model, optimised) = (prediction(text), run(text, true));
    if let Some(length) = model.unspecified_from {
        return begins_with("optimised", &optimised, &model.output[..length]);
    }
    let plain = run(text, false);
    same(("-O0", (plain.output, plain.end)), ("optimised", (optimised.output, optimised.end)))
}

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
