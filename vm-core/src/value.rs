//! Values that have no parts, as the host sees them.

use core::fmt;

use crate::interface::Type;

/// A value that has no parts.
///
#[doc = example!()]
/// machine.set("total", Value::Integer(4))?;
/// assert_eq!(machine.get::<Value>("total")?, Value::Integer(4));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Value {
    /// An integer, or a value of an enumeration.
    Integer(i32),
    /// An unsigned integer.
    Unsigned(u32),
    /// A real.
    Real(f32),
    /// A boolean.
    Boolean(bool),
    /// A character.
    Char(u8),
    /// An `int64`.
    #[cfg(feature = "int64")]
    Int64(i64),
    /// A `qword`.
    #[cfg(feature = "int64")]
    Qword(u64),
    /// A `double`.
    #[cfg(feature = "double")]
    Double(f64),
}

impl Value {
    /// The value of a cell, if its type is a scalar.
    #[doc(hidden)]
    #[inline]
    pub fn from_cell(ty: &Type<'_>, cell: i32) -> Option<Self> {
        Some(match ty {
            Type::Integer { .. } | Type::Enumeration { .. } => Self::Integer(cell),
            Type::Unsigned { .. } => Self::Unsigned(cell as u32),
            Type::Real => Self::Real(f32::from_bits(cell as u32)),
            Type::Boolean => Self::Boolean(cell != 0),
            Type::Char { .. } => Self::Char(cell as u8),
            _ => return None,
        })
    }
}

/// What a script wants to read.
///
#[doc = example!("var c: char; begin read(c); assert(c = 'y') end.")]
/// assert_eq!(machine.run(1000)?, Event::Input(InputKind::Byte));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum InputKind {
    /// The next byte, whatever it is, as a [`Value::Char`]. Pascal asks for nothing else.
    Byte,
    /// After any white space, a [`Value::Integer`].
    Integer,
    /// After any white space, a [`Value::Unsigned`].
    Unsigned,
    /// After any white space, a finite [`Value::Real`].
    Real,
    /// After any white space, a [`Value::Boolean`].
    Boolean,
    /// After any white space, a [`Value::Char`].
    Char,
}

impl InputKind {
    /// The cell for `value`, if it is what was asked for.
    pub(crate) fn cell(self, value: Value) -> Option<i32> {
        match (self, value) {
            (Self::Byte | Self::Char, Value::Char(byte)) => Some(byte.into()),
            (Self::Integer, Value::Integer(integer)) => Some(integer),
            (Self::Unsigned, Value::Unsigned(unsigned)) => Some(unsigned as i32),
            (Self::Real, Value::Real(real)) => crate::arithmetic::finite(real),
            (Self::Boolean, Value::Boolean(boolean)) => Some(boolean.into()),
            _ => None,
        }
    }
}

impl fmt::Display for InputKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Byte => "a byte",
            Self::Integer => "an integer",
            Self::Unsigned => "an unsigned integer",
            Self::Real => "a real",
            Self::Boolean => "a boolean",
            Self::Char => "a character",
        })
    }
}
