//! A trap in words, with its source line and backtrace, and where each other task stands.

use std::fmt;

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::{DebugInfo, Frame, as_written};
use pmachine_core::{Machine, TaskState, Trap, TrapKind};

use crate::Script;

/// Of a longer backtrace, half this many lines are shown from each end.
const MAX_LINES: usize = 20;

/// No more of the other tasks are shown.
const MAX_TASKS: usize = 32;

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
    /// The task that had the turn.
    pub task: Option<String>,
    /// Every task of the script.
    pub tasks: Vec<TaskReport>,
    offsets: Vec<u32>,
    source_line: Option<String>,
}

/// Where a task stands.
#[derive(Clone, Debug)]
pub struct TaskReport {
    pub name: String,
    pub state: TaskState,
    /// The import that it waits for.
    pub import: Option<String>,
    /// As those of a [`TrapReport`].
    pub frames: Vec<Frame>,
    offsets: Vec<u32>,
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
            .and_then(|(source, frame)| source.line_of_file(&frame.file, frame.line))
            .map(|line| line.trim().into());
        let first = debug.as_ref().map_or(script.name(), DebugInfo::source);
        let file = frames.first().map_or(first, |frame| &frame.file).into();
        Self { kind, message, file, frames, task: None, tasks: Vec::new(), offsets, source_line }
    }

    /// The report for a machine whose tasks all wait for ever. Its line is that of the first.
    pub fn deadlock(script: &Script, machine: &Machine<'_, Vec<i32>>) -> Self {
        let mut all = 0..script.program().tasks().len();
        let first = all.find(|&index| machine.task_state(index) != TaskState::Ended).unwrap_or(0);
        let message = format!("{}: all tasks wait, and nothing can wake them", TrapKind::Deadlock);
        let report =
            Self::with_message(script, Some(TrapKind::Deadlock), message, machine.task_backtrace(first));
        Self { offsets: Vec::new(), ..report.with_tasks(machine) }
    }

    /// Adds whose turn it is, and where each task stands.
    #[must_use]
    pub fn with_tasks(mut self, machine: &Machine<'_, Vec<i32>>) -> Self {
        let Some(program) = machine.program().filter(|program| program.tasks().len() > 0) else {
            return self;
        };
        let debug = DebugInfo::of(&program);
        let report = |(index, task): (usize, pmachine_core::Task<'_>)| {
            let (state, offsets) = (machine.task_state(index), Vec::from_iter(machine.task_backtrace(index)));
            let import =
                if let TaskState::Import(import) = state { program.imports().nth(import) } else { None };
            let frames =
                debug.as_ref().map(|debug| debug.backtrace(offsets.iter().copied())).unwrap_or_default();
            TaskReport {
                name: task.name.into(),
                state,
                import: import.map(|it| it.name.into()),
                frames,
                offsets,
            }
        };
        self.tasks = program.tasks().enumerate().map(report).collect();
        self.task = machine.task().and_then(|index| self.tasks.get(index)).map(|task| task.name.clone());
        self
    }

    /// The line of the trap.
    pub fn line(&self) -> Option<u32> {
        self.frames.first().map(|frame| frame.line)
    }
}

/// A line for each frame, with runs of the same one counted.
fn write_backtrace(f: &mut fmt::Formatter<'_>, frames: &[Frame], offsets: &[u32]) -> fmt::Result {
    let repeated = |count: usize| if count > 1 { format!(", {count} times") } else { String::new() };
    let at_offset = |run: &[u32]| format!("at code offset {}{}", run[0], repeated(run.len()));
    let at_line = |run: &[Frame]| {
        format!("in {} at {}:{}{}", run[0].procedure, run[0].file, run[0].line, repeated(run.len()))
    };
    let mut lines: Vec<_> = match frames {
        [] => offsets.chunk_by(|a, b| a == b).map(at_offset).collect(),
        _ => frames.chunk_by(|a, b| a == b).map(at_line).collect(),
    };
    if lines.len() > MAX_LINES + 1 {
        let left_out = lines.len() - MAX_LINES;
        lines.splice(MAX_LINES / 2..MAX_LINES / 2 + left_out, [format!("… {left_out} more …")]);
    }
    lines.iter().try_for_each(|line| write!(f, "\n  {}", printable(line)))
}

impl fmt::Display for TrapReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line().map(|line| format!(":{line}")).unwrap_or_default();
        let label = if self.kind.is_some() { "trap: " } else { "" };
        write!(f, "{}{line}: {label}{}", printable(&self.file), printable(&self.message))?;
        if let Some(task) = &self.task {
            write!(f, ", in the task `{}`", printable(task))?;
        }
        if let Some((number, text)) = self.line().zip(self.source_line.as_ref()) {
            write!(f, "\n{number:>6} | {}", printable(&text[..text.floor_char_boundary(200)]))?;
        }
        if self.tasks.is_empty() || !self.offsets.is_empty() {
            f.write_str("\nbacktrace:")?;
            write_backtrace(f, &self.frames, &self.offsets)?;
        }
        let mut others =
            self.tasks.iter().filter(|task| task.state != TaskState::Running && !task.offsets.is_empty());
        for task in others.by_ref().take(MAX_TASKS) {
            let doing = match (&task.import, task.state) {
                (Some(import), _) => format!("waits for `{}`", printable(import)),
                (None, TaskState::Ready) => "waits for its turn".into(),
                (None, _) => "waits for its condition".into(),
            };
            write!(f, "\nthe task `{}` {doing}:", printable(&task.name))?;
            write_backtrace(f, &task.frames, &task.offsets)?;
        }
        match others.count() {
            0 => Ok(()),
            left_out => write!(f, "\n… {left_out} more tasks …"),
        }
    }
}
