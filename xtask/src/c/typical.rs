//! The typical embedding in C, for `cargo xtask size`.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::board::Board;
use crate::rig::{self, Firmware};
use crate::{cross, product, tool};

/// Those of `examples/c-firmware`, whose start-up and memory map it has.
const FLAGS: &str = "-mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -Os -ffunction-sections -fdata-sections \
    -nostartfiles --specs=nano.specs -Wl,--gc-sections,-z,noexecstack -std=c99 -Wall -Wextra -Werror \
    -Texamples/c-firmware/mps2.ld -Ihost-c/include examples/c-firmware/src/startup.c bench/chip/c/typical.c";

pub fn gcc() -> Result<Command> {
    tool::require("arm-none-eabi-gcc", "sudo apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi")
}

/// The firmware for the Cortex-M4, and the bytes of flash that it has beyond the empty one.
pub fn firmware() -> Result<(Firmware, u64)> {
    let folder = rig::directory()?;
    let mut bindings = Command::new(product::pmachine("dev")?);
    tool::output(
        bindings.args(["bindings", "bench/chip/scripts/logger.pp", "-o"]).arg(folder.join("logger.h")),
    )?;
    tool::output(cross::cargo("build", "host-c", &[Board::Mps2])?.arg("--quiet"))?;
    let library = cross::directory().join(Board::Mps2.target()).join("release/libpmachine.a");
    let link = |name: &str, last: &Path| {
        let path = folder.join(name);
        tool::output(
            gcc()?.args(FLAGS.split_whitespace()).arg("-I").arg(&folder).arg(last).arg("-o").arg(&path),
        )?;
        Firmware::new(Board::Mps2, path)
    };
    let (typical, empty) = (link("typical-c", &library)?, link("empty-c", Path::new("-DEMPTY"))?);
    let flash = typical.elf.flash - empty.elf.flash;
    Ok((typical, flash))
}
