//! `cargo xtask embassy`: links the examples on Embassy's drivers, which no emulator here can run.

use anyhow::{Context, Result};

use crate::board::Board;
use crate::cross;
use crate::elf::Elf;
use crate::page::grouped;

/// Each chip's package, and a board that has the same Rust target.
const CHIPS: [(&str, Board); 3] =
    [("nrf52840", Board::Mps2), ("stm32l476", Board::Mps2), ("rp2040", Board::Microbit)];

/// Link the firmware of examples/embassy under clippy, with warnings denied, and print its flash and RAM
#[derive(clap::Args)]
pub struct Embassy;

impl Embassy {
    pub fn execute(self) -> Result<()> {
        let mut table = format!("{:<10} {:>8} {:>11}\n", "bytes", "flash", "static RAM");
        // One build for each, since the chips ask for features of Embassy that exclude one another.
        for (chip, board) in CHIPS {
            let mut build = cross::clippy(&format!("examples/embassy/{chip}"), board)?;
            let linked = cross::executables(build.arg("--locked"))
                .with_context(|| format!("cannot build the example for the {chip}"))?;
            let elf = Elf::read(linked.first().context("the build made no firmware")?)?;
            table += &format!("{chip:<10} {:>8} {:>11}\n", grouped(elf.flash), grouped(elf.ram));
        }
        print!("{table}");
        Ok(())
    }
}
