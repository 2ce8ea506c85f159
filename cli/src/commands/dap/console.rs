//! The script's streams under a debugger: its input comes with `launch`, and its output goes out as events.

use std::io::{self, Read};
use std::rc::Rc;

use pmachine_desktop::{Console, Stream};

use super::wire::Client;

pub struct DebugConsole {
    client: Rc<Client>,
    input: Box<dyn Read>,
}

impl DebugConsole {
    pub fn new(client: Rc<Client>, input: Box<dyn Read>) -> Self {
        Self { client, input }
    }
}

impl Read for DebugConsole {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.input.read(buffer)
    }
}

impl Console for DebugConsole {
    fn write(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        self.client.output(if stream == Stream::Error { "stderr" } else { "stdout" }, bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.client.flush();
        Ok(())
    }
}
