//! The typical embedding that `cargo xtask size` weighs: five imports and two exports, through generated bindings.
//!
//! Whatever the script gives goes to `black_box`, so that nothing is left out for being unused.

#![no_std]
#![no_main]

use core::hint::black_box;

use pmachine_core::bindings::Failure;
use pmachine_core::{Machine, Program, Store};

mod logger {
    pmachine_core::include_bindings!("logger.pp");
}

struct Board;

impl logger::Imports for Board {
    fn sample(&mut self, channel: u8) -> i32 {
        black_box(channel.into())
    }

    fn led(&mut self, lit: bool) {
        black_box(lit);
    }

    fn clock(&mut self) -> u32 {
        black_box(1)
    }

    fn log(&mut self, message: &[u8]) {
        black_box(message);
    }

    fn receive(&mut self, bytes: &mut [u8]) -> i32 {
        bytes.fill(42);
        bytes.len() as i32
    }
}

type Script = logger::Script<Machine<'static, Store<256>>>;

static mut SCRIPT: Script = Script::new(Machine::empty(Store::new()));

#[chip::entry]
fn main() -> ! {
    let script = &raw mut SCRIPT;
    // SAFETY: `main` runs once, and nothing else names the script.
    let outcome = run(unsafe { &mut *script }, black_box(chip::script()));
    chip::halt(matches!(black_box(&outcome), Ok(42)))
}

fn run(script: &mut Script, image: &'static [u8]) -> Result<i32, Failure> {
    script.load(Program::load(image)?)?;
    script.finish(&mut Board, black_box(1000))?;
    measured(|| script.call_tick(&mut Board, black_box(1000)))?;
    measured(|| script.call_average(&mut Board, black_box(4), black_box(1000)))
}

/// With the feature `meter`, it reports the native stack that a call takes, its result included.
#[inline(always)]
fn measured<T>(call: impl FnOnce() -> T) -> T {
    if !cfg!(feature = "meter") {
        return call();
    }
    let (result, bytes) = chip::paint::stack_of(768, call);
    semihosting::println!("stack: {}", bytes + size_of::<T>());
    result
}
