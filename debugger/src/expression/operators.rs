//! The operators between two values. Integers are worked out exactly, as far as 64 bits go.

use std::cmp::Ordering;

use self::Operator::*;
use crate::Outcome;
use crate::datum::{Datum, Kind, combined, has_member};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Add,
    Subtract,
    Or,
    Xor,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    Shl,
    Shr,
}

/// From those that bind least.
pub const LEVELS: [&[(&str, Operator)]; 3] = [
    &[
        ("=", Equal),
        ("<>", Unequal),
        ("<", Less),
        ("<=", AtMost),
        (">", Greater),
        (">=", AtLeast),
        ("in", In),
    ],
    &[("+", Add), ("-", Subtract), ("or", Or), ("xor", Xor)],
    &[("*", Multiply), ("/", Divide), ("div", Div), ("mod", Mod), ("and", And), ("shl", Shl), ("shr", Shr)],
];

/// An integer, unless no type of Pascal holds it.
pub fn integer(number: Option<i128>) -> Outcome<Datum> {
    let held = number.filter(|number| (i64::MIN.into()..=u64::MAX.into()).contains(number));
    Ok(Datum::integer(held.ok_or("integer overflow")?))
}

/// A real of either size, unless it is not finite.
pub fn real(number: f64, is_double: bool) -> Outcome<Datum> {
    let number = rounded(number, is_double);
    if number.is_finite() {
        Ok(Datum::Real(number, is_double))
    } else {
        Err("the result is not finite".into())
    }
}

pub fn rounded(number: f64, is_double: bool) -> f64 {
    if is_double { number } else { (number as f32).into() }
}

impl Operator {
    pub fn apply(self, left: &Datum, right: &Datum) -> Outcome<Datum> {
        let result = match (left, right) {
            (&Datum::Ordinal(Kind::Integer, x), &Datum::Ordinal(Kind::Integer, y)) if self != Divide => {
                self.on_integers(x, y)?
            }
            (&Datum::Ordinal(Kind::Boolean, x), &Datum::Ordinal(Kind::Boolean, y))
                if matches!(self, And | Or | Xor) =>
            {
                self.on_integers(x, y)?.map(|bits| Datum::boolean(bits != Datum::integer(0)))
            }
            (&Datum::Ordinal(kind, member), Datum::Set(of, runs))
                if self == In && of.is_none_or(|of| of == kind) =>
            {
                Some(Datum::boolean(has_member(runs, member)))
            }
            (Datum::Set(one, x), Datum::Set(other, y))
                if one.zip(*other).is_none_or(|(one, other)| one == other) =>
            {
                self.on_sets(one.or(*other), x, y)
            }
            _ if let Some(((x, one), (y, other))) = left.as_real().zip(right.as_real()) => {
                self.on_reals(rounded(x, one || other), rounded(y, one || other), one || other)?
            }
            _ if let Some((x, y)) = left.as_text().zip(right.as_text()) => {
                if self == Add {
                    Some(Datum::Text([x, y].concat()))
                } else {
                    self.compare(x.cmp(&y))
                }
            }
            (Datum::Ordinal(one, x), Datum::Ordinal(other, y)) if one == other => self.compare(x.cmp(y)),
            _ if !matches!(self, Equal | Unequal) => None,
            (Datum::Pointer(_, x), Datum::Pointer(_, y)) => self.compare(x.cmp(y)),
            (Datum::Routine(x), Datum::Routine(y)) => {
                let [x, y] = [x, y].map(|name| name.as_deref().map(str::to_ascii_lowercase));
                self.compare(x.cmp(&y))
            }
            (Datum::Routine(name), Datum::Pointer(None, _))
            | (Datum::Pointer(None, _), Datum::Routine(name)) => self.compare(name.cmp(&None)),
            _ => None,
        };
        result.ok_or_else(|| {
            let text = LEVELS.concat().into_iter().find(|it| it.1 == self).map_or("", |it| it.0);
            let help = if matches!(self, And | Or) { "; put each comparison in parentheses" } else { "" };
            format!("`{text}` cannot take {} and {}{help}", left.sort(), right.sort())
        })
    }

    fn compare(self, order: Ordering) -> Option<Datum> {
        Some(Datum::boolean(match self {
            Equal => order.is_eq(),
            Unequal => order.is_ne(),
            Less => order.is_lt(),
            AtMost => order.is_le(),
            Greater => order.is_gt(),
            AtLeast => order.is_ge(),
            _ => return None,
        }))
    }

    fn on_integers(self, x: i128, y: i128) -> Outcome<Option<Datum>> {
        let number = match self {
            Div | Mod if y == 0 => return Err("division by zero".into()),
            Mod if y < 0 => return Err("`mod` needs a positive divisor".into()),
            Add => Some(x + y),
            Subtract => Some(x - y),
            Multiply => x.checked_mul(y),
            Div => Some(x / y),
            Mod => Some(x.rem_euclid(y)),
            And => Some(x & y),
            Or => Some(x | y),
            Xor => Some(x ^ y),
            _ => return Ok(self.compare(x.cmp(&y))),
        };
        integer(number).map(Some)
    }

    fn on_reals(self, x: f64, y: f64, is_double: bool) -> Outcome<Option<Datum>> {
        let number = match self {
            Divide if y == 0.0 => return Err("division by zero".into()),
            Add => x + y,
            Subtract => x - y,
            Multiply => x * y,
            Divide => x / y,
            _ => return Ok(self.compare(x.partial_cmp(&y).ok_or("a value is not a number")?)),
        };
        real(number, is_double).map(Some)
    }

    fn on_sets(self, kind: Option<Kind>, x: &[(i128, i128)], y: &[(i128, i128)]) -> Option<Datum> {
        let (with, none_with) =
            (|keeps| Datum::Set(kind, combined(x, y, keeps)), |keeps| combined(x, y, keeps).is_empty());
        Some(match self {
            Add => with(|x, y| x || y),
            Subtract => with(|x, y| x && !y),
            Multiply => with(|x, y| x && y),
            Equal | Unequal => Datum::boolean((x == y) == (self == Equal)),
            AtMost => Datum::boolean(none_with(|x, y| x && !y)),
            AtLeast => Datum::boolean(none_with(|x, y| y && !x)),
            _ => return None,
        })
    }
}
