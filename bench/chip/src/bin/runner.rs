//! Runs an image, prints what it writes, and reports what the run cost as lines of `NAME: NUMBER`.

#![no_std]
#![no_main]

use board::{Board, Script};
use chip::ticks;
use pmachine_core::{Event, Machine, Program, Store};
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
    if cfg!(feature = "stack") {
        measure_stack(machine)
    } else {
        count_ticks(machine)
    }
    chip::halt(true)
}

/// Runs a kernel on the MPS2.
fn count_ticks(machine: &mut Vm) {
    #[cfg(feature = "native")]
    let mut native = pmachine_native::Native::new(chip::mps2::spare_ram().unwrap().0);
    #[cfg(feature = "native")]
    let machine = {
        assert_eq!(native.compile(&machine.program().unwrap()).unwrap().left_out, 0);
        machine.with_native(native.code())
    };
    let (mut script, mut board) = (Script::new(machine), Board::new(|text| print!("{text}")));
    script.link().unwrap();
    let started = ticks();
    #[cfg(feature = "tasks")]
    while script.poll(&mut board, SLICE).unwrap() != Event::Done {}
    #[cfg(not(feature = "tasks"))]
    while script.run(&mut board, SLICE).unwrap() == Event::OutOfFuel {}
    println!("ticks to start: {started}\nticks to run: {}", ticks() - started);
}

/// Runs a script to its end or its trap.
fn measure_stack(machine: &mut Vm) {
    let mut deepest = 0;
    loop {
        let (event, stack) = chip::paint::stack_of(768, || machine.run(SLICE));
        deepest = stack.max(deepest);
        match event {
            Ok(Event::Output) => print!("{}", machine.output()),
            Ok(Event::Import(_)) => machine.answer(1).unwrap(),
            Ok(Event::OutOfFuel) => {}
            _ => return println!("stack: {deepest}"),
        }
    }
}
