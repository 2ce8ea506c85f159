//! Runs the test of `pm_native` in QEMU.

use std::path::Path;

use anyhow::Result;

use super::typical::Library;
use crate::rig::Compiler;

pub fn check() -> Result<()> {
    let script = Compiler::build()?.image(Path::new("bench/chip/scripts/collatz.pas"), true)?;
    Library::build(&["native"])?.link("native-c", &["bench/chip/c/native.c"])?.run(&script)?;
    println!("After `pm_native` a script gives the same result, in less than half the instructions.");
    Ok(())
}
