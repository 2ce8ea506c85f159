//! Records in flash that are either whole or absent: a slot's header, and an entry of the journal.
//!
//! ```text
//! ┌────────┬───────┬─────────┬──────────────────────┐
//! │ CRC-32 │ magic │ version │ postcard, then zeros │   256 bytes; the CRC covers the rest.
//! └─ 4 ────┴─ 4 ───┴─ 1 ─────┴──────────────────────┘
//! ```

use embedded_storage::nor_flash::{NorFlash, NorFlashError};
use pmachine_core::format::crc32;
use serde::{Deserialize, Serialize};

use crate::refusal::Refusal;

pub const SIZE: usize = 256;

const VERSION: u8 = 1;

/// Whole pages of NOR flash that can also be read where they lie, so that a script can run there.
///
/// Anything that has both traits is one. Its `WRITE_SIZE` must divide 64.
pub trait MappedFlash: NorFlash + AsRef<[u8]> {}

impl<F: NorFlash + AsRef<[u8]>> MappedFlash for F {}

/// The record at the start of `bytes`, if it is whole.
pub fn read<'a, T: Deserialize<'a>>(magic: [u8; 4], bytes: &'a [u8]) -> Option<T> {
    let (&checksum, rest) = bytes.get(..SIZE)?.split_first_chunk()?;
    let content = rest.strip_prefix(&magic)?.strip_prefix(&[VERSION])?;
    (u32::from_le_bytes(checksum) == crc32(&[rest])).then(|| postcard::from_bytes(content).ok())?
}

/// Writes a record to flash that is erased.
pub fn write(
    magic: [u8; 4],
    content: &impl Serialize,
    flash: &mut impl MappedFlash,
    at: usize,
) -> Result<(), Refusal> {
    let mut record = [0; SIZE];
    let (checksum, rest) = record.split_at_mut(4);
    postcard::to_slice(&(magic, VERSION, content), rest).or(Err(Refusal::RecordTooLong))?;
    checksum.copy_from_slice(&crc32(&[rest]).to_le_bytes());
    program(flash, at, &record)
}

/// Writes bytes, and reads them back: worn flash fails without a word.
pub fn program(flash: &mut impl MappedFlash, at: usize, bytes: &[u8]) -> Result<(), Refusal> {
    flash.write(at as u32, bytes).map_err(|error| Refusal::Flash(error.kind()))?;
    (flash.as_ref().get(at..at + bytes.len()) == Some(bytes)).then_some(()).ok_or(Refusal::Worn)
}

pub fn erase(flash: &mut impl MappedFlash, from: usize, to: usize) -> Result<(), Refusal> {
    flash.erase(from as u32, to as u32).map_err(|error| Refusal::Flash(error.kind()))
}
