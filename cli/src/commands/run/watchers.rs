//! All that watches a run of the command: the trace, the measures and a debugger.

use std::io;
use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_debugger::Machine;
use pmachine_desktop::{Checker, Observer, Ran, Script, SharedConsole, TrapReport};

use super::Run;
use super::measures::Measures;
use super::post_mortem::PostMortem;
use super::tracing::Tracing;
use crate::failure::{Failure, Outcome};

pub struct Watchers<'s> {
    script: &'s Script,
    console: SharedConsole,
    tracing: Option<Tracing<'s>>,
    measures: Measures<'s>,
    debugger: Option<Box<dyn Observer>>,
    pub last_trap: Option<PostMortem>,
    /// Why the watchers have ended the run.
    pub interruption: Option<Failure>,
}

impl<'s> Watchers<'s> {
    pub fn new(
        script: &'s Script,
        terms: &Run,
        console: SharedConsole,
        debugger: Option<Box<dyn Observer>>,
    ) -> Self {
        Self {
            script,
            tracing: terms.trace.then(|| Tracing::new(script.listing(), console.clone())),
            measures: Measures::new(script, terms),
            console,
            debugger,
            last_trap: None,
            interruption: None,
        }
    }

    #[inline]
    fn trace(&mut self, action: impl FnOnce(&mut Tracing<'s>) -> io::Result<()>) {
        if let Some(Err(error)) = self.tracing.as_mut().map(action) {
            (self.tracing, self.interruption) = (None, Some(Failure::output(error)));
        }
    }

    /// The failure for the last trap.
    pub fn trap(&mut self) -> Failure {
        // Lua may raise the trap of a machine of its own.
        let unknown = || Failure::refused("the host has raised a trap of another machine");
        self.last_trap.take().map_or_else(unknown, PostMortem::into_failure)
    }

    /// The failure for an error in the host, with where the script was if it came from an import.
    pub fn lua_error(&self, message: &str, is_from_import: bool) -> Failure {
        let failure = Failure::refused(Vec::from_iter(message.lines().map(printable)).join("\n"));
        let frames =
            self.last_trap.iter().filter(|_| is_from_import).flat_map(|trapped| &trapped.report.frames);
        frames.take(10).fold(failure, |failure, frame| {
            failure.with_note(printable(&format!(
                "  called in {} at {}:{}",
                frame.procedure, frame.file, frame.line
            )))
        })
    }

    pub fn show_measures(&self, inputs: &[PathBuf]) -> Outcome {
        self.measures.show(&self.console, inputs)
    }
}

impl Observer for Watchers<'_> {
    fn is_stepping(&self) -> bool {
        self.tracing.is_some()
            || self.debugger.is_some()
            || self.interruption.is_some()
            || self.measures.is_stepping()
    }

    #[inline]
    fn before<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) -> bool {
        self.trace(|tracing| tracing.before(machine));
        if self.debugger.as_mut().is_some_and(|debugger| !debugger.before(machine, checker)) {
            self.interruption = Some(Failure::reported(0));
        }
        if self.interruption.is_some() {
            return false;
        }
        self.measures.before(machine);
        true
    }

    fn waiting<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) -> bool {
        if self.debugger.as_mut().is_some_and(|debugger| !debugger.waiting(machine, checker)) {
            self.interruption = Some(Failure::reported(0));
        }
        self.interruption.is_none()
    }

    #[inline]
    fn after(&mut self, machine: &Machine<'_>, ran: &Ran) {
        self.measures.after(machine);
        self.trace(|tracing| tracing.after(machine, ran));
    }

    fn started<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) {
        if let Some(debugger) = &mut self.debugger {
            debugger.started(machine, checker);
        }
    }

    fn called(&mut self, machine: &Machine<'_>) {
        self.measures.called(machine);
    }

    fn trapped<'a>(
        &mut self,
        machine: &mut Machine<'a>,
        checker: Option<&mut Checker<'a>>,
        report: &TrapReport,
    ) {
        self.trace(|tracing| tracing.show(machine, Some("trap")));
        self.last_trap = Some(PostMortem::new(self.script, machine, report));
        if let Some(debugger) = &mut self.debugger {
            debugger.trapped(machine, checker, report);
        }
    }

    fn ended(&mut self, machine: &Machine<'_>) {
        self.measures.ended(machine);
    }
}
