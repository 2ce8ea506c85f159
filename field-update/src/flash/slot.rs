//! A slot: a header, then an image. The header is erased first and written last.

use embedded_storage_async::nor_flash::NorFlash;

use super::driver::{BUFFER, Flash};
use super::memory::Memory;
use crate::image::Arrival;
use crate::refusal::Refusal;
use crate::{codec, record};

/// Where the image begins in a slot.
pub const IMAGE_AT: u32 = record::SIZE as u32;

/// An image on its way into a slot. Sectors are erased as it reaches them, so no request erases many.
#[derive(Clone, Copy)]
pub struct Upload {
    pub slot: u8,
    pub arrival: Arrival,
    start: u32,
    erased: u32,
}

impl Upload {
    pub fn new(slot: u8, start: u32, arrival: Arrival) -> Self {
        Self { slot, arrival, start, erased: start }
    }

    pub async fn write(
        &mut self,
        flash: &mut Flash<impl NorFlash>,
        offset: u32,
        bytes: &[u8],
    ) -> Result<(), Refusal> {
        if !self.arrival.wants(offset, bytes)? {
            return Ok(());
        }
        let (at, length) = (self.start + IMAGE_AT + offset, bytes.len() as u32);
        let end = flash.geometry.sector_end(at + length - 1);
        if end > self.erased {
            flash.erase(self.erased, end).await?;
            self.erased = end;
        }
        flash.buffer.0.fill(0xff);
        codec::copy(&mut flash.buffer.0, bytes);
        flash.write(at, length).await.map(|()| self.arrival.received += length)
    }
}

/// Reads an image through the driver, and says whether `memory` may then be asked for it.
///
/// That is needed for mapped flash too: with ECC, a word that a power cut has torn is an error to the driver,
/// and a fault to anything else.
pub async fn fetch(flash: &mut Flash<impl NorFlash>, memory: &mut impl Memory, at: u32, length: u32) -> bool {
    let mut offset = 0;
    while offset < length {
        let count = (length - offset).min(BUFFER);
        if !flash.read(at + offset, count).await {
            return false;
        }
        memory.fill(offset, flash.buffer.first(count));
        offset += count;
    }
    true
}
