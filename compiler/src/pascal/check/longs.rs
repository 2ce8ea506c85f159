//! Integers of 64 bits: their arithmetic, and the ways to them from 32 bits and back.
//!
//! The range of such a value tells its sign, and whether it fits 32 bits.

use super::Checker;
use super::arithmetic::{exactly, signed_difference};
use super::build::{link, long, number, type_for, unary};
use super::conversion::wrapped;
use super::doubles::{Precision, precision};
use crate::pascal::terms::Operator;
use crate::pascal::typed::{Arithmetic, Expr, ExprKind, Facts, Operation, Unary};
use crate::pascal::types::{DOUBLE, INT64, INTEGER, Longs, QWORD, Range, TypeId};

/// A constant of `ty` if that holds it, and otherwise of the long type that does, if one does.
pub fn long_number(ty: TypeId, value: i128) -> Option<Expr> {
    let holds = |&ty: &TypeId| if ty == QWORD { Longs::QWORD } else { Longs::INT64 }.has(value);
    [ty, INT64, QWORD].into_iter().find(holds).map(|ty| long(ty, value))
}

/// The constant of `ty` that has the same lowest 64 bits.
fn long_of_bits(ty: TypeId, value: i128) -> Expr {
    long(ty, if ty == QWORD { (value as u64).into() } else { (value as i64).into() })
}

/// Any integer as the `int64` or `qword` that has its bits.
pub fn reinterpreted(value: Expr, ty: TypeId) -> Expr {
    let all = Facts::of(ty).range;
    let range = Some(value.range()).filter(|&range| Range::CARDINAL.contains(range)).unwrap_or(all);
    match value.as_whole() {
        Some(constant) => long_of_bits(ty, constant),
        None => unary(Unary::Reinterpret, value, ty).known(range),
    }
}

/// How an operation on 32 bits is done again in 64.
#[derive(Clone, Copy)]
struct Aim {
    /// Whether the result is to be a `qword`.
    is_unsigned: bool,
    wraps: bool,
}

