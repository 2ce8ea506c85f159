//! P-code as text: reading it, and printing it so that it reads back the same.

mod fields;
mod literal;
mod mnemonic;
mod parser;
mod printer;
mod signature;
mod symbols;
pub(crate) mod wide;

pub use parser::parse;
pub use printer::print;
pub(crate) use printer::{operand_text, print_declarations, type_letters};
