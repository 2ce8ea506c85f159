//! What the tests of all areas share: compiling a source, running it to an outcome that can be
//! compared, and generating programs to do that with.

mod dice;
mod expectation;
pub mod fuzz;
pub mod miam;
pub mod model;
mod outcome;
pub mod pascal;
pub mod pcode;
mod property;
pub mod session;
pub mod update;

pub use dice::{Dice, Generator};
pub use expectation::{assert_file_holds, files_under, repository, sources, text_of};
pub use outcome::{End, Outcome, Run, image, image_for, options};
pub use property::{Verdict, for_all, same, seeds};
