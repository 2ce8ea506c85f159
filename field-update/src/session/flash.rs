//! Flash that is an object of its own for each slot, and is read where it lies.

use embedded_storage::nor_flash::{NorFlash, NorFlashError};

use crate::codec::Encode;
use crate::flash::driver::Buffer;
use crate::record::{self, Kind};
use crate::refusal::Refusal;

/// Whole pages of NOR flash that can also be read where they lie, so that a script can run there.
///
/// Anything that has both traits is one. Its `WRITE_SIZE` must divide 64.
pub trait MappedFlash: NorFlash + AsRef<[u8]> {}

impl<F: NorFlash + AsRef<[u8]>> MappedFlash for F {}

/// Writes a record to flash that is erased.
pub fn write_record(
    kind: Kind,
    content: &dyn Encode,
    flash: &mut impl MappedFlash,
    at: usize,
) -> Result<(), Refusal> {
    let mut buffer = Buffer::new();
    record::encode(kind, content, &mut buffer.0)?;
    program(flash, at, &buffer.0)
}

/// Writes bytes, and reads them back: worn flash fails without a word.
pub fn program(flash: &mut impl MappedFlash, at: usize, bytes: &[u8]) -> Result<(), Refusal> {
    flash.write(at as u32, bytes).map_err(|error| Refusal::flash(error.kind()))?;
    (flash.as_ref().get(at..at + bytes.len()) == Some(bytes)).then_some(()).ok_or(Refusal::WORN)
}

pub fn erase(flash: &mut impl MappedFlash, from: usize, to: usize) -> Result<(), Refusal> {
    flash.erase(from as u32, to as u32).map_err(|error| Refusal::flash(error.kind()))
}
