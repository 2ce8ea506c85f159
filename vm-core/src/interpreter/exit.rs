//! The ways out of the loop of slot form, and what is left to do after each.

use super::{Cpu, Step};
use crate::TrapKind;
use crate::isa::stack::Add;
use crate::isa::{FETCH, Type, slot};

/// Why the loop was left. PC is at the instruction that left it.
pub(super) enum Exit {
    /// The stack-form operation with this opcode and type does not succeed on these operands.
    Arithmetic(u8, Type, i32, i32),
    /// In reals, this stack-form operation on a value and the product of two more has no finite result.
    #[cfg(feature = "real")]
    Product(u8, i32, i32, i32),
    /// The table of the `switch` runs past the end of the code.
    Table,
    /// A value is outside its bounds.
    Range(TrapKind, i32, i32, i32),
    Nil,
    /// A `host.s` has no result at once.
    Import,
    /// An `enter` sets a new peak of the stack.
    Enter,
    /// An amount cannot be added to the cell at an address, which is outside STORE.
    Unwritable(i32, i32),
    /// The address is outside STORE.
    Address(i32),
    /// A return to this code address leads out of the code.
    Return(i32),
}

impl Cpu<'_> {
    #[inline(never)]
    pub(super) fn finish(&mut self, exit: Exit, bytes: &[u8; FETCH]) -> Step {
        match exit {
            Exit::Arithmetic(opcode, ty, x, y) => self.binary(opcode, ty as u8, x, y).map(drop),
            #[cfg(feature = "real")]
            Exit::Product(opcode, value, x, y) => {
                let product = self.binary(crate::isa::stack::Mul::OPCODE, Type::Real as u8, x, y)?;
                self.binary(opcode, Type::Real as u8, value, product).map(drop)
            }
            Exit::Table => Err(self.trap(TrapKind::BadInstruction, &[bytes[0].into()])),
            Exit::Range(kind, value, low, high) => Err(self.trap(kind, &[value, low, high])),
            Exit::Unwritable(address, amount) => {
                let constant = self.read(address)?;
                self.binary(Add::OPCODE, Type::Integer as u8, constant, amount)?;
                Err(self.bad_address(address))
            }
            Exit::Enter => {
                let (cells,) = slot::Enter::operands(bytes);
                self.reserve(self.state.mp, cells)?;
                self.state.pc += slot::Enter::SIZE as u32;
                Ok(())
            }
            Exit::Import => {
                let (first, index, arguments, results) = slot::Host::operands(bytes);
                self.imports = None;
                self.state.pc += slot::Host::SIZE as u32;
                self.state.sp = self.state.window + i32::from(first) + i32::from(arguments) - 1;
                Err(self.request_import(index, arguments, results))
            }
            Exit::Nil => Err(self.trap(TrapKind::NilPointer, &[])),
            Exit::Address(address) => Err(self.bad_address(address)),
            Exit::Return(address) => self.jump_indirect(address),
        }
    }
}
