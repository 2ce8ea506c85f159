//! The caller's flash, as the driver and the memory that a device takes.

use core::ffi::c_void;

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use pmachine_update::{InRam, Memory};

/// The flash that holds scripts and settings. Offsets count from wherever the three functions take 0 to be. Each
/// function is given the device's context, and says whether it has succeeded.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct pm_flash {
    /// The bytes that it has.
    pub(crate) capacity: u32,
    /// The bytes that are read and written at once: 1, 2, 4 and so on up to 64. No word is written twice, and every
    /// buffer is aligned to 8 bytes.
    pub(crate) word: u32,
    /// The size of each sector, from offset 0. The last holds for the rest, so one is enough if all are alike.
    pub(crate) sectors: *const u32,
    pub(crate) sector_count: usize,
    /// On flash that has ECC, it must fail for a torn word.
    pub(crate) read: Option<
        unsafe extern "C" fn(context: *mut c_void, offset: u32, bytes: *mut u8, length: usize) -> bool,
    >,
    pub(crate) write: Option<
        unsafe extern "C" fn(context: *mut c_void, offset: u32, bytes: *const u8, length: usize) -> bool,
    >,
    /// Erases the whole sectors from `from` up to `to`.
    pub(crate) erase: Option<unsafe extern "C" fn(context: *mut c_void, from: u32, to: u32) -> bool>,
    /// The address at which offset 0 is mapped. Scripts run there, unless there is a `buffer`.
    pub(crate) mapped_at: usize,
    /// For flash that is not mapped: RAM that a script is copied to. Otherwise NULL.
    pub(crate) buffer: *mut u8,
    pub(crate) buffer_bytes: usize,
}

pub struct Driver {
    pub flash: pm_flash,
    pub context: *mut c_void,
}

fn outcome(has_succeeded: Option<bool>) -> Result<(), NorFlashErrorKind> {
    if has_succeeded == Some(true) { Ok(()) } else { Err(NorFlashErrorKind::Other) }
}

impl ErrorType for Driver {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Driver {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        // SAFETY: it is the caller's function, with the caller's context.
        outcome(
            self.flash
                .read
                .map(|read| unsafe { read(self.context, offset, bytes.as_mut_ptr(), bytes.len()) }),
        )
    }

    fn capacity(&self) -> usize {
        self.flash.capacity as usize
    }
}

/// The layout has the real sizes.
impl NorFlash for Driver {
    const WRITE_SIZE: usize = 1;
    const ERASE_SIZE: usize = 1;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        // SAFETY: as above.
        outcome(self.flash.erase.map(|erase| unsafe { erase(self.context, from, to) }))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        // SAFETY: as above.
        outcome(
            self.flash.write.map(|write| unsafe { write(self.context, offset, bytes.as_ptr(), bytes.len()) }),
        )
    }
}

pub enum Place {
    Mapped(usize),
    Copy(InRam<&'static mut [u8]>),
}

impl Memory for Place {
    fn is_copy(&self) -> bool {
        matches!(self, Self::Copy(_))
    }

    fn room(&self) -> u32 {
        if let Self::Copy(copy) = self { copy.room() } else { u32::MAX }
    }

    fn fill(&mut self, offset: u32, bytes: &[u8]) {
        if let Self::Copy(copy) = self {
            copy.fill(offset, bytes);
        }
    }

    fn image(&self, at: u32, length: u32) -> &[u8] {
        match self {
            Self::Copy(copy) => copy.image(at, length),
            // SAFETY: the flash is mapped there. A device asks only for bytes of a slot, which never begin at offset 0,
            // and it keeps no slice while it writes to that slot.
            Self::Mapped(start) => unsafe {
                core::slice::from_raw_parts(
                    core::ptr::with_exposed_provenance(start + at as usize),
                    length as usize,
                )
            },
        }
    }
}
