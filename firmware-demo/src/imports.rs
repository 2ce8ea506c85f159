//! All that a script can do to the world.

use core::task::Poll;

use pmachine_core::{Caller, Host, Imports, Text};

use crate::log::Log;
use crate::policy::MAX_TASKS;
use crate::room::Room;

/// Binds each import, by its name in the script.
pub fn host() -> Host<Context, impl Imports<Context>> {
    Host::new()
        .import("temperature", |context: &mut Context| context.room.temperature())
        .import("heater", |context: &mut Context, power: bool| context.room.switch_heater(power))
        .import("clock", |_: &mut Context| board::millis() & i32::MAX as u32)
        .import("delay", Context::delay)
        .import("log", |context: &mut Context, message: Text| context.log.line(message.bytes()))
        .output(|context, text| text.write(|byte| context.log.put(byte)))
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

    /// While this is pending its caller is suspended, and each turn of the main loop asks again.
    fn delay(&mut self, caller: Caller, ms: i32) -> Poll<()> {
        let (now, since) =
            (board::millis(), &mut self.asleep_since[caller.task().map_or(0, |task| 1 + task)]);
        // The difference is right even when the clock has wrapped.
        if now.wrapping_sub(*since.get_or_insert(now)) < ms.max(0) as u32 {
            return Poll::Pending;
        }
        *since = None;
        Poll::Ready(())
    }
}
