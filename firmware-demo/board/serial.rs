//! The sending half of the UART, behind the `embedded-io` trait.

use embedded_io::{ErrorKind, ErrorType, Write};

use crate::chip;

/// A byte takes under 0.1 ms. An emulator whose port nobody reads takes for ever.
const PATIENCE_MS: u32 = 100;

/// It takes a byte at a time.
pub struct Serial(pub(crate) ());

impl ErrorType for Serial {
    type Error = ErrorKind;
}

impl Write for Serial {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let Some(&first) = bytes.first() else { return Ok(0) };
        self.flush()?;
        chip::send(first);
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        let start = chip::millis();
        while !chip::can_send() {
            if chip::millis().wrapping_sub(start) > PATIENCE_MS {
                return Err(ErrorKind::TimedOut);
            }
        }
        Ok(())
    }
}
