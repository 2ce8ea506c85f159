//! Moves bytes between a port and the link, without ever waiting.

use embedded_io::{Read, ReadReady, Write, WriteReady};

use crate::wire::frame::MAX_FRAME;
use crate::wire::link::{Link, Question};

/// A serial line that can say when reading or writing would wait.
///
/// Anything that has the four traits is one.
pub trait Port: Read + ReadReady + Write + WriteReady {}

impl<P: Read + ReadReady + Write + WriteReady> Port for P {}

pub struct Line<P> {
    port: P,
    link: Link,
}

impl<P: Port> Line<P> {
    pub const fn new(port: P) -> Self {
        Self { port, link: Link::new() }
    }

    /// Moves the bytes that can be moved at once, and has `answer` deal with at most one request.
    /// Says whether there was traffic, or is some still to go.
    pub fn poll(&mut self, answer: impl FnOnce(Question<'_>)) -> Result<bool, P::Error> {
        if !self.link.outgoing().is_empty() {
            self.send()?;
            return Ok(true);
        }
        // A line that never falls silent must not keep the caller here.
        for count in 0..MAX_FRAME {
            let mut byte = [0];
            if !self.port.read_ready()? || self.port.read(&mut byte)? == 0 {
                return Ok(count > 0);
            }
            if self.link.push(byte[0]) {
                if let Some(question) = self.link.question::<true>() {
                    answer(question);
                }
                self.send()?;
                break;
            }
        }
        Ok(true)
    }

    fn send(&mut self) -> Result<(), P::Error> {
        while !self.link.outgoing().is_empty() && self.port.write_ready()? {
            match self.port.write(self.link.outgoing())? {
                0 => break,
                count => self.link.sent(count),
            }
        }
        Ok(())
    }
}
