//! The flash, RAM and native stack of field updates on the Cortex-M4, and their longest steps.

use std::fs;

use anyhow::Result;

use crate::board::Board;
use crate::page::{self, Table, grouped};
use crate::rig::{self, Compiler};

/// The features of `bench/chip`'s `updater`, each weighed on top of those before it, with its budget of flash.
const PARTS: [(&str, &str, Option<u64>); 4] = [
    ("updater", "the updater: link, slots, trials, crashes, falling back", Some(20 * 1024)),
    ("settings", "+ settings: `get`, `set`, and storing 512 bytes", None),
    ("signatures", "+ signatures", Some(20 * 1024)),
    ("schedule", "+ `Schedule`", None),
];

/// The MPS2's counter ticks once in so many instructions.
const TICK: u64 = 40;

/// Shows both tables, and gives the budgets that are passed. `base` is the flash of the firmware that has a
/// machine with imports and exports.
pub fn weigh(compiler: &Compiler, base: u64, write: bool) -> Result<Vec<String>> {
    let build = |features: &[&str]| anyhow::Ok(rig::firmware("updater", features, &[Board::Mps2])?.remove(0));
    let images = [1, 60].map(|kib| image_of(compiler, kib)).into_iter().collect::<Result<Vec<_>>>()?;
    let mut prices =
        Table::new(["bytes, Cortex-M4", "flash", "its budget", "RAM in all", "native stack of a poll"]);
    let (mut faults, mut below, mut features) = (Vec::new(), base, Vec::new());
    for (feature, name, budget) in PARTS {
        features.push(feature);
        let flash = build(&features)?.elf.flash;
        let added = flash - std::mem::replace(&mut below, flash);
        if budget.is_some_and(|budget| added > budget) {
            faults.push(format!("{name}: {added} bytes are over the budget"));
        }
        let log = build(&[&features[..], &["meter"]].concat())?.run(&images[0])?;
        let figures = [Some(added), budget, Some(log.figure("RAM")?), Some(log.figure("stack")?)];
        prices.row(name, figures.map(|figure| figure.map_or(String::new(), grouped)));
    }
    page::show("updates", prices, write)?;

    let meter = build(&[&features[..], &["meter"]].concat())?;
    let logs = images.iter().map(|image| meter.run(image)).collect::<Result<Vec<_>>>()?;
    let mut steps = Table::new(["thousands of instructions in one poll", "image of 1 KiB", "60 KiB"]);
    for (step, name) in [
        ("warrant", "checking a signature"),
        ("finish", "checking an image that has come"),
        ("load", "loading a script"),
        ("other", "any other step"),
    ] {
        let thousands =
            |log: &rig::Log| Ok(grouped((log.figure(&format!("ticks for {step}"))? * TICK).div_ceil(1000)));
        steps.row(name, logs.iter().map(thousands).collect::<Result<Vec<_>>>()?);
    }
    page::show("steps", steps, write)?;
    Ok(faults)
}

/// A script with a tick and settings, filled up to about this size.
fn image_of(compiler: &Compiler, kib: usize) -> Result<std::path::PathBuf> {
    let source = rig::directory()?.join(format!("upload-{kib}.p"));
    let filler = " 7".repeat(kib * 1024 - 160);
    let week = "week: array[1..2] of record(start: 0..23, mode: (off, eco)) = 5";
    let text = format!(
        ".export {week}\n.export tick() = tick\n.bytes filler{filler}\nssp 9\nldc a filler\nstp\ntick: retp\n"
    );
    fs::write(&source, text)?;
    compiler.image(&source, false)
}
