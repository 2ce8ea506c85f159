//! Arithmetic, with the range of each integer result. A range that lies above `maxint` makes the operation
//! unsigned.

use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{integer, link, ordinal, real, type_for, unary};
use super::conversion::{checked_facts, wrapped};
use crate::pascal::terms::Operator;
use crate::pascal::typed::{Arithmetic, Expr, ExprKind, Facts, Link, Operation, Unary};
use crate::pascal::types::{CARDINAL, INTEGER, REAL, Range, SIZED_INTEGERS};

/// An operand as a real, if it is a constant.
pub fn real_constant(value: &Expr) -> Option<f32> {
    value.as_real().or(value.as_ordinal().map(|constant| constant as f32))
}

pub fn real_arithmetic(left: Expr, operator: Operator, right: Expr) -> Expr {
    let value = real_constant(&left).zip(real_constant(&right)).map(|(x, y)| match operator {
        Operator::Add => x + y,
        Operator::Subtract => x - y,
        Operator::Multiply => x * y,
        _ => x / y,
    });
    match value.filter(|value| value.is_finite()) {
        Some(value) => real(value),
        None => link(left, Operation::Real(operator), right, Facts::of(REAL)),
    }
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
    if let ExprKind::Chain(_, links) = &mut value.kind
        && let Some(Link {
            operation: Operation::Integer(Operator::Subtract, how @ Arithmetic::Unsigned),
            facts,
            ..
        }) = links.last_mut()
    {
        (*how, *facts) = (Arithmetic::Difference, Facts::of(INTEGER));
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
        self.types.host(value.ty()) == CARDINAL
    }

    pub(super) fn integer_arithmetic(
        &mut self,
        left: Expr,
        operator: Operator,
        right: Expr,
        at: Span,
    ) -> Expr {
        self.calculation(left, operator, right, self.switches(at).arithmetic_wraps())
    }

    /// With `wraps`, a sum, a difference or a product is taken modulo 2³².
    pub(super) fn calculation(&self, left: Expr, operator: Operator, right: Expr, wraps: bool) -> Expr {
        let divides = matches!(operator, Operator::Div | Operator::Mod);
        let wraps = wraps && !divides;
        let exact = exact_range(left.range(), operator, right.range());
        let may_be_negative = |value: &Expr| value.range().0 < 0 && !value.facts.is_bits;
        let is_large = left.range().is_unsigned() || right.range().is_unsigned();
        let has_sign = may_be_negative(&left) || may_be_negative(&right);
        let has_cardinal = self.is_cardinal(&left) || self.is_cardinal(&right);
        let unsigned = has_cardinal
            && match operator {
                _ if wraps => is_large || !Range::INTEGER.contains(exact),
                Operator::Subtract if may_be_negative(&left) => false,
                _ if divides && may_be_negative(&left) => right.range().0 > Range::INTEGER.1,
                _ => is_large || exact.is_unsigned() && !has_sign,
            };
        let all = if unsigned { Range::CARDINAL } else { Range::INTEGER };
        // A small result of cardinals stays a cardinal, so that what is made of it may grow large.
        let ty = if unsigned || has_cardinal && exact.0 >= 0 { CARDINAL } else { INTEGER };
        if let Some(value) =
            left.as_ordinal().zip(right.as_ordinal()).and_then(|(x, y)| folded(x, operator, y))
        {
            match i64::try_from(value) {
                Ok(value) if all.has(value) => return ordinal(ty, value),
                Ok(value) if is_large && Range::INTEGER.has(value) => return integer(value),
                _ if wraps => return ordinal(ty, all.wrap((value as u32).into())).bits(true),
                _ => {}
            }
        }
        let apply = |left, how, right, exact: Range, is_bits| {
            link(
                left,
                Operation::Integer(operator, how),
                right,
                Facts { ty, range: exact.within(all), is_bits },
            )
        };
        if wraps {
            let fits = all.contains(exact);
            return apply(left, Arithmetic::Wrapping, right, if fits { exact } else { all }, !fits);
        } else if matches!(operator, Operator::Add | Operator::Subtract) && unsigned && has_sign {
            let how = Arithmetic::Mixed { is_left_signed: may_be_negative(&left) };
            return apply(left, how, right, exact, false);
        }
        let ((left, a), (right, b)) = (checked_facts(left, all), checked_facts(right, all));
        let how = if unsigned { Arithmetic::Unsigned } else { Arithmetic::Signed };
        apply(left, how, right, exact_range(a, operator, b), false)
    }

    pub(super) fn negative_integer(&mut self, value: Expr, wraps: bool) -> Expr {
        let range = Range(-value.range().1, -value.range().0);
        if value.as_ordinal().is_some() && Range::INTEGER.contains(range) {
            integer(range.0)
        } else if wraps && !Range::INTEGER.contains(range) {
            unary(Unary::Negate { wraps: true }, value, INTEGER).bits(true)
        } else {
            let (value, _) = checked_facts(value, Range::INTEGER);
            unary(Unary::Negate { wraps: false }, value, INTEGER).known(range.within(Range::INTEGER))
        }
    }

    pub(super) fn bitwise(&mut self, left: Expr, operator: Operator, right: Expr) -> Expr {
        let (Range(a, b), Range(c, d)) = (left.range(), right.range());
        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
        let (least, most) = if Range(0, 31).contains(right.range()) { (c, d) } else { (0, 31) };
        let constants = left.as_ordinal().zip(right.as_ordinal());
        let has_cardinal = self.is_cardinal(&left) || !is_shift && self.is_cardinal(&right);
        // As in Free Pascal, what is shifted out of an unsigned type stays unsigned.
        let unsigned =
            has_cardinal || is_shift && (self.types.range(left.ty()).0 >= 0 || a >= 0 && constants.is_some());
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
        let shared =
            Some(left.ty()).filter(|&ty| !is_shift && ty == right.ty() && SIZED_INTEGERS.contains(&ty));
        let result = if let Some((x, y)) = constants {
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
            link(left, Operation::Bits(operator), right, Facts { ty: INTEGER, range, is_bits: true })
        };
        let ty = shared.unwrap_or(if has_cardinal { CARDINAL } else { type_for(result.range()) });
        result.typed(ty).bits(true)
    }

    /// `not` on an integer. As in Free Pascal, a byte or a word keeps its size.
    pub(super) fn inverted(&mut self, value: Expr) -> Expr {
        let (ty, declared) = (value.ty(), self.types.range(value.ty()));
        let sizes = [Range::BYTE, Range(0, 65535), Range::CARDINAL];
        let size = sizes
            .into_iter()
            .find(|size| size.contains(declared) && (size.1 < Range::INTEGER.1 || self.is_cardinal(&value)));
        let result = match (value.as_ordinal(), size) {
            (Some(constant), Some(size)) => ordinal(ty, size.1 - constant),
            (Some(constant), None) => integer(!constant),
            (None, Some(range)) => unary(Unary::Invert(size), value, ty).known(range),
            (None, None) => unary(Unary::Invert(None), value, INTEGER),
        };
        result.bits(true)
    }
}
