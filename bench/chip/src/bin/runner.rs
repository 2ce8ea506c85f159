//! Runs an image, prints what it writes, and reports what the run cost as lines of `NAME: NUMBER`.

#![no_std]
#![no_main]

use board::Board;
use pmachine_core::{Event, Host, Machine, Program, Store, Trap};
use semihosting::{print, println};

const CELLS: usize = if cfg!(feature = "large-store") { 16384 } else { 1024 };
const SLICE: u32 = 10_000;

type Vm = Machine<'static, Store<CELLS>>;

static mut MACHINE: Vm = Machine::empty(Store::new());

#[chip::entry]
fn main() -> ! {
    let machine = &raw mut MACHINE;
    // SAFETY: `main` runs once, and nothing else names the machine.
    let machine = unsafe { &mut *machine };
    let program = Program::load(chip::script()).unwrap();
    machine.load(program).unwrap();
    if cfg!(feature = "stack") {
        measure_stack(machine)
    } else {
        count_ticks(machine, &program)
    }
    chip::halt(true)
}

/// Runs a kernel on the MPS2.
fn count_ticks(machine: &mut Vm, program: &Program<'_>) {
    // SAFETY: it is the address of the FPGA's counter, which runs from reset.
    let ticks = || unsafe { (0x4002_8018 as *const u32).read_volatile() };
    let host = Host::new().import("sample", Board::sample).import("drive", Board::drive);
    let (mut host, mut board) = (host.output(|_, text| print!("{text}")), Board::default());
    host.link(program).unwrap();
    let started = ticks();
    while host.run(machine, &mut board, SLICE).unwrap() == Event::OutOfFuel {}
    println!("ticks to start: {started}\nticks to run: {}", ticks() - started);
}

/// Runs a script to its end or its trap.
fn measure_stack(machine: &mut Vm) {
    let mut deepest = 0;
    loop {
        match run_on_paint(machine, &mut deepest) {
            Ok(Event::Output) => print!("{}", machine.output()),
            Ok(Event::Import(_)) => machine.answer(1).unwrap(),
            Ok(Event::OutOfFuel) => {}
            _ => return println!("stack: {deepest}"),
        }
    }
}

/// Runs a slice, and notes how many bytes of native stack that took if it is the most so far.
#[inline(never)]
fn run_on_paint(machine: &mut Vm, deepest: &mut usize) -> Result<Event, Trap> {
    const PAINT: u32 = 0xa5c3_96e1;
    const WORDS: usize = 768;

    /// Gives `run` a frame of its own, also for what is inlined.
    #[inline(never)]
    fn run(machine: &mut Vm) -> Result<Event, Trap> {
        machine.run(SLICE)
    }

    let top: *mut u32;
    // SAFETY: nothing is live below the stack pointer, no interrupt is enabled, and every board has
    // that much stack. The loops are plain so that they call nothing.
    unsafe {
        #[cfg(target_arch = "arm")]
        core::arch::asm!("mov {}, sp", out(reg) top);
        #[cfg(target_arch = "riscv32")]
        core::arch::asm!("mv {}, sp", out(reg) top);
        let mut words = 0;
        while words < WORDS {
            words += 1;
            top.sub(words).write_volatile(PAINT);
        }
        let event = run(machine);
        while words > 0 && top.sub(words).read_volatile() == PAINT {
            words -= 1;
        }
        *deepest = (4 * words).max(*deepest);
        event
    }
}
