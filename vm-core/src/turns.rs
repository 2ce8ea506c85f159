//! Whose turn it is, and how a task's registers are kept between its turns.
//!
//! ```text
//! ┌─────────┬────────┬───────┬────────┬───────┬─────────────────┬──────┐
//! │ globals │ record │ stack │ record │ stack │ an export's → … │ heap │
//! └─────────┴────────┴───────┴────────┴───────┴─────────────────┴──────┘
//!           └─ the first task ┘
//! ```
//!
//! The image counts the tasks' cells among its globals, so calls and snapshots need not know of them. A script
//! can overwrite a record, as it can a frame's links, so nothing in one is trusted.

use crate::format::task::{RECORD, waits};

/// The cells of a record: what the task waits for, PC, the instruction that ended its turn, SP, MP, the window, EP.
pub type Record<Cell> = [Cell; RECORD];

/// A record's first cell, for a task that waits for an import.
pub fn import_cell(index: u16, arguments: u8, results: u8) -> i32 {
    i32::from(index) << 16 | i32::from(arguments) << 8 | waits::IMPORT | i32::from(results != 0)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    /// The main program has not ended.
    Before,
    /// Some tasks have not ended, and it is nobody's turn.
    Waiting,
    /// A task is running, or has trapped.
    Turn,
    /// No task will run again.
    Over,
}

/// What has happened in a round, as bits.
pub mod stir {
    /// A task has moved on, in it or in an earlier one.
    pub const MOVED: u8 = 1;
    /// Tasks keep running, so the next round asks the pending imports. One that only tests the conditions again
    /// after the first asks none, and so a poll does not usually ask twice.
    pub const ASKS: u8 = 2;
    pub const ALL: u8 = MOVED | ASKS;
}

/// The scheduler. From a waking until all tasks wait again, it goes round and round them.
///
/// Nothing here depends on fuel, so any slicing gives the same order.
#[derive(Clone, Copy, Debug)]
pub struct Turns {
    pub phase: Phase,
    pub current: u8,
    /// How many tasks have not ended.
    pub alive: u8,
    /// How many tasks in a row have been passed since one last moved on. When that is all of them, all wait.
    pub quiet: u8,
    /// The [`stir`] of the last round, of this one, and that a task adds by moving on in this one.
    pub last_round: u8,
    pub this_round: u8,
    pub of_moving: u8,
    /// Whether the task is at an import that was pending before.
    pub is_asking: bool,
    /// What [`State::limit`](crate::state::State::limit) is outside a turn. In one, that is the end of the task's stack.
    pub outer_limit: i32,
}

impl Turns {
    pub const BEFORE: Self = Self {
        phase: Phase::Before,
        current: 0,
        alive: 0,
        quiet: 0,
        last_round: 0,
        this_round: 0,
        of_moving: 0,
        is_asking: false,
        outer_limit: 0,
    };

    /// Just before the first round: the turn is with no task, and the one after that is task 0.
    pub const fn woken(alive: u8, outer_limit: i32) -> Self {
        let (phase, current) = (Phase::Turn, u8::MAX);
        Self {
            phase,
            current,
            alive,
            last_round: stir::ASKS,
            of_moving: stir::MOVED,
            outer_limit,
            ..Self::BEFORE
        }
    }

    #[inline(always)]
    pub fn begin_round(&mut self) {
        (self.last_round, self.this_round, self.of_moving) =
            (self.this_round, self.this_round & stir::MOVED, stir::ALL);
    }

    /// The task has got past what it waited for, so it may change what the others wait for.
    #[inline(always)]
    pub fn move_on(&mut self) {
        (self.quiet, self.this_round) = (0, self.this_round | self.of_moving);
    }

    /// As numbers, for a snapshot.
    pub fn encode(&self) -> [i32; 3] {
        let counts = [self.phase as u8, self.current, self.alive, self.quiet];
        let rounds = [self.last_round, self.this_round, self.of_moving, self.is_asking.into()];
        [i32::from_le_bytes(counts), i32::from_le_bytes(rounds), self.outer_limit]
    }

    pub fn decode([counts, rounds, outer_limit]: [i32; 3]) -> Option<Self> {
        let [phase, current, alive, quiet] = counts.to_le_bytes();
        let [last_round, this_round, of_moving, asking] = rounds.to_le_bytes();
        let phase = *[Phase::Before, Phase::Waiting, Phase::Turn, Phase::Over].get(usize::from(phase))?;
        Some(Self {
            phase,
            current,
            alive,
            quiet,
            last_round,
            this_round,
            of_moving,
            is_asking: asking != 0,
            outer_limit,
        })
    }
}
