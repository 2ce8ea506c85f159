//! Operations on one value, and the built-in functions.

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::build::{address, after, apply, bits, boolean, choose, compare, integer, load, not, place_of};
use super::conversion::wrapped;
use super::strings::length_of;
use crate::pascal::low::Expr;
use crate::pascal::terms::Relation;
use crate::pascal::typed::{self, Facts, Function, RealFunction, Unary};
use crate::pascal::types::{INTEGER, REAL, Range, TypeId};

impl Lowerer<'_> {
    /// `ty` is that of the result.
    pub(super) fn unary(&mut self, operation: Unary, value: Expr, ty: TypeId) -> Expr {
        let letter = if value.ty == REAL { Letter::Real } else { Letter::Integer };
        match operation {
            Unary::Convert => self.convert(value, ty),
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
                bits(value, Instruction::And, integer(1)),
                Relation::NotEqual,
                integer(0),
                Letter::Integer,
            ),
            Unary::Length => {
                let room = self.room(&value);
                length_of(place_of(self.string_value(value)), room)
            }
            Unary::Recase { upper } if self.types.is_char(value.ty) => {
                self.library_function(if upper { "upper_case" } else { "lower_case" }, [value])
            }
            Unary::Recase { upper } => {
                let string = self.string_value(value);
                self.string_from("recase_string", ty, vec![string, boolean(upper)])
            }
        }
    }

    pub(super) fn function(&mut self, function: Function, operands: &[typed::Expr], ty: TypeId) -> Expr {
        let lower = |operand: &typed::Expr| {
            if self.types.is_text(operand.ty()) {
                self.string_expression(operand)
            } else {
                self.value(operand)
            }
        };
        let mut operands: Vec<_> = operands.iter().map(lower).collect();
        match function {
            Function::Min => self.extreme(operands.remove(0), Relation::LessEqual, operands.remove(0)),
            Function::Max => self.extreme(operands.remove(0), Relation::GreaterEqual, operands.remove(0)),
            Function::Copy => self.string_from("copy_string", ty, operands),
            Function::Pos => self.library_function("position", operands),
            Function::Random if operands.is_empty() => self.library_function("random_fraction", []),
            Function::Random => self.library_function("random_below", operands),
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

    /// The string that a procedure of the library writes at its first argument.
    fn string_from(&mut self, procedure: &str, ty: TypeId, arguments: Vec<Expr>) -> Expr {
        let result = self.temporary(ty);
        let call =
            self.library_procedure(procedure, std::iter::once(address(result.clone())).chain(arguments));
        after(vec![call], load(result, ty))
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
