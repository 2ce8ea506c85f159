//! Development commands, run as `cargo xtask COMMAND`.

mod board;
mod cross;
mod qemu;
mod tool;

use std::path::Path;

use clap::Parser;

/// Development commands of pmachine.
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Command {}

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the repository")
}

fn main() -> anyhow::Result<()> {
    std::env::set_current_dir(root())?;
    match Command::parse() {}
}
