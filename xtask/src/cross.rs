//! Builds for the chips: with rustup's targets if they are installed, and otherwise with Debian's
//! `rustc-web`, which builds `core` from source.
//!
//! Everything is built in one directory, so that `core` is built once for each target as long as
//! the workspaces' release profiles agree.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use crate::board::Board;
use crate::{root, tool};

/// `cargo SUBCOMMAND --release` for these boards, in the directory `workspace` of the repository.
pub fn cargo(subcommand: &str, workspace: &str, boards: &[Board]) -> Result<Command> {
    let mut cargo = toolchain(boards)?;
    cargo.current_dir(root().join(workspace)).args([subcommand, "--release"]);
    cargo.args(boards.iter().flat_map(|board| ["--target", board.target()]));
    Ok(cargo)
}

/// A `cargo` that can build for these boards.
pub fn toolchain(boards: &[Board]) -> Result<Command> {
    let sysroot = PathBuf::from(tool::output(Command::new("rustc").args(["--print", "sysroot"]))?.trim());
    let rustlib = sysroot.join("lib/rustlib");
    let targets = boards.iter().map(|board| board.target());
    let missing = Vec::from_iter(targets.filter(|target| !rustlib.join(target).is_dir()));
    let mut cargo = if missing.is_empty() {
        Command::new("cargo")
    } else if let Some(debian) = debian_cargo(&rustlib)? {
        debian
    } else {
        bail!(
            "Rust cannot build for {}. Install what it needs with:\n    rustup target add {}\n\
             or, on Debian 12:\n    sudo apt-get install rustc-web cargo-web rust-web-src",
            missing.join(" or "),
            missing.join(" ")
        );
    };
    // What was chosen for the desktop must not replace the flags of the chip's workspace.
    cargo.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS").env("CARGO_TARGET_DIR", directory());
    Ok(cargo)
}

/// Clippy for a board, with warnings denied.
pub fn clippy(workspace: &str, board: Board) -> Result<Command> {
    // A build, because that can use the `core` that is built already.
    let mut build = cargo("build", workspace, &[board])?;
    // `cargo clippy` would find the default toolchain's driver, which cannot read Debian's `core`.
    let driver = match build.get_program() == "cargo" {
        true => "clippy-driver".into(),
        false => packaged_file("rust-web-clippy", "/usr/bin/clippy-driver")
            .context("clippy is missing. Install it with:\n    sudo apt-get install rust-web-clippy")?,
    };
    build.env("RUSTC_WORKSPACE_WRAPPER", driver).env("CLIPPY_ARGS", "-Dwarnings");
    Ok(build)
}

/// Runs a `build` from [`cargo`], and gives the executables that it made.
pub fn executables(build: &mut Command) -> Result<Vec<PathBuf>> {
    let messages = tool::output(build.arg("--message-format=json-render-diagnostics"))?;
    let messages = messages.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    Ok(messages.filter_map(|message| message["executable"].as_str().map(PathBuf::from)).collect())
}

/// Where all cross builds go.
pub fn directory() -> PathBuf {
    root().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into())).join("cross")
}

/// Debian's `cargo`, set up to build `core`, if its three packages are installed.
fn debian_cargo(rustlib: &Path) -> Result<Option<Command>> {
    let (Some(cargo), Some(rustc), Some(_)) = (
        packaged_file("cargo-web", "/usr/bin/cargo"),
        packaged_file("rustc-web", "/usr/bin/rustc"),
        packaged_file("rust-web-src", "/library/core/Cargo.toml"),
    ) else {
        return Ok(None);
    };
    // Debian leaves `rust-lld` out, so the default toolchain lends its own.
    let host = tool::output(Command::new("rustc").args(["--print", "host-tuple"]))?;
    let mut path = Vec::from_iter(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    path.push(rustlib.join(host.trim()).join("bin"));
    let mut command = Command::new(cargo);
    command.arg("-Zbuild-std=core").env("RUSTC", rustc).env("RUSTC_BOOTSTRAP", "1");
    command.env("PATH", env::join_paths(path).context("the toolchain's directory cannot be put on PATH")?);
    Ok(Some(command))
}

/// The file of an installed Debian package whose path ends so.
fn packaged_file(package: &str, ending: &str) -> Option<PathBuf> {
    let listing = Command::new("dpkg").args(["-L", package]).output().ok()?;
    String::from_utf8_lossy(&listing.stdout).lines().find(|path| path.ends_with(ending)).map(PathBuf::from)
}
