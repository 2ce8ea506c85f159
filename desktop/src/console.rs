//! The standard streams of a script that the command runs: a terminal's, or a debugger's.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::rc::Rc;

/// Which of the two that can be written.
#[derive(Clone, Copy, PartialEq)]
pub enum Stream {
    Output,
    Error,
}

/// Reading gives the standard input.
pub trait Console: Read {
    /// What goes to the two streams comes out in the order in which it was given.
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()>;

    /// Sends on what was held back.
    fn flush(&mut self) -> io::Result<()>;

    /// Writes whole lines of the command's own to the standard error.
    fn say(&mut self, lines: &str) -> io::Result<()> {
        self.write(Stream::Error, lines.as_bytes())
    }
}

/// A console that several hold. As a writer it is the standard error.
#[derive(Clone)]
pub struct SharedConsole(pub Rc<RefCell<dyn Console>>);

impl SharedConsole {
    pub fn new(console: impl Console + 'static) -> Self {
        Self(Rc::new(RefCell::new(console)))
    }
}

impl Read for SharedConsole {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

impl Write for SharedConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(Stream::Error, bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}
