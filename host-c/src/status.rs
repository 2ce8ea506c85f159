//! What every function gives.

use core::ffi::{CStr, c_char};

use pmachine_core::bindings::Fault;
use pmachine_core::{Error, Event, LoadError, SnapshotError};

/// Declares the statuses, each with its number and its words.
macro_rules! words {
    ($($status:ident $words:literal,)*) => {
        const ALL: &[(pm_status, &CStr)] = &[$((pm_status::$status, $words)),*];

        /// Fails to compile if a status has no words.
        const _: fn(pm_status) = |status| match status { $(pm_status::$status => (),)* };
    };
}

/// PM_OK; above that, why a run has paused; below it, an error.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(i32)]
pub enum pm_status {
    /// It is done.
    PM_OK = 0,
    /// The fuel is spent. Run again to go on.
    PM_OUT_OF_FUEL = 1,
    /// An import answers later. The next run calls it again.
    PM_PENDING = 2,
    /// All tasks are waiting. The chip may sleep, and any export can be called.
    PM_WAITING = 3,
    /// The script reads, and waits for `pm_give_input`.
    PM_INPUT = 4,
    /// The script did something wrong: see `pm_trap_words`.
    PM_TRAP = -1,
    /// An import failed, which has ended the run.
    PM_FAILED = -2,
    /// A pointer is NULL.
    PM_NULL = -3,
    /// A pointer is not aligned.
    PM_MISALIGNED = -4,
    /// The storage or a buffer is too small.
    PM_TOO_SMALL = -5,
    /// An argument is not one that the function takes.
    PM_INVALID = -6,
    /// The machine or device was used from one of its own callbacks.
    PM_IN_USE = -7,
    /// The bytes are not a whole image of a version that this library reads.
    PM_BAD_IMAGE = -8,
    /// The image needs a feature that the library was built without.
    PM_NEEDS_FEATURE = -9,
    /// The bytes are not a whole snapshot of a version that this library reads.
    PM_BAD_SNAPSHOT = -10,
    /// The snapshot is of another image.
    PM_OTHER_IMAGE = -11,
    /// The device refuses, or its flash has failed: see `pm_device_reason`.
    PM_REFUSED = -12,
    /// The script has no native code. It still runs.
    PM_INTERPRETED = -13,
    /// No script is loaded, or the device's may not run now.
    PM_NO_PROGRAM = -20,
    /// The script has an import that the interface lacks: see `pm_culprit`.
    PM_MISSING_IMPORT = -21,
    /// The script has an import or export with other types than the interface: see `pm_culprit`.
    PM_WRONG_SIGNATURE = -22,
    /// The script does not have the export.
    PM_NO_EXPORT = -23,
    /// STORE is too small for the script, the call or the snapshot.
    PM_STORE_SIZE = -24,
    /// The main program or a call has not ended. Run it to its end, or abandon it.
    PM_BUSY = -25,
    /// No call of this export has returned.
    PM_NO_RESULT = -26,
    /// A value is outside its declared range.
    PM_OUT_OF_RANGE = -27,
    /// A real is infinite or not a number.
    PM_NOT_FINITE = -28,
    /// A string is too long, an array has another length, or there is no such element.
    PM_WRONG_LENGTH = -29,
    /// The script's address for a value is outside STORE.
    PM_BAD_ADDRESS = -30,
    /// A script for machine 1 passes more than 1 KiB of text or bytes at once.
    PM_CANNOT_LEND = -31,
}

