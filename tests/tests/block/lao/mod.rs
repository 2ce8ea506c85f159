//! The models of Lao, *A case study of a combinator-based compiler for a language with blocks and
//! recursive functions*.

pub mod display_machine;
pub mod semantics;
