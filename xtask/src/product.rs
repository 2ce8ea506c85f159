//! The `pmachine` command, for the commands that try it or measure it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

/// Builds the command in a Cargo profile, and gives its path. `PMACHINE_COMMAND` names one to use instead.
pub fn pmachine(profile: &str) -> Result<PathBuf> {
    if let Some(path) = std::env::var_os("PMACHINE_COMMAND") {
        return Ok(path.into());
    }
    let arguments = ["build", "--quiet", "--package", "pmachine", "--profile", profile];
    crate::rig::executable(Command::new("cargo").args(arguments))
}

/// The processor time, and the peak bytes of memory, that `pmachine` takes to compile a source.
pub fn cost_of_compiling(pmachine: &Path, source: &Path, level: &str) -> Result<(Duration, u64)> {
    let ended = Command::new(pmachine).args(["build", level]).arg(source).spawn()?.wait4()?;
    ensure!(ended.status.success(), "{} does not compile", source.display());
    Ok((ended.rusage.utime + ended.rusage.stime, ended.rusage.maxrss))
}

/// A folder for files that are made anew by each run.
pub fn scratch(name: &str) -> Result<PathBuf> {
    let folder = crate::root().join("target").join(name);
    std::fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder)
}
