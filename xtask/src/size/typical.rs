//! The typical embedding: the loader, the interpreter, five imports and two exports, through generated bindings.

use std::path::Path;

use anyhow::Result;

use crate::board::Board;
use crate::rig::{self, Compiler, Firmware};

/// For each board.
pub struct Typical {
    pub firmwares: Vec<Firmware>,
    /// Beyond that of the empty firmware.
    pub flash: Vec<u64>,
    /// The most that a call takes, of the script in either form of code.
    pub stack: Vec<u64>,
    /// The same firmware in C, for the Cortex-M4 alone, and its flash.
    pub in_c: (Firmware, u64),
}

pub fn firmwares(boards: &[Board]) -> Result<Vec<Firmware>> {
    rig::firmware("typical", &["bindings"], boards)
}

pub fn weigh(compiler: &Compiler, boards: &[Board], empty: &[Firmware]) -> Result<Typical> {
    let script = Path::new("bench/chip/scripts/typical.pas");
    let (images, firmwares) =
        ([compiler.image(script, false)?, compiler.image(script, true)?], firmwares(boards)?);
    let in_c = crate::c::typical::firmware()?;
    firmwares.iter().chain([&in_c.0]).try_for_each(|firmware| firmware.run(&images[1]).map(drop))?;
    let deepest = |meter: &Firmware| {
        images.iter().try_fold(0, |deepest, image| Ok(meter.run(image)?.figure("stack")?.max(deepest)))
    };
    let stack = rig::firmware("typical", &["bindings", "meter"], boards)?
        .iter()
        .map(deepest)
        .collect::<Result<_>>()?;
    let flash =
        firmwares.iter().zip(empty).map(|(with, without)| with.elf.flash - without.elf.flash).collect();
    Ok(Typical { firmwares, flash, stack, in_c })
}
