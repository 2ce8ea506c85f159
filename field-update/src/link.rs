//! The device's end of the line. It never waits, and carries out a repeated request only once.

use core::fmt::Display;

use embedded_io::{Read, ReadReady, Write, WriteReady};

use crate::Reason;
use crate::frame::{self, Direction, Encoded, MAX_FRAME, Receiver, VERSION};
use crate::message::{Reply, Request};

/// A serial line that can say when reading or writing would wait.
///
/// Anything that has the four traits is one.
pub trait Port: Read + ReadReady + Write + WriteReady {}

impl<P: Read + ReadReady + Write + WriteReady> Port for P {}

pub struct Link<P> {
    port: P,
    receiver: Receiver,
    /// The sequence number and checksum of the last request.
    answered: Option<(u32, u32)>,
    /// Its reply, and how much of that has gone.
    reply: Encoded,
    sent: usize,
}

/// The means to answer one request.
pub struct Responder<'a> {
    sequence: u32,
    frame: &'a mut Encoded,
}

impl Responder<'_> {
    #[inline(never)]
    pub fn answer<'r, T>(self, outcome: Result<T, impl Display>, reply: impl FnOnce(T) -> Reply<'r>) {
        match outcome {
            Ok(value) => self.send(&reply(value)),
            Err(why) => self.refuse(&why),
        }
    }

    #[inline(never)]
    pub fn refuse(self, why: &dyn Display) {
        self.send(&Reply::Refused(Reason::new(why).as_str()));
    }

    pub fn send(self, reply: &Reply<'_>) {
        let mut encode =
            |reply: &Reply<'_>| frame::encode(Direction::ToDesktop, self.sequence, reply, self.frame);
        encode(reply).or_else(|| encode(&Reply::Refused("the answer is too long for a frame")));
    }
}

impl<P: Port> Link<P> {
    pub const fn new(port: P) -> Self {
        let receiver = Receiver::new(Direction::ToDevice);
        Self { port, receiver, answered: None, reply: Encoded::new(), sent: 0 }
    }

    /// Moves the bytes that can be moved at once, and has `answer` deal with at most one request.
    /// Says whether there was traffic, or is some still to go.
    pub fn poll(&mut self, answer: impl FnOnce(Request<'_>, Responder<'_>)) -> Result<bool, P::Error> {
        if self.sent < self.reply.len() {
            self.send()?;
            return Ok(true);
        }
        // A line that never falls silent must not keep the caller here.
        for count in 0..MAX_FRAME {
            let mut byte = [0];
            if !self.port.read_ready()? || self.port.read(&mut byte)? == 0 {
                return Ok(count > 0);
            }
            if self.receiver.push(byte[0]) {
                self.dispatch(answer);
                self.send()?;
                break;
            }
        }
        Ok(true)
    }

    fn dispatch(&mut self, answer: impl FnOnce(Request<'_>, Responder<'_>)) {
        let Some(frame) = self.receiver.frame() else { return };
        self.sent = 0;
        let identity = (frame.sequence, frame.checksum);
        if self.answered.replace(identity) != Some(identity) {
            let responder = Responder { sequence: frame.sequence, frame: &mut self.reply };
            match postcard::from_bytes(frame.message) {
                Ok(request) if frame.version == VERSION => answer(request, responder),
                _ => responder.send(&Reply::Unsupported),
            }
        }
    }

    fn send(&mut self) -> Result<(), P::Error> {
        while self.sent < self.reply.len() && self.port.write_ready()? {
            match self.port.write(&self.reply[self.sent..])? {
                0 => break,
                count => self.sent += count,
            }
        }
        Ok(())
    }
}
