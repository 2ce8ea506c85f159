//! Generated programs, steered by the fuzzer: optimised code does what `-O0` does.
//!
//! An input is the number of a generator, a seed of four bytes, and the salts of [`Dice::salted`].

use pmachine_compiler::Language;
use pmachine_core::TrapKind;

use crate::model::comparison::{RUN, the_optimiser_agrees};
use crate::{Dice, End, Verdict, image, miam, pcode, same};

type Generate = fn(&mut Dice) -> String;

const GENERATORS: &[(Generate, Language)] = &[
    (pcode::well_formed, Language::Pcode),
    (pcode::wild, Language::Pcode),
    (miam::generate, Language::Miam),
];

pub fn check(input: &[u8]) {
    let Some((&[choice, seed @ ..], salts)) = input.split_first_chunk::<5>() else { return };
    let (generate, language) = GENERATORS[usize::from(choice) % GENERATORS.len()];
    let text = generate(&mut Dice::salted(u32::from_le_bytes(seed).into(), salts));
    let verdict = match language {
        Language::Pcode => the_optimiser_agrees(&text),
        _ => both_forms_agree(&text, language),
    };
    verdict.unwrap_or_else(|failure| panic!("{text}\n{failure}"));
}

/// For a language that leaves nothing unspecified but fuel and the depth at which STORE runs out.
fn both_forms_agree(text: &str, language: Language) -> Verdict {
    let [plain, optimised] = [false, true].map(|optimise| RUN.image(&image(text, language, optimise)));
    let is_cut_short = |end: &End| matches!(end, End::OutOfFuel | End::Trap(TrapKind::StoreOverflow, _));
    if is_cut_short(&plain.end) {
        return Ok(());
    }
    same(("-O0", (plain.output, plain.end)), ("optimised", (optimised.output, optimised.end)))
}

pub fn seeds() -> Vec<Vec<u8>> {
    (0..4 * GENERATORS.len() as u8).map(|number| [&[number, number][..], &[0; 259]].concat()).collect()
}
