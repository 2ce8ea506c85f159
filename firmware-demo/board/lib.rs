//! What the firmware needs of a board: a clock, a serial port, flash for scripts, and a log.
//!
//! The chip's own part is one module, chosen by a Cargo feature, with these items:
//!
//! | item | job |
//! | --- | --- |
//! | `entry` | the attribute for `main` |
//! | `start()` | sets up the clock and the UART |
//! | `millis()` | the milliseconds since then |
//! | `sleep()` | waits for a millisecond at most |
//! | `receive()`, `can_send()`, `send(byte)` | the UART; none of them waits |
//! | `take_reset()`, `unique_id()` | why the chip was reset, and what tells it from others |
//! | `start_watchdog()`, `feed_watchdog()` | the watchdog |
//! | `erase_page(page)`, `write_word(word, value)` | the flash controller |
//!
//! All of the firmware's `unsafe` code is in this library.

#![no_std]

#[cfg_attr(feature = "microbit", path = "microbit.rs")]
#[cfg_attr(feature = "mps2", path = "mps2.rs")]
#[cfg_attr(feature = "virt", path = "virt.rs")]
mod chip;
#[cfg(not(feature = "microbit"))]
mod emulated;
mod flash;
#[cfg(target_arch = "arm")]
mod interrupts;
mod serial;
pub mod stack;

pub use chip::{entry, feed_watchdog, millis, receive, sleep, start_watchdog, unique_id};
#[cfg(feature = "rtt")]
use defmt_rtt as _;
#[cfg(not(feature = "rtt"))]
use defmt_semihosting as _;
pub use flash::{Flash, IN_PLACE};
use pmachine_update::Reset;
use portable_atomic::{AtomicBool, Ordering};
pub use serial::Serial;

/// The parts of the board that have one owner.
pub struct Board {
    /// The link to the desktop: 115,200 baud, 8N1.
    pub serial: Serial,
    /// The flash that the memory map sets aside for scripts.
    pub flash: Flash,
    /// Why it was reset.
    pub reset: Reset,
}

impl Board {
    /// Starts the board.
    ///
    /// # Panics
    /// It has been started already.
    pub fn start() -> Self {
        static STARTED: AtomicBool = AtomicBool::new(false);
        assert!(!STARTED.swap(true, Ordering::Relaxed), "the board is started once");
        stack::paint();
        chip::start();
        Self { serial: Serial(()), flash: Flash(()), reset: chip::take_reset() }
    }
}

/// Ends the emulator with a verdict. Real hardware is reset, which leaves its outputs off.
pub fn halt(success: bool) -> ! {
    #[cfg(feature = "rtt")]
    {
        defmt::info!("resetting after {=str}", if success { "success" } else { "a failure" });
        cortex_m::peripheral::SCB::sys_reset()
    }
    #[cfg(not(feature = "rtt"))]
    semihosting::process::exit((!success).into())
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    // Any use of the message or its place would link `core::fmt`. A debugger shows both.
    defmt::error!("panic");
    halt(false)
}
