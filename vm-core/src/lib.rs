//! A Pascal P-machine for firmware: it runs an image where it lies, in one fixed array, for as
//! long as its fuel lasts. It needs no heap, does no I/O, and has no `unsafe` code.
//!
//! [`Program::load`] checks an image. A [`Machine`] runs it in a [`Store`], and comes back with an
//! [`Event`] or a [`Trap`].

#![no_std]

#[macro_use]
mod example;

#[doc(hidden)]
pub mod arithmetic;
mod error;
#[doc(hidden)]
pub mod format;
mod host;
mod image;
pub mod interface;
mod interpreter;
#[doc(hidden)]
pub mod isa;
mod machine;
mod output;
mod program;
mod reader;
#[cfg(feature = "math")]
mod sine;
mod snapshot;
mod state;
mod store;
mod text;
mod trap;
mod value;

pub use error::{Error, Name, RunError};
pub use host::{
    Arguments, Array, FromScript, Host, ImportFn, ImportParameter, Imports, Reply, Text, ToScript, Var, View,
};
pub use image::Image;
pub use machine::{Event, Machine, Registers};
pub use output::Output;
pub use program::{Features, LoadError, Program};
pub use snapshot::SnapshotError;
pub use store::{MAX_STORE_CELLS, STORE_MARGIN, Store};
pub use trap::{Trap, TrapKind};
pub use value::{InputKind, Value};
