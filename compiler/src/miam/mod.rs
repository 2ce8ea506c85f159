//! The MIAM of L.G.L.T. Meertens, *Definition of an abstract ALGOL 68 machine*. Section numbers in
//! this module are that paper's.
//!
//! `lexer` splits the text into instructions, and `syntax` reads their arguments. `check` performs
//! the static actions, and leaves a `program` of dynamic ones. `codegen` turns those into P-code
//! that calls the `runtime`.

mod arguments;
mod check;
mod codegen;
mod labels;
mod lexer;
mod models;
mod operands;
mod program;
mod runtime;
mod spans;
mod syntax;
mod types;

use pmachine_assembler::{Diagnostics, Source, pcode};

/// When the collector runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Collect {
    /// When an allocation does not fit.
    WhenFull,
    /// Before every allocation, to test it.
    Always,
}

/// Compiles a MIAM program, with its run-time system.
///
/// # Errors
/// Each broken rule of syntax or static requirement.
pub fn to_pcode(source: &Source, collect: Collect) -> Result<pcode::Program, Diagnostics> {
    let program = check::check(source).map_err(|errors| Diagnostics::new(source, errors))?;
    Ok(codegen::generate(&program, source.name(), collect))
}

/// The number of each `IMAT`.
fn line_marks(text: &str) -> impl Iterator<Item = lexer::Field> {
    let marks = lexer::Lexer::new(text).flatten().filter(|statement| statement.mnemonic.text == "IMAT");
    marks.flat_map(|statement| statement.arguments)
}

/// Whether a program has an `IMAT` other than 0, so that the lines in its image are those of another text.
pub(crate) fn names_other_lines(source: &Source) -> bool {
    line_marks(source.text()).any(|number| number.text.bytes().any(|digit| digit != b'0'))
}

/// A program with 0 in each `IMAT` and all else in its place, for an editor that follows the run in this very text.
pub fn with_own_lines(text: &str) -> String {
    let mut own = text.to_owned();
    for number in line_marks(text) {
        let range = number.span.start as usize..number.span.end as usize;
        own.replace_range(range.clone(), &text[range].replace(|c: char| c.is_ascii_digit(), "0"));
    }
    own
}
