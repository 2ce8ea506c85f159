//! Calls of exports, and exported variables. Each is known by its number in [`Declared`](super::Declared).
//!
//! A call lies in STORE as one that [`Machine::start`](crate::Machine::start) began does.

use super::{Fault, Interface, Link, Memory, Serve};
use crate::bindings::{Holder, Script};
use crate::state::Status;
use crate::{Error, RunError};

impl<'a, M: Holder<'a>, I: Interface> Script<M, I> {
    /// Links the program, and has `act` use the export.
    #[inline(always)]
    fn with_export<'s, T>(
        &'s mut self,
        export: usize,
        act: impl FnOnce(&'s mut M, Link) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        self.link()?;
        let link = self.links.get(export);
        let outcome =
            if link.number() == usize::MAX { Err(Fault::NoExport) } else { act(&mut self.machine, link) };
        outcome.map_err(|fault| self.links.error(export, fault))
    }
}

/// Whether the script has the export.
pub fn has<'a>(script: &mut Script<impl Holder<'a>, impl Interface>, export: usize) -> bool {
    script.with_export(export, |_, _| Ok(())).is_ok()
}

/// Has `act` read or write a variable, whose first cell is at hand.
///
/// # Errors
/// The script does not have it, or `act` fails.
pub fn variable<'a: 's, 's, T>(
    script: &'s mut Script<impl Holder<'a, Store: 's>, impl Interface>,
    export: usize,
    act: impl FnOnce(Memory<'s>) -> Result<T, Fault>,
) -> Result<T, Error> {
    script.with_export(export, |holder, link| {
        act(Memory::of(holder.machine_mut(), link.packs(), link.address as usize)?)
    })
}

/// Begins a call. `prepare` makes the copies with [`Memory::reserve`], and gives the cells of the arguments.
///
/// # Errors
/// The script does not have the routine, the machine is busy, or `prepare` fails.
#[inline]
pub fn start<'a, A: AsRef<[i32]>>(
    script: &mut Script<impl Holder<'a>, impl Interface>,
    export: usize,
    prepare: impl FnOnce(&mut Memory<'_>) -> Result<A, Fault>,
) -> Result<(), Error> {
    script.with_export(export, |holder, link| {
        let machine = holder.machine_mut();
        if machine.is_busy() {
            return Err(Fault::Busy);
        }
        machine.abandon();
        let globals = machine.globals();
        let mut memory = Memory::of(machine, link.packs(), globals)?;
        let (arguments, mp, open) = (prepare(&mut memory)?, memory.next, memory.open);
        let end = machine.room_for(mp, arguments.as_ref().len(), open);
        let end = end.map_err(|[cells, needed]| Fault::NoRoom(cells as u32, needed as u32))?;
        machine.enter_with(link.number(), link.address, mp..end, arguments.as_ref());
        Ok(())
    })
}

/// Has `collect` read what the call that has returned left: its copies, in order, and then a scalar result.
/// Unless that is `needed`, a call that halted will do.
///
/// # Errors
/// The last call was not of this routine or has not returned, or `collect` fails.
#[inline]
pub fn result<'a: 's, 's, T>(
    script: &'s mut Script<impl Holder<'a, Store: 's>, impl Interface>,
    export: usize,
    needed: bool,
    collect: impl FnOnce(Memory<'s>) -> Result<T, Fault>,
) -> Result<T, Error> {
    script.with_export(export, |holder, link| {
        let machine = holder.machine_mut();
        let has_ended = matches!(machine.state.status, Status::Idle) && !(needed && machine.state.in_export);
        if !has_ended || machine.called_export() != Some(link.number()) {
            return Err(Fault::NoResult);
        }
        let globals = machine.globals();
        collect(Memory::of(machine, link.packs(), globals)?)
    })
}

/// The whole of a call that has only scalars, in one function for all of them. It gives the cell of the result,
/// if that is `needed`.
///
/// # Errors
/// Those of [`start`], [`Script::finish`] and [`result`].
#[inline(never)]
pub fn call<'a, H, I: Serve<H>>(
    script: &mut Script<impl Holder<'a>, I>,
    host: &mut H,
    (export, needed): (usize, bool),
    arguments: &[i32],
    fuel: u32,
) -> Result<i32, RunError<I::Error>> {
    start(script, export, |_| Ok(arguments))?;
    script.finish(host, fuel)?;
    let machine = script.machine();
    if needed && !machine.has_returned() { Err(Error::NoResult.into()) } else { Ok(machine.result_cell()) }
}
