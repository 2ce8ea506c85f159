//! Runs programs on a chip, and compares their output, fuel and snapshots with the desktop's.

use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use super::programs::driver::Job;
use super::programs::{self, Case, Outcome};
use crate::board::Board;
use crate::elf::Elf;
use crate::qemu::Qemu;

const PATIENCE: Duration = Duration::from_secs(300);

/// What the chip did with one program.
#[derive(Default)]
struct Report {
    outcome: Outcome,
    /// The values read so far and the snapshot, unless that was too large for the chip.
    snapshot: Option<(u32, Vec<u8>)>,
    /// The bytes of output before it.
    written: usize,
    /// Why the image was not loaded.
    refusal: Option<String>,
}

pub fn compare(board: Board, firmware: &Path, cases: &[&Case]) -> Result<()> {
    let (mut rest, mut resumed) = (cases, 0);
    while !rest.is_empty() {
        let reports = boot(board, firmware, rest)?;
        for (case, report) in rest.iter().zip(&reports) {
            check(case, report).with_context(|| case.name.clone())?;
            resumed += usize::from(report.snapshot.is_some());
        }
        rest = &rest[reports.len()..];
    }
    println!(
        "{} images gave the desktop's output and fuel, and {resumed} snapshots resumed there.",
        cases.len()
    );
    ensure!(resumed > 0 || cases.iter().all(|case| case.is_shown), "the chip took no snapshot");
    Ok(())
}

/// Firmware with the default features must name what each of these cases needs.
pub fn check_refusals(board: Board, firmware: &Path, cases: &[&Case]) -> Result<()> {
    let mut kinds = cases.to_vec();
    kinds.sort_by_key(|case| (case.features.bits(), case.image.len()));
    kinds.dedup_by_key(|case| case.features.bits());
    for case in kinds {
        let found = boot(board, firmware, &[case])?.remove(0).refusal;
        let expected = format!(
            "the image needs the features: {}; this machine has: real, math, packed, tasks, fused",
            case.features
        );
        ensure!(found.as_ref() == Some(&expected), "{}: the chip's refusal is {found:?}", case.name);
        println!("Refused: {expected}");
    }
    Ok(())
}

fn check(case: &Case, report: &Report) -> Result<()> {
    if let Some(refusal) = &report.refusal {
        bail!("the chip refused it: {refusal}");
    }
    same(&report.outcome, &case.expected)?;
    if let Some(snapshot) = &report.snapshot {
        let mut resumed = programs::run(&case.image, Some(snapshot))?;
        resumed.output.splice(..0, report.outcome.output[..report.written].iter().copied());
        same(&resumed, &case.expected).context("resumed from the chip's snapshot")?;
    }
    if case.is_shown {
        let Outcome { output, fuel } = &report.outcome;
        let snapshot = report
            .snapshot
            .as_ref()
            .map_or("too large".into(), |(_, bytes)| format!("{} bytes", bytes.len()));
        let end = output[output.len().saturating_sub(24)..].escape_ascii();
        println!(
            "{}: fuel {fuel}, snapshot {snapshot}, {} bytes of output ending \"{end}\"",
            case.name,
            output.len()
        );
    }
    Ok(())
}

fn same(found: &Outcome, expected: &Outcome) -> Result<()> {
    if found.output != expected.output {
        let at = found.output.iter().zip(&expected.output).take_while(|(a, b)| a == b).count();
        let [found, expected] = [found, expected].map(|Outcome { output, .. }| {
            output[at.saturating_sub(20)..output.len().min(at + 40)].escape_ascii().to_string()
        });
        bail!("around byte {at} the output is \"{found}\", and the desktop's \"{expected}\"");
    }
    ensure!(
        found.fuel == expected.fuel,
        "it used {} units of fuel, and the desktop {}",
        found.fuel,
        expected.fuel
    );
    Ok(())
}

/// Runs as many of the cases as fit in the chip's flash.
fn boot(board: Board, firmware: &Path, cases: &[&Case]) -> Result<Vec<Report>> {
    let elf = Elf::read(firmware)?;
    let start = elf.address_of("_scripts_start")?;
    let room = (elf.address_of("_scripts_end")? - start) as usize;
    let (mut flash, mut used, mut count) = (vec![0; room], 0, 0);
    for case in cases {
        let job: Job<'_> = (&case.image, (case.expected.fuel / 2) as u32);
        // The last byte stays zero, which is `None`.
        let Ok(bytes) = postcard::to_slice(&Some(job), &mut flash[used..room - 1]) else { break };
        (used, count) = (used + bytes.len(), count + 1);
    }
    ensure!(count > 0, "{}: the image does not fit in {room} bytes of flash", cases[0].name);
    flash[used..].fill(0);
    let file = tempfile::NamedTempFile::new()?;
    std::fs::write(&file, flash)?;

    let (mut reports, mut report) = (Vec::new(), Report::default());
    for line in Qemu::new(board, firmware)?.load(file.path(), start).start()?.finish(PATIENCE)? {
        match line.split_once(' ') {
            Some(("output", bytes)) => report.outcome.output.extend(serde_json::from_str::<Vec<u8>>(bytes)?),
            Some(("snapshot", pair)) => {
                (report.snapshot, report.written) =
                    (serde_json::from_str(pair)?, report.outcome.output.len());
            }
            Some(("fuel", fuel)) => {
                report.outcome.fuel = fuel.parse()?;
                reports.push(std::mem::take(&mut report));
            }
            Some(("refusal", reason)) => {
                reports.push(Report { refusal: Some(reason.into()), ..Report::default() })
            }
            _ => bail!("the chip logged {line:?}"),
        }
    }
    ensure!(reports.len() == count, "the chip ran {} programs of {count}", reports.len());
    Ok(reports)
}
