//! Runs a machine, and answers its imports through generated bindings.

use core::cell::Cell;

use super::glue::{Arguments, Halt, Interface, Link, Memory, Serve};
use super::{Failure, Fault, Refusal};
use crate::host::{Polling, Then};
use crate::interpreter::Imports;
use crate::state::Status;
use crate::{Driver, Error, Event, Linker, Machine, Program, RunError, TrapKind};

/// What a program's imports and exports are in an interface. Generated bindings name it `Links`.
///
/// A `Script` has its own. On its own it is a [`Driver`], for a machine that something else holds, as
/// `pmachine-update` does.
#[repr(C)]
pub struct Links<I> {
    /// Which load it is linked to, and the address of its image, which is never 0.
    linked: (u32, usize),
    /// The number of the import or export that was last used, which a refusal is about.
    pub(super) culprit: usize,
    interface: I,
}

/// Why a run has come back. It fits a register, and only the firmware's own call makes a [`Failure`] of it.
pub(super) enum Stop<E> {
    /// The machine's own event or trap says.
    Machine,
    Refused(Fault),
    Paused,
    #[cfg(feature = "tasks")]
    Waiting,
    Failed(E),
}

impl<E> From<Fault> for Stop<E> {
    fn from(fault: Fault) -> Self {
        Self::Refused(fault)
    }
}

/// What a run asks whether it is to pause: a closure, or [`Never`].
pub(super) trait Deadline<H> {
    const EXISTS: bool = true;

    fn has_come(&mut self, host: &mut H) -> bool;
}

impl<H, F: FnMut(&mut H) -> bool> Deadline<H> for F {
    #[inline(always)]
    fn has_come(&mut self, host: &mut H) -> bool {
        self(host)
    }
}

pub(super) struct Never;

impl<H> Deadline<H> for Never {
    const EXISTS: bool = false;

    #[inline(always)]
    fn has_come(&mut self, _: &mut H) -> bool {
        false
    }
}

impl<I> Links<I> {
    /// For generated code.
    pub const fn with(interface: I) -> Self {
        Self { linked: (0, 0), culprit: 0, interface }
    }
}

impl<I: Default> Default for Links<I> {
    fn default() -> Self {
        Self::with(I::default())
    }
}

impl<I: Interface> Links<I> {
    /// Links a program, unless that is done. For an import that is missing, `name` is set to the image's name for it.
    #[inline(never)]
    fn link_to<'a>(&mut self, program: Option<&Program<'a>>, name: &mut &'a [u8]) -> Result<(), Fault> {
        self.culprit = usize::MAX;
        let program = program.ok_or(Fault::NoProgram)?;
        if self.linked != program.load_mark() {
            self.linked.1 = 0;
            self.interface.declared().link(program, self.interface.links(), name, &mut self.culprit)?;
            self.linked = program.load_mark();
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn check<'a>(&mut self, program: Option<&Program<'a>>) -> Result<(), Refusal<'a>> {
        let mut name = &[][..];
        self.link_to(program, &mut name).map_err(|fault| Refusal { fault, name })
    }

    /// The link of an export, if the program fits and has it.
    #[inline(always)]
    pub(super) fn export(&mut self, program: Option<&Program<'_>>, number: usize) -> Result<Link, Fault> {
        self.link_to(program, &mut &[][..])?;
        self.culprit = number;
        let link = self.interface.links().get(number).copied();
        link.filter(|link| link.number() != usize::MAX).ok_or(Fault::NoExport)
    }

    /// The link of the program's import with this index.
    #[inline(always)]
    fn import(&mut self, index: usize) -> Link {
        let imports = self.interface.declared().imports;
        self.interface.links().get(index).copied().filter(|_| index < imports).unwrap_or(Link::NONE)
    }

    pub(super) fn refusal(&self, fault: Fault) -> Refusal<'static> {
        Refusal { fault, name: self.interface.declared().name(self.culprit) }
    }

    /// The event of a run that has paused or ended well, or else its failure.
    #[inline(never)]
    pub(super) fn failure<E, S>(&self, machine: &Machine<'_, S>, stop: Stop<E>) -> Failure<E> {
        match stop {
            Stop::Machine => match &machine.state.status {
                Status::Trapped(trap) => Failure::Trap(trap.kind),
                status => Failure::Unfinished(status.event()),
            },
            Stop::Refused(fault) => Failure::Refused(self.refusal(fault)),
            Stop::Paused => Failure::Unfinished(Event::Paused),
            #[cfg(feature = "tasks")]
            Stop::Waiting => Failure::Unfinished(Event::Waiting),
            Stop::Failed(error) => Failure::Import(error),
        }
    }

    /// [`Self::drive`], as the firmware sees it.
    #[inline(always)]
    pub(super) fn run<H>(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        host: &mut H,
        fuel: u32,
        deadline: impl Deadline<H>,
        polls: bool,
    ) -> Result<Event, Failure<I::Error>>
    where
        I: Serve<H>,
    {
        let stop = self.drive(machine, host, fuel, deadline, polls);
        match self.failure(machine, stop) {
            Failure::Unfinished(event) => Ok(event),
            failure => Err(failure),
        }
    }

    #[inline(never)]
    pub(super) fn drive<H>(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        host: &mut H,
        fuel: u32,
        deadline: impl Deadline<H>,
        polls: bool,
    ) -> Stop<I::Error>
    where
        I: Serve<H>,
    {
        if let Err(fault) = self.link_to(machine.program.as_ref(), &mut &[][..]) {
            return fault.into();
        }
        let mut serving = Serving { host, links: self, deadline, held: None };
        let (mut polling, end) =
            (Polling::begin(machine, polls), (machine.fuel_used() as u32).wrapping_add(fuel));
        let mut answer = None;
        loop {
            machine.run_with(end.wrapping_sub(machine.fuel_used() as u32), &mut serving, answer.take());
            if let Status::Import { index, .. } = machine.state.status {
                let halt = match serving.settle(machine, index.into()) {
                    Ok((cell, false)) => {
                        answer = Some(cell);
                        continue;
                    }
                    Ok((cell, true)) => {
                        return machine.answer_cell(cell).map_or(Stop::Machine, |()| Stop::Paused);
                    }
                    Err(halt) => halt,
                };
                if !matches!(halt, Halt::Pending) {
                    machine.fail(TrapKind::Host, Some(index.into()));
                    return match halt {
                        Halt::Failed(error) => Stop::Failed(error),
                        Halt::Misfit(fault) => fault.into(),
                        _ => Fault::MissingImport.into(),
                    };
                }
            }
            match polling.next(machine) {
                Then::Write => I::output(serving.host, machine.output()),
                Then::Pause => {}
                Then::Run => continue,
                Then::Return => return Stop::Machine,
                #[cfg(feature = "tasks")]
                Then::Wait => return Stop::Waiting,
            }
            if serving.deadline.has_come(serving.host) {
                return Stop::Paused;
            }
        }
    }
}

