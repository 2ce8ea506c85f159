//! What `bench` and `size` both do: compile a script, build the firmware of `bench/chip`, and run
//! the one in the other.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result};

use crate::board::Board;
use crate::elf::Elf;
use crate::qemu::Qemu;
use crate::{cross, tool};

/// The MPS2's counter runs at 25 MHz, and the emulator gives an instruction a nanosecond.
pub const INSTRUCTIONS_PER_TICK: u64 = 40;

/// Where all that is built for a measurement goes.
pub fn directory() -> Result<PathBuf> {
    let directory = cross::directory().with_file_name("bench");
    fs::create_dir_all(&directory).with_context(|| format!("cannot make {}", directory.display()))?;
    Ok(directory)
}

/// The one executable that a `cargo build` makes.
pub fn executable(build: &mut Command) -> Result<PathBuf> {
    cross::executables(build)?.pop().context("Cargo built no executable")
}

/// The `pmachine` command. Images are the same whatever its profile, so it is the debug one.
pub struct Compiler(PathBuf);

impl Compiler {
    pub fn build() -> Result<Self> {
        crate::product::pmachine("dev").map(Self)
    }

    /// Makes the stripped image of `source`.
    pub fn image(&self, source: &Path, optimise: bool) -> Result<PathBuf> {
        let level = if optimise { "-O1" } else { "-O0" };
        let image =
            directory()?.join(format!("{}{level}.pmi", source.file_name().unwrap_or_default().display()));
        tool::output(Command::new(&self.0).args(["build", "--strip", level, "-o"]).arg(&image).arg(source))?;
        Ok(image)
    }
}

/// Builds a program of `bench/chip` for each of `boards`.
pub fn firmware(program: &str, features: &[&str], boards: &[Board]) -> Result<Vec<Firmware>> {
    let mut cargo = cross::cargo("build", "bench", boards)?;
    cargo.args(["--quiet", "--package", "chip", "--bin", program, "--features", &features.join(",")]);
    let built = cross::executables(&mut cargo)?;
    let keep = |&board: &Board| {
        let path = built.iter().find(|path| path.iter().any(|part| part == board.target()));
        // The next build, with other features, takes its place.
        let copy = directory()?.join(format!("{program}-{}-{board}", features.join("+")));
        fs::copy(path.with_context(|| format!("Cargo built nothing for {board}"))?, &copy)?;
        Firmware::new(board, copy)
    };
    boards.iter().map(keep).collect()
}

/// A program for a chip, which finds its script at the symbol `_scripts_start`.
pub struct Firmware {
    board: Board,
    pub path: PathBuf,
    pub elf: Elf,
}

impl Firmware {
    pub fn new(board: Board, path: PathBuf) -> Result<Self> {
        Ok(Self { board, elf: Elf::read(&path)?, path })
    }

    /// Boots it, with a clock that advances by a nanosecond for each instruction. It must end with success.
    pub fn run(&self, script: &Path) -> Result<Log> {
        let qemu = Qemu::new(self.board, &self.path)?.args(&["-icount", "shift=0,sleep=off"]);
        let chip = qemu.load(script, self.elf.address_of("_scripts_start")?).start()?;
        let lines = chip.finish(Duration::from_secs(120));
        lines.map(Log).with_context(|| format!("{} did not run {}", self.path.display(), script.display()))
    }
}

/// What the script printed, then the firmware's figures as lines of `NAME: NUMBER`.
pub struct Log(pub Vec<String>);

impl Log {
    pub fn first_line(&self) -> &str {
        self.0.first().map_or("", String::as_str)
    }

    /// The greatest that has this name.
    pub fn figure(&self, name: &str) -> Result<u64> {
        let figure =
            self.0.iter().filter_map(|line| line.strip_prefix(name)?.strip_prefix(": ")?.parse().ok()).max();
        figure.with_context(|| format!("the firmware did not report `{name}`:\n{}", self.0.join("\n")))
    }
}
