//! Runs the images that the emulator has put in flash, and logs each one's output, a snapshot from
//! mid-run and its fuel, for `cargo xtask firmware` to compare with the desktop's.

#![no_std]
#![no_main]

mod driver;

use board::Board;
use heapless::Vec;
use pmachine_core::{Machine, Program, Store};
use static_cell::ConstStaticCell;

use crate::driver::{Driver, Job, STORE_CELLS};

/// Odd, and not the desktop's, since the slicing must make no difference.
const SLICE: u32 = 97;

static STORE: ConstStaticCell<Store<STORE_CELLS>> = ConstStaticCell::new(Store::new());

#[board::entry]
fn main() -> ! {
    let (board, store) = (Board::start(), STORE.take());
    let mut jobs = board.flash.as_ref();
    while let Ok((Some(job), rest)) = postcard::take_from_bytes(jobs) {
        run(job, store.as_mut());
        jobs = rest;
    }
    board::halt(true)
}

fn run((image, pause): Job<'_>, store: &mut [i32]) {
    let program = match Program::load(image) {
        Ok(program) => program,
        Err(error) => return defmt::println!("refusal {}", defmt::Display2Format(&error)),
    };
    let mut machine = defmt::unwrap!(Machine::new(program, store));
    let reads = run_until(&mut machine, 0, pause);
    log_snapshot(&machine, reads);
    run_until(&mut machine, reads, u32::MAX);
    defmt::println!("fuel {=u64}", machine.fuel_used());
}

fn run_until(machine: &mut Machine<'_, &mut [i32]>, reads: u32, fuel: u32) -> u32 {
    let mut output = Vec::<u8, 64>::new();
    let put = |byte| {
        if output.push(byte).is_err() {
            defmt::println!("output {=[u8]}", output);
            output = Vec::from_array([byte]);
        }
    };
    let mut driver = Driver { reads, put };
    driver.run(machine, SLICE, fuel);
    let reads = driver.reads;
    defmt::println!("output {=[u8]}", output);
    reads
}

/// Out of line, so that its buffer is not on the stack while the machine runs.
#[inline(never)]
fn log_snapshot(machine: &Machine<'_, &mut [i32]>, reads: u32) {
    if let Ok(snapshot) = machine.snapshot(&mut [0; 4600]) {
        defmt::println!("snapshot [{=u32}, {=[u8]}]", reads, snapshot);
    }
}
