//! `cargo xtask native`: the evidence that native code does what the interpreter does, whatever the image.

mod images;
mod soup;
mod twins;

use std::process::Command;

use anyhow::{Result, bail, ensure};

use self::twins::{Job, Twins};
use crate::count::{self, Counter};
use crate::firmware::{coverage, programs};
use crate::tool;

/// Compare native code with the interpreter on the emulated Cortex-M4, and check that the comparison can fail
#[derive(clap::Args)]
pub struct Native {
    /// Run 4,000 generated programs and 200,000 hostile images, and not a sample of them
    #[arg(long)]
    full: bool,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Run only these parts
    #[arg(long, value_enum)]
    only: Vec<Part>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    Encodings,
    Conformance,
    Generated,
    Damaged,
    Random,
    Faults,
    Speed,
}

/// The bytes of an image from which the table of entries may not reach all of its code.
const LARGE: usize = 16 << 10;

/// How many images of random instructions a planted fault may take to be caught.
const FAULT_IMAGES: u64 = 20_000;

/// The most instructions that any script may take natively, for each that it takes interpreted.
const SLOWEST: f64 = 1.05;

impl Native {
    pub fn execute(self) -> Result<()> {
        let runs = |part| self.only.is_empty() || self.only.contains(&part);
        let seeds = |sample, full| self.seed..self.seed + if self.full { full } else { sample };
        if runs(Part::Encodings) {
            encodings()?;
        }
        let twins = Twins::build(false)?;
        if runs(Part::Conformance) {
            let (cases, large): (Vec<_>, _) =
                programs::all()?.into_iter().partition(|case| case.image.len() < LARGE);
            coverage::check(&cases)?;
            let jobs = images::conformance(&cases);
            let counts = twins.agree("runs of conformance programs", jobs.iter().cloned())?;
            // So each instruction that they execute has run as its template.
            ensure!(counts.whole == jobs.len() as u64, "a conformance program was not compiled whole");
            twins.agree("runs of large ones", images::conformance(&large).into_iter())?;
        }
        if runs(Part::Generated) {
            twins.agree("generated programs", seeds(120, 4000).map(images::generated))?;
        }
        if runs(Part::Damaged) {
            let sound = images::small();
            twins.agree("damaged images", seeds(2000, 100_000).map(|seed| images::damaged(&sound, seed)))?;
        }
        if runs(Part::Random) {
            twins.agree("images of random instructions", soup::jobs(seeds(4000, 100_000)))?;
        }
        if runs(Part::Faults) {
            faults()?;
        }
        if runs(Part::Speed) {
            speed()?;
        }
        Ok(())
    }
}

fn encodings() -> Result<()> {
    tool::require("arm-none-eabi-objdump", "sudo apt-get install binutils-arm-none-eabi")?;
    let mut test = Command::new("cargo");
    test.args(["test", "--quiet", "--package", "pmachine-native", "--lib", "--", "--ignored", "--nocapture"]);
    let output = tool::output(&mut test)?;
    let Some(line) = output.lines().find(|line| line.contains("objdump agrees")) else {
        bail!("the encodings were not checked:\n{output}")
    };
    println!("{line}");
    Ok(())
}

/// Counts the scripts that native code has the least to offer, since they keep leaving it.
fn speed() -> Result<()> {
    let (counter, mut worst) = (Counter::build()?, 0f64);
    for entry in std::fs::read_dir("bench/chip/scripts/leaving")? {
        let script = entry?.path();
        let counts = counter.count(&count::image(&script, true)?)?;
        let ratio = counts.native as f64 / counts.interpreted as f64;
        ensure!(
            ratio <= SLOWEST,
            "{} takes {ratio:.3} times the interpreter's instructions",
            script.display()
        );
        worst = worst.max(ratio);
    }
    println!(
        "Scripts that keep leaving native code take at most {worst:.3} times the interpreter's instructions."
    );
    Ok(())
}

/// Leaves out each check in turn.
fn faults() -> Result<()> {
    let (twins, jobs) = (Twins::build(true)?, Vec::<Job>::from_iter(soup::jobs(0..FAULT_IMAGES)));
    let (mut check, mut missed, mut latest) = (0, vec![], 0);
    while let Some((name, caught)) = twins.without(check, &jobs)? {
        match caught {
            Some(job) => latest = latest.max(job + 1),
            None => missed.push(name),
        }
        check += 1;
    }
    ensure!(check > 0 && missed.is_empty(), "nothing differs without these checks: {}", missed.join(", "));
    println!("Each of {check} checks is missed when it is left out, within {latest} images.");
    Ok(())
}
