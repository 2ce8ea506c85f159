//! Compiles the built-in script, and gives the linker the board's memory map.

use std::path::PathBuf;
use std::{env, fs};

fn main() {
    pmachine_compiler::build("scripts/thermostat.pas");

    let is_chosen = |board: &&str| env::var_os(format!("CARGO_FEATURE_{}", board.to_uppercase())).is_some();
    let [board] = Vec::from_iter(["microbit", "mps2", "virt"].into_iter().filter(is_chosen))[..] else {
        return println!("cargo::error=choose one board with --features: microbit, mps2 or virt");
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::copy(format!("board/memory/{board}.x"), out.join("memory.x")).expect("the board has a memory map");
    println!("cargo::rerun-if-changed=board/memory");
    println!("cargo::rustc-link-search={}", out.display());
    for argument in ["--nmagic", "-Tlink.x", "-Tdefmt.x"] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}
