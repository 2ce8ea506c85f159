//! The messages of the protocol. Postcard numbers variants and fields by their place, so each may
//! only be added at the end of its list.

use serde::{Deserialize, Serialize};

use crate::Crash;

/// The bytes of an image that one [`Request::Write`] carries, except for the last.
pub const CHUNK: usize = 192;

#[derive(Serialize, Deserialize)]
pub enum Request<'a> {
    /// Answered by `Status`.
    Status,
    /// Starts an upload, and drops any other. Answered by `Received`.
    Begin { length: u32, checksum: u32 },
    /// Answered by `Received`. Bytes for any offset but the next are ignored.
    Write { offset: u32, bytes: &'a [u8] },
    /// Checks the image and puts it on trial. Answered by `Done`.
    Finish { signature: &'a [u8] },
    /// Answered by `Value`.
    Get { name: &'a str },
    /// Answered by `Done`.
    Set { name: &'a str, value: Setting<'a> },
    /// Asks for the name of an exported variable. Answered by `Name`.
    Name { index: u32 },
    /// Answered by `Crash`.
    Crash,
}

#[derive(Serialize, Deserialize)]
pub enum Reply<'a> {
    /// The request, or its version, is unknown. It is the first in every version.
    Unsupported,
    /// The request was understood, and not carried out.
    Refused(&'a str),
    Done,
    Status(Status),
    /// How many bytes of the image the device has, and so the offset that it wants next.
    Received(u32),
    Value(Setting<'a>),
    /// `None` is past the last.
    Name(Option<&'a str>),
    Crash(Option<Crash>),
}

/// What a device is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Status {
    /// The [`Program::id`](pmachine_core::Program::id) of its script.
    pub script: u32,
    /// The size of that image.
    pub image_bytes: u32,
    /// Where that image lies.
    pub origin: Origin,
    /// Whether the script has been stopped, for a trap or a hang.
    pub stopped: bool,
    /// What became of the last upload.
    pub update: Update,
    /// The size of the largest image that a slot holds.
    pub slot_bytes: u32,
    /// The size of STORE.
    pub store_cells: u32,
}

/// Where a script runs from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Origin {
    /// The firmware itself.
    BuiltIn,
    /// Slot 0 or 1.
    Slot(u8),
}

/// What became of the last upload that passed its checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Update {
    /// There has been none since the device was reset.
    None,
    /// It runs, but a reset would bring the old script back.
    OnTrial,
    /// It is the device's script.
    Confirmed,
    /// It failed its trial, and the old script is back.
    RolledBack,
}

/// The value of a variable that a script exports.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Setting<'a> {
    /// An integer, signed or not.
    Integer(i64),
    /// A real.
    Real(f32),
    /// A boolean.
    Boolean(bool),
    /// A character.
    Char(u8),
    /// A value of an enumeration, by its name.
    Name(&'a str),
    /// A string.
    Text(&'a [u8]),
}
