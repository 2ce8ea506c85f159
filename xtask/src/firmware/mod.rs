//! `cargo xtask firmware`: builds the demo firmware, boots it in QEMU, and checks it.

mod conformance;
pub mod coverage;
mod lua;
mod owned;
pub mod programs;
mod scenario;
mod wiretap;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result, bail, ensure};

use self::programs::Case;
use crate::board::Board;
use crate::desk::Desk;
use crate::elf::Elf;
use crate::qemu::Qemu;
use crate::{cross, product, rig, tool};

const WORKSPACE: &str = "firmware-demo";

/// The features of the core that the conformance firmware has only for the programs that need them.
const EXTRA_FEATURES: [&str; 2] = ["int64", "double"];

/// The budget of the open thermostat on the micro:bit.
const MICROBIT_FLASH: u64 = 60_000;

/// QEMU's clock then advances by 64 ns for each instruction.
const REAL_SPEED: &[&str] = &["-icount", "shift=6"];

/// Build the demo firmware, boot it in QEMU, and check it
#[derive(clap::Args)]
pub struct Firmware {
    /// The board [default: all three]
    #[arg(ignore_case = true)]
    board: Option<Board>,
    /// Check nothing, but leave the device running and print its port; Ctrl-C ends it [default board: microbit]
    #[arg(long, group = "mode")]
    keep_running: bool,
    /// With --keep-running or --rtt: trust this key, private or public, and no stranger; may be repeated
    #[arg(long, value_name = "FILE", requires = "mode", conflicts_with_all = ["run", "coverage"])]
    key: Vec<PathBuf>,
    /// With --key: reading needs the key too
    #[arg(long, requires = "key")]
    guard_reading: bool,
    /// With --keep-running or --rtt: let scripts use these too, as in `--features math,int64`
    #[arg(long, value_delimiter = ',', value_parser = ["math", "int64", "double"])]
    #[arg(requires = "mode", conflicts_with_all = ["run", "coverage"])]
    features: Vec<String>,
    /// With --keep-running: run one instruction in each cycle of 16 MHz, as a real micro:bit does at best
    #[arg(long, requires = "keep_running")]
    real_speed: bool,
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
        let keys = Vec::from_iter(self.key.iter().map(|key| directory.join(key)));
        let guard = if self.guard_reading { "guard-reading" } else { "" };
        let features = &format!("{guard},{}", self.features.join(","));
        if self.rtt {
            let built = build(Board::Microbit, &format!("rtt,{features}"), &keys, false)?;
            println!("{}", built.join("thermostat").display());
            return Ok(());
        }
        if self.coverage {
            return coverage::check(&programs::all()?);
        }
        if self.keep_running {
            return self.keep_running(features, &keys);
        }
        let boards = self.board.map_or(Board::ALL.into(), |board| vec![board]);
        boards.iter().try_for_each(|&board| Qemu::require(board).map(drop))?;
        let is_full = self.run.is_empty();
        let has_microbit = boards.contains(&Board::Microbit);
        let cases = if is_full { programs::all()? } else { programs::of_user(directory, &self.run)? };

        let extras = &Vec::from_iter(
            by_extra_features(&cases).into_keys().chain([String::new()]).collect::<BTreeSet<_>>(),
        );

