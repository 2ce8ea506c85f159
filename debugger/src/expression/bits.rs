//! Operations on the bits of integers, whose results depend on the sizes of their types as they do in a script.

use super::operators::Operator::{self, And, Equal, Or, Shl, Shr, Unequal, Xor};
use crate::Inspector;
use crate::datum::{Datum, Kind};
use crate::place::{Held, Value};

/// What the type of an integer says of its bits.
#[derive(Clone, Copy)]
pub struct Size {
    /// 8, 16, 32 or 64.
    bits: u32,
    is_unsigned: bool,
    /// Whether it may stand for an `integer` or a `cardinal` alike, as `$FFFFFFFF` does.
    is_pattern: bool,
}

impl Size {
    fn of_range(low: i128, high: i128) -> Self {
        let (bits, is_unsigned) = match (low >= 0, high) {
            (true, ..=0xff) => (8, true),
            (true, ..=0xffff) => (16, true),
            _ if low >= i32::MIN.into() && high <= i32::MAX.into() => (32, false),
            (true, ..=0xffff_ffff) => (32, true),
            _ => (64, high > i64::MAX.into()),
        };
        Self { bits, is_unsigned, is_pattern: false }
    }

    /// That of a variable's type, or else the least of 32 bits or more that holds the value.
    pub fn of(inspector: &Inspector<'_>, value: &Value) -> Self {
        match &value.0 {
            Held::Place(place) if let Some((_, low, high)) = inspector.debugger.ordinal(place.ty) => {
                let size = Self::of_range(low, high);
                if inspector.debugger.ty(place.ty).size == 2 {
                    Self { bits: 64, is_unsigned: high > i64::MAX.into(), ..size }
                } else {
                    size
                }
            }
            Held::Datum(Datum::Ordinal(_, number)) => {
                Self::of_range((*number).min(0), (*number).max(i32::MAX.into()))
            }
            _ => Self::of_range(i32::MIN.into(), 0),
        }
    }

    pub fn as_pattern(self) -> Self {
        Self { is_pattern: true, ..self }
    }

    pub fn signed(self) -> Self {
        Self { is_unsigned: false, ..self }
    }

    /// That in which two are worked on.
    pub fn with(self, other: Self) -> Self {
        let bits = self.bits.max(other.bits).max(32);
        Self {
            bits,
            is_unsigned: [self, other].iter().any(|it| it.is_unsigned && it.bits == bits),
            is_pattern: false,
        }
    }

    fn wrapped(self, number: i128) -> (Datum, Self) {
        let unused = 128 - self.bits;
        let kept = if self.is_unsigned {
            ((number << unused) as u128 >> unused) as i128
        } else {
            number << unused >> unused
        };
        (Datum::integer(kept), self.as_pattern())
    }

    /// `not`. A byte or a word keeps its size.
    pub fn inverted(self, number: i128) -> (Datum, Self) {
        self.wrapped(!number)
    }
}

/// The result of an operator that looks at the bits of these two, if it is one.
pub fn apply(operator: Operator, left: (&Datum, Size), right: (&Datum, Size)) -> Option<(Datum, Size)> {
    let ((&Datum::Ordinal(Kind::Integer, x), one), (&Datum::Ordinal(Kind::Integer, y), other)) =
        (left, right)
    else {
        return None;
    };
    let is_shared = (one.bits, one.is_unsigned) == (other.bits, other.is_unsigned);
    let both = if is_shared { one } else { one.with(other) };
    // What is shifted out of an unsigned type stays unsigned.
    let shifted = Size { bits: one.bits.max(32), ..one };
    let distance = y as u32 % shifted.bits;
    Some(match operator {
        And => both.wrapped(x & y),
        Or => both.wrapped(x | y),
        Xor => both.wrapped(x ^ y),
        Shl => shifted.wrapped(x << distance),
        Shr => shifted.wrapped(x.rem_euclid(1 << shifted.bits) >> distance),
        Equal | Unequal if (one.is_pattern || other.is_pattern) && both.bits <= 32 => {
            (Datum::boolean((x as u32 == y as u32) == (operator == Equal)), both)
        }
        _ => return None,
    })
}

/// The size of a constant that is shifted left by `distance`: it has no sign, and grows to 64 bits if it must.
pub fn of_shifted_constant(number: i128, distance: &Datum, size: Size) -> Size {
    match distance {
        _ if size.bits == 64 || number < 0 => size,
        Datum::Ordinal(_, 32..64) => Size { bits: 64, is_unsigned: false, ..size },
        _ => Size { is_unsigned: true, ..size },
    }
}
