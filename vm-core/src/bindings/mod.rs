//! What firmware meets beside the bindings that are generated from its interface.
//!
//! `pmachine_compiler::bindings` in `build.rs` turns a Pascal unit into a trait `Imports`, a type for each of the
//! unit's types, and a `Script` with a method for each export. [`include_bindings!`](crate::include_bindings)
//! includes them. That `Script` has all the methods of [this one](Script) too.
//!
//! The crate in `examples/embedded` is a whole example.

mod failure;
pub mod glue;
mod script;
mod serving;
mod strings;
mod views;

pub use failure::{Failure, Fault, Refusal};
pub use script::{Holder, Script};
pub use serving::Links;
pub use strings::{FixedString, StringMut};
pub use views::{Elements, ElementsMut};

/// The bindings that `pmachine_compiler::bindings` made in this package's `build.rs`. It takes the name of the
/// unit's file, and belongs in a module of its own.
///
/// ```text
/// mod sensors {
///     pmachine_core::include_bindings!("sensors.pas");
/// }
/// ```
#[macro_export]
macro_rules! include_bindings {
    ($name:literal) => {
        ::core::include!(::core::concat!(::core::env!("OUT_DIR"), "/", $name, ".rs"));
    };
}
