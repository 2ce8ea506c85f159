//! The imports and exports of a program, read from the image as they are needed.

use core::fmt;
use core::marker::PhantomData;

use serde::Serialize;

use crate::reader::{Reader, Stored};

/// Items that lie one after the other in the image. It ends early at one that is malformed.
///
#[doc = example!()]
/// assert_eq!(program.exports().count(), 8);
/// # Ok::<(), RunError>(())
/// ```
#[derive(Serialize)]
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

impl<'a, T: Stored<'a>> Iterator for List<'a, T> {
    type Item = T;

    #[inline(never)]
    fn next(&mut self) -> Option<T> {
        let mut reader = Reader::new(self.bytes);
        let item = reader.read();
        self.bytes = reader.rest()?;
        Some(item)
    }
}

/// The type of a value that crosses between host and script.
///
#[doc = example!()]
/// assert!(matches!(machine.variable("name")?.ty(), Type::String { capacity: 8 }));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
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
    Enumeration { low: i32, high: i32, names: List<'a, &'a str> },
    /// A length, then room for `capacity` characters.
    String { capacity: u8 },
    /// An element for each index from `low` to `high`, each `stride` cells from the last, or bytes if it is packed.
    /// The list has their one type.
    Array { low: i32, high: i32, stride: u32, element: List<'a, Type<'a>> },
    /// Any number of elements, with `stride` and the list as for an array.
    OpenArray { stride: u32, element: List<'a, Type<'a>> },
    /// Fields, in `cells` cells.
    Record { cells: u32, fields: List<'a, Field<'a>> },
    /// A string of more than 255 characters, whose length takes the room of two.
    LongString { capacity: u16 },
    /// A signed integer of 64 bits, in two cells. Like the next two, it occurs only with its feature.
    Int64,
    /// An unsigned integer of 64 bits, in two cells.
    Qword,
    /// A finite binary64, in two cells.
    Double,
}

/// Whether a value has a byte for each character or scalar, and crosses by its byte address. Views hide this.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packed(pub bool);

impl Packed {
    /// In an image it is this byte, or nothing. No type and no flag begins so.
    pub(crate) const MARK: u8 = 0x7f;

    /// The cells for so many characters or scalars.
    pub(crate) fn cells(self, units: usize) -> usize {
        if self.0 { units.div_ceil(4) } else { units }
    }

    /// The address of a value that begins with this cell.
    pub(crate) fn address(self, cell: usize) -> usize {
        if self.0 { cell.saturating_mul(4) } else { cell }
    }
}

impl Serialize for Packed {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.0 { serializer.serialize_u8(Self::MARK) } else { serializer.serialize_unit() }
    }
}

/// A field of a record.
///
#[doc = example!()]
/// let Type::Record { fields, .. } = machine.variable("last")?.ty().clone() else { panic!() };
/// assert!(fields.map(|field| (field.name, field.offset)).eq([("channel", 0), ("level", 1)]));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Field<'a> {
    /// Its name.
    pub name: &'a str,
    /// Its first cell, from the start of the record.
    pub offset: u32,
    #[doc(hidden)]
    pub packed: Packed,
    /// Its type.
    pub ty: Type<'a>,
}

/// A parameter of an import or an export.
///
#[doc = example!("function sample(var channel: byte): real; external; var b: byte; x: real; begin x := sample(b) end.")]
/// let parameter = program.imports().next().unwrap().signature.parameters.next().unwrap();
/// assert_eq!((parameter.name, parameter.var), ("channel", true));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Parameter<'a> {
    /// Its name.
    pub name: &'a str,
    /// Whether the callee may change it.
    pub var: bool,
    #[doc(hidden)]
    pub packed: Packed,
    /// Its type.
    pub ty: Type<'a>,
}

/// The parameters and result of an import or an export.
///
#[doc = example!("function sample(var channel: byte): real; external; var b: byte; x: real; begin x := sample(b) end.")]
/// let Signature { parameters, result, .. } = program.imports().next().unwrap().signature;
/// assert!(parameters.count() == 1 && matches!(result, Some(Type::Real)));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Signature<'a> {
    /// The parameters, in order.
    pub parameters: List<'a, Parameter<'a>>,
    /// Of the result.
    #[doc(hidden)]
    pub packed: Packed,
    /// None for a procedure.
    pub result: Option<Type<'a>>,
}

/// A function that the host provides.
///
#[doc = example!("function sample(var channel: byte): real; external; var b: byte; x: real; begin x := sample(b) end.")]
/// assert_eq!(program.imports().next().unwrap().name, "sample");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Import<'a> {
    /// The name that it is bound by.
    pub name: &'a str,
    /// Its type.
    pub signature: Signature<'a>,
}

/// Something that the host may use.
///
#[doc = example!()]
/// assert_eq!(program.exports().next().unwrap().name, "total");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Export<'a> {
    /// The name that it is found by.
    pub name: &'a str,
    /// The code address of a function, or the address of a variable.
    #[doc(hidden)]
    pub address: i32,
    /// Of a variable.
    #[doc(hidden)]
    pub packed: Packed,
    /// What it is.
    pub item: Exported<'a>,
}

