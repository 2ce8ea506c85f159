//! The record of why a script was stopped.

use core::fmt;

use heapless::{String, Vec};
use pmachine_core::words::{Put, say};
use pmachine_core::{Features, Machine, Trap, TrapKind};
use serde::{Deserialize, Serialize};

use crate::Reason;
use crate::codec::{Encode, Reader, Writer};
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
        #[cfg(feature = "tasks")]
        let message = &|put: Put<'_>| {
            let task =
                machine.program().zip(machine.task()).and_then(|(program, index)| program.tasks().nth(index));
            task.inspect(|task| say(put, "task %: ", &[pmachine_core::words::Word::Text(task.name)]));
            message(put);
        };
        let mut crash = Self::new(machine.program().map_or(0, |program| program.id()), kind, message);
        for offset in machine.backtrace() {
            // The outer calls that find no room are only counted.
            let _ = crash.backtrace.push(offset);
            crash.depth += 1;
        }
        #[cfg(feature = "tasks")]
        for task in 0..pmachine_core::format::task::MAX {
            if machine.task() != Some(task) {
                let _ = machine.task_backtrace(task).last().map(|offset| crash.backtrace.push(offset));
            }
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

    /// The first 120 bytes of what happened, in words. In a task they begin `task NAME: `.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The innermost 16 offsets of [`Machine::backtrace`].
    pub fn backtrace(&self) -> &[u32] {
        self.offsets().0
    }

    /// For each other task that had not ended, an offset in its own procedure, as far as the 16 offsets have room.
    pub fn other_tasks(&self) -> &[u32] {
        self.offsets().1
    }

    fn offsets(&self) -> (&[u32], &[u32]) {
        let parts = self.backtrace.split_at_checked(self.depth());
        parts.filter(|_| Features::SUPPORTED.contains(Features::TASKS)).unwrap_or((&self.backtrace, &[]))
    }

    /// How many offsets the whole backtrace had.
    pub fn depth(&self) -> usize {
        self.depth as usize
    }
}

impl Encode for Crash {
    #[inline(never)]
    fn encode(&self, to: &mut Writer<'_>) {
        to.number(self.script).byte(self.kind.is_some().into()).raw(self.kind.as_slice());
        to.bytes(self.message.as_bytes()).number(self.backtrace.len() as u32);
        self.backtrace.iter().fold(to, |to, &offset| to.number(offset)).number(self.depth);
    }
}

/// Reads a crash, if there is one, in the place of `last`: a copy would take stack and flash.
#[inline(never)]
pub(crate) fn decode_over(last: &mut Option<Crash>, from: &mut Reader<'_>) {
    if from.flag() {
        let (script, kind) = (from.number(), from.flag().then(|| from.byte()));
        let crash =
            last.insert(Crash { script, kind, message: String::new(), backtrace: Vec::new(), depth: 0 });
        // What was written from a crash fits in one.
        let _ = crash.message.push_str(from.text());
        (0..from.byte()).for_each(|_| _ = crash.backtrace.push(from.number()));
        crash.depth = from.number();
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Crash {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "{=str}, at code offsets {}", self.message(), self.backtrace());
    }
}
