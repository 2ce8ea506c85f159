//! The images that a compiler made, sound and damaged.

use pmachine_compiler::Language;
use pmachine_core::Program;
use pmachine_core::format::{HEADER, section};
use pmachine_tests::fuzz::seal;
use pmachine_tests::{Dice, miam, pascal, pcode};

use super::twins::Job;
use crate::firmware::programs::Case;

type Generator = (fn(&mut Dice) -> String, Language);

const GENERATORS: [Generator; 8] = [
    (pcode::well_formed, Language::Pcode),
    (pcode::wild, Language::Pcode),
    (pcode::wide::program, Language::Pcode),
    (pascal::program, Language::Pascal),
    (pascal::packed_data, Language::Pascal),
    (pascal::program, Language::Pascal),
    (pcode::well_formed, Language::Pcode),
    (miam::generate, Language::Miam),
];

/// Those that are optimised, each under several slicings.
pub fn conformance(cases: &[Case]) -> Vec<Job> {
    let is_optimised =
        |case: &&Case| Program::load(&case.image).is_ok_and(|it| it.section(section::NUMBERS).is_none());
    let images = cases.iter().filter(is_optimised).flat_map(|case| [&case.image; 3]);
    images
        .zip(0..)
        .map(|(image, seed)| Job { image: image.clone(), seed: 2 * seed, fuel: 2_000_000 })
        .collect()
}

pub fn generated(seed: u64) -> Job {
    let (dice, (generate, language)) = (&mut Dice::new(seed), GENERATORS[seed as usize % GENERATORS.len()]);
    let image = pmachine_tests::image(&generate(dice), language, true);
    let image = pmachine_assembler::strip(&Program::load(&image).expect("a compiler's image loads"));
    Job { image, seed: job_seed(dice), fuel: 20_000 }
}

/// One in four is odd.
pub fn job_seed(dice: &mut Dice) -> u32 {
    2 * dice.below(1 << 30) as u32 + u32::from(dice.chance(25))
}

/// Images that are quick to compile.
pub fn small() -> Vec<Vec<u8>> {
    let sources = std::fs::read_dir("firmware-demo/conformance/programs").into_iter().flatten().flatten();
    let mut sources = Vec::from_iter(sources.map(|entry| entry.path()));
    sources.sort();
    let written = sources.into_iter().filter_map(|file| crate::count::image(&file, true).ok());
    (0..200).map(|seed| generated(seed).image).chain(written).filter(|image| image.len() < 1200).collect()
}

/// A few bytes are changed, and the checksum is put right.
pub fn damaged(sound: &[Vec<u8>], seed: u64) -> Job {
    let dice = &mut Dice::new(seed);
    let mut image = sound[dice.below(sound.len())].clone();
    // The code is the first section, and damage near its start is more often reached.
    let code = Program::load(&image).ok().and_then(|it| it.section(section::CODE)).map_or(1, <[u8]>::len);
    for _ in 0..=dice.below(4) {
        let at = match dice.weighted(&[(8, code), (6, code / 4 + 1), (1, 0)]) {
            0 => HEADER + dice.below(image.len() - HEADER),
            span => HEADER + 5 + dice.below(span),
        };
        image[at] = match dice.below(4) {
            0 => dice.below(256) as u8,
            1 => image[at] ^ 1 << dice.below(8),
            2 => image[at].wrapping_add_signed(dice.pick(&[-1, 1])),
            _ => dice.pick(&[0, 0x7f, 0x80, 0xff]),
        };
    }
    seal(&mut image);
    Job { image, seed: job_seed(dice), fuel: 300 }
}
