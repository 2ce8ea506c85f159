//! RAM that behaves like NOR flash, for a board with no flash controller. It lasts until the power goes.

use embedded_storage::nor_flash::NorFlash;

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
