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
//! | `erase_page(page)`, `write_word(word, value)` | the flash controller |
//!
//! All of the firmware's `unsafe` code is in this library.

#![no_std]

#[cfg_attr(feature = "microbit", path = "microbit.rs")]
#[cfg_attr(feature = "mps2", path = "mps2.rs")]
#[cfg_attr(feature = "virt", path = "virt.rs")]
mod chip;
mod flash;
#[cfg(target_arch = "arm")]
mod interrupts;
#[cfg(not(feature = "microbit"))]
mod ram_flash;
mod serial;
pub mod stack;

pub use chip::{entry, millis, sleep};
#[cfg(feature = "rtt")]
use defmt_rtt as _;
#[cfg(not(feature = "rtt"))]
use defmt_semihosting as _;
pub use flash::Flash;
use portable_atomic::{AtomicBool, Ordering};
pub use serial::Serial;

/// The parts of the board that have one owner.
pub struct Board {
    /// The link to the desktop: 115,200 baud, 8N1.
    pub serial: Serial,
    /// The flash that the memory map sets aside for scripts.
    pub flash: Flash,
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
        // SAFETY: this runs once.
        Self { serial: Serial::new(), flash: unsafe { Flash::for_scripts() } }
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
fn panic(info: &core::panic::PanicInfo) -> ! {
    defmt::error!("{}", defmt::Display2Format(info));
    halt(false)
}
