//! Stand-ins for what a board that exists only in an emulator lacks. Its flash is RAM, which lasts until the
//! power goes.

use embedded_storage::nor_flash::NorFlash;
use pmachine_update::Reset;

use crate::Flash;

/// # Safety
/// `page` is a page of RAM that nothing refers to.
pub unsafe fn erase_page(page: *mut u32) {
    // SAFETY: the caller's promise.
    unsafe { page.cast::<u8>().write_bytes(0xff, Flash::ERASE_SIZE) }
}

/// # Safety
/// `word` is a word of RAM that nothing refers to.
pub unsafe fn write_word(word: *mut u32, value: u32) {
    // SAFETY: the caller's promise.
    unsafe { *word &= value }
}

pub fn take_reset() -> Reset {
    Reset::Unknown
}

/// The same on every such board. A real chip has one of its own.
pub fn unique_id() -> u64 {
    1
}

/// There is no watchdog.
pub fn start_watchdog() {}

/// There is no watchdog.
pub fn feed_watchdog() {}
