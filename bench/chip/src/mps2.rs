//! The memory of the MPS2 that lies beyond the memory map.

use core::slice;
use core::sync::atomic::{AtomicBool, Ordering};

/// The 16 MiB of PSRAM, in which the emulator has put the firmware's work.
pub fn work() -> &'static [u8] {
    // SAFETY: the board has this memory, and nothing writes it.
    unsafe { slice::from_raw_parts(0x2100_0000 as _, 16 << 20) }
}

/// The RAM after the first 256 KiB, as 768 KiB for native code and 3 MiB for STORE. Only the first call has it.
pub fn spare_ram() -> Option<(&'static mut [u32], &'static mut [i32])> {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    // SAFETY: the board has this memory, the linker puts nothing there, and it is given out once.
    let both = || unsafe {
        (
            slice::from_raw_parts_mut(0x2004_0000 as _, 192 << 10),
            slice::from_raw_parts_mut(0x2010_0000 as _, 768 << 10),
        )
    };
    (!IS_TAKEN.swap(true, Ordering::Relaxed)).then(both)
}
