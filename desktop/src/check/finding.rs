//! What the checker has found, and how that is put into words.

use pmachine_assembler::DebugInfo;
use pmachine_core::isa::Type;

use super::shadow::{Place, Why};
use crate::Script;

/// Boxed, so that a result costs the instructions that have none no more than a word.
pub type Checked<T = ()> = Result<T, Box<Finding>>;

/// A mistake of the script.
pub struct Finding {
    subject: Subject,
    /// The rest of the sentence.
    fault: String,
    /// What led to it, and where.
    cause: Option<(&'static str, Place)>,
}

pub enum Subject {
    Name(String),
    /// The instruction that was about to run.
    Instruction,
    /// That instruction reads a cell: its address and, if it is in a frame, its offset there and a
    /// place in that frame's procedure.
    Reading(i32, Option<(i32, Place)>),
}

impl Subject {
    #[cold]
    pub fn fault<T>(self, fault: impl Into<String>, cause: Option<(&'static str, Place)>) -> Checked<T> {
        Err(Box::new(Finding { subject: self, fault: fault.into(), cause }))
    }
}

impl Why {
    /// What happened at `place`, so that a cell has no value.
    pub fn cause(self, place: Place) -> Option<(&'static str, Place)> {
        let what = match self {
            Self::Unwritten => return None,
            Self::Declared => "declared",
            Self::New => "made by `new`",
            Self::NoResult => "a function returned without a result",
            Self::LoopEnded => "its `for` loop ended",
            Self::VariantChanged => "its variant became active",
            Self::FileAtEnd => "the file reached its end",
        };
        Some((what, place))
    }
}

pub fn a_value_of(ty: Type) -> &'static str {
    match ty {
        Type::Integer | Type::Unsigned | Type::Wrapping => "an integer",
        Type::Real => "a real",
        Type::Boolean => "a boolean",
        Type::Char => "a character",
        Type::Address => "an address",
    }
}

/// The `.var` of P-code that holds a cell of a frame. Images do not keep these, so the source is read again.
fn declared_name(script: &Script, debug: &DebugInfo, offset: i32, place: Place) -> Option<String> {
    let program = pmachine_assembler::parse(script.source()?).ok()?;
    let variables = match debug.procedure(place) == debug.procedure(0) {
        true => &program.globals,
        false => {
            let mut named = program.procedures.iter().filter(|p| Some(&*p.name) == debug.procedure(place));
            &named.next().filter(|_| named.next().is_none())?.variables
        }
    };
    let offset = u32::try_from(offset).ok()?;
    let variable = variables.iter().find(|v| v.offset <= offset && offset - v.offset < v.cells)?;
    Some(variable.name.clone()).filter(|name| !name.is_empty())
}

impl Finding {
    /// The finding in one line. `place` is that of the instruction that it stopped.
    pub fn message(&self, script: &Script, place: Place) -> String {
        let (program, fault) = (script.program(), &self.fault);
        let debug = DebugInfo::of(&program).unwrap_or_default();
        let instruction = || script.listing().instruction(place).unwrap_or_default();
        let sentence = match &self.subject {
            Subject::Name(name) => format!("`{name}` {fault}"),
            Subject::Instruction => format!("`{}` {fault}", instruction()),
            Subject::Reading(address, frame) => {
                let name = frame.and_then(|(offset, place)| declared_name(script, &debug, offset, place));
                let name = name.map(|name| format!("`{name}` in ")).unwrap_or_default();
                format!("`{}` reads {name}cell {address}, {fault}", instruction())
            }
        };
        match self.cause.and_then(|(what, place)| Some((what, debug.place(place)?))) {
            Some((what, (file, line))) => format!("{sentence} ({what} at {file}:{line})"),
            None => sentence,
        }
    }
}
