//! A thermostat whose control logic is a script, beside a main loop that no script can stall or crash.
//!
//! - [`imports`] is what a script may do.
//! - [`policy`] is who may replace it, and its limits.
//! - [`room`] stands in for a sensor, a button and a relay.
//! - This module is the main loop.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

mod imports;
mod log;
#[cfg(feature = "native")]
mod native;
mod policy;
mod room;

use board::{Board, Flash, Serial};
use pmachine_core::Store;
use pmachine_update::{Activity, Crash, Device, InPlace, Progress, Schedule, Status, Update};
use static_cell::{ConstStaticCell, StaticCell};

use crate::imports::{Context, controls};
use crate::policy::{Guard, SETTINGS_BYTES, STORE_CELLS};

type ScriptDevice = Device<&'static mut Store<STORE_CELLS>, InPlace, Guard, SETTINGS_BYTES>;

/// Out of line, so that the copies that are made on the way do not stay on the stack.
#[inline(never)]
fn device() -> &'static mut ScriptDevice {
    static STORE: ConstStaticCell<Store<STORE_CELLS>> = ConstStaticCell::new(Store::new());
    static DEVICE: StaticCell<ScriptDevice> = StaticCell::new();
    DEVICE.init(Device::new(
        policy::CONFIG,
        STORE.take(),
        board::IN_PLACE,
        policy::guard(),
        policy::settings(),
    ))
}

struct Thermostat {
    device: &'static mut ScriptDevice,
    schedule: Schedule,
    links: controls::Links,
    #[cfg(feature = "native")]
    native: native::NativeCode,
    context: Context,
    serial: Serial,
    flash: Flash,
    /// How often the chip has slept since that was last logged.
    sleeps: u32,
}

#[board::entry]
fn main() -> ! {
    let Board { serial, flash, reset } = Board::start();
    board::start_watchdog();
    let mut thermostat = Thermostat {
        device: device(),
        schedule: policy::SCHEDULE,
        links: controls::Links::default(),
        #[cfg(feature = "native")]
        native: native::NativeCode::new(),
        context: Context::new(),
        serial,
        flash,
        sleeps: 0,
    };
    thermostat.device.blame(reset);
    loop {
        board::feed_watchdog();
        if !thermostat.poll() {
            thermostat.sleeps = thermostat.sleeps.saturating_add(1);
            board::sleep();
        }
    }
}

impl Thermostat {
    /// Serves the link, and gives the script a turn. It says whether there is more to do at once.
    fn poll(&mut self) -> bool {
        self.serve() | self.run_script()
    }

    fn serve(&mut self) -> bool {
        // A line that never falls silent must not keep us here.
        let received = core::iter::from_fn(board::receive).take(256);
        let has_received = received.map(|byte| self.device.receive(&[byte])).count() > 0;
        let activity = self.device.poll(&mut self.flash, board::millis());
        // A reply that cannot be sent is asked for again.
        let _ = self.device.send(&mut self.serial);
        match activity {
            Ok(Activity::Idle) => return has_received,
            Ok(activity) => self.follow(activity),
            Err(ref reason) => defmt::error!("{}", reason),
        }
        true
    }

    #[inline(never)]
    fn follow(&mut self, activity: Activity) {
        #[cfg(feature = "native")]
        if let Activity::Loaded | Activity::FellBack = activity {
            self.native.is_stale = true;
        }
        match activity {
            Activity::Loaded => {
                self.context.end_script();
                let Status { script, origin, update, .. } = self.device.status();
                let trial = if update == Update::OnTrial { ", on trial" } else { "" };
                defmt::info!("starting script {=u32:08x} from {}{=str}", script, origin, trial);
            }
            Activity::Started { dropped: dropped @ 1.. } => {
                defmt::warn!("stored settings that the script does not take: {=u32}", dropped);
            }
            Activity::Confirmed => defmt::info!("script confirmed"),
            Activity::FellBack => {
                defmt::error!("script gives way: {=str}", self.device.crash().map_or("", Crash::message))
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn run_script(&mut self) -> bool {
        if self.context.room.take_press() {
            self.schedule.raise("on_button");
        }
        let links = &mut self.links;
        #[cfg(feature = "native")]
        let links = &mut {
            // After a reset the device holds a script back for a while.
            if self.native.is_stale
                && let Some(mut machine) = self.device.machine()
            {
                self.native.compile(&mut machine);
            }
            self.native.driving(links)
        };
        let progress = self.schedule.poll(self.device, links, &mut self.context, board::millis);
        match (progress, self.device.crash()) {
            (Progress::Ticked(tick), _) => {
                if tick % 25 == 0
                    && let sleeps = core::mem::take(&mut self.sleeps)
                    && tick > 0
                {
                    defmt::info!("sleeps in the last 25 ticks: {=u32}", sleeps);
                }
                self.context.log.begin_tick();
                board::stack::log_high_water();
            }
            (Progress::Stopped, Some(crash)) => {
                self.context.end_script();
                defmt::error!("script stopped: {}", crash);
            }
            _ => {}
        }
        progress != Progress::Waiting
    }
}
