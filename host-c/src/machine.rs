//! A machine in the caller's storage: loading and running.

use core::ffi::c_void;

use pmachine_core::bindings::{Failure, Refusal, Script};
use pmachine_core::{Event, Program, Value};

use crate::interface::{Firmware, Table, pm_interface, pm_write};
use crate::pointers::{Guarded, Out, Storage, slice, state};
use crate::status::{Outcome, pm_status, status};

/// A part of `PM_MACHINE_BYTES`.
pub const PM_MACHINE_FIXED: usize = 160;
/// Another.
pub const PM_MACHINE_POINTERS: usize = 32;

pub type Machine = pmachine_core::Machine<'static, &'static mut [i32]>;

/// A machine with its interface, from `pm_init` or `pm_device_machine`.
pub struct pm_machine(());

pub struct Bound {
    pub script: Script<&'static mut Machine, Table>,
    pub firmware: Firmware,
    /// The name in the last refusal.
    pub culprit: &'static [u8],
    /// Whether it is a device's, which chooses its own scripts.
    pub is_lent: bool,
}

impl Bound {
    pub fn new(
        machine: &'static mut Machine,
        table: Table,
        firmware: Firmware,
        is_lent: bool,
    ) -> Guarded<Self> {
        Guarded {
            state: state::MACHINE,
            inner: Self { script: Script::new(machine, table), firmware, culprit: &[], is_lent },
        }
    }

    pub fn refused(&mut self, refusal: Refusal<'static>) -> pm_status {
        self.culprit = refusal.name_bytes();
        refusal.fault().into()
    }

    #[inline(never)]
    pub fn failed(&mut self, failure: &Failure<pm_status>) -> pm_status {
        match *failure {
            Failure::Refused(refusal) => self.refused(refusal),
            Failure::Unfinished(event) => event.into(),
            Failure::Import(status) => {
                self.culprit = self.script.last_name();
                status
            }
            _ => pm_status::PM_TRAP,
        }
    }

    #[inline(always)]
    fn ended(&mut self, outcome: Result<Event, Failure<pm_status>>) -> Outcome {
        Err(self.failed(&outcome.map_or_else(|failure| failure, Failure::Unfinished)))
    }
}

#[inline(always)]
pub unsafe fn with(machine: *mut pm_machine, act: impl FnOnce(&mut Bound) -> Outcome) -> pm_status {
    // SAFETY: a `pm_machine` is that, and nothing more.
    unsafe { Guarded::with(machine.cast(), state::MACHINE, act) }
}

#[repr(C)]
struct Head {
    bound: Guarded<Bound>,
    machine: Machine,
}

/// Makes a machine with no script in `storage`, which is aligned to 8 bytes and must then stay where it is.
/// `PM_MACHINE_BYTES` gives its size, and all that it has beyond that goes to the script too.
///
/// Each import is given `context`, which may be NULL. A machine needs no ending: just use its storage again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_init(
    storage: *mut c_void,
    bytes: usize,
    interface: *const pm_interface,
    context: *mut c_void,
    machine: *mut *mut pm_machine,
) -> pm_status {
    const HEAD: usize = PM_MACHINE_FIXED + PM_MACHINE_POINTERS * size_of::<usize>();
    // SAFETY: the crate's contract. The machine is written before it is borrowed, and only `bound` reaches it then.
    status(|| unsafe {
        let (out, interface) = (Out::new(machine)?, pm_interface::checked(interface)?);
        let Storage::<Head> { head, links, cells } = Storage::new::<HEAD>(storage, bytes, interface.items())?;
        let own = &raw mut (*head).machine;
        own.write(Machine::empty(cells));
        let bound =
            Bound::new(&mut *own, Table { interface, links }, Firmware::new(interface, context), false);
        (&raw mut (*head).bound).write(bound);
        out.set(head.cast());
        Ok(())
    })
}

/// Checks an image, and goes to the start of its main program. The image runs where it lies, so it must stay there.
/// If it is refused, the script that was running is as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_load(machine: *mut pm_machine, image: *const c_void, length: usize) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            if bound.is_lent {
                return Err(pm_status::PM_INVALID);
            }
            let program = Program::load(slice(image.cast(), length)?)?;
            bound.script.load(program).map_err(|refusal| bound.refused(refusal))
        })
    }
}

/// Runs the main program or the call in progress, until it is done (PM_OK), has spent `fuel`, or must wait.
/// Only backward jumps, calls, returns and block operations cost fuel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_run(machine: *mut pm_machine, fuel: u32) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            bound.script.finish(&mut bound.firmware, fuel).map_err(|failure| bound.failed(&failure))
        })
    }
}

/// As `pm_run`, and then it runs the script's tasks. It gives PM_WAITING when all of them wait, and PM_OK when all
/// have ended or there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_poll(machine: *mut pm_machine, fuel: u32) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            #[cfg(feature = "tasks")]
            let outcome = bound.script.poll(&mut bound.firmware, fuel);
            #[cfg(not(feature = "tasks"))]
            let outcome = bound.script.run(&mut bound.firmware, fuel);
            bound.ended(outcome)
        })
    }
}

/// Drops the main program or the call in progress, or forgets a trap. The script's variables stay as they are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_abandon(machine: *mut pm_machine) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            bound.script.machine_mut().abandon();
            Ok(())
        })
    }
}

/// Sends what the script writes to a function, or with NULL drops it, as at first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_on_output(machine: *mut pm_machine, write: pm_write) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |bound| {
            bound.firmware.write_to(write);
            Ok(())
        })
    }
}

/// Answers PM_INPUT with a byte, or with -1 for the end of the input.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_give_input(machine: *mut pm_machine, byte: i32) -> pm_status {
    let value = (byte != -1).then(|| u8::try_from(byte).map(Value::Char).or(Err(pm_status::PM_INVALID)));
    // SAFETY: the crate's contract.
    unsafe { with(machine, |bound| Ok(bound.script.machine_mut().give_input(value.transpose()?)?)) }
}

/// The fuel that has been used since the script was loaded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_fuel_used(machine: *mut pm_machine, fuel: *mut u64) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe { with(machine, |bound| Out::new(fuel).map(|out| out.set(bound.script.machine().fuel_used()))) }
}
