//! Operations on runs of cells or bytes. Each checks its whole run first, and is charged by its length.

use core::cell::Cell;

use super::{CELLS_PER_FUEL_LOG2, Cpu, Step};
use crate::isa::stack::{Cmp, Cmpb, Copy, Fill, Fillb, Ixb};
use crate::isa::{BYTES, WORDS};

/// Whether a stack-form opcode takes byte addresses.
fn in_bytes(opcode: u8) -> bool {
    opcode >= Ixb::OPCODE
}

/// How many of `size` cells or bytes from `start` lie at or after an address.
fn room(address: i32, start: i32, size: usize) -> usize {
    size.saturating_sub(address.wrapping_sub(start) as u32 as usize)
}

impl Cpu<'_> {
    fn check_count(&mut self, count: i32) -> Step {
        self.check(count, 0, i32::MAX)
    }

    /// Checks that the run of an operation is in STORE or, unless it is `written`, among the constants.
    #[inline(never)]
    fn reach(&mut self, address: i32, count: i32, (in_bytes, written): (bool, bool)) -> Step {
        let (scale, program) = (2 * u32::from(in_bytes), self.program);
        let mut found = room(address, 0, self.store.len() << scale);
        if found == 0 && !written {
            // The regions lie far apart, so the address is in one at most.
            found = room(address, BYTES, program.bytes.len())
                | room(address, WORDS << scale, program.words.len() << scale);
        }
        if count as u32 as usize <= found {
            return Ok(());
        }
        self.check_count(count)?;
        Err(self.bad_address(address.wrapping_add(found as i32)))
    }

    /// The same for a run that is read, and charges for it.
    #[inline(never)]
    pub(super) fn readable(&mut self, opcode: u8, address: i32, count: i32) -> Step {
        self.reach(address, count, (in_bytes(opcode), false))?;
        self.charge(count as u32 >> CELLS_PER_FUEL_LOG2);
        Ok(())
    }

    /// A cell or a byte of a run that was checked.
    #[inline(never)]
    pub(super) fn element(&mut self, opcode: u8, address: i32) -> i32 {
        if in_bytes(opcode) { self.byte(self.store, address) } else { self.read(address).ok() }.unwrap_or(0)
    }

    /// `copy`, `fill` and `cmp`, and their like for bytes. Only a comparison gives anything but 0.
    #[inline(never)]
    pub(super) fn block(&mut self, opcode: u8, first: i32, second: i32, count: i32) -> Step<i32> {
        if let Cmp::OPCODE | Cmpb::OPCODE = opcode {
            self.readable(opcode, first, count)?;
            self.readable(opcode, second, count)?;
            for offset in 0..count {
                let x = self.element(opcode, first.wrapping_add(offset));
                let y = self.element(opcode, second.wrapping_add(offset));
                if x != y {
                    return Ok(if x < y { -1 } else { 1 });
                }
            }
            return Ok(0);
        }
        let fills = matches!(opcode, Fill::OPCODE | Fillb::OPCODE);
        self.reach(first, count, (in_bytes(opcode), true))?;
        self.readable(opcode, if fills { first } else { second }, count)?;
        if in_bytes(opcode) {
            self.write_bytes(first, second, count, fills);
            return Ok(0);
        }
        let store = self.store;
        let Some(target) = store.get(first as usize..).and_then(|cells| cells.get(..count as usize)) else {
            return Ok(0);
        };
        let copy = |(to, from): (&Cell<i32>, &Cell<i32>)| to.set(from.get());
        match store.get(second as u32 as usize..) {
            _ if fills => target.iter().for_each(|cell| cell.set(second)),
            Some(source) if second < first => target.iter().zip(source).rev().for_each(copy),
            Some(source) => target.iter().zip(source).for_each(copy),
            None => {
                for (cell, address) in target.iter().zip(second..) {
                    cell.set(self.element(opcode, address));
                }
            }
        }
        Ok(0)
    }

    /// Fills cells with zeros.
    pub(super) fn clear(&mut self, start: i32, count: i32) -> Step {
        self.block(Fill::OPCODE, start, 0, count).map(drop)
    }

    /// Adds `count` cells to the stack, and gives the address of the first.
    pub(super) fn grow(&mut self, count: i32) -> Step<i32> {
        self.check_count(count)?;
        let start = self.state.sp.saturating_add(1);
        self.set_sp(start, count)?;
        Ok(start)
    }

    /// Pushes a copy of `count` cells, and gives its address.
    pub(super) fn push_block(&mut self, from: i32, count: i32) -> Step<i32> {
        let start = self.grow(count)?;
        self.block(Copy::OPCODE, start, from, count)?;
        Ok(start)
    }

    /// `movd`.
    pub(super) fn copy_array(&mut self, descriptor: i32) -> Step {
        let mut field = |cell| self.read(descriptor.wrapping_add(cell));
        let (fictitious_start, size, subtracted) = (field(0)?, field(1)?, field(2)?);
        let start = self.push_block(fictitious_start.wrapping_add(subtracted), size)?;
        self.write(descriptor, start.wrapping_sub(subtracted))
    }

    /// `new`: lowers NP by `count` cells of zero, above both EP and `sp`.
    #[inline(never)]
    pub(super) fn allocate(&mut self, pointer: i32, count: i32, sp: i32) -> Step {
        self.check_count(count)?;
        let (np, stack) = (self.state.np - count, self.state.ep.max(sp).saturating_add(1));
        // The stacks of tasks are among the globals.
        #[cfg(feature = "tasks")]
        let stack = match self.state.turns.phase {
            crate::turns::Phase::Turn => self.program.layout.globals as i32,
            crate::turns::Phase::Waiting => stack.max(self.program.layout.globals as i32),
            _ => stack,
        };
        if np < stack {
            return Err(self.store_overflow(stack.wrapping_add(count)));
        }
        self.state.np = np;
        *self.state.shared_limit() = (self.state.peak() - count).max(stack);
        self.clear(np, count)?;
        self.write(pointer, np)
    }
}
