//! A slot: a header, then an image. The header is erased first and written last.

use pmachine_core::format::crc32;

use super::flash::{self, MappedFlash};
use crate::codec;
use crate::flash::driver::Buffer;
use crate::image::Arrival;
use crate::record::{self, Header};
use crate::refusal::Refusal;

/// The size of the largest image that fits.
pub fn capacity(slot: &[u8]) -> u32 {
    slot.len().saturating_sub(record::SIZE) as u32
}

/// The image in a slot, if it is whole and of this generation.
pub fn image(slot: &[u8], generation: u32) -> Option<&[u8]> {
    let header =
        record::read::<Header<'_>>(record::SLOT, slot).filter(|header| header.generation == generation)?;
    slot.get(record::SIZE..)?.get(..header.length as usize).filter(|image| crc32(&[image]) == header.checksum)
}

/// An image on its way into a slot. Pages are erased as it reaches them, so no request takes long.
pub struct Upload {
    pub arrival: Arrival,
    erased: usize,
}

impl Upload {
    pub fn begin(slot: &[u8], length: u32, checksum: u32) -> Result<Self, Refusal> {
        Ok(Self { arrival: Arrival::new(length, Some(checksum), capacity(slot))?, erased: 0 })
    }

    pub fn write<F: MappedFlash>(&mut self, slot: &mut F, offset: u32, bytes: &[u8]) -> Result<(), Refusal> {
        const { assert!(64usize.is_multiple_of(F::WRITE_SIZE), "WRITE_SIZE must divide 64") };
        if !self.arrival.wants(offset, bytes)? {
            return Ok(());
        }
        let mut buffer = Buffer::new();
        codec::copy(&mut buffer.0, bytes);
        let (at, padded) =
            (record::SIZE + offset as usize, &buffer.0[..bytes.len().next_multiple_of(F::WRITE_SIZE)]);
        let end = (at + padded.len()).next_multiple_of(F::ERASE_SIZE);
        if end > self.erased {
            flash::erase(slot, self.erased, end)?;
            self.erased = end;
        }
        flash::program(slot, at, padded)?;
        self.arrival.received += bytes.len() as u32;
        Ok(())
    }

    /// The image as it lies in flash and its checksum, if all of it came and is right.
    pub fn image<'a>(&self, slot: &'a [u8]) -> Result<(&'a [u8], u32), Refusal> {
        self.arrival.is_complete()?;
        let image = slot.get(record::SIZE..record::SIZE + self.arrival.length as usize).unwrap_or_default();
        Ok((image, self.arrival.checksum_of(image)?))
    }
}
