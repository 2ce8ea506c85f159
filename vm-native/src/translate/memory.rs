//! The steps that check values, and that read and write through addresses.
//!
//! A write through an address may change a slot, so the copies of slots are forgotten after each.

use pmachine_core::isa::{BYTES, WORDS, stack, wide};

use super::Translator;
use super::values::Value;
use crate::checks::Check;
use crate::registers::NONE;
use crate::templates::Step;
use crate::thumb::{Block, Operation, Reg, Relation, Width};

impl Translator<'_> {
    pub(super) fn memory(&mut self, step: Step) {
        match step {
            Step::Within | Step::Range => {
                let (mut span, low) = (self.pop_number(), self.below_top(0).offset);
                if step == Step::Range {
                    if span < low {
                        self.emitter.leave();
                    }
                    span = span.wrapping_sub(low);
                }
                self.sum(true);
                let index = self.pop_register();
                self.check_index(Check::Range, index, span as u32);
                self.push_register(index);
            }
            Step::Between => {
                let ([low, high], value) = (self.pop_pair(), self.pop_register());
                self.emitter.compare(value, low);
                self.emitter.check(Check::Low, Relation::LESS);
                self.emitter.compare(value, high);
                self.emitter.check(Check::High, Relation::GREATER);
            }
            Step::NotNil => {
                let pointer = self.pop_register();
                self.emitter.compare_with(pointer, 0);
                self.emitter.check(Check::Nil, Relation::EQUAL);
                self.push_register(pointer);
            }
            Step::Load | Step::LoadVariable => self.load(Width::Cell, step == Step::Load),
            Step::LoadByte => self.load(Width::Byte, true),
            Step::LoadWord => {
                self.load_constant(Width::Cell, WORDS, self.script.words.as_flattened());
            }
            Step::LoadString => self.load_constant(Width::Byte, BYTES, self.script.bytes),
            Step::Store | Step::StoreByte => {
                let (value, address) = (self.pop_register(), self.pop());
                let width = if step == Step::Store { Width::Cell } else { Width::Byte };
                let (base, offset) = self.writable(width, address);
                self.emitter.transfer_within(true, width, value, base, offset);
                self.registers.forget();
            }
            Step::StorePair if wide::ENABLED => {
                let ([low, high], first) = (self.pop_pair(), self.pop_register());
                self.emitter.check_address(Check::Store, Width::Cell, first);
                let second = self.emitter.address(first, 1);
                self.emitter.check_address(Check::Store, Width::Cell, second);
                self.emitter.transfer(true, Width::Cell, low, first);
                self.emitter.transfer(true, Width::Cell, high, second);
                self.registers.forget();
            }
            Step::AddTo => {
                let (amount, address, sum) = (self.pop(), self.pop(), self.take(NONE));
                let operand = self.base(amount);
                let (base, offset) = self.writable(Width::Cell, address);
                self.emitter.transfer_within(false, Width::Cell, sum, base, offset);
                self.emitter.constant(amount.offset);
                self.emitter.operate(Operation::Add, sum, sum, operand);
                self.emitter.transfer_within(true, Width::Cell, sum, base, offset);
                self.registers.forget();
                self.push_register(sum);
            }
            Step::CopyCells => self.block(Block::COPY_CELLS),
            Step::FillCells => self.block(Block::FILL_CELLS),
            Step::CompareCells => self.block(Block::COMPARE_CELLS),
            Step::Bytes => match self.pop_number() as u8 {
                stack::Copyb::OPCODE => self.block(Block::COPY_BYTES),
                stack::Fillb::OPCODE => self.block(Block::FILL_BYTES),
                stack::Cmpb::OPCODE => self.block(Block::COMPARE_BYTES),
                _ => self.emitter.leave(),
            },
            _ => self.emitter.leave(),
        }
    }

    /// Makes sure that a register is at most `most`, without a sign.
    #[inline(never)]
    fn check_index(&mut self, check: Check, index: Reg, most: u32) {
        if self.registers.bound(index) > most {
            self.emitter.compare_with(index, most as i32);
            self.emitter.check(check, Relation::ABOVE);
            self.registers.set_bound(index, most);
        }
    }

    fn is_in_store(&self, width: Width, base: Reg, offset: i32) -> bool {
        self.bound(base, offset) >> (Width::Cell as u32 - width as u32) < self.script.cells
    }

    /// Checks that an address is in STORE, and gives it as a base and an offset.
    #[inline(never)]
    fn writable(&mut self, width: Width, address: Value) -> (Reg, i32) {
        let base = self.base(address);
        if self.is_in_store(width, base, address.offset) {
            return (base, address.offset);
        }
        let address = self.emitter.address(base, address.offset);
        self.emitter.check_address(
            if width == Width::Cell { Check::Store } else { Check::StoreByte },
            width,
            address,
        );
        (address, 0)
    }

    #[inline(never)]
    fn load(&mut self, width: Width, may_be_constant: bool) {
        let address = self.pop();
        let (mut base, mut offset) = (self.base(address), address.offset);
        if !self.is_in_store(width, base, offset) {
            let mut address = self.emitter.address(base, offset);
            if may_be_constant {
                address = self.emitter.check_source(width, address);
            } else {
                self.emitter.check_address(Check::Load, width, address);
            }
            (base, offset) = (address, 0);
        }
        let result = self.push_loaded(width);
        self.emitter.transfer_within(false, width, result, base, offset);
    }

    /// Reads one of `constants`, the first of which has the address `first`.
    #[inline(never)]
    fn load_constant(&mut self, width: Width, first: i32, constants: &[u8]) {
        let Some(last) = (constants.len() as u32 >> width as u32).checked_sub(1) else {
            return self.emitter.leave();
        };
        let address = self.pop();
        let index = self.register(Value { offset: address.offset.wrapping_sub(first), ..address });
        self.check_index(Check::Table, index, last);
        let result = self.push_loaded(width);
        self.emitter.load_constant(width, result, constants.as_ptr().expose_provenance(), index);
    }

    fn push_loaded(&mut self, width: Width) -> Reg {
        let result = self.push_result();
        if width == Width::Byte {
            self.registers.set_bound(result, u8::MAX.into());
        }
        result
    }

    #[inline(never)]
    fn block(&mut self, block: Block) {
        self.pass_arguments();
        self.emitter.block(block);
        self.push_results(1);
    }
}
