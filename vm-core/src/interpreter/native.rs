//! The way into native code, and what that code has the interpreter do for it.

use core::cell::Cell;

use super::{Cpu, Step, Stop};
use crate::isa::{FETCH, FIRST_SLOT_OPCODE, is_wide, slot, wide};
use crate::native::Given;
use crate::state::Status;

/// Answers the import that a machine waits for, if it can at once.
pub(super) type Serve<'s, 'a> = &'s mut dyn FnMut(&mut Cpu<'a>) -> Option<i32>;

/// How many bytes from [`Context::registers`] each register lies. All are of four bytes.
#[doc(hidden)]
#[allow(missing_docs)]
pub mod place {
    use core::mem::offset_of;

    use crate::state::State;

    pub const PC: usize = offset_of!(State, pc);
    pub const SP: usize = offset_of!(State, sp);
    pub const MP: usize = offset_of!(State, mp);
    pub const NP: usize = offset_of!(State, np);
    pub const WINDOW: usize = offset_of!(State, window);
    pub const LIMIT: usize = offset_of!(State, limit);
    pub const FUEL: usize = offset_of!(State, fuel);

    /// The place of a byte, and the value that it has in the turn of a task.
    #[cfg(feature = "tasks")]
    pub const TURN: Option<(usize, u8)> =
        Some((offset_of!(State, turns.phase), crate::turns::Phase::Turn as u8));
    #[cfg(not(feature = "tasks"))]
    pub const TURN: Option<(usize, u8)> = None;
}

/// A machine that native code may run: it is not in debt, and its window, its stack's limit and NP are not beyond
/// STORE, which has its margin.
#[doc(hidden)]
pub struct Context<'c, 'a> {
    cpu: &'c mut Cpu<'a>,
    serve: Serve<'c, 'a>,
}

impl<'a> Cpu<'a> {
    #[inline(always)]
    pub fn with_native(self, native: &'a Given<'a>) -> Self {
        Self { native, ..self }
    }

    /// Runs slot form, natively if there is code for it.
    #[inline(always)]
    pub(super) fn native_instructions(&mut self, serve: Serve<'_, 'a>) -> Step {
        match self.native.get(self.store.len() as i32, self.state.pc) {
            Some(code) if self.is_fit_for_native() => {
                (code.enter)(code.words, &mut Context { cpu: self, serve })
            }
            // The status says what came of it.
            _ => _ = self.slot_instructions(self.program.code.len() - FETCH),
        }
        let Status::Running = self.state.status else { return Err(Stop) };
        // The two would leave different offsets here, and a snapshot has it.
        self.state.at = self.state.pc;
        Ok(())
    }

    #[inline(always)]
    fn is_fit_for_native(&self) -> bool {
        let (state, size) = (&*self.state, self.store.len() as u32);
        state.window as u32 <= size && state.limit as u32 <= size && state.np as u32 <= size
    }

    /// Runs slot form until PC is past `last`, or an instruction has cost fuel.
    #[inline(never)]
    fn slots_without_fuel(&mut self, last: usize) -> Step {
        let fuel = core::mem::take(&mut self.state.fuel);
        let outcome = self.slot_instructions(last);
        self.state.fuel += fuel;
        outcome
    }

    /// `new.s`, without the way into the loop of slot form and out again.
    #[inline(always)]
    fn new_in_slots(&mut self, bytes: &[u8; FETCH]) -> Step {
        let (pointer, count, room) = slot::New::operands(bytes);
        let get =
            |slot: u8| self.cells.get(self.state.window as usize + usize::from(slot)).map_or(0, Cell::get);
        let (pointer, count) = (get(pointer), get(count));
        self.state.ep = self.state.window.saturating_add(room);
        self.state.pc += slot::New::SIZE as u32;
        self.allocate(pointer, count, 0)
    }

    /// The same for a `host.s` that `serve` may answer.
    #[inline(always)]
    fn serve_in_slots(&mut self, bytes: &[u8; FETCH], serve: Serve<'_, 'a>) -> Step {
        let (first, index, arguments, results) = slot::Host::operands(bytes);
        let end = self.state.window + i32::from(first) + i32::from(arguments);
        if end > self.store.len() as i32 {
            // It traps.
            return self.slots_without_fuel(self.state.pc as usize);
        }
        let state = &mut *self.state;
        (state.pc, state.sp) = (state.pc + slot::Host::SIZE as u32, end - 1);
        state.status = Status::Import { index, arguments, results };
        let Some(result) = serve(self) else {
            self.has_asked = true;
            return Err(Stop);
        };
        self.resume_with(arguments, (results != 0).then_some(result));
        if let Status::Running = self.state.status { Ok(()) } else { Err(Stop) }
    }
}

impl Context<'_, '_> {
    /// The address of the machine's registers.
    #[inline(always)]
    pub fn registers(&mut self) -> *mut u8 {
        core::ptr::from_mut(self.cpu.state).cast()
    }

    /// The address of STORE and its margin, and the cells of STORE alone.
    #[inline(always)]
    pub fn store(&self) -> (*const Cell<i32>, usize) {
        (self.cpu.cells.as_ptr(), self.cpu.store.len())
    }

    /// Interprets the instruction at PC, and says whether native code may go on after it. If `is_stray`, PC is no entry,
    /// and nor may the next be. It then goes on up to a jump back, a call or a return, which do lead to entries.
    #[inline(always)]
    pub fn interpret(&mut self, is_stray: bool) -> bool {
        let cpu = &mut *self.cpu;
        let (pc, code) = (cpu.state.pc, cpu.program.code);
        let Some(bytes) = code.get(pc as usize..).and_then(<[u8]>::first_chunk) else { return false };
        if cpu.state.fuel < 0 {
            return false;
        }
        cpu.state.at = pc;
        let outcome = match bytes[0] {
            #[cfg(feature = "tasks")]
            crate::isa::stack::Await::OPCODE => {
                cpu.state.pc += 1;
                cpu.test_condition()
            }
            slot::Host::OPCODE if cpu.imports.is_none() => cpu.serve_in_slots(bytes, self.serve),
            slot::New::OPCODE => cpu.new_in_slots(bytes),
            ..FIRST_SLOT_OPCODE => return false,
            opcode if wide::ENABLED && is_wide(opcode) => return false,
            _ if pc >= cpu.native.limit => cpu.slot_instructions(code.len() - FETCH),
            _ => cpu.slots_without_fuel(if is_stray { code.len() - FETCH } else { pc as usize }),
        };
        outcome.is_ok() && cpu.state.fuel >= 0 && cpu.is_fit_for_native()
    }

    /// The same for a `yield`, in fewer instructions.
    #[inline(always)]
    pub fn end_turn(&mut self) -> bool {
        let state = &mut *self.cpu.state;
        (state.at, state.pc) = (state.pc, state.pc + 1);
        #[cfg(feature = "tasks")]
        if state.has_turn() {
            let goes_on = self.cpu.end_turn(crate::format::task::waits::TURN).is_ok();
            let (state, size) = (&*self.cpu.state, self.cpu.store.len() as u32);
            return goes_on && state.fuel >= 0 && state.window as u32 <= size && state.limit as u32 <= size;
        }
        true
    }

    /// The result of an import, if generated bindings have it at once. Its arguments are the cells from the first on.
    #[inline(always)]
    pub fn import(&mut self, index: usize, cells: core::ops::Range<usize>) -> Option<i32> {
        let result = self.cpu.imports.as_mut()?.call(index, self.cpu.cells.get(cells)?);
        if result.is_none() {
            self.cpu.imports = None;
        }
        result
    }
}
