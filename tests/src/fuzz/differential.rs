//! Generated programs, steered by the fuzzer: optimised code does what `-O0` does.
//!
//! An input is the number of a generator, a seed of four bytes, and the salts of [`Dice::salted`].

use pmachine_compiler::Language;
use pmachine_core::TrapKind;

use crate::model::comparison::{RUN, the_optimiser_agrees};
use crate::{Dice, End, Verdict, image, miam, pascal, pcode, same, session};

/// A generator, and how its programs are compared.
type Trial = (fn(&mut Dice) -> String, fn(&str) -> Verdict);

const GENERATORS: [Trial; 5] = [
    (pascal::program, session::the_optimiser_agrees),
    (pcode::well_formed, the_optimiser_agrees),
    (pcode::wild, the_optimiser_agrees),
    (miam::generate, the_miam_agrees),
    (pcode::wide::program, the_optimiser_agrees),
];

pub fn check(input: &[u8]) {
    let Some((&[choice, seed @ ..], salts)) = input.split_first_chunk::<5>() else { return };
    let (generate, compare) = GENERATORS[usize::from(choice) % GENERATORS.len()];
    let text = generate(&mut Dice::salted(u32::from_le_bytes(seed).into(), salts));
    compare(&text).unwrap_or_else(|failure| panic!("{text}\n{failure}"));
}

/// The MIAM leaves nothing unspecified but fuel and the depth at which STORE runs out.
fn the_miam_agrees(text: &str) -> Verdict {
    let [plain, optimised] = [false, true].map(|optimise| RUN.image(&image(text, Language::Miam, optimise)));
    let is_cut_short = |end: &End| matches!(end, End::OutOfFuel | End::Trap(TrapKind::StoreOverflow, _));
    if is_cut_short(&plain.end) {
        return Ok(());
    }
    same(("-O0", (plain.output, plain.end)), ("optimised", (optimised.output, optimised.end)))
}

pub fn seeds() -> Vec<Vec<u8>> {
    (0..4 * GENERATORS.len() as u8).map(|number| [&[number, number][..], &[0; 259]].concat()).collect()
}
