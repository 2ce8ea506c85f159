//! The firmware's driver, used so as to suit the fussiest: whole units, from one aligned buffer in RAM.

use core::pin::pin;
use core::task::{Context, Poll, Waker};

use embedded_storage::nor_flash::{self as blocking, ErrorType, NorFlashError};
use embedded_storage_async::nor_flash::{NorFlash, ReadNorFlash};
use pmachine_core::format::crc32;

use super::layout::{Geometry, Layout};
use crate::Reason;
use crate::refusal::Refusal;

/// The most bytes that are read or written at once.
pub const BUFFER: u32 = 256;

const READ_ATTEMPTS: u8 = 4;

/// Drivers that use DMA, or copy words, refuse a buffer that is not aligned.
#[repr(align(8))]
pub struct Buffer(pub [u8; BUFFER as usize]);

impl Buffer {
    /// As erased flash.
    pub const fn new() -> Self {
        Self([0xff; BUFFER as usize])
    }

    pub fn first(&mut self, length: u32) -> &mut [u8] {
        &mut self.0[..length.min(BUFFER) as usize]
    }
}

pub struct Flash<F> {
    driver: F,
    pub geometry: Geometry,
    pub buffer: Buffer,
}

impl<F: NorFlash> Flash<F> {
    pub fn new(driver: F, layout: &Layout) -> Self {
        let unit = const {
            let divides = 64usize.is_multiple_of(F::WRITE_SIZE) && 64usize.is_multiple_of(F::READ_SIZE);
            assert!(divides, "the flash's WRITE_SIZE and READ_SIZE must divide 64");
            if F::WRITE_SIZE > F::READ_SIZE { F::WRITE_SIZE } else { F::READ_SIZE }
        };
        let capacity = driver.capacity().try_into().unwrap_or(u32::MAX);
        let geometry = Geometry {
            sectors: layout.sectors,
            erase_size: F::ERASE_SIZE as u32,
            unit: layout.word.max(unit as u32),
            capacity,
        };
        Self { driver, geometry, buffer: Buffer::new() }
    }

    /// Reads into the buffer, and says whether that worked. A bus may fail once, but a torn word fails each time.
    pub async fn read(&mut self, at: u32, length: u32) -> bool {
        for _ in 0..READ_ATTEMPTS {
            if self.driver.read(at, self.buffer.first(self.geometry.padded(length))).await.is_ok() {
                return true;
            }
        }
        false
    }

    /// Writes the buffer, and reads it back: worn flash fails without a word.
    pub async fn write(&mut self, at: u32, length: u32) -> Result<(), Refusal> {
        let bytes = self.buffer.first(self.geometry.padded(length));
        let checksum = crc32(&[bytes]);
        self.driver.write(at, bytes).await.map_err(|error| Refusal::flash(error.kind()))?;
        let is_held = self.driver.read(at, bytes).await.is_ok() && crc32(&[bytes]) == checksum;
        is_held.then_some(()).ok_or(Refusal::WORN)
    }

    pub async fn erase(&mut self, from: u32, to: u32) -> Result<(), Refusal> {
        self.driver.erase(from, to).await.map_err(|error| Refusal::flash(error.kind()))
    }
}

/// A blocking driver as an async one.
pub struct Blocking<'a, F>(pub &'a mut F);

impl<F: ErrorType> ErrorType for Blocking<'_, F> {
    type Error = F::Error;
}

impl<F: blocking::ReadNorFlash> ReadNorFlash for Blocking<'_, F> {
    const READ_SIZE: usize = F::READ_SIZE;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> impl Future<Output = Result<(), F::Error>> {
        core::future::poll_fn(move |_| Poll::Ready(self.0.read(offset, bytes)))
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }
}

impl<F: blocking::NorFlash> NorFlash for Blocking<'_, F> {
    const WRITE_SIZE: usize = F::WRITE_SIZE;
    const ERASE_SIZE: usize = F::ERASE_SIZE;

    fn erase(&mut self, from: u32, to: u32) -> impl Future<Output = Result<(), F::Error>> {
        core::future::poll_fn(move |_| Poll::Ready(self.0.erase(from, to)))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> impl Future<Output = Result<(), F::Error>> {
        core::future::poll_fn(move |_| Poll::Ready(self.0.write(offset, bytes)))
    }
}

/// Runs work on [`Blocking`] flash. One poll does it, so the compiler can drop all the code for resuming.
#[inline(always)]
pub fn at_once<T>(work: impl Future<Output = Result<T, Reason>>) -> Result<T, Reason> {
    match pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(result) => result,
        Poll::Pending => Err(Refusal::flash(blocking::NorFlashErrorKind::Other).into()),
    }
}
