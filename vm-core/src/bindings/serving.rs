//! Runs a machine, and answers its imports through generated bindings.

use core::cell::Cell;

use super::glue::{Arguments, Fault, Halt, Interface, Link, Memory, Serve};
use crate::host::{Polling, Then};
use crate::interpreter::Imports;
use crate::{Driver, Error, Event, Linker, Machine, Program, RunError};

/// What a program's imports and exports are in an interface. Generated bindings name it `Links`.
///
/// A `Script` has its own. On its own it is a [`Driver`], for a machine that something else holds, as
/// `pmachine-update` does.
pub struct Links<I> {
    interface: I,
    /// Which load it is linked to, and the address of its image.
    linked: Option<(u32, usize)>,
}

type IsTime<'a, H> = Option<&'a mut dyn FnMut(&mut H) -> bool>;

impl<I> Links<I> {
    /// For generated code.
    pub const fn with(interface: I) -> Self {
        Self { interface, linked: None }
    }
}

impl<I: Default> Default for Links<I> {
    fn default() -> Self {
        Self::with(I::default())
    }
}

impl<I: Interface> Links<I> {
    pub(super) fn link(&mut self, program: &Program<'_>) -> Result<(), Error> {
        self.link_loaded(Some(program))
    }

    #[inline(never)]
    pub(super) fn link_loaded(&mut self, program: Option<&Program<'_>>) -> Result<(), Error> {
        let (fault, name) = match program {
            Some(program) if self.linked == Some(program.load_mark()) => return Ok(()),
            Some(program) => {
                self.linked = None;
                let Err(misfit) = self.interface.declared().link(program, self.interface.links()) else {
                    self.linked = Some(program.load_mark());
                    return Ok(());
                };
                misfit
            }
            None => (Fault::NoProgram, &[][..]),
        };
        Err(fault.error(name))
    }

    pub(super) fn get(&mut self, place: usize) -> Link {
        self.interface.links().get(place).copied().unwrap_or(Link::NONE)
    }

    pub(super) fn error(&self, number: usize, fault: Fault) -> Error {
        fault.error(self.interface.declared().name(number))
    }

    #[inline(never)]
    pub(super) fn drive<H>(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        host: &mut H,
        fuel: u32,
        is_time: IsTime<'_, H>,
        polls: bool,
    ) -> Result<Event, RunError<I::Error>>
    where
        I: Serve<H>,
    {
        self.link_loaded(machine.program.as_ref())?;
        let declared = self.interface.declared();
        let links = self.interface.links().get(..declared.imports).unwrap_or_default();
        let mut serving = Serving::<H, I> { host, links, is_time, held: Ok(0) };
        let (mut polling, end) =
            (Polling::begin(machine, polls), (machine.fuel_used() as u32).wrapping_add(fuel));
        loop {
            let mut event = machine.run_with(end.wrapping_sub(machine.fuel_used() as u32), &mut serving)?;
            if let Event::Import(index) = event {
                let link = links.get(index).copied().unwrap_or(Link::NONE);
                let reply = match core::mem::replace(&mut serving.held, Ok(0)) {
                    Ok(cell) => Ok((cell, Event::Paused)),
                    Err(Halt::NeedsMemory) => {
                        by_address::<H, I>(machine, serving.host, link).map(|cell| (cell, event))
                    }
                    Err(halt) => Err(halt),
                };
                match reply {
                    Ok((cell, then)) => {
                        _ = machine.answer_cell(cell);
                        event =
                            if then == Event::Paused || serving.is_time() { Event::Paused } else { continue };
                    }
                    Err(Halt::Pending) => {}
                    Err(halt) => {
                        _ = machine.fail_import();
                        let fault = match halt {
                            Halt::Failed(error) => return Err(RunError::Import(error)),
                            Halt::Misfit(fault) => fault,
                            _ => Fault::NoImport,
                        };
                        return Err(fault.error(declared.name(link.number())).into());
                    }
                }
            }
            match polling.after(machine, event) {
                Then::Write => I::output(serving.host, machine.output()),
                Then::Pause => {}
                Then::Run => continue,
                Then::Return(event) => return Ok(event),
            }
            if serving.is_time() {
                return Ok(Event::Paused);
            }
        }
    }
}

#[inline(always)]
fn by_address<H, I: Serve<H>>(
    machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
    host: &mut H,
    link: Link,
) -> Result<i32, Halt<I::Error>> {
    let first = machine.state.first_argument();
    I::by_address(host, link.number(), &mut Memory::of(machine, link.packs(), first)?)
}

/// The firmware's imports during one run.
struct Serving<'a, 't, H, I: Serve<H>> {
    host: &'a mut H,
    links: &'a [Link],
    is_time: IsTime<'t, H>,
    /// What came of the import that the machine waits for. A result is held back only for a pause.
    held: Result<i32, Halt<I::Error>>,
}

impl<H, I: Serve<H>> Serving<'_, '_, H, I> {
    #[inline(always)]
    fn is_time(&mut self) -> bool {
        self.is_time.as_mut().is_some_and(|is_time| is_time(self.host))
    }
}

impl<H, I: Serve<H>> Imports for Serving<'_, '_, H, I> {
    fn call(&mut self, index: usize, arguments: &[Cell<i32>]) -> Option<i32> {
        let import = self.links.get(index).map_or(usize::MAX, |link| link.number());
        match I::by_value(self.host, import, Arguments(arguments)) {
            Ok(cell) if !self.is_time() => return Some(cell),
            reply => self.held = reply,
        }
        None
    }
}

impl<I: Interface> Linker for Links<I> {
    fn link(&mut self, program: &Program<'_>) -> Result<(), Error> {
        Self::link(self, program)
    }
}

impl<H, I: Serve<H>> Driver<H> for Links<I> {
    type Error = I::Error;

    fn run_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        imports: &mut H,
        fuel: u32,
        mut is_time: impl FnMut(&mut H) -> bool,
    ) -> Result<Event, RunError<I::Error>> {
        self.drive(machine, imports, fuel, Some(&mut is_time), false)
    }
}
