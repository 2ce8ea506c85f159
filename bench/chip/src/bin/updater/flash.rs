//! RAM in the place of a flash driver, which is the firmware's and not the updater's, and so is kept small.
//! For all the compiler knows, it can fail.

use core::hint::black_box;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};

const BYTES: usize = 144 * 1024;

static mut CELLS: [u8; BYTES] = [0; BYTES];

pub struct Flash;

fn place(offset: u32) -> *mut u8 {
    (&raw mut CELLS).cast::<u8>().wrapping_add(offset as usize)
}

pub fn map(offset: u32, length: usize) -> &'static [u8] {
    // SAFETY: the device asks only for its slots, which lie in `CELLS`, and keeps no slice while it writes.
    unsafe { core::slice::from_raw_parts(place(offset), length) }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), NorFlashErrorKind> {
        bytes.copy_from_slice(map(offset, bytes.len()));
        black_box(Ok(()))
    }

    fn capacity(&self) -> usize {
        BYTES
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = 4096;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), NorFlashErrorKind> {
        // SAFETY: the device has checked its layout against the capacity.
        unsafe { place(from).write_bytes(0xff, (to - from) as usize) };
        black_box(Ok(()))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), NorFlashErrorKind> {
        // SAFETY: as above.
        unsafe { place(offset).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        black_box(Ok(()))
    }
}
