//! P-code as text: reading it, and printing it so that it reads back the same.

mod causes;
mod fields;
mod literal;
mod mnemonic;
mod parser;
mod printer;
mod signature;
mod symbols;
mod warnings;
pub(crate) mod wide;

pub use causes::explain;
pub use fields::Field;
pub use literal::{any_integer, expected, integer};
pub use mnemonic::is_mnemonic;
pub use parser::{parse, parse_with};
pub use printer::print;
pub(crate) use printer::{operand_text, print_declarations, type_letters};
pub use warnings::warnings;
