//! Runs a test program with made-up input and imports. The chip and the desktop share this file.

use core::fmt::{self, Write};

use pmachine_core::{Event, InputKind, Machine, Value};

/// The size of STORE, which the micro:bit has room for.
pub const STORE_CELLS: usize = 2048;

/// An image, and the fuel after which to take a snapshot. In flash, postcard has `Some` of each, then `None`.
pub type Job<'a> = (&'a [u8], u32);

const TEXT: &[u8] = b"1001 2003 -3\n4.5 text\n";

pub struct Driver<W> {
    /// How many values the program has read, and how often its tasks have asked for an import.
    pub reads: u32,
    /// Takes the program's output, and then its trap.
    pub put: W,
}

impl<W: FnMut(u8)> Driver<W> {
    /// Runs in slices until the machine has used `fuel` in all, and says whether the program has ended.
    pub fn run(&mut self, machine: &mut Machine<'_, &mut [i32]>, slice: u32, fuel: u32) -> bool {
        while machine.is_busy() && machine.fuel_used() < fuel.into() {
            let event = machine.run(slice.min(fuel - machine.fuel_used() as u32));
            self.serve(machine, event);
        }
        !machine.is_busy()
    }

    pub fn serve(
        &mut self,
        machine: &mut Machine<'_, &mut [i32]>,
        event: Result<Event, pmachine_core::Trap>,
    ) {
        match event {
            Ok(Event::Output) => machine.output().write(&mut self.put),
            Ok(Event::Input(kind)) => machine.give_input(self.read(kind)).expect("it is of that kind"),
            Ok(Event::Import(_)) if machine.task().is_some() && self.is_slow() => _ = machine.defer(),
            Ok(Event::Import(_)) => {
                let sum = machine.argument_cells().iter().fold(0, |sum: i32, &cell| sum.wrapping_add(cell));
                machine.answer_cell(sum).expect("the program waits for it");
            }
            Ok(_) => {}
            Err(trap) => {
                let program = machine.program().expect("it has run");
                let _ = write!(self, "[trap at {}: {}]", trap.address(), trap.message(&program));
            }
        }
        machine.wake();
    }

    /// Every other import of a task is pending.
    fn is_slow(&mut self) -> bool {
        self.reads += 1;
        self.reads % 2 == 1
    }

    fn read(&mut self, kind: InputKind) -> Option<Value> {
        self.reads += 1;
        let number = 4 + self.reads % 7;
        Some(match kind {
            InputKind::Integer => Value::Integer(number as i32),
            InputKind::Unsigned => Value::Unsigned(number),
            InputKind::Real => Value::Real(number as f32 / 3.0),
            InputKind::Boolean => Value::Boolean(number > 6),
            _ => Value::Char(*TEXT.get(self.reads as usize - 1)?),
        })
    }
}

impl<W: FnMut(u8)> Write for Driver<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().for_each(&mut self.put);
        Ok(())
    }
}
