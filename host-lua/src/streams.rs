//! A machine's input and output, as far as they are held in Rust.

use std::io::{self, BufRead, Read};

use pmachine_core::{InputKind, Value};
use pmachine_desktop::Input;

/// What Lua has given of the input. Where that runs out before the input ends, it would block.
#[derive(Default)]
struct Fed {
    bytes: Vec<u8>,
    position: usize,
    ended: bool,
}

impl Read for Fed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Fed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match &self.bytes[self.position..] {
            [] if !self.ended => Err(io::ErrorKind::WouldBlock.into()),
            rest => Ok(rest),
        }
    }

    fn consume(&mut self, count: usize) {
        self.position += count;
    }
}

/// A script's input, fed piece by piece.
pub struct Reader(Input<Fed>);

/// What reading a value came to.
pub enum Reading {
    /// Lua must feed more first.
    Hungry,
    Value(Option<Value>),
    /// The input is no such value, for this reason.
    Bad(String),
}

impl Reader {
    pub fn new() -> Self {
        Self(Input::new(Fed::default()))
    }

    /// Adds to the input. No bytes is its end.
    pub fn feed(&mut self, bytes: &[u8]) {
        let fed = self.0.reader_mut();
        fed.bytes.drain(..std::mem::take(&mut fed.position));
        fed.bytes.extend(bytes);
        fed.ended = bytes.is_empty();
    }

    pub fn read(&mut self, kind: InputKind) -> Reading {
        let may_skip = kind != InputKind::Byte && !self.0.is_ahead();
        let fed = self.0.reader_mut();
        // White space need not be read again if the value after it is not all there.
        if may_skip {
            fed.position = fed.bytes.len() - fed.bytes[fed.position..].trim_ascii_start().len();
        }
        let start = fed.position;
        match self.0.read(kind) {
            Ok(None) if kind != InputKind::Byte => Reading::Bad(self.0.complaint(kind)),
            Ok(value) => Reading::Value(value),
            Err(_) => {
                self.0.reader_mut().position = start;
                Reading::Hungry
            }
        }
    }
}

/// Output that waits for `vm:output()`, or for the writer.
pub struct Kept {
    pub bytes: Vec<u8>,
    /// None if there is a writer, which takes each piece at once.
    pub limit: Option<usize>,
}
