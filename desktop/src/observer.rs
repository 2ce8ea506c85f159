//! Running a machine for someone who wants to see each instruction: a tracer, a meter or a debugger.

use pmachine_core::{Event, Trap};
use pmachine_debugger::Machine;

use crate::{Checker, TrapReport};

/// What a run, or one instruction, came to.
pub type Ran = Result<Event, Trap>;

/// Is told what a machine does. While it is, it may look at the machine and change its variables.
pub trait Observer {
    /// Whether it must be told of each instruction. If not, the machine runs at its full speed.
    fn is_stepping(&self) -> bool;

    /// An instruction is about to run. Giving false pauses the run before it.
    fn before<'a>(&mut self, _machine: &mut Machine<'a>, _checker: Option<&mut Checker<'a>>) -> bool {
        true
    }

    /// In place of [`Self::before`], when the machine is about to be asked again what it waits for, or has nothing to run.
    fn waiting<'a>(&mut self, _machine: &mut Machine<'a>, _checker: Option<&mut Checker<'a>>) -> bool {
        true
    }

    /// The machine has come back, after one instruction or after many.
    fn after(&mut self, _machine: &Machine<'_>, _ran: &Ran) {}

    /// The machine is ready, at the start of its program or where a snapshot has put it.
    fn started<'a>(&mut self, _machine: &mut Machine<'a>, _checker: Option<&mut Checker<'a>>) {}

    /// The host has begun a call of an export.
    fn called(&mut self, _machine: &Machine<'_>) {}

    /// The run is ending in a trap, or for want of fuel. The machine still has its frames.
    fn trapped<'a>(
        &mut self,
        _machine: &mut Machine<'a>,
        _checker: Option<&mut Checker<'a>>,
        _report: &TrapReport,
    ) {
    }

    /// The machine will not run again.
    fn ended(&mut self, _machine: &Machine<'_>) {}
}

/// As [`pmachine_core::Machine::run`], with the checker if there is one. A pause is [`Event::Paused`].
#[inline]
pub fn run_observed<'a>(
    observer: &mut (impl Observer + ?Sized),
    machine: &mut Machine<'a>,
    mut checker: Option<&mut Checker<'a>>,
    fuel: u32,
) -> Ran {
    if !observer.is_stepping() {
        let ran = match checker {
            Some(checker) => checker.run(machine, fuel),
            None => machine.run(fuel),
        };
        observer.after(machine, &ran);
        return ran;
    }
    let end = machine.fuel_used().saturating_add(fuel.into());
    loop {
        // A request that is still open belongs to the last instruction, and an end or a trap is yet to be told.
        let goes_on = match machine.is_busy() && !machine.is_waiting() {
            true => observer.before(machine, checker.as_deref_mut()),
            false => observer.waiting(machine, checker.as_deref_mut()),
        };
        if !goes_on {
            return Ok(Event::Paused);
        }
        let ran = match &mut checker {
            Some(checker) => checker.step(machine),
            None => machine.step(),
        };
        observer.after(machine, &ran);
        if !matches!(ran, Ok(Event::OutOfFuel)) || machine.fuel_used() > end {
            return ran;
        }
    }
}
