//! The journal: which slots are confirmed, the least version, the tally, and the last crash.
//!
//! The head of a page is a whole [`Entry`], which an [`Updater`](crate::Updater) reads too. An item is a
//! newer tally, with a newer crash if there is one.

use core::ops::Range;

use embedded_storage_async::nor_flash::NorFlash;

use super::driver::{Buffer, Flash};
use super::log::{self, Log, Shape};
use crate::record::{self, Entry, Tally};
use crate::refusal::Refusal;
use crate::{Crash, codec};

const SHAPE: Shape =
    Shape { kind: record::JOURNAL, head: record::SIZE as u32, least_page: record::SIZE as u32 };

pub struct Journal {
    pub log: Log,
    /// What is true now. Flash has it once it is saved.
    pub entry: Entry,
}

/// How much of the entry has changed.
#[derive(Clone, Copy, PartialEq)]
pub enum Changed {
    Tally,
    TallyAndCrash,
    /// This costs an erase.
    All,
}

impl Journal {
    pub const fn new(range: Range<u32>) -> Self {
        let tally = Tally { epoch: 0, strikes: 0, short_starts: 0, on_trial: 0 };
        let entry = Entry { sequence: 0, confirmed: [0; 2], crash: None, version: 0, tally };
        Self { log: Log::new(&SHAPE, range), entry }
    }

    pub async fn open(&mut self, flash: &mut Flash<impl NorFlash>) {
        if self.log.open(flash).await {
            self.take_head(&flash.buffer);
        }
        while self.log.page.next_item(flash).await.is_some() {
            self.take_item(&mut flash.buffer);
        }
    }

    #[inline(never)]
    fn take_head(&mut self, buffer: &Buffer) {
        if let Some(entry) = record::read(record::JOURNAL, &buffer.0) {
            self.entry = entry;
        }
    }

    #[inline(never)]
    fn take_item(&mut self, buffer: &mut Buffer) {
        if let Some((tally, crash)) = codec::decode::<(Tally, Option<Crash>)>(log::content(buffer)) {
            self.entry.tally = tally;
            if crash.is_some() {
                self.entry.crash = crash;
            }
        }
    }

    pub async fn save(&mut self, flash: &mut Flash<impl NorFlash>, changed: Changed) -> Result<(), Refusal> {
        let crash = self.entry.crash.as_ref().filter(|_| changed == Changed::TallyAndCrash);
        if changed != Changed::All
            && let Some(length) = codec::encode(&(self.entry.tally, crash), log::content(&mut flash.buffer))
            && self.log.page.append(flash, length).await.is_ok()
        {
            return Ok(());
        }
        let page = self.log.turn(flash).await?;
        self.entry.sequence = page.sequence;
        record::encode(record::JOURNAL, &self.entry, &mut flash.buffer.0)?;
        self.log.commit(flash, page).await
    }
}
