//! A slot: a header, then an image. The header is erased first and written last.

use pmachine_core::format::crc32;
use serde::{Deserialize, Serialize};

use crate::message::CHUNK;
use crate::record::{self, MappedFlash};
use crate::refusal::Refusal;

const MAGIC: [u8; 4] = *b"PMSL";

#[derive(Serialize, Deserialize)]
struct Header<'a> {
    /// Counts the confirmed uploads, this one too. The journal confirms a slot by this number.
    generation: u32,
    length: u32,
    checksum: u32,
    /// There is room for 192 bytes at least. It is kept as it was sent; this release does not check it.
    signature: &'a [u8],
}

/// The size of the largest image that fits.
pub fn capacity(slot: &[u8]) -> usize {
    slot.len().saturating_sub(record::SIZE)
}

/// The image in a slot, if it is whole and of this generation.
pub fn image(slot: &[u8], generation: u32) -> Option<&[u8]> {
    let header = record::read::<Header<'_>>(MAGIC, slot).filter(|header| header.generation == generation)?;
    checked(slot, header.length as usize, header.checksum)
}

fn checked(slot: &[u8], length: usize, checksum: u32) -> Option<&[u8]> {
    slot.get(record::SIZE..)?.get(..length).filter(|image| crc32(&[image]) == checksum)
}

/// An image on its way into a slot. Pages are erased as it reaches them, so no request takes long.
pub struct Upload {
    length: usize,
    checksum: u32,
    received: usize,
    erased: usize,
}

impl Upload {
    pub fn begin(slot: &[u8], length: u32, checksum: u32) -> Result<Self, Refusal> {
        let (length, room) = (length as usize, capacity(slot));
        match length <= room {
            true => Ok(Self { length, checksum, received: 0, erased: 0 }),
            false => Err(Refusal::TooLarge { length, room }),
        }
    }

    pub fn received(&self) -> u32 {
        self.received as u32
    }

    /// Writes the next chunk. Any other is a stray copy, and is ignored.
    pub fn write<F: MappedFlash>(&mut self, slot: &mut F, offset: u32, bytes: &[u8]) -> Result<(), Refusal> {
        const { assert!(64usize.is_multiple_of(F::WRITE_SIZE), "WRITE_SIZE must divide 64") };
        if offset != self.received() || self.received == self.length {
            return Ok(());
        }
        let due = CHUNK.min(self.length - self.received);
        if bytes.len() != due {
            return Err(Refusal::Chunk { found: bytes.len(), due });
        }
        let mut padded = [0xff; CHUNK];
        padded[..due].copy_from_slice(bytes);
        let (at, padded) = (record::SIZE + self.received, &padded[..due.next_multiple_of(F::WRITE_SIZE)]);
        let end = (at + padded.len()).next_multiple_of(F::ERASE_SIZE);
        if end > self.erased {
            record::erase(slot, self.erased, end)?;
            self.erased = end;
        }
        record::program(slot, at, padded)?;
        self.received += due;
        Ok(())
    }

    /// The image as it lies in flash, if all of it came and its checksum is right.
    pub fn image<'a>(&self, slot: &'a [u8]) -> Result<&'a [u8], Refusal> {
        if self.received < self.length {
            return Err(Refusal::Incomplete { received: self.received, length: self.length });
        }
        checked(slot, self.length, self.checksum).ok_or(Refusal::Checksum)
    }

    pub fn seal(self, slot: &mut impl MappedFlash, generation: u32, signature: &[u8]) -> Result<(), Refusal> {
        let header = Header { generation, length: self.length as u32, checksum: self.checksum, signature };
        record::write(MAGIC, &header, slot, 0)
    }
}
