//! An [`Error`] without its name, which is small enough to pass through every step.

use crate::{Error, Name};

/// Why a value did not cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A value, and the bounds that it is not between.
    Signed([i32; 3]),
    /// The same, of a `cardinal`.
    Unsigned([i32; 3]),
    /// A real is infinite or not a number.
    NotFinite,
    /// The script's address for it lies outside STORE.
    Address,
    /// The length of the host's value, and that of the script's.
    Length(u32, u32),
    /// See [`Error::CannotLend`].
    CannotLend,
    /// The cells that STORE has, and those that a call needs.
    NoRoom(u32, u32),
    /// The script does not have the export.
    NoExport,
    /// The interface does not have the import.
    NoImport,
    /// The script has it with another type.
    OtherSignature,
    /// See [`Error::NoProgram`].
    NoProgram,
    /// See [`Error::Busy`].
    Busy,
    /// See [`Error::NoResult`].
    NoResult,
}

impl Fault {
    /// The error, for the import or export with this name.
    #[inline(never)]
    pub fn error(self, name: &[u8]) -> Error {
        let name = Name::of_bytes(name);
        match self {
            Self::Signed([value, low, high]) | Self::Unsigned([value, low, high]) => {
                let mask = if let Self::Signed(_) = self { -1 } else { u32::MAX.into() };
                let whole = |cell| i64::from(cell) & mask;
                Error::OutOfRange { name, value: whole(value), low: whole(low), high: whole(high) }
            }
            Self::NotFinite => Error::NotFinite { name },
            Self::Address => Error::BadAddress { name },
            Self::Length(found, declared) => {
                Error::WrongLength { name, found: found as usize, declared: declared as usize }
            }
            Self::CannotLend => Error::CannotLend { name },
            Self::NoRoom(cells, needed) => {
                Error::StoreTooSmall { cells: cells as usize, needed: needed as usize }
            }
            Self::NoExport => Error::NoExport { name },
            Self::NoImport => Error::MissingImport { name },
            Self::OtherSignature => Error::WrongSignature { name },
            Self::NoProgram => Error::NoProgram,
            Self::Busy => Error::Busy,
            Self::NoResult => Error::NoResult,
        }
    }

    /// Checks that a cell lies between the bounds, which are those of a `cardinal` if `high` is beyond `i32::MAX`.
    ///
    /// # Errors
    /// It does not.
    #[inline]
    pub fn check(cell: i32, low: i64, high: i64) -> Result<i32, Self> {
        let values = [cell, low as i32, high as i32];
        match cell.wrapping_sub(values[1]) as u32 <= values[2].wrapping_sub(values[1]) as u32 {
            true => Ok(cell),
            false if high > i32::MAX.into() => Err(Self::Unsigned(values)),
            false => Err(Self::Signed(values)),
        }
    }

    /// For a slice of `found` elements where the script has `declared`.
    pub fn length(found: usize, declared: usize) -> Self {
        Self::Length(found.try_into().unwrap_or(u32::MAX), declared as u32)
    }
}
