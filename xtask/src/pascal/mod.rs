//! Commands that judge the Pascal compiler, through the `pmachine` command.

pub mod bsi;
pub mod compile_time;
pub mod fpc;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

/// The Pascal sources in a folder, in order.
fn sources(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    let mut paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pas")));
    paths.sort();
    Ok(paths)
}
