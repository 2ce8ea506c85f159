//! The code that reads and writes slots, the machine's registers, STORE and the constants.

use super::assembler::Label;
use super::encode::{self, Access, Alu, Cond, LR, PC, Reg, Shift};
use super::{Block, CELLS, CONSTANT, Emitter, Operand, SCRATCH, STORE, routines};
use crate::checks::Check;

/// What an address counts, as the shift that makes it bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Width {
    Byte = 0,
    Cell = 2,
}

impl Width {
    pub fn load(self) -> Access {
        if self == Self::Cell { Access::Ldr } else { Access::Ldrb }
    }

    pub fn store(self) -> Access {
        if self == Self::Cell { Access::Str } else { Access::Strb }
    }
}

impl Emitter {
    /// It keeps the flags.
    #[inline(never)]
    pub fn load_slot(&mut self, t: Reg, slot: u32) {
        self.put(routines::slot(Access::Ldr, t, slot as usize));
    }

    #[inline(never)]
    pub fn store_slot(&mut self, t: Reg, slot: u32) {
        self.put(routines::slot(Access::Str, t, slot as usize));
    }

    pub fn load_state(&mut self, t: Reg, place: usize) {
        self.put(routines::state(Access::Ldr, t, place));
    }

    pub fn store_state(&mut self, t: Reg, place: usize) {
        self.put(routines::state(Access::Str, t, place));
    }

    /// `base + offset`, or `offset` alone, in a register that lasts until the next address.
    #[inline(never)]
    pub fn address(&mut self, base: Operand, offset: i32) -> Reg {
        if base != CONSTANT && offset == 0 {
            return base;
        }
        self.offset(SCRATCH, base, offset);
        SCRATCH
    }

    #[inline(never)]
    fn compare_with_store(&mut self, width: Width, address: Reg) {
        self.put(match width {
            Width::Cell => encode::compare(CELLS, address),
            Width::Byte => encode::shifted(Alu::Sub, true, PC, CELLS, address, (Shift::Lsr, 2)),
        });
    }

    /// Checks that an address is in STORE.
    pub fn check_address(&mut self, check: Check, width: Width, address: Reg) {
        self.compare_with_store(width, address);
        self.check(check, Cond::LS);
    }

    /// Checks that an address is in STORE or among the constants, and gives what to read it by.
    pub fn check_source(&mut self, width: Width, address: Reg) -> Reg {
        self.copy(SCRATCH, address);
        self.compare_with_store(width, SCRATCH);
        let (check, second_check, routine) = match width {
            Width::Byte => (Check::LoadByte, Check::ConstantByte, routines::at(Label::ConstantByte)),
            Width::Cell => (Check::Load, Check::Constant, routines::at(Label::Constant)),
        };
        if check.is_made() {
            self.rescue(Cond::LS, routine, !second_check.is_made());
        }
        SCRATCH
    }

    fn transfer(&mut self, access: Access, t: Reg, start: Reg, index: Reg) {
        self.put(encode::at_index(access, t, start, index, access.shift()));
    }

    /// Reads or writes at `base + offset`, which was checked.
    #[inline(never)]
    pub fn transfer_within(&mut self, access: Access, t: Reg, (base, offset): (Operand, i32)) {
        if base == CONSTANT && (offset as u32) < 4096 >> access.shift() {
            return self.put(encode::at_offset(access, t, STORE, (offset as u32) << access.shift()));
        }
        let address = self.address(base, offset);
        self.transfer(access, t, STORE, address);
    }

    /// `t :=` an element of the constants at `start`, by an index that was checked.
    pub fn load_constant(&mut self, width: Width, t: Reg, start: usize, index: Reg) {
        self.set(LR, start as i32);
        self.transfer(width.load(), t, LR, index);
    }

    /// Its operands are in the first three registers, and its result comes in the first. It uses all the spare ones.
    pub fn block(&mut self, block: Block) {
        self.call_routine(block.0.into());
    }
}
