//! `cargo xtask lint-chips`: clippy on the code that builds only for the chips.

use anyhow::{Result, ensure};

use crate::board::Board;
use crate::cross;

/// Run clippy, with warnings denied, on the demo firmware and on the benchmarks' firmware
#[derive(clap::Args)]
pub struct LintChips;

impl LintChips {
    pub fn execute(self) -> Result<()> {
        let runs: [(_, _, &[&str]); 4] = [
            ("firmware-demo", Board::Microbit, &["--features", "microbit,rtt"]),
            ("firmware-demo", Board::Mps2, &["--features", "mps2"]),
            ("firmware-demo", Board::Virt, &["--features", "virt"]),
            ("bench/chip", Board::Mps2, &["--all-features"]),
        ];
        for (workspace, board, features) in runs {
            let status = cross::clippy(workspace, board)?.args(features).status()?;
            ensure!(status.success(), "clippy failed on {workspace} for {board}");
        }
        Ok(())
    }
}
