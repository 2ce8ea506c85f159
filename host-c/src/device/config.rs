//! What a firmware tells its device, and the checks of that.

use core::ffi::{c_char, c_void};
use core::ops::Range;

use pmachine_update::{Config, InRam, Layout, Owner, Reset, Schedule, Software};

use super::flash::{Place, pm_flash};
use crate::interface::{pm_interface, pm_write};
use crate::pointers::{checked, slice, slice_mut, text};
use crate::status::Outcome;
use crate::status::pm_status::{PM_INVALID, PM_NULL};

/// Whole sectors of the flash, from `start` up to `end`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct pm_range {
    start: u32,
    end: u32,
}

impl From<pm_range> for Range<u32> {
    fn from(range: pm_range) -> Self {
        range.start..range.end
    }
}

/// Why the chip was reset.
#[repr(i32)]
#[allow(clippy::enum_variant_names)]
pub enum pm_reset {
    /// It could be either of the others. The start is noted in flash, and again when it has lasted.
    PM_RESET_UNKNOWN,
    /// No script could be the cause: a wake from deep sleep, say.
    PM_RESET_ORDINARY,
    /// The watchdog or a fault. It counts against an uploaded script as a trap does.
    PM_RESET_FAULT,
}

/// All that `pm_device_init` needs. It is copied, and what it points to must stay. Begin with zeros.
#[repr(C)]
pub struct pm_device_config {
    pub(crate) interface: *const pm_interface,
    /// For the imports and every callback. It may be NULL.
    pub(crate) context: *mut c_void,
    pub(crate) flash: pm_flash,
    /// Each takes 256 bytes and the largest image.
    slots: [pm_range; 2],
    /// Two sectors or more.
    journal: pm_range,
    /// Two sectors or more, and at least 2 KiB. They store up to PM_SETTINGS_BYTES.
    pub(crate) settings: pm_range,
    /// The image that runs when no slot has a good one. Raise its version to retire the scripts in the field.
    built_in: *const c_void,
    built_in_length: usize,
    built_in_version: u32,
    /// The name that packages are signed for: 1 to 32 bytes.
    product: *const c_char,
    /// The owner's public keys, of 32 bytes each. With none, nobody may change the device.
    keys: *const u8,
    key_count: usize,
    /// No two devices of the product may have the same.
    chip_id: u64,
    /// Reading variables and crashes needs a key too.
    guards_reading: bool,
    /// Anyone may change the device, and the five fields above are not used.
    is_open: bool,
    /// A `pm_reset`.
    reset: i32,
    /// The exported procedure that is called every `period_ms`. A script that has tasks need not have it.
    tick: *const c_char,
    period_ms: u32,
    /// The limits of a tick, and how many good ticks confirm an upload. 0 stands for 20,000, 5,000 ms and 10.
    fuel: u32,
    time_ms: u32,
    trial_ticks: u32,
    /// The milliseconds since any moment. It may wrap.
    pub(crate) millis: Option<unsafe extern "C" fn(context: *mut c_void) -> u32>,
    /// Sends a whole reply to the desktop. One that is lost is asked for again.
    pub(crate) send: Option<unsafe extern "C" fn(context: *mut c_void, bytes: *const u8, length: usize)>,
    /// Takes what the script writes. It may be NULL.
    pub(crate) write: pm_write,
}

impl pm_device_config {
    pub(crate) unsafe fn config(&self) -> Outcome<Config> {
        let pm_flash { word, sectors, sector_count, read, write, erase, .. } = self.flash;
        if read.is_none()
            || write.is_none()
            || erase.is_none()
            || self.millis.is_none()
            || self.send.is_none()
        {
            return Err(PM_NULL);
        }
        // SAFETY: the crate's contract.
        let (sectors, built_in) = unsafe {
            (
                slice(checked(sectors)?, sector_count)?,
                slice(checked(self.built_in)?.cast(), self.built_in_length)?,
            )
        };
        if sectors.is_empty() || sectors.contains(&0) || !word.is_power_of_two() || word > 64 {
            return Err(PM_INVALID);
        }
        let layout =
            Layout::new(self.slots.map(Range::from), self.journal.into()).sectors(sectors).word(word);
        Ok(Config::new(layout, built_in, |_| Ok(())).built_in_version(self.built_in_version))
    }

    pub(crate) unsafe fn place(&self) -> Outcome<Place> {
        let pm_flash { mapped_at, buffer, buffer_bytes, .. } = self.flash;
        Ok(if buffer.is_null() {
            Place::Mapped(mapped_at)
        } else {
            // SAFETY: the crate's contract.
            Place::Copy(InRam::new(unsafe { slice_mut(buffer, buffer_bytes) }?))
        })
    }

    pub(crate) unsafe fn owner(&self) -> Outcome<Option<Owner>> {
        if self.is_open {
            return Ok(None);
        }
        // SAFETY: the crate's contract.
        let (product, keys) = unsafe { (text(self.product)?, slice(self.keys.cast(), self.key_count)?) };
        if !(1..=32).contains(&product.len()) || product.contains(char::is_control) {
            return Err(PM_INVALID);
        }
        let owner = Owner::new(product, keys, self.chip_id, Software);
        Ok(Some(if self.guards_reading { owner.guard_reading() } else { owner }))
    }

    pub(crate) unsafe fn schedule(&self) -> Outcome<Schedule> {
        // SAFETY: the crate's contract.
        let schedule = Schedule::new(unsafe { text(self.tick) }?, self.period_ms);
        let limits = [
            (self.fuel, Schedule::fuel as fn(_, _) -> _),
            (self.time_ms, Schedule::time_ms),
            (self.trial_ticks, Schedule::trial_ticks),
        ];
        Ok(limits
            .into_iter()
            .filter(|(value, _)| *value != 0)
            .fold(schedule, |schedule, (value, set)| set(schedule, value)))
    }

    pub(crate) fn reset(&self) -> Outcome<Reset> {
        let all = [
            (pm_reset::PM_RESET_UNKNOWN, Reset::Unknown),
            (pm_reset::PM_RESET_ORDINARY, Reset::Ordinary),
            (pm_reset::PM_RESET_FAULT, Reset::Fault),
        ];
        all.into_iter()
            .find_map(|(number, reset)| (number as i32 == self.reset).then_some(reset))
            .ok_or(PM_INVALID)
    }
}
