//! Programs from conda-forge, for a machine that lacks them. They are put in `target`.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::tool::{on_path, run};

/// Installs packages in `prefix` unless that was done before, and gives the folder of their programs.
pub fn install(prefix: &Path, arguments: impl IntoIterator<Item = String>) -> Result<PathBuf> {
    // It is written last, so that an installation that was cut short is made again.
    let receipt = prefix.join("installed");
    if !receipt.exists() {
        let micromamba = on_path("micromamba").context("with `micromamba`, conda-forge's would be taken")?;
        println!("Installing from conda-forge in {}", prefix.display());
        if prefix.exists() {
            std::fs::remove_dir_all(prefix)?;
        }
        let mut create = Command::new(micromamba);
        create.args(["create", "--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]);
        run(create.arg("--prefix").arg(prefix).args(arguments))?;
        std::fs::write(receipt, "")?;
    }
    Ok(prefix.join("bin"))
}