        let mut failed = Vec::new();
        if is_full {
            failed.extend(verdict("instruction set", coverage::check(&cases)));
        }
        thread::scope(|scope| {
            // A check mostly waits for the chip, so the next board is built meanwhile.
            let (sender, built) = mpsc::channel();
            scope.spawn(move || {
                let all = |board| {
                    let quietly = board != boards[0];
                    extras.iter().try_for_each(|features| build_conformance(board, features, quietly))?;
                    build(board, "", &[], quietly)
                };
                let mut builds = boards.iter().map(|&board| (board, all(board)));
                builds.try_for_each(|build| sender.send(build))
            });
            for (board, directory) in built {
                let outcome = directory.and_then(|directory| check(board, &directory, &cases, is_full));
                failed.extend(verdict(&board.to_string(), outcome));
            }
        });
        if is_full && has_microbit {
            failed.extend(verdict("microbit with keys", check_with_keys()));
        }
        if !failed.is_empty() {
            bail!("FAILED: {}", failed.join(", "));
        }
        println!("PASSED");
        Ok(())
    }

    fn keep_running(&self, features: &str, keys: &[PathBuf]) -> Result<()> {
        let board = self.board.unwrap_or(Board::Microbit);
        Qemu::require(board)?;
        let qemu = Qemu::new(board, &build(board, features, keys, false)?.join("thermostat"))?;
        let chip = qemu.args(if self.real_speed { REAL_SPEED } else { &[] }).with_serial_port().start()?;
        println!("The {board} is running. Ctrl-C ends it. In another terminal, try:");
        println!("    pmachine device --port {} status", chip.port()?);
        match keys {
            [] => println!("It is open: anyone may change it. Start it with --key FILE to give it an owner."),
            _ => println!(
                "It trusts only the keys that you gave: to change it, add --key FILE to that command."
            ),
        }
        let a_year = Duration::from_secs(365 * 24 * 3600);
        while let Some(line) = chip.next_line(Instant::now() + a_year)? {
            println!("{line}");
        }
        bail!("the firmware has stopped")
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
        ensure!(
            board != Board::Microbit || flash <= MICROBIT_FLASH,
            "that is over {MICROBIT_FLASH} bytes of flash"
        );
        let mut desk = Desk::new(Qemu::new(board, &executable)?)?;
        scenario::play(&mut desk)?;
        if board == Board::Mps2 {
            scenario::scripts_were_native(&desk)?;
        }
        drop(desk);
        if board == Board::Microbit {
            println!("── {board}: the thermostat from Lua ──");
            lua::play(&mut Desk::new(Qemu::new(board, &executable)?)?)?;
        }
    }
    let plain = conformance_of(&directory.join("thermostat"), "");
    for (features, cases) in by_extra_features(cases) {
        if features.is_empty() {
            println!("── {board}: the chip against the desktop ──");
            conformance::compare(board, &plain, &cases)?;
        } else {
            println!("── {board}: the chip with {features} against the desktop, and without ──");
            conformance::compare(board, &conformance_of(&plain, &features), &cases)?;
            conformance::check_refusals(board, &plain, &cases)?;
        }
    }
    Ok(())
}

/// Each case runs in firmware that has no more of the features that are off by default than it needs.
fn by_extra_features(cases: &[Case]) -> BTreeMap<String, Vec<&Case>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for case in cases {
        let extras = case.features.names().filter(|name| EXTRA_FEATURES.contains(name));
        groups.entry(Vec::from_iter(extras).join(",")).or_default().push(case);
    }
    groups
}

fn check_with_keys() -> Result<()> {
    let keys = owned::Keys::new()?;
    // The slowest code that runs straight on is made of `sin` and `exp`.
    let executable = build(Board::Microbit, "math", &keys.trusted(), false)?.join("thermostat");
    let Elf { flash, ram, .. } = Elf::read(&executable)?;
    println!("── microbit with keys: {flash} bytes of flash and {ram} of static RAM ──");
    owned::play(&mut Desk::new(Qemu::new(Board::Microbit, &executable)?.args(REAL_SPEED))?, &keys)
}

/// Builds the thermostat, and gives its directory.
fn build(board: Board, features: &str, keys: &[PathBuf], quietly: bool) -> Result<PathBuf> {
    let built = rig::executable(cargo(board, features, keys, quietly)?.args(["--bin", "thermostat"]))?;
    Ok(built.parent().context("the executable lies in no directory")?.into())
}

fn conformance_of(sibling: &Path, features: &str) -> PathBuf {
    sibling.with_file_name(format!("conformance+{features}"))
}

/// Puts the conformance firmware that has these features in that directory.
fn build_conformance(board: Board, features: &str, quietly: bool) -> Result<()> {
    let built = rig::executable(
        cargo(board, &format!("math,{features}"), &[], quietly)?.args(["--bin", "conformance"]),
    )?;
    fs::copy(&built, conformance_of(&built, features))?;
    Ok(())
}

fn cargo(board: Board, features: &str, keys: &[PathBuf], quietly: bool) -> Result<Command> {
    let mut cargo = cross::cargo("build", WORKSPACE, &[board])?;
    cargo.args(["--features", &format!("{board},{features}")]).args(quietly.then_some("--quiet"));
    match keys {
        [] => cargo.env_remove("THERMOSTAT_KEYS"),
        _ => cargo.env("THERMOSTAT_KEYS", env::join_paths(raw_keys(keys)?)?),
    };
    // The checks read the log, so the user's own filter must not thin it.
    cargo.env("DEFMT_LOG", "info");
    Ok(cargo)
}

/// Files with the public halves. Each is named by its content, so that Cargo builds again only for a new key.
fn raw_keys(keys: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let (pmachine, folder) = (product::pmachine("dev")?, product::scratch("public-keys")?);
    let raw = |key: &PathBuf| {
        let pem = tool::output(Command::new(&pmachine).args(["key", "public"]).arg(key))?;
        let public = ed25519_compact::PublicKey::from_pem(&pem)?;
        let path = folder.join(String::from_iter(public.iter().map(|byte| format!("{byte:02x}"))));
        if fs::read(&path).ok().as_deref() != Some(&public[..]) {
            fs::write(&path, *public)?;
        }
        Ok(path)
    };
    keys.iter().map(raw).collect()
}
