//! `cargo xtask count`: the instructions that any script takes on the Cortex-M4, interpreted and native.

#[path = "../../bench/chip/src/bin/counter/session.rs"]
mod session;

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use pmachine_compiler::Options;
use pmachine_core::format::section;
use pmachine_core::{Machine, Program, STORE_MARGIN};
use pmachine_desktop::ScriptFile;

use crate::board::Board::Mps2;
use crate::qemu::Qemu;
use crate::rig::{self, Firmware, INSTRUCTIONS_PER_TICK, Log};

/// Where `chip::mps2::work` lies.
pub const WORK: u64 = 0x2100_0000;

/// With more, the chip's counter could wrap.
const MAX_FUEL: u64 = 200_000_000;

/// Count the instructions of scripts on the emulated Cortex-M4, interpreted and native, and check their output
#[derive(clap::Args)]
pub struct Count {
    /// Sources or images. They have 2 MiB of STORE, and no input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Keep the code in stack form
    #[arg(long)]
    unoptimised: bool,
    /// Also print the bytes of code and of native code, and the instructions that compiling took
    #[arg(long)]
    sizes: bool,
}

impl Count {
    pub fn execute(self, directory: &Path) -> Result<()> {
        let (counter, mut failures) = (Counter::build()?, 0);
        for file in &self.files {
            let name = file.file_name().unwrap_or_default().display();
            match image(&directory.join(file), !self.unoptimised).and_then(|image| counter.count(&image)) {
                Ok(Counts { interpreted, native, compiling }) => {
                    let Compiling { code_bytes, native_bytes, instructions, .. } = compiling;
                    let sizes = format!(" code {code_bytes} bytes {native_bytes} compiling {instructions}");
                    println!(
                        "{name} interpreted {interpreted} native {native}{}",
                        if self.sizes { &sizes } else { "" }
                    );
                }
                Err(error) => {
                    eprintln!("{name}: {error:#}");
                    failures += 1;
                }
            }
        }
        ensure!(failures == 0, "{failures} of the scripts were not counted");
        Ok(())
    }
}

/// The stripped image of a file.
pub fn image(file: &Path, optimise: bool) -> Result<Vec<u8>> {
    let mut options = Options::default();
    options.optimise = optimise;
    Ok(pmachine_assembler::strip(&ScriptFile::open(file, None)?.build(&options)?.program()))
}

/// The instructions of each run.
pub struct Counts {
    pub interpreted: u64,
    pub native: u64,
    pub compiling: Compiling,
}

/// What it took to make native code, which is in neither count.
pub struct Compiling {
    pub instructions: u64,
    pub code_bytes: u64,
    pub native_bytes: u64,
    /// In bytes.
    pub stack: u64,
}

/// The firmware that counts.
pub struct Counter(Firmware);

impl Counter {
    pub fn build() -> Result<Self> {
        Qemu::require(Mps2)?;
        Ok(Self(rig::firmware("counter", &["everything"], &[Mps2])?.remove(0)))
    }

    fn boot(&self, image: &[u8], runs: bool) -> Result<(Log, Compiling)> {
        let file = tempfile::NamedTempFile::new()?;
        fs::write(&file, [&u32::from(runs).to_le_bytes(), image].concat())?;
        let qemu = Qemu::new(Mps2, &self.0.path)?.args(&["-icount", "shift=0,sleep=off"]);
        let log = Log(qemu.load(file.path(), WORK).start()?.finish(Duration::from_secs(1800))?);
        let compiling = Compiling {
            instructions: log.figure("ticks to compile")? * INSTRUCTIONS_PER_TICK,
            code_bytes: Program::load(image)?.section(section::CODE).unwrap_or_default().len() as u64,
            native_bytes: log.figure("native bytes")?,
            stack: log.figure("stack to compile")?,
        };
        Ok((log, compiling))
    }

    /// Compiles an image, and does not run it.
    pub fn compile(&self, image: &[u8]) -> Result<Compiling> {
        Ok(self.boot(image, false)?.1)
    }

    /// Both runs must write what the desktop's does, for the same fuel.
    pub fn count(&self, image: &[u8]) -> Result<Counts> {
        let mut store = vec![0; session::STORE_CELLS + STORE_MARGIN];
        let mut machine = Machine::new(Program::load(image)?, &mut store[..])?;
        let hash = session::run(&mut machine, MAX_FUEL);
        let hash = hash.with_context(|| format!("it has not ended after {MAX_FUEL} units of fuel"))?;
        let (log, compiling) = self.boot(image, true)?;
        let checked = |way: &str| {
            let figure = |name| log.figure(&format!("{name} {way}"));
            ensure!(figure("hash")? == u64::from(hash), "{way}, its output is not the desktop's");
            ensure!(figure("fuel")? == machine.fuel_used(), "{way}, its fuel is not the desktop's");
            Ok(figure("ticks")? * INSTRUCTIONS_PER_TICK)
        };
        Ok(Counts { interpreted: checked("interpreted")?, native: checked("native")?, compiling })
    }
}
