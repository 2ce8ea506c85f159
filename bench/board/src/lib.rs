//! The simulated hardware of the `host` kernel. `peers/c/board.c` is the same in C.

#![no_std]

use core::task::Poll;

pub use hardware::{Imports, Script};
use pmachine_core::{Caller, Output};

mod hardware {
    pmachine_core::include_bindings!("hardware.pp");
}

/// Sensors whose readings depend on every call so far, so that a kernel's result checks them all.
pub struct Board {
    level: i32,
    /// For each of two tasks, whether it is in `pause`.
    is_pending: [bool; 2],
    write: fn(Output<'_>),
}

impl Board {
    pub fn new(write: fn(Output<'_>)) -> Self {
        Self { level: 0, is_pending: [false; 2], write }
    }
}

impl hardware::Imports for Board {
    #[inline]
    fn sample(&mut self, channel: i32) -> i32 {
        self.level = (self.level * 5 + channel + 7) & 1023;
        self.level
    }

    #[inline]
    fn drive(&mut self, channel: i32, value: i32) {
        self.level = (self.level + channel + value) & 1023;
    }

    fn pause(&mut self, caller: Caller) -> Poll<()> {
        let is_pending = &mut self.is_pending[caller.task().unwrap_or(0) % 2];
        *is_pending = !*is_pending;
        if *is_pending { Poll::Pending } else { Poll::Ready(()) }
    }

    fn output(&mut self, text: Output<'_>) {
        (self.write)(text);
    }
}
