//! The kinds of flash that real chips have, each behind one driver that fails the test if it is misused.
//!
//! The cells belong to the thread, as a chip's do to its address space.

use std::cell::RefCell;
use std::collections::HashSet;
use std::marker::PhantomData;
use std::ops::Range;
use std::task::Poll;

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use embedded_storage_async::nor_flash as later;
use pmachine_update::{InPlace, InRam, Memory};

use super::flash::Power;

const K: u32 = 1024;

pub trait Part: 'static {
    const READ: usize = 1;
    const WRITE: usize;
    /// What the driver gives as its `ERASE_SIZE`.
    const ERASE: usize;
    const SECTORS: &'static [u32] = &[];
    /// Whether a word that is torn cannot be read.
    const HAS_ECC: bool = false;
    const IS_ASYNC: bool = false;
    const SLOTS: [Range<u32>; 2] = [0..2 * K, 2 * K..4 * K];
    const JOURNAL: Range<u32> = 4 * K..6 * K;
    const SETTINGS: Range<u32> = 6 * K..10 * K;

    type Memory: Memory;

    fn memory() -> Self::Memory;
}

macro_rules! parts {
    ($($(#[$doc:meta])* $name:ident: $memory:ty = $make:expr, { $($constants:tt)* })*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl Part for $name {
            $($constants)*

            type Memory = $memory;

            fn memory() -> $memory {
                $make
            }
        }
    )*};
}

parts! {
    /// As the micro:bit has, with the slots and the journal where the tests' `Updater` has them.
    Even: InPlace = InPlace::new(map), {
        const WRITE: usize = 4;
        const ERASE: usize = 1024;
    }
    /// As an STM32F4 has, in small. One slot is three sectors, and the settings' pages differ.
    Uneven: InPlace = InPlace::new(map), {
        const WRITE: usize = 4;
        const ERASE: usize = 4096;
        const SECTORS: &'static [u32] = &[512, 512, 512, 512, K, K, 2 * K, 4 * K];
        const JOURNAL: Range<u32> = 0..K;
        const SLOTS: [Range<u32>; 2] = [K..3 * K, 6 * K..10 * K];
        const SETTINGS: Range<u32> = 3 * K..6 * K;
    }
    /// As an STM32L4 has.
    Ecc: InPlace = InPlace::new(map), {
        const WRITE: usize = 8;
        const ERASE: usize = 1024;
        const HAS_ECC: bool = true;
    }
    /// As an STM32H7 has, behind an async driver.
    WideEcc: InPlace = InPlace::new(map), {
        const WRITE: usize = 32;
        const ERASE: usize = 1024;
        const HAS_ECC: bool = true;
        const IS_ASYNC: bool = true;
    }
    /// Outside the chip, in small pages, behind an async driver that moves whole words.
    Serial: InRam<[u8; 1792]> = InRam::new([0; 1792]), {
        const READ: usize = 4;
        const WRITE: usize = 1;
        const ERASE: usize = 256;
        const IS_ASYNC: bool = true;
    }
}

/// All that outlasts the power.
#[derive(Clone, Default, PartialEq)]
pub struct Cells {
    pub bytes: Vec<u8>,
    torn: Vec<bool>,
    /// Since its last erase.
    written: Vec<bool>,
    /// Where each erased sector began.
    pub erases: Vec<u32>,
}

thread_local! {
    pub static CELLS: RefCell<Cells> = RefCell::default();
    static MAPPED: RefCell<HashSet<&'static [u8]>> = RefCell::default();
}

/// Gives the thread new flash, which begins with `start`, and is `fill` after that.
pub fn install(start: &[u8], fill: u8) {
    let mut bytes = start.to_vec();
    bytes.resize(10 * K as usize, fill);
    CELLS.set(Cells {
        torn: vec![false; bytes.len()],
        written: vec![false; bytes.len()],
        bytes,
        erases: vec![],
    });
}

pub fn cells() -> Cells {
    CELLS.with_borrow(Clone::clone)
}

fn map(at: u32, length: usize) -> &'static [u8] {
    CELLS.with_borrow(|cells| {
        let range = at as usize..at as usize + length;
        assert!(!cells.torn[range.clone()].contains(&true), "reading a torn word in place is a fault");
        MAPPED.with_borrow_mut(|copies| {
            let copy = copies.get(&cells.bytes[range.clone()]).copied();
            let copy = copy.unwrap_or_else(|| cells.bytes[range].to_vec().leak());
            copies.insert(copy);
            copy
        })
    })
}

pub struct Driver<P> {
    pub power: Power,
    /// The read with this number, counted from 0, fails as a bus might.
    pub glitch: Option<usize>,
    pub reads: usize,
    part: PhantomData<P>,
}

