//! The instructions of tasks, and the switch from one task to the next.

use core::cell::Cell;

use super::{Cpu, Step, Stop};
use crate::TrapKind;
use crate::format::task::{RECORD, Row};
use crate::isa::{HOST_LINK, frame, stack};
use crate::state::Status;
use crate::trap::Detail;
use crate::turns::{Phase, Record, Turns, import_cell, waits};

impl<'a> Cpu<'a> {
    /// Moves PC past the instruction, and runs it.
    #[inline(never)]
    pub(super) fn task_instruction(&mut self, opcode: u8) -> Step {
        self.state.pc += 1;
        let has_turn = self.state.has_turn();
        let waits = match opcode {
            stack::Yield::OPCODE if has_turn => {
                (self.state.turns.asks, self.state.turns.will_ask) = (true, true);
                waits::TURN
            }
            stack::Yield::OPCODE => return Ok(()),
            stack::Await::OPCODE if self.top()? != 0 => {
                self.state.turns.move_on();
                return Ok(());
            }
            stack::Await::OPCODE if has_turn => waits::CONDITION,
            stack::Await::OPCODE => {
                return Err(self.trap_with(TrapKind::Deadlock, Detail::Operation(opcode, 0), &[]));
            }
            _ => {
                self.state.end_tasks();
                return Err(self.stop(Status::Idle));
            }
        };
        self.end_turn(waits)
    }

    /// `stp`, which starts the tasks if it ends the main program, and ends them all if it is in one.
    pub(super) fn stop_with_tasks(&mut self) -> Stop {
        match self.state.turns.phase {
            Phase::Before if !self.program.tasks.is_empty() => self.begin_tasks().err().unwrap_or(Stop),
            Phase::Waiting => self.stop(Status::Idle),
            _ => {
                self.state.end_tasks();
                self.stop(Status::Idle)
            }
        }
    }

    /// Gives each task a frame, as `mst 0` and `cup` from the main program would.
    #[inline(never)]
    fn begin_tasks(&mut self) -> Step {
        self.reserve(self.program.layout.globals as i32, 0)?;
        for row in self.program.tasks {
            let mp = row.record() + RECORD as i32;
            // An entry outside the code is a trap when the task begins.
            let pc = self.program.code_offset(row.entry()).map_or(-1, |offset| offset as i32);
            let cells = [waits::TURN, pc, pc, mp + frame::MARK as i32 - 1, mp, mp, 0, 0, 0, 0, 0, HOST_LINK];
            self.store
                .iter()
                .skip(row.record() as usize)
                .zip(cells)
                .for_each(|(cell, value)| cell.set(value));
        }
        (self.state.turns.phase, self.state.turns.alive) = (Phase::Waiting, self.program.tasks.len() as u8);
        Err(self.stop(Status::Idle))
    }

    /// The stack of the task that has the turn would have to end at `stack`.
    #[cold]
    pub(super) fn task_overflow(&mut self, stack: i32) -> Stop {
        let row = self.program.tasks.get(usize::from(self.state.turns.current));
        let start = row.map_or(0, |row| row.record() + RECORD as i32);
        let cells = [stack.wrapping_sub(start), self.state.limit - start];
        self.trap_with(TrapKind::StoreOverflow, Detail::Operation(stack::Yield::OPCODE, 0), &cells)
    }

    #[inline(always)]
    fn record(&self, row: &Row) -> Option<&'a Record<Cell<i32>>> {
        self.store.get(row.record() as usize..)?.first_chunk()
    }

    /// Starts a round with the first task.
    pub fn wake(&mut self) {
        let state = &mut *self.state;
        let (alive, outer_limit) = (state.turns.alive, state.limit);
        state.turns = Turns { phase: Phase::Turn, alive, asks: true, outer_limit, ..Turns::BEFORE };
        (state.call, state.in_export) = (0, false);
        // The status says what came of it.
        let _ = self.give_turn(0);
    }

    /// Ends the turn of a task whose import is pending.
    pub fn defer(&mut self, index: u16, arguments: u8, results: u8) {
        self.state.turns.is_asking = false;
        let _ = self.end_turn(import_cell(index, arguments, results));
    }

    /// The task has returned. The caller is to leave the registers alone, since they are now another task's.
    pub(super) fn end_task(&mut self) -> Stop {
        self.state.turns.alive = self.state.turns.alive.saturating_sub(1);
        self.end_turn(waits::ENDED).err().unwrap_or(Stop)
    }

    #[inline(never)]
    fn end_turn(&mut self, waits: i32) -> Step {
        let current = usize::from(self.state.turns.current);
        if let Some(record) = self.program.tasks.get(current).and_then(|row| self.record(row)) {
            let ([first, pc, at, sp, mp, window, ep], state) = (record, &*self.state);
            first.set(waits);
            pc.set(state.pc as i32);
            at.set(state.at as i32);
            sp.set(state.sp);
            mp.set(state.mp);
            window.set(state.window);
            ep.set(state.ep);
        }
        // One that has yielded goes on at its next turn, so it is not passed.
        self.state.turns.quiet =
            if waits == waits::TURN { 0 } else { self.state.turns.quiet.saturating_add(1) };
        self.give_turn(current + 1)
    }

    /// Gives the turn to the first task from `next` on that has something to try.
    #[inline(always)]
    fn give_turn(&mut self, mut next: usize) -> Step {
        let rows = self.program.tasks;
        while usize::from(self.state.turns.quiet) < rows.len() {
            let Some(row) = rows.get(next) else {
                let turns = &mut self.state.turns;
                (next, turns.is_later, turns.asks, turns.will_ask) = (0, true, turns.will_ask, false);
                continue;
            };
            if let Some([waits, pc, at, sp, mp, window, ep]) = self.record(row)
                && let (waits, state) = (waits.get(), &mut *self.state)
                && let is_import = waits & waits::IMPORT != 0
                && if is_import { state.turns.asks } else { waits != waits::ENDED }
            {
                (state.turns.current, state.limit) = (next as u8, row.end());
                (state.pc, state.sp, state.mp) = (pc.get() as u32, sp.get(), mp.get());
                (state.window, state.ep) = (window.get(), ep.get());
                if is_import {
                    let (index, arguments, results) =
                        ((waits >> 16) as u16, (waits >> 8) as u8, waits as u8 & 1);
                    (state.at, state.turns.is_asking) = (at.get() as u32, true);
                    return Err(self.stop(Status::Import { index, arguments, results }));
                }
                if waits == waits::TURN {
                    state.turns.move_on();
                }
                (state.status, state.fuel) = (Status::Running, state.fuel.saturating_sub(1));
                return Ok(());
            }
            self.state.turns.quiet += 1;
            next += 1;
        }
        self.state.end_tasks();
        if self.state.turns.alive > 0 {
            self.state.turns.phase = Phase::Waiting;
        }
        Err(self.stop(Status::Idle))
    }
}
