//! Turns the NMI for a word that a power cut has torn into an error of `read`.
//!
//! Such a word fails its ECC check. Embassy's driver does not report that, and with no handler the chip would
//! hang at the same word after every reset.

use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::{AtomicBool, compiler_fence};

use cortex_m::asm::{dsb, isb};
use cortex_m::peripheral::SCB;
use cortex_m_rt::exception;
use embassy_stm32::flash::{Async, Error, Flash, MAX_ERASE_SIZE, READ_SIZE, WRITE_SIZE};
use embassy_stm32::pac;
use embedded_storage_async::nor_flash::{ErrorType, NorFlash, ReadNorFlash};

static IS_READING: AtomicBool = AtomicBool::new(false);
static IS_TORN: AtomicBool = AtomicBool::new(false);

pub struct EccFlash<'d>(Flash<'d, Async>);

impl<'d> EccFlash<'d> {
    /// Turns the flash's data cache off. Embassy does not flush it on an L4, so a read after an erase could give
    /// the old bytes.
    pub fn new(flash: Flash<'d, Async>) -> Self {
        pac::FLASH.acr().modify(|acr| acr.set_dcen(false));
        Self(flash)
    }
}

impl ErrorType for EccFlash<'_> {
    type Error = Error;
}

impl ReadNorFlash for EccFlash<'_> {
    const READ_SIZE: usize = READ_SIZE;

    async fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Error> {
        IS_READING.store(true, SeqCst);
        // The fences keep the driver's plain loads between the two stores.
        compiler_fence(SeqCst);
        let result = self.0.blocking_read(offset, bytes);
        compiler_fence(SeqCst);
        // The last load must have ended, and its NMI been taken, before the flag falls.
        dsb();
        isb();
        IS_READING.store(false, SeqCst);
        // The driver has no error for ECC. This one is for a word that was badly programmed.
        if IS_TORN.swap(false, SeqCst) { Err(Error::Prog) } else { result }
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }
}

impl NorFlash for EccFlash<'_> {
    const WRITE_SIZE: usize = WRITE_SIZE;
    const ERASE_SIZE: usize = MAX_ERASE_SIZE;

    async fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Error> {
        self.0.write(offset, bytes).await
    }

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Error> {
        self.0.erase(from, to).await
    }
}

// SAFETY: an NMI can break into a critical section, so this touches only atomics and a register that nothing
// else uses.
#[exception]
unsafe fn NonMaskableInt() {
    let flags = pac::FLASH.eccr().read();
    if !(flags.eccd() && IS_READING.load(SeqCst)) {
        SCB::sys_reset();
    }
    // Writing ECCD back clears it. That must be done before the return, or the NMI is taken again.
    pac::FLASH.eccr().write_value(flags);
    dsb();
    IS_TORN.store(true, SeqCst);
}
