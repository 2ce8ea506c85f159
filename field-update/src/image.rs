//! The checks that an image passes before it may run, and an upload's progress towards them.

use pmachine_core::Program;
use pmachine_core::format::crc32;

use crate::Reason;
use crate::refusal::Refusal;
use crate::wire::message::CHUNK;

/// The firmware's own test of a program: the place to check its imports and exports.
pub type Accept = fn(&Program<'_>) -> Result<(), Reason>;

/// Gives the program to `accept`, if it loads and has room in a STORE of `cells`. It is lent, since a `Result` of
/// a program or a reason takes much flash to pass on.
#[inline(never)]
pub fn load<'a, T>(
    image: &'a [u8],
    cells: usize,
    accept: &mut dyn FnMut(&Program<'a>) -> Result<T, Reason>,
) -> Result<T, Reason> {
    let loaded = Program::load(image);
    let program = loaded.as_ref().map_err(|&error| error)?;
    if let Some(needed) = program.store_bound().filter(|&needed| needed > cells) {
        let words = "the script needs a STORE of % cells, and the device has %";
        return Err(Refusal(words, [needed as u32, cells as u32]).into());
    }
    accept(program)
}

/// An image on its way into a slot.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub length: u32,
    pub received: u32,
    /// The sender's checksum, if it gave one.
    checksum: Option<u32>,
}

impl Arrival {
    pub fn new(length: u32, checksum: Option<u32>, room: u32) -> Result<Self, Refusal> {
        match length <= room {
            true => Ok(Self { length, received: 0, checksum }),
            false => Err(Refusal("the image has % bytes, and a slot holds %", [length, room])),
        }
    }

    /// Whether this is the next chunk. Any other is a stray copy, and is to be ignored.
    pub fn wants(&self, offset: u32, chunk: &[u8]) -> Result<bool, Refusal> {
        let (found, due) = (chunk.len() as u32, (self.length - self.received).min(CHUNK as u32));
        match offset == self.received && due > 0 {
            true if found != due => Err(Refusal("the chunk has % bytes, not %", [found, due])),
            is_next => Ok(is_next),
        }
    }

    pub fn is_complete(&self) -> Result<(), Refusal> {
        let refusal = Refusal("only % bytes of % have come", [self.received, self.length]);
        (self.received == self.length).then_some(()).ok_or(refusal)
    }

    /// The checksum of the image as it lies in flash, if it is the sender's.
    pub fn checksum_of(&self, image: &[u8]) -> Result<u32, Refusal> {
        let checksum = crc32(&[image]);
        self.checksum.is_none_or(|stated| stated == checksum).then_some(checksum).ok_or(Refusal::CHECKSUM)
    }
}
