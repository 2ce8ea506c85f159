//! Values of one cell, and the check of one against a declared type.

use crate::interface::Type;
use crate::{Error, Name, Value};

/// The classes of scalar, as bits, because a Rust `u8` is both an integer and a character.
pub(crate) mod class {
    pub const INTEGER: u8 = 1;
    pub const CHAR: u8 = 2;
    pub const BOOLEAN: u8 = 4;
    pub const REAL: u8 = 8;
    /// That of a type of two cells, which no [`Scalar`](super::Scalar) has.
    pub const WIDE: u8 = 16;
}

/// A scalar from the host that is yet to be checked. A real is its bits.
#[derive(Clone, Copy)]
pub struct Scalar {
    pub(crate) classes: u8,
    pub(crate) value: i64,
}

impl From<Value> for Scalar {
    #[inline]
    fn from(value: Value) -> Self {
        let (classes, value) = match value {
            Value::Integer(integer) => (class::INTEGER, integer.into()),
            Value::Unsigned(unsigned) => (class::INTEGER, unsigned.into()),
            Value::Real(real) => (class::REAL, real.to_bits().into()),
            Value::Boolean(boolean) => (class::BOOLEAN, boolean.into()),
            Value::Char(byte) => (class::CHAR, byte.into()),
            #[cfg(feature = "int64")]
            Value::Int64(integer) => (class::INTEGER, integer),
            #[cfg(feature = "int64")]
            Value::Qword(unsigned) => (class::INTEGER, unsigned.try_into().unwrap_or(i64::MAX)),
            #[cfg(feature = "double")]
            Value::Double(real) => (class::REAL, (real as f32).to_bits().into()),
        };
        Self { classes, value }
    }
}

/// The values of a scalar type. That of a type with parts has no class.
#[derive(Clone, Copy)]
pub struct Domain {
    pub(crate) class: u8,
    pub(crate) low: i64,
    pub(crate) high: i64,
}

impl Domain {
    pub(crate) const NONE: Self = Self { class: 0, low: 0, high: 0 };

    pub(crate) fn of(ty: &Type<'_>) -> Self {
        let (class, low, high) = match *ty {
            Type::Integer { low, high } | Type::Enumeration { low, high, .. } => {
                (class::INTEGER, low.into(), high.into())
            }
            Type::Unsigned { low, high } => (class::INTEGER, low.into(), high.into()),
            Type::Char { low, high } => (class::CHAR, low.into(), high.into()),
            Type::Boolean => (class::BOOLEAN, 0, 1),
            Type::Real => (class::REAL, 0, u32::MAX.into()),
            _ if ty.is_wide() => (class::WIDE, 0, 0),
            _ => return Self::NONE,
        };
        Self { class, low, high }
    }

    #[inline(always)]
    pub(crate) fn is_wide(&self) -> bool {
        cfg!(any(feature = "int64", feature = "double")) && self.class == class::WIDE
    }

    /// The cell for a scalar that belongs here.
    #[inline]
    pub(crate) fn cell(&self, Scalar { classes, value }: Scalar) -> Option<i32> {
        const EXPONENT: i64 = 0x7f80_0000;
        let finite = self.class != class::REAL || value & EXPONENT != EXPONENT;
        (classes & self.class != 0 && self.low <= value && value <= self.high && finite)
            .then_some(value as i32)
    }

    /// Why [`Self::cell`] gave none.
    #[cold]
    #[inline(never)]
    pub(crate) fn refusal(&self, scalar: Scalar, name: &str) -> Error {
        let name = Name::new(name);
        match scalar.classes & self.class {
            0 => Error::WrongType { name },
            class::REAL => Error::NotFinite { name },
            _ => Error::OutOfRange { name, value: scalar.value, low: self.low, high: self.high },
        }
    }

    /// What a cell of this type holds.
    pub(crate) fn scalar(&self, cell: i32) -> Scalar {
        let value = if self.high > i32::MAX.into() { (cell as u32).into() } else { cell.into() };
        Scalar { classes: self.class, value }
    }
}
