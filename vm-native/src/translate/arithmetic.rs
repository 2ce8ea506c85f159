//! The steps that make values of values.

use pmachine_core::Features;
use pmachine_core::isa::{Type, stack, wide};

use super::Translator;
use super::values::Value;
use crate::helpers;
use crate::registers::NONE;
use crate::templates::Step;
use crate::thumb::{CONSTANT, Cond, HAS_FPU, Operation, RealOperation, Relation};

// Code for what the core lacks is not linked.
pub(super) const REALS: bool = Features::SUPPORTED.contains(Features::REAL) && HAS_FPU;
pub(super) const LONGS: bool = Features::SUPPORTED.contains(Features::INT64);
const DOUBLES: bool = Features::SUPPORTED.contains(Features::DOUBLE);

impl Translator<'_> {
    pub(super) fn arithmetic(&mut self, step: Step) {
        let operation = match step {
            Step::Add => Operation::Add,
            Step::Sub => Operation::Sub,
            Step::Mul => Operation::Mul,
            Step::Div => Operation::Div,
            Step::Rem => Operation::Rem,
            Step::Emod => Operation::Emod,
            Step::Plus | Step::Minus => return self.sum(step == Step::Minus),
            Step::Times => Operation::Times,
            Step::And => Operation::And,
            Step::Or => Operation::Or,
            Step::Xor => Operation::Xor,
            Step::Shl => Operation::Shl,
            Step::Shr => Operation::Shr,
            Step::DivPower => Operation::DivPower,
            Step::Abs | Step::Sign => {
                self.push(Value::constant(31));
                if step == Step::Abs { Operation::Abs } else { Operation::Sar }
            }
            Step::Equal => return self.truth(Relation::EQUAL),
            Step::Less => return self.truth(Relation::LESS),
            Step::Binary => return self.binary(),
            Step::Unary => return self.unary(),
            _ => return self.beyond_integers(step),
        };
        self.operate(operation);
    }

    #[inline(never)]
    fn operate(&mut self, operation: Operation) {
        let (number, (x, y)) = (self.below_top(0).offset, self.pop_operands());
        let (first, second) =
            (self.registers.bound(x), if y == CONSTANT { number as u32 } else { self.registers.bound(y) });
        if operation == Operation::Times && y == CONSTANT && number == 1 {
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

    #[inline(never)]
    pub(super) fn compare(&mut self) {
        let (x, y) = self.pop_operands();
        self.emitter.compare(x, y);
    }

    #[inline(never)]
    fn truth(&mut self, relation: Cond) {
        self.compare();
        let result = self.push_result();
        self.emitter.set_if(result, relation);
    }

    fn binary(&mut self) {
        let (opcode, ty) = (self.below_top(1).offset as u8, Type::from_byte(self.below_top(0).offset as u8));
        let is_unsigned = ty == Type::Unsigned;
        let (less, greater) = if is_unsigned {
            (Relation::BELOW, Relation::ABOVE)
        } else {
            (Relation::LESS, Relation::GREATER)
        };
        let is_relation = (stack::Equ::OPCODE..=stack::Geq::OPCODE).contains(&opcode) && ty != Type::Real;
        if !(is_relation || is_unsigned && (stack::Add::OPCODE..=stack::Emod::OPCODE).contains(&opcode)) {
            return self.call(helpers::binary as _, 1);
        }
        self.height = 2;
        match opcode {
            stack::Add::OPCODE => self.operate(Operation::AddUnsigned),
            stack::Sub::OPCODE => self.operate(Operation::SubUnsigned),
            stack::Mul::OPCODE => self.operate(Operation::MulUnsigned),
            stack::Div::OPCODE => self.operate(Operation::DivUnsigned),
            stack::Equ::OPCODE => self.truth(Relation::EQUAL),
            stack::Neq::OPCODE => self.truth(Relation::EQUAL.not()),
            stack::Les::OPCODE => self.truth(less),
            stack::Leq::OPCODE => self.truth(greater.not()),
            stack::Grt::OPCODE => self.truth(greater),
            stack::Geq::OPCODE => self.truth(less.not()),
            _ => self.operate(Operation::RemUnsigned),
        }
    }

    fn unary(&mut self) {
        if (self.below_top(2).offset, self.below_top(1).offset)
            != (stack::Not::OPCODE.into(), Type::Boolean as i32)
        {
            return self.call(helpers::unary as _, 1);
        }
        self.height = 1;
        self.push(Value::constant(0));
        self.truth(Relation::EQUAL);
    }

    #[inline(never)]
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
    fn push_pair(&mut self) -> [crate::thumb::Reg; 2] {
        let pair = [self.take(NONE), self.take(NONE)];
        pair.into_iter().for_each(|reg| self.push_register(reg));
        pair
    }
}
