//! Runs an image on the MPS2, interpreted and then native, and reports on each as lines of `NAME: NUMBER`.
//!
//! Its work is a word that is 0 if it is only to compile, and then the image.

#![no_std]
#![no_main]

mod session;

use chip::{mps2, ticks};
use pmachine_core::{Machine, Program, STORE_MARGIN};
use pmachine_native::Native;
use semihosting::println;

#[chip::entry]
fn main() -> ! {
    let (ram, cells) = mps2::spare_ram().unwrap();
    let (runs, image) = mps2::work().split_at(4);
    let (program, mut native) = (Program::load(image).unwrap(), Native::new(ram));
    let started = ticks();
    let (compiled, stack) = chip::paint::stack_of(4096, || native.compile(&program));
    println!("ticks to compile: {}\nstack to compile: {stack}", ticks() - started);
    println!("native bytes: {}", compiled.map_or(0, |compiled| compiled.bytes));
    if runs[0] == 0 {
        chip::halt(true);
    }
    for (name, code) in [("interpreted", None), ("native", native.code())] {
        let mut machine = Machine::new(program, &mut cells[..session::STORE_CELLS + STORE_MARGIN]).unwrap();
        machine.set_native(code);
        let started = ticks();
        let hash = session::run(&mut machine, u64::MAX).unwrap();
        let ticks = ticks() - started;
        println!("ticks {name}: {ticks}\nhash {name}: {hash}\nfuel {name}: {}", machine.fuel_used());
    }
    chip::halt(true)
}
