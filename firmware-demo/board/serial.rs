//! The UART, behind the `embedded-io` traits.

use core::convert::Infallible;

use embedded_io::{ErrorType, Read, ReadReady, Write, WriteReady};

use crate::chip;

/// The serial port. It moves a byte at a time, and waits only if it is used when it is not ready.
pub struct Serial {
    next: Option<u8>,
}

impl Serial {
    pub(crate) fn new() -> Self {
        Self { next: None }
    }
}

impl ErrorType for Serial {
    type Error = Infallible;
}

impl ReadReady for Serial {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        self.next = self.next.or_else(chip::receive);
        Ok(self.next.is_some())
    }
}

impl Read for Serial {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Infallible> {
        let Some(first) = buffer.first_mut() else { return Ok(0) };
        while !self.read_ready()? {}
        *first = self.next.take().unwrap_or_default();
        Ok(1)
    }
}

impl WriteReady for Serial {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        Ok(chip::can_send())
    }
}

impl Write for Serial {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        let Some(&first) = bytes.first() else { return Ok(0) };
        self.flush()?;
        chip::send(first);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        while !chip::can_send() {}
        Ok(())
    }
}
