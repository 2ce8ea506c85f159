//! The slot-form instructions that are calls of a routine. A call costs the loop registers, so it has few.

use super::slots::Window;
use super::{Cpu, Step};
use crate::TrapKind;
use crate::isa::{FETCH, slot, stack};

impl Cpu<'_> {
    /// Runs a `host.s` if its import has a result at once, and says whether it had.
    #[inline(never)]
    pub(super) fn call_import(&mut self, bytes: &[u8; FETCH], window: &Window) -> bool {
        let (first, index, _, results) = slot::Host::operands(bytes);
        let arguments = &window[usize::from(first)..];
        let Some(result) = self.imports.as_mut().and_then(|it| it.call(index.into(), arguments)) else {
            return false;
        };
        if results != 0 {
            window[usize::from(first)].set(result);
        }
        true
    }

    /// Runs the instruction at PC, which may trap or use fuel, and moves PC past it.
    #[inline(never)]
    pub(super) fn routine(&mut self, bytes: &[u8; FETCH], window: &Window) -> Step {
        let get = |slot: u8| window[usize::from(slot)].get();
        let set = |slot: u8, value| window[usize::from(slot)].set(value);
        let size = dispatch! { sized slot, bytes;
            Bytes(d, a, b, count, opcode) => set(d, self.block(opcode, get(a), get(b), get(count))?),
            Binary(d, a, b, opcode, ty) => set(d, self.binary(opcode, ty, get(a), get(b))?),
            Unary(d, a, opcode, ty, to) => set(d, self.unary(opcode, ty, to, get(a))?),
            Compare(d, a, b, count) => set(d, self.block(stack::Cmp::OPCODE, get(a), get(b), get(count))?),
            Copy(to, from, count) => self.block(stack::Copy::OPCODE, get(to), get(from), get(count))?,
            Fill(to, a, count) => self.block(stack::Fill::OPCODE, get(to), get(a), get(count))?,
            New(pointer, count, room) => {
                self.state.ep = self.state.window.saturating_add(room);
                self.allocate(get(pointer), get(count), 0)?
            },
            _ => return Err(match bytes[0] {
                #[cfg(any(feature = "int64", feature = "double"))]
                slot::Wide::OPCODE..=slot::LoadElementPair::OPCODE => return self.wide_routine(bytes, window),
                #[cfg(feature = "tasks")]
                stack::Halt::OPCODE => {
                    self.state.end_tasks();
                    self.stop(crate::state::Status::Idle)
                }
                opcode => self.trap(TrapKind::BadInstruction, &[opcode.into()]),
            }),
        };
        self.state.pc += size as u32;
        Ok(())
    }
}
