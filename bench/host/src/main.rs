//! Runs a kernel's image as `pmachine run` would, and gives it the simulated hardware: `host IMAGE`.

use board::Board;
use pmachine_core::{Event, Host, Machine, Program, STORE_MARGIN};

const CELLS: usize = 1 << 20;
const SLICE: u32 = 1 << 22;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let image = std::fs::read(std::env::args_os().nth(1).ok_or("usage: host IMAGE")?)?;
    let mut machine = Machine::new(Program::load(&image)?, vec![0; CELLS + STORE_MARGIN])?;
    let host = Host::new().import("sample", Board::sample).import("drive", Board::drive);
    let (mut host, mut board) = (host.output(|_, text| print!("{text}")), Board::default());
    loop {
        match host.run(&mut machine, &mut board, SLICE)? {
            Event::Done => return Ok(()),
            Event::OutOfFuel => {}
            event => return Err(format!("a kernel must not ask for {event:?}").into()),
        }
    }
}
