//! A trap in words, with its source line and backtrace.

use std::fmt;

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::{DebugInfo, Frame, as_written};
use pmachine_core::{Trap, TrapKind};

use crate::Script;

/// Of a longer backtrace, half this many lines are shown from each end.
const MAX_LINES: usize = 20;

/// Where a run ended, and why.
#[derive(Clone, Debug)]
pub struct TrapReport {
    /// None if the run only ran out of fuel.
    pub kind: Option<TrapKind>,
    pub message: String,
    /// The file of the trap or, if the image is stripped, the image.
    pub file: String,
    /// Innermost first. Empty if the image is stripped.
    pub frames: Vec<Frame>,
    offsets: Vec<u32>,
    source_line: Option<String>,
}

impl TrapReport {
    /// The report of a trap, from the offsets that `Machine::backtrace` gives.
    pub fn new(script: &Script, trap: &Trap, backtrace: impl IntoIterator<Item = u32>) -> Self {
        let program = script.program();
        let message = as_written(&program, *trap).message(&program).to_string();
        Self::with_message(script, Some(trap.kind()), message, backtrace)
    }

    /// The same, in the host's own words.
    pub fn with_message(
        script: &Script,
        kind: Option<TrapKind>,
        message: String,
        backtrace: impl IntoIterator<Item = u32>,
    ) -> Self {
        let (debug, offsets) = (DebugInfo::of(&script.program()), Vec::from_iter(backtrace));
        let frames = debug.as_ref().map(|debug| debug.backtrace(offsets.iter().copied())).unwrap_or_default();
        let source = debug.as_ref().and_then(|debug| script.source_for(debug));
        let source_line = source
            .zip(frames.first())
            .and_then(|(source, frame)| source.line_of_file(&frame.file, frame.line));
        let first = debug.as_ref().map_or(script.name(), DebugInfo::source);
        let file = frames.first().map_or(first, |frame| &frame.file).into();
        Self { kind, message, file, frames, offsets, source_line: source_line.map(|line| line.trim().into()) }
    }

    /// The line of the trap.
    pub fn line(&self) -> Option<u32> {
        self.frames.first().map(|frame| frame.line)
    }

    /// A line for each frame, with runs of the same one counted.
    fn backtrace_lines(&self) -> Vec<String> {
        let repeated = |count: usize| if count > 1 { format!(", {count} times") } else { String::new() };
        if self.frames.is_empty() {
            let runs = self.offsets.chunk_by(|a, b| a == b);
            return runs.map(|run| format!("at code offset {}{}", run[0], repeated(run.len()))).collect();
        }
        let runs = self.frames.chunk_by(|a, b| a == b);
        runs.map(|run| {
            format!("in {} at {}:{}{}", run[0].procedure, run[0].file, run[0].line, repeated(run.len()))
        })
        .collect()
    }
}

impl fmt::Display for TrapReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line().map(|line| format!(":{line}")).unwrap_or_default();
        let label = if self.kind.is_some() { "trap: " } else { "" };
        write!(f, "{}{line}: {label}{}", printable(&self.file), printable(&self.message))?;
        if let Some((number, text)) = self.line().zip(self.source_line.as_ref()) {
            write!(f, "\n{number:>6} | {}", printable(&text[..text.floor_char_boundary(200)]))?;
        }
        let mut lines = self.backtrace_lines();
        if lines.len() > MAX_LINES + 1 {
            let left_out = lines.len() - MAX_LINES;
            lines.splice(MAX_LINES / 2..MAX_LINES / 2 + left_out, [format!("… {left_out} more …")]);
        }
        f.write_str("\nbacktrace:")?;
        lines.iter().try_for_each(|line| write!(f, "\n  {}", printable(line)))
    }
}
