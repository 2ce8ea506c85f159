//! What a reader makes: ordinary P-code, and which of the author's instructions each of its own stands for.

use pmachine_assembler::pcode::Program;
use pmachine_assembler::text::{self, Field};
use pmachine_assembler::{Diagnostics, Source};

use super::PcodeDialect;

pub struct Reading {
    pub dialect: PcodeDialect,
    pub program: Program,
    /// The author's instructions, each with one space between its words.
    pub written: Vec<String>,
    /// One for each instruction of the program.
    pub roles: Vec<Role>,
}

/// What an instruction of the program is there for. A number is that of one of the author's.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It runs first, and once, each time that the author's does.
    Starts(u32),
    Continues(u32),
    /// It runs when control has passed the author's last instruction.
    Ends,
    /// It prepares the run, or is part of a routine that many instructions call.
    Serves,
}

impl Reading {
    pub fn plain(source: &Source) -> Result<Self, Diagnostics> {
        let mut written = Vec::new();
        let program = text::parse_with(source, &mut |words| {
            written.push(joined(words));
            Ok(None)
        })?;
        let roles = (0..written.len() as u32).map(Role::Starts).collect();
        Ok(Self { dialect: PcodeDialect::Plain, program, written, roles })
    }
}

pub fn joined(words: &[Field<'_>]) -> String {
    Vec::from_iter(words.iter().map(|word| word.text)).join(" ")
}
