//! `cargo xtask lint-chips`: clippy on the code that builds only for the chips.

use anyhow::{Result, ensure};

use crate::board::Board;
use crate::{cross, product};

/// Run clippy, with warnings denied, on the demo firmware, the library for C and the benchmarks' firmware
#[derive(clap::Args)]
pub struct LintChips;

impl LintChips {
    pub fn execute(self) -> Result<()> {
        // Any 32 bytes will do, since nothing is run.
        let key = product::scratch("public-keys")?.join("lint");
        std::fs::write(&key, [0; 32])?;
        let runs: [(_, _, &[&str]); 7] = [
            ("firmware-demo", Board::Microbit, &["--features", "microbit,rtt,guard-reading"]),
            ("firmware-demo", Board::Mps2, &["--features", "mps2,int64,double"]),
            ("firmware-demo", Board::Virt, &["--features", "virt"]),
            ("host-c", Board::Mps2, &[]),
            ("host-c", Board::Mps2, &["--features", "native"]),
            ("host-c", Board::Microbit, &["--all-features"]),
            ("bench/chip", Board::Mps2, &["--all-features"]),
        ];
        for (workspace, board, features) in runs {
            let mut clippy = cross::clippy(workspace, board)?;
            let status = clippy
                .args(features)
                .envs((board == Board::Microbit).then_some(("THERMOSTAT_KEYS", &key)))
                .status()?;
            ensure!(status.success(), "clippy failed on {workspace} for {board}");
        }
        Ok(())
    }
}
