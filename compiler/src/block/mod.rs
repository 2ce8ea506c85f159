//! The language and the compiler of Lao, *A case study of a combinator-based compiler for a language
//! with blocks and recursive functions*, with the labels of Henhapl and Jones.
//!
//! A program passes through [`syntax`], a tree of combinators, its rotation, [`distributed`] code,
//! linear code and P-code. Sections and tables are those of Lao's paper.
//!
//! The combinators nest as deep as a list in the source is long. So their nodes lie in vectors,
//! and a stage recurses only where the source has a parenthesis.

mod codegen;
mod combinators;
pub mod distributed;
mod distribution;
mod linear;
mod listing;
mod parser;
mod reader;
mod rotation;
mod symbols;
pub mod syntax;

use pmachine_assembler::{Diagnostics, Source, pcode};

/// A form of the program that can be printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// The tree of Table 7.
    Combinators,
    /// The dag that Table 8 makes of it.
    Rotated,
    /// The code of sections 5 and 7, in which no names are left.
    Distributed,
}

/// The syntax tree. Its names are not yet checked.
pub fn parse(source: &Source) -> Result<syntax::Block, Diagnostics> {
    let form = reader::read(source.text()).map_err(|errors| Diagnostics::new(source, errors))?;
    parser::program(source, &form).map_err(|errors| Diagnostics::new(source, errors))
}

/// `compile[p] = distr[B rot[D Bl[p] return] table0]`, from section 5. The source is for the messages.
pub fn distribute(source: &Source, program: &syntax::Block) -> Result<distributed::Code, Diagnostics> {
    let rotated = rotation::rotate(&combinators::translate(program));
    distribution::distribute(&rotated).map_err(|errors| Diagnostics::new(source, errors))
}

/// The text of a stage of a program that compiles.
pub fn print(source: &Source, stage: Stage) -> Result<String, Diagnostics> {
    let program = parse(source)?;
    let code = distribute(source, &program)?;
    Ok(match stage {
        Stage::Combinators => listing::of_tree(&combinators::translate(&program)),
        Stage::Rotated => listing::of_tree(&rotation::rotate(&combinators::translate(&program))),
        Stage::Distributed => listing::of_code(&code),
    })
}

pub(crate) fn compile(source: &Source) -> Result<pcode::Program, Diagnostics> {
    let (line, code) = parse(source).and_then(|program| Ok((program.line, distribute(source, &program)?)))?;
    Ok(codegen::generate(source.name(), line, &code, &linear::linearise(&code)))
}
