//! The values of built-in functions of constants, and of parts of constants.
//!
//! Each is what the machine or the library would give. What has no result is left as it is, to trap when it runs.

use pmachine_core::arithmetic::{self, wide};
use pmachine_core::isa::wide::Numeric;
use pmachine_core::isa::{Type as Letter, stack};

use super::Checker;
use super::build::{constant, double, integer, literal, long, ordinal, real};
use crate::pascal::typed::{
    Access, Argument, Author, Call, Callee, Constant, Expr, ExprKind, Function, RealFunction, Root, Selector,
    Unary,
};
use crate::pascal::types::{CARDINAL, CHAR, DOUBLE, Range, Type};

/// A function of a constant: as a `real` if there is one, and as a `double`.
fn real_function(function: RealFunction, x: &Expr) -> Option<(Option<f32>, f64)> {
    let opcode = match function {
        RealFunction::Sin => stack::Sin::OPCODE,
        RealFunction::Cos => stack::Cos::OPCODE,
        RealFunction::Exp => stack::Exp::OPCODE,
        RealFunction::Ln => stack::Ln::OPCODE,
        RealFunction::Sqrt => stack::Sqrt::OPCODE,
        RealFunction::Arctan => stack::Atan::OPCODE,
    };
    let single = arithmetic::unary(opcode, Letter::Real, Letter::Real, x.as_real()?.to_bits() as i32);
    let full = wide::apply(opcode, Numeric::Double, Numeric::Double, x.as_double()?.to_bits() as i64, 0);
    Some((single.ok().map(arithmetic::real), full.map_or(f64::NAN, wide::double)))
}

/// The result in the type of `x`, if it has one there.
fn like(x: &Expr, (single, full): (Option<f32>, f64)) -> Option<Expr> {
    if x.ty() == DOUBLE { full.is_finite().then(|| double(full)) } else { Some(real(single?, full)) }
}

/// An exact function of a constant.
fn exactly(x: &Expr, function: impl Fn(f64) -> f64) -> Option<Expr> {
    like(x, (Some(function(x.as_real()?.into()) as f32), function(x.as_double()?)))
}

/// `int`, which never gives a negative zero.
fn whole_part(x: f64) -> f64 {
    x.trunc() + 0.0
}

fn byte(value: &Expr) -> Option<u8> {
    value.as_ordinal()?.try_into().ok()
}

/// A function of `library/numbers.pas`.
fn number_function(name: &str, operands: &[&Expr]) -> Option<Expr> {
    let whole = |x: &Expr, function: fn(f64) -> f64| {
        let value = function(if x.ty() == DOUBLE { x.as_double()? } else { x.as_real()?.into() }) as i64;
        Range::INTEGER.has(value).then(|| integer(value))
    };
    Some(match (name.trim_end_matches("_double"), operands) {
        ("int", [x]) => exactly(x, whole_part)?,
        ("frac", [x]) => exactly(x, |x| x - whole_part(x))?,
        ("floor", [x]) => whole(x, f64::floor)?,
        ("ceil", [x]) => whole(x, f64::ceil)?,
        ("roldword" | "rordword", [value, distance]) => {
            let rotate = if name == "roldword" { u32::rotate_left } else { u32::rotate_right };
            ordinal(CARDINAL, rotate(value.as_ordinal()?.try_into().ok()?, byte(distance)?.into()).into())
        }
        _ => return None,
    })
}

/// The last `count` digits of a number, each of `bits` bits.
fn digits(value: u64, count: u8, bits: u8) -> Vec<u8> {
    let digit = |place: u32| value.checked_shr(place * u32::from(bits)).unwrap_or(0) % (1 << bits);
    (0..count.into()).rev().map(|place| b"0123456789ABCDEF"[digit(place) as usize]).collect()
}

