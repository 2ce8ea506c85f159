//! Numbers of two cells, the low half first: `int64`, `qword` and `double`.
//!
//! All of this is reached through [`Type::is_wide`] or through a Rust type that needs a feature, so a firmware
//! without the features links none of it.

use super::scalar::{Scalar, class};
use crate::interface::Type;
use crate::{Error, Name, Value, View};

/// A host's value with all its bits, which a [`Scalar`] may not have.
#[derive(Clone, Copy)]
pub(crate) enum Number {
    Signed(i64),
    Unsigned(u64),
    Real(f64),
    /// A boolean or a character.
    Other,
}

impl From<Value> for Number {
    fn from(value: Value) -> Self {
        match value {
            Value::Integer(integer) => Self::Signed(integer.into()),
            Value::Unsigned(unsigned) => Self::Signed(unsigned.into()),
            Value::Real(real) => Self::Real(real.into()),
            Value::Boolean(_) | Value::Char(_) => Self::Other,
            #[cfg(feature = "int64")]
            Value::Int64(integer) => Self::Signed(integer),
            #[cfg(feature = "int64")]
            Value::Qword(unsigned) => Self::Unsigned(unsigned),
            #[cfg(feature = "double")]
            Value::Double(real) => Self::Real(real),
        }
    }
}

impl Number {
    fn signed(self, name: &str) -> Result<i64, Error> {
        match self {
            Self::Signed(integer) => Ok(integer),
            #[cfg(feature = "int64")]
            Self::Unsigned(magnitude) => magnitude.try_into().map_err(|_| Error::WrongSign {
                name: Name::new(name),
                is_negative: false,
                magnitude,
            }),
            _ => Err(Error::WrongType { name: Name::new(name) }),
        }
    }

    fn unsigned(self, name: &str) -> Result<u64, Error> {
        match self {
            Self::Unsigned(unsigned) => Ok(unsigned),
            #[cfg(feature = "int64")]
            Self::Signed(integer) => integer.try_into().map_err(|_| Error::WrongSign {
                name: Name::new(name),
                is_negative: true,
                magnitude: integer.unsigned_abs(),
            }),
            _ => Err(Error::WrongType { name: Name::new(name) }),
        }
    }

    fn finite(self, name: &str) -> Result<f64, Error> {
        match self {
            Self::Real(real) if real.is_finite() => Ok(real),
            Self::Real(_) => Err(Error::NotFinite { name: Name::new(name) }),
            _ => Err(Error::WrongType { name: Name::new(name) }),
        }
    }
}

/// Whether a host's value of these classes may go to a wide type.
#[inline(always)]
pub(crate) fn takes(ty: &Type<'_>, classes: u8) -> bool {
    ty.is_wide() && classes & if matches!(ty, Type::Double) { class::REAL } else { class::INTEGER } != 0
}

impl View<'_> {
    /// Its bits, if its type is wide.
    #[doc(hidden)]
    #[inline]
    pub fn wide_bits(&self) -> Option<u64> {
        let half = |index| u64::from(self.cell(index) as u32);
        self.ty().is_wide().then(|| half(0) | half(1) << 32)
    }

    pub(crate) fn wide_value(&self) -> Option<Value> {
        match (self.ty(), self.wide_bits()?) {
            #[cfg(feature = "int64")]
            (Type::Int64, bits) => Some(Value::Int64(bits as i64)),
            #[cfg(feature = "int64")]
            (Type::Qword, bits) => Some(Value::Qword(bits)),
            #[cfg(feature = "double")]
            (Type::Double, bits) => Some(Value::Double(f64::from_bits(bits))),
            _ => None,
        }
    }

    /// A wide integer, for a host's narrower type to check. A `double` is not narrowed.
    pub(crate) fn narrowed(&self) -> Result<Scalar, Error> {
        Ok(Scalar { classes: class::INTEGER, value: Number::from(self.value()?).signed(self.name())? })
    }

    /// Its type must be wide.
    #[inline(never)]
    pub(crate) fn put_wide(&self, number: Number) -> Result<(), Error> {
        let bits = match self.ty() {
            Type::Int64 if cfg!(feature = "int64") => number.signed(self.name())? as u64,
            Type::Qword if cfg!(feature = "int64") => number.unsigned(self.name())?,
            _ => number.finite(self.name())?.to_bits(),
        };
        self.put(0, bits as i32)?;
        self.put(1, (bits >> 32) as i32)
    }
}

#[cfg(feature = "int64")]
impl crate::FromScript for i64 {
    fn read(view: &View<'_>) -> Result<Self, Error> {
        Number::from(view.value()?).signed(view.name())
    }

    fn fits(ty: &Type<'_>) -> bool {
        matches!(ty, Type::Int64 | Type::Integer { .. } | Type::Unsigned { .. } | Type::Enumeration { .. })
    }
}

#[cfg(feature = "int64")]
impl crate::FromScript for u64 {
    fn read(view: &View<'_>) -> Result<Self, Error> {
        Number::from(view.value()?).unsigned(view.name())
    }

    fn fits(ty: &Type<'_>) -> bool {
        use Type::*;
        matches!(ty, Qword | Integer { low: 0.., .. } | Unsigned { .. } | Enumeration { low: 0.., .. })
    }
}

#[cfg(feature = "double")]
impl crate::FromScript for f64 {
    fn read(view: &View<'_>) -> Result<Self, Error> {
        Number::from(view.value()?).finite(view.name())
    }

    fn fits(ty: &Type<'_>) -> bool {
        matches!(ty, Type::Real | Type::Double)
    }
}