impl<P: Part> Driver<P> {
    pub fn new(power: Power) -> Self {
        Self { power, glitch: None, reads: 0, part: PhantomData }
    }

    fn sectors() -> impl Iterator<Item = Range<u32>> {
        let rest = std::iter::repeat(P::SECTORS.last().copied().unwrap_or(P::ERASE as u32));
        P::SECTORS
            .iter()
            .copied()
            .chain(rest)
            .scan(0, |end, size| Some(std::mem::replace(end, *end + size)..*end))
    }

    fn change(
        &self,
        cells: &mut Cells,
        at: usize,
        wanted: &[u8],
        is_erase: bool,
    ) -> Result<(), NorFlashErrorKind> {
        let (range, before) = (at..at + wanted.len(), cells.bytes[at..][..wanted.len()].to_vec());
        let outcome = self.power.change(&mut cells.bytes[range.clone()], wanted);
        for (start, (before, wanted)) in
            range.step_by(P::WRITE).zip(before.chunks(P::WRITE).zip(wanted.chunks(P::WRITE)))
        {
            let word = start..start + P::WRITE;
            let (is_done, has_changed) =
                (cells.bytes[word.clone()] == *wanted, cells.bytes[word.clone()] != *before);
            if has_changed || is_done && outcome.is_ok() {
                cells.torn[word.clone()].fill(P::HAS_ECC && !is_done);
                cells.written[word].fill(!is_erase || !is_done);
            }
        }
        outcome
    }
}

impl<P> ErrorType for Driver<P> {
    type Error = NorFlashErrorKind;
}

impl<P: Part> ReadNorFlash for Driver<P> {
    const READ_SIZE: usize = P::READ;

    fn read(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        nor_flash::check_read(self, at, bytes.len()).expect("whole units are read");
        assert!(bytes.as_ptr().addr().is_multiple_of(4), "the buffer is aligned");
        self.reads += 1;
        if self.glitch == Some(self.reads - 1) {
            return Err(NorFlashErrorKind::Other);
        }
        let range = at as usize..at as usize + bytes.len();
        CELLS.with_borrow(|cells| {
            bytes.copy_from_slice(&cells.bytes[range.clone()]);
            if cells.torn[range].contains(&true) { Err(NorFlashErrorKind::Other) } else { Ok(()) }
        })
    }

    fn capacity(&self) -> usize {
        10 * K as usize
    }
}

impl<P: Part> NorFlash for Driver<P> {
    const WRITE_SIZE: usize = P::WRITE;
    const ERASE_SIZE: usize = P::ERASE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        let sectors =
            Self::sectors().skip_while(|sector| sector.end <= from).take_while(|sector| sector.start < to);
        let sectors = Vec::from_iter(sectors);
        assert_eq!(
            (sectors[0].start, sectors[sectors.len() - 1].end),
            (from, to),
            "whole sectors are erased"
        );
        CELLS.with_borrow_mut(|cells| {
            sectors.into_iter().try_for_each(|sector| {
                cells.erases.push(sector.start);
                self.change(cells, sector.start as usize, &vec![0xff; sector.len()], true)
            })
        })
    }

    fn write(&mut self, at: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, at, bytes.len()).expect("whole words are written");
        assert!(bytes.as_ptr().addr().is_multiple_of(4), "the buffer is aligned");
        CELLS.with_borrow_mut(|cells| {
            let range = at as usize..at as usize + bytes.len();
            let is_erased = !cells.written[range.clone()].contains(&true)
                && cells.bytes[range.clone()].iter().all(|&byte| byte == 0xff);
            assert!(is_erased || self.power.has_failed(), "no word is written twice");
            let wanted = Vec::from_iter(cells.bytes[range].iter().zip(bytes).map(|(old, new)| old & new));
            self.change(cells, at as usize, &wanted, false)
        })
    }
}

/// Is pending so many times.
async fn wait(mut polls: u32) {
    std::future::poll_fn(|_| {
        polls = polls.wrapping_sub(1);
        if polls == u32::MAX { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
}

impl<P: Part> later::ReadNorFlash for Driver<P> {
    const READ_SIZE: usize = P::READ;

    async fn read(&mut self, at: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        wait(1).await;
        ReadNorFlash::read(self, at, bytes)
    }

    fn capacity(&self) -> usize {
        ReadNorFlash::capacity(self)
    }
}

impl<P: Part> later::NorFlash for Driver<P> {
    const WRITE_SIZE: usize = P::WRITE;
    const ERASE_SIZE: usize = P::ERASE;

    async fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        wait(20).await;
        NorFlash::erase(self, from, to)
    }

    async fn write(&mut self, at: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        wait(2).await;
        NorFlash::write(self, at, bytes)
    }
}
