//! Compares the machine with the model, on P-code text.

use pmachine_assembler::{Source, parse};
use pmachine_compiler::Language;

use super::{Prediction, predict};
use crate::pcode::INPUT;
use crate::{End, Outcome, Run, Verdict, image, same};

const STEPS: usize = 100_000;

/// An instruction costs more than one unit only for a block, so this outlasts the model.
pub const RUN: Run<'_> = Run { store: 1 << 15, fuel: 4 * STEPS as u64, slice: 1 << 16, input: INPUT };

/// What the model says of a program.
pub fn prediction(text: &str) -> Prediction {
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

/// Compares stack form with the model.
pub fn the_model_agrees(text: &str) -> Verdict {
    let (model, machine) = (prediction(text), run(text, false));
    match model.end {
        End::OutOfFuel => begins_with("machine", &machine, &model.output),
        _ => same(("model", (model.output, model.end)), ("machine", (machine.output, machine.end))),
    }
}

/// Compares optimised code with stack form, as far as the run is specified.
pub fn the_optimiser_agrees(text: &str) -> Verdict {
    let (model, optimised) = (prediction(text), run(text, true));
    if let Some(length) = model.unspecified_from {
        return begins_with("optimised", &optimised, &model.output[..length]);
    }
    let plain = run(text, false);
    same(("-O0", (plain.output, plain.end)), ("optimised", (optimised.output, optimised.end)))
}
