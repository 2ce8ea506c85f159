//! The firmware that `cargo xtask size` weighs. Each Cargo feature uses one more part of the core.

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

    use chip::embedding::{host, report, use_exports, write};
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
        #[cfg(feature = "native")]
        compile(machine);
        loop {
            let event = advance(machine);
            if cfg!(feature = "backtrace") && event.is_none() {
                machine.backtrace().for_each(report);
            }
            match event? {
                Event::Done if cfg!(feature = "exports") && black_box(false) => use_exports(machine)?,
                Event::Done => return Some(()),
                Event::OutOfFuel if cfg!(feature = "snapshots") => save_and_restore(machine)?,
                Event::Output if cfg!(feature = "text") => write(&mut (), machine.output()),
                Event::Input(_) if cfg!(feature = "text") => {
                    machine.give_input(black_box(None)).map_err(report).ok()?
                }
                event => report(event),
            }
        }
    }

    #[cfg(feature = "native")]
    fn compile(machine: &mut Vm) -> Option<()> {
        let mut native = pmachine_native::Native::new(chip::mps2::spare_ram()?.0);
        black_box(native.compile(&machine.program()?)).ok()?;
        machine.set_native(native.into_code());
        machine.is_native().then_some(())
    }

    fn advance(machine: &mut Vm) -> Option<Event> {
        if cfg!(feature = "step") && black_box(false) {
            return machine.step().map_err(report).ok();
        }
        if !cfg!(feature = "imports") {
            return machine.run(black_box(100)).map_err(report).ok();
        }
        #[cfg(feature = "tasks")]
        return host().poll(machine, &mut (), black_box(100)).map_err(report).ok();
        #[cfg(not(feature = "tasks"))]
        host().run(machine, &mut (), black_box(100)).map_err(report).ok()
    }

    fn save_and_restore(machine: &mut Vm) -> Option<()> {
        let buffer = &mut [0; 256];
        let saved = machine.snapshot(buffer).map_err(report).ok()?;
        machine.restore(black_box(saved)).map_err(report).ok()
    }
}
