//! Why the machine refuses what the host asks.

use core::fmt;

use crate::{Event, LoadError, MAX_STORE_CELLS, SnapshotError, Trap};

/// The name of an import, export or parameter, copied into an error so that the error borrows
/// nothing. It keeps the first 32 bytes.
///
#[doc = example!()]
/// let Err(Error::NoExport { name }) = machine.get::<i32>("totl") else { panic!() };
/// assert_eq!(name.as_str(), "totl");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Name([u8; 32]);

impl Name {
    pub(crate) fn new(name: &str) -> Self {
        Self::of_bytes(name.as_bytes())
    }

    #[inline(never)]
    pub(crate) fn of_bytes(name: &[u8]) -> Self {
        let mut bytes = [0; 32];
        bytes.iter_mut().zip(name).for_each(|(to, &byte)| *to = byte);
        Self(bytes)
    }

    /// The name.
    pub fn as_str(&self) -> &str {
        let bytes = self.0.split(|&byte| byte == 0).next().unwrap_or_default();
        bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.as_str().escape_debug())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Name {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}", self.as_str());
    }
}

/// Why the machine did not do what the host asked. The script's variables are as they were.
///
#[doc = example!()]
/// let error = machine.set("limit", 101).unwrap_err();
/// assert!(matches!(error, Error::OutOfRange { high: 100, .. }));
/// assert_eq!(error.to_string(), "value out of range for `limit`: 101 is not in 0..100");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The image was refused.
    Load(LoadError),
    /// The snapshot was refused.
    Snapshot(SnapshotError),
    /// STORE has fewer cells than the program's bound, a call's arguments or a snapshot need.
    StoreTooSmall {
        /// The cells that it has, without the margin.
        cells: usize,
        /// The cells needed.
        needed: usize,
    },
    /// STORE has more than [`MAX_STORE_CELLS`] cells.
    StoreTooLarge,
    /// The buffer is too small for the snapshot.
    BufferTooSmall {
        /// The bytes needed.
        needed: usize,
    },
    /// The machine has no program.
    NoProgram,
    /// The machine is not waiting for this answer.
    NotAsked,
    /// The main program or a call has not ended. Run it to its end, or abandon it.
    Busy,
    /// No call has returned: none was made, or it trapped, halted, was abandoned or is still running.
    NoResult,
    /// The script exports nothing by this name.
    NoExport {
        /// The name that was asked for.
        name: Name,
    },
    /// The script has an import that the host has not bound.
    MissingImport {
        /// The import.
        name: Name,
    },
    /// The host's function does not take and give what the script declares, or an export is not as the interface has it.
    WrongSignature {
        /// The import or export.
        name: Name,
    },
    /// A call has too few arguments, or too many.
    ArgumentCount {
        /// The export.
        name: Name,
        /// How many were given.
        found: usize,
        /// How many it has parameters for.
        needed: usize,
    },
    /// The host's type and the script's do not match, or a function was taken for a variable.
    WrongType {
        /// The variable, parameter or function.
        name: Name,
    },
    /// A value is outside the declared range, or that of the host's type.
    OutOfRange {
        /// The variable, parameter or function.
        name: Name,
        /// The value.
        value: i64,
        /// The least allowed.
        low: i64,
        /// The greatest allowed.
        high: i64,
    },
    /// An integer is negative where a `qword` or a `u64` is wanted, or is beyond `i64::MAX` where a signed one is.
    #[cfg(feature = "int64")]
    WrongSign {
        /// The variable, parameter or function.
        name: Name,
        /// Whether the value is below 0.
        is_negative: bool,
        /// Its distance from 0.
        magnitude: u64,
    },
    /// A real is infinite or not a number.
    NotFinite {
        /// The variable, parameter or function.
        name: Name,
    },
    /// A string is too long, or an array or a record has another length.
    WrongLength {
        /// The variable, parameter or function.
        name: Name,
        /// The length of the host's value.
        found: usize,
        /// The length of the script's, or the string's capacity.
        declared: usize,
    },
    /// There is no such element, field or argument.
    NoSuchPart {
        /// What it was looked for in.
        name: Name,
    },
    /// The host may not write there: the parameter is not `var`, or the call has ended.
    ReadOnly {
        /// The parameter or function.
        name: Name,
    },
    /// The script's address for it lies outside STORE.
    BadAddress {
        /// The variable, parameter or function.
        name: Name,
    },
    /// Generated bindings, as a [`Driver`](crate::Driver), have refused a value.
    Bindings {
        /// The import.
        name: Name,
        /// Why.
        fault: crate::bindings::Fault,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Load(error) => error.fmt(f),
            Self::Snapshot(error) => error.fmt(f),
            Self::StoreTooSmall { cells, needed } => write!(
                f,
                "to rule out a store overflow the program needs {needed} cells, and STORE has {cells}"
            ),
            Self::StoreTooLarge => write!(f, "STORE may have at most {MAX_STORE_CELLS} cells"),
            Self::BufferTooSmall { needed } => write!(f, "the snapshot needs a buffer of {needed} bytes"),
            Self::NoProgram => f.write_str("the machine has no program"),
            Self::NotAsked => f.write_str("the machine is not waiting for this answer"),
            Self::Busy => {
                f.write_str("the main program or a call has not ended: run it to its end, or abandon it")
            }
            Self::NoResult => f.write_str("there is no result: no call has returned"),
            Self::NoExport { name } => write!(f, "the script does not export `{name}`"),
            Self::MissingImport { name } => {
                write!(f, "the script imports `{name}`, which the host does not provide")
            }
            Self::WrongSignature { name } => {
                write!(
                    f,
                    "the host's `{name}` does not have the parameters and result that the script declares"
                )
            }
            Self::ArgumentCount { name, found, needed } => {
                let plural = if *needed == 1 { "" } else { "s" };
                write!(f, "`{name}` takes {needed} argument{plural}, not {found}")
            }
            Self::WrongType { name } => write!(f, "`{name}` has another type in the script"),
            Self::OutOfRange { name, value, low, high } => {
                write!(f, "value out of range for `{name}`: {value} is not in {low}..{high}")
            }
            #[cfg(feature = "int64")]
            Self::WrongSign { name, is_negative, magnitude } => match is_negative {
                true => write!(f, "value out of range for `{name}`: -{magnitude} is not in 0..{}", u64::MAX),
                false => write!(f, "value out of range for `{name}`: {magnitude} is above {}", i64::MAX),
            },
            Self::NotFinite { name } => write!(f, "the real for `{name}` is not finite"),
            Self::WrongLength { name, found, declared } => {
                write!(
                    f,
                    "`{name}` is declared with length {declared}, and the host's value has length {found}"
                )
            }
            Self::NoSuchPart { name } => write!(f, "`{name}` has no such element, field or argument"),
            Self::ReadOnly { name } => write!(f, "`{name}` may only be read"),
            Self::BadAddress { name } => write!(f, "the script's address for `{name}` is outside STORE"),
            Self::Bindings { name, fault } => write!(f, "`{name}`: {fault}"),
        }
    }
}

