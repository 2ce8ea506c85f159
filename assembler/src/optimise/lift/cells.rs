//! The operand stack as the lifter keeps it, and the addresses of cells.

use pmachine_core::isa::WORDS;

use super::Lifter;
use crate::flow::{MAIN, Odd, ProcedureId};
use crate::optimise::Failure;
use crate::optimise::ir::{Args, Op, Place, Value};

impl Lifter<'_> {
    pub(super) fn push(&mut self, value: Value) {
        self.pushed.push(Some(value));
        self.height += 1;
        self.builder.floor = self.height;
    }

    pub(super) fn pop(&mut self) -> Result<Value, Failure> {
        self.height -= 1;
        self.builder.floor = self.height;
        match self.pushed.pop() {
            Some(value) => Ok(value.unwrap_or(Value::ZERO)),
            None => self.stack_cell(self.height, None),
        }
    }

    /// The top `count` cells, in the order in which they were pushed.
    pub(super) fn pop_many(&mut self, count: i32) -> Result<Args, Failure> {
        u8::try_from(count).map_err(|_| Failure::StaysInStackForm)?;
        let mut values = (0..count).map(|_| self.pop()).collect::<Result<Args, _>>()?;
        values.reverse();
        Ok(values)
    }

    /// Loads a cell of the operand stack, or stores a value there.
    pub(super) fn stack_cell(&mut self, cell: i32, stored: Option<Value>) -> Result<Value, Failure> {
        let place = match self.strict {
            true if cell < self.frame_size(self.id) => return Err(Failure::StaysInStackForm),
            true => *self.temporaries.entry(cell).or_insert_with(|| self.variables.temporary(self.id)),
            false => Place::number(cell),
        };
        let base = self.builder.f.frame(0);
        let value = match stored {
            Some(value) => self.builder.add(Op::Store(place), &[base, value]),
            None => self.builder.add(Op::Load(place), &[base]),
        };
        self.builder.f[value].traps = false;
        Ok(value)
    }

    /// Stores all that was pushed.
    pub(super) fn flush(&mut self) -> Result<(), Failure> {
        let first = self.height - self.pushed.len() as i32;
        for (cell, value) in (first..).zip(std::mem::take(&mut self.pushed)) {
            self.builder.floor = cell;
            value.map(|value| self.stack_cell(cell, Some(value))).transpose()?;
        }
        self.builder.floor = self.height;
        Ok(())
    }

    /// Makes the stack what the book says, for something that may look at it.
    pub(super) fn expose_stack(&mut self) -> Result<(), Failure> {
        if self.strict { Ok(()) } else { self.flush() }
    }

    pub(super) fn frame(&mut self, links: u16) -> Value {
        match self.flow.nesting.ancestor(self.id, links) {
            Some(MAIN) => Value::ZERO,
            _ => self.builder.f.frame(links),
        }
    }

    /// `base(links, MP) + cell`.
    pub(super) fn address(&mut self, links: u16, cell: i32) -> Result<Value, Failure> {
        let (owner, base) = (self.flow.nesting.ancestor(self.id, links).unwrap_or(MAIN), self.frame(links));
        self.address_in(owner, base, cell)
    }

    fn address_in(&mut self, owner: ProcedureId, base: Value, cell: i32) -> Result<Value, Failure> {
        let place = match self.strict {
            false => Place::number(cell),
            true if (0..self.frame_size(owner)).contains(&cell) => self.variables.cell(owner, cell),
            true if owner == self.id => return Err(Failure::StaysInStackForm),
            true => return Err(Odd { at: self.at, what: "names a cell that is not a variable" }.into()),
        };
        Ok(self.builder.add(Op::Offset(place), &[base]))
    }

    /// The address of a cell of the main program.
    pub(super) fn absolute(&mut self, literal: i32) -> Result<Value, Failure> {
        self.address_in(MAIN, Value::ZERO, literal)
    }

    /// Gets ready to reach an address. Says whether it is sure to be in STORE.
    fn prepare_access(&mut self, address: Value) -> Result<bool, Failure> {
        if self.strict {
            return Ok(false);
        }
        let (place, base) = self.builder.split(address).unwrap_or((Place::number(0), address));
        let cell = place.offset;
        match self.builder.f[base].op {
            Op::Frame(links) => self.flow.check_cell(self.id, self.at, links, cell.into())?,
            Op::Const(_) if (0..WORDS).contains(&cell) => {
                self.flow.check_address(self.id, self.at, cell.into())?
            }
            _ => return self.flush().map(|()| false),
        }
        if self.builder.f.is_own_frame(base) {
            if cell >= self.height {
                return Err(Failure::StaysInStackForm);
            }
            if cell >= self.height - self.pushed.len() as i32 {
                self.flush()?;
            }
        }
        Ok(true)
    }

    pub(super) fn load(&mut self, address: Value) -> Result<Value, Failure> {
        let safe = self.prepare_access(address)?;
        let value = self.builder.add(Op::Load(Place::number(0)), &[address]);
        self.builder.f[value].traps &= !safe;
        Ok(value)
    }

    pub(super) fn push_cell(&mut self, address: Value) -> Result<(), Failure> {
        self.load(address).map(|value| self.push(value))
    }

    pub(super) fn store(&mut self, address: Value, value: Value) -> Result<(), Failure> {
        self.prepare_access(address)?;
        self.builder.add(Op::Store(Place::number(0)), &[address, value]);
        Ok(())
    }
}
