//! A Pascal P-machine for firmware: it runs an image where it lies, in one fixed array, for as
//! long as its fuel lasts. It needs no heap, does no I/O, and has no `unsafe` code.
//!
//! [`Program::load`] checks an image. A [`Machine`] runs it in a [`Store`], and comes back with an
//! [`Event`] or a [`Trap`].

#![no_std]

#[doc(hidden)]
pub mod arithmetic;
#[doc(hidden)]
pub mod format;
pub mod interface;
mod interpreter;
#[doc(hidden)]
pub mod isa;
mod machine;
mod output;
mod program;
mod state;
mod store;
mod text;
mod trap;
mod value;

pub use machine::{Error, Event, Machine, Registers};
pub use output::Output;
pub use program::{Features, LoadError, Program};
pub use store::{MAX_STORE_CELLS, STORE_MARGIN, Store};
pub use trap::{Trap, TrapKind};
pub use value::{InputKind, Value};
