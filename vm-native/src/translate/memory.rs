//! The steps that check values, and that read and write through addresses.
//!
//! A write through an address may change a slot, so the copies of slots are forgotten after each.

use pmachine_core::isa::{BYTES, WORDS, stack, wide};

use super::Translator;
use super::values::Value;
use crate::checks::Check;
use crate::registers::NONE;
use crate::templates::{Operation, Step};
use crate::thumb::{Block, Operand, Reg, Relation, Width};

/// What an address is for.
#[derive(Clone, Copy)]
enum Reach {
    /// Reading STORE or the constants.
    Source,
    /// Reading STORE.
    Variable,
    Target,
}

impl Translator<'_> {
    pub(super) fn memory(&mut self, step: Step) {
        match step {
            Step::Within | Step::Range => {
                let (mut span, low) = (self.pop_number(), self.stack[1].offset);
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
            Step::Unlike | Step::AtLeast | Step::AtMost => {
                let (check, failure) = match step {
                    Step::Unlike => (Check::Nil, Relation::EQUAL),
                    Step::AtLeast => (Check::Low, Relation::LESS),
                    _ => (Check::High, Relation::GREATER),
                };
                let value = self.compare();
                self.emitter.check(check, failure);
                self.push_register(value);
            }
            Step::Load | Step::LoadVariable | Step::LoadByte => {
                let width = if step == Step::LoadByte { Width::Byte } else { Width::Cell };
                let address = self.pop_address(
                    width,
                    if step == Step::LoadVariable { Reach::Variable } else { Reach::Source },
                );
                let result = self.push_loaded(width);
                self.emitter.transfer_within(width.load(), result, address);
            }
            Step::LoadWord | Step::LoadString => {
                self.load_constant(if step == Step::LoadWord { Width::Cell } else { Width::Byte })
            }
            Step::Store | Step::StoreByte => {
                let width = if step == Step::Store { Width::Cell } else { Width::Byte };
                let (value, address) = (self.pop_register(), self.pop_address(width, Reach::Target));
                self.emitter.transfer_within(width.store(), value, address);
                self.registers.forget();
            }
            Step::StorePair if wide::ENABLED => {
                let ([low, high], first) = (self.pop_pair(), self.pop_register());
                self.emitter.check_address(Check::Store, Width::Cell, first);
                let second = self.emitter.address(first, 1);
                self.emitter.check_address(Check::Store, Width::Cell, second);
                self.emitter.transfer_within(Width::Cell.store(), low, (first, 0));
                self.emitter.transfer_within(Width::Cell.store(), high, (second, 0));
                self.registers.forget();
            }
            Step::AddTo => {
                let (sum, amount) = (self.take(NONE), self.pop());
                let (operand, address) = (self.base(amount), self.pop_address(Width::Cell, Reach::Target));
                self.emitter.transfer_within(Width::Cell.load(), sum, address);
                self.emitter.constant(amount.offset);
                self.emitter.operate(Operation::Add, sum, sum, operand);
                self.emitter.transfer_within(Width::Cell.store(), sum, address);
                self.registers.forget();
                self.push_register(sum);
            }
            Step::CopyCells | Step::FillCells | Step::CompareCells | Step::Bytes => {
                // Both the steps and the opcodes for bytes are in the order of the blocks.
                let (blocks, index) = match step {
                    Step::Bytes => (&Block::ON_BYTES, self.pop_number() - i32::from(stack::Copyb::OPCODE)),
                    _ => (&Block::ON_CELLS, step as i32 - Step::CopyCells as i32),
                };
                let Some(&block) = blocks.get(index as usize) else { return self.emitter.leave() };
                self.pass_arguments();
                self.emitter.block(block);
                self.push_results(1);
            }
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

    /// Checks an address, unless it is known to be in STORE, and gives it as a base and an offset.
    #[inline(never)]
    fn pop_address(&mut self, width: Width, reach: Reach) -> (Operand, i32) {
        let address = self.pop();
        let base = self.base(address);
        if self.bound(base, address.offset) >> (Width::Cell as u32 - width as u32) < self.script.cells {
            return (base, address.offset);
        }
        let address = self.emitter.address(base, address.offset);
        let check = match (reach, width) {
            (Reach::Source, _) => return (self.emitter.check_source(width, address), 0),
            (Reach::Variable, _) => Check::Load,
            (Reach::Target, Width::Cell) => Check::Store,
            (Reach::Target, Width::Byte) => Check::StoreByte,
        };
        self.emitter.check_address(check, width, address);
        (address, 0)
    }

    fn load_constant(&mut self, width: Width) {
        let (first, constants) =
            if width == Width::Cell { (WORDS, self.script.words) } else { (BYTES, self.script.bytes) };
        let Some(last) = (constants.len() as u32 >> width as u32).checked_sub(1) else {
            return self.emitter.leave();
        };
        let address = self.pop();
        let index = self.register(Value { offset: address.offset.wrapping_sub(first), ..address });
        self.check_index(Check::Table, index, last);
        let result = self.push_loaded(width);
        self.emitter.load_constant(width, result, constants.as_ptr().expose_provenance(), index);
    }

    #[inline(never)]
    fn push_loaded(&mut self, width: Width) -> Reg {
        let result = self.push_result();
        if width == Width::Byte {
            self.registers.set_bound(result, u8::MAX.into());
        }
        result
    }
}
