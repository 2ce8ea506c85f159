//! All that a script can do to the world.

use core::task::Poll;

use pmachine_core::{Host, Imports, Text};

use crate::log::Log;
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
    room: Room,
    pub log: Log,
    /// When the delay began that the script is in.
    asleep_since: Option<u32>,
}

impl Context {
    pub fn new() -> Self {
        Self { room: Room::new(), log: Log::default(), asleep_since: None }
    }

    /// Leaves nothing of a script that has ended, and least of all the heater on.
    pub fn end_script(&mut self) {
        self.room.switch_heater(false);
        (self.log, self.asleep_since) = (Log::default(), None);
    }

    /// While this is pending the script is suspended, and each turn of the main loop asks again.
    fn delay(&mut self, ms: i32) -> Poll<()> {
        let now = board::millis();
        if now.wrapping_sub(*self.asleep_since.get_or_insert(now)) < ms.max(0) as u32 {
            return Poll::Pending;
        }
        self.asleep_since = None;
        Poll::Ready(())
    }
}
