//! The code for jumps, calls and returns.

use pmachine_core::isa::frame::{DYNAMIC_LINK, RETURN_ADDRESS};
use pmachine_core::isa::wide;
use pmachine_core::native::place;

use super::assembler::Label;
use super::encode::{self, Access, Alu, Cond, LR, Reg, SP, Shift};
use super::routines::at;
use super::{Address, CELLS, Emitter, SCRATCH, WINDOW, routines};
use crate::checks::Check;
use crate::helpers::LEAVE;

impl Emitter {
    #[inline(never)]
    fn go_with(&mut self, offset: i32, routine: usize) {
        self.set(0, offset);
        self.hot.branch(Cond::ALWAYS, routine);
    }

    /// Has the interpreter go on at an offset, if there is fuel.
    pub fn leave_for(&mut self, offset: i32) {
        self.go_with(offset, at(Label::Leave));
    }

    /// Has a helper do the instruction, in the way of `helpers::interpret`.
    pub fn leave_to(&mut self, helper: *const ()) {
        self.set(1, helper as usize as i32);
        self.go_with(self.at as i32, at(Label::Assist));
    }

    /// Goes back to the core, for stack form.
    pub fn pause(&mut self) {
        self.go_with(self.at as i32, at(Label::Pause));
    }

    pub fn branch(&mut self, cond: Cond, address: usize) {
        self.hot.branch(cond, address);
    }

    /// Goes to an offset, whose code is at `address` if it has any. If it pays and runs out, the slice ends there.
    pub fn jump(&mut self, pays: bool, offset: i32, address: Address) {
        if pays {
            self.put(routines::PAY);
        }
        if let Some(address) = address {
            self.branch(if pays && Check::Fuel.is_made() { Cond::PL } else { Cond::ALWAYS }, address.get());
        }
        if pays || address.is_none() {
            self.leave_for(offset);
        }
    }

    /// Goes to the `index`th of the `jump`s from `first` on, all of which are within the table of entries.
    pub fn switch(&mut self, index: Reg, first: usize) {
        self.shifted(Alu::Add, 0, index, index, Shift::Lsl, 1);
        self.offset(0, 0, first as i32);
        self.hot.go(Label::Dispatch);
    }

    /// Checks that the stack may have `base + cells` cells, and if `grows` raises its limit for that. It uses the first
    /// register.
    pub fn reserve(&mut self, base: Reg, cells: i32, grows: bool) {
        self.offset(SCRATCH, base, cells);
        self.put(const { routines::state(Access::Ldr, 0, place::LIMIT) });
        self.compare(SCRATCH, 0);
        if grows && Check::Frame.is_made() {
            self.rescue(Cond::GT, at(Label::Grow), false);
        } else {
            self.check(Check::Frame, Cond::GT);
        }
    }

    /// Checks that the window can lie at an address.
    #[inline(never)]
    pub fn check_window(&mut self, address: Reg) {
        self.compare(address, CELLS);
        self.check(Check::Window, Cond::HI);
    }

    /// Moves the window to an address that was checked.
    #[inline(never)]
    pub fn move_window(&mut self, base: Reg, offset: i32) {
        self.offset(WINDOW, base, offset);
        self.put(routines::POINT_TO_WINDOW);
    }

    /// Makes a frame at a slot, which was checked. It uses the second register.
    pub fn push_frame(&mut self, slot: i32, return_address: usize) {
        self.move_window(WINDOW, slot);
        self.put(const { routines::state(Access::Ldr, 1, place::MP) });
        self.store_slot(1, DYNAMIC_LINK as u32);
        self.set(1, return_address as i32);
        self.store_slot(1, RETURN_ADDRESS as u32);
        self.put(const { routines::state(Access::Str, WINDOW, place::MP) });
    }

    /// Pays, and goes to the offset in the first register.
    pub fn jump_indirect(&mut self) {
        self.hot.go(Label::PayAndGo);
    }

    /// The register that a function's result is returned from.
    pub const RESULT: Reg = 2;

    /// Calls a routine that comes back to just after the call if the instruction is the interpreter's to do.
    #[inline(never)]
    pub(super) fn call_routine(&mut self, routine: usize) {
        self.hot.call(routine);
        self.leave();
    }

    pub fn pop_frame(&mut self, has_result: bool) {
        self.call_routine(if has_result { at(Label::ReturnValue) } else { at(Label::Return) });
    }

    /// Puts the `Context` in the first register.
    pub fn load_context(&mut self) {
        self.put(const { encode::at_offset(Access::Ldr, 0, SP, routines::CONTEXT) });
    }

    /// The register to put an argument in, before [`Self::pass`].
    pub fn argument(position: usize) -> Reg {
        if position < 4 || !wide::ENABLED { position as Reg } else { SCRATCH }
    }

    pub fn pass(&mut self, position: usize) {
        // Only helpers for 64-bit values have so many.
        if let Some(place) = position.checked_sub(4).filter(|_| wide::ENABLED) {
            self.put(encode::at_offset(Access::Str, SCRATCH, SP, 4 * place as u32));
        }
    }

    /// Calls a helper whose arguments were passed.
    pub fn call_helper(&mut self, helper: *const ()) {
        self.set(LR, helper as usize as i32);
        self.put(encode::exchange(true, LR));
        self.compare_with(1, LEAVE);
        self.check(Check::Helper, Cond::EQ);
    }
}
