//! The MIAM: its programs and errors, its collector, and its agreement with the slow model.

mod collector;
mod differential;
mod limits;
mod programs;

use pmachine_assembler::{Options, Source, assemble};
use pmachine_compiler::miam::{Collect, to_pcode};
use pmachine_tests::{repository, text_of};

/// The image of a program in each form, with the collector at its laziest and at its busiest.
fn images(text: &str) -> Vec<(String, Vec<u8>)> {
    let mut images = Vec::new();
    for collect in [Collect::WhenFull, Collect::Always] {
        let code = to_pcode(&Source::new("test", text), collect).unwrap_or_else(|errors| panic!("{errors}"));
        for optimise in [false, true] {
            let mut options = Options::default();
            options.optimise = optimise;
            images.push((format!("{collect:?}, optimise: {optimise}"), assemble(&code, &options).unwrap()));
        }
    }
    images
}

fn example(name: &str) -> String {
    text_of(&repository(&format!("examples/{name}.miam")))
}
