//! Runs a machine that is watched: by `step` or `run_to`, by its program's meter, or by the command.

use std::cell::RefCell;
use std::rc::Rc;

use pmachine_core::Event;
use pmachine_debugger::{Debugger, Machine, Meter, Stepper};
use pmachine_desktop::{Checker, Observer, Ran, TrapReport, run_observed};

use crate::driver::Driver;

/// What the command asks of the machine that it has Lua drive.
pub struct Guest {
    pub observer: Rc<RefCell<dyn Observer>>,
    /// The most fuel in all.
    pub fuel: u64,
}

/// All that watch one slice.
struct Watchers<'w> {
    debugger: &'w Debugger,
    stepper: Option<&'w mut Stepper>,
    meter: Option<&'w mut Meter>,
    guest: Option<&'w mut (dyn Observer + 'static)>,
    /// Whether the guest wants the run to end.
    is_cancelled: bool,
}

impl Observer for Watchers<'_> {
    fn is_stepping(&self) -> bool {
        self.stepper.is_some()
            || self.meter.is_some()
            || self.guest.as_ref().is_some_and(|it| it.is_stepping())
    }

    #[inline]
    fn before<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) -> bool {
        if self.stepper.as_mut().is_some_and(|stepper| stepper.check(self.debugger, machine).is_some()) {
            return false;
        }
        self.is_cancelled = self.guest.as_mut().is_some_and(|guest| !guest.before(machine, checker));
        self.meter.iter_mut().for_each(|meter| meter.before(self.debugger, machine));
        !self.is_cancelled
    }

    fn waiting<'a>(&mut self, machine: &mut Machine<'a>, checker: Option<&mut Checker<'a>>) -> bool {
        self.is_cancelled = self.guest.as_mut().is_some_and(|guest| !guest.waiting(machine, checker));
        !self.is_cancelled
    }

    #[inline]
    fn after(&mut self, machine: &Machine<'_>, ran: &Ran) {
        self.meter.iter_mut().for_each(|meter| meter.after(machine));
        self.guest.iter_mut().for_each(|guest| guest.after(machine, ran));
    }
}

impl Driver<'_> {
    /// Runs a slice. It gives none if it has ended the run, and there is a trap to fetch.
    #[inline(never)]
    pub fn run_watched(&mut self, slice: u32) -> Option<Ran> {
        let limit = self.guest.as_ref().map_or(u64::MAX, |guest| guest.fuel);
        let allowed = limit.saturating_sub(self.machine.fuel_used());
        let (ran, is_cancelled) = {
            let mut guest = self.guest.as_ref().map(|guest| guest.observer.borrow_mut());
            let mut meter = self.interface.meter.as_ref().map(RefCell::borrow_mut);
            let mut watchers = Watchers {
                debugger: self.interface.debugger(),
                stepper: self.stepper.as_deref_mut(),
                meter: meter.as_deref_mut(),
                guest: guest.as_deref_mut(),
                is_cancelled: false,
            };
            let fuel = allowed.min(slice.into()) as u32;
            (
                run_observed(&mut watchers, &mut self.machine, self.checker.as_deref_mut(), fuel),
                watchers.is_cancelled,
            )
        };
        let is_spent =
            ran == Ok(Event::OutOfFuel) && allowed <= slice.into() || self.machine.fuel_used() > limit;
        match ran {
            _ if is_cancelled => self.stop("host", "the run was ended from outside".into()),
            Ok(_) if is_spent => self.stop("fuel", format!("out of fuel: the limit is {limit}")),
            _ => return Some(ran),
        };
        None
    }

    /// A call of an export has begun.
    #[inline]
    pub fn announce_call(&mut self) {
        self.tell(Checker::called);
        self.has_run = false;
        self.guest.iter().for_each(|guest| guest.observer.borrow_mut().called(&self.machine));
    }

    /// The run is ending, and the machine still has its frames.
    pub fn announce_trap(&mut self, report: &TrapReport) {
        if let Some(guest) = &self.guest {
            guest.observer.borrow_mut().trapped(&mut self.machine, self.checker.as_deref_mut(), report);
        }
    }
}
