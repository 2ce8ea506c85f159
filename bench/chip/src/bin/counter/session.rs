//! Runs any script to its end, and sums up what it wrote. The chip and the desktop share this file.

use core::fmt::{self, Write};
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use board::{Board, Script};
use pmachine_core::bindings::Failure;
use pmachine_core::{Event, Machine, Output};

/// 2 MiB.
pub const STORE_CELLS: usize = 1 << 19;

const SLICE: u32 = 10_000;

/// Of all that was written.
static HASH: AtomicU32 = AtomicU32::new(0);

fn put(byte: u8) {
    HASH.store((HASH.load(Relaxed) ^ u32::from(byte)).wrapping_mul(0x0100_0193).wrapping_add(1), Relaxed);
}

fn write(text: Output<'_>) {
    text.write(put);
}

struct Hashed;

impl Write for Hashed {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.bytes().for_each(put);
        Ok(())
    }
}

/// Gives the hash of the output and of any trap, or `None` if `fuel` is not enough.
///
/// The script has no input. Its imports are those of the kernels, or else each gives 0.
pub fn run(machine: &mut Machine<'_, &mut [i32]>, fuel: u64) -> Option<u32> {
    let (mut script, mut board) = (Script::new(machine), Board::new(write));
    let is_linked = script.link().is_ok();
    HASH.store(0, Relaxed);
    let mut waits = 0;
    while script.machine().fuel_used() + waits < fuel {
        let event = match is_linked {
            true => script.poll(&mut board, SLICE),
            false => script.machine_mut().run(SLICE).map_err(|trap| Failure::Trap(trap.kind())),
        };
        let machine = script.machine_mut();
        match event {
            Ok(Event::Done) if is_linked || !machine.wake() => return Some(HASH.load(Relaxed)),
            Ok(Event::Output) => write(machine.output()),
            Ok(Event::Input(_)) => machine.give_input(None).ok()?,
            Ok(Event::Import(_)) if !is_linked => machine.answer_cell(0).ok()?,
            Ok(_) => waits += 1,
            Err(error) => return write!(Hashed, "{error}").ok().map(|()| HASH.load(Relaxed)),
        }
    }
    None
}