impl Checker<'_> {
    fn is_qword(&self, value: &Expr) -> bool {
        self.types.host(value.ty()) == QWORD
    }

    /// An integer that meets one of the long type `ty`, with its sums and products worked out in 64 bits. A value
    /// that has none stays as it is.
    pub(super) fn widened(&self, value: Expr, ty: TypeId) -> Expr {
        self.widened_for(value, Aim { is_unsigned: self.types.host(ty) == QWORD, wraps: false })
    }

    /// The same in a cast, which wraps.
    pub(super) fn cast_to_long(&self, value: Expr, ty: TypeId) -> Expr {
        reinterpreted(self.widened_for(value, Aim { is_unsigned: ty == QWORD, wraps: true }), ty).bits(false)
    }

    fn widened_for(&self, value: Expr, aim: Aim) -> Expr {
        if !self.types.is_integer(value.ty()) {
            return value;
        }
        let again = match value.kind {
            ExprKind::Chain(first, links)
                if self.types.is_integer(first.ty())
                    && links
                        .iter()
                        .all(|it| matches!(it.operation, Operation::Integer(..) | Operation::Bits(_))) =>
            {
                links.into_iter().fold(self.widened_for(*first, aim), |left, next| {
                    self.link_in_64_bits(left, next.operation, next.right, next.facts, aim)
                        .applied_at(next.at)
                })
            }
            ExprKind::Unary(Unary::Negate { wraps }, operand) => {
                self.negative_long(self.widened_for(*operand, aim), wraps || aim.wraps)
            }
            ExprKind::Unary(Unary::Abs, operand) => self.absolute_long(self.widened_for(*operand, aim)),
            ExprKind::Unary(Unary::Square(Operation::Integer(_, how)), operand) => {
                let how = if how == Arithmetic::Wrapping { how } else { Arithmetic::Signed };
                unary(
                    Unary::Square(Operation::Long(Operator::Multiply, how)),
                    self.widened_for(*operand, aim),
                    INT64,
                )
            }
            ExprKind::Unary(operation @ (Unary::Trunc | Unary::Round), operand) => {
                self.long_of_real(operation, *operand)
            }
            ExprKind::Call(call) if let Some(power) = self.long_power(&call) => power,
            kind => return Expr { kind, ..value },
        };
        match self.types.is_long(again.ty()) {
            true => Expr { span: value.span, ..again },
            false => Expr { kind: again.kind, ..value },
        }
    }

    /// As in Free Pascal, the bits of 32-bit variables are combined in 32 bits.
    fn link_in_64_bits(&self, left: Expr, operation: Operation, right: Expr, facts: Facts, aim: Aim) -> Expr {
        match operation {
            Operation::Integer(operator, how) => {
                let aim = Aim { wraps: aim.wraps || how == Arithmetic::Wrapping, ..aim };
                self.long_operation(left, operator, self.widened_for(right, aim), aim)
            }
            Operation::Bits(operator @ (Operator::ShiftLeft | Operator::ShiftRight)) => {
                let grows = operator == Operator::ShiftLeft
                    && (left.as_ordinal().is_some() || right.as_ordinal() >= Some(32));
                match grows || self.types.is_long(left.ty()) {
                    true => self.long_bitwise(left, operator, right),
                    false => link(left, operation, right, facts),
                }
            }
            Operation::Bits(operator) => match self.widened_for(right, aim) {
                right if self.types.is_long(left.ty()) || self.types.is_long(right.ty()) => {
                    self.long_bitwise(left, operator, right)
                }
                right => link(left, operation, right, facts),
            },
            _ => unreachable!("the caller saw integers"),
        }
    }

    /// `trunc` or `round` that gives an `int64`.
    pub(super) fn long_of_real(&self, operation: Unary, value: Expr) -> Expr {
        let value = if precision(&value) == Precision::Loose { self.doubled(value) } else { value };
        let whole = value.as_double().map(|x| if operation == Unary::Round { x.round() } else { x } as i128);
        whole
            .filter(|&it| Longs::INT64.has(it))
            .map_or_else(|| unary(operation, value, INT64), |it| long(INT64, it))
    }

    /// `+`, `-`, `*`, `div` or `mod`, where an operand is long.
    pub(super) fn long_calculation(&self, left: Expr, operator: Operator, right: Expr, wraps: bool) -> Expr {
        let aim = Aim { is_unsigned: self.is_qword(&left) || self.is_qword(&right), wraps };
        self.long_operation(self.widened_for(left, aim), operator, self.widened_for(right, aim), aim)
    }

    fn long_operation(&self, left: Expr, operator: Operator, right: Expr, aim: Aim) -> Expr {
        use Operator::*;
        let wraps = aim.wraps && !matches!(operator, Div | Mod);
        let has_qword = self.is_qword(&left) || self.is_qword(&right);
        let [left, right] = [left, right].map(|value| {
            let is_pattern = has_qword && value.facts.is_bits && self.types.host(value.ty()) == INT64;
            if is_pattern { reinterpreted(value, QWORD) } else { value }
        });
        let (Range(a, b), Range(c, d)) = (left.range(), right.range());
        let unsigned = match has_qword {
            true => wraps || a >= 0 || matches!(operator, Add | Multiply),
            false => {
                aim.is_unsigned
                    && operator == Multiply
                    && a >= 0
                    && c >= 0
                    && left.range().join(right.range()).is_unsigned()
            }
        };
        let ty = if unsigned { QWORD } else { INT64 };
        match left.as_whole().zip(right.as_whole()) {
            Some((x, y))
                if wraps && let Some(value) = exactly(x, operator, y).or(Some(x.wrapping_mul(y))) =>
            {
                return long_of_bits(ty, value).bits(true);
            }
            Some((x, y)) if let Some(value) = exactly(x, operator, y).and_then(|it| long_number(ty, it)) => {
                return value;
            }
            _ => {}
        }
        let how = match operator {
            _ if wraps => Arithmetic::Wrapping,
            Add | Subtract if unsigned && a.min(c) < 0 => Arithmetic::Mixed { is_left_signed: a < 0 },
            _ if unsigned => Arithmetic::Unsigned,
            _ => Arithmetic::Signed,
        };
        let range = match operator {
            Mod if d < Range::LONG.1 => Range(0, (d - 1).max(0)),
            Mod => Range::LONG_NATURAL,
            Div if a >= 0 && c >= 0 => Range(0, b),
            Add | Multiply if a >= 0 && c >= 0 && !wraps => Range::LONG_NATURAL,
            _ => Facts::of(ty).range,
        };
        link(left, Operation::Long(operator, how), right, Facts { ty, range, is_bits: wraps })
    }

    /// `and`, `or`, `xor` or a shift, in 64 bits.
    pub(super) fn long_bitwise(&self, left: Expr, operator: Operator, right: Expr) -> Expr {
        let is_shift = matches!(operator, Operator::ShiftLeft | Operator::ShiftRight);
        let ty = if self.is_qword(&left) || !is_shift && self.is_qword(&right) { QWORD } else { INT64 };
        let right = if is_shift { self.shift_distance(right) } else { self.widened(right, ty) };
        let left = self.widened(left, ty);
        if let Some((x, y)) = left.as_whole().zip(right.as_whole()) {
            let (x, y) = (x as u64, y as u64);
            let bits = match operator {
                Operator::And => x & y,
                Operator::Or => x | y,
                Operator::Xor => x ^ y,
                Operator::ShiftLeft => x.wrapping_shl(y as u32),
                _ => x.wrapping_shr(y as u32),
            };
            return long_of_bits(ty, bits.into()).bits(true);
        }
        let masks =
            [left.range(), right.range()].into_iter().filter(|range| range.0 >= 0).map(|range| range.1);
        let range = match (operator, right.as_ordinal()) {
            (Operator::And, _) if let Some(most) = masks.min() => Range(0, most),
            (Operator::ShiftRight, Some(distance @ 1..64)) => {
                Range::of_longs(Longs(0, (u64::MAX >> distance).into()))
            }
            _ => Facts::of(ty).range,
        };
        link(left, Operation::Bits(operator), right, Facts { ty, range, is_bits: true })
    }

    /// A shift looks only at the lowest bits of its distance.
    pub(super) fn shift_distance(&self, distance: Expr) -> Expr {
        if self.types.is_long(distance.ty()) { self.low_bits(distance, Range::INTEGER) } else { distance }
    }

    pub(super) fn inverted_long(&self, value: Expr) -> Expr {
        let ty = self.types.host(value.ty());
        value
            .as_whole()
            .map_or_else(|| unary(Unary::Invert(None), value, ty), |it| long_of_bits(ty, !it))
            .bits(true)
    }

    pub(super) fn negative_long(&self, value: Expr, wraps: bool) -> Expr {
        match value.as_whole() {
            Some(constant) if let Some(negative) = long_number(INT64, -constant) => negative,
            Some(constant) if wraps => long_of_bits(INT64, -constant).bits(true),
            _ => unary(Unary::Negate { wraps }, signed_difference(value), INT64).bits(wraps),
        }
    }

    pub(super) fn absolute_long(&self, value: Expr) -> Expr {
        match signed_difference(value) {
            value if value.range().0 >= 0 => value,
            value if value.as_constant().is_some() => self.negative_long(value, false),
            value => unary(Unary::Abs, value, INT64).known(Range::LONG_NATURAL),
        }
    }

    /// Any integer as a value for the long type `ty`. A constant that fits gets that type.
    pub(super) fn lengthened(&self, value: Expr, ty: TypeId, wraps: bool) -> Expr {
        let (host, value) = (self.types.host(ty), self.widened(value, ty));
        let value = match value {
            _ if wraps && ty == host || value.facts.is_bits => reinterpreted(value, host),
            _ if host == INT64 => signed_difference(value),
            _ => value,
        };
        value
            .as_whole()
            .filter(|&constant| self.types.longs(ty).has(constant))
            .map_or(value, |it| long(ty, it))
    }

    /// Any integer as the one in `range` that has the same lowest bits.
    pub(super) fn low_bits(&self, value: Expr, range: Range) -> Expr {
        let low_half = match value.as_whole() {
            _ if !self.types.is_long(value.ty()) => value,
            Some(constant) => number((constant as u32).into()),
            None => unary(Unary::Reinterpret, value, INTEGER),
        };
        wrapped(low_half, range)
    }

    /// A long as an integer of 32 bits, where one in `range` is wanted. Any other value stays as it is.
    pub(super) fn narrowed(&self, value: Expr, range: Range) -> Expr {
        if !self.types.is_long(value.ty()) {
            return value;
        }
        let value = if range.0 < 0 { signed_difference(value) } else { value };
        let (Facts { range: known, is_bits, .. }, ty) = (value.facts, type_for(range));
        let fits = Range::INTEGER.contains(known) || Range::CARDINAL.contains(known);
        match &value.kind {
            ExprKind::Constant(_) if fits => number(known.0).bits(is_bits),
            // This needs no 64-bit integers of the machine.
            ExprKind::Unary(Unary::Trunc | Unary::Round, x) if x.ty() == DOUBLE && ty == INTEGER => {
                Expr { facts: Facts::of(ty), ..value }
            }
            _ if fits => unary(Unary::Reinterpret, value, type_for(known)).known(known).bits(is_bits),
            _ => unary(Unary::Convert, value, ty).known(known.within(self.types.range(ty))),
        }
    }
}
