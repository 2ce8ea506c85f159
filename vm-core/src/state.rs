//! All that a machine is, apart from its program and its STORE. It holds no pointers.

use crate::isa::Type;
#[cfg(feature = "tasks")]
use crate::turns::{Phase, Turns};
use crate::{Event, InputKind, Trap};

/// What the machine is doing, or waiting for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)] // So that `Idle` is zero.
pub(crate) enum Status {
    /// Nothing is running.
    Idle,
    /// It goes on at PC.
    Running,
    /// It has text for the host, and then goes on at PC.
    Output(Text),
    /// It waits for a value to push.
    Input(InputKind),
    /// It waits for an import, whose arguments are on top of the stack.
    Import { index: u16, arguments: u8, results: u8 },
    /// It stopped short; the registers are as they were then.
    Trapped(Trap),
}

impl Status {
    /// What a run that has come back with it tells the host, unless it has trapped.
    #[inline(always)]
    pub fn event(&self) -> Event {
        match *self {
            Self::Idle | Self::Trapped(_) => Event::Done,
            Self::Running => Event::OutOfFuel,
            Self::Output(_) => Event::Output,
            Self::Input(kind) => Event::Input(kind),
            Self::Import { index, .. } => Event::Import(index.into()),
        }
    }
}

/// Output that is yet to be formatted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Text {
    Cell(Type, i32),
    #[cfg_attr(not(feature = "real"), allow(dead_code))]
    Fixed {
        real: i32,
        digits: u16,
    },
    Characters {
        address: i32,
        length: i32,
        /// Whether the address is that of a byte.
        packed: bool,
    },
    #[cfg(any(feature = "int64", feature = "double"))]
    Wide(crate::isa::wide::Numeric, [i32; 2]),
}

/// The registers. A fresh one is all zeros, so that a `static` machine costs no flash.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub status: Status,
    /// The cells of STORE that the script has: all, unless a snapshot from a smaller one was restored.
    pub size: i32,
    /// The offset in the code of the next instruction.
    pub pc: u32,
    /// The offset of the instruction that is running, or that made the request.
    pub at: u32,
    /// The top of the stack. Slot form sets it only where stack form is to follow.
    pub sp: i32,
    /// The current frame.
    pub mp: i32,
    /// Where slot 0 lies: at MP, unless the frame is too large for that.
    pub window: i32,
    /// The highest cell that the current procedure means to use.
    pub ep: i32,
    /// The lowest cell of the heap.
    pub np: i32,
    /// The stack may have this many cells before it sets a new peak. It is at most NP, so one
    /// comparison both guards the heap and measures the peak.
    pub limit: i32,
    /// What is left of this slice. Below zero it is a debt, which the next slice pays first.
    pub fuel: i32,
    /// The fuel paid so far.
    pub fuel_used: u64,
    /// One more than the index of the export that was last called, or 0.
    pub call: u32,
    /// Whether that call is yet to return, so that a return to [`crate::isa::HOST_LINK`] ends the run.
    pub in_export: bool,
    #[cfg(feature = "tasks")]
    pub turns: Turns,
}

impl State {
    /// No program has been loaded.
    pub const EMPTY: Self = Self {
        status: Status::Idle,
        size: 0,
        pc: 0,
        at: 0,
        sp: 0,
        mp: 0,
        window: 0,
        ep: 0,
        np: 0,
        limit: 0,
        fuel: 0,
        fuel_used: 0,
        call: 0,
        in_export: false,
        #[cfg(feature = "tasks")]
        turns: Turns::BEFORE,
    };

    /// The start of the main program, in a STORE of `size` cells.
    pub const fn start(size: i32) -> Self {
        // Field by field, or else all of `EMPTY` is kept in flash to be copied from.
        let mut state = Self::EMPTY;
        (state.status, state.size, state.sp, state.np) = (Status::Running, size, -1, size);
        state
    }

    /// The address of the first argument of the import that it waits for.
    #[inline(always)]
    pub fn first_argument(&self) -> usize {
        let count = if let Status::Import { arguments, .. } = self.status { arguments } else { 0 };
        (self.sp.wrapping_add(1) as usize).wrapping_sub(count.into())
    }

    #[inline(always)]
    pub fn caller(&self) -> crate::Caller {
        #[cfg(feature = "tasks")]
        if self.has_turn() {
            return crate::Caller(Some(self.turns.current));
        }
        crate::Caller(None)
    }

    /// [`Self::limit`] of the stack that the heap can meet. In a turn, that field is the end of the task's own.
    #[inline(always)]
    pub fn shared_limit(&mut self) -> &mut i32 {
        #[cfg(feature = "tasks")]
        if self.has_turn() {
            return &mut self.turns.outer_limit;
        }
        &mut self.limit
    }

    /// The same, to be read.
    #[inline(always)]
    pub fn peak(&self) -> i32 {
        #[cfg(feature = "tasks")]
        if self.has_turn() {
            return self.turns.outer_limit;
        }
        self.limit
    }
}

#[cfg(feature = "tasks")]
impl State {
    /// Whether a task is running, or has trapped.
    #[inline(always)]
    pub fn has_turn(&self) -> bool {
        self.turns.phase == Phase::Turn
    }

    #[inline(never)]
    pub fn end_tasks(&mut self) {
        (self.limit, self.turns.phase, self.turns.is_asking) = (self.peak(), Phase::Over, false);
    }
}
