//! Fails a slice that does not come back. The emulator's clock counts instructions, so no host is too slow for it.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use cortex_m_rt::exception;

/// Each is ten million instructions.
static PERIODS_LEFT: AtomicU32 = AtomicU32::new(u32::MAX);

pub fn start() {
    const SYSTICK: *mut u32 = 0xe000_e010_usize as _;
    // SAFETY: these are SysTick's reload and control registers, and nothing else uses it.
    unsafe {
        SYSTICK.add(1).write_volatile(250_000);
        SYSTICK.write_volatile(0b111);
    }
}

/// Allows so many millions of instructions from now, and thirty more.
pub fn allow(millions: u32) {
    PERIODS_LEFT.store(millions / 10 + 4, Relaxed);
}

#[exception]
fn SysTick() {
    if PERIODS_LEFT.fetch_sub(1, Relaxed) == 0 {
        crate::fail(format_args!("it does not come back"));
    }
}
