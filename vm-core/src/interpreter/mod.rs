//! The interpreter. [`slots`] runs slot form in a tight loop; [`stack`] runs stack form one
//! instruction at a time. This module alternates between them, and has what both need.

#[macro_use]
mod dispatch;

mod blocks;
mod bytes;
mod exit;
#[cfg(feature = "native")]
pub(crate) mod native;
mod routines;
mod slots;
mod stack;
#[cfg(feature = "tasks")]
mod tasks;
#[cfg(any(feature = "int64", feature = "double"))]
mod wide;

use core::cell::Cell;

use crate::host::Request;
use crate::isa::{FIRST_SLOT_OPCODE, HOST_LINK, Type};
use crate::state::{State, Status};
use crate::trap::{Detail, padded};
use crate::{Program, STORE_MARGIN, Trap, TrapKind, arithmetic};

/// The run cannot go on for now; [`State::status`] says why.
pub(crate) struct Stop;

type Step<T = ()> = Result<T, Stop>;

/// One unit of fuel pays for 2⁴ cells of a block operation, or as many static links.
const CELLS_PER_FUEL_LOG2: u32 = 4;

/// Imports that can be called from within the interpreter's loop, since they need nothing of the machine.
pub(crate) trait Imports {
    /// The result, if there is one at once. `arguments` are the cells from the first on.
    fn call(&mut self, index: usize, arguments: &[Cell<i32>]) -> Option<i32>;
}

/// A machine while it runs.
pub(crate) struct Cpu<'a> {
    program: &'a Program<'a>,
    /// The script's cells.
    store: &'a [Cell<i32>],
    /// The same and the margin, for windows.
    cells: &'a [Cell<i32>],
    state: &'a mut State,
    /// They are dropped when one has no result, so that it is not asked twice.
    imports: Option<&'a mut dyn Imports>,
    #[cfg(feature = "native")]
    native: &'a crate::native::Given<'a>,
    /// Whether native code has asked for the import that the machine waits for, so that it is not asked twice.
    #[cfg(feature = "native")]
    has_asked: bool,
}

impl<'a> Cpu<'a> {
    pub fn new(program: &'a Program<'a>, cells: &'a mut [i32], state: &'a mut State) -> Self {
        let cells = Cell::from_mut(cells).as_slice_of_cells();
        let store = cells.get(..cells.len().wrapping_sub(STORE_MARGIN)).unwrap_or_default();
        Self {
            program,
            store,
            cells,
            state,
            imports: None,
            #[cfg(feature = "native")]
            native: &crate::native::Given::NOTHING,
            #[cfg(feature = "native")]
            has_asked: false,
        }
    }

