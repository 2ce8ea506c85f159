//! What generated bindings call, in Rust and through `host-c`. Firmware has no need of it.
//!
//! Bindings may be kept in a repository, so this is as stable as the rest of the crate. Nothing here trusts the
//! image or the generated code: a wrong address or size gives a [`Fault`], or other cells of the same STORE.
//!
//! An import or export has one of two layouts. In a script for machine 1 each scalar and character has a cell. In
//! any other, all that can be packed is.

mod cursor;
mod exports;
mod link;
mod memory;
mod shapes;
mod spans;

use core::cell::Cell;

pub use cursor::Cursor;
pub(super) use cursor::length_places;
pub(super) use exports::NO_EXPORT;
pub use exports::{call, has, result, start, variable};
pub use link::{Declared, Link, fingerprint};
pub use memory::{Extent, Memory};
pub use shapes::{Array, Cellular, Ordinal, Packed, Real, Scalar, Shape, Str, Wide, least, within};
pub use spans::{Lent, Span};

pub use super::Fault;
use crate::Output;

/// An interface, with room for what a program's imports and exports are in it.
pub trait Interface {
    /// What it declares.
    fn declared(&self) -> Declared;

    /// One for each import and export.
    fn links(&mut self) -> &mut [Link];
}

/// An interface whose imports an `H` provides. Each is known by its number in [`Declared`].
pub trait Serve<H>: Interface {
    /// What an import may fail with.
    type Error;

    /// Calls an import that has only scalars and never waits. It gives [`Halt::NeedsMemory`] for any other.
    ///
    /// # Errors
    /// Why there is no result.
    fn by_value(host: &mut H, import: usize, arguments: Arguments<'_>) -> Result<i32, Halt<Self::Error>>;

    /// Calls any other import.
    ///
    /// # Errors
    /// Why there is no result.
    fn by_address(host: &mut H, import: usize, memory: &mut Memory<'_>) -> Result<i32, Halt<Self::Error>>;

    /// Takes what the script has written.
    fn output(host: &mut H, text: Output<'_>);
}

/// The cells from an import's first argument on.
#[derive(Clone, Copy)]
pub struct Arguments<'a>(pub &'a [Cell<i32>]);

impl Arguments<'_> {
    /// The cell at a position from 0.
    #[inline(always)]
    pub fn cell(self, position: usize) -> i32 {
        self.0.get(position).map_or(0, Cell::get)
    }
}

/// Why an import has given no result.
pub enum Halt<E> {
    /// It is one for [`Serve::by_address`], and has not been called.
    NeedsMemory,
    /// It answers later.
    Pending,
    /// It has failed.
    Failed(E),
    /// An argument or the result does not suit its type.
    Misfit(Fault),
}

impl<E> From<Fault> for Halt<E> {
    fn from(fault: Fault) -> Self {
        Self::Misfit(fault)
    }
}
