//! Where things lie in flash, and where its sectors end.

use core::ops::Range;

use crate::refusal::Refusal;

/// The ranges of flash that are the updater's, as offsets that the driver takes. Each is whole sectors.
/// The linker's memory map must keep the firmware out of them.
///
/// ```
/// use pmachine_update::Layout;
///
/// const K: u32 = 1024;
/// // An nRF52840, in pages of the driver's `ERASE_SIZE`.
/// const EVEN: Layout = Layout::new([896 * K..960 * K, 960 * K..1024 * K], 888 * K..896 * K);
/// // An STM32F411, whose driver gives only the size of its largest sector.
/// const UNEVEN: Layout = Layout::new([256 * K..384 * K, 384 * K..512 * K], 16 * K..48 * K)
///     .sectors(&[16 * K, 16 * K, 16 * K, 16 * K, 64 * K, 128 * K]);
/// ```
#[derive(Clone, Debug)]
pub struct Layout {
    pub(crate) slots: [Range<u32>; 2],
    pub(crate) journal: Range<u32>,
    pub(crate) sectors: &'static [u32],
    pub(crate) word: u32,
}

impl Layout {
    /// Each slot holds 256 bytes and an image; they may differ in size. The journal has two sectors or more,
    /// and wears them in turn.
    pub const fn new(slots: [Range<u32>; 2], journal: Range<u32>) -> Self {
        Self { slots, journal, sectors: &[], word: 1 }
    }

    /// The size of each sector, from offset 0, where they are not all the driver's `ERASE_SIZE`. The last
    /// size holds for the rest of the flash.
    #[must_use]
    pub const fn sectors(mut self, sizes: &'static [u32]) -> Self {
        self.sectors = sizes;
        self
    }

    /// Reads and writes whole words of so many bytes, for a driver whose `WRITE_SIZE` is less than its flash needs.
    ///
    /// # Panics
    /// `bytes` does not divide 64.
    #[must_use]
    pub const fn word(mut self, bytes: u32) -> Self {
        assert!(bytes != 0 && 64u32.is_multiple_of(bytes), "a word of flash must divide 64 bytes");
        self.word = bytes;
        self
    }

    pub(crate) fn slot(&self, slot: u8) -> &Range<u32> {
        &self.slots[usize::from(slot & 1)]
    }

    /// Finds the mistakes by which one range would be erased with another.
    #[inline(never)]
    pub(crate) fn check(&self, settings: Option<&Range<u32>>, geometry: &Geometry) -> Result<(), Refusal> {
        let all = [&self.slots[0], &self.slots[1], &self.journal, settings.unwrap_or(&(0..0))];
        let ranges = &all[..3 + usize::from(settings.is_some())];
        let is_edge = |at: u32| at == 0 || geometry.sector_end(at - 1) == at;
        for range in ranges {
            let sharers = ranges.iter().filter(|other| other.start < range.end && range.start < other.end);
            let words = match range {
                _ if range.is_empty() || range.end > geometry.capacity => {
                    "the range %..% is not within the flash"
                }
                _ if !is_edge(range.start) || !is_edge(range.end) => "the range %..% is not whole sectors",
                _ if sharers.count() > 1 => "the range %..% overlaps another",
                _ => continue,
            };
            return Err(Refusal(words, [range.start, range.end]));
        }
        Ok(())
    }
}

/// What the driver and the layout say of the flash.
#[derive(Clone, Copy)]
pub struct Geometry {
    pub sectors: &'static [u32],
    pub erase_size: u32,
    /// Offsets and lengths are multiples of this power of two.
    pub unit: u32,
    pub capacity: u32,
}

impl Geometry {
    /// The end of the sector that has the byte `at`.
    #[inline(never)]
    pub fn sector_end(&self, at: u32) -> u32 {
        let (mut end, mut size) = (0u32, self.erase_size);
        for &next in self.sectors {
            (end, size) = (end.saturating_add(next), next);
            if at < end {
                return end;
            }
        }
        (at - (at - end) % size.max(1)).saturating_add(size)
    }

    /// `length`, in whole units.
    pub fn padded(&self, length: u32) -> u32 {
        length.wrapping_add(self.unit - 1) & !(self.unit - 1)
    }
}
