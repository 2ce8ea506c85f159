//! Rust for Wasm, and Chromium. Where the machine lacks the first, conda-forge's is put in `target`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::conda;
use crate::tool::{self, on_path};

pub const WASM: &str = "wasm32-unknown-unknown";

/// The version that is taken from conda-forge.
const RUST: &str = "1.96";

/// A `cargo` that can build for Wasm.
pub fn wasm_cargo(folder: &Path) -> Result<Command> {
    let print = |what: &str| tool::output(Command::new("rustc").args(["--print", what]));
    let mut cargo = Command::new("cargo");
    cargo.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
    if !Path::new(print("sysroot")?.trim()).join("lib/rustlib").join(WASM).is_dir() {
        let host = print("host-tuple")?;
        let packages = ["rust", &format!("rust-std-{}", host.trim()), &format!("rust-std-{WASM}")];
        // Its dependencies are a C compiler and its libraries, which a machine with Rust has.
        let wanted = packages.map(|name| format!("{name}={RUST}")).into_iter().chain(["--no-deps".into()]);
        let programs = conda::install(&folder.join(format!("rust-{RUST}")), wanted)
            .with_context(|| format!("Rust cannot build for Wasm. Run `rustup target add {WASM}`"))?;
        cargo.env("RUSTC", programs.join("rustc"));
    }
    Ok(cargo)
}

pub fn chromium() -> Result<PathBuf> {
    let named = env::var_os("PMACHINE_CHROMIUM").map(PathBuf::from);
    named.or_else(|| ["chromium", "chromium-browser", "google-chrome"].into_iter().find_map(on_path)).context(
        "Chromium is not installed. Give its path in PMACHINE_CHROMIUM, or install it with:\n    \
         sudo apt-get install chromium",
    )
}
