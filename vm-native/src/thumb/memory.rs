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
    fn access(self, stores: bool) -> Access {
        match (self, stores) {
            (Self::Byte, false) => Access::Ldrb,
            (Self::Byte, true) => Access::Strb,
            (Self::Cell, false) => Access::Ldr,
            (Self::Cell, true) => Access::Str,
        }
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

    #[inline(never)]
    pub fn load_state(&mut self, t: Reg, place: usize) {
        self.put(routines::state(Access::Ldr, t, place));
    }

    #[inline(never)]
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
        let shift = if width == Width::Cell { (Shift::Lsl, 0) } else { (Shift::Lsr, 2) };
        self.put(encode::shifted(Alu::Sub, true, PC, CELLS, address, shift));
    }

    /// Checks that an address is in STORE.
    #[inline(never)]
    pub fn check_address(&mut self, check: Check, width: Width, address: Reg) {
        self.compare_with_store(width, address);
        self.check(check, Cond::LS);
    }

    /// Checks that an address is in STORE or among the constants, and gives what to read it by.
    pub fn check_source(&mut self, width: Width, address: Reg) -> Reg {
        self.copy(SCRATCH, address);
        self.compare_with_store(width, SCRATCH);
        let (check, second_check, routine) = match width {
            Width::Byte => (Check::LoadByte, Check::ConstantByte, Label::ConstantByte),
            Width::Cell => (Check::Load, Check::Constant, Label::Constant),
        };
        if check.is_made() {
            self.rescue(Cond::LS, routine, !second_check.is_made());
        }
        SCRATCH
    }

    /// Reads or writes at an address that was checked.
    #[inline(never)]
    pub fn transfer(&mut self, stores: bool, width: Width, t: Reg, address: Reg) {
        self.put(encode::at_index(width.access(stores), t, STORE, address, width as u32));
    }

    /// The same for an address that is known to be in STORE.
    #[inline(never)]
    pub fn transfer_within(&mut self, stores: bool, width: Width, t: Reg, base: Operand, offset: i32) {
        if base == CONSTANT && (offset as u32) < 4096 >> width as u32 {
            return self.put(encode::at_offset(
                width.access(stores),
                t,
                STORE,
                (offset as u32) << width as u32,
            ));
        }
        let address = self.address(base, offset);
        self.transfer(stores, width, t, address);
    }

    /// `t :=` an element of the constants at `start`, by an index that was checked.
    pub fn load_constant(&mut self, width: Width, t: Reg, start: usize, index: Reg) {
        self.set(LR, start as i32);
        self.put(encode::at_index(width.access(false), t, LR, index, width as u32));
    }

    /// Its operands are in the first three registers, and its result comes in the first. It uses all the spare ones.
    pub fn block(&mut self, block: Block) {
        self.hot.call(block.0);
        self.leave();
    }
}
