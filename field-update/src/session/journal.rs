//! The journal: which slots are confirmed, and the last crash.
//!
//! It has two pages, and a new entry replaces the older one. So whenever the power goes, either the
//! new entry is whole or the one before it still is.

use super::flash::{self, MappedFlash};
use crate::Reason;
use crate::codec::Reader;
use crate::record::{self, Entry, JOURNAL};
use crate::refusal::Refusal;

pub struct Journal<F>(F);

impl<F: MappedFlash> Journal<F> {
    const PAGE: usize = record::SIZE.next_multiple_of(F::ERASE_SIZE);

    pub fn new(flash: F) -> Result<Self, Reason> {
        match flash.as_ref().len() >= 2 * Self::PAGE {
            true => Ok(Self(flash)),
            false => Err(Refusal("the journal needs % bytes of flash", [2 * Self::PAGE as u32, 0]).into()),
        }
    }

    /// The newest entry. Flash that has none gives an empty one.
    pub fn read(&self) -> Entry {
        let mut entry = Entry::default();
        entry.take(self.newest_content());
        entry
    }

    /// [`Entry::confirmed`], without the stack that a crash takes.
    pub fn confirmed(&self) -> [u32; 2] {
        let mut from = Reader::new(self.newest_content());
        let [_sequence, first, second] = [(); 3].map(|()| from.number());
        [first, second]
    }

    fn newest_content(&self) -> &[u8] {
        record::content(JOURNAL, &self.0.as_ref()[self.newest()..][..record::SIZE]).unwrap_or_default()
    }

    pub fn change(&mut self, change: impl FnOnce(&mut Entry)) -> Result<(), Refusal> {
        let (mut entry, at) = (self.read(), Self::PAGE - self.newest());
        change(&mut entry);
        // Flash wears out long before this would saturate.
        entry.sequence = entry.sequence.saturating_add(1);
        flash::erase(&mut self.0, at, at + Self::PAGE)?;
        flash::write_record(JOURNAL, &entry, &mut self.0, at)
    }

    /// Where the newest entry lies.
    fn newest(&self) -> usize {
        let sequence = |at: usize| record::read::<u32>(JOURNAL, &self.0.as_ref()[at..]);
        if sequence(0) > sequence(Self::PAGE) { 0 } else { Self::PAGE }
    }
}
