//! Builds `examples/c-firmware`, boots it in QEMU, and updates it with the real command.

use std::fs;
use std::path::Path;

use anyhow::Result;

use super::cmake;
use crate::board::Board;
use crate::desk::Desk;
use crate::elf::Elf;
use crate::qemu::Qemu;
use crate::{cross, root};

const PROJECT: &str = "examples/c-firmware";

/// `folder` has the keys, and takes scripts.
pub fn check(folder: &Path) -> Result<()> {
    super::typical::gcc()?;
    Qemu::require(Board::Mps2)?;
    let path = |name: &str| folder.join(name).to_string_lossy().into_owned();
    let built = cmake::build(
        PROJECT,
        &cross::toolchain(&[Board::Mps2])?,
        &[format!("-DBLINKER_KEY={}", path("owner.raw"))],
    )?;
    let Elf { flash, ram, .. } = Elf::read(&built.join("blinker"))?;
    println!("── the blinker in C, {flash} bytes of flash and {ram} of static RAM ──");
    let desk = &mut Desk::new(Qemu::new(Board::Mps2, &built.join("blinker"))?)?
        .with_scripts(root().join(PROJECT).join("scripts"));
    expect(desk, &["starting: done", "script: one flash", "its code: native", "LED on", "LED off"])?;

    desk.device(&["upload", "heartbeat.pas"], 1, &["--key"])?;
    desk.sign_with(path("stranger.pem"));
    desk.device(&["upload", "heartbeat.pas"], 1, &["another key"])?;
    desk.sign_with(path("owner.pem"));
    for (declaration, tick, status, texts) in [
        ("procedure horn; external;", "horn", 1, &["imports `horn`"][..]),
        ("procedure led(level: byte); external;", "led(1)", 1, &["`led` has other parameters"]),
        ("var n: integer;", "n := 1 div n", 3, &["faulty.pas:2", "division by zero", "rolled back"]),
    ] {
        fs::write(
            path("faulty.pas"),
            format!("{declaration}\nprocedure tick; begin {tick} end; exports tick; begin end."),
        )?;
        desk.device(&["upload", &path("faulty.pas")], status, texts)?;
    }
    expect(desk, &["script stopped: division by zero", "script: one flash"])?;

    desk.device(&["set", "flash_ms", "20"], 0, &[])?;
    desk.device(&["upload", "heartbeat.pas"], 0, &["confirmed"])?;
    expect(
        desk,
        &["script: two flashes", "its code: native", "script confirmed", "LED on", "script: a beat"],
    )?;
    desk.reset()?;
    expect(desk, &["starting: done", "script: two flashes"])?;
    desk.device(&["status"], 0, &["in slot 0", "flash_ms = 20\n"])
}

fn expect(desk: &mut Desk, texts: &[&str]) -> Result<()> {
    texts.iter().try_for_each(|text| desk.expect(text).map(drop))
}
