//! The values of built-in functions of constants, and of parts of constants.
//!
//! Each is what the machine or the library would give. What has no result is left as it is, to trap when it runs.

use pmachine_core::arithmetic;
use pmachine_core::isa::{Type as Letter, stack};

use super::Checker;
use super::arithmetic::real_constant;
use super::build::{constant, integer, literal, ordinal, real};
use crate::pascal::typed::{
    Access, Argument, Call, Callee, Constant, Expr, ExprKind, Function, RealFunction, Root, Selector, Unary,
};
use crate::pascal::types::{CARDINAL, CHAR, Range, Type};

fn real_function(function: RealFunction, x: f32) -> Option<Expr> {
    let opcode = match function {
        RealFunction::Sin => stack::Sin::OPCODE,
        RealFunction::Cos => stack::Cos::OPCODE,
        RealFunction::Exp => stack::Exp::OPCODE,
        RealFunction::Ln => stack::Ln::OPCODE,
        RealFunction::Sqrt => stack::Sqrt::OPCODE,
        RealFunction::Arctan => stack::Atan::OPCODE,
    };
    let bits = arithmetic::unary(opcode, Letter::Real, Letter::Real, x.to_bits() as i32).ok()?;
    Some(real(arithmetic::real(bits)))
}

fn truncated(x: f32) -> Option<i32> {
    arithmetic::unary(stack::Conv::OPCODE, Letter::Real, Letter::Integer, x.to_bits() as i32).ok()
}

/// `int`. It goes through an integer where there is one, so it never gives a negative zero.
fn whole_part(x: f32) -> f32 {
    truncated(x).map_or(x, |whole| whole as f32)
}

fn byte(value: &Expr) -> Option<u8> {
    value.as_ordinal()?.try_into().ok()
}

/// A function of `library/numbers.pas`.
fn number_function(name: &str, operands: &[&Expr]) -> Option<Expr> {
    Some(match (name, operands) {
        ("int", [x]) => real(whole_part(real_constant(x)?)),
        ("frac", [x]) => real_constant(x).map(|x| real(x - whole_part(x)))?,
        ("floor", [x]) => integer(truncated(real_constant(x)?.floor())?),
        ("ceil", [x]) => integer(truncated(real_constant(x)?.ceil())?),
        ("roldword" | "rordword", [value, distance]) => {
            let rotate = if name == "roldword" { u32::rotate_left } else { u32::rotate_right };
            ordinal(CARDINAL, rotate(value.as_ordinal()?.try_into().ok()?, byte(distance)?.into()).into())
        }
        _ => return None,
    })
}

/// The last `count` digits of a number, each of `bits` bits.
fn digits(value: u32, count: u8, bits: u8) -> Vec<u8> {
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
        let routine = Some(&self.tree.routines[id.0]).filter(|routine| routine.is_library)?;
        let value = |argument: &'e Argument| if let Argument::Value(it) = argument { Some(it) } else { None };
        Some((&routine.name, call.arguments.iter().map(value).collect::<Option<_>>()?))
    }

    /// A constant text, cut as it is when it becomes a `string`.
    fn constant_string(&self, value: &Expr) -> Option<Vec<u8>> {
        self.constant_text(value).map(|bytes| bytes[..bytes.len().min(self.longest_string().into())].to_vec())
    }

    fn folded_number(&self, value: &Expr) -> Option<Expr> {
        match &value.kind {
            ExprKind::Unary(Unary::Real(function), x) => real_function(*function, x.as_real()?),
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
                digits(operands[0].as_ordinal()? as u32, byte(&operands[1])?, byte(&operands[2])?)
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
            (Constant::Real(_) | Constant::Typed(_), _) => Some(constant(part.clone(), ty)),
            _ => None,
        }
    }
}
