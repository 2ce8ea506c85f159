//! What the firmwares need of a board: its entry point, the script in its flash, and a way to stop.

#![no_std]

#[cfg(feature = "machine")]
pub mod embedding;
#[cfg(feature = "native")]
pub mod mps2;
pub mod paint;

use core::hint::black_box;

#[cfg(target_arch = "arm")]
pub use cortex_m_rt::entry;
#[cfg(target_arch = "riscv32")]
pub use riscv_rt::entry;

unsafe extern "C" {
    static _scripts_start: u8;
    static _scripts_end: u8;
}

/// The flash in which the emulator has put an image. The compiler knows nothing of what it holds.
pub fn script() -> &'static [u8] {
    let (start, end) = (&raw const _scripts_start, &raw const _scripts_end);
    // SAFETY: the memory map sets these bytes aside, and nothing writes them.
    unsafe { core::slice::from_raw_parts(start, end.addr() - start.addr()) }
}

/// The MPS2's counter, which runs from reset.
pub fn ticks() -> u32 {
    // SAFETY: it is the address of that counter.
    unsafe { (0x4002_8018 as *const u32).read_volatile() }
}

/// Ends the emulator with a verdict.
pub fn halt(success: bool) -> ! {
    semihosting::process::exit((!success).into())
}

#[panic_handler]
fn on_panic(info: &core::panic::PanicInfo) -> ! {
    a_panic_is_linked(info)
}

/// Stays in the symbol table as long as anything can panic, however much is inlined.
#[inline(never)]
fn a_panic_is_linked(info: &core::panic::PanicInfo) -> ! {
    black_box(info);
    halt(false)
}
