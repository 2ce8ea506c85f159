//! The record of why a script was stopped.

use core::fmt;

use heapless::{String, Vec};
use pmachine_core::words::{Put, say};
use pmachine_core::{Machine, Trap, TrapKind};
use serde::{Deserialize, Serialize};

use crate::Reason;
use crate::reason::{put_display, write_cut};

/// A trap or a hang, with all that the desktop needs to find its source line.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Crash {
    script: u32,
    kind: Option<u8>,
    message: String<120, u8>,
    backtrace: Vec<u32, 16>,
    depth: u32,
}

impl Crash {
    /// The trap that `machine` has just ended in.
    #[inline(never)]
    pub fn trap<S: AsRef<[i32]> + AsMut<[i32]>>(machine: &Machine<'_, S>, trap: &Trap) -> Self {
        Self::at(machine, Some(trap.kind() as u8), &|put| trap.say(machine.program().as_ref(), put))
    }

    /// The firmware gives up on `machine` where it stands, because it hangs, say.
    pub fn halted<S: AsRef<[i32]> + AsMut<[i32]>>(machine: &Machine<'_, S>, why: impl fmt::Display) -> Self {
        Self::at(machine, None, &|put| put_display(put, &why))
    }

    /// As [`Self::halted`], but it links no `core::fmt`.
    pub fn because<S: AsRef<[i32]> + AsMut<[i32]>>(machine: &Machine<'_, S>, why: &Reason) -> Self {
        Self::at(machine, None, &|put| say(put, why.as_str(), &[]))
    }

    #[inline(never)]
    fn at<S: AsRef<[i32]> + AsMut<[i32]>>(
        machine: &Machine<'_, S>,
        kind: Option<u8>,
        message: &dyn Fn(Put<'_>),
    ) -> Self {
        let mut crash = Self::new(machine.program().map_or(0, |program| program.id()), kind, message);
        for offset in machine.backtrace() {
            // The outer calls that find no room are only counted.
            let _ = crash.backtrace.push(offset);
            crash.depth += 1;
        }
        crash
    }

    /// A crash with no backtrace.
    pub(crate) fn new(script: u32, kind: Option<u8>, message: &dyn Fn(Put<'_>)) -> Self {
        let mut crash = Self { script, kind, message: String::new(), backtrace: Vec::new(), depth: 0 };
        write_cut(&mut crash.message, message);
        crash
    }

    /// The [`Program::id`](pmachine_core::Program::id) of the script.
    pub fn script(&self) -> u32 {
        self.script
    }

    /// The kind of trap, or `None` if the firmware halted the script.
    pub fn kind(&self) -> Option<TrapKind> {
        self.kind.map(TrapKind::from_byte)
    }

    /// The first 120 bytes of what happened, in words.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The innermost 16 offsets of [`Machine::backtrace`].
    pub fn backtrace(&self) -> &[u32] {
        &self.backtrace
    }

    /// How many offsets the whole backtrace had.
    pub fn depth(&self) -> usize {
        self.depth as usize
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Crash {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}, at code offsets {}", self.message(), self.backtrace());
    }
}