    pub fn with_imports<'b>(self, imports: &'b mut dyn Imports) -> Cpu<'b>
    where
        'a: 'b,
    {
        let Self { program, store, cells, state, .. } = self;
        Cpu {
            program,
            store,
            cells,
            state,
            imports: Some(imports),
            #[cfg(feature = "native")]
            native: self.native,
            #[cfg(feature = "native")]
            has_asked: false,
        }
    }

    /// The import that the script waits for.
    #[inline(always)]
    pub fn request(&self) -> Option<Request<'a>> {
        Request::new(self.program, self.store, self.state)
    }

    /// Asks [`Self::imports`] for it.
    #[inline(always)]
    pub fn call_awaited_import(&mut self) -> Option<i32> {
        let Status::Import { index, .. } = self.state.status else { return None };
        let arguments = self.cells.get(self.state.first_argument()..).unwrap_or_default();
        self.imports.as_mut()?.call(index.into(), arguments)
    }

    /// Runs a slice, or with `step` one instruction. [`State::status`] says how it ended.
    ///
    /// If `serve` has the result of an import at once, the slice goes on. That spares the host's
    /// loop a way out and a way back in, which cost more than most imports do.
    #[inline(always)]
    pub fn run(&mut self, mut fuel: u32, step: bool, mut serve: impl FnMut(&mut Self) -> Option<i32>) {
        match self.state.status {
            Status::Output(_) => self.state.status = Status::Running,
            Status::Running | Status::Import { .. } => {}
            _ => return,
        }
        // The count in the loop is signed, so a very large slice is run in parts.
        loop {
            let part = fuel.min(i32::MAX as u32);
            fuel -= part;
            // More than a debt is left only if `serve` has panicked.
            self.state.fuel = self.state.fuel.min(0) + part as i32;
            loop {
                if let Status::Running = self.state.status {
                    self.proceed(
                        step,
                        #[cfg(feature = "native")]
                        &mut serve,
                    );
                }
                #[cfg(feature = "native")]
                if core::mem::take(&mut self.has_asked) {
                    break;
                }
                let Status::Import { arguments, results, .. } = self.state.status else { break };
                match serve(self) {
                    Some(result) => self.resume_with(arguments, (results != 0).then_some(result)),
                    None => break,
                }
            }
            self.state.fuel_used += u64::from(part - self.state.fuel.max(0) as u32);
            self.state.fuel = self.state.fuel.min(0);
            if fuel == 0 || !matches!(self.state.status, Status::Running) {
                break;
            }
        }
    }

    /// Runs until the fuel is spent or the status changes.
    #[inline(never)]
    fn proceed(&mut self, step: bool, #[cfg(feature = "native")] serve: native::Serve<'_, 'a>) {
        // The end of one task stops its instruction, and the next task is then running.
        let goes_on = |state: &State| cfg!(feature = "tasks") && matches!(state.status, Status::Running);
        while self.state.fuel >= 0
            && (self
                .advance(
                    step,
                    #[cfg(feature = "native")]
                    serve,
                )
                .is_ok()
                || goes_on(self.state))
            && !step
        {}
    }

    /// Runs one stack-form instruction, or slot-form ones for as long as they last.
    #[inline(always)]
    fn advance(&mut self, step: bool, #[cfg(feature = "native")] serve: native::Serve<'_, 'a>) -> Step {
        let pc = self.state.pc;
        match self.program.code.get(pc as usize..).and_then(<[u8]>::first_chunk) {
            Some(bytes) => {
                self.state.at = pc;
                match bytes[0] < FIRST_SLOT_OPCODE {
                    true => self.stack_instruction(bytes),
                    #[cfg(any(feature = "int64", feature = "double"))]
                    false if crate::isa::is_wide(bytes[0]) => self.wide_instruction(bytes),
                    false if step => self.slot_step(),
                    #[cfg(feature = "native")]
                    false => self.native_instructions(serve),
                    #[cfg(not(feature = "native"))]
                    false => self.slot_instructions(self.program.code.len() - crate::isa::FETCH),
                }
            }
            None => Err(self.trap(TrapKind::BadJump, &[pc as i32])),
        }
    }

    /// Runs one slot-form instruction, with no check for that in the loop: going forward passes the
    /// last offset that the loop is given, and going back costs fuel that it does not have.
    #[cold]
    fn slot_step(&mut self) -> Step {
        let fuel = core::mem::take(&mut self.state.fuel);
        let outcome = self.slot_instructions(self.state.pc as usize);
        self.state.fuel += fuel;
        outcome
    }

    /// Ends a request: drops its arguments and pushes its result.
    #[inline]
    pub fn resume_with(&mut self, popped: u8, result: Option<i32>) {
        #[cfg(feature = "tasks")]
        if self.state.turns.is_asking {
            self.state.turns.is_asking = false;
            self.state.turns.move_on();
        }
        self.state.status = Status::Running;
        self.state.sp = self.state.sp.wrapping_sub(popped.into());
        if let Some(result) = result {
            // A failure is in the status.
            let _ = self.push(result);
        }
    }

    fn stop(&mut self, status: Status) -> Stop {
        self.state.status = status;
        Stop
    }

    #[cold]
    #[inline(never)]
    fn trap_with(&mut self, kind: TrapKind, detail: Detail, given: &[i32]) -> Stop {
        // A loop would become a call of `memcpy`, which is larger than any function here.
        let value = |index| given.get(index).copied().unwrap_or(0);
        let (values, count) = (padded([value(0), value(1), value(2)]), given.len() as u8);
        self.state.pc = self.state.at;
        self.stop(Status::Trapped(Trap { kind, address: self.state.at, count, values, detail }))
    }

    #[cold]
    #[inline(never)]
    fn trap(&mut self, kind: TrapKind, values: &[i32]) -> Stop {
        self.trap_with(kind, Detail::None, values)
    }

    #[cold]
    #[inline(never)]
    fn bad_address(&mut self, address: i32) -> Stop {
        self.trap(TrapKind::BadAddress, &[address])
    }

    #[cold]
    #[inline(never)]
    fn store_overflow(&mut self, stack: i32) -> Stop {
        let size = self.store.len() as i32;
        self.trap(TrapKind::StoreOverflow, &[stack.wrapping_add(size - self.state.np), size])
    }

    #[inline(never)]
    fn check(&mut self, value: i32, low: i32, high: i32) -> Step {
        match low <= value && value <= high {
            true => Ok(()),
            false => Err(self.trap(TrapKind::OutOfRange, &[value, low, high])),
        }
    }

    #[inline(never)]
    fn binary(&mut self, opcode: u8, ty: u8, x: i32, y: i32) -> Step<i32> {
        match arithmetic::binary(opcode, Type::from_byte(ty), x, y) {
            Ok(result) => Ok(result),
            // Only `emod` has a range, for its divisor.
            Err(TrapKind::OutOfRange) => Err(self.trap(TrapKind::OutOfRange, &[y, 1, i32::MAX])),
            Err(kind) => Err(self.trap_with(kind, Detail::Operation(opcode, ty), &[x, y])),
        }
    }

    fn unary(&mut self, opcode: u8, ty: u8, to: u8, x: i32) -> Step<i32> {
        match arithmetic::unary(opcode, Type::from_byte(ty), Type::from_byte(to), x) {
            Ok(result) => Ok(result),
            Err(kind) => Err(self.trap_with(kind, Detail::Operation(opcode, ty), &[x])),
        }
    }

    fn read(&mut self, address: i32) -> Step<i32> {
        match self.store.get(address as u32 as usize) {
            Some(cell) => Ok(cell.get()),
            None => self.program.constant(address).ok_or_else(|| self.bad_address(address)),
        }
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn write(&mut self, address: i32, value: i32) -> Step {
        self.store
            .get(address as u32 as usize)
            .map(|cell| cell.set(value))
            .ok_or_else(|| self.bad_address(address))
    }

    /// Makes sure that the stack may have `from + cells` cells, and gives that number.
    #[cfg_attr(target_os = "none", inline(never))]
    fn reserve(&mut self, from: i32, cells: i32) -> Step<i32> {
        let stack = from.saturating_add(cells);
        if stack > self.state.limit {
            #[cfg(feature = "tasks")]
            if self.state.has_turn() {
                return Err(self.trap(TrapKind::StoreOverflow, &[stack.wrapping_sub(self.state.limit)]));
            }
            if stack > self.state.np {
                return Err(self.store_overflow(stack));
            }
            self.state.limit = stack;
        }
        Ok(stack)
    }

    fn push(&mut self, value: i32) -> Step {
        self.state.sp = self.reserve(self.state.sp, 2)? - 1;
        self.write(self.state.sp, value)
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn pop(&mut self) -> Step<i32> {
        let Some(cell) = self.store.get(self.state.sp as u32 as usize) else {
            return Err(self.trap(TrapKind::StackUnderflow, &[]));
        };
        self.state.sp -= 1;
        Ok(cell.get())
    }

    #[cfg_attr(target_os = "none", inline(never))]
    fn charge(&mut self, units: u32) {
        self.state.fuel = self.state.fuel.saturating_sub_unsigned(units);
    }

    fn set_frame(&mut self, mp: i32) {
        self.state.mp = mp;
        self.state.window = mp;
    }

    /// Goes to a code address that the script holds, and charges for it.
    fn jump_indirect(&mut self, address: i32) -> Step {
        if address == HOST_LINK && self.state.in_export {
            self.state.in_export = false;
            return Err(self.stop(Status::Idle));
        }
        #[cfg(feature = "tasks")]
        if address == HOST_LINK && self.state.has_turn() {
            return Err(self.end_task());
        }
        let offset = self.program.code_offset(address);
        self.state.pc = offset.ok_or_else(|| self.trap(TrapKind::BadJump, &[address]))?;
        self.charge(1);
        Ok(())
    }

    /// Waits for an import whose arguments are on top of the stack.
    fn request_import(&mut self, index: u16, arguments: u8, results: u8) -> Stop {
        if !(i32::from(arguments) - 1..self.store.len() as i32).contains(&self.state.sp) {
            return self.trap(TrapKind::StackUnderflow, &[]);
        }
        self.stop(Status::Import { index, arguments, results })
    }
}
