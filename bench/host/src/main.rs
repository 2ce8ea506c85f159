//! Runs a kernel's image as `pmachine run` would, and gives it the simulated hardware: `host IMAGE`.

use board::Board;
use pmachine_core::{Event, Machine, Program, STORE_MARGIN};

const CELLS: usize = 1 << 20;
const SLICE: u32 = 1 << 22;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let image = std::fs::read(std::env::args_os().nth(1).ok_or("usage: host IMAGE")?)?;
    let mut machine = Machine::new(Program::load(&image)?, vec![0; CELLS + STORE_MARGIN])?;
    let mut board = Board::default();
    loop {
        match machine.run(SLICE)? {
            Event::Done => return Ok(()),
            Event::OutOfFuel => {}
            Event::Output => print!("{}", machine.output()),
            Event::Import(_) => match *machine.argument_cells() {
                [channel] => machine.answer_cell(board.sample(channel))?,
                [channel, level] => {
                    board.drive(channel, level);
                    machine.answer_cell(0)?
                }
                _ => return Err("unknown import".into()),
            },
            event => return Err(format!("a kernel must not ask for {event:?}").into()),
        }
    }
}
