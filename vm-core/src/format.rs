//! The layout of an image, shared by the loader and the assembler. `docs/image.md` specifies it.

use serde::Serialize;

/// The first bytes of every image.
pub const MAGIC: [u8; 4] = *b"\x7fPMI";

/// The version of the format that this release writes and reads.
pub const VERSION: u16 = 1;

/// The size of the header: magic, version, features, length, checksum.
pub const HEADER: usize = 16;

/// Where the checksum lies in the header.
pub const CHECKSUM_AT: usize = 12;

/// The tags of the sections.
pub mod section {
    /// [`Layout`](super::Layout).
    pub const LAYOUT: u8 = 1;
    /// The instructions.
    pub const CODE: u8 = 2;
    /// Constants of a cell each.
    pub const WORDS: u8 = 3;
    /// Constants of a byte each.
    pub const BYTES: u8 = 4;
    /// The imports.
    pub const IMPORTS: u8 = 5;
    /// The exports.
    pub const EXPORTS: u8 = 6;
    /// The offset of each instruction, in an image whose code addresses are instruction numbers.
    pub const NUMBERS: u8 = 7;
    /// A loader skips what it does not know from this tag up.
    pub const FIRST_OPTIONAL: u8 = 0x80;
    /// Lines and names.
    pub const DEBUG: u8 = 0x80;
    /// The largest variables.
    pub const SIZES: u8 = 0x81;
    /// How the source wrote the operations that the optimiser turned round.
    pub const SPELLINGS: u8 = 0x82;
    /// The names of the source's further files.
    pub const FILES: u8 = 0x83;
}

/// How a program uses STORE.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Layout {
    /// Tells programs apart; the same with debug information and without.
    pub id: u32,
    /// The cells of the main program's variables. The frame of an export lies above them.
    pub globals: u32,
    /// The most cells that a run can need, or 0 if that is not known.
    pub store_bound: u32,
    /// No cell is live this far above the window, unless it is below SP or on the heap.
    pub live_above_window: u32,
}

/// The CRC-32 of the parts, joined.
pub fn crc32(parts: &[&[u8]]) -> u32 {
    const CRC: crc::Crc<u32, crc::NoTable> = crc::Crc::<u32, crc::NoTable>::new(&crc::CRC_32_ISO_HDLC);
    let mut digest = CRC.digest();
    parts.iter().for_each(|part| digest.update(part));
    digest.finalize()
}

/// The checksum of a whole image, which covers all but the checksum itself.
pub fn checksum(image: &[u8]) -> u32 {
    crc32(&[image.get(..CHECKSUM_AT).unwrap_or_default(), image.get(HEADER..).unwrap_or_default()])
}

/// Splits the first section from `bytes`: its tag, its content, and what follows.
pub fn split_section(bytes: &[u8]) -> Option<(u8, &[u8], &[u8])> {
    let (&[tag, length @ ..], rest) = bytes.split_first_chunk::<5>()?;
    let (content, rest) = rest.split_at_checked(u32::from_le_bytes(length) as usize)?;
    Some((tag, content, rest))
}
