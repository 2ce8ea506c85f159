//! Symbolic P-code: parse, print, optimise, encode, disassemble.

pub mod diagnostic;
pub mod source;
