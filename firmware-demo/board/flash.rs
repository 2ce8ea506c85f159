//! The flash for scripts and settings, behind the `embedded-storage` traits.

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use pmachine_update::InPlace;

use crate::chip;

unsafe extern "C" {
    static mut _scripts_start: u8;
    static mut _scripts_end: u8;
}

/// The `SCRIPTS` region of the memory map. Offsets count from its start.
pub struct Flash(pub(crate) ());

/// Where that region is mapped.
// SAFETY: a device asks only for its slots, which it has found to lie within the flash, and it is the only one
// to write there.
pub const IN_PLACE: InPlace =
    InPlace::new(|offset, length| unsafe { core::slice::from_raw_parts(place(offset), length) });

fn place(offset: u32) -> *mut u8 {
    (&raw mut _scripts_start).wrapping_add(offset as usize)
}

impl AsRef<[u8]> for Flash {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the region is mapped, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(place(0), self.capacity()) }
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, offset, bytes.len())?;
        bytes.copy_from_slice(&self.as_ref()[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        (&raw const _scripts_end).addr() - place(0).addr()
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        for page in (from..to).step_by(Self::ERASE_SIZE) {
            // SAFETY: the page lies in this region, which is borrowed mutably.
            unsafe { chip::erase_page(place(page).cast()) };
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        for (at, &word) in (offset..).step_by(Self::WRITE_SIZE).zip(bytes.as_chunks().0) {
            // SAFETY: the word is aligned and lies in this region, which is borrowed mutably.
            unsafe { chip::write_word(place(at).cast(), u32::from_ne_bytes(word)) };
        }
        Ok(())
    }
}
