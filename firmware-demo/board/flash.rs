//! The flash for scripts, behind the `embedded-storage` traits, in parts that have an owner each.

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

use crate::chip;

unsafe extern "C" {
    static mut _scripts_start: u8;
    static mut _scripts_end: u8;
}

/// Whole pages of flash, which no other `Flash` overlaps.
///
/// Reading borrows it and writing needs it mutably, so the compiler sees to it that a script is
/// never overwritten while it runs.
pub struct Flash {
    start: *mut u8,
    length: usize,
}

impl Flash {
    /// The `SCRIPTS` region of the memory map.
    ///
    /// # Safety
    /// It may be called once.
    pub(crate) unsafe fn for_scripts() -> Self {
        let (start, end) = (&raw mut _scripts_start, &raw mut _scripts_end);
        Self { start, length: end.addr() - start.addr() }
    }

    /// The first `length` bytes, and the rest.
    ///
    /// # Panics
    /// That is not a whole number of its pages.
    pub fn split(self, length: usize) -> (Self, Self) {
        assert!(length <= self.length && length.is_multiple_of(Self::ERASE_SIZE));
        let rest = Self { start: self.start.wrapping_add(length), length: self.length - length };
        (Self { length, ..self }, rest)
    }

    fn word(&self, offset: u32) -> *mut u32 {
        self.start.wrapping_add(offset as usize).cast()
    }
}

impl AsRef<[u8]> for Flash {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: the region is mapped, and changes only through `&mut self`.
        unsafe { core::slice::from_raw_parts(self.start, self.length) }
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
        self.length
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 1024;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to)?;
        for page in (from..to).step_by(Self::ERASE_SIZE) {
            // SAFETY: the page lies in this region, which is borrowed mutably.
            unsafe { chip::erase_page(self.word(page)) };
        }
        Ok(())
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len())?;
        for (at, &word) in (offset..).step_by(Self::WRITE_SIZE).zip(bytes.as_chunks().0) {
            // SAFETY: the word is aligned and lies in this region, which is borrowed mutably.
            unsafe { chip::write_word(self.word(at), u32::from_ne_bytes(word)) };
        }
        Ok(())
    }
}
