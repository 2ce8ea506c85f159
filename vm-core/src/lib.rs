//! A Pascal P-machine for firmware: it runs an image where it lies, in one fixed array, for as
//! long as its fuel lasts. It needs no heap, does no I/O, and has no `unsafe` code.
//!
//! [`Program::load`] checks an image, which [`include_script!`] includes. A [`Machine`] runs it in a
//! [`Store`]. Firmware reaches the script through [`bindings`], which are generated from its interface. For a
//! script whose imports are not known at build time, a [`Host`] binds them by name, and calls its exports.
//!
//! ```
//! use pmachine_core::{Host, Machine, Program, Store};
//! # use pmachine_compiler::{Language, Source, compile};
//! let script = "
//!     function sample(channel: byte): integer; external;
//!     function sum(a, b: byte): integer;
//!     begin sum := sample(a) + sample(b) end;
//!     exports sum;
//!     begin end.";
//! # let image = compile(&Source::new("sum.pas", script), Language::Pascal, &Default::default()).unwrap();
//! // `image` is that script, as `build.rs` or `pmachine build` compiled it.
//! let mut machine = Machine::new(Program::load(&image)?, Store::<64>::new())?;
//! let mut host = Host::new().import("sample", |gain: &mut i32, channel: u8| *gain * i32::from(channel));
//! host.finish(&mut machine, &mut 10, 1000)?;
//! assert_eq!(host.call::<i32>(&mut machine, &mut 10, "sum", (1, 2), 1000)?, 30);
//! # Ok::<(), pmachine_core::RunError>(())
//! ```
//!
//! In the other examples, `image`, `program` and `machine` are those of the script that is shown with the
//! example, which has not begun. Where none is shown, they are those of this one, after its main program:
//!
//! ```pascal
#![doc = include_str!("example.pas")]
//! ```

#![no_std]

#[macro_use]
mod example;

#[doc(hidden)]
pub mod arithmetic;
pub mod bindings;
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
#[cfg(feature = "native")]
pub mod native;
mod output;
mod parked;
mod program;
mod reader;
#[cfg(feature = "math")]
mod sine;
mod snapshot;
mod state;
mod store;
mod text;
mod trap;
#[cfg(feature = "tasks")]
mod turns;
mod value;
#[doc(hidden)]
pub mod words;

pub use error::{Error, Name, RunError};
pub use host::{
    Arguments, Array, Caller, Driver, FromScript, Host, ImportFn, ImportParameter, Imports, Linker, Reply,
    Text, ToScript, Var, View,
};
#[cfg(feature = "tasks")]
pub use host::{Task, TaskState};
pub use image::Image;
pub use machine::{Event, Machine, Registers};
pub use output::Output;
pub use parked::{Parked, Resumed};
pub use program::{Features, LoadError, Program};
pub use snapshot::SnapshotError;
pub use store::{MAX_STORE_CELLS, STORE_MARGIN, Store};
pub use trap::{Trap, TrapKind};
pub use value::{InputKind, Value};
