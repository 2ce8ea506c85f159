//! The steps that make values of values.

use pmachine_core::Features;
use pmachine_core::isa::{Type, stack, wide};

use super::Translator;
use super::values::Value;
use crate::helpers;
use crate::registers::NONE;
use crate::templates::{Operation, Step};
use crate::thumb::{CONSTANT, Cond, HAS_FPU, RealOperation, Reg, Relation};

// Code for what the core lacks is not linked.
pub(super) const REALS: bool = Features::SUPPORTED.contains(Features::REAL) && HAS_FPU;
pub(super) const LONGS: bool = Features::SUPPORTED.contains(Features::INT64);
const DOUBLES: bool = Features::SUPPORTED.contains(Features::DOUBLE);

// Types, as operands have them.
const UNSIGNED: i32 = Type::Unsigned as i32;
const REAL: i32 = Type::Real as i32;
const BOOLEAN: i32 = Type::Boolean as i32;
const CHAR: i32 = Type::Char as i32;

impl Translator<'_> {
    pub(super) fn arithmetic(&mut self, step: Step) {
        match step {
            Step::Plus | Step::Minus => self.sum(step == Step::Minus),
            Step::Equal => self.truth(Relation::EQUAL),
            Step::Less => self.truth(Relation::LESS),
            Step::Binary => self.binary(),
            Step::Unary => self.unary(),
            _ => self.beyond_integers(step),
        }
    }

    #[inline(never)]
    pub(super) fn operate(&mut self, operation: Operation) {
        let (x, y) = self.pop_operands();
        let first = self.registers.bound(x);
        let second = if y == CONSTANT { self.emitter.constant as u32 } else { self.registers.bound(y) };
        if operation == Operation::Times && y == CONSTANT && second == 1 {
            return self.push_register(x);
        }
        let most = match (operation, y) {
            (Operation::Add | Operation::Plus, _) => first.saturating_add(second),
            (Operation::Mul | Operation::Times, _) => first.saturating_mul(second),
            (Operation::And, _) => first.min(second),
            (Operation::Emod, _) => second,
            (Operation::Shr, CONSTANT) => first.wrapping_shr(second),
            _ => u32::MAX,
        };
        let operation = match operation {
            Operation::Add if most <= i32::MAX as u32 => Operation::Plus,
            Operation::Mul if most <= i32::MAX as u32 => Operation::Times,
            _ => operation,
        };
        let result = self.push_result();
        self.emitter.operate(operation, result, x, y);
        self.registers.set_bound(result, most);
    }

    /// A wrapping sum or difference. Its constant part is left for later.
    #[inline(never)]
    pub(super) fn sum(&mut self, subtracts: bool) {
        let (y, x) = (self.pop(), self.pop());
        let offset = x.offset.wrapping_add(if subtracts { y.offset.wrapping_neg() } else { y.offset });
        let mut base = x.base;
        if y.base != CONSTANT {
            self.push(Value { offset: 0, ..x });
            self.push(Value { offset: 0, ..y });
            self.operate(if subtracts { Operation::Minus } else { Operation::Plus });
            base = self.pop().base;
        }
        self.push(Value { base, offset });
    }

    /// It gives the register of the first operand.
    #[inline(never)]
    pub(super) fn compare(&mut self) -> Reg {
        let (x, y) = self.pop_operands();
        self.emitter.compare(x, y);
        x
    }

    #[inline(never)]
    fn truth(&mut self, relation: Cond) {
        self.compare();
        let result = self.push_result();
        self.emitter.set_if(result, relation);
    }

    fn binary(&mut self) {
        /// `equ`, `neq`, `les`, `leq`, `grt` and `geq`.
        const fn relations(less: Cond, greater: Cond) -> [Cond; 6] {
            [Relation::EQUAL, Relation::EQUAL.not(), less, greater.not(), greater, less.not()]
        }
        const RELATIONS: [[Cond; 6]; 2] =
            [relations(Relation::LESS, Relation::GREATER), relations(Relation::BELOW, Relation::ABOVE)];

        let (opcode, ty) = (self.stack[2].offset as u32, self.stack[3].offset);
        let is_unsigned = ty == UNSIGNED;
        if ty == REAL {
            return self.call_for_reals(helpers::binary_real as _);
        }
        self.height = 2;
        if let Some(&relation) =
            RELATIONS[usize::from(is_unsigned)].get(opcode.wrapping_sub(stack::Equ::OPCODE.into()) as usize)
        {
            return self.truth(relation);
        }
        // The other types are checked as integers are. Where they would wrap, the interpreter has them do so.
        match Operation::of_opcode(opcode, is_unsigned) {
            Some(operation) => self.operate(operation),
            None => self.emitter.leave(),
        }
    }

    /// Each is made an operation or a comparison with a constant.
    fn unary(&mut self) {
        let (operation, constant) =
            match (self.stack[1].offset as u8, self.stack[2].offset, self.stack[3].offset) {
                (_, REAL, _) | (stack::Conv::OPCODE, _, REAL) => {
                    return self.call_for_reals(helpers::unary as _);
                }
                (stack::Not::OPCODE, BOOLEAN, _) => return self.truth_of_zero(Relation::EQUAL),
                (stack::Conv::OPCODE, _, BOOLEAN) => return self.truth_of_zero(Relation::EQUAL.not()),
                (stack::Conv::OPCODE, _, CHAR) => (Operation::And, 0xff),
                (stack::Conv::OPCODE, ..) | (stack::Abs::OPCODE, UNSIGNED, _) => (Operation::Times, 1),
                (stack::Not::OPCODE, ..) => (Operation::Xor, -1),
                (stack::Abs::OPCODE, ..) => (Operation::Abs, 0),
                (stack::Neg::OPCODE, ty, _) if ty != UNSIGNED => (Operation::Mul, -1),
                _ => return self.emitter.leave(),
            };
        (self.stack[1].offset, self.height) = (constant, 2);
        self.operate(operation);
    }

    fn truth_of_zero(&mut self, relation: Cond) {
        (self.stack[1].offset, self.height) = (0, 2);
        self.truth(relation);
    }

    #[inline(always)]
    fn call_for_reals(&mut self, helper: *const ()) {
        if REALS { self.call(helper, 1) } else { self.emitter.leave() }
    }

    pub(super) fn call(&mut self, helper: *const (), results: u32) {
        self.pass_arguments();
        self.emitter.call_helper(helper);
        self.push_results(results);
    }

    fn beyond_integers(&mut self, step: Step) {
        let helper: *const () = match step {
            Step::AddReal if REALS => return self.real(RealOperation::Add),
            Step::SubReal if REALS => return self.real(RealOperation::Sub),
            Step::MulReal if REALS => return self.real(RealOperation::Mul),
            Step::DivReal if REALS => return self.real(RealOperation::Div),
            Step::MulAddReal if REALS => return self.real(RealOperation::MulAdd),
            Step::MulSubReal if REALS => return self.real(RealOperation::MulSub),
            Step::Float if REALS => {
                let (x, result) = (self.pop_register(), self.push_result());
                return self.emitter.float(result, x);
            }
            Step::AddLong | Step::SubLong if LONGS => {
                let (y, x, result) = (self.pop_pair(), self.pop_pair(), self.push_pair());
                return self.emitter.add_long(step == Step::SubLong, result, x, y);
            }
            Step::MulNarrow if LONGS => {
                let ([x, y], result) = (self.pop_pair(), self.push_pair());
                return self.emitter.multiply_narrow(result, x, y);
            }
            Step::MulLong if LONGS => helpers::multiply_long as _,
            Step::DivLong if LONGS => helpers::divide_long as _,
            Step::Wide if wide::ENABLED => helpers::wide as _,
            Step::AddDouble if DOUBLES => helpers::add_double as _,
            Step::SubDouble if DOUBLES => helpers::subtract_double as _,
            Step::MulDouble if DOUBLES => helpers::multiply_double as _,
            Step::DivDouble if DOUBLES => helpers::divide_double as _,
            Step::FloatDouble if DOUBLES => helpers::float_double as _,
            Step::OrderDouble if DOUBLES => helpers::order_double as _,
            _ => return self.emitter.leave(),
        };
        self.call(helper, 2);
    }

    #[inline(never)]
    fn real(&mut self, operation: RealOperation) {
        let third = (self.height == 3).then(|| self.pop_register());
        let (operands, result) = (self.pop_pair(), self.push_result());
        self.emitter.operate_on_reals(operation, result, operands, third);
    }

    #[inline(never)]
    fn push_pair(&mut self) -> [Reg; 2] {
        let pair = [self.take(NONE), self.take(NONE)];
        pair.into_iter().for_each(|reg| self.push_register(reg));
        pair
    }
}
