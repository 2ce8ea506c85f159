//! The imports and exports of a program, read from the image as they are needed.

use core::fmt;
use core::marker::PhantomData;

use serde::{Deserialize, Serialize};

/// Items that lie one after the other in the image. It ends early at one that is malformed.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct List<'a, T> {
    bytes: &'a [u8],
    #[serde(skip)]
    item: PhantomData<fn() -> T>,
}

impl<'a, T> List<'a, T> {
    #[doc(hidden)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, item: PhantomData }
    }
}

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        Self::new(self.bytes)
    }
}

impl<T> fmt::Debug for List<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "List({} bytes)", self.bytes.len())
    }
}

impl<'a, T: Deserialize<'a>> Iterator for List<'a, T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        let (item, rest) = postcard::take_from_bytes(self.bytes).ok()?;
        self.bytes = rest;
        Some(item)
    }
}

/// The type of a value that crosses between host and script.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Type<'a> {
    /// A signed integer between the bounds.
    Integer { low: i32, high: i32 },
    /// An unsigned integer between the bounds.
    Unsigned { low: u32, high: u32 },
    /// False or true.
    Boolean,
    /// A byte between the bounds.
    Char { low: u8, high: u8 },
    /// A finite binary32.
    Real,
    /// The values from `low` to `high`, each with a name.
    Enumeration {
        low: i32,
        high: i32,
        #[serde(borrow)]
        names: List<'a, &'a str>,
    },
    /// A cell with the length, then `capacity` cells for characters.
    String { capacity: u8 },
    /// An element for each index from `low` to `high`, of `stride` cells. The list has their one type.
    Array { low: i32, high: i32, stride: u32, element: List<'a, Type<'a>> },
    /// Any number of elements of `stride` cells. The list has their one type.
    OpenArray { stride: u32, element: List<'a, Type<'a>> },
    /// Fields, in `cells` cells.
    Record { cells: u32, fields: List<'a, Field<'a>> },
}

/// A field of a record.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its first cell, from the start of the record.
    pub offset: u32,
    /// Its type.
    pub ty: Type<'a>,
}

/// A parameter of an import or an export.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Parameter<'a> {
    /// Its name.
    pub name: &'a str,
    /// Whether the callee may change it.
    pub var: bool,
    /// Its type.
    pub ty: Type<'a>,
}

/// The parameters and result of an import or an export.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Signature<'a> {
    /// The parameters, in order.
    #[serde(borrow)]
    pub parameters: List<'a, Parameter<'a>>,
    /// None for a procedure.
    pub result: Option<Type<'a>>,
}

/// A function that the host provides.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Import<'a> {
    /// The name that it is bound by.
    pub name: &'a str,
    /// Its type.
    pub signature: Signature<'a>,
}

/// Something that the host may use.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Export<'a> {
    /// The name that it is found by.
    pub name: &'a str,
    /// The code address of a function, or the address of a variable.
    pub address: i32,
    /// What it is.
    pub item: Exported<'a>,
}

/// What an export is.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Exported<'a> {
    /// A procedure or function.
    Function(#[serde(borrow)] Signature<'a>),
    /// A variable of the main program.
    Variable(Type<'a>),
}
