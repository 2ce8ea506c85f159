//! Runs many images on the MPS2, each in two machines side by side: one interpreted, and one native.
//!
//! Its work is words: the number of a check to leave out, then for each image its length, a seed, its fuel and its
//! bytes, and then 0. It prints `running N` every so often, and `differs N: HOW` before it fails.

#![no_std]
#![no_main]

mod flash;
mod twins;
mod watchdog;

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use chip::mps2;
use cortex_m_rt::{ExceptionFrame, exception};
use pmachine_core::{Machine, Program, STORE_MARGIN};
use pmachine_native::{CompileError, Native};
use semihosting::println;

use self::flash::Flash;
use self::twins::Dice;

const STORE_CELLS: usize = 2048;

/// The words on either side of STORE and of the native code, which must keep their value.
const GUARD: usize = 512;
const CANARY: u32 = 0xde5a_de5a;

static JOB: AtomicU32 = AtomicU32::new(0);

fn fail(how: core::fmt::Arguments<'_>) -> ! {
    println!("differs {}: {how}", JOB.load(Relaxed));
    chip::halt(false)
}

#[exception]
unsafe fn HardFault(frame: &ExceptionFrame) -> ! {
    fail(format_args!("a hard fault at {:#x}", frame.pc()))
}

fn word(work: &mut &[u8]) -> u32 {
    u32::from_le_bytes(work.split_off(..4).unwrap().try_into().unwrap())
}

#[chip::entry]
fn main() -> ! {
    let ((ram, cells), mut work) = (mps2::spare_ram().unwrap(), mps2::work());
    if cfg!(planted_faults) {
        watchdog::start();
    }
    let _check = word(&mut work);
    #[cfg(planted_faults)]
    println!("without {}", pmachine_native::planted::leave_out(_check as usize).unwrap_or("nothing"));
    // Those that were refused or interpreted, those that were compiled in part, and the rest.
    let mut counts = [0; 3];
    while let length @ 1.. = word(&mut work) {
        let (seed, fuel) = (word(&mut work), word(&mut work));
        counts[compare(work.split_off(..length as usize).unwrap(), seed, fuel, ram, cells)] += 1;
        if JOB.fetch_add(1, Relaxed).is_multiple_of(100) {
            println!("running {}", JOB.load(Relaxed));
        }
    }
    println!("interpreted: {}\nin part: {}\nwhole: {}", counts[0], counts[1], counts[2]);
    chip::halt(true)
}

/// An odd seed may give the code too little room.
fn compare(image: &[u8], seed: u32, fuel: u32, ram: &mut [u32], cells: &mut [i32]) -> usize {
    let (Ok(program), mut dice) = (Program::load(image), Dice::new(seed)) else { return 0 };
    let room =
        if seed % 2 == 1 { 160 + dice.below(image.len() as u32 * 2) as usize } else { 512 + image.len() * 8 };
    let room = room.min(ram.len() - 2 * GUARD);
    let (before, rest) = ram.split_at_mut(GUARD);
    let (code, after) = rest[..room + GUARD].split_at_mut(room);
    let (interpreted, rest) = cells.split_at_mut(STORE_CELLS + STORE_MARGIN);
    let (below, rest) = rest.split_at_mut(GUARD);
    let (store, above) = rest[..interpreted.len() + GUARD].split_at_mut(interpreted.len());
    [&mut *before, after].into_iter().for_each(|guard| guard.fill(CANARY));
    [&mut *below, above].into_iter().for_each(|guard| guard.fill(CANARY as i32));

    // Some flash tears, and then nothing of it may be run.
    let mut flash = Flash::new(code, (seed % 64 == 1).then(|| dice.below(20) as usize));
    let mut native = Native::new(&mut flash);
    watchdog::allow(image.len() as u32 / 20);
    let compiled = native.compile(&program);
    let (Ok(mut first), Ok(mut second)) =
        (Machine::new(program, &mut *interpreted), Machine::new(program, &mut *store))
    else {
        return 0;
    };
    second.set_native(native.code());
    if second.is_native() != (compiled.is_ok() && program.layout().globals as usize <= STORE_CELLS) {
        fail(format_args!("whether it is native, after {compiled:?}"));
    }
    let was_native = second.is_native();
    if let Err(how) = twins::run([&mut first, &mut second], &mut dice, fuel) {
        let [first, second] =
            [first, second].map(|machine| (machine.registers(), machine.fuel_used(), machine.trap()));
        fail(format_args!("{how}: interpreted {first:?}, native {second:?}"));
    }
    // The same bytes, loaded again, may have been changed in between.
    if second.load(Program::load(image).unwrap()).is_err()
        || second.is_native()
        || first.load(program).is_err()
    {
        fail(format_args!("stale code is run"));
    }

    let guards =
        before.iter().chain(&*after).copied().chain(below.iter().chain(&*above).map(|&cell| cell as u32));
    if guards.fold(0, |changed, word| changed | word ^ CANARY) != 0 || !flash.is_as_written() {
        fail(format_args!("a guard or the code was written"));
    }
    if flash.has_torn() != (compiled == Err(CompileError::Memory)) {
        fail(format_args!("{compiled:?} in flash that has torn: {}", flash.has_torn()));
    }
    compiled.ok().filter(|_| was_native).map_or(0, |compiled| if compiled.left_out == 0 { 2 } else { 1 })
}
