//! Native code, for a machine and for a device.

use core::ffi::c_void;

use crate::machine::{pm_machine, with};
use crate::status::pm_status::{self, *};

/// The caller's memory, as whole words.
#[cfg(feature = "native")]
pub unsafe fn words(memory: *mut c_void, bytes: usize) -> crate::status::Outcome<&'static mut [u32]> {
    let start = crate::pointers::checked(memory.cast::<u32>())?;
    // SAFETY: the pointer has passed its checks, the caller has stated the size, and zeros are words.
    unsafe {
        start.write_bytes(0, bytes / 4);
        Ok(core::slice::from_raw_parts_mut(start, bytes / 4))
    }
}

/// Turns the script that is loaded into Thumb-2 in `memory`: RAM that can be executed, is aligned to 4 bytes, and is
/// then this machine's. Call it again after each `pm_load`. What does not fit is interpreted, and with PM_INTERPRETED
/// all of it is. The library needs the feature `native`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_native(machine: *mut pm_machine, memory: *mut c_void, bytes: usize) -> pm_status {
    // SAFETY: the crate's contract. The machine gives up its old code before the memory is borrowed again.
    unsafe {
        with(machine, |bound| {
            if bound.is_lent {
                return Err(PM_INVALID);
            }
            #[cfg(feature = "native")]
            {
                let machine = bound.script.machine_mut();
                let program = machine.program().ok_or(PM_NO_PROGRAM)?;
                machine.set_native(None);
                let mut native = pmachine_native::Native::new(words(memory, bytes)?);
                native.compile(&program).or(Err(PM_INTERPRETED))?;
                machine.set_native(native.into_code());
                machine.is_native().then_some(()).ok_or(PM_INTERPRETED)
            }
            #[cfg(not(feature = "native"))]
            {
                let _ = (memory, bytes);
                Err(PM_NEEDS_FEATURE)
            }
        })
    }
}

/// Gives PM_OK if the script runs as native code, and otherwise PM_INTERPRETED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pm_is_native(machine: *mut pm_machine) -> pm_status {
    // SAFETY: the crate's contract.
    unsafe {
        with(machine, |_bound| {
            #[cfg(feature = "native")]
            if _bound.script.machine().is_native() {
                return Ok(());
            }
            Err(PM_INTERPRETED)
        })
    }
}