/// The firmware's imports during one run.
struct Serving<'a, H, I: Serve<H>, T> {
    host: &'a mut H,
    links: &'a mut Links<I>,
    deadline: T,
    /// What came of the import that the machine waits for, if it has been called. A result is held back only for a pause.
    held: Option<Result<i32, Halt<I::Error>>>,
}

impl<H, I: Serve<H>, T: Deadline<H>> Serving<'_, H, I, T> {
    /// The result of the import that the machine has come back for, and whether the run is then to pause.
    #[inline(always)]
    fn settle(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        index: usize,
    ) -> Result<(i32, bool), Halt<I::Error>> {
        let link = self.links.import(index);
        self.links.culprit = link.number();
        if let Some(reply) = self.held.take() {
            return reply.map(|cell| (cell, T::EXISTS));
        }
        let first = machine.state.first_argument();
        let cell = I::by_address(self.host, link.number(), &mut Memory::of(machine, link.packs(), first)?)?;
        Ok((cell, self.deadline.has_come(self.host)))
    }
}

impl<H, I: Serve<H>, T: Deadline<H>> Imports for Serving<'_, H, I, T> {
    fn call(&mut self, index: usize, arguments: &[Cell<i32>]) -> Option<i32> {
        let import = self.links.import(index).number();
        match I::by_value(self.host, import, Arguments(arguments)) {
            Ok(cell) if !self.deadline.has_come(self.host) => return Some(cell),
            Err(Halt::NeedsMemory) => {}
            reply => self.held = Some(reply),
        }
        None
    }
}

impl<I: Interface> Linker for Links<I> {
    fn link(&mut self, program: &Program<'_>) -> Result<(), Error> {
        self.check(Some(program)).map_err(|refusal| refusal.error())
    }
}

impl<H, I: Serve<H>> Driver<H> for Links<I> {
    type Error = I::Error;

    fn run_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        imports: &mut H,
        fuel: u32,
        is_time: impl FnMut(&mut H) -> bool,
    ) -> Result<Event, RunError<I::Error>> {
        match self.drive(machine, imports, fuel, is_time, false) {
            Stop::Refused(fault) => Err(self.refusal(fault).error().into()),
            Stop::Failed(error) => Err(RunError::Import(error)),
            Stop::Paused => Ok(Event::Paused),
            _ => Ok(machine.event()?),
        }
    }
}
