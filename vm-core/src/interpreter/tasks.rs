//! The instructions of tasks, and the switch from one task to the next.

use core::cell::Cell;

use super::{Cpu, Step, Stop};
use crate::TrapKind;
use crate::format::task::{Row, waits};
use crate::state::Status;
use crate::turns::{Phase, Record, Turns, import_cell, stir};

impl<'a> Cpu<'a> {
    /// `stp`. If it ends the main program, the tasks begin. In a task it ends them all.
    #[inline(always)]
    pub(super) fn stop_with_tasks(&mut self) -> Step {
        let rows = self.program.tasks;
        if self.state.turns.phase == Phase::Before && !rows.is_empty() {
            self.reserve(self.program.layout.globals as i32, 0)?;
            for row in rows {
                for (address, cell) in (row.record()..).zip(&row.first_cells) {
                    self.write(address, i32::from_le_bytes(*cell))?;
                }
            }
            (self.state.turns.phase, self.state.turns.alive) = (Phase::Waiting, rows.len() as u8);
        } else if self.state.turns.phase != Phase::Waiting {
            self.state.end_tasks();
        }
        Err(self.stop(Status::Idle))
    }

    #[inline(always)]
    fn record(&self, row: &Row) -> Option<&'a Record<Cell<i32>>> {
        self.store.get(row.record() as usize..)?.first_chunk()
    }

    /// Ends the turn of a task whose import is pending or, if the tasks are waiting, starts a round with the first.
    pub fn pass_turn(&mut self) {
        let (state, mut waits) = (&mut *self.state, waits::ENDED);
        if let Status::Import { index, arguments, results } = state.status {
            (state.turns.is_asking, waits) = (false, import_cell(index, arguments, results));
        } else {
            state.turns = Turns::woken(state.turns.alive, state.limit);
            (state.call, state.in_export) = (0, false);
        }
        state.status = Status::Running;
        // The status says what came of it.
        let _ = self.end_turn(waits);
    }

    /// The task has returned. The caller is to leave the registers alone, since they are now another task's.
    pub(super) fn end_task(&mut self) -> Stop {
        self.state.turns.alive = self.state.turns.alive.saturating_sub(1);
        self.end_turn(waits::ENDED).err().unwrap_or(Stop)
    }

    /// `await`. Only getting past the one that it waited at is news: any other lies within that one's condition, or
    /// comes after the task has moved on.
    #[inline(never)]
    pub(super) fn test_condition(&mut self) -> Step {
        if self.top()? != 0 {
            let row = self.program.tasks.get(usize::from(self.state.turns.current));
            if let Some([_, _, at, _, mp, ..]) = row.and_then(|row| self.record(row))
                && (at.get() as u32, mp.get()) == (self.state.at, self.state.mp)
            {
                self.state.turns.move_on();
            }
            return Ok(());
        }
        if self.state.has_turn() {
            self.end_turn(waits::CONDITION)
        } else {
            Err(self.trap(TrapKind::Deadlock, &[]))
        }
    }

    /// Keeps the registers of the task, and gives the turn to the next one that has something to try.
    #[inline(never)]
    pub(super) fn end_turn(&mut self, waits: i32) -> Step {
        let (rows, current, mut quiet) = (self.program.tasks, self.state.turns.current, 0);
        if let Some([first, pc, at, sp, mp, window, ep]) =
            rows.get(usize::from(current)).and_then(|row| self.record(row))
        {
            let state = &mut *self.state;
            first.set(waits);
            pc.set(state.pc as i32);
            at.set(state.at as i32);
            sp.set(state.sp);
            mp.set(state.mp);
            window.set(state.window);
            ep.set(state.ep);
            match waits {
                // It goes on at its next turn, so it does not count as passed.
                waits::TURN => (state.turns.last_round, state.turns.this_round) = (stir::ALL, stir::ALL),
                _ => quiet = usize::from(state.turns.quiet) + 1,
            }
        }
        let mut next = usize::from(current.wrapping_add(1));
        while quiet < rows.len() {
            if next >= rows.len() {
                next = 0;
                self.state.turns.begin_round();
            }
            if let Some(row) = rows.get(next)
                && let Some([waits, pc, at, sp, mp, window, ep]) = self.record(row)
                && let (waits, state) = (waits.get(), &mut *self.state)
                && let is_import = waits & waits::IMPORT != 0
                && if is_import { state.turns.last_round & stir::ASKS != 0 } else { waits != waits::ENDED }
            {
                (state.turns.current, state.turns.quiet, state.limit) = (next as u8, quiet as u8, row.end());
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
                state.fuel = state.fuel.saturating_sub(1);
                return Ok(());
            }
            (quiet, next) = (quiet + 1, next + 1);
        }
        self.state.end_tasks();
        if self.state.turns.alive > 0 {
            self.state.turns.phase = Phase::Waiting;
        }
        Err(self.stop(Status::Idle))
    }
}
