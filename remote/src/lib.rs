//! A device on a serial port: what `pmachine device` and Lua's `pm.device` both do with one. It returns data, and
//! prints nothing.
//!
//! This crate serves those two, and promises no stable interface to others.

#![doc(hidden)]

mod connection;
mod crash;
mod key_file;
mod package;
mod port;
mod settings;
mod upload;
mod value;

pub use connection::Connection;
pub use crash::{Postmortem, possible_builds};
pub use key_file::{KeyFile, read_small, text_of};
pub use package::{read_script, read_script_from};
use pmachine_desktop::{OpenError, TrapReport};
pub use port::{DEFAULT_BAUD, known_ports, parse_baud};
pub use settings::{StoredSetting, Variable};
pub use upload::{Installed, Stage};
pub use value::Value;

/// Why an action came to nothing. Its words are safe to print.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The device said no, or would have; or a key or a package is not good.
    #[error("{0}")]
    Refused(String),
    /// The port or a file cannot be used, or the device does not answer.
    #[error("{0}")]
    Unreachable(String),
    #[error(transparent)]
    Script(#[from] OpenError),
    /// The new script trapped or hung on trial, and the old one is back.
    #[error("{report}\n{verdict}")]
    Trial { report: Box<TrapReport>, postmortem: Box<Postmortem>, verdict: String },
}

pub type Result<T = ()> = std::result::Result<T, Error>;
