//! A slow model of the MIAM that follows Meertens's paper section by section, and programs to try it on.
//!
//! It shares nothing with the compiler. It valuates the text of each argument anew, keeps every area
//! for ever, and gives each object one cell and a type. It panics where a program breaks a
//! requirement that the real thing does not check, model conformance among them.

mod generator;
mod machine;
mod processes;
mod statics;
mod store;

pub use generator::generate;
pub use machine::{Modelled, run};
