//! Debug information: the source line and procedure of each instruction.

use pmachine_core::Program;
use pmachine_core::format::section;
use serde::{Deserialize, Serialize};

use super::spelling::Spelling;
use crate::source::file_and_line;

/// Where an instruction comes from.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Position {
    /// 0 if it has none. It tells the file too, as [`crate::source::line_in`] does.
    pub line: u32,
    /// An index into the scopes.
    pub scope: u32,
    /// It has a section of its own, and makes no other position.
    #[serde(skip)]
    pub spelling: Spelling,
}

impl Position {
    pub fn new(line: u32, scope: usize) -> Self {
        Self { line, scope: scope as u32, spelling: Spelling::default() }
    }
}

impl PartialEq for Position {
    fn eq(&self, other: &Self) -> bool {
        (self.line, self.scope) == (other.line, other.scope)
    }
}

/// A procedure, or a copy of one that was put in the place of a call. The main program is the first.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Scope {
    /// An index into the names.
    pub name: u32,
    /// The call that it replaces, which is in an earlier scope.
    pub inlined_at: Option<Position>,
}

/// One line of a backtrace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The procedure's name.
    pub procedure: String,
    /// The file that it was in: the source, a unit or an included file.
    pub file: String,
    /// The line that it was at, in that file.
    pub line: u32,
}

/// The optional section of an image that leads from its code back to its source.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct DebugInfo {
    pub(crate) source: String,
    /// The further files. They have a section of their own.
    #[serde(skip)]
    pub(crate) files: Vec<String>,
    pub(crate) names: Vec<String>,
    pub(crate) scopes: Vec<Scope>,
    /// The offset from which each position holds. In the image, each is counted from the one before.
    pub(crate) rows: Vec<(u32, Position)>,
    /// The chain of calls that needs the most STORE, or why there is no bound.
    pub(crate) deepest_calls: Vec<u32>,
    pub(crate) unbounded_because: Option<String>,
}

impl DebugInfo {
    /// The debug information of a program, unless it was stripped or cannot be read.
    pub fn of(program: &Program<'_>) -> Option<Self> {
        let mut info: Self = postcard::from_bytes(program.section(section::DEBUG)?).ok()?;
        let files = program.section(section::FILES).map_or(Ok(Vec::new()), postcard::from_bytes);
        info.files = files.ok()?;
        let mut offset = 0u32;
        for (start, _) in &mut info.rows {
            offset = offset.saturating_add(*start);
            *start = offset;
        }
        Some(info)
    }

    pub(crate) fn into_section(mut self) -> Vec<u8> {
        let mut last = 0;
        for (start, _) in &mut self.rows {
            (*start, last) = (*start - last, *start);
        }
        super::to_postcard(&self)
    }

    /// The name of the source file, as it was given to the build.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The names of the source file, and then of its units and included files.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        std::iter::once(&self.source).chain(&self.files).map(String::as_str)
    }

    /// The file of a line as the image numbers it, and its number there.
    #[doc(hidden)]
    pub fn locate(&self, line: u32) -> (&str, u32) {
        let (file, line) = file_and_line(line, self.files.len() + 1);
        (file.checked_sub(1).map_or(&self.source, |further| &self.files[further]), line)
    }

    /// The chain of calls that needs the most STORE, outermost first; empty if there is no bound.
    pub fn deepest_calls(&self) -> impl Iterator<Item = &str> {
        self.deepest_calls.iter().map(|&name| self.name(name))
    }

    /// Why the program has no STORE bound.
    pub fn unbounded_because(&self) -> Option<&str> {
        self.unbounded_because.as_deref()
    }

    fn name(&self, index: u32) -> &str {
        self.names.get(index as usize).map_or("?", String::as_str)
    }

    pub(crate) fn position(&self, offset: u32) -> Option<Position> {
        let row = self.rows.partition_point(|&(start, _)| start <= offset).checked_sub(1)?;
        Some(self.rows[row].1)
    }

    /// A position and the calls that were inlined around it, innermost first, each with its procedure.
    fn inlined(&self, offset: u32) -> impl Iterator<Item = (Position, Scope)> {
        let with_scope = |position: Position| Some((position, *self.scopes.get(position.scope as usize)?));
        std::iter::successors(self.position(offset).and_then(with_scope), move |(position, scope)| {
            scope.inlined_at.filter(|call| call.scope < position.scope).and_then(with_scope)
        })
    }

    /// The file and line of the instruction at an offset in the code. Run-time library code has none.
    pub fn place(&self, offset: u32) -> Option<(&str, u32)> {
        self.inlined(offset).map(|(position, _)| self.locate(position.line)).find(|&(_, line)| line != 0)
    }

    /// The scope of the instruction at an offset, which is 0 for the main program. Each inlined call has its own.
    #[doc(hidden)]
    pub fn scope(&self, offset: u32) -> Option<usize> {
        self.position(offset).map(|position| position.scope as usize)
    }

    /// The name of the procedure that [`Self::place`] is in, with a number that tells it from others of that name.
    #[doc(hidden)]
    pub fn routine(&self, offset: u32) -> Option<(u32, &str)> {
        let (_, scope) = self.inlined(offset).find(|(position, _)| self.locate(position.line).1 != 0)?;
        Some((scope.name, self.name(scope.name)))
    }

    /// The line of [`Self::place`] alone.
    pub fn line(&self, offset: u32) -> Option<u32> {
        self.place(offset).map(|(_, line)| line)
    }

    /// The name of the procedure whose code holds an offset.
    pub fn procedure(&self, offset: u32) -> Option<&str> {
        self.inlined(offset).last().map(|(_, scope)| self.name(scope.name))
    }

    /// The frames for the offsets that [`pmachine_core::Machine::backtrace`] gives, innermost first.
    /// Inlined calls are among them, and the run-time library is not.
    pub fn backtrace(&self, offsets: impl IntoIterator<Item = u32>) -> Vec<Frame> {
        let mut frames = Vec::new();
        for (position, scope) in offsets.into_iter().flat_map(|offset| self.inlined(offset)) {
            if let (file, line @ 1..) = self.locate(position.line) {
                frames.push(Frame { procedure: self.name(scope.name).into(), file: file.into(), line });
            }
            // What lies beyond the main program's frame is not a call.
            if position.scope == 0 {
                break;
            }
        }
        frames
    }
}

/// It is empty for a source of one file.
pub(crate) fn files_section(files: &[String]) -> Vec<u8> {
    if files.is_empty() { Vec::new() } else { super::to_postcard(&files) }
}
