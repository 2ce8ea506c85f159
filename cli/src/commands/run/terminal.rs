//! The command's own standard streams, for a script.

use std::io::{self, BufWriter, IsTerminal, Read, StdoutLock, Write};

use pmachine_desktop::{Console, Stream};

/// It flushes standard output before it waits for input, so that a prompt is seen.
pub struct Terminal {
    stdout: BufWriter<StdoutLock<'static>>,
    is_interactive: bool,
    /// Whether the program's output has left a terminal's cursor in the middle of a line.
    line_is_open: bool,
}

impl Terminal {
    pub fn new() -> Self {
        Self {
            stdout: BufWriter::new(io::stdout().lock()),
            is_interactive: io::stdout().is_terminal(),
            line_is_open: false,
        }
    }
}

impl Read for Terminal {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stdout.flush()?;
        // A terminal echoes the end of the line that is typed.
        self.line_is_open = self.line_is_open && !io::stdin().is_terminal();
        io::stdin().read(buffer)
    }
}

impl Console for Terminal {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        if stream == Stream::Error {
            // What cannot be flushed now fails again at the end.
            let _ = self.stdout.flush();
            return io::stderr().write_all(bytes);
        }
        self.stdout.write_all(bytes)?;
        if let Some(&last) = bytes.last().filter(|_| self.is_interactive) {
            self.line_is_open = last != b'\n';
        }
        if self.is_interactive && bytes.contains(&b'\n') { self.stdout.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stdout.flush()
    }

    /// It starts a line for them, without adding to the program's output.
    fn say(&mut self, lines: &str) -> io::Result<()> {
        let needs_line = std::mem::take(&mut self.line_is_open) && io::stderr().is_terminal();
        self.write(Stream::Error, [if needs_line { "\n" } else { "" }, lines].concat().as_bytes())
    }
}