impl core::error::Error for Error {}

impl From<LoadError> for Error {
    fn from(error: LoadError) -> Self {
        Self::Load(error)
    }
}

/// Why a [`Host`](crate::Host) did not bring a run to its end. `E` is the error of its imports.
///
/// Every other error of this crate converts to it, so it suits a function that embeds a script.
///
#[doc = example!()]
/// let outcome = Host::new().call::<i32>(&mut machine, &mut (), "gather", (1000,), 10);
/// assert_eq!(outcome, Err(RunError::Unfinished(Event::OutOfFuel)));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum RunError<E = Error> {
    /// The machine refused something that the host gave or asked for.
    Refused(Error),
    /// The script did something wrong.
    Trap(Trap),
    /// An import failed. The run has ended in a [`TrapKind::Host`](crate::TrapKind::Host) trap.
    Import(E),
    /// The run has paused for this reason. It can be resumed or abandoned.
    Unfinished(Event),
}

impl<E: fmt::Display> fmt::Display for RunError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Refused(error) => error.fmt(f),
            Self::Trap(trap) => trap.fmt(f),
            Self::Import(error) => write!(f, "an import failed: {error}"),
            Self::Unfinished(Event::OutOfFuel) => f.write_str("out of fuel"),
            Self::Unfinished(Event::Paused) => f.write_str("the host paused the run"),
            Self::Unfinished(Event::Input(kind)) => write!(f, "the script waits to read {kind}"),
            Self::Unfinished(_) => f.write_str("the script waits for an import"),
        }
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for RunError<E> {}

impl<E> From<Error> for RunError<E> {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl<E> From<LoadError> for RunError<E> {
    fn from(error: LoadError) -> Self {
        Self::Refused(error.into())
    }
}

impl<E> From<Trap> for RunError<E> {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}
