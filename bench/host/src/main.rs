//! Runs a kernel's image as `pmachine run` would, and gives it the simulated hardware: `host IMAGE`.

use board::{Board, Script};
use pmachine_core::{Event, Machine, Program, STORE_MARGIN};

const CELLS: usize = 1 << 20;
const SLICE: u32 = 1 << 22;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let image = std::fs::read(std::env::args_os().nth(1).ok_or("usage: host IMAGE")?)?;
    let mut script = Script::new(Machine::new(Program::load(&image)?, vec![0; CELLS + STORE_MARGIN])?);
    let mut board = Board::new(|text| print!("{text}"));
    loop {
        match script.poll(&mut board, SLICE)? {
            Event::Done => return Ok(()),
            Event::OutOfFuel => {}
            event => return Err(format!("a kernel must not ask for {event:?}").into()),
        }
    }
}
