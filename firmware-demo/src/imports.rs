//! All that a script can do to the world. `scripts/controls.pp` declares it.

use core::task::Poll;

use pmachine_core::{Caller, Output};

use crate::log::Log;
use crate::policy::MAX_TASKS;
use crate::room::Room;

pub mod controls {
    pmachine_core::include_bindings!("controls.pp");
}

/// What the imports work on.
pub struct Context {
    pub room: Room,
    pub log: Log,
    /// When the delay began that the main program or a call is in, and then that of each task.
    asleep_since: [Option<u32>; 1 + MAX_TASKS],
}

impl Context {
    pub fn new() -> Self {
        Self { room: Room::new(), log: Log::default(), asleep_since: [None; _] }
    }

    /// Leaves nothing of a script that has ended, and least of all the heater on.
    pub fn end_script(&mut self) {
        self.room.switch_heater(false);
        (self.log, self.asleep_since) = (Log::default(), [None; _]);
    }
}

impl controls::Imports for Context {
    fn temperature(&mut self) -> f32 {
        self.room.temperature()
    }

    fn heater(&mut self, power: bool) {
        self.room.switch_heater(power);
    }

    fn clock(&mut self) -> i32 {
        board::millis() as i32 & i32::MAX
    }

    /// While this is pending its caller is suspended, and each turn of the main loop asks again.
    fn delay(&mut self, caller: Caller, ms: i32) -> Poll<()> {
        // The policy takes no script that has more tasks.
        let Some(since) = self.asleep_since.get_mut(caller.task().map_or(0, |task| 1 + task)) else {
            return Poll::Pending;
        };
        let now = board::millis();
        // The difference is right even when the clock has wrapped.
        if now.wrapping_sub(*since.get_or_insert(now)) < ms.max(0) as u32 {
            return Poll::Pending;
        }
        *since = None;
        Poll::Ready(())
    }

    fn log(&mut self, message: &[u8]) {
        self.log.line(message);
    }

    fn output(&mut self, text: Output<'_>) {
        text.write(|byte| self.log.put(byte));
    }
}
