//! The call of native code, and the barriers that must come before it. All the `unsafe` of the crate is here.

#![allow(unsafe_code)]

pub use processor::{enter, is_possible, publish};

#[cfg(thumb2)]
mod processor {
    use core::arch::asm;
    use core::cell::Cell;

    use pmachine_core::Features;
    use pmachine_core::native::Context;

    use crate::thumb::ENTRY;

    /// The Configuration and Control Register, and its bits for the data cache and the instruction cache.
    const CCR: *const u32 = 0xe000_ed14_usize as _;
    const DATA_CACHE: u32 = 1 << 16;
    const INSTRUCTION_CACHE: u32 = 1 << 17;
    /// Cleans the data cache's line for an address, to the point of coherency.
    const DCCMVAC: *mut usize = 0xe000_ef68_usize as _;
    /// Invalidates the instruction cache, and the branch predictor with it.
    const ICIALLU: *mut u32 = 0xe000_ef50_usize as _;

    /// Whether there can be native code for a script with these features.
    pub fn is_possible(features: Features) -> bool {
        let (control, exception): (u32, u32);
        // SAFETY: any code may read these two registers.
        unsafe {
            asm!("mrs {}, CONTROL", "mrs {}, IPSR", out(reg) control, out(reg) exception, options(nomem, nostack))
        };
        let is_privileged = control & 1 == 0 || exception != 0;
        is_privileged && (cfg!(target_abi = "eabihf") || !features.contains(Features::REAL))
    }

    /// Makes words that were written as data what the processor fetches as instructions.
    pub fn publish(words: &[u32]) {
        // SAFETY: every Armv7-M and Armv8-M has these registers, and `is_possible` found the privilege to use them.
        // Cleaning a line and invalidating instructions change nothing that Rust can see.
        unsafe {
            asm!("dsb", options(nostack, preserves_flags));
            let caches = CCR.read_volatile();
            if caches & DATA_CACHE != 0 {
                words.iter().for_each(|word| DCCMVAC.write_volatile(core::ptr::from_ref(word).addr()));
                asm!("dsb", options(nostack, preserves_flags));
            }
            if caches & INSTRUCTION_CACHE != 0 {
                ICIALLU.write_volatile(0);
            }
            asm!("dsb", "isb", options(nostack, preserves_flags));
        }
    }

    /// Runs the code from the machine's PC.
    pub fn enter(words: &[u32], context: &mut Context<'_, '_>) {
        type Entry = unsafe extern "C" fn(*mut u8, *const Cell<i32>, usize, *mut Context<'_, '_>);
        let (store, cells) = context.store();
        // The lowest bit of the address says that it is Thumb.
        let entry = words.as_ptr().cast::<u8>().wrapping_add(2 * ENTRY + 1);
        // SAFETY: only `native::code` names this function, with words that this crate's compiler wrote, that were read
        // back and published, and that are borrowed. The core calls it only on their `Terms`, so the constants are
        // where they were. The code keeps the C convention. It writes only its own stack frame, the machine's
        // registers, and STORE and its margin, which are `Cell`s; `checks::Check` lists what keeps it there.
        unsafe { core::mem::transmute::<*const u8, Entry>(entry)(context.registers(), store, cells, context) }
    }
}

#[cfg(not(thumb2))]
mod processor {
    pub fn is_possible(_: pmachine_core::Features) -> bool {
        false
    }

    pub fn publish(_: &[u32]) {}

    /// Nothing is compiled, so nothing comes here.
    pub fn enter(_: &[u32], context: &mut pmachine_core::native::Context<'_, '_>) {
        context.interpret(true);
    }
}
