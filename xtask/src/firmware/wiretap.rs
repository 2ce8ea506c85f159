//! The protocol spoken directly, to send what the command will not: altered packages, and recordings.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::time::Duration;

use anyhow::Result;
use serialport::SerialPort;

/// A port that keeps each frame that is sent.
pub struct Wiretap {
    port: BufReader<Box<dyn SerialPort>>,
    pub sent: Vec<Vec<u8>>,
}

impl Wiretap {
    pub fn open(name: &str) -> Result<Self> {
        let port = serialport::new(name, 0).timeout(Duration::from_secs(30)).open()?;
        Ok(Self { port: BufReader::new(port), sent: Vec::new() })
    }

    /// Sends frames again, and gives all that is readable in the replies.
    pub fn replay(&mut self, frames: &[Vec<u8>]) -> Result<String> {
        let mut replies = Vec::new();
        for frame in frames {
            self.port.get_mut().write_all(frame)?;
            // A reply lies between two zeros.
            while self.port.read_until(0, &mut replies)? == 1 {}
        }
        Ok(String::from_utf8_lossy(&replies).into())
    }
}

impl embedded_io::ErrorType for Wiretap {
    type Error = io::Error;
}

impl embedded_io::Read for Wiretap {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.port.read(buffer)
    }
}

impl embedded_io::Write for Wiretap {
    fn write(&mut self, frame: &[u8]) -> io::Result<usize> {
        self.sent.push(frame.into());
        self.port.get_mut().write_all(frame).map(|()| frame.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
