//! A thermostat whose control logic is a script, beside a main loop that no script can stall or crash.
//!
//! - [`imports`] is what a script may do.
//! - [`script`] runs one in short slices, within its budget.
//! - [`room`] stands in for a sensor and a relay.
//! - This module chooses the script, and keeps the link to the desktop alive.

#![no_std]
#![no_main]
#![forbid(unsafe_code)]
#![expect(clippy::result_large_err, reason = "there is no heap to box an error in")]

mod imports;
mod log;
mod room;
mod script;

use board::{Board, Flash, Serial};
use embedded_storage::nor_flash::{NorFlash, ReadNorFlash};
use pmachine_core::{Image, Machine, Store, include_script};
use pmachine_update::{Firmware, Session, Updater};
use static_cell::ConstStaticCell;

use crate::room::Room;
use crate::script::{Progress, Script};

/// It runs when neither slot has a good script.
const BUILT_IN: Image = include_script!("thermostat.pas");

/// All the memory that a script has: 8 KiB.
const STORE_CELLS: usize = 2048;
const _: () = assert!(BUILT_IN.store_bound() <= STORE_CELLS);

/// A new script is confirmed once it has finished this many ticks.
const TRIAL_TICKS: u32 = 10;

static STORE: ConstStaticCell<Store<STORE_CELLS>> = ConstStaticCell::new(Store::new());

#[board::entry]
fn main() -> ! {
    let Board { serial, flash } = Board::start();
    let (journal, slots) = flash.split(2 * Flash::ERASE_SIZE);
    let slot_bytes = slots.capacity() / 2;
    let firmware = Firmware::new(defmt::unwrap!(BUILT_IN.load()), STORE_CELLS, script::accept);
    let mut updater = defmt::unwrap!(Updater::new(serial, slots.split(slot_bytes).into(), journal, firmware));

    let (store, mut room) = (STORE.take(), Room::new());
    loop {
        run(&mut updater.session(), store, &mut room);
        room.make_safe();
    }
}

/// The main loop, for as long as one script is the device's. No step of it waits.
fn run(session: &mut Session<'_, Serial, Flash>, store: &mut Store<STORE_CELLS>, room: &mut Room) {
    let (program, trial) = (session.program(), if session.is_on_trial() { ", on trial" } else { "" });
    defmt::info!("starting script {=u32:08x} from {}{=str}", program.id(), session.origin(), trial);
    // The updater has checked the script's bound against STORE_CELLS.
    let mut machine = defmt::unwrap!(Machine::new(program, store));
    let mut script = Script::new(imports::host(), room);

    while !session.is_over() {
        let Ok(link_is_busy) = session.serve(&mut machine);

        match script.poll(&mut machine) {
            Ok(Progress::Waiting) if !link_is_busy => board::sleep(),
            Ok(Progress::Waiting | Progress::Working) => {}
            Ok(Progress::Started) => session.restore_settings(&mut machine),
            Ok(Progress::Ticked(TRIAL_TICKS)) if session.is_on_trial() => match session.confirm() {
                Ok(()) => defmt::info!("script confirmed"),
                Err(reason) => defmt::error!("the script cannot be confirmed: {}", reason),
            },
            Ok(Progress::Ticked(_)) => board::stack::log_high_water(),
            Err(crash) => {
                defmt::error!("script stopped: {}", crash);
                if let Err(reason) = session.stop(crash) {
                    defmt::error!("the crash cannot be kept: {}", reason);
                }
            }
        }
    }
}
