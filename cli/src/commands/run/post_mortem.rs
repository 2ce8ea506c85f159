//! What the command says of a trap: the report, and the scalar variables of its frames.

use std::io::{self, Cursor, Read};

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::variables::Variables;
use pmachine_compiler::Options;
use pmachine_core::TrapKind;
use pmachine_core::interface::Exported;
use pmachine_debugger::{Datum, Debugger, Frame, Inspector, Machine, Shape, Variable};
use pmachine_desktop::{
    Checker, Console, Observer, Script, ScriptFile, SharedConsole, Stream, TrapReport, allocate_store,
};

use super::session::Session;
use crate::failure::Failure;

/// No more are shown of the innermost frames, and of the variables of each.
const MAX_FRAMES: usize = 5;
const MAX_VARIABLES: usize = 12;

/// A string up to this length counts as a scalar.
const MAX_STRING: usize = 40;

/// A run that took more fuel, or has more cells, would take too long to repeat.
const MAX_REPEATED_FUEL: u64 = 1_000_000;
const MAX_REPEATED_CELLS: usize = 1 << 24;

/// Stack form inlines and unrolls nothing, so it may take so many times the fuel.
const MORE_FUEL: u64 = 8;

pub struct PostMortem {
    pub report: TrapReport,
    /// A line for each frame that has any.
    variables: Vec<String>,
    /// Whether it is a trap in optimised code, which has variables that stack form would show.
    lacks_frames: bool,
    /// Whether it was the stack of a task that overflowed.
    is_of_task: bool,
}

fn scalars(inspector: &Inspector<'_>, frame: &Frame) -> Option<String> {
    let mut all = inspector.locals(frame);
    all.retain(|Variable { value, .. }| match inspector.shape(value) {
        Shape::Whole => matches!(inspector.read(value), Ok(Datum::Text(text)) if text.len() <= MAX_STRING),
        shape => matches!(shape, Shape::Scalar | Shape::Pointer),
    });
    let shown =
        all.iter().take(MAX_VARIABLES).map(|it| format!("{} = {}", it.name, inspector.text(&it.value)));
    let shown = Vec::from_iter(shown.chain((all.len() > MAX_VARIABLES).then(|| "…".into())));
    (!shown.is_empty()).then(|| printable(&format!("{}: {}", frame.procedure, shown.join(", "))))
}

impl PostMortem {
    pub fn new(script: &Script, machine: &Machine<'_>, report: &TrapReport) -> Self {
        let (program, debugger) = (script.program(), Debugger::new(&script.program()));
        let inspector = debugger.inspect(machine);
        let mut frames =
            Vec::from_iter(inspector.each_frame(machine.task()).filter(|it| !it.is_main()).take(MAX_FRAMES));
        // Optimised code keeps the globals up to date only if they can be seen after a trap.
        let are_exact = !debugger.is_optimised()
            || program.exports().any(|it| matches!(it.item, Exported::Function(_)))
            || program.tasks().len() > 0;
        frames.extend(are_exact.then(Frame::of_globals));
        Self {
            report: report.clone(),
            variables: frames.iter().filter_map(|frame| scalars(&inspector, frame)).collect(),
            lacks_frames: debugger.is_optimised() && script.source().is_some() && report.kind.is_some(),
            is_of_task: machine.trap().is_some_and(|trap| trap.values().len() == 1),
        }
    }

    /// Optimised code has no frames to show. So a short run that had no host or files, which is given as `first`, is made
    /// again in stack form with the same input and no output. Its variables are taken if it ends in the same trap.
    pub fn try_stack_form(&mut self, file: &ScriptFile, mut options: Options, first: Option<&Session<'_>>) {
        options.optimise = false;
        let script = self.lacks_frames.then(|| file.clone().build(&options).ok()).flatten();
        let script = script.filter(|script| Variables::of(&script.program()).is_some());
        let again = script.as_ref().zip(first).and_then(|(script, first)| repeated(script, first));
        match again
            .filter(|it| (it.report.kind, &it.report.frames) == (self.report.kind, &self.report.frames))
        {
            Some(again) => (self.variables, self.lacks_frames) = (again.variables, false),
            None => self.lacks_frames = script.is_some(),
        }
    }

    pub fn into_failure(self) -> Failure {
        let (kind, lines) =
            (self.report.kind, String::from_iter(self.variables.iter().map(|line| format!("\n  {line}"))));
        let variables = (!lines.is_empty()).then(|| format!("variables:{lines}"));
        let help = match kind {
            Some(TrapKind::StoreOverflow) if self.is_of_task => {
                Some("`task(CELLS)`, or P-code's `.task`, sets the size of a task's stack")
            }
            Some(TrapKind::StoreOverflow) => Some("`--store CELLS` sets the size of STORE"),
            _ if self.lacks_frames => Some("with -O0, the variables of each frame are shown"),
            _ => None,
        };
        variables
            .into_iter()
            .chain(help.map(|help| format!("help: {help}")))
            .fold(self.report.into(), Failure::with_note)
    }
}

/// The trap of a script that is given the input of another run.
fn repeated(script: &Script, first: &Session<'_>) -> Option<PostMortem> {
    let (fuel, cells) = (first.machine.fuel_used(), first.machine.store().len());
    let input =
        first.recorded_input().filter(|_| fuel <= MAX_REPEATED_FUEL && cells <= MAX_REPEATED_CELLS)?;
    let machine = Machine::new(script.program(), allocate_store(cells)?).ok()?;
    let (console, mut catcher) =
        (SharedConsole::new(Replay(Cursor::new(input.into()))), Catcher(script, None));
    Session::new(script, machine, console, Vec::new(), MORE_FUEL * MAX_REPEATED_FUEL)
        .run(&mut catcher, false)
        .ok()?;
    catcher.1
}

/// Gives the input again, and drops the output.
struct Replay(Cursor<Vec<u8>>);

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Console for Replay {
    fn write(&mut self, _: Stream, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Keeps the trap of a run.
struct Catcher<'s>(&'s Script, Option<PostMortem>);

impl Observer for Catcher<'_> {
    fn is_stepping(&self) -> bool {
        false
    }

    fn trapped<'a>(&mut self, machine: &mut Machine<'a>, _: Option<&mut Checker<'a>>, report: &TrapReport) {
        self.1 = Some(PostMortem::new(self.0, machine, report));
    }
}
