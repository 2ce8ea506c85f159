//! The stack of values that a template works on. No code is made for a value until it is needed in a register.

use super::Translator;
use crate::registers::NONE;
use crate::thumb::{CONSTANT, Emitter, Operand, Reg};

/// A register, [`CONSTANT`] for nothing, or a slot above [`SLOTS`]. An `enum` would take much more flash.
pub type Base = u32;

pub const SLOTS: Base = 256;

/// The wrapping sum of the two.
#[derive(Clone, Copy)]
pub struct Value {
    pub base: Base,
    pub offset: i32,
}

impl Value {
    /// That of its register, if it is in one.
    fn bit(self) -> u32 {
        1u32.unbounded_shl(self.base)
    }

    pub const fn constant(offset: i32) -> Self {
        Self { base: CONSTANT, offset }
    }
}

impl Translator<'_> {
    #[inline(never)]
    pub(super) fn push(&mut self, value: Value) {
        self.stack[self.height % 8] = value;
        self.height += 1;
    }

    #[inline(never)]
    pub(super) fn push_register(&mut self, reg: Reg) {
        self.push(Value { base: reg, offset: 0 });
    }

    /// Its register is kept until the end of the step.
    #[inline(never)]
    pub(super) fn pop(&mut self) -> Value {
        self.height = self.height.wrapping_sub(1);
        let value = self.stack[self.height % 8];
        self.used |= value.bit();
        value
    }

    /// A value that the template makes a constant.
    pub(super) fn pop_number(&mut self) -> i32 {
        self.pop().offset
    }

    /// The bits of the registers that values on the stack are in.
    fn held(&self) -> u32 {
        self.stack.iter().take(self.height).fold(0, |bits, value| bits | value.bit())
    }

    /// A register that no value is in: `wish`, if that is such a one.
    #[inline(never)]
    pub(super) fn take(&mut self, wish: Reg) -> Reg {
        let busy = self.used | self.held();
        let mut reg =
            if wish != NONE && busy >> wish & 1 == 0 { wish } else { self.registers.least_used(busy) };
        if reg == NONE {
            // No template needs so many. If one did, its code would end here.
            self.emitter.leave();
            reg = 0;
        }
        self.used |= 1 << reg;
        self.registers.clobber(reg);
        reg
    }

    /// A register for the result of an operation that has read its operands by the time that it writes.
    #[inline(never)]
    pub(super) fn take_for_result(&mut self) -> Reg {
        let (slot, is_last, operands) = (self.result, self.is_last, self.used);
        let mut wish = self.registers.copies.find(slot);
        if !is_last && operands >> wish & 1 == 0 {
            wish = NONE;
        }
        // What was only a part of the result is not needed again.
        self.used &= self.registers.copies.bits() & !(1 << wish);
        if is_last && wish == NONE {
            wish = self.innermost.copies.find(slot);
        }
        let reg = self.take(wish);
        self.used |= operands;
        reg
    }

    #[inline(never)]
    pub(super) fn push_result(&mut self) -> Reg {
        let reg = self.take_for_result();
        self.push_register(reg);
        reg
    }

    /// The register that has the base of a value, or [`CONSTANT`].
    #[inline(never)]
    pub(super) fn base(&mut self, value: Value) -> Operand {
        let mut reg = value.base;
        if let Some(slot) = reg.checked_sub(SLOTS) {
            reg = self.registers.copies.find(slot);
            if reg == NONE {
                reg = self.take(self.innermost.copies.find(slot));
                self.emitter.load_slot(reg, slot);
            }
            self.registers.assign(slot, reg);
        }
        self.used |= 1 << reg;
        reg
    }

    /// The most that `base + offset` can be, without a sign.
    #[inline(never)]
    pub(super) fn bound(&self, base: Operand, offset: i32) -> u32 {
        (if base == CONSTANT { 0 } else { self.registers.bound(base) }).saturating_add(offset as u32)
    }

    pub(super) fn register(&mut self, value: Value) -> Reg {
        self.evaluate(value, false)
    }

    /// Puts a value in a register. If it `is_result`, the step needs no other.
    #[inline(never)]
    pub(super) fn evaluate(&mut self, value: Value, is_result: bool) -> Reg {
        let base = self.base(value);
        if base != CONSTANT && value.offset == 0 {
            return base;
        }
        let most = self.bound(base, value.offset);
        let reg = if is_result { self.take_for_result() } else { self.take(NONE) };
        self.emitter.offset(reg, base, value.offset);
        self.registers.set_bound(reg, most);
        reg
    }

    #[inline(never)]
    pub(super) fn pop_register(&mut self) -> Reg {
        let value = self.pop();
        self.register(value)
    }

    /// A register and an operand. The operand is to be used before any other code is made.
    #[inline(never)]
    pub(super) fn pop_operands(&mut self) -> (Reg, Operand) {
        let value = self.pop();
        let second = if value.base == CONSTANT { CONSTANT } else { self.register(value) };
        let first = self.pop_register();
        self.emitter.constant(value.offset);
        (first, second)
    }

    /// A low and a high half.
    #[inline(never)]
    pub(super) fn pop_pair(&mut self) -> [Reg; 2] {
        let high = self.pop_register();
        [self.pop_register(), high]
    }

    /// Puts a value that has no offset, or is a constant, in a given register. The copies are to be forgotten.
    #[inline(never)]
    pub(super) fn put_in(&mut self, reg: Reg, value: Value) {
        match value.base.checked_sub(SLOTS) {
            Some(slot) => self.emitter.load_slot(reg, slot),
            None => self.emitter.offset(reg, value.base, value.offset),
        }
        self.registers.forget();
    }

    /// Passes all the values as arguments. Only the results of a call may be in registers, and must be the first two.
    #[inline(never)]
    pub(super) fn pass_arguments(&mut self) {
        for position in 0..core::mem::take(&mut self.height) {
            self.put_in(Emitter::argument(position), self.stack[position % 8]);
            self.emitter.pass(position);
        }
    }

    /// Pushes the results of a call.
    pub(super) fn push_results(&mut self, count: Reg) {
        for reg in 0..count {
            self.registers.clobber(reg);
            self.push_register(reg);
        }
    }
}
