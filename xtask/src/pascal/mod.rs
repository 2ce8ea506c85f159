//! Commands that judge the Pascal compiler, through the `pmachine` command.

pub mod bsi;
pub mod compile_time;
pub mod fpc;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

/// Builds the command in a Cargo profile, and gives its path.
fn pmachine(profile: &str) -> Result<PathBuf> {
    crate::rig::executable(Command::new("cargo").args([
        "build",
        "--package",
        "pmachine",
        "--profile",
        profile,
    ]))
}

/// The Pascal sources in a folder, in order.
fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pas")));
    paths.sort();
    Ok(paths)
}

/// A folder for files that are made anew by each run.
fn scratch(name: &str) -> Result<PathBuf> {
    let folder = crate::root().join("target").join(name);
    std::fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder)
}
