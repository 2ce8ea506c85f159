//! What the instructions on packed bytes do to their states. A byte has no type.

use pmachine_core::isa::Type::{Address, Integer};
use pmachine_core::isa::stack::*;

use super::finding::Checked;
use super::instructions::Instruction;
use super::shadow::{Run, State};

impl Instruction<'_, '_> {
    pub fn watch_bytes(&mut self, opcode: u8) -> Checked {
        match opcode {
            Ldb::OPCODE => {
                let (address, _) = self.pop(Address)?;
                self.read_run(Run::bytes(address, 1), None)?;
                self.push(self.checker.shadow.byte(address));
            }
            Stb::OPCODE | Fillb::OPCODE => {
                let count = if opcode == Stb::OPCODE { 1 } else { self.pop(Integer)?.0 };
                let ((_, value), (address, _)) = (self.pop_any()?, self.pop(Address)?);
                self.spare_links(Run::bytes(address, count))?;
                self.checker.shadow.fill_run(Run::bytes(address, count), value);
                self.checker.variants.switch = None;
            }
            Copyb::OPCODE => {
                let ((count, _), (from, _), (to, _)) =
                    (self.pop(Integer)?, self.pop(Address)?, self.pop(Address)?);
                self.spare_links(Run::bytes(to, count))?;
                self.checker.shadow.copy_bytes(to, from, count);
            }
            Cmpb::OPCODE => {
                let ((count, _), (one, _), (other, _)) =
                    (self.pop(Integer)?, self.pop(Address)?, self.pop(Address)?);
                self.read_run(Run::bytes(other, count), None)?;
                self.read_run(Run::bytes(one, count), None)?;
                self.push(State::Typed(Integer, self.place));
            }
            Outb::OPCODE => {
                let ((count, _), (first, _)) = (self.pop(Integer)?, self.pop(Address)?);
                self.read_run(Run::bytes(first, count), None)?;
            }
            _ => {}
        }
        Ok(())
    }
}
