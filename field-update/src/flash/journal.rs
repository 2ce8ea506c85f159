//! The journal: which slots are confirmed, the least version, the tally, and the last crash.
//!
//! The head of a page is a whole [`Entry`], which an [`Updater`](crate::Updater) reads too. An item is a
//! newer tally, with a newer crash if there is one.

use core::ops::Range;

use embedded_storage_async::nor_flash::NorFlash;

use super::driver::Flash;
use super::log::{self, Log, Shape};
use crate::codec::{self, Encode, Reader, Writer};
use crate::crash::{self, Crash};
use crate::record::{self, Entry, Tally};
use crate::refusal::Refusal;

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

struct Item<'a>(&'a Tally, Option<&'a Crash>);

impl Encode for Item<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        self.0.encode(to);
        to.option(self.1);
    }
}

impl Journal {
    pub const fn new(range: Range<u32>) -> Self {
        let tally = Tally { epoch: 0, strikes: 0, short_starts: 0, on_trial: 0 };
        let entry = Entry { sequence: 0, confirmed: [0; 2], crash: None, version: 0, tally };
        Self { log: Log::new(&SHAPE, range), entry }
    }

    pub async fn open(&mut self, flash: &mut Flash<impl NorFlash>) {
        if self.log.open(flash).await {
            self.entry.take(record::content(record::JOURNAL, &flash.buffer.0).unwrap_or_default());
        }
        while self.log.page.next_item(flash).await.is_some() {
            let from = &mut Reader::new(log::content(&mut flash.buffer));
            self.entry.tally = from.read();
            crash::decode_over(&mut self.entry.crash, from);
        }
    }

    pub async fn save(&mut self, flash: &mut Flash<impl NorFlash>, changed: Changed) -> Result<(), Refusal> {
        let crash = self.entry.crash.as_ref().filter(|_| changed == Changed::TallyAndCrash);
        if changed != Changed::All
            && let Some(length) =
                codec::encode(&Item(&self.entry.tally, crash), log::content(&mut flash.buffer))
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
