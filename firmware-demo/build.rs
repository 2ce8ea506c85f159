//! Makes the bindings, compiles the built-in script, gathers the keys, and gives the linker the board's memory map.

use std::path::PathBuf;
use std::{env, fs};

fn main() {
    pmachine_compiler::bindings("scripts/controls.pp");
    pmachine_compiler::build("scripts/thermostat.pas");

    let is_chosen = |board: &&str| env::var_os(format!("CARGO_FEATURE_{}", board.to_uppercase())).is_some();
    let [board] = Vec::from_iter(["microbit", "mps2", "virt"].into_iter().filter(is_chosen))[..] else {
        return println!("cargo::error=choose one board with --features: microbit, mps2 or virt");
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let keys = match keys() {
        Ok(keys) => keys,
        Err(message) => return println!("cargo::error={message}"),
    };
    fs::copy(format!("board/memory/{board}.x"), out.join("memory.x")).expect("the board has a memory map");
    // On the micro:bit the stack is all that the statics leave. With keys STORE is smaller, and RTT has a buffer.
    let has_rtt = env::var_os("CARGO_FEATURE_RTT").is_some();
    let stack = if keys.is_empty() { 5184 } else { 6352 } - if has_rtt { 320 } else { 0 };
    println!("cargo::rustc-link-arg-bin=thermostat=--defsym=_stack_bytes={stack}");
    println!("cargo::rustc-link-arg-bin=conformance=--defsym=_stack_bytes=6144");
    println!("cargo::rustc-check-cfg=cfg(has_keys)");
    if !keys.is_empty() {
        println!("cargo::rustc-cfg=has_keys");
    }
    fs::write(out.join("keys"), keys).expect("OUT_DIR can be written");
    println!("cargo::rerun-if-changed=board/memory");
    println!("cargo::rustc-link-search={}", out.display());
    for argument in ["--nmagic", "--icf=all", "-O2", "-Tlink.x", "-Tdefmt.x"] {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

/// The public keys in the files that `THERMOSTAT_KEYS` lists, as `PATH` lists folders.
fn keys() -> Result<Vec<u8>, String> {
    println!("cargo::rerun-if-env-changed=THERMOSTAT_KEYS");
    let mut keys = Vec::new();
    for path in env::var_os("THERMOSTAT_KEYS").iter().flat_map(env::split_paths) {
        println!("cargo::rerun-if-changed={}", path.display());
        match fs::read(&path) {
            Ok(key) if key.len() == 32 => keys.extend(key),
            Ok(_) => return Err(format!("{path:?} is not the 32 bytes of `pmachine key public --raw`")),
            Err(error) => return Err(format!("{path:?}, in THERMOSTAT_KEYS, cannot be read: {error}")),
        }
    }
    Ok(keys)
}
