//! Arithmetic, with the range of each integer result. A range that lies above `maxint` makes the operation
//! unsigned.

use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{integer, link, long, ordinal, type_for, unary};
use super::conversion::{checked_facts, wrapped};
use super::longs::long_number;
use crate::pascal::terms::Operator;
use crate::pascal::typed::{Arithmetic, Expr, ExprKind, Facts, Link, Operation, Unary};
use crate::pascal::types::{CARDINAL, INT64, INTEGER, Range, SIZED_INTEGERS};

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

/// The result, if there is one.
pub fn exactly(x: i128, operator: Operator, y: i128) -> Option<i128> {
    match operator {
        Operator::Add => Some(x + y),
        Operator::Subtract => Some(x - y),
        Operator::Multiply => x.checked_mul(y),
        Operator::Div => x.checked_div(y),
        _ => (y > 0).then(|| x.rem_euclid(y)),
    }
}

/// A difference of unsigned numbers as a signed one, for where it may be negative. Any other value stays as it is.
pub fn signed_difference(mut value: Expr) -> Expr {
    let ExprKind::Chain(_, links) = &mut value.kind else { return value };
    let Some(Link { operation, facts, .. }) = links.last_mut() else { return value };
    let ty = match operation {
        Operation::Integer(Operator::Subtract, Arithmetic::Unsigned) => INTEGER,
        Operation::Long(Operator::Subtract, Arithmetic::Unsigned)
        | Operation::Long(_, Arithmetic::Mixed { .. }) => INT64,
        _ => return value,
    };
    if let Operation::Integer(_, how) | Operation::Long(_, how) = operation {
        *how = if *how == Arithmetic::Unsigned { Arithmetic::Difference } else { Arithmetic::Signed };
    }
    *facts = Facts::of(ty);
    value.typed(ty).known(Facts::of(ty).range)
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

    /// Whether constants that overflow 32 bits give an `int64`, as in Free Pascal, and not a trap.
    fn folds_to_long(&self) -> bool {
        self.unit().1.directives.departs_from_standard || self.wants_constant && !self.is_iso()
    }

    /// With `wraps`, a sum, a difference or a product is taken modulo 2³².
    pub(super) fn calculation(&self, left: Expr, operator: Operator, right: Expr, wraps: bool) -> Expr {
        if self.types.is_long(left.ty()) || self.types.is_long(right.ty()) {
            return self.long_calculation(left, operator, right, wraps);
        }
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
        if let Some(value) = left.as_whole().zip(right.as_whole()).and_then(|(x, y)| exactly(x, operator, y))
        {
            match i64::try_from(value) {
                Ok(value) if all.has(value) => return ordinal(ty, value),
                Ok(value) if is_large && Range::INTEGER.has(value) => return integer(value),
                _ if wraps => return ordinal(ty, all.wrap((value as u32).into())).bits(true),
                _ if self.folds_to_long()
                    && let Some(value) = long_number(INT64, value) =>
                {
                    return value;
                }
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
        } else if value.as_ordinal().is_some() && !wraps && !self.is_iso() {
            long(INT64, range.0.into())
        } else if wraps && !Range::INTEGER.contains(range) {
            unary(Unary::Negate { wraps: true }, value, INTEGER).bits(true)
        } else {
            let (value, _) = checked_facts(value, Range::INTEGER);
            unary(Unary::Negate { wraps: false }, value, INTEGER).known(range.within(Range::INTEGER))
        }
    }

    pub(super) fn bitwise(&mut self, left: Expr, operator: Operator, right: Expr) -> Expr {
        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
        let leaves_32_bits = operator == Operator::ShiftLeft
            && left.as_ordinal().is_some()
            && matches!(right.as_whole(), Some(32..64));
        if self.types.is_long(left.ty()) || !is_shift && self.types.is_long(right.ty()) || leaves_32_bits {
            return self.long_bitwise(left, operator, right);
        }
        let right = self.shift_distance(right);
        let (Range(a, b), Range(c, d)) = (left.range(), right.range());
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
