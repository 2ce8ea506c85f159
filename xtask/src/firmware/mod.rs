//! `cargo xtask firmware`: builds the demo firmware, boots it in QEMU, and checks it.

mod conformance;
mod coverage;
mod desk;
mod programs;
mod scenario;

use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use self::programs::Case;
use crate::board::Board;
use crate::cross;
use crate::elf::Elf;
use crate::qemu::Qemu;

const WORKSPACE: &str = "firmware-demo";

/// Build the demo firmware, boot it in QEMU, and check it
#[derive(clap::Args)]
pub struct Firmware {
    /// The board [default: all three]
    #[arg(ignore_case = true)]
    board: Option<Board>,
    /// Check nothing, but leave the device running and print its port; Ctrl-C ends it [default board: microbit]
    #[arg(long, group = "mode")]
    keep_running: bool,
    /// Only run these scripts, on the chip and on the desktop, and compare them
    #[arg(long, value_name = "FILE", num_args = 1.., group = "mode")]
    run: Vec<PathBuf>,
    /// Only build for a real micro:bit, with the log on RTT, and print the executable's path
    #[arg(long, group = "mode", conflicts_with = "board")]
    rtt: bool,
    /// Only check, on the desktop, that the test programs execute every instruction
    #[arg(long, group = "mode", conflicts_with = "board")]
    coverage: bool,
}

impl Firmware {
    /// `directory` is where the user's paths start from.
    pub fn execute(self, directory: &Path) -> Result<()> {
        if self.rtt {
            println!("{}", build(Board::Microbit, "rtt", false)?.join("thermostat").display());
            return Ok(());
        }
        if self.coverage {
            return coverage::check(&programs::all()?);
        }
        if self.keep_running {
            return keep_running(self.board.unwrap_or(Board::Microbit));
        }
        let boards = self.board.map_or(Board::ALL.into(), |board| vec![board]);
        boards.iter().try_for_each(|&board| Qemu::require(board).map(drop))?;
        let is_full = self.run.is_empty();
        let cases = if is_full { programs::all()? } else { programs::of_user(directory, &self.run)? };

        let mut failed = Vec::new();
        if is_full {
            failed.extend(verdict("instruction set", coverage::check(&cases)));
        }
        thread::scope(|scope| {
            // A check mostly waits for the chip, so the next board is built meanwhile.
            let (sender, built) = mpsc::channel();
            scope.spawn(move || {
                let mut builds = boards.iter().map(|&board| (board, build(board, "", board != boards[0])));
                builds.try_for_each(|build| sender.send(build))
            });
            for (board, directory) in built {
                let outcome = directory.and_then(|directory| check(board, &directory, &cases, is_full));
                failed.extend(verdict(&board.to_string(), outcome));
            }
        });
        if !failed.is_empty() {
            bail!("FAILED: {}", failed.join(", "));
        }
        println!("PASSED");
        Ok(())
    }
}

/// Prints how a check ended, and gives its name if it failed.
fn verdict(name: &str, outcome: Result<()>) -> Option<String> {
    match &outcome {
        Ok(()) => println!("{name}: passed\n"),
        Err(error) => println!("{name}: FAILED: {error:#}\n"),
    }
    outcome.is_err().then(|| name.into())
}

fn check(board: Board, directory: &Path, cases: &[Case], with_thermostat: bool) -> Result<()> {
    if with_thermostat {
        let executable = directory.join("thermostat");
        let Elf { flash, ram, .. } = Elf::read(&executable)?;
        println!("── {board}: the thermostat, {flash} bytes of flash and {ram} of static RAM ──");
        scenario::play(&mut desk::Desk::new(board, &executable)?)?;
    }
    println!("── {board}: the chip against the desktop ──");
    conformance::compare(board, &directory.join("conformance"), cases)
}

/// Builds both executables, and gives their directory.
fn build(board: Board, features: &str, quietly: bool) -> Result<PathBuf> {
    let mut cargo = cross::cargo("build", WORKSPACE, &[board])?;
    cargo.args(["--features", &format!("{board},{features}")]).args(quietly.then_some("--quiet"));
    // The checks read the log, so the user's own filter must not thin it.
    let executables = cross::executables(cargo.env("DEFMT_LOG", "info"))?;
    Ok(executables.first().and_then(|path| path.parent()).context("Cargo built no executable")?.into())
}

fn keep_running(board: Board) -> Result<()> {
    Qemu::require(board)?;
    let chip = Qemu::new(board, &build(board, "", false)?.join("thermostat"))?.with_serial_port().start()?;
    println!("The {board} is running. Ctrl-C ends it. In another terminal, try:");
    println!("    pmachine device --port {} status", chip.port()?);
    let a_year = Duration::from_secs(365 * 24 * 3600);
    while let Some(line) = chip.next_line(Instant::now() + a_year)? {
        println!("{line}");
    }
    bail!("the firmware has stopped")
}
