//! `cargo xtask bench`: pmachine beside its peers, on the desktop and on a Cortex-M4.

mod chart;
mod chip;
mod comparison;
mod desktop;
mod kernels;
mod peers;

use anyhow::Result;
use clap::ValueEnum;
use clap::builder::PossibleValuesParser;

use self::comparison::{Comparison, Peer};
use self::kernels::Kernel;
use crate::page::{self, Table};
use crate::rig::Compiler;

const CHART: &str = "docs/performance.svg";

/// Compare speed and size with Lua, LuaJIT, wasm3, wasmi and native code
#[derive(clap::Args)]
#[command(after_help = "Example:\n  cargo xtask bench sieve sort --only desktop --peers lua,wasm3")]
pub struct Bench {
    /// The kernels to run [default: all]
    #[arg(value_parser = PossibleValuesParser::new(kernels::names()))]
    kernels: Vec<String>,
    /// The peers to time on the desktop [default: all]
    #[arg(long, value_delimiter = ',')]
    peers: Vec<Peer>,
    /// Make one kind of measurement
    #[arg(long)]
    only: Option<Part>,
    /// How often to time each kernel on the desktop
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,
    /// Rewrite the tables and the chart of docs/performance.md
    #[arg(long, conflicts_with_all = ["kernels", "peers", "only"])]
    write: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// Time on this computer
    Desktop,
    /// Time on this computer for 64-bit values and for writing reals, beside Lua 5.4
    Numbers,
    /// Instructions on the Cortex-M4
    Chip,
    /// The sizes of scripts and interpreters, and the instructions from reset
    Sizes,
}

impl Bench {
    pub fn execute(self) -> Result<()> {
        let is_chosen = |name| self.kernels.is_empty() || self.kernels.iter().any(|chosen| chosen == name);
        let kernels = Vec::from_iter(kernels::ALL.iter().filter(|kernel| is_chosen(kernel.name)));
        let mut peers = Peer::value_variants().to_vec();
        peers.retain(|peer| self.peers.is_empty() || self.peers.contains(peer));
        let wants = |part| self.only.is_none_or(|only| only == part);
        let compiler = Compiler::build()?;

        let (mut times, mut counts, mut native) = (None, None, None);
        if wants(Part::Desktop) && !kernels.is_empty() {
            let (comparison, setting) = desktop::measure(&compiler, &kernels, &peers, self.runs)?;
            page::show("desktop", format!("{}\n{setting}\n", comparison.table("milliseconds")), self.write)?;
            times = Some(comparison);
        }
        let numbers = Vec::from_iter(kernels::NUMBERS.iter().filter(|(kernel, _)| is_chosen(kernel.name)));
        if wants(Part::Numbers) && !numbers.is_empty() {
            page::show("numbers", time_numbers(&compiler, &numbers, self.runs)?, self.write)?;
        }
        if (wants(Part::Chip) || wants(Part::Sizes)) && !kernels.is_empty() {
            let chip = chip::Chip::build(&compiler)?;
            if wants(Part::Chip) {
                let (comparison, setting) = chip.instructions(&kernels)?;
                let table = comparison.table("thousands of instructions");
                page::show("chip", format!("{table}\n{setting}\n"), self.write)?;
                let compiled = native.insert(chip.native(&kernels, &comparison)?);
                page::show("native speed", compiled.table("thousands of instructions"), self.write)?;
                counts = Some(comparison);
            }
            if wants(Part::Sizes) {
                page::show("scripts", chip.script_sizes(&kernels)?, self.write)?;
                page::show("footprint", chip.footprint()?, self.write)?;
            }
        }
        // The targets are for the whole set.
        if self.kernels.is_empty() && (times.is_some() || counts.is_some()) {
            page::show("targets", targets(times.as_ref(), counts.as_ref(), native.as_ref()), self.write)?;
        }
        if let (true, Some(times), Some(counts)) = (self.write, times, counts) {
            std::fs::write(CHART, chart::draw(&times, &counts)?)?;
        }
        Ok(())
    }
}

/// Each kernel's time beside Lua's and beside its target, and a sentence on what was measured.
fn time_numbers(compiler: &Compiler, numbers: &[&'static (Kernel, f64)], runs: u16) -> Result<String> {
    let kernels = Vec::from_iter(numbers.iter().map(|(kernel, _)| kernel));
    let (times, setting) = desktop::measure(compiler, &kernels, &[Peer::Lua], runs)?;
    let mut table = Table::new(["milliseconds", "pmachine", Peer::Lua.name(), "÷ Lua 5.4", "target", "met"]);
    for ((name, times), (_, target)) in times.rows.iter().zip(numbers) {
        let times = [times[0], times[1]];
        table.row(
            name,
            times.map(|time| format!("{time:.0}")).into_iter().chain(against(times[0] / times[1], *target)),
        );
    }
    Ok(format!("{table}\n{setting}\n"))
}

/// A ratio, its target, and whether that is met.
fn against(ratio: f64, target: f64) -> [String; 3] {
    [format!("{ratio:.2}"), format!("≤ {target}"), if ratio <= target { "yes" } else { "**no**" }.into()]
}

/// The ratios that the project aims for, as far as they were measured.
fn targets(times: Option<&Comparison>, counts: Option<&Comparison>, native: Option<&Comparison>) -> Table {
    let mut table = Table::new(["lower is better", "measured", "target", "met"]);
    let mut row = |name: String, ratio: f64, target: f64| table.row(name, against(ratio, target));
    let without_strings = times.map(|times| times.only(|name| name != "strings"));
    let basic = native.map(Comparison::basic);
    for (comparison, what, peer, which, target) in [
        (times, "desktop time", Peer::Lua, "", 0.55),
        (times, "desktop time", Peer::Wasm3, "", 0.9),
        (times, "desktop time", Peer::Wasmi, "", 0.9),
        (without_strings.as_ref(), "desktop time", Peer::Wasmi, " without `strings`", 1.0),
        (counts, "Cortex-M4 instructions", Peer::Lua, "", 0.4),
        (native, "Cortex-M4 native", Peer::Interpreter, "", 0.35),
        (basic.as_ref(), "Cortex-M4 native", Peer::Gcc, " of `fib` to `host`", 3.2),
    ] {
        if let Some(ratio) = comparison.and_then(|comparison| comparison.mean_ratio(peer)) {
            row(format!("{what} ÷ {}, geometric mean{which}", peer.name()), ratio, target);
        }
    }
    for (comparison, what, peer, target) in [
        (times, "desktop time", Peer::Lua, 0.9),
        (counts, "Cortex-M4 instructions", Peer::Wasm3, 1.0),
        (native, "Cortex-M4 native", Peer::Interpreter, 1.05),
    ] {
        if let Some((kernel, ratio)) = comparison.and_then(|comparison| comparison.worst_ratio(peer)) {
            row(format!("{what} ÷ {}, worst kernel (`{kernel}`)", peer.name()), ratio, target);
        }
    }
    if let Some(basic) = basic {
        row(
            "Cortex-M4 native, millions of instructions, geometric mean of `fib` to `host`".into(),
            basic.mean(0) / 1e3,
            3.01,
        );
    }
    table
}
