//! The values that the owner has given to a script's variables, kept by name in RAM and in flash.
//!
//! A change is a name and a value, or a name alone to forget one. Each item of the log is a run of changes.
//! A new page begins with all the settings there are.

use core::ops::Range;

use embedded_storage_async::nor_flash::NorFlash;
use heapless::{Vec, VecView};
use pmachine_core::words::Word;

use crate::codec::{Encode, Reader, Writer};
use crate::flash::driver::{BUFFER, Flash};
use crate::flash::layout::Geometry;
use crate::flash::log::{self, ITEM_HEAD, Log, Shape};
use crate::refusal::Refusal;
use crate::variables::same_name;
use crate::{Reason, Setting, codec, record};

const SHAPE: Shape = Shape { kind: record::SETTINGS, head: 64, least_page: 1024 };

/// The most content that an item has.
const ITEM: usize = (BUFFER - ITEM_HEAD) as usize;

pub const FULL: Refusal = Refusal::plain("there is no room to store another setting");

pub type Change<'a> = (&'a str, Option<Setting<'a>>);

impl Encode for Change<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        to.bytes(self.0.as_bytes()).option(self.1.as_ref());
    }
}

/// Room for `BYTES` bytes of settings in RAM, and the flash that keeps them. A setting takes its name, its
/// value, and up to four bytes.
///
/// ```
/// use pmachine_update::Settings;
///
/// const SETTINGS: Settings<512> = Settings::new(0xdc000..0xde000);
/// ```
pub struct Settings<const BYTES: usize> {
    log: Log,
    /// Oldest first, and each name once.
    changes: Vec<u8, BYTES>,
}

impl Settings<0> {
    /// The desktop can neither read nor change a variable, and the code for that is not linked.
    pub const NONE: Self = Self::new(0..0);
}

impl<const BYTES: usize> Settings<BYTES> {
    /// `flash` has two sectors or more, which are worn in turn. Sectors smaller than 1 KiB are used several
    /// at a time. Each needs room for all the settings and about 400 bytes more.
    pub const fn new(flash: Range<u32>) -> Self {
        Self { log: Log::new(&SHAPE, flash), changes: Vec::new() }
    }

    pub(crate) fn range(&self) -> Option<&Range<u32>> {
        (BYTES > 0).then_some(&self.log.range)
    }

    /// Makes sure that a page holds all the settings, and one more change.
    pub(crate) fn check(&self, geometry: &Geometry) -> Result<(), Refusal> {
        // Any two items in a row have more than one can hold.
        let items = (2 * BYTES / ITEM + 1) as u32;
        let needed = SHAPE.head + BYTES as u32 + items * (ITEM_HEAD + geometry.unit - 1) + BUFFER;
        match self.log.smallest_page(geometry)? {
            found if found < needed => {
                Err(Refusal("the settings need pages of % bytes, not %", [needed, found]))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, Setting<'_>)> {
        Changes(&self.changes).filter_map(|((name, value), _)| Some((name, value?)))
    }

    pub(crate) fn has(&self, name: &str) -> Result<(), Reason> {
        find(&self.changes, name)
            .map(drop)
            .ok_or_else(|| Reason::of("no setting `%` is stored", &[Word::Text(name)]))
    }

    /// Some are left out only if the firmware that stored them had more room.
    pub(crate) async fn open(&mut self, flash: &mut Flash<impl NorFlash>) -> Result<(), Refusal> {
        let mut has_room = true;
        self.log.open(flash).await;
        while let Some(length) = self.log.page.next_item(flash).await {
            has_room &=
                apply(&mut self.changes, log::content(&mut flash.buffer).get(..length).unwrap_or_default());
        }
        has_room.then_some(()).ok_or(Refusal("some stored settings do not fit in % bytes", [BYTES as u32, 0]))
    }

    /// Makes a change last: wholly, or not at all. It says whether there was room.
    pub(crate) async fn store(
        &mut self,
        flash: &mut Flash<impl NorFlash>,
        change: &Change<'_>,
    ) -> Result<bool, Refusal> {
        let mut has_turned = false;
        loop {
            let content = log::content(&mut flash.buffer);
            let Some(bytes) = codec::encode(change, content).and_then(|length| content.get(..length)) else {
                return Ok(false);
            };
            let old = find(&self.changes, change.0).and_then(|place| self.changes.get(place));
            if change.1.is_some() && self.changes.len() - old.map_or(0, <[u8]>::len) + bytes.len() > BYTES {
                return Ok(false);
            }
            // Only the newest is sure to be the last word on its variable, which may have other spellings.
            if old == Some(bytes) && self.changes.ends_with(bytes) {
                return Ok(true);
            }
            let length = bytes.len();
            match self.log.page.append(flash, length).await {
                Ok(()) => {
                    apply(
                        &mut self.changes,
                        log::content(&mut flash.buffer).get(..length).unwrap_or_default(),
                    );
                    return Ok(true);
                }
                Err(refusal) if has_turned => return Err(refusal),
                Err(_) => has_turned = true,
            }
            self.turn(flash).await?;
        }
    }

    async fn turn(&mut self, flash: &mut Flash<impl NorFlash>) -> Result<(), Refusal> {
        let (mut page, mut rest) = (self.log.turn(flash).await?, self.changes.as_slice());
        while let Some((run @ [_, ..], after)) = rest.split_at_checked(longest_run(rest)) {
            codec::copy(log::content(&mut flash.buffer), run);
            page.append(flash, run.len()).await?;
            rest = after;
        }
        record::encode(SHAPE.kind, &page.sequence, flash.buffer.first(SHAPE.head))?;
        self.log.commit(flash, page).await
    }
}

/// Each change among some bytes, with its own bytes.
struct Changes<'a>(&'a [u8]);

impl<'a> Iterator for Changes<'a> {
    type Item = (Change<'a>, &'a [u8]);

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        let from = &mut Reader::new(self.0);
        let (change, rest) = ((from.text(), from.option()), from.rest()?);
        let bytes = self.0.get(..self.0.len() - rest.len())?;
        self.0 = rest;
        Some((change, bytes))
    }
}

/// Where the change of this name lies.
#[inline(never)]
fn find(changes: &[u8], name: &str) -> Option<Range<usize>> {
    let mut start = 0;
    for ((known, _), bytes) in Changes(changes) {
        if same_name(known, name) {
            return Some(start..start + bytes.len());
        }
        start += bytes.len();
    }
    None
}

/// The length of as many changes from the start as an item holds.
fn longest_run(changes: &[u8]) -> usize {
    Changes(changes.get(..ITEM).unwrap_or(changes)).map(|(_, bytes)| bytes.len()).sum()
}

/// It says whether there was room for all.
#[inline(never)]
fn apply(changes: &mut VecView<u8>, item: &[u8]) -> bool {
    let mut has_room = true;
    for ((name, value), bytes) in Changes(item) {
        let (old, mut positions) = (find(changes, name).unwrap_or(0..0), 0..usize::MAX);
        changes.retain(|_| positions.next().is_some_and(|position| !old.contains(&position)));
        has_room &= value.is_none() || changes.extend_from_slice(bytes).is_ok();
    }
    has_room
}
