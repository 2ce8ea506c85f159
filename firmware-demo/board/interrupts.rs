//! What the interrupts of a Cortex-M board leave for the main loop: the time, and the bytes received.

use core::cell::RefCell;

use cortex_m_rt::{ExceptionFrame, exception};
use critical_section::Mutex;
use heapless::Deque;
use portable_atomic::{AtomicU32, Ordering};

static MILLIS: AtomicU32 = AtomicU32::new(0);

/// It holds a whole frame, and the desktop sends no other before that one is answered.
static RECEIVED: Mutex<RefCell<Deque<u8, 256>>> = Mutex::new(RefCell::new(Deque::new()));

pub fn on_millisecond() {
    MILLIS.add(1, Ordering::Relaxed);
}

pub fn on_byte(byte: u8) {
    // A byte that finds no room is lost, as if to noise: its frame is sent again.
    let _ = critical_section::with(|cs| RECEIVED.borrow_ref_mut(cs).push_back(byte));
}

/// The milliseconds since the start. It wraps after 49 days.
pub fn millis() -> u32 {
    MILLIS.load(Ordering::Relaxed)
}

/// Waits for a millisecond at most.
pub fn sleep() {
    cortex_m::asm::wfi();
}

pub fn receive() -> Option<u8> {
    critical_section::with(|cs| RECEIVED.borrow_ref_mut(cs).pop_front())
}

#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    defmt::error!("hard fault at {=u32:#x}", frame.pc());
    crate::halt(false)
}
