//! What the user has typed, as a reader that fails where a terminal would wait.

use std::io::{self, BufRead, Read};

#[derive(Default)]
pub struct Keyboard {
    typed: Vec<u8>,
    is_closed: bool,
    at: usize,
    /// Where the value that is being read began.
    committed: usize,
    /// The end of the last line that has been shown.
    echoed: usize,
}

impl Keyboard {
    /// Adds a line, unless the input has been closed.
    pub fn type_line(&mut self, line: &str) {
        if !self.is_closed {
            self.typed.extend(line.bytes().chain([b'\n']));
        }
    }

    pub fn close(&mut self) {
        self.is_closed = true;
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// How many lines the program has not begun to read.
    pub fn lines_ahead(&self) -> usize {
        self.typed[self.echoed..].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// The value was cut short, and will be read again from its start.
    pub(super) fn wind_back(&mut self) {
        self.at = self.committed;
    }

    /// A value has been read. It gives the lines that this was the first to read from.
    pub(super) fn commit(&mut self) -> Option<Vec<u8>> {
        self.committed = self.at;
        let last = self.at.checked_sub(1).filter(|&last| last >= self.echoed)?;
        let end = self.at + self.typed[last..].iter().position(|&byte| byte == b'\n')?;
        Some(self.typed[std::mem::replace(&mut self.echoed, end)..end].to_vec())
    }
}

impl Read for Keyboard {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Keyboard {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match &self.typed[self.at..] {
            [] if !self.is_closed => Err(io::ErrorKind::WouldBlock.into()),
            rest => Ok(rest),
        }
    }

    fn consume(&mut self, count: usize) {
        self.at += count;
    }
}