words! {
    PM_OK c"done",
    PM_OUT_OF_FUEL c"out of fuel",
    PM_PENDING c"the script waits for an import",
    PM_WAITING c"all tasks wait",
    PM_INPUT c"the script waits to read",
    PM_TRAP c"the script trapped",
    PM_FAILED c"an import failed",
    PM_NULL c"a pointer is NULL",
    PM_MISALIGNED c"a pointer is not aligned",
    PM_TOO_SMALL c"the storage or a buffer is too small",
    PM_INVALID c"an argument is not valid",
    PM_IN_USE c"it is in use by the call that led here",
    PM_BAD_IMAGE c"not a whole image of a known version",
    PM_NEEDS_FEATURE c"the image needs a feature that the library lacks",
    PM_BAD_SNAPSHOT c"not a whole snapshot of a known version",
    PM_OTHER_IMAGE c"the snapshot is of another image",
    PM_REFUSED c"the device refuses",
    PM_INTERPRETED c"the script is interpreted",
    PM_NO_PROGRAM c"no script may run",
    PM_MISSING_IMPORT c"the script has an import that the interface lacks",
    PM_WRONG_SIGNATURE c"the script has other types than the interface",
    PM_NO_EXPORT c"the script does not have the export",
    PM_STORE_SIZE c"STORE is too small",
    PM_BUSY c"the main program or a call has not ended",
    PM_NO_RESULT c"no call has returned",
    PM_OUT_OF_RANGE c"a value is outside its declared range",
    PM_NOT_FINITE c"a real is not finite",
    PM_WRONG_LENGTH c"a string or an array has a wrong length",
    PM_BAD_ADDRESS c"the script's address is outside STORE",
    PM_CANNOT_LEND c"more than 1 KiB would have to be copied",
}

/// A status in words. It is never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pm_status_words(status: i32) -> *const c_char {
    ALL.iter()
        .find(|(known, _)| *known as i32 == status)
        .map_or(c"unknown status", |(_, words)| words)
        .as_ptr()
}

/// What the Rust of a function gives. Its error may be a pause too.
pub type Outcome<T = ()> = Result<T, pm_status>;

#[inline(always)]
pub fn status(body: impl FnOnce() -> Outcome) -> pm_status {
    body().err().unwrap_or(pm_status::PM_OK)
}

impl From<Fault> for pm_status {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::NoProgram => Self::PM_NO_PROGRAM,
            Fault::MissingImport => Self::PM_MISSING_IMPORT,
            Fault::WrongSignature => Self::PM_WRONG_SIGNATURE,
            Fault::NoExport => Self::PM_NO_EXPORT,
            Fault::StoreSize => Self::PM_STORE_SIZE,
            Fault::Busy => Self::PM_BUSY,
            Fault::NoResult => Self::PM_NO_RESULT,
            Fault::OutOfRange => Self::PM_OUT_OF_RANGE,
            Fault::NotFinite => Self::PM_NOT_FINITE,
            Fault::WrongLength => Self::PM_WRONG_LENGTH,
            Fault::BadAddress => Self::PM_BAD_ADDRESS,
            Fault::CannotLend => Self::PM_CANNOT_LEND,
            _ => Self::PM_INVALID,
        }
    }
}

impl From<Event> for pm_status {
    fn from(event: Event) -> Self {
        match event {
            Event::Done => Self::PM_OK,
            Event::Import(_) => Self::PM_PENDING,
            Event::Input(_) => Self::PM_INPUT,
            #[cfg(feature = "tasks")]
            Event::Waiting => Self::PM_WAITING,
            _ => Self::PM_OUT_OF_FUEL,
        }
    }
}

impl From<LoadError> for pm_status {
    fn from(error: LoadError) -> Self {
        if let LoadError::Features { .. } = error { Self::PM_NEEDS_FEATURE } else { Self::PM_BAD_IMAGE }
    }
}

impl From<Error> for pm_status {
    fn from(error: Error) -> Self {
        match error {
            Error::Snapshot(SnapshotError::OtherProgram { .. }) => Self::PM_OTHER_IMAGE,
            Error::Snapshot(_) => Self::PM_BAD_SNAPSHOT,
            Error::StoreTooSmall { .. } => Self::PM_STORE_SIZE,
            Error::BufferTooSmall { .. } => Self::PM_TOO_SMALL,
            Error::NoProgram => Self::PM_NO_PROGRAM,
            _ => Self::PM_INVALID,
        }
    }
}
