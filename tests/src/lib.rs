//! What the tests of all areas share: compiling a source, and running it to an outcome that can be compared.

mod outcome;

pub use outcome::{End, Outcome, Run, image};
