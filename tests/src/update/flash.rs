//! NOR flash that keeps to the strictest rules of real parts, and whose power can be cut.

use std::cell::{Cell, RefCell};

use embedded_storage::nor_flash::{self, ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use fastrand::Rng;

/// How far the operation gets that the power is cut in.
#[derive(Clone, Copy, Debug)]
pub enum Tear {
    Nothing,
    /// Some bytes from the start.
    Start,
    /// Some bits here and there.
    Bits,
    /// All but one bit.
    AllButOne,
    /// All, with no time to say so.
    All,
}

pub const TEARS: [Tear; 5] = [Tear::Nothing, Tear::Start, Tear::Bits, Tear::AllButOne, Tear::All];

/// The supply that all the flash of a device shares.
#[derive(Default)]
pub struct Power {
    operations: Cell<usize>,
    cut: Option<(usize, Tear)>,
    /// The flash is worn: the operation is torn, but says nothing, and the power stays on.
    worn: bool,
    dice: RefCell<Option<Rng>>,
}

impl Power {
    /// Fails in the erase or write with this number, counted from 0.
    pub fn cut_at(operation: usize, tear: Tear) -> Self {
        Self {
            cut: Some((operation, tear)),
            dice: Some(Rng::with_seed(operation as u64)).into(),
            ..Self::default()
        }
    }

    pub fn worn_at(operation: usize, tear: Tear) -> Self {
        Self { worn: true, ..Self::cut_at(operation, tear) }
    }

    /// The erases and writes so far.
    pub fn operations(&self) -> usize {
        self.operations.get()
    }

    pub fn has_failed(&self) -> bool {
        self.cut.is_some_and(|(at, _)| at < self.operations())
    }

    pub(super) fn change(&self, bytes: &mut [u8], wanted: &[u8]) -> Result<(), NorFlashErrorKind> {
        let number = self.operations.replace(self.operations.get() + 1);
        match self.cut {
            Some((at, tear)) if at == number => self.tear(tear, bytes, wanted),
            Some((at, _)) if at < number && !self.worn => {}
            _ => {
                bytes.copy_from_slice(wanted);
                return Ok(());
            }
        }
        self.worn.then_some(()).ok_or(NorFlashErrorKind::Other)
    }

    fn tear(&self, tear: Tear, bytes: &mut [u8], wanted: &[u8]) {
        let mut dice = self.dice.take().expect("the power is cut once");
        let changing = Vec::from_iter((0..bytes.len()).filter(|&at| bytes[at] != wanted[at]));
        let Some(&chosen) = dice.choice(&changing) else { return };
        for at in changing {
            let bits = bytes[at] ^ wanted[at];
            bytes[at] ^= match tear {
                Tear::Nothing => 0,
                Tear::Start if at >= chosen => 0,
                Tear::Bits => bits & dice.u8(..),
                Tear::AllButOne if at == chosen => bits & (bits - 1),
                _ => bits,
            };
        }
    }
}

/// A region that is written `WORD` bytes at a time, and erased `PAGE` at a time.
pub struct Nor<'a, const WORD: usize, const PAGE: usize> {
    pub bytes: &'a mut [u8],
    pub power: &'a Power,
}

impl<const WORD: usize, const PAGE: usize> AsRef<[u8]> for Nor<'_, WORD, PAGE> {
    fn as_ref(&self) -> &[u8] {
        self.bytes
    }
}

impl<const WORD: usize, const PAGE: usize> ErrorType for Nor<'_, WORD, PAGE> {
    type Error = NorFlashErrorKind;
}

impl<const WORD: usize, const PAGE: usize> ReadNorFlash for Nor<'_, WORD, PAGE> {
    const READ_SIZE: usize = 1;

    fn read(&mut self, _: u32, _: &mut [u8]) -> Result<(), Self::Error> {
        panic!("flash is read where it lies, and not copied")
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}

impl<const WORD: usize, const PAGE: usize> NorFlash for Nor<'_, WORD, PAGE> {
    const WRITE_SIZE: usize = WORD;
    const ERASE_SIZE: usize = PAGE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        nor_flash::check_erase(self, from, to).expect("whole pages are erased");
        let mut pages = self.bytes[from as usize..to as usize].chunks_mut(PAGE);
        pages.try_for_each(|page| self.power.change(page, &[0xff; PAGE]))
    }

    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        nor_flash::check_write(self, offset, bytes.len()).expect("whole words are written");
        let place = &mut self.bytes[offset as usize..][..bytes.len()];
        assert!(
            self.power.has_failed() || place.iter().all(|&byte| byte == 0xff),
            "only erased flash is written"
        );
        let wanted = Vec::from_iter(place.iter().zip(bytes).map(|(old, new)| old & new));
        self.power.change(place, &wanted)
    }
}
