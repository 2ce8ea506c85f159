//! Gives the interpreter's loop a fixed place among the cache lines, wherever the command is built.
//!
//! On x86-64 the loop is slower when its dispatch straddles two lines. Flags in `.cargo/config.toml` do not reach a
//! build by `cargo install`, but a script for the linker does.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The loop begins 48 bytes into a line. `docs/performance.md` says how that was chosen.
const SCRIPT: &str = "SECTIONS {
  .text.interpreter : ALIGN(64) SUBALIGN(16) { . += 48; *(.text.*slot_instructions*) }
} INSERT BEFORE .text;
";

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    if variable("CARGO_CFG_TARGET_ARCH") == "x86_64" && variable("CARGO_CFG_TARGET_OS") == "linux" {
        let folder = PathBuf::from(variable("OUT_DIR"));
        let script = folder.join("interpreter.ld");
        fs::write(&script, SCRIPT)?;
        let argument = format!("-T{}", script.display());
        if links_with(&argument, &folder)? {
            println!("cargo::rustc-link-arg-bins={argument}");
        }
    }
    Ok(())
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}

/// Whether the linker of this build takes the argument. LLD and GNU ld do; gold and mold do not.
fn links_with(argument: &str, folder: &Path) -> std::io::Result<bool> {
    fs::write(folder.join("trial.rs"), "fn main() {}")?;
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(folder.join("trial.rs")).arg("--out-dir").arg(folder).args(["--target", &variable("TARGET")]);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    Ok(rustc.arg(format!("-Clink-arg={argument}")).output().is_ok_and(|trial| trial.status.success()))
}
