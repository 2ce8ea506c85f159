//! A ring of pages. The newest has a record at its head, and items are added after that until it is full.
//!
//! ```text
//! ┌──────┬────────┬────────┬─────────┬─────────┬─────────┐
//! │ head │ length │ CRC-32 │ content │ padding │ items … │
//! └──────┴─ 1 ────┴─ 4 ────┴─────────┴─────────┴─────────┘
//! ```
//!
//! No word is written twice, and a page is erased just before it is used. Its head is written last, so
//! whenever the power goes, either the new page is whole or the one before it still is.

use core::ops::Range;

use embedded_storage_async::nor_flash::NorFlash;
use pmachine_core::format::crc32;

use super::driver::{BUFFER, Buffer, Flash};
use super::layout::Geometry;
use crate::codec;
use crate::record::{self, Kind};
use crate::refusal::Refusal;

/// The bytes of an item before its content.
pub const ITEM_HEAD: u32 = 5;

const ERASED: u8 = 0xff;
const FULL: Refusal = Refusal::plain("a page of flash is too small");

/// What tells one log's pages from another's.
pub struct Shape {
    pub kind: Kind,
    /// The bytes of a head, whose first field is the page's sequence number.
    pub head: u32,
    /// A page is the fewest sectors that have this many bytes.
    pub least_page: u32,
}

#[derive(Clone, Copy)]
pub struct Page {
    start: u32,
    /// Where the next item goes; the end, if none may.
    next: u32,
    end: u32,
    pub sequence: u32,
}

pub struct Log {
    shape: &'static Shape,
    pub range: Range<u32>,
    /// The newest whole page. It is empty if there is none.
    pub page: Page,
    /// The end of the page that was last erased, so that one which is worn out is passed over.
    turned: u32,
}

/// Where the content of an item lies in the buffer.
pub fn content(buffer: &mut Buffer) -> &mut [u8] {
    &mut buffer.0[ITEM_HEAD as usize..]
}

impl Log {
    pub const fn new(shape: &'static Shape, range: Range<u32>) -> Self {
        Self { shape, range, page: Page { start: 0, next: 0, end: 0, sequence: 0 }, turned: 0 }
    }

    /// The size of its smallest page, if it has two or more.
    #[inline(never)]
    pub fn smallest_page(&self, geometry: &Geometry) -> Result<u32, Refusal> {
        let (mut start, mut count, mut smallest) = (self.range.start, 0, u32::MAX);
        while let Some(end) = self.page_end(start, geometry) {
            (smallest, start, count) = (smallest.min(end - start), end, count + 1);
        }
        let refusal = Refusal("the range %..% has fewer than two pages", [self.range.start, self.range.end]);
        (count >= 2).then_some(smallest).ok_or(refusal)
    }

    #[inline(never)]
    fn page_end(&self, start: u32, geometry: &Geometry) -> Option<u32> {
        let end = geometry.sector_end(start.checked_add(self.shape.least_page - 1)?);
        (self.range.start <= start && end <= self.range.end).then_some(end)
    }

    /// Finds the newest page, and says whether its head is then in the buffer.
    pub async fn open(&mut self, flash: &mut Flash<impl NorFlash>) -> bool {
        let mut start = self.range.start;
        while let Some(end) = self.page_end(start, &flash.geometry) {
            if flash.read(start, self.shape.head).await
                && let Some(head) = record::content(self.shape.kind, flash.buffer.first(self.shape.head))
                && let Some(sequence) =
                    codec::decode::<u32>(head).filter(|&sequence| sequence >= self.page.sequence)
            {
                (self.page, self.turned) =
                    (Page { start, next: start + self.shape.head, end, sequence }, end);
            }
            start = end;
        }
        self.page.end != 0 && flash.read(self.page.start, self.shape.head).await
    }

    /// Erases another page. It becomes [`Self::page`] once it has its items, and then its head.
    pub async fn turn(&mut self, flash: &mut Flash<impl NorFlash>) -> Result<Page, Refusal> {
        let page = self.other_page(&flash.geometry).ok_or(FULL)?;
        flash.erase(page.start, page.end).await.map(|()| page)
    }

    #[inline(never)]
    fn other_page(&mut self, geometry: &Geometry) -> Option<Page> {
        // A new head may be whole although its write failed, and would then hide what was added here.
        self.page.next = self.page.end;
        for _ in 0..3 {
            let start = core::mem::replace(&mut self.turned, self.range.start);
            let Some(end) = self.page_end(start, geometry) else { continue };
            self.turned = end;
            if end != self.page.end {
                // Flash wears out long before this would saturate.
                let sequence = self.page.sequence.saturating_add(1);
                return Some(Page { start, next: start + self.shape.head, end, sequence });
            }
        }
        None
    }

    /// Writes the head that is in the buffer.
    pub async fn commit(&mut self, flash: &mut Flash<impl NorFlash>, page: Page) -> Result<(), Refusal> {
        flash.write(page.start, self.shape.head).await.map(|()| self.page = page)
    }
}

impl Page {
    /// Reads the next whole item into the buffer, and gives the length of its content.
    pub async fn next_item(&mut self, flash: &mut Flash<impl NorFlash>) -> Option<usize> {
        while self.next < self.end && flash.read(self.next, 1).await {
            let (length, room) = (flash.buffer.0[0], (self.end - self.next).min(BUFFER));
            // A torn item may have lost its first byte, so all that it could reach must be erased.
            let size =
                if length == ERASED { room } else { flash.geometry.padded(ITEM_HEAD + u32::from(length)) };
            if size > room || !flash.read(self.next, size).await {
                break;
            }
            if flash.buffer.first(size).iter().all(|&byte| byte == ERASED) {
                return None;
            }
            if length == ERASED {
                break;
            }
            self.next += size;
            if self.checksum(&mut flash.buffer) == flash.buffer.0[1..5] {
                return Some(length.into());
            }
        }
        self.next = self.end;
        None
    }

    /// Adds the item whose content is in the buffer. After a failure, no more can be added.
    pub async fn append(&mut self, flash: &mut Flash<impl NorFlash>, length: usize) -> Result<(), Refusal> {
        let (at, size) = (self.next, flash.geometry.padded(ITEM_HEAD + length as u32));
        self.next = self.end;
        if size > self.end - at {
            return Err(FULL);
        }
        flash.buffer.0[0] = length as u8;
        let checksum = self.checksum(&mut flash.buffer);
        flash.buffer.0[1..5].copy_from_slice(&checksum);
        flash.write(at, size).await.map(|()| self.next = at + size)
    }

    /// It covers the sequence number, so that an item which outlasts an erase is not the new page's.
    #[inline(never)]
    fn checksum(&self, buffer: &mut Buffer) -> [u8; 4] {
        let length = buffer.0[0];
        let content = content(buffer).get(..length.into()).unwrap_or_default();
        crc32(&[&self.sequence.to_le_bytes(), &[length], content]).to_le_bytes()
    }
}
