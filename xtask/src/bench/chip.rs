//! Counts instructions and bytes on the Cortex-M4, beside Lua 5.4 built for it.

use std::fs;

use anyhow::Result;

use super::kernels::{self, Kernel};
use super::peers::{self, SmallLua};
use super::{Comparison, Peer};
use crate::board::Board;
use crate::page::{Table, grouped};
use crate::rig::{self, Compiler, Firmware, INSTRUCTIONS_PER_TICK, Log};

fn instructions(log: &Log, figure: &str) -> Result<u64> {
    Ok(log.figure(figure)? * INSTRUCTIONS_PER_TICK)
}

/// The two interpreters.
pub struct Chip<'a> {
    compiler: &'a Compiler,
    pub lua: SmallLua,
    lua_firmware: Firmware,
}

impl<'a> Chip<'a> {
    pub fn build(compiler: &'a Compiler) -> Result<Self> {
        let lua = SmallLua::new()?;
        // Lua would seed its hashes with the time, and its counts would vary.
        Ok(Self { compiler, lua_firmware: lua.firmware("lua-fast", "-O2 -Dluai_makeseed(L)=0")?, lua })
    }

    /// Runs a kernel in `ours` and in Lua, and gives a figure from each.
    fn compare(&self, ours: &Firmware, kernel: &Kernel, figure: &str) -> Result<[u64; 2]> {
        let workload = kernel.chip()?;
        let log = ours.run(&kernel.image(self.compiler, workload)?)?;
        kernel.check(workload, "pmachine on the chip", log.first_line())?;

        let (bytecode, script) = (self.lua.bytecode(kernel)?, rig::directory()?.join("lua-script"));
        let header = [workload.rounds, bytecode.len() as u32].map(u32::to_le_bytes);
        fs::write(&script, [header.as_flattened(), &bytecode].concat())?;
        let lua_log = self.lua_firmware.run(&script)?;
        kernel.check(workload, "Lua on the chip", lua_log.first_line())?;
        Ok([instructions(&log, figure)?, instructions(&lua_log, figure)?])
    }

    /// The thousands of instructions that each kernel takes.
    pub fn instructions(&self, kernels: &[&'static Kernel]) -> Result<Comparison> {
        let ours = rig::firmware("runner", &["large-store"], &[Board::Mps2])?.remove(0);
        let row = |kernel: &&Kernel| {
            Ok((
                kernel.name,
                self.compare(&ours, kernel, "ticks to run")?.map(|count| count as f64 / 1e3).into(),
            ))
        };
        Ok(Comparison { peers: vec![Peer::Lua], rows: kernels.iter().map(row).collect::<Result<_>>()? })
    }

    /// What each interpreter costs before a script runs.
    pub fn footprint(&self) -> Result<Table> {
        let small = "-Os --specs=nano.specs";
        let lua_flash =
            self.lua.firmware("lua-small", &format!("{small} -Wl,--undefined=_printf_float"))?.elf.flash
                - self.lua.firmware("lua-empty", &format!("{small} -DEMPTY"))?.elf.flash;
        let [least, most] = crate::size::least_and_most_flash()?;
        let ours = rig::firmware("runner", &["math"], &[Board::Mps2])?.remove(0);
        let start = self.compare(&ours, &kernels::HOST, "ticks to start")?;

        let mut table = Table::new(["Cortex-M4", "pmachine", "Lua 5.4", "÷ Lua 5.4"]);
        for (name, [ours, lua]) in [
            ("bytes of flash, typical embedding", [least, lua_flash]),
            ("bytes of flash, all but 64 bits and tasks", [most, lua_flash]),
            ("instructions from reset to the script's first", start),
        ] {
            table.row(name, [grouped(ours), grouped(lua), format!("{:.2}", ours as f64 / lua as f64)]);
        }
        Ok(table)
    }

    /// The bytes of each kernel, stripped.
    pub fn script_sizes(&self, kernels: &[&'static Kernel]) -> Result<Table> {
        let mut table = Table::new(["bytes", "pmachine image", "Lua bytecode", "Wasm, `-O2`", "Wasm, `-Oz`"]);
        for kernel in kernels {
            let sizes = [
                fs::metadata(kernel.image(self.compiler, kernel.desktop)?)?.len(),
                self.lua.bytecode(kernel)?.len() as u64,
                fs::metadata(peers::wasm(kernel, "-O2")?)?.len(),
                fs::metadata(peers::wasm(kernel, "-Oz")?)?.len(),
            ];
            table.row(kernel.name, sizes.map(grouped));
        }
        Ok(table)
    }
}
