//! The messages of the protocol. Postcard numbers variants and fields by their place, so each may
//! only be added at the end of its list, here and in [`encoding`](super::encoding).

use serde::{Deserialize, Serialize};

use crate::Crash;

/// The bytes of an image that one [`Request::Write`] carries, except for the last.
pub const CHUNK: usize = 192;

#[derive(Serialize)]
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
    /// Answered by `Details`.
    Details,
    /// A [`Warrant`](crate::Warrant) for the upload or the request that follows. Answered by `Done`.
    Warrant(&'a [u8]),
    /// Answered by `Done`.
    Revert { to_built_in: bool },
    /// Changes the variable if there is a value. If `lasting`, it stores the value, or forgets the stored
    /// one. Unlike `Set`, it is refused if it cannot do all of that. Answered by `Done`.
    Change { name: &'a str, value: Option<Setting<'a>>, lasting: bool },
    /// Asks for a stored setting. Answered by `Stored`.
    Stored { index: u32 },
    /// Answered by `Features`.
    Features,
}

/// Who may make a request of a device that has an owner.
#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    /// Anyone; an upload has a warrant of its own kind.
    Public,
    /// As the firmware chooses.
    Read,
    /// The owner.
    Change,
}

impl Request<'_> {
    pub fn access(&self) -> Access {
        match self {
            Self::Status | Self::Details | Self::Features | Self::Warrant(_) => Access::Public,
            Self::Begin { .. } | Self::Write { .. } | Self::Finish { .. } => Access::Public,
            Self::Get { .. } | Self::Name { .. } | Self::Crash | Self::Stored { .. } => Access::Read,
            Self::Set { .. } | Self::Revert { .. } | Self::Change { .. } => Access::Change,
        }
    }
}

/// `C` is a [`Crash`], which the device only lends.
#[derive(Serialize, Deserialize)]
pub enum Reply<'a, C = &'a Crash> {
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
    Crash(Option<C>),
    Details(Details<'a>),
    /// `None` is past the last.
    Stored(Option<Stored<'a>>),
    /// The bits of the features that its machine has.
    Features(u32),
}

/// What a [`Device`](crate::Device) says of itself beyond its [`Status`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Details<'a> {
    /// What a signature must say, or `None` if the device is open to anyone.
    #[serde(borrow)]
    pub terms: Option<Terms<'a>>,
    /// The version of its script.
    pub version: u32,
    /// No package below this version is accepted.
    pub least_version: u32,
    /// How often its script has crashed since it last ran well.
    pub strikes: u8,
    /// Whether a script has given way to an earlier one, since the last reset or upload.
    pub has_fallen_back: bool,
    /// Whether it stores settings.
    pub stores_settings: bool,
}

/// What a device that has an owner asks of a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Terms<'a> {
    /// The name of the product.
    pub product: &'a str,
    /// What the next signed request must quote.
    pub challenge: Challenge,
    /// Whether reading needs the key too.
    pub guards_reading: bool,
}

/// It names one device, and a moment that never comes again on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Challenge(pub(crate) [u8; 16]);

/// A setting in a device's flash.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stored<'a> {
    /// The variable, or the part of one.
    pub name: &'a str,
    /// What it was set to.
    pub value: Setting<'a>,
    /// Whether the present script has no such variable, or its type does not take the value.
    pub is_dropped: bool,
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
    /// A value of an enumeration, by its name; or a [`Numeral`](crate::Numeral).
    Name(&'a str),
    /// A string.
    Text(&'a [u8]),
}