/// What an export is.
///
#[doc = example!()]
/// let functions = program.exports().filter(|export| matches!(export.item, Exported::Function(_)));
/// assert_eq!(functions.count(), 3);
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub enum Exported<'a> {
    /// A procedure or function.
    Function(Signature<'a>),
    /// A variable of the main program.
    Variable(Type<'a>),
}

/// Only the assembler makes these, so that they can gain fields.
macro_rules! constructors {
    ($($name:ident($($field:ident: $ty:ty),*);)*) => {$(
        impl<'a> $name<'a> {
            #[doc(hidden)]
            pub fn new($($field: $ty),*) -> Self {
                Self { $($field),* }
            }
        }
    )*};
}

constructors! {
    Field(name: &'a str, offset: u32, packed: Packed, ty: Type<'a>);
    Parameter(name: &'a str, var: bool, packed: Packed, ty: Type<'a>);
    Signature(parameters: List<'a, Parameter<'a>>, packed: Packed, result: Option<Type<'a>>);
    Import(name: &'a str, signature: Signature<'a>);
    Export(name: &'a str, address: i32, packed: Packed, item: Exported<'a>);
}

/// Out of line, because every search by name has it.
#[inline(never)]
fn same_name(declared: &str, given: &str) -> bool {
    declared.len() == given.len()
        && declared.bytes().zip(given.bytes()).all(|(x, y)| x.eq_ignore_ascii_case(&y))
}

impl Import<'_> {
    pub(crate) fn is_named(&self, name: &str) -> bool {
        same_name(self.name, name)
    }
}

impl Export<'_> {
    pub(crate) fn is_named(&self, name: &str) -> bool {
        same_name(self.name, name)
    }
}

impl Parameter<'_> {
    pub(crate) fn is_open(&self) -> bool {
        matches!(self.ty, Type::OpenArray { .. })
    }

    #[doc(hidden)]
    pub fn by_address(&self) -> bool {
        self.var || !self.ty.is_scalar()
    }

    /// The cells that its argument takes on the stack.
    pub(crate) fn argument_cells(&self) -> usize {
        1 + usize::from(self.is_open())
    }
}

impl<'a> Type<'a> {
    /// Whether a value is one cell, and crosses by value.
    #[doc(hidden)]
    pub fn is_scalar(&self) -> bool {
        self.is_single() && !self.is_wide()
    }

    /// Whether it is a number of two cells, which crosses by address. Without their features that is never so.
    #[doc(hidden)]
    #[inline(always)]
    pub fn is_wide(&self) -> bool {
        cfg!(feature = "int64") && matches!(self, Self::Int64 | Self::Qword)
            || cfg!(feature = "double") && matches!(self, Self::Double)
    }

    /// Whether it has no parts: it is a scalar, or wide.
    #[doc(hidden)]
    pub fn is_single(&self) -> bool {
        !matches!(
            self,
            Self::String { .. }
                | Self::Array { .. }
                | Self::OpenArray { .. }
                | Self::Record { .. }
                | Self::LongString { .. }
        )
    }

    /// For a string, how many places its length takes, and its capacity. For any other type, zeros.
    #[inline(never)]
    pub(crate) fn string_form(&self) -> (usize, usize) {
        match *self {
            Self::String { capacity } => (1, capacity.into()),
            Self::LongString { capacity } => (2, capacity.into()),
            _ => (0, 0),
        }
    }

    pub(crate) fn length_places(&self) -> usize {
        self.string_form().0
    }

    /// The cells of a value, or its bytes if it is packed. An open array counts as empty.
    pub(crate) fn size(&self) -> usize {
        match *self {
            Self::String { .. } | Self::LongString { .. } => self.string_form().0 + self.string_form().1,
            Self::Array { low, high, stride, .. } => {
                (u64::from(length(low, high)) * u64::from(stride)).min(u32::MAX.into()) as usize
            }
            Self::OpenArray { .. } => 0,
            Self::Record { cells, .. } => cells as usize,
            _ => 1 + usize::from(self.is_wide()),
        }
    }

    /// How many characters, elements or fields it has room for.
    pub(crate) fn parts(&self) -> usize {
        match self {
            Self::Array { low, high, .. } => length(*low, *high) as usize,
            Self::Record { fields, .. } => fields.clone().count(),
            _ => self.string_form().1,
        }
    }

    /// A character, element or field, with no name unless it is a field.
    pub(crate) fn part(&self, position: usize) -> Option<Field<'a>> {
        let offset = match self {
            Self::Record { fields, .. } => return fields.clone().nth(position),
            Self::Array { stride, .. } => position.checked_mul(*stride as usize)?,
            _ => position.checked_add(self.length_places())?,
        };
        Some(Field::new("", offset.try_into().ok()?, Packed(false), self.element()?))
    }

    /// The type of the elements of an array or a string.
    #[doc(hidden)]
    pub fn element(&self) -> Option<Self> {
        match self {
            Self::String { .. } | Self::LongString { .. } => Some(Self::Char { low: 0, high: u8::MAX }),
            Self::Array { element, .. } | Self::OpenArray { element, .. } => element.clone().next(),
            _ => None,
        }
    }

    /// An open array as an array of `length` elements; any other type as it is.
    pub(crate) fn closed(self, length: i32) -> Self {
        match self {
            Self::OpenArray { stride, element } => {
                Self::Array { low: 0, high: length.max(0) - 1, stride, element }
            }
            ty => ty,
        }
    }
}

fn length(low: i32, high: i32) -> u32 {
    if high < low { 0 } else { high.abs_diff(low).saturating_add(1) }
}
