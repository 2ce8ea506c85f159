//! The high-water mark of the native stack: it is painted at the start, and use rubs the paint off.

use portable_atomic::{AtomicUsize, Ordering};

const PAINT: u32 = 0xcccc_cccc;

unsafe extern "C" {
    static mut _stack_end: u32;
    static mut _stack_start: u32;
}

/// Logs the most bytes that have been in use, if that has grown since the last call.
pub fn log_high_water() {
    static LOGGED: AtomicUsize = AtomicUsize::new(0);
    let (bottom, top) = (&raw const _stack_end, &raw const _stack_start);
    let size = top.addr() - bottom.addr();
    // SAFETY: the word lies in the stack, and the search ends at the first that is not paint.
    let is_paint = |&word: &usize| unsafe { bottom.wrapping_add(word).read_volatile() } == PAINT;
    let used = size - 4 * (0..size / 4).take_while(is_paint).count();
    if LOGGED.swap(used, Ordering::Relaxed) < used {
        defmt::info!("native stack: {=usize} of {=usize} bytes", used, size);
    }
}

/// Paints all that lies below the stack pointer.
#[inline(never)]
pub(crate) fn paint() {
    let top: usize;
    // SAFETY: it only reads the stack pointer.
    unsafe {
        #[cfg(target_arch = "arm")]
        core::arch::asm!("mov {}, sp", out(reg) top);
        #[cfg(target_arch = "riscv32")]
        core::arch::asm!("mv {}, sp", out(reg) top);
    }
    let mut word = &raw mut _stack_end;
    while word.addr() < top {
        // SAFETY: nothing is live below the stack pointer, and no interrupt is enabled yet.
        unsafe { word.write_volatile(PAINT) };
        word = word.wrapping_add(1);
    }
}
