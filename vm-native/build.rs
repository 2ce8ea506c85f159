//! Says whether the target runs Thumb-2, which stable Rust has no `cfg` for.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rerun-if-env-changed=PMACHINE_PLANTED_FAULTS");
    println!("cargo::rustc-check-cfg=cfg(thumb2, planted_faults)");
    let target = env::var("TARGET").unwrap_or_default();
    if ["thumbv7m-", "thumbv7em-", "thumbv8m.main-"].iter().any(|name| target.starts_with(name)) {
        println!("cargo::rustc-cfg=thumb2");
    }
    // It is no Cargo feature, so that no dependency of a firmware can turn it on.
    if env::var_os("PMACHINE_PLANTED_FAULTS").is_some() {
        println!("cargo::rustc-cfg=planted_faults");
    }
}
