//! Frames: how a message crosses a line that loses, repeats and garbles bytes.
//!
//! ```text
//!        ┌─────────┬───────────┬──────────┬─────────┬────────┐
//! 0 COBS(│ version │ direction │ sequence │ message │ CRC-32 │) 0
//!        └─ 1 ─────┴─ 1 ───────┴─ 4 ──────┴─────────┴─ 4 ────┘
//! ```
//!
//! This envelope is the same in every version. The first zero parts a frame from any noise before it.

use cobs::{DecodeResult, DecoderState};
use heapless::Vec;
use pmachine_core::format::crc32;

use crate::codec::{self, Encode};

/// The version of the protocol that this release speaks.
pub const VERSION: u8 = 1;

/// The most bytes that a frame has on the line.
pub const MAX_FRAME: usize = 256;

/// What that leaves, after the zeros and the byte that COBS adds.
const MAX_CONTENT: usize = MAX_FRAME - 3;

/// A frame as it goes on the line.
pub type Encoded = Vec<u8, MAX_FRAME>;

/// It keeps a line that echoes from answering itself.
#[derive(Clone, Copy)]
pub enum Direction {
    ToDevice = 0,
    ToDesktop = 1,
}

/// A frame whose checksum is right.
pub struct Frame<'a> {
    pub version: u8,
    pub sequence: u32,
    pub message: &'a [u8],
    pub checksum: u32,
}

/// The bytes before a message.
const ENVELOPE: usize = 6;

/// The most bytes that a message has.
pub const MAX_MESSAGE: usize = MAX_CONTENT - ENVELOPE - 4;

/// Puts a message in `frame`, or gives `None` if it is too long.
pub fn encode(direction: Direction, sequence: u32, message: &dyn Encode, frame: &mut Encoded) -> Option<()> {
    frame.clear();
    let mut content = [0; MAX_CONTENT];
    let end = ENVELOPE + codec::encode(message, &mut content[ENVELOPE..][..MAX_MESSAGE])?;
    let [a, b, c, d] = sequence.to_le_bytes();
    codec::copy(&mut content, &[VERSION, direction as u8, a, b, c, d]);
    let (covered, checksum) = content.split_at_mut_checked(end)?;
    codec::copy(checksum, &crc32(&[covered]).to_le_bytes());
    frame.resize(MAX_FRAME, 0).ok()?;
    let length = cobs::try_encode(content.get(..end + 4)?, frame.get_mut(1..)?).ok()?;
    frame.truncate(length + 2);
    Some(())
}

/// Gathers bytes into frames.
pub struct Receiver {
    direction: Direction,
    decoder: DecoderState,
    bytes: Vec<u8, MAX_FRAME>,
    state: State,
}

#[derive(PartialEq)]
enum State {
    Gathering,
    /// The frame is too long, and is dropped up to its end.
    Skipping,
    /// The bytes are those of a good frame, decoded.
    Whole,
}

impl Receiver {
    pub const fn new(direction: Direction) -> Self {
        Self { direction, decoder: DecoderState::Idle, bytes: Vec::new(), state: State::Gathering }
    }

    /// Takes the next byte, and says whether it ends a good frame.
    pub fn push(&mut self, byte: u8) -> bool {
        if self.state == State::Whole {
            self.restart();
        }
        match self.decoder.feed(byte) {
            Ok(DecodeResult::DataContinue(byte)) if self.bytes.push(byte).is_err() => {
                self.state = State::Skipping
            }
            Ok(DecodeResult::DataComplete) if self.state == State::Gathering && self.is_intact() => {
                self.state = State::Whole;
            }
            _ if byte == 0 => self.restart(),
            _ => {}
        }
        self.state == State::Whole
    }

    /// The frame that the last byte ended.
    pub fn frame(&self) -> Option<Frame<'_>> {
        self.split().filter(|_| self.state == State::Whole)
    }

    fn restart(&mut self) {
        self.bytes.clear();
        self.state = State::Gathering;
    }

    fn is_intact(&self) -> bool {
        let covered = self.bytes.get(..self.bytes.len().wrapping_sub(4)).unwrap_or_default();
        self.split().is_some_and(|frame| frame.checksum == crc32(&[covered]))
    }

    fn split(&self) -> Option<Frame<'_>> {
        let (&[version, direction, sequence @ ..], rest) = self.bytes.split_first_chunk::<ENVELOPE>()?;
        let (message, &checksum) = rest.split_last_chunk()?;
        let (sequence, checksum) = (u32::from_le_bytes(sequence), u32::from_le_bytes(checksum));
        (direction == self.direction as u8).then_some(Frame { version, sequence, message, checksum })
    }
}
