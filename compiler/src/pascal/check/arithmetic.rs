//! Arithmetic, with the range of each integer result. A range that lies above `maxint` makes its
//! cell unsigned, and one that lies within a type spares the check for it.

use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{apply, bits, compare, integer, ordinal, real};
use super::conversion::wrapped;
use crate::pascal::syntax::{Operator, Relation};
use crate::pascal::tree::{Expr, ExprKind, Operation};
use crate::pascal::types::{CARDINAL, INTEGER, REAL, Range, TypeId};

/// An integer constant of the type that holds it.
pub fn number(value: i64) -> Expr {
    ordinal(type_for(Range(value, value)), value)
}

fn type_for(range: Range) -> TypeId {
    if range.is_unsigned() { CARDINAL } else { INTEGER }
}

fn instruction(operator: Operator, letter: Letter) -> Instruction {
    match operator {
        Operator::Add => Instruction::Add(letter),
        Operator::Subtract => Instruction::Sub(letter),
        Operator::Multiply => Instruction::Mul(letter),
        Operator::Mod => Instruction::Emod(letter),
        Operator::And => Instruction::And(letter),
        Operator::Or => Instruction::Or(letter),
        Operator::Xor => Instruction::Xor(letter),
        Operator::ShiftLeft => Instruction::Shl(letter),
        Operator::ShiftRight => Instruction::Shr(letter),
        _ => Instruction::Div(letter),
    }
}

pub fn real_arithmetic(left: Expr, operator: Operator, right: Expr) -> Expr {
    if let (ExprKind::Real(x), ExprKind::Real(y)) = (&left.kind, &right.kind) {
        let value = match operator {
            Operator::Add => x + y,
            Operator::Subtract => x - y,
            Operator::Multiply => x * y,
            _ => x / y,
        };
        if value.is_finite() {
            return real(value);
        }
    }
    apply([left, right], instruction(operator, Letter::Real), REAL)
}

/// Holds every result that exists, however many bits it needs.
fn exact_range(Range(a, b): Range, operator: Operator, Range(c, d): Range) -> Range {
    let corners = |f: fn(i64, i64) -> i64| {
        let first = Range(f(a, c), f(a, c));
        [f(a, d), f(b, c), f(b, d)].into_iter().fold(first, |range, value| range.join(Range(value, value)))
    };
    match operator {
        Operator::Add => Range(a + c, b + d),
        Operator::Subtract => Range(a - d, b - c),
        Operator::Multiply => corners(i64::saturating_mul),
        Operator::Div if c > 0 || d < 0 => corners(|x, y| x / y),
        Operator::Div if a >= 0 && c >= 0 => Range(0, b),
        Operator::Div => Range(-a.abs().max(b.abs()), a.abs().max(b.abs())),
        _ => Range(0, (d - 1).min(if a >= 0 { b } else { d }).max(0)),
    }
}

fn folded(x: i64, operator: Operator, y: i64) -> Option<i128> {
    let (x, y) = (i128::from(x), i128::from(y));
    match operator {
        Operator::Add => Some(x + y),
        Operator::Subtract => Some(x - y),
        Operator::Multiply => Some(x * y),
        Operator::Div => x.checked_div(y),
        _ => (y > 0).then(|| x.rem_euclid(y)),
    }
}

/// A difference of cardinals as an `integer`, for where it may be negative. Any other value stays as it is.
pub fn signed_difference(mut value: Expr) -> Expr {
    let ExprKind::Operations(operations) = &mut value.kind else { return value };
    if let [.., Operation::Push(_), Operation::Apply(subtract @ Instruction::Sub(Letter::Unsigned), _)] =
        &mut operations[..]
    {
        // Turning over the top bit of both operands keeps their difference, and makes them signed.
        *subtract = Instruction::Sub(Letter::Integer);
        let turn =
            [Operation::Push(integer(i32::MIN)), Operation::Apply(Instruction::Xor(Letter::Integer), 2)];
        for at in [operations.len() - 1, operations.len() - 2] {
            operations.splice(at..at, turn.clone());
        }
        return value.typed(INTEGER).known(Range::INTEGER);
    }
    value
}

