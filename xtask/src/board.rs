//! The three boards, each with its Rust target and its QEMU machine.

use std::fmt;

/// A board that QEMU emulates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Board {
    /// BBC micro:bit: Cortex-M0, 256 KiB of flash, 16 KiB of RAM
    Microbit,
    /// Arm MPS2 AN386: Cortex-M4F
    #[value(alias = "mps2-an386")]
    Mps2,
    /// RISC-V virt: RV32IMAC
    #[value(alias = "riscv")]
    Virt,
}

impl Board {
    pub const ALL: [Self; 3] = [Self::Microbit, Self::Mps2, Self::Virt];

    pub fn target(self) -> &'static str {
        match self {
            Self::Microbit => "thumbv6m-none-eabi",
            Self::Mps2 => "thumbv7em-none-eabihf",
            Self::Virt => "riscv32imac-unknown-none-elf",
        }
    }

    /// The emulator, the Debian package that has it, and the arguments that choose the machine.
    pub fn emulator(self) -> (&'static str, &'static str, &'static [&'static str]) {
        match self {
            Self::Microbit => ("qemu-system-arm", "qemu-system-arm", &["-M", "microbit"]),
            Self::Mps2 => ("qemu-system-arm", "qemu-system-arm", &["-M", "mps2-an386"]),
            Self::Virt => ("qemu-system-riscv32", "qemu-system-misc", &["-M", "virt", "-bios", "none"]),
        }
    }
}

/// The name on the command line, which is also the firmware's Cargo feature.
impl fmt::Display for Board {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Microbit => "microbit",
            Self::Mps2 => "mps2",
            Self::Virt => "virt",
        })
    }
}
