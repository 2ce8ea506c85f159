//! Field updates with a `Device`, on a simulated product.

mod crashes;
mod download;
mod features;
mod hardware;
mod owner;
mod power;
mod samples;
mod settings;
mod tasks;
mod wide;

use pmachine_core::Program;
use pmachine_tests::update::device::refusal;
use pmachine_tests::update::{flash, line, parts, product};

/// A product with empty flash, whose built-in script runs.
fn new_product() -> product::Product {
    parts::install(&[], 0xff);
    let mut product = product::Product::boot();
    product.run_for(1000);
    product
}

/// Switches the thread's flash on again.
fn reset() -> product::Product {
    product::Product::boot()
}

fn id(image: &[u8]) -> u32 {
    Program::load(image).unwrap().id()
}

#[track_caller]
fn assert_has(words: impl ToString, part: &str) {
    assert!(words.to_string().contains(part), "{:?} lacks {part:?}", words.to_string());
}
