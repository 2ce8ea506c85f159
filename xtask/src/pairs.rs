//! `cargo xtask pairs`: which instructions follow each other in programs that are not kernels.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use pmachine_compiler::{NEWEST_MACHINE, Options, to_pcode};
use pmachine_core::format::section;
use pmachine_core::isa::{self, Info};
use pmachine_core::{Event, Machine, Program, STORE_MARGIN};
use pmachine_desktop::ScriptFile;

use crate::page::Table;

const FOLDERS: &[&str] = &[
    "examples",
    "firmware-demo/scripts",
    "tests/tests/pascal/beyond",
    "tests/tests/pascal/everyday",
    "tests/tests/pascal/standard",
];

/// A shorter run is mostly its start, and a longer one repeats itself.
const STEPS: std::ops::Range<u32> = 1_000..200_000;

const CELLS: usize = 1 << 18;

/// Count the instructions that the examples and the tests' programs run, alone and in pairs
#[derive(clap::Args)]
pub struct Pairs {
    /// The scripts to run in their place
    files: Vec<PathBuf>,
    /// Count in code without the instructions of the feature `fused`
    #[arg(long)]
    unfused: bool,
    /// How many rows each table has
    #[arg(long, default_value_t = 40)]
    rows: usize,
}

/// For each instruction or pair, its part of the steps of each program that has it.
type Shares = HashMap<String, Vec<f64>>;

impl Pairs {
    pub fn execute(self, directory: &Path) -> Result<()> {
        let mut files = Vec::from_iter(self.files.iter().map(|file| directory.join(file)));
        for folder in FOLDERS.iter().filter(|_| self.files.is_empty()) {
            let paths = fs::read_dir(folder)?.filter_map(|entry| Some(entry.ok()?.path()));
            files.extend(paths.filter(|path| path.extension().is_some_and(|it| it == "pas")));
        }
        let (mut singles, mut pairs, mut programs) = (Shares::new(), Shares::new(), 0);
        for file in files {
            // Some of the tests' programs need options or units.
            let Some(image) = self.image(&file) else { continue };
            let steps = trace(Program::load(&image)?).with_context(|| file.display().to_string())?;
            if steps.len() >= STEPS.start as usize {
                programs += 1;
                let joined = steps.windows(2).filter(|two| two[0].0 + two[0].1.size == two[1].0);
                let named = joined.map(|two| format!("{}; {}", two[0].1.mnemonic, two[1].1.mnemonic));
                tally(&mut pairs, named, steps.len());
                tally(&mut singles, steps.iter().map(|(_, row)| row.mnemonic.into()), steps.len());
            }
        }
        println!("{programs} programs, each with the same weight.\n");
        for (heading, shares) in [("instruction", singles), ("pair", pairs)] {
            println!("{}", table(heading, shares, programs, self.rows));
        }
        Ok(())
    }

    fn image(&self, file: &Path) -> Option<Vec<u8>> {
        let ScriptFile::Source(source, language) = ScriptFile::open(file, None).ok()? else { return None };
        let mut options = pmachine_assembler::Options::default();
        options.machine = if self.unfused { 1 } else { NEWEST_MACHINE };
        pmachine_assembler::assemble(&to_pcode(&source, language, &Options::default()).ok()?, &options).ok()
    }
}

/// The offset and the row of each instruction that a script runs, until it ends or wants input.
fn trace(program: Program<'_>) -> Result<Vec<(usize, &'static Info)>> {
    let code = program.section(section::CODE).context("an image has code")?;
    let (mut machine, mut steps) = (Machine::new(program, vec![0; CELLS + STORE_MARGIN])?, Vec::new());
    for step in 0..STEPS.end {
        let pc = machine.registers().pc as usize;
        steps.extend(code.get(pc).and_then(|&opcode| Some((pc, isa::info(opcode)?))));
        match machine.step() {
            Ok(Event::Output | Event::OutOfFuel) => {}
            Ok(Event::Import(_)) if machine.answer(step as i32 % 100).is_ok() => {}
            _ => break,
        }
    }
    Ok(steps)
}

fn tally(shares: &mut Shares, names: impl Iterator<Item = String>, steps: usize) {
    let mut counts = HashMap::<String, u32>::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    for (name, count) in counts {
        shares.entry(name).or_default().push(100.0 * f64::from(count) / steps as f64);
    }
}

fn table(heading: &str, shares: Shares, programs: u32, rows: usize) -> Table {
    let summary = |(name, shares): (String, Vec<f64>)| {
        let mean = shares.iter().sum::<f64>() / f64::from(programs);
        (mean, name, shares.len(), shares.iter().filter(|&&share| share >= 1.0).count())
    };
    let mut summaries = Vec::from_iter(shares.into_iter().map(summary));
    summaries.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
    let mut table = Table::new([heading, "% of steps", "programs", "with 1% or more"]);
    for (mean, name, all, often) in summaries.into_iter().take(rows) {
        table.row(format!("`{name}`"), [format!("{mean:.2}"), all.to_string(), often.to_string()]);
    }
    table
}
