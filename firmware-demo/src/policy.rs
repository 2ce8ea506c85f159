//! Who may replace the script, where it is kept, and what it may use.

use pmachine_core::{Image, Program, include_script};
use pmachine_update::{Config, Layout, Reason, Schedule, Settings};

/// It runs when neither slot has a good script.
const BUILT_IN: Image = include_script!("thermostat.pas");

/// Raise it when a new firmware's built-in script is to replace the scripts that were uploaded.
const BUILT_IN_VERSION: u32 = 0;

/// All the memory that a script has: 8 KiB. A micro:bit gives some of that to the stack, to check signatures.
pub const STORE_CELLS: usize = if cfg!(all(feature = "microbit", has_keys)) { 1728 } else { 2048 };
const _: () = assert!(BUILT_IN.store_bound() <= STORE_CELLS);

/// A unit of fuel buys at most one pass through the script's code, so the clock is read after each.
pub const SCHEDULE: Schedule =
    Schedule::new("tick", 100).fuel(20_000).time_ms(5000).slice(1, 2000).trial_ticks(10);

const K: u32 = 1024;

pub const SETTINGS_BYTES: usize = 512;

/// As a constant, its empty buffer would be kept in flash.
pub fn settings() -> Settings<SETTINGS_BYTES> {
    Settings::new(0..4 * K)
}

const LAYOUT: Layout = Layout::new([6 * K..70 * K, 70 * K..134 * K], 4 * K..6 * K);

pub const CONFIG: Config = Config::new(LAYOUT, BUILT_IN.bytes(), accept).built_in_version(BUILT_IN_VERSION);

/// Each has a timer for `delay`.
pub const MAX_TASKS: usize = 8;

fn accept(program: &Program<'_>) -> Result<(), Reason> {
    if program.tasks().len() > MAX_TASKS {
        return Err("a script may have at most 8 tasks".into());
    }
    SCHEDULE.accept(program, crate::imports::controls::Links::default())
}

#[cfg(has_keys)]
pub type Guard = pmachine_update::Owner;
#[cfg(not(has_keys))]
pub type Guard = pmachine_update::Open;

/// It trusts the keys that `THERMOSTAT_KEYS` named when the firmware was built.
#[cfg(has_keys)]
pub fn guard() -> Guard {
    const KEYS: &[[u8; 32]] = include_bytes!(concat!(env!("OUT_DIR"), "/keys")).as_chunks().0;
    defmt::info!("keys that this device trusts: {=usize}", KEYS.len());
    let owner = Guard::new("thermostat", KEYS, board::unique_id(), pmachine_update::Software);
    if cfg!(feature = "guard-reading") { owner.guard_reading() } else { owner }
}

#[cfg(not(has_keys))]
pub fn guard() -> Guard {
    defmt::warn!("this device is open: whoever can reach its port may replace its script");
    pmachine_update::Open
}
