//! What the instructions on 64-bit values do to the states of cells. A half of such a value has no type, since
//! instructions of any type may move it.

use pmachine_core::isa::stack::{ConvWide, LdcWide};
use pmachine_core::isa::wide::{Numeric, Operation};
use pmachine_core::isa::{FETCH, Type};

use super::finding::{Checked, Subject};
use super::instructions::Instruction;
use super::shadow::{Run, State};

impl Instruction<'_, '_> {
    pub fn watch_wide(&mut self, bytes: &[u8; FETCH]) -> Checked {
        let result = match (bytes[0], Operation::from_byte(bytes[1])) {
            (LdcWide::OPCODE, _) => None,
            (ConvWide::OPCODE, _) => {
                let [from, to] = [bytes[1], bytes[2]].map(cell_type);
                match from {
                    Some(ty) => _ = self.pop(ty)?,
                    None => _ = self.pop_wide()?,
                }
                to
            }
            (_, Some(Operation::Sto)) => {
                let ([low, high], (address, _)) = (self.pop_wide()?, self.pop(Type::Address)?);
                self.spare_links(Run::cells(address, 2))?;
                self.store(address, low);
                self.store(address.wrapping_add(1), high);
                return Ok(());
            }
            (_, Some(operation)) => {
                let ([_, second], result) = operation.cells();
                match second {
                    1 => _ = self.pop(Type::Integer)?,
                    2 => _ = self.pop_wide()?,
                    _ => {}
                }
                self.pop_wide()?;
                if result == 0 {
                    return Ok(());
                }
                (result == 1).then_some(Type::Boolean)
            }
            (_, None) => return Ok(()),
        };
        match result {
            Some(ty) => self.push(State::Typed(ty, self.place)),
            None => [State::Set; 2].into_iter().for_each(|half| self.push(half)),
        }
        Ok(())
    }

    /// The states of both halves, the low one first.
    fn pop_wide(&mut self) -> Checked<[State; 2]> {
        let ((_, high), (_, low)) = (self.pop_any()?, self.pop_any()?);
        match (low, high) {
            (State::Unset(why, place), _) | (_, State::Unset(why, place)) if self.checker.is_pcode => {
                let fault = "needs a 64-bit value, but finds a cell that was never written";
                Subject::Instruction.fault(fault, why.cause(place))
            }
            _ => Ok([low, high]),
        }
    }
}

/// The type that a letter of `conv` stands for, if it is of one cell.
fn cell_type(letter: u8) -> Option<Type> {
    let ty = Numeric::from_byte(letter);
    (ty.cells() == 1).then(|| Type::from_byte(ty as u8))
}
