//! Arithmetic and comparison of numbers. A range that lies above `maxint` makes its cell unsigned.

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::build::{apply, bits, compare, integer, ordinal};
use crate::pascal::low::Expr;
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::typed::Arithmetic;
use crate::pascal::types::{CARDINAL, INTEGER, Range};

/// An integer constant of the type that holds it.
pub fn number(value: i64) -> Expr {
    ordinal(if Range(value, value).is_unsigned() { CARDINAL } else { INTEGER }, value)
}

pub fn instruction(operator: Operator, letter: Letter) -> Instruction {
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

impl Lowerer<'_> {
    pub(super) fn integer_arithmetic(
        &mut self,
        left: Expr,
        operator: Operator,
        how: Arithmetic,
        right: Expr,
    ) -> Expr {
        let within = |operands: [Expr; 2], all| operands.map(|operand| self.checked(operand, all));
        let (operands, letter) = match how {
            Arithmetic::Wrapping => ([left, right], Letter::Wrapping),
            Arithmetic::Signed => (within([left, right], Range::INTEGER), Letter::Integer),
            Arithmetic::Unsigned => (within([left, right], Range::CARDINAL), Letter::Unsigned),
            // Turning over the top bit of both operands keeps their difference, and makes them signed.
            Arithmetic::Difference => {
                let turned = |operand| bits(operand, Instruction::Xor, integer(i32::MIN));
                (within([left, right], Range::CARDINAL).map(turned), Letter::Integer)
            }
            Arithmetic::Mixed { is_left_signed } => {
                let name = if operator == Operator::Add { "add_signed" } else { "subtract_signed" };
                return self
                    .library_function(name, if is_left_signed { [right, left] } else { [left, right] });
            }
        };
        apply(operands, instruction(operator, letter), INTEGER)
    }

    pub(super) fn compare_ordinals(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        if !left.range.is_unsigned() && !right.range.is_unsigned() {
            let letter = self.letter(left.ty);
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
