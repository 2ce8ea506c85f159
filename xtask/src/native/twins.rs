//! Gives images in batches to the firmware that runs each both ways.

use std::fs;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::board::Board::Mps2;
use crate::count::WORK;
use crate::cross;
use crate::qemu::{Chip, Qemu};
use crate::rig::{self, Log};

/// The chip has room for these.
const BATCH_BYTES: usize = 15 << 20;

/// A chip that is silent for so long will never come back.
const SILENCE: Duration = Duration::from_secs(300);

/// An image to compare.
#[derive(Clone)]
pub struct Job {
    pub image: Vec<u8>,
    /// It chooses the slices and the answers. With an odd one there may be too little room for the code.
    pub seed: u32,
    pub fuel: u32,
}

/// How many images had how much native code.
#[derive(Default)]
pub struct Counts {
    interpreted: u64,
    in_part: u64,
    pub whole: u64,
}

pub struct Twins(std::path::PathBuf);

impl Twins {
    /// The firmware, which if it `has_faults` can leave a check out.
    pub fn build(has_faults: bool) -> Result<Self> {
        Qemu::require(Mps2)?;
        let mut cargo = cross::cargo("build", "bench", &[Mps2])?;
        cargo.args(["--quiet", "--package", "chip", "--bin", "twins", "--features", "everything"]);
        cargo.envs(has_faults.then_some(("PMACHINE_PLANTED_FAULTS", "1")));
        let copy = rig::directory()?.join(if has_faults { "twins-planted" } else { "twins" });
        fs::copy(rig::executable(&mut cargo)?, &copy)?;
        Ok(Self(copy))
    }

    fn start(&self, check: Option<u32>, jobs: &[Job]) -> Result<Chip> {
        let mut work = check.unwrap_or(0).to_le_bytes().to_vec();
        for job in jobs {
            work.extend([job.image.len() as u32, job.seed, job.fuel].map(u32::to_le_bytes).as_flattened());
            work.extend(&job.image);
        }
        work.extend([0; 4]);
        let file = self.0.with_extension("work");
        fs::write(&file, work)?;
        // It is slower, and only the watchdog needs it.
        let clock: &[_] = if check.is_some() { &["-icount", "shift=0,sleep=off"] } else { &[] };
        Qemu::new(Mps2, &self.0)?.args(clock).load(&file, WORK).start()
    }

    /// Fails unless the two agree on every job.
    pub fn agree(&self, name: &str, jobs: impl Iterator<Item = Job>) -> Result<Counts> {
        let (mut jobs, mut counts) = (jobs.peekable(), Counts::default());
        while jobs.peek().is_some() {
            let mut bytes = 0;
            let mut fits = |job: &Job| {
                bytes += job.image.len() + 12;
                bytes < BATCH_BYTES
            };
            let batch = Vec::from_iter(std::iter::from_fn(|| jobs.next_if(&mut fits)));
            let (chip, mut lines) = (self.start(None, &batch)?, vec![]);
            while let Some(line) =
                chip.next_line(Instant::now() + SILENCE).with_context(|| format!("{:?}", lines.last()))?
            {
                if let Some((job, how)) = difference(&line) {
                    let (Job { image, seed, .. }, file) =
                        (&batch[job], rig::directory()?.join("differs.pmi"));
                    fs::write(&file, image)?;
                    bail!("of the {name}, {} differs with the seed {seed}: {how}", file.display());
                }
                lines.push(line);
            }
            let log = Log(lines);
            counts.interpreted += log.figure("interpreted")?;
            counts.in_part += log.figure("in part")?;
            counts.whole += log.figure("whole")?;
        }
        let Counts { interpreted, in_part, whole } = counts;
        println!(
            "{} {name} agree: {whole} all native, {in_part} with too little room, {interpreted} refused or interpreted.",
            whole + in_part + interpreted
        );
        ensure!(whole + in_part > 3 * interpreted, "too few of them had native code");
        Ok(counts)
    }

    /// Leaves a check out. It gives the check's name if there is one of that number, and the first job that then differs.
    pub fn without(&self, check: u32, jobs: &[Job]) -> Result<Option<(String, Option<usize>)>> {
        let chip = self.start(Some(check), jobs)?;
        let first = chip.next_line(Instant::now() + SILENCE)?.unwrap_or_default();
        let name =
            first.strip_prefix("without ").with_context(|| format!("the firmware began with {first:?}"))?;
        if name == "nothing" {
            return Ok(None);
        }
        while let Some(line) =
            chip.next_line(Instant::now() + SILENCE).with_context(|| format!("without {name}"))?
        {
            if let Some((job, _)) = difference(&line) {
                return Ok(Some((name.into(), Some(job))));
            }
        }
        Ok(Some((name.into(), None)))
    }
}

fn difference(line: &str) -> Option<(usize, &str)> {
    let (job, how) = line.strip_prefix("differs ")?.split_once(": ")?;
    Some((job.parse().ok()?, how))
}
