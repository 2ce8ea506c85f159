//! When `--trace` shows each instruction: once it has run, and its request has been answered.

use std::io;

use pmachine_compiler::Listing;
use pmachine_core::Event;
use pmachine_debugger::Machine;
use pmachine_desktop::{Ran, SharedConsole};

use crate::commands::trace::Tracer;

pub struct Tracing<'a> {
    tracer: Tracer<'a>,
    console: SharedConsole,
    /// The offset and the task of the instruction that is yet to be shown.
    open: Option<(u32, Option<usize>)>,
}

impl<'a> Tracing<'a> {
    pub fn new(listing: Listing<'a>, console: SharedConsole) -> Self {
        Self { tracer: Tracer::new(listing), console, open: None }
    }

    pub fn before(&mut self, machine: &Machine<'_>) -> io::Result<()> {
        self.show(machine, None)?;
        self.open = Some((machine.registers().pc, machine.task()));
        Ok(())
    }

    pub fn after(&mut self, machine: &Machine<'_>, ran: &Ran) -> io::Result<()> {
        match ran {
            Ok(Event::Input(_) | Event::Import(_)) => Ok(()),
            Ok(_) => self.show(machine, None),
            Err(_) => self.show(machine, Some("trap")),
        }
    }

    /// Shows the instruction that is open, if one is.
    pub fn show(&mut self, machine: &Machine<'_>, note: Option<&str>) -> io::Result<()> {
        let Some((offset, task)) = self.open.take() else { return Ok(()) };
        self.tracer.turn_to(task);
        let rows = match note.or((machine.task() != task && task.is_some()).then_some("the turn ends")) {
            Some(note) => self.tracer.noted(offset, note),
            None => self.tracer.after(offset, machine.registers(), machine.store()),
        };
        self.console.0.borrow_mut().say(&rows)
    }
}
