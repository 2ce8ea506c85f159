//! Operations on runs of cells. Each checks its whole run first, and is charged by its length.

use core::cell::Cell;

use super::{CELLS_PER_FUEL_LOG2, Cpu, Step};

impl<'a> Cpu<'a> {
    fn check_count(&mut self, count: i32) -> Step {
        self.check(count, 0, i32::MAX)
    }

    fn cells_at(&self, address: i32, count: i32) -> Option<&'a [Cell<i32>]> {
        self.store.get(address as u32 as usize..)?.get(..count as usize)
    }

    /// Checks that `count` cells at `address` are in STORE or among the constants, and charges for them.
    pub(super) fn readable(&mut self, address: i32, count: i32) -> Step {
        self.check_count(count)?;
        if count > 0 && self.cells_at(address, count).is_none() {
            // The regions lie far apart, so a run that is short enough and ends well is inside one.
            let last = address.wrapping_add(count - 1);
            self.read(address)?;
            self.read(last)?;
            if count as usize > self.program.bytes.len().max(self.program.words.len()) {
                return Err(self.bad_address(last));
            }
        }
        self.charge(count as u32 >> CELLS_PER_FUEL_LOG2);
        Ok(())
    }

    fn writable(&mut self, address: i32, count: i32) -> Step<&'a [Cell<i32>]> {
        self.check_count(count)?;
        match self.cells_at(address, count) {
            Some(cells) => Ok(cells),
            None if count == 0 => Ok(&[]),
            None if self.cells_at(address, 1).is_some() => Err(self.bad_address(self.store.len() as i32)),
            None => Err(self.bad_address(address)),
        }
    }

    #[inline(never)]
    pub(super) fn copy(&mut self, to: i32, from: i32, count: i32) -> Step {
        let target = self.writable(to, count)?;
        self.readable(from, count)?;
        let copy = |(to, from): (&Cell<i32>, &Cell<i32>)| to.set(from.get());
        match self.cells_at(from, count) {
            Some(source) if from < to && to - from < count => target.iter().zip(source).rev().for_each(copy),
            Some(source) => target.iter().zip(source).for_each(copy),
            None => {
                for (cell, offset) in target.iter().zip(0..) {
                    cell.set(self.read(from.wrapping_add(offset))?);
                }
            }
        }
        Ok(())
    }

    pub(super) fn fill(&mut self, to: i32, value: i32, count: i32) -> Step {
        self.writable(to, count)?.iter().for_each(|cell| cell.set(value));
        self.charge(count as u32 >> CELLS_PER_FUEL_LOG2);
        Ok(())
    }

    pub(super) fn compare(&mut self, first: i32, second: i32, count: i32) -> Step<i32> {
        self.readable(first, count)?;
        self.readable(second, count)?;
        for offset in 0..count {
            let (x, y) = (self.read(first.wrapping_add(offset))?, self.read(second.wrapping_add(offset))?);
            if x != y {
                return Ok(x.cmp(&y) as i32);
            }
        }
        Ok(0)
    }

    /// Adds `count` cells to the stack, and gives the address of the first.
    pub(super) fn grow(&mut self, count: i32) -> Step<i32> {
        self.check_count(count)?;
        let start = self.state.sp.saturating_add(1);
        self.state.sp = self.reserve(start, count)?.wrapping_sub(1);
        Ok(start)
    }

    /// Pushes a copy of `count` cells, and gives its address.
    pub(super) fn push_block(&mut self, from: i32, count: i32) -> Step<i32> {
        let start = self.grow(count)?;
        self.copy(start, from, count)?;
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
        if np < stack {
            return Err(self.store_overflow(stack.wrapping_add(count)));
        }
        self.state.np = np;
        self.state.limit = (self.state.limit - count).max(stack);
        self.fill(np, 0, count)?;
        self.write(pointer, np)
    }
}
