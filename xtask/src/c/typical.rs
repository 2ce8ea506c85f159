//! The typical embedding in C, for `cargo xtask size`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::board::Board;
use crate::rig::{self, Firmware};
use crate::{cross, product, tool};

/// Those of `examples/c-firmware`, whose start-up and memory map it has.
const FLAGS: &str = "-mcpu=cortex-m4 -mthumb -mfpu=fpv4-sp-d16 -mfloat-abi=hard -Os -ffunction-sections -fdata-sections \
    -nostartfiles --specs=nano.specs -Wl,--gc-sections,-z,noexecstack -std=c99 -Wall -Wextra -Werror \
    -Texamples/c-firmware/mps2.ld -Ihost-c/include -Iexamples/c-firmware/src examples/c-firmware/src/startup.c";

const LIBRARY: &str = "libpmachine.a";

pub fn gcc() -> Result<Command> {
    tool::require("arm-none-eabi-gcc", "sudo apt-get install gcc-arm-none-eabi libnewlib-arm-none-eabi")
}

/// A folder with the library for the Cortex-M4, and the bindings of the typical interface.
pub struct Library(PathBuf);

impl Library {
    pub fn build(features: &[&str]) -> Result<Self> {
        let folder = rig::directory()?.join([&["c"], features].concat().join("+"));
        std::fs::create_dir_all(&folder)?;
        let mut bindings = Command::new(product::pmachine("dev")?);
        bindings.args(["bindings", "bench/chip/scripts/logger.pp", "-o"]);
        tool::output(bindings.arg(folder.join("logger.h")))?;
        let mut cargo = cross::cargo("build", "host-c", &[Board::Mps2])?;
        tool::output(cargo.args(["--quiet", "--features", &features.join(",")]))?;
        // The next build, with other features, takes its place.
        let built = cross::directory().join(Board::Mps2.target()).join("release").join(LIBRARY);
        std::fs::copy(built, folder.join(LIBRARY))?;
        Ok(Self(folder))
    }

    /// `arguments` are gcc's, and name the source.
    pub fn link(&self, name: &str, arguments: &[&str]) -> Result<Firmware> {
        let (mut gcc, folder) = (gcc()?, &self.0);
        gcc.args(FLAGS.split_whitespace()).arg("-I").arg(folder).args(arguments).arg(folder.join(LIBRARY));
        tool::output(gcc.arg("-o").arg(folder.join(name)))?;
        Firmware::new(Board::Mps2, folder.join(name))
    }
}

/// The firmware for the Cortex-M4, and the bytes of flash that it has beyond the empty one.
pub fn firmware() -> Result<(Firmware, u64)> {
    let (library, source) = (Library::build(&[])?, "bench/chip/c/typical.c");
    let (typical, empty) =
        (library.link("typical-c", &[source])?, library.link("empty-c", &[source, "-DEMPTY"])?);
    let flash = typical.elf.flash - empty.elf.flash;
    Ok((typical, flash))
}