/// The least range `0..2ⁿ-1` that holds `value`.
fn all_ones(value: i64) -> Range {
    Range(0, (value as u64 + 1).next_power_of_two() as i64 - 1)
}

impl Checker<'_> {
    fn is_cardinal(&self, value: &Expr) -> bool {
        self.types().host(value.ty) == CARDINAL
    }

    pub(super) fn integer_arithmetic(
        &mut self,
        left: Expr,
        operator: Operator,
        right: Expr,
        at: Span,
    ) -> Expr {
        let divides = matches!(operator, Operator::Div | Operator::Mod);
        let wraps = !divides && self.switches(at).arithmetic_wraps();
        let exact = exact_range(left.range, operator, right.range);
        let may_be_negative = |value: &Expr| value.range.0 < 0 && !value.is_bits;
        let is_large = left.range.is_unsigned() || right.range.is_unsigned();
        let has_sign = may_be_negative(&left) || may_be_negative(&right);
        let unsigned = (self.is_cardinal(&left) || self.is_cardinal(&right))
            && match operator {
                _ if wraps => is_large || !Range::INTEGER.contains(exact),
                Operator::Subtract if may_be_negative(&left) => false,
                _ if divides && may_be_negative(&left) => right.range.0 > Range::INTEGER.1,
                _ => is_large || exact.is_unsigned() && !has_sign,
            };
        let all = if unsigned { Range::CARDINAL } else { Range::INTEGER };
        // A small result of cardinals stays a cardinal, so that what is made of it may grow large.
        let is_natural = (self.is_cardinal(&left) || self.is_cardinal(&right)) && exact.0 >= 0;
        let ty = if unsigned || is_natural { CARDINAL } else { INTEGER };
        if let Some(value) =
            left.as_ordinal().zip(right.as_ordinal()).and_then(|(x, y)| folded(x, operator, y))
        {
            match i64::try_from(value) {
                Ok(value) if all.has(value) => return ordinal(ty, value),
                Ok(value) if is_large && Range::INTEGER.has(value) => return integer(value),
                _ if wraps => {
                    return Expr { is_bits: true, ..wrapped(ordinal(ty, (value as u32).into()), all) };
                }
                _ => {}
            }
        }
        if wraps {
            let fits = all.contains(exact);
            let result = apply([left, right], instruction(operator, Letter::Wrapping), ty);
            return Expr { is_bits: !fits, ..result.known(if fits { exact } else { all }) };
        }
        let result = match operator {
            Operator::Add | Operator::Subtract if unsigned && has_sign => {
                let name = if operator == Operator::Add { "add_signed" } else { "subtract_signed" };
                let swapped = may_be_negative(&left);
                self.library_function(name, if swapped { [right, left] } else { [left, right] })
            }
            _ => {
                let (left, right) = (self.checked(left, all), self.checked(right, all));
                let exact = exact_range(left.range, operator, right.range);
                let letter = if unsigned { Letter::Unsigned } else { Letter::Integer };
                return apply([left, right], instruction(operator, letter), ty).known(exact.within(all));
            }
        };
        result.typed(ty).known(exact.within(all))
    }

    pub(super) fn negative_integer(&mut self, value: Expr, span: Span) -> Expr {
        let range = Range(-value.range.1, -value.range.0);
        if value.as_ordinal().is_some() && Range::INTEGER.contains(range) {
            integer(range.0)
        } else if self.switches(span).arithmetic_wraps() && !Range::INTEGER.contains(range) {
            Expr { is_bits: true, ..apply([value], Instruction::Neg(Letter::Wrapping), INTEGER) }
        } else {
            let value = self.checked(value, Range::INTEGER);
            apply([value], Instruction::Neg(Letter::Integer), INTEGER).known(range.within(Range::INTEGER))
        }
    }

    pub(super) fn bitwise(&mut self, left: Expr, operator: Operator, right: Expr) -> Expr {
        let (Range(a, b), Range(c, d)) = (left.range, right.range);
        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
        let (least, most) = if Range(0, 31).contains(right.range) { (c, d) } else { (0, 31) };
        // As in Free Pascal, what is shifted out of an unsigned type stays unsigned.
        let unsigned = self.is_cardinal(&left)
            || !is_shift && self.is_cardinal(&right)
            || is_shift && self.types().range(left.ty).0 >= 0
            || is_shift && a >= 0 && left.as_ordinal().and(right.as_ordinal()).is_some();
        let all = if unsigned { Range::CARDINAL } else { Range::INTEGER };
        let range = match operator {
            Operator::And if a >= 0 && c >= 0 => Range(0, b.min(d)),
            Operator::And if a >= 0 || c >= 0 => Range(0, if a >= 0 { b } else { d }),
            Operator::Or | Operator::Xor if a >= 0 && c >= 0 => all_ones(b.max(d)),
            Operator::ShiftLeft if a >= 0 && all.has(b << most) => Range(a << least, b << most),
            Operator::ShiftRight if a >= 0 => Range(a >> most, b >> least),
            Operator::ShiftRight if least > 0 => Range(0, Range::CARDINAL.1 >> least),
            _ => all,
        };
        let has_cardinal = self.is_cardinal(&left) || !is_shift && self.is_cardinal(&right);
        let shared =
            Some(left.ty).filter(|&ty| !is_shift && ty == right.ty && self.sized_integers.contains(&ty));
        let result = if let Some((x, y)) = left.as_ordinal().zip(right.as_ordinal()) {
            let (x, y) = (x as u32, y as u32);
            let value = match operator {
                Operator::And => x & y,
                Operator::Or => x | y,
                Operator::Xor => x ^ y,
                Operator::ShiftLeft => x.wrapping_shl(y),
                _ => x.wrapping_shr(y),
            };
            wrapped(integer(value), all)
        } else {
            let letter = if range.is_unsigned() { Letter::Unsigned } else { Letter::Integer };
            apply([left, right], instruction(operator, letter), INTEGER).known(range)
        };
        let ty = shared.unwrap_or(if has_cardinal { CARDINAL } else { type_for(result.range) });
        Expr { is_bits: true, ..result.typed(ty) }
    }

    /// `not` on an integer. As in Free Pascal, a byte or a word keeps its size.
    pub(super) fn inverted(&mut self, value: Expr) -> Expr {
        let (ty, declared) = (value.ty, self.types().range(value.ty));
        let sizes = [Range::BYTE, Range(0, 65535), Range::CARDINAL];
        let size = sizes
            .into_iter()
            .find(|size| size.contains(declared) && (size.1 < Range::INTEGER.1 || self.is_cardinal(&value)));
        let result = match (value.as_ordinal(), size) {
            (Some(constant), Some(size)) => ordinal(ty, size.1 - constant),
            (Some(constant), None) => integer(!constant),
            (None, Some(size)) => {
                bits(wrapped(value, size), Instruction::Xor, integer(size.1)).typed(ty).known(size)
            }
            (None, None) => apply([value], Instruction::Not(Letter::Integer), INTEGER),
        };
        Expr { is_bits: true, ..result }
    }

    pub(super) fn compare_ordinals(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        if !left.range.is_unsigned() && !right.range.is_unsigned() {
            let letter = self.types().letter(left.ty);
            return compare(
                left,
                relation,
                right,
                if letter == Letter::Unsigned { Letter::Integer } else { letter },
            );
        }
        let may_be_negative = |value: &Expr| value.range.0 < 0 && !value.is_bits;
        let is_pattern =
            |value: &Expr| value.is_bits && matches!(relation, Relation::Equal | Relation::NotEqual);
        let is_constant = left.as_ordinal().and(right.as_ordinal()).is_some();
        if is_constant
            || !may_be_negative(&left) && !may_be_negative(&right)
            || is_pattern(&left)
            || is_pattern(&right)
        {
            compare(left, relation, right, Letter::Unsigned)
        } else if may_be_negative(&right) {
            compare(
                self.library_function("compare_signed", [left, right]),
                relation,
                integer(0),
                Letter::Integer,
            )
        } else {
            compare(
                integer(0),
                relation,
                self.library_function("compare_signed", [right, left]),
                Letter::Integer,
            )
        }
    }
}
