//! Picks the instructions that end a block with a choice.

use pmachine_core::isa::wide::{EQUAL, GREATER, LESS, UNORDERED};
use pmachine_core::isa::{slot, stack::*};

use super::Operand::Number;
use super::select::Selector;
use super::{Action, Step};
use crate::optimise::fold::is_comparison;
use crate::optimise::ir::{Op, Value};
use crate::pcode::Type::{Integer, Real, Wrapping};

/// Each pair of jumps of which one is taken just when the other is not.
const OPPOSITES: [(u8, u8); 12] = {
    use slot::*;
    [
        (IfEqual::OPCODE, IfNotEqual::OPCODE),
        (IfLess::OPCODE, IfNotLess::OPCODE),
        (IfEqualImm::OPCODE, IfNotEqualImm::OPCODE),
        (IfLessImm::OPCODE, IfNotLessImm::OPCODE),
        (IfBelow::OPCODE, IfNotBelow::OPCODE),
        (IfWithin::OPCODE, IfNotWithin::OPCODE),
        (IfLessReal::OPCODE, IfNotLessReal::OPCODE),
        (IfAtMostReal::OPCODE, IfNotAtMostReal::OPCODE),
        (IfAnyBit::OPCODE, IfNoBit::OPCODE),
        (IfLoadEqual::OPCODE, IfLoadNotEqual::OPCODE),
        (StepIfLess::OPCODE, StepIfNotLess::OPCODE),
        (StepIfAtMost::OPCODE, StepIfGreater::OPCODE),
    ]
};

/// The jump that is taken just when `choice` is not.
pub fn opposite(choice: &Step) -> Option<Step> {
    let mut opposite = choice.clone();
    if (choice.is(slot::IfLong::OPCODE) || choice.is(slot::IfDouble::OPCODE))
        && let Some(Number(orders)) = opposite.inputs.last_mut()
    {
        *orders ^= i32::from(LESS | EQUAL | GREATER | UNORDERED);
    } else {
        let (_, opcode) =
            OPPOSITES.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|&(a, _)| choice.is(a))?;
        opposite.action = Action::Slot(opcode);
    }
    Some(opposite)
}

impl Selector<'_> {
    pub fn branch(&mut self, condition: Value) {
        let (op, args) = (self.f[condition].op, self.f[condition].args.clone());
        match op {
            _ if !self.is_local(condition) => self.equality(false, condition, Value::ZERO, false),
            Op::Wide(opcode, ty, _) if is_comparison(opcode) => self.wide_branch(opcode, ty, &args),
            Op::Binary(Les::OPCODE, Real) => self.on_slots(slot::IfLessReal::OPCODE, None, &args),
            Op::Binary(Leq::OPCODE, Real) => self.on_slots(slot::IfAtMostReal::OPCODE, None, &args),
            Op::Binary(opcode @ (Equ::OPCODE | Neq::OPCODE), Integer) => {
                self.equality(opcode == Equ::OPCODE, args[0], args[1], self.is_used_once(condition))
            }
            Op::Binary(opcode @ (Les::OPCODE | Leq::OPCODE), Integer) => {
                self.order(condition, opcode == Leq::OPCODE, args[0], args[1])
            }
            _ => self.equality(false, condition, Value::ZERO, true),
        }
    }

    /// `alone` says that nothing but the jump wants the comparison.
    fn equality(&mut self, equal: bool, a: Value, b: Value, alone: bool) {
        let choose = |if_equal, otherwise| if equal { if_equal } else { otherwise };
        let Some(number) = self.constant(b) else {
            return self.on_slots(choose(slot::IfEqual::OPCODE, slot::IfNotEqual::OPCODE), None, &[a, b]);
        };
        let (op, args) = (self.f[a].op, self.f[a].args.clone());
        let (opcode, inputs) = match op {
            Op::Binary(And::OPCODE, Wrapping)
                if number == 0
                    && self.is_local(a)
                    && let Some(mask) = self.constant(args[1]) =>
            {
                (
                    choose(slot::IfNoBit::OPCODE, slot::IfAnyBit::OPCODE),
                    vec![self.read(args[0]), Number(mask)],
                )
            }
            Op::Load(place)
                if alone
                    && i8::try_from(number).is_ok()
                    && self.is_used_once(a)
                    && self.is_plain_access(place, args[0])
                    && self.take(a) =>
            {
                let inputs = vec![self.read(args[0]), Number(self.cell(place)), Number(number)];
                (choose(slot::IfLoadEqual::OPCODE, slot::IfLoadNotEqual::OPCODE), inputs)
            }
            _ => (
                choose(slot::IfEqualImm::OPCODE, slot::IfNotEqualImm::OPCODE),
                vec![self.read(a), Number(number)],
            ),
        };
        self.emit(opcode, None, &inputs);
    }

    /// `a < b`, or with `or_equal`, `a ≤ b`.
    fn order(&mut self, condition: Value, or_equal: bool, a: Value, b: Value) {
        let choose = |if_or_equal, otherwise| if or_equal { if_or_equal } else { otherwise };
        let steps = [
            (a, b, choose(slot::StepIfAtMost::OPCODE, slot::StepIfLess::OPCODE)),
            (b, a, choose(slot::StepIfNotLess::OPCODE, slot::StepIfGreater::OPCODE)),
        ];
        if let Some((sum, limit, opcode)) =
            steps.into_iter().find(|&(sum, limit, _)| sum != limit && self.take_step(sum, condition))
        {
            return self.on_slots(opcode, Some(sum), &[self.f[sum].args[0], self.f[sum].args[1], limit]);
        }
        let above = self.constant(b).and_then(|number| number.checked_add(or_equal.into()));
        let from = self.constant(a).and_then(|number| number.checked_add((!or_equal).into()));
        let (opcode, inputs) = match (above, from) {
            (Some(number), _) => (slot::IfLessImm::OPCODE, [self.read(a), Number(number)]),
            (_, Some(number)) => (slot::IfNotLessImm::OPCODE, [self.read(b), Number(number)]),
            _ if or_equal => (slot::IfNotLess::OPCODE, [self.read(b), self.read(a)]),
            _ => (slot::IfLess::OPCODE, [self.read(a), self.read(b)]),
        };
        self.emit(opcode, None, &inputs);
    }

    /// Takes in a sum that nothing in the block uses but `condition`.
    fn take_step(&mut self, sum: Value, condition: Value) -> bool {
        let inst = &self.f[sum];
        if inst.op != Op::Binary(Add::OPCODE, Integer)
            || !self.in_loop
            || !self.is_used_once(condition)
            || self.layout.keeps_stack
        {
            return false;
        }
        self.is_unused_but_for(sum, Some(condition)) && self.take(sum)
    }
}
