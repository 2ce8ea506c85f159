//! All that a script can do to the world. `lamp.pas` declares it.

use core::task::Poll;

use embassy_time::{Duration, Instant};
use embedded_hal::digital::{OutputPin, PinState};
use pmachine_core::Caller;

pub mod lamp {
    pmachine_core::include_bindings!("lamp.pas");
}

pub const MAX_TASKS: usize = 4;

/// What the script's imports act on.
pub struct Board<L> {
    led: L,
    lit_by: PinState,
    /// When the `delay` is over that the main program or a tick waits for, and then that of each task.
    timers: [Option<Instant>; 1 + MAX_TASKS],
}

impl<L: OutputPin> Board<L> {
    pub fn new(led: L, lit_by: PinState) -> Self {
        Self { led, lit_by, timers: [None; _] }
    }

    /// When the script can next get further. While a tick waits, the tasks do not run.
    pub fn wake_at(&self) -> Instant {
        self.timers[0].or(self.timers.iter().flatten().min().copied()).unwrap_or(Instant::MAX)
    }

    /// Undoes what a script that has ended may have left.
    pub fn make_safe(&mut self) {
        lamp::Imports::led(self, false);
        self.timers = [None; _];
    }
}

impl<L: OutputPin> lamp::Imports for Board<L> {
    fn led(&mut self, lit: bool) {
        let _ = self.led.set_state(if lit { self.lit_by } else { !self.lit_by });
    }

    /// An import that is pending is called again at each turn, until it is ready.
    fn delay(&mut self, caller: Caller, ms: u16) -> Poll<()> {
        // The device takes no script that has more tasks.
        let Some(timer) = self.timers.get_mut(caller.task().map_or(0, |task| 1 + task)) else {
            return Poll::Pending;
        };
        let now = Instant::now();
        if now < *timer.get_or_insert(now + Duration::from_millis(ms.into())) {
            return Poll::Pending;
        }
        *timer = None;
        Poll::Ready(())
    }
}
