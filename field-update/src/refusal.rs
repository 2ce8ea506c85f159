//! Why a step goes no further. It is put into words only at the last, since a [`Reason`] in each
//! `Result` on the way would fill a small stack.

use embedded_storage::nor_flash::NorFlashErrorKind;
use pmachine_core::words::Word;

use crate::Reason;

/// A template, and the numbers for its `%`s.
#[derive(Clone, Copy)]
pub struct Refusal(pub &'static str, pub [u32; 2]);

impl Refusal {
    pub const ON_TRIAL: Self = Self::plain("another script is still on trial");
    pub const NO_UPLOAD: Self = Self::plain("no upload is under way; the device may have been reset");
    pub const CHECKSUM: Self = Self::plain("the upload's checksum is wrong");
    pub const RECORD_TOO_LONG: Self = Self::plain("the signature is too long for a slot's header");
    pub const WORN: Self = Self::plain("the flash does not hold what was written to it");

    pub const fn plain(words: &'static str) -> Self {
        Self(words, [0, 0])
    }

    pub const fn flash(kind: NorFlashErrorKind) -> Self {
        Self::plain(match kind {
            NorFlashErrorKind::NotAligned => "the flash failed: an address is not aligned",
            NorFlashErrorKind::OutOfBounds => "the flash failed: an address is out of bounds",
            _ => "the flash failed",
        })
    }
}

impl From<Refusal> for Reason {
    #[inline(never)]
    fn from(Refusal(template, [first, second]): Refusal) -> Self {
        Self::of(template, &[Word::unsigned(first), Word::unsigned(second)])
    }
}
