//! Why an update goes no further. It is put into words only at the last, since a [`Reason`] in each
//! `Result` on the way would fill a small stack.

use core::fmt;

use embedded_storage::nor_flash::NorFlashErrorKind;
use pmachine_core::LoadError;

use crate::Reason;

pub enum Refusal {
    OnTrial,
    NoUpload,
    TooLarge { length: usize, room: usize },
    Chunk { found: usize, due: usize },
    Incomplete { received: usize, length: usize },
    Checksum,
    Image(LoadError),
    Store { needed: usize, cells: usize },
    RecordTooLong,
    Flash(NorFlashErrorKind),
    Worn,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OnTrial => f.write_str("another script is still on trial"),
            Self::NoUpload => f.write_str("no upload is under way; the device may have been reset"),
            Self::TooLarge { length, room } => {
                write!(f, "the image has {length} bytes, and a slot holds {room}")
            }
            Self::Chunk { found, due } => write!(f, "the chunk has {found} bytes, not {due}"),
            Self::Incomplete { received, length } => write!(f, "only {received} bytes of {length} have come"),
            Self::Checksum => f.write_str("the upload's checksum is wrong"),
            Self::Image(error) => error.fmt(f),
            Self::Store { needed, cells } => {
                write!(f, "the script needs a STORE of {needed} cells, and the device has {cells}")
            }
            Self::RecordTooLong => f.write_str("the signature is too long for a slot's header"),
            Self::Flash(kind) => write!(f, "the flash failed: {kind}"),
            Self::Worn => f.write_str("the flash does not hold what was written to it"),
        }
    }
}

impl Refusal {
    #[inline(never)]
    pub fn in_words(self) -> Reason {
        Reason::new(self)
    }
}
