//! The firmware that `cargo xtask size` weighs. Each Cargo feature uses one more part of the core.
//!
//! Whatever the core gives back goes to `black_box`, so that nothing is left out for being unused.

#![no_std]
#![no_main]

use core::hint::black_box;

#[chip::entry]
fn main() -> ! {
    let image = black_box(chip::script());
    #[cfg(feature = "control")]
    semihosting::println!("{}", image[black_box(0)]);
    #[cfg(feature = "machine")]
    chip::halt(embedding::run(image).is_some());
    #[cfg(not(feature = "machine"))]
    chip::halt(!image.is_empty())
}

#[cfg(feature = "machine")]
mod embedding {
    use core::hint::black_box;

    use pmachine_core::{Event, Machine, Program, Store};

    /// `xtask` subtracts these from the RAM.
    const CELLS: usize = 256;

    type Vm = Machine<'static, Store<CELLS>>;

    static mut MACHINE: Vm = Machine::empty(Store::new());

    /// Gives `None` if the script does not reach its end.
    pub fn run(image: &'static [u8]) -> Option<()> {
        let machine = &raw mut MACHINE;
        // SAFETY: this runs once, and nothing else names the machine.
        let machine = unsafe { &mut *machine };
        machine.load(Program::load(image).map_err(report).ok()?).map_err(report).ok()?;
        loop {
            match advance(machine)? {
                Event::Done => return Some(()),
                #[cfg(feature = "text")]
                Event::Output => machine.output().write(|byte| _ = black_box(byte)),
                #[cfg(feature = "text")]
                Event::Input(_) => machine.give_input(black_box(None)).map_err(report).ok()?,
                event => report(event),
            }
        }
    }

    fn advance(machine: &mut Vm) -> Option<Event> {
        let event = match cfg!(feature = "step") && black_box(false) {
            true => machine.step(),
            false => machine.run(black_box(100)),
        };
        if cfg!(feature = "backtrace") && event.is_err() {
            machine.backtrace().for_each(report);
        }
        event.map_err(report).ok()
    }

    #[cfg(not(feature = "defmt"))]
    fn report<T>(value: T) {
        black_box(value);
    }

    #[cfg(feature = "defmt")]
    fn report(value: impl defmt::Format) {
        defmt::println!("{}", value);
    }

    /// A transport is not the core's, so this one sends nothing.
    #[cfg(feature = "defmt")]
    #[defmt::global_logger]
    struct Logger;

    // SAFETY: it has no state.
    #[cfg(feature = "defmt")]
    unsafe impl defmt::Logger for Logger {
        fn acquire() {}
        unsafe fn flush() {}
        unsafe fn release() {}
        unsafe fn write(bytes: &[u8]) {
            black_box(bytes);
        }
    }
}
