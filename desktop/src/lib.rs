//! What the `pmachine` command and the Lua binding both need around the machine: opening a script,
//! reading its input, keeping its files, and putting its traps into words.
//!
//! This crate serves those two, and promises no stable interface to others.

#![doc(hidden)]

mod check;
mod console;
mod dropped;
mod dump;
mod files;
mod input;
mod members;
mod observer;
mod report;
mod script;
mod stall;

pub use check::Checker;
pub use console::{Console, SharedConsole, Stream};
pub use dropped::{DropWatch, Dropped};
pub use dump::dump;
pub use files::{FileError, Files};
pub use input::Input;
pub use members::Member;
pub use observer::{Observer, Ran, run_observed};
pub use report::{TaskReport, TrapReport};
pub use script::{OpenError, Script, ScriptFile};
pub use stall::Stall;

/// The size of STORE, unless the user gives another.
pub const DEFAULT_STORE_CELLS: usize = 1 << 20;

/// A STORE of zeros with its margin, or `None` if there is not the memory for it.
pub fn allocate_store(cells: usize) -> Option<Vec<i32>> {
    let length = cells.checked_add(pmachine_core::STORE_MARGIN)?;
    // `vec!` gets untouched zero pages but aborts on failure, so the size is tried first.
    Vec::<i32>::new().try_reserve_exact(length).ok()?;
    Some(vec![0; length])
}

/// The path of a source file from the root, for a tool that runs in another folder.
pub fn whole_path(file: &str) -> String {
    let path = std::path::Path::new(file);
    // A canonical path on Windows has a prefix that most tools refuse.
    let whole = if cfg!(windows) { std::path::absolute(path) } else { path.canonicalize() };
    whole.map_or(file.into(), |path| path.to_string_lossy().into())
}
