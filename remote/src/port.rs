//! The serial port, as the protocol's client wants it: each request has a time limit for its reply.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use pmachine_assembler::diagnostic::printable;
use serialport::{ErrorKind, SerialPort};

use crate::{Error, Result};

pub const DEFAULT_BAUD: u32 = 115_200;

/// What the device is given to think, beyond the time on the line.
const THINKING: Duration = Duration::from_millis(250);

/// A request and a reply of the largest size, at ten bits a byte.
const EXCHANGE_BITS: u32 = 2 * 256 * 10;

pub struct Port {
    serial: BufReader<Box<dyn SerialPort>>,
    patience: Duration,
    deadline: Instant,
}

impl Port {
    pub fn open(name: &str, baud: u32) -> Result<Self> {
        let patience = THINKING
            + Duration::from_secs(EXCHANGE_BITS.into()) / if baud == 0 { DEFAULT_BAUD } else { baud };
        // macOS refuses to give a pseudo-terminal a speed.
        let baud = if cfg!(target_os = "macos") && name.starts_with("/dev/ttys") { 0 } else { baud };
        let mut port = serialport::new(name, baud).timeout(patience);
        // Only Windows leaves DTR off, and a USB device sends nothing until it is on.
        if cfg!(windows) {
            port = port.dtr_on_open(true);
        }
        let serial = port.open().map_err(|error| {
            // Windows has one kind of error for a port that is missing and for one that is busy.
            let is_missing =
                || !Path::new(name).exists() && !names().iter().any(|known| known.eq_ignore_ascii_case(name));
            let cause = match error.kind() {
                kind @ (ErrorKind::Io(io::ErrorKind::NotFound) | ErrorKind::NoDevice)
                    if kind != ErrorKind::NoDevice || is_missing() =>
                {
                    format!("there is no such port; {}", known_ports())
                }
                ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
                    "you may not use the port; on Linux, join its group, which is often `dialout`".into()
                }
                ErrorKind::NoDevice => format!("the port is busy, or has been unplugged ({error})"),
                _ => format!("it cannot be opened as a serial port ({error})"),
            };
            Error::Unreachable(format!("{}: {cause}", printable(name)))
        })?;
        Ok(Self { serial: BufReader::new(serial), patience, deadline: Instant::now() })
    }
}

/// A speed, as a user gives it.
pub fn parse_baud(text: &str) -> std::result::Result<u32, &'static str> {
    text.parse()
        .ok()
        .filter(|&baud| baud == 0 || baud >= 300)
        .ok_or("a speed is 300 or more, or 0 to set none")
}

fn names() -> Vec<String> {
    serialport::available_ports().unwrap_or_default().into_iter().map(|port| port.port_name).collect()
}

/// The ports of this computer, in words.
pub fn known_ports() -> String {
    match Vec::from_iter(names().iter().map(|name| printable(name))) {
        names if names.is_empty() => "no serial port was found on this computer".into(),
        names => format!("this computer has {}", names.join(", ")),
    }
}

impl embedded_io::ErrorType for Port {
    type Error = io::Error;
}

impl embedded_io::Read for Port {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // The limit is on the whole reply, or a port that trickles noise would never reach it.
        let left = self.deadline.checked_duration_since(Instant::now()).ok_or(io::ErrorKind::TimedOut)?;
        self.serial.get_mut().set_timeout(left)?;
        self.serial.read(buffer)
    }
}

impl embedded_io::Write for Port {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.deadline = Instant::now() + self.patience;
        self.serial.get_mut().set_timeout(self.patience)?;
        self.serial.get_mut().write(bytes)
    }

    /// Nothing is held back here, and draining a port that is blocked could take for ever.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
