//! Makes the bindings, and gives the linker a memory map for the board that QEMU emulates for the target.

use std::path::PathBuf;
use std::{env, fs};

fn main() {
    #[cfg(feature = "bindings")]
    pmachine_compiler::bindings("scripts/logger.pp");

    let (flash, ram, ram_size): (u32, u32, _) = match env::var("TARGET").as_deref() {
        Ok("thumbv6m-none-eabi") => (0, 0x2000_0000, "16K"),
        Ok("thumbv7em-none-eabihf") => (0, 0x2000_0000, "256K"),
        Ok("riscv32imac-unknown-none-elf") => (0x8000_0000, 0x8020_0000, "256K"),
        _ => return println!("cargo::error=this is firmware: `cargo xtask size` builds it"),
    };
    let mut map = format!(
        "MEMORY {{\n FLASH : ORIGIN = {flash}, LENGTH = 192K\n RAM : ORIGIN = {ram}, LENGTH = {ram_size}\n}}\n\
         _scripts_start = ORIGIN(FLASH) + LENGTH(FLASH);\n_scripts_end = _scripts_start + 64K;\n"
    );
    // `riscv-rt` has its own names for them.
    for (regions, memory) in [(&["TEXT", "RODATA"][..], "FLASH"), (&["DATA", "BSS", "HEAP", "STACK"], "RAM")]
    {
        map.extend(regions.iter().map(|region| format!("REGION_ALIAS(\"REGION_{region}\", {memory});\n")));
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    fs::write(out.join("memory.x"), map).expect("OUT_DIR can be written");
    println!("cargo::rerun-if-changed=build.rs");
    // As in `pmachine-native`, which can then leave a check out.
    println!(
        "cargo::rerun-if-env-changed=PMACHINE_PLANTED_FAULTS\ncargo::rustc-check-cfg=cfg(planted_faults)"
    );
    if env::var_os("PMACHINE_PLANTED_FAULTS").is_some() {
        println!("cargo::rustc-cfg=planted_faults");
    }
    println!("cargo::rustc-link-search={}", out.display());
    let defmt = env::var_os("CARGO_FEATURE_DEFMT").map(|_| "-Tdefmt.x");
    for argument in ["--nmagic", "-Tlink.x"].into_iter().chain(defmt) {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}
