//! Operations on one value, and the built-in functions.

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::build::{after, apply, bits, choose, compare, integer, not};
use super::conversion::wrapped;
use super::string_building::appended;
use crate::pascal::low::Expr;
use crate::pascal::terms::Relation;
use crate::pascal::typed::{self, Facts, Function, RealFunction, Unary};
use crate::pascal::types::{INT64, INTEGER, REAL, Range, TypeId};

impl Lowerer<'_> {
    /// `ty` is that of the result.
    pub(super) fn unary(&mut self, operation: Unary, value: Expr, ty: TypeId) -> Expr {
        let letter = if value.ty == REAL { Letter::Real } else { Letter::Integer };
        match operation {
            Unary::Convert => self.convert(value, ty),
            Unary::Reinterpret => self.reinterpreted(value, ty),
            Unary::Invert(_)
            | Unary::Negate { .. }
            | Unary::Abs
            | Unary::Real(_)
            | Unary::Trunc
            | Unary::Round
                if self.types.is_wide(value.ty) || self.types.is_wide(ty) =>
            {
                self.wide_unary(operation, value, ty)
            }
            Unary::Check(range) => self.checked(value, range),
            Unary::Wrap(range) => wrapped(value, range),
            Unary::Not => not(value),
            Unary::Invert(Some(size)) => bits(wrapped(value, size), Instruction::Xor, integer(size.1)),
            Unary::Invert(None) => apply([value], Instruction::Not(Letter::Integer), ty),
            // Scheme 7.
            Unary::Negate { wraps: true } => apply([value], Instruction::Neg(Letter::Wrapping), ty),
            Unary::Negate { .. } if value.ty == REAL => apply([value], Instruction::Neg(letter), ty),
            Unary::Negate { .. } => {
                apply([self.checked(value, Range::INTEGER)], Instruction::Neg(letter), ty)
            }
            Unary::Abs => apply([value], Instruction::Abs(letter), ty),
            Unary::Square(product) => {
                let mut before = Vec::new();
                let value = self.reusable(value, &mut before);
                after(
                    before,
                    self.binary(
                        value.clone(),
                        product,
                        value,
                        Facts { ty, range: Range::INTEGER, is_bits: false },
                    ),
                )
            }
            Unary::Real(function) => apply([value], real_instruction(function), REAL),
            Unary::Trunc => apply([value], Instruction::Conv(Letter::Real, Letter::Integer), INTEGER),
            Unary::Round => apply([value], Instruction::Round(), INTEGER),
            Unary::Odd => compare(
                bits(self.reinterpreted(value, INTEGER), Instruction::And, integer(1)),
                Relation::NotEqual,
                integer(0),
                Letter::Integer,
            ),
            Unary::Length => unreachable!("its operand is lowered with it"),
            Unary::Recase { upper } if self.types.is_char(value.ty) => {
                self.library_function(if upper { "upper_case" } else { "lower_case" }, [value])
            }
            Unary::Recase { upper } => self.recased(value, upper, ty),
        }
    }

    pub(super) fn function(&mut self, function: Function, operands: &[typed::Expr], ty: TypeId) -> Expr {
        let of_text = matches!(function, Function::Copy | Function::Pos);
        let mut values: Vec<_> =
            operands.iter().filter(|_| !of_text).map(|operand| self.value(operand)).collect();
        match function {
            Function::Min => self.extreme(values.remove(0), Relation::LessEqual, values.remove(0)),
            Function::Max => self.extreme(values.remove(0), Relation::GreaterEqual, values.remove(0)),
            Function::Copy => self.copy_function(operands, ty),
            Function::Pos => self.briefly(|lowerer| lowerer.pos_function(operands)),
            Function::Repeat => appended("append_repeated", values[1].range.1, values, ty),
            Function::Digits if self.types.is_long(values[0].ty) => {
                appended("append_long_digits", values[1].range.1, values, ty)
            }
            Function::Digits => appended("append_digits", values[1].range.1, values, ty),
            Function::Random if operands.is_empty() => self.library_function("random_fraction", []),
            Function::Random if ty == INT64 => self.library_function("random_long", values),
            Function::Random => self.library_function("random_below", values),
        }
    }

    fn extreme(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        let mut before = Vec::new();
        let left = if right.is_simple() {
            self.reusable(left, &mut before)
        } else {
            self.snapshot(left, &mut before)
        };
        let right = self.reusable(right, &mut before);
        after(before, choose(self.comparison(left.clone(), relation, right.clone()), left, right))
    }
}

fn real_instruction(function: RealFunction) -> Instruction {
    match function {
        RealFunction::Sin => Instruction::Sin(),
        RealFunction::Cos => Instruction::Cos(),
        RealFunction::Exp => Instruction::Exp(),
        RealFunction::Ln => Instruction::Ln(),
        RealFunction::Sqrt => Instruction::Sqrt(),
        RealFunction::Arctan => Instruction::Atan(),
    }
}
