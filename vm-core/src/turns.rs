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

use crate::format::task::RECORD;

/// The cells of a record: what the task waits for, PC, the instruction that ended its turn, SP, MP, the window, EP.
pub type Record<Cell> = [Cell; RECORD];

/// The lowest byte of a record's first cell. For an import, [`import_cell`] says what the cell is.
pub mod waits {
    pub const ENDED: i32 = 0;
    pub const TURN: i32 = 1;
    pub const CONDITION: i32 = 2;
    pub const IMPORT: i32 = 4;
}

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

/// The scheduler. From a waking until all tasks wait again, it goes round and round them.
///
/// Nothing here depends on fuel, so any slicing gives the same order.
#[derive(Clone, Copy, Debug)]
#[allow(clippy::struct_excessive_bools, reason = "they are independent")]
pub struct Turns {
    pub phase: Phase,
    pub current: u8,
    /// How many tasks have not ended.
    pub alive: u8,
    /// How many tasks in a row have been passed since one last moved on. When that is all of them, all wait.
    pub quiet: u8,
    /// Whether the first round since the waking is over.
    pub is_later: bool,
    /// Whether a pending import is asked in this round, and in the next. A round that only tests the conditions
    /// again asks none, so that a poll does not usually ask twice.
    pub asks: bool,
    pub will_ask: bool,
    /// Whether the task is at an import that was pending before.
    pub is_asking: bool,
    /// Whether any task has moved on since the waking.
    pub has_moved: bool,
    /// What [`State::limit`](crate::state::State::limit) is outside a turn. In one, that is the end of the task's stack.
    pub outer_limit: i32,
}

impl Turns {
    pub const BEFORE: Self = Self {
        phase: Phase::Before,
        current: 0,
        alive: 0,
        quiet: 0,
        is_later: false,
        asks: false,
        will_ask: false,
        is_asking: false,
        has_moved: false,
        outer_limit: 0,
    };

    /// The task has got past what it waited for, so it may change what the others wait for.
    #[inline(always)]
    pub fn move_on(&mut self) {
        (self.quiet, self.has_moved) = (0, true);
        self.will_ask |= self.is_later;
    }

    /// As numbers, for a snapshot.
    pub fn encode(&self) -> [i32; 3] {
        let flags = [self.is_later, self.asks, self.will_ask, self.is_asking, self.has_moved];
        let flags = flags.iter().rev().fold(0, |bits, &flag| bits << 1 | i32::from(flag));
        [
            i32::from_le_bytes([self.phase as u8, self.current, self.alive, self.quiet]),
            flags,
            self.outer_limit,
        ]
    }

    pub fn decode([counts, flags, outer_limit]: [i32; 3]) -> Option<Self> {
        let [phase, current, alive, quiet] = counts.to_le_bytes();
        let phase = *[Phase::Before, Phase::Waiting, Phase::Turn, Phase::Over].get(usize::from(phase))?;
        let [is_later, asks, will_ask, is_asking, has_moved] = [1, 2, 4, 8, 16].map(|bit| flags & bit != 0);
        Some(Self {
            phase,
            current,
            alive,
            quiet,
            is_later,
            asks,
            will_ask,
            is_asking,
            has_moved,
            outer_limit,
        })
    }
}
