//! What lies in flash: records, which are either whole or absent. `docs/update-formats.md` specifies them.
//!
//! ```text
//! ┌────────┬───────┬─────────┬──────────────────────┐
//! │ CRC-32 │ magic │ version │ postcard, then zeros │   The CRC covers the rest.
//! └─ 4 ────┴─ 4 ───┴─ 1 ─────┴──────────────────────┘
//! ```

use pmachine_core::format::crc32;

use crate::codec::{self, Decode, Encode, Reader, Writer};
use crate::crash::{self, Crash};
use crate::refusal::Refusal;

/// The bytes of a slot's header, and of an entry of the journal.
pub const SIZE: usize = 256;

/// The magic number and the version.
pub type Kind = [u8; 5];

pub const SLOT: Kind = *b"PMSL\x01";
pub const JOURNAL: Kind = *b"PMJL\x01";
pub const SETTINGS: Kind = *b"PMST\x01";

/// The start of a slot; the image follows.
pub struct Header<'a> {
    /// Higher than that of any confirmed slot when it was written. The journal confirms a slot by it.
    pub generation: u32,
    pub length: u32,
    pub checksum: u32,
    /// An [`Updater`](crate::Updater) keeps here what came with the upload. Nothing checks it.
    pub signature: &'a [u8],
    /// The package's version; for an unsigned image, that of the built-in script at the time.
    pub version: u32,
}

/// The start of a page of the journal.
#[derive(Default)]
pub struct Entry {
    pub sequence: u32,
    /// For each slot, the generation that is confirmed in it, or 0.
    pub confirmed: [u32; 2],
    pub crash: Option<Crash>,
    /// The highest version that was ever confirmed.
    pub version: u32,
    pub tally: Tally,
}

/// What changes too often to be worth a page of the journal each time.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Tally {
    /// Counts the starts of the device after which it accepted a signed request.
    pub epoch: u32,
    /// How often the script has been stopped, or has ended in a fault's reset, since it last ran well.
    pub strikes: u8,
    /// How many starts in a row have ended soon, in a reset of no known cause.
    pub short_starts: u8,
    /// 1 while an upload is on trial, so that a reset is not blamed on the confirmed script.
    pub on_trial: u8,
}

impl Encode for Header<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        to.number(self.generation)
            .number(self.length)
            .number(self.checksum)
            .bytes(self.signature)
            .number(self.version);
    }
}

impl<'a> Decode<'a> for Header<'a> {
    fn decode(from: &mut Reader<'a>) -> Self {
        let (generation, length, checksum) = (from.number(), from.number(), from.number());
        Self { generation, length, checksum, signature: from.bytes(), version: from.number() }
    }
}

impl Encode for Entry {
    fn encode(&self, to: &mut Writer<'_>) {
        to.number(self.sequence).number(self.confirmed[0]).number(self.confirmed[1]);
        self.tally.encode(to.option(self.crash.as_ref()).number(self.version));
    }
}

impl Entry {
    /// Takes the fields of a record's content, where it lies.
    #[inline(never)]
    pub fn take(&mut self, content: &[u8]) {
        let from = &mut Reader::new(content);
        (self.sequence, self.confirmed) = (from.number(), [from.number(), from.number()]);
        crash::decode_over(&mut self.crash, from);
        (self.version, self.tally) = (from.number(), from.read());
    }
}

impl Encode for Tally {
    #[inline(never)]
    fn encode(&self, to: &mut Writer<'_>) {
        to.number(self.epoch).byte(self.strikes).byte(self.short_starts).byte(self.on_trial);
    }
}

impl Decode<'_> for Tally {
    #[inline(never)]
    fn decode(from: &mut Reader<'_>) -> Self {
        Self { epoch: from.number(), strikes: from.byte(), short_starts: from.byte(), on_trial: from.byte() }
    }
}

/// The content of the record that fills `record`, if it is whole.
#[inline(never)]
pub fn content(kind: Kind, record: &[u8]) -> Option<&[u8]> {
    let (&checksum, rest) = record.split_first_chunk()?;
    rest.strip_prefix(&kind).filter(|_| u32::from_le_bytes(checksum) == crc32(&[rest]))
}

/// The record of [`SIZE`] bytes at the start of `bytes`, if it is whole.
pub fn read<'a, T: Decode<'a>>(kind: Kind, bytes: &'a [u8]) -> Option<T> {
    codec::decode(content(kind, bytes.get(..SIZE)?)?)
}

/// Fills `record`.
#[inline(never)]
pub fn encode(kind: Kind, content: &dyn Encode, record: &mut [u8]) -> Result<(), Refusal> {
    record.fill(0);
    codec::encode(content, record.get_mut(9..).unwrap_or_default()).ok_or(Refusal::RECORD_TOO_LONG)?;
    seal(kind, record);
    Ok(())
}

fn seal(kind: Kind, record: &mut [u8]) {
    if let Some((checksum, rest)) = record.split_first_chunk_mut() {
        codec::copy(rest, &kind);
        *checksum = crc32(&[rest]).to_le_bytes();
    }
}