impl Checker<'_> {
    /// `value` as a constant, if it is a function or a part of constants.
    pub(super) fn folded(&self, value: Expr) -> Expr {
        // A `string` is not cut to its field and a literal is, so one becomes the other only where it must.
        let structured = || self.wants_constant.then(|| self.folded_structure(&value))?;
        self.folded_number(&value).or_else(structured).unwrap_or(value)
    }

    /// The name and the arguments, if this is a call of a function of the library.
    pub(super) fn library_call<'e>(&self, call: &'e Call) -> Option<(&str, Vec<&'e Expr>)> {
        let Callee::Routine(id) = call.callee else { return None };
        let routine = Some(&self.tree.routines[id.0]).filter(|routine| routine.author == Author::Library)?;
        let value = |argument: &'e Argument| if let Argument::Value(it) = argument { Some(it) } else { None };
        Some((&routine.name, call.arguments.iter().map(value).collect::<Option<_>>()?))
    }

    /// A constant text, cut as it is when it becomes a `string`.
    fn constant_string(&self, value: &Expr) -> Option<Vec<u8>> {
        self.constant_text(value).map(|bytes| bytes[..bytes.len().min(self.longest_string().into())].to_vec())
    }

    fn folded_number(&self, value: &Expr) -> Option<Expr> {
        match &value.kind {
            ExprKind::Unary(Unary::Real(function), x) => like(x, real_function(*function, x)?),
            ExprKind::Unary(Unary::Negate { .. }, x) => exactly(x, |x| -x),
            ExprKind::Unary(Unary::Abs, x) => exactly(x, f64::abs),
            ExprKind::Call(call) => {
                self.library_call(call).and_then(|(name, operands)| number_function(name, &operands))
            }
            ExprKind::Function(Function::Pos, operands) => {
                let (part, whole) =
                    (self.constant_string(&operands[0])?, self.constant_string(&operands[1])?);
                let start = operands[2].as_ordinal()?;
                let is_at = |&at: &i64| !part.is_empty() && whole[at as usize - 1..].starts_with(&part);
                let found = (start >= 1).then(|| (start..=whole.len() as i64).find(is_at)).flatten();
                Some(integer(found.unwrap_or(0)))
            }
            _ => None,
        }
    }

    fn folded_structure(&self, value: &Expr) -> Option<Expr> {
        let bytes = match &value.kind {
            ExprKind::Variable(access) => return self.constant_part(access),
            ExprKind::Function(Function::Repeat, operands) => {
                vec![
                    byte(&operands[0])?;
                    operands[1].as_ordinal()?.clamp(0, self.longest_string().into()) as usize
                ]
            }
            ExprKind::Function(Function::Digits, operands) => {
                digits(operands[0].as_whole()? as u64, byte(&operands[1])?, byte(&operands[2])?)
            }
            ExprKind::Unary(Unary::Recase { upper }, text) => {
                let recase = if *upper { <[u8]>::to_ascii_uppercase } else { <[u8]>::to_ascii_lowercase };
                recase(&self.constant_string(text)?)
            }
            ExprKind::Function(Function::Copy, operands) => {
                let (start, count) = (operands[1].as_ordinal()?.max(1), operands[2].as_ordinal()?.max(0));
                let whole = self.constant_string(&operands[0])?;
                whole.into_iter().skip(start as usize - 1).take(count as usize).collect()
            }
            _ => return None,
        };
        Some(literal(&bytes))
    }

    /// A simple value, a set or a string that is selected from a constant.
    fn constant_part(&self, access: &Access) -> Option<Expr> {
        let Root::Value(whole) = &access.root else { return None };
        let (mut ty, mut part) = match whole.as_constant()? {
            Constant::Typed(inner) => (whole.ty(), &**inner),
            plain => (whole.ty(), plain),
        };
        for selector in &access.selectors {
            (ty, part) = match (selector, part, self.types.get(ty)) {
                (Selector::Field(field, _), Constant::Record(fields), Type::Record(record)) => {
                    (record.fields[*field].ty, &fields.iter().find(|(index, _)| index == field)?.1)
                }
                (Selector::Index(index), Constant::Array(elements), Type::Array(array)) => {
                    let index = index.as_ordinal()? - self.types.range(array.index).0;
                    (array.element, elements.get(usize::try_from(index).ok()?)?)
                }
                (Selector::Index(index), Constant::Text(bytes), kind) => {
                    let Range(first, last) = match kind {
                        Type::Array(array) => self.types.range(array.index),
                        _ => Range(1, self.types.capacity(ty).unwrap_or(self.longest_string()).into()),
                    };
                    let index = index.as_ordinal().filter(|&index| index <= last)? - first;
                    return Some(ordinal(CHAR, (*bytes.get(usize::try_from(index).ok()?)?).into()));
                }
                _ => return None,
            };
        }
        match (part, self.types.capacity(ty)) {
            (Constant::Ordinal(value), _) => Some(ordinal(ty, *value)),
            (Constant::Text(bytes), Some(capacity)) => {
                Some(literal(&bytes[..bytes.len().min(capacity.into())]))
            }
            (Constant::Long(value), _) => Some(long(ty, *value)),
            (Constant::Real(..) | Constant::Typed(_), _) => Some(constant(part.clone(), ty)),
            _ => None,
        }
    }
}
