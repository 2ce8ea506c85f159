//! Runs an image, prints what it writes, and reports what the run cost as lines of `NAME: NUMBER`.

#![no_std]
#![no_main]

use board::Board;
use pmachine_core::{Event, Machine, Program, Store, Trap};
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
    machine.load(Program::load(chip::script()).unwrap()).unwrap();
    let mut board = Board::default();
    let (started, mut deepest) = (ticks(), 0);
    loop {
        match if cfg!(feature = "stack") { run_on_paint(machine, &mut deepest) } else { machine.run(SLICE) } {
            Ok(Event::Done) => break,
            Ok(Event::Output) => print!("{}", machine.output()),
            Ok(Event::OutOfFuel) => {}
            Ok(Event::Import(_)) => match *machine.argument_cells() {
                [channel] => machine.answer_cell(board.sample(channel)).unwrap(),
                [channel, level] => {
                    board.drive(channel, level);
                    machine.answer_cell(0).unwrap()
                }
                _ => chip::halt(false),
            },
            Ok(_) => chip::halt(false),
            Err(trap) => break println!("trap: {}", trap.kind().name()),
        }
    }
    let ended = ticks();
    println!("ticks to start: {started}\nticks to run: {}\nstack: {deepest}", ended - started);
    chip::halt(true)
}

/// The counter of the MPS2's FPGA, which runs from reset. The other boards only measure the stack.
fn ticks() -> u32 {
    // SAFETY: it is the address of a register on the board that this is built for.
    if cfg!(feature = "stack") { 0 } else { unsafe { (0x4002_8018 as *const u32).read_volatile() } }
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
