//! The ways out of the loop of slot form, and what is left to do after each.

use super::{Cpu, Step, Stop};
use crate::TrapKind;
use crate::isa::{FIRST_SLOT_OPCODE, Type, is_wide, slot, wide};

/// Why the loop was left. PC is at the instruction that left it, unless it says otherwise.
pub(super) enum Exit {
    /// PC is at the next instruction to run, which may be in stack form.
    Pause,
    /// The stack-form operation with this opcode and type does not succeed on these operands.
    Arithmetic(u8, Type, i32, i32),
    /// The instruction is finished by [`Cpu::rare_slot_instruction`].
    Rare,
    /// A value is outside its bounds.
    Range(TrapKind, i32, i32, i32),
    Nil,
    /// The trap is in the status already.
    Trapped,
    /// The address is outside STORE.
    Address(i32),
    /// A return to this code address leads out of the code.
    Return(i32),
}

impl Cpu<'_> {
    #[inline(never)]
    pub(super) fn finish(&mut self, exit: Exit) -> Step {
        match exit {
            Exit::Pause => Ok(()),
            Exit::Arithmetic(opcode, ty, x, y) => self.binary(opcode, ty as u8, x, y).map(drop),
            Exit::Rare => self.rare_slot_instruction(),
            Exit::Range(kind, value, low, high) => Err(self.trap(kind, &[value, low, high])),
            Exit::Trapped => Err(Stop),
            Exit::Nil => Err(self.trap(TrapKind::NilPointer, &[])),
            Exit::Address(address) => Err(self.bad_address(address)),
            Exit::Return(address) => self.jump_indirect(address),
        }
    }

    /// The slow cases of `enter` and `host.s`, and what is not slot form.
    fn rare_slot_instruction(&mut self) -> Step {
        let pc = self.state.pc as usize;
        let Some(bytes) = self.program.code.get(pc..).and_then(<[u8]>::first_chunk) else { return Ok(()) };
        dispatch! { slot, bytes;
            Enter(cells) => _ = self.reserve(self.state.mp, cells)?,
            Host(first, index, arguments, results) => {
                self.imports = None;
                self.state.pc += slot::Host::SIZE as u32;
                self.state.sp = self.state.window + i32::from(first) + i32::from(arguments) - 1;
                return Err(self.request_import(index, arguments, results));
            },
            _ => return match bytes[0] {
                ..FIRST_SLOT_OPCODE => Ok(()),
                opcode if wide::ENABLED && is_wide(opcode) => Ok(()),
                #[cfg(feature = "tasks")]
                crate::isa::stack::Halt::OPCODE => {
                    self.state.end_tasks();
                    Err(self.stop(crate::state::Status::Idle))
                }
                opcode => Err(self.trap(TrapKind::BadInstruction, &[opcode.into()])),
            },
        }
        self.state.pc += slot::Enter::SIZE as u32;
        Ok(())
    }
}
