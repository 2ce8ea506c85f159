//! What generated bindings fail with. These errors are a few words each: one of [`Error`](crate::Error)'s 64 bytes would
//! cost a firmware over a kilobyte of flash.

use core::convert::Infallible;
use core::fmt;

use crate::{Event, LoadError, Name, RunError, TrapKind};

/// Declares the faults, each with its words.
macro_rules! faults {
    ($($fault:ident $words:literal,)*) => {
        /// Why bindings refuse something.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        #[repr(u32)] // A `Result` that has one is then moved in whole words.
        pub enum Fault { $(#[doc = concat!("It is shown as: ", $words, ".")] $fault,)* }

        impl Fault {
            /// What it means.
            pub const fn words(self) -> &'static str {
                match self { $(Self::$fault => $words,)* }
            }
        }
    };
}

faults! {
    NoProgram "the machine has no program",
    MissingImport "the script has an import that the interface lacks",
    WrongSignature "the script has it with other types than the interface",
    NoExport "the script does not export it",
    StoreSize "STORE is too small for the script or the call, or is larger than any may be",
    Busy "the main program or a call has not ended: run it to its end, or abandon it",
    NoResult "there is no result: no call of it has returned",
    OutOfRange "a value is outside its declared range",
    NotFinite "a real is not finite",
    WrongLength "a string is too long, or an array has another length",
    BadAddress "the script's address for a value is outside STORE",
    CannotLend "two `var` arguments overlap, or more than 1 KiB would have to be copied",
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.words())
    }
}

impl core::error::Error for Fault {}

/// A [`Fault`], and the import or export that it is about. The script's variables are as they were.
///
/// Only the refusal of a program borrows its name from the image. Any other is a `Refusal<'static>`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Refusal<'a> {
    pub(super) fault: Fault,
    pub(super) name: &'a [u8],
}

impl<'a> Refusal<'a> {
    /// Why.
    pub fn fault(&self) -> Fault {
        self.fault
    }

    /// The name of the import or export. It is empty if the fault is the whole program's.
    pub fn name(&self) -> &'a str {
        self.name.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }

    /// The same as bytes, which needs no check of UTF-8.
    pub fn name_bytes(&self) -> &'a [u8] {
        self.name
    }

    /// As the rest of this crate has it.
    pub(super) fn error(&self) -> crate::Error {
        let name = Name::of_bytes(self.name);
        match self.fault {
            Fault::MissingImport => crate::Error::MissingImport { name },
            Fault::WrongSignature => crate::Error::WrongSignature { name },
            fault => crate::Error::Bindings { name, fault },
        }
    }
}

impl fmt::Display for Refusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.name.is_empty() {
            write!(f, "`{}`: ", self.name.escape_ascii())?;
        }
        self.fault.fmt(f)
    }
}

impl fmt::Debug for Refusal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Refusal").field("fault", &self.fault).field("name", &self.name()).finish()
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Refusal<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=[u8]:a}: {}", self.name, self.fault);
    }
}

impl core::error::Error for Refusal<'_> {}

/// Why a run did not reach its end. `E` is the error of the imports that say `fails`.
///
/// The other errors of loading and of bindings convert to it, so it suits a function that embeds a script.
///
/// ```
/// assert!(size_of::<pmachine_core::bindings::Failure>() <= 4 * size_of::<usize>());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
#[repr(u32)] // As for `Fault`.
pub enum Failure<E = Infallible> {
    /// The bytes are not an image that this build of the machine can run.
    Load(LoadError),
    /// Something does not fit the interface. If it was a value of an import, the run has ended in a [`TrapKind::Host`] trap.
    Refused(Refusal<'static>),
    /// The script did something wrong. [`Machine::trap`](crate::Machine::trap) has the place, the values and the words.
    Trap(TrapKind),
    /// An import failed. The run has ended in a [`TrapKind::Host`] trap.
    Import(E),
    /// The run has paused for this reason. It can be resumed or abandoned.
    Unfinished(Event),
}

impl<E: fmt::Display> fmt::Display for Failure<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Load(error) => error.fmt(f),
            Self::Refused(refusal) => refusal.fmt(f),
            Self::Trap(kind) => kind.fmt(f),
            Self::Import(error) => RunError::Import(error).fmt(f),
            Self::Unfinished(event) => RunError::<Infallible>::Unfinished(*event).fmt(f),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Failure<E> {}

impl<E> From<LoadError> for Failure<E> {
    fn from(error: LoadError) -> Self {
        Self::Load(error)
    }
}

impl<E> From<Refusal<'static>> for Failure<E> {
    fn from(refusal: Refusal<'static>) -> Self {
        Self::Refused(refusal)
    }
}

/// For the refusal of a program whose image is not `'static`: `script.load(program).map_err(|it| it.fault())?`.
impl<E> From<Fault> for Failure<E> {
    fn from(fault: Fault) -> Self {
        Self::Refused(Refusal { fault, name: &[] })
    }
}
