//! The device's end of the line. It takes bytes and gives bytes, and has a repeated request carried out
//! only once.

use super::frame::{self, Direction, Encoded, Receiver, VERSION};
use super::message::{Reply, Request};
use crate::Reason;

pub struct Link {
    receiver: Receiver,
    /// Whether the receiver holds a request that is yet to be answered.
    is_asked: bool,
    outbox: Outbox,
}

struct Outbox {
    /// The sequence number and checksum of the last request that was answered.
    answered: Option<(u32, u32)>,
    /// Its reply, and how much of that has gone.
    reply: Encoded,
    sent: usize,
}

/// A request, and the means to answer it. If it is dropped, the request waits.
pub struct Question<'a> {
    /// `None` if it, or its version, is unknown.
    pub request: Option<Request<'a>>,
    /// Its bytes, which a signature covers.
    pub message: &'a [u8],
    identity: (u32, u32),
    is_asked: &'a mut bool,
    outbox: &'a mut Outbox,
}

impl Link {
    pub const fn new() -> Self {
        let outbox = Outbox { answered: None, reply: Encoded::new(), sent: 0 };
        Self { receiver: Receiver::new(Direction::ToDevice), is_asked: false, outbox }
    }

    /// Takes a byte, and says whether it ends a frame. While a request waits, bytes are dropped: the desktop
    /// sends nothing then but repeats.
    pub fn push(&mut self, byte: u8) -> bool {
        let is_whole = !self.is_asked && self.receiver.push(byte);
        if let Some(frame) = self.receiver.frame().filter(|_| is_whole) {
            self.is_asked = self.outbox.answered != Some((frame.sequence, frame.checksum));
            if !self.is_asked && self.outgoing().is_empty() {
                self.outbox.sent = 0;
            }
        }
        is_whole
    }

    #[inline(never)]
    pub fn question<const SETTINGS: bool>(&mut self) -> Option<Question<'_>> {
        let frame = self.receiver.frame().filter(|_| self.is_asked)?;
        Some(Question {
            request: Request::read::<SETTINGS>(frame.message).filter(|_| frame.version == VERSION),
            message: frame.message,
            identity: (frame.sequence, frame.checksum),
            is_asked: &mut self.is_asked,
            outbox: &mut self.outbox,
        })
    }

    pub fn is_asked(&self) -> bool {
        self.is_asked
    }

    pub fn outgoing(&self) -> &[u8] {
        self.outbox.reply.get(self.outbox.sent..).unwrap_or_default()
    }

    pub fn sent(&mut self, count: usize) {
        self.outbox.sent += count.min(self.outgoing().len());
    }
}

impl Question<'_> {
    #[inline(never)]
    pub fn answer(&mut self, outcome: &Result<Reply<'_>, Reason>) {
        match outcome {
            Ok(reply) => self.send(reply),
            Err(reason) => self.send(&Reply::Refused(reason.as_str())),
        }
    }

    #[inline(never)]
    pub fn send(&mut self, reply: &Reply<'_>) {
        (*self.is_asked, self.outbox.answered, self.outbox.sent) = (false, Some(self.identity), 0);
        if frame::encode(Direction::ToDesktop, self.identity.0, reply, &mut self.outbox.reply).is_none() {
            self.send(&Reply::Refused("the answer is too long for a frame"));
        }
    }
}
