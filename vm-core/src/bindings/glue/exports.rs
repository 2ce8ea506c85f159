//! Calls of exports, and exported variables. Each is known by its number in [`Declared`](super::Declared).
//!
//! A call lies in STORE as one that [`Machine::start`](crate::Machine::start) began does.

use super::{Fault, Interface, Link, Memory, Serve};
use crate::Machine;
use crate::bindings::serving::{Never, Stop};
use crate::bindings::{Failure, Holder, Refusal, Script};
use crate::state::Status;

impl<'a, M: Holder<'a>, I: Interface> Script<M, I> {
    /// Links the program, and has `act` use the export.
    #[inline(always)]
    fn with_export<'s, T>(
        &'s mut self,
        export: usize,
        act: impl FnOnce(&'s mut M, Link) -> Result<T, Fault>,
    ) -> Result<T, Refusal<'static>> {
        let Self { machine, links } = self;
        let link = links.export(machine.machine().program.as_ref(), export);
        link.and_then(|link| act(machine, link)).map_err(|fault| links.refusal(fault))
    }

    /// Begins a call with these cells, if there is an export, and runs to the end.
    #[inline(never)]
    pub(in crate::bindings) fn complete<H>(
        &mut self,
        host: &mut H,
        export: usize,
        arguments: &[i32],
        fuel: u32,
    ) -> Result<(), Stop<I::Error>>
    where
        I: Serve<H>,
    {
        let machine = self.machine.machine_mut();
        if export != NO_EXPORT {
            let link = self.links.export(machine.program.as_ref(), export)?;
            let mp = first_cell(machine)?;
            enter(machine, link, [mp, 0], arguments)?;
        }
        match self.links.drive(machine, host, fuel, Never, false) {
            Stop::Machine if matches!(machine.state.status, Status::Idle) => Ok(()),
            stop => Err(stop),
        }
    }
}

/// For [`Script::complete`], to finish what is running.
pub(in crate::bindings) const NO_EXPORT: usize = usize::MAX;

/// Forgets the last call, and gives the first cell for the next.
#[inline(always)]
fn first_cell(machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>) -> Result<usize, Fault> {
    if machine.is_busy() {
        return Err(Fault::Busy);
    }
    machine.abandon();
    Ok(machine.globals())
}

/// Enters a frame at `mp`, below which open arrays take `open` cells beyond the bound.
#[inline(always)]
fn enter(
    machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
    link: Link,
    [mp, open]: [usize; 2],
    arguments: &[i32],
) -> Result<(), Fault> {
    let has_room = open == 0 || machine.room_for(mp, arguments.len(), open).is_ok();
    (has_room && machine.enter(link.number(), link.address, mp, arguments.len(), arguments))
        .then_some(())
        .ok_or(Fault::StoreSize)
}

/// Whether the script has the export.
pub fn has<'a>(script: &mut Script<impl Holder<'a>, impl Interface>, export: usize) -> bool {
    script.links.export(script.machine.machine().program.as_ref(), export).is_ok()
}

/// Has `act` read or write a variable, whose first cell is at hand.
///
/// # Errors
/// The script does not have it, or `act` fails.
pub fn variable<'a: 's, 's, T>(
    script: &'s mut Script<impl Holder<'a, Store: 's>, impl Interface>,
    export: usize,
    act: impl FnOnce(Memory<'s>) -> Result<T, Fault>,
) -> Result<T, Refusal<'static>> {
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
) -> Result<(), Refusal<'static>> {
    script.with_export(export, |holder, link| {
        let machine = holder.machine_mut();
        let first = first_cell(machine)?;
        let mut memory = Memory::of(machine, link.packs(), first)?;
        let (arguments, copies) = (prepare(&mut memory)?, [memory.next, memory.open]);
        enter(machine, link, copies, arguments.as_ref())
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
) -> Result<T, Refusal<'static>> {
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

/// The whole of a call that has only scalars. `collect` is given the cell of the result, unless the call halted.
///
/// # Errors
/// Those of [`start`], [`Script::finish`] and [`result`].
#[inline(always)]
pub fn call<'a, H, I: Serve<H>, T, A: AsRef<[i32]>>(
    script: &mut Script<impl Holder<'a>, I>,
    host: &mut H,
    export: usize,
    arguments: impl FnOnce() -> Result<A, Fault>,
    fuel: u32,
    collect: impl FnOnce(Result<i32, Fault>) -> Result<T, Fault>,
) -> Result<T, Failure<I::Error>> {
    let refuse = |script: &mut Script<_, I>, fault| {
        script.links.culprit = export;
        Stop::Refused(fault)
    };
    let outcome = arguments().map_err(|fault| refuse(script, fault)).and_then(|cells| {
        script.complete(host, export, cells.as_ref(), fuel)?;
        let machine = script.machine.machine();
        let cell = if machine.state.in_export { Err(Fault::NoResult) } else { Ok(machine.result_cell()) };
        collect(cell).map_err(|fault| refuse(script, fault))
    });
    outcome.map_err(|stop| script.links.failure(script.machine.machine(), stop))
}
