//! Counts instructions and bytes on the Cortex-M4, beside Lua 5.4, wasm3 and C built for it.

use std::fs;
use std::iter::once;

use anyhow::{Context, Result};

use super::kernels::{self, Kernel};
use super::peers::{self, SmallLua};
use super::{Comparison, Peer};
use crate::board::Board;
use crate::page::{Table, grouped};
use crate::rig::{self, Compiler, Firmware, INSTRUCTIONS_PER_TICK, Log};
use crate::tool;

fn instructions(log: &Log, figure: &str) -> Result<u64> {
    Ok(log.figure(figure)? * INSTRUCTIONS_PER_TICK)
}

/// Runs a peer's firmware on `bytes`, which `mps2.h` finds after the rounds and their length.
fn run_peer(peer: Peer, firmware: &Firmware, kernel: &Kernel, bytes: &[u8]) -> Result<Log> {
    let (workload, script) = (kernel.chip()?, rig::directory()?.join("peer-script"));
    let header = [workload.rounds, bytes.len() as u32].map(u32::to_le_bytes);
    fs::write(&script, [header.as_flattened(), bytes].concat())?;
    let log = firmware.run(&script)?;
    kernel.check(workload, &format!("{} on the chip", peer.name()), log.first_line())?;
    Ok(log)
}

fn run_lua(kernel: &Kernel) -> Result<Log> {
    let lua = SmallLua::new(kernel.feature == Some("int64"))?;
    // Lua would seed its hashes with the time, and its counts would vary.
    let firmware = lua.firmware("lua-fast", "-O2 -DCOROUTINES -Dluai_makeseed(L)=0")?;
    run_peer(Peer::Lua, &firmware, kernel, &lua.bytecode(kernel)?)
}

/// pmachine and its peers.
pub struct Chip<'a> {
    compiler: &'a Compiler,
    lua: SmallLua,
}

impl<'a> Chip<'a> {
    pub fn build(compiler: &'a Compiler) -> Result<Self> {
        Ok(Self { compiler, lua: SmallLua::new(false)? })
    }

    fn run(&self, kernel: &Kernel, feature: &str) -> Result<Log> {
        let (workload, features) = (kernel.chip()?, Vec::from_iter(once(feature).chain(kernel.feature)));
        let ours = rig::firmware("runner", &features, &[Board::Mps2])?.remove(0);
        let log = ours.run(&kernel.image(self.compiler, workload)?)?;
        kernel.check(workload, "pmachine on the chip", log.first_line())?;
        Ok(log)
    }

    /// The thousands of instructions that each kernel takes, and a sentence on what was measured.
    pub fn instructions(&self, kernels: &[&'static Kernel]) -> Result<(Comparison, String)> {
        let (wasm3, wasm3_version) = peers::wasm3_firmware()?;
        let row = |kernel: &&Kernel| {
            let logs = [
                self.run(kernel, "large-store")?,
                run_lua(kernel)?,
                run_peer(Peer::Wasm3, &wasm3, kernel, &fs::read(peers::wasm(kernel, "-O2")?)?)?,
                run_peer(Peer::Gcc, &peers::native_firmware(kernel)?, kernel, &[])?,
            ];
            let counts = logs.iter().map(|log| Ok(instructions(log, "ticks to run")? as f64 / 1e3));
            Ok((kernel.name, counts.collect::<Result<_>>()?))
        };
        let rows = kernels.iter().map(row).collect::<Result<_>>()?;
        let (lua, gcc) = (&self.lua.version, tool::output(peers::arm_gcc()?.arg("-dumpversion"))?);
        let setting = format!(
            "Instructions, not cycles. Lua is {lua}, wasm3 is {wasm3_version} and gcc is {}.",
            gcc.trim()
        );
        Ok((Comparison { peers: vec![Peer::Lua, Peer::Wasm3, Peer::Gcc], rows }, setting))
    }

    /// The same for native code, beside the interpreter and C in `counts`.
    pub fn native(&self, kernels: &[&'static Kernel], counts: &Comparison) -> Result<Comparison> {
        let gcc = counts.column(Peer::Gcc).context("C was not counted")?;
        let row = |(kernel, (name, costs)): (&&Kernel, &(&'static str, Vec<f64>))| {
            let native = instructions(&self.run(kernel, "large-store,native")?, "ticks to run")?;
            Ok((*name, vec![native as f64 / 1e3, costs[0], costs[gcc]]))
        };
        let rows = kernels.iter().zip(&counts.rows).map(row).collect::<Result<_>>()?;
        Ok(Comparison { peers: vec![Peer::Interpreter, Peer::Gcc], rows })
    }

    /// What each interpreter costs before a script runs.
    pub fn footprint(&self) -> Result<Table> {
        let small = "-Os --specs=nano.specs";
        let lua_flash =
            self.lua.firmware("lua-small", &format!("{small} -Wl,--undefined=_printf_float"))?.elf.flash
                - self.lua.firmware("lua-empty", &format!("{small} -DEMPTY"))?.elf.flash;
        let [least, most] = crate::size::least_and_most_flash()?;
        let started = |log| instructions(&log, "ticks to start");
        let start = [started(self.run(&kernels::HOST, "math")?)?, started(run_lua(&kernels::HOST)?)?];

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
