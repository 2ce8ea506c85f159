//! The updater's firmware that `cargo xtask size` weighs: the probe with imports and exports, whose machine is
//! a `Device`'s. With the feature `meter`, it updates itself and reports what each step took.

#![no_std]
#![no_main]

mod flash;
#[cfg(feature = "meter")]
mod meter;

use core::hint::black_box;

use chip::embedding::{host, report, use_exports};
use pmachine_core::{Event, RunError, Store};
use pmachine_update::{Config, Crash, Device, InPlace, Layout, Reset, Schedule, Settings};

use crate::flash::Flash;

const K: u32 = 1024;
const SCHEDULE: Schedule = Schedule::new("tick", 0).trial_ticks(1);
const LAYOUT: Layout = Layout::new([16 * K..80 * K, 80 * K..144 * K], 0..8 * K);

#[cfg(feature = "settings")]
const SETTINGS: Settings<512> = Settings::new(8 * K..16 * K);
#[cfg(not(feature = "settings"))]
const SETTINGS: Settings<0> = Settings::NONE;

#[cfg(feature = "signatures")]
type Guard = pmachine_update::Owner;
#[cfg(not(feature = "signatures"))]
type Guard = pmachine_update::Open;

type Weighed =
    Device<&'static mut Store<256>, InPlace, Guard, { if cfg!(feature = "settings") { 512 } else { 0 } }>;

/// It may be called once.
fn device(_keys: &'static [pmachine_update::PublicKey]) -> Weighed {
    static mut STORE: Store<256> = Store::new();
    let store = &raw mut STORE;
    // SAFETY: this runs once, and nothing else names the STORE.
    let store = unsafe { &mut *store };
    let config = Config::new(LAYOUT, chip::script(), |program| SCHEDULE.accept(program, host()));
    #[cfg(feature = "signatures")]
    let guard = Guard::new("probe", _keys, 1, pmachine_update::Software);
    #[cfg(not(feature = "signatures"))]
    let guard = pmachine_update::Open;
    Device::new(config, store, InPlace::new(flash::map), guard, SETTINGS)
}

#[chip::entry]
fn main() -> ! {
    #[cfg(feature = "meter")]
    meter::run();
    let (mut device, mut schedule, mut host) = (device(black_box(&[])), SCHEDULE, host());
    device.blame(black_box(Reset::Unknown));
    loop {
        device.receive(black_box(&[]));
        report(device.poll(&mut Flash, black_box(0)));
        device.sent(black_box(device.outgoing()).len());
        if cfg!(feature = "schedule") {
            report(schedule.poll(&mut device, &mut host, &mut (), || black_box(0)));
        }
        let Some(mut machine) = device.machine() else { continue };
        let crash = match host.run(&mut machine, &mut (), black_box(100)) {
            Ok(Event::Done) => {
                use_exports(&mut machine).is_none().then(|| Crash::because(&machine, &"it hangs".into()))
            }
            Err(RunError::Trap(trap)) => Some(Crash::trap(&machine, &trap)),
            _ => continue,
        };
        drop(machine);
        match crash {
            Some(crash) => device.stop(crash),
            None => device.confirm(),
        }
    }
}
