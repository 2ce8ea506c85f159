//! `cargo xtask size`: the flash, RAM and native stack of the core and the updater in real firmware, and
//! their budgets.

mod native;
mod tasks;
mod typical;
mod updater;

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::board::Board;
use crate::elf::{Elf, Symbol};
use crate::page::{self, Table, grouped};
use crate::rig::{self, Compiler, Firmware};

/// The budgets are for the first.
const CHIPS: [(Board, &str); 3] =
    [(Board::Mps2, "Cortex-M4"), (Board::Microbit, "Cortex-M0"), (Board::Virt, "RISC-V")];

/// The features of `bench/chip`, each of which is weighed on top of those before it.
const FEATURES: [(&str, &str); 12] = [
    ("machine", "loader and interpreter, integers only"),
    ("text", "text in and out"),
    ("imports", "imports, bound by name and type"),
    ("exports", "calling exports, and their variables"),
    ("snapshots", "snapshots"),
    ("backtrace", "backtraces"),
    ("real", "`real`: arithmetic on reals, and printing them"),
    ("math", "`math`: `sqrt`, `sin`, `cos`, `atan`, `exp`, `ln`"),
    ("defmt", "`defmt`: logging errors, events and traps"),
    ("step", "single steps"),
    ("int64", "`int64`: arithmetic, signed and unsigned"),
    ("double", "`double`: arithmetic, and the functions of `math`"),
];

/// How many of them come before those for 64-bit values.
const NARROW: usize = FEATURES.len() - 2;

/// The bytes of the script's own cells in `bench/chip/src/bin/probe.rs`.
const SCRIPT_CELLS: u64 = 256 * 4;

/// Weigh the core and the updater in firmware, and fail if one is over a budget or the core links a panic or `core::fmt`
#[derive(clap::Args)]
pub struct Size {
    /// Build for the Cortex-M4 alone
    #[arg(long)]
    m4: bool,
    /// Weigh native code alone
    #[arg(long)]
    native: bool,
    /// List the largest functions and constants on the Cortex-M4
    #[arg(long)]
    symbols: bool,
    /// Rewrite the tables of docs/performance.md
    #[arg(long, conflicts_with = "m4")]
    write: bool,
}

impl Size {
    pub fn execute(self) -> Result<()> {
        let chips = if self.m4 { &CHIPS[..1] } else { &CHIPS };
        let boards = Vec::from_iter(chips.iter().map(|chip| chip.0));
        let headings = |first| [first].into_iter().chain(chips.iter().map(|chip| chip.1));
        let compiler = Compiler::build()?;
        let script = compiler.image(Path::new("bench/chip/scripts/probe.p"), true)?;

        if self.native {
            let faults = native::weigh(&script, self.write)?;
            ensure!(faults.is_empty(), "{}", faults.join("\n"));
            return Ok(());
        }

        // Rung 0 is the empty firmware.
        let ladder = (0..=FEATURES.len()).map(|count| probes(count, &boards)).collect::<Result<Vec<_>>>()?;
        let added = |from: usize, to: usize, bytes: fn(&Elf) -> u64| {
            let pairs = ladder[from].iter().zip(&ladder[to]);
            Vec::from_iter(pairs.map(|(from, to)| bytes(&to.elf).saturating_sub(bytes(&from.elf))))
        };
        let mut prices = Table::new(headings("bytes of flash"));
        for (rung, (_, name)) in FEATURES.iter().enumerate() {
            let name = if rung == 0 { name.to_string() } else { format!("+ {name}") };
            prices.row(name, added(rung, rung + 1, |elf| elf.flash).into_iter().map(grouped));
        }
        let meter = rig::firmware("probe", &["machine", "int64"], &boards)?;
        let beyond_the_core =
            meter.iter().zip(&ladder[1]).map(|(with, core)| with.elf.flash - core.elf.flash);
        prices.row("`int64` on top of the first row alone", beyond_the_core.map(grouped));
        if self.symbols {
            println!("{}", largest(&ladder[1][0].elf, "integers only"));
            println!("{}", largest(&ladder[FEATURES.len()][0].elf, "every feature"));
        }

        let ram = added(0, NARROW, |elf| elf.ram).into_iter().map(|ram| ram.checked_sub(SCRIPT_CELLS));
        let mut budgets = Table::new(headings("bytes").chain(["budget, Cortex-M4"]));
        let mut faults = Vec::new();
        let typical = typical::weigh(&compiler, &boards, &ladder[0])?;
        if self.symbols {
            println!("{}", largest(&typical.firmwares[0].elf, "typical embedding"));
            println!("{}", largest(&typical.in_c.0.elf, "the same in C"));
        }
        for (name, figures, budget) in [
            ("flash: typical embedding", typical.flash, 14 * 1024),
            ("flash: the same in C", vec![typical.in_c.1], 16 * 1024),
            ("native stack: a call in it", typical.stack, 768),
            ("flash: all but 64-bit values and tasks", added(0, NARROW, |elf| elf.flash), 34 * 1024),
            ("flash: `int64` and `double` add", added(NARROW, FEATURES.len(), |elf| elf.flash), 23 * 1024),
            (
                "RAM beyond the script's own cells",
                ram.collect::<Option<_>>().context("the probe has no STORE")?,
                1280,
            ),
            ("native stack during `run`", stack(&compiler, "tour", &["stack"], &boards)?, 512),
            (
                "the same with `int64` and `double`",
                stack(&compiler, "tour-wide", &["stack", "int64", "double"], &boards)?,
                1536,
            ),
        ] {
            if figures[0] > budget {
                faults.push(format!("{name}: {} bytes are over the budget of {budget}", figures[0]));
            }
            let figures =
                (0..boards.len()).map(|board| figures.get(board).copied().map(grouped).unwrap_or_default());
            budgets.row(name, figures.chain([grouped(budget)]));
        }
        page::show("budgets", budgets, self.write)?;
        page::show("prices", prices, self.write)?;

        let with_exports = 1 + FEATURES.iter().position(|feature| feature.0 == "exports").unwrap_or_default();
        faults.extend(updater::weigh(&compiler, ladder[with_exports][0].elf.flash, self.write)?);

        faults.extend(tasks::weigh(&compiler, self.write)?);
        faults.extend(native::weigh(&script, self.write)?);

        check_the_check()?;
        ladder.iter().flatten().chain(&meter).try_for_each(|probe| probe.run(&script).map(drop))?;
        for probe in ladder.iter().flatten().chain(&meter).chain(&typical.firmwares).chain([&typical.in_c.0])
        {
            let found =
                Vec::from_iter(probe.elf.symbols.iter().filter(|symbol| is_panic(symbol) || is_fmt(symbol)));
            if !found.is_empty() {
                let names = found.iter().map(|symbol| format!("\n    {}", symbol.name)).collect::<String>();
                faults.push(format!("{} links a panic or `core::fmt`:{names}", probe.path.display()));
            }
        }
        for (rung, probes) in ladder.iter().enumerate() {
            // Those that have the features show that the symbols would give it away.
            let is_wrong = |probe: &&Firmware| probe.elf.symbols.iter().any(is_wide) != (rung > NARROW);
            faults.extend(probes.iter().filter(is_wrong).map(|probe| {
                format!("{} must link code for 64-bit values just if it enables them", probe.path.display())
            }));
        }
        ensure!(faults.is_empty(), "{}", faults.join("\n"));
        println!("Within the budgets. No panic and no `core::fmt` is linked.");
        Ok(())
    }
}

/// The probe with the first `count` features, for each board.
fn probes(count: usize, boards: &[Board]) -> Result<Vec<Firmware>> {
    rig::firmware("probe", &Vec::from_iter(FEATURES[..count].iter().map(|feature| feature.0)), boards)
}

/// The bytes of flash on the Cortex-M4 for the typical embedding, and for every feature but 64-bit values and tasks.
pub fn least_and_most_flash() -> Result<[u64; 2]> {
    let flash = |count| anyhow::Ok(probes(count, &[Board::Mps2])?[0].elf.flash);
    let empty = flash(0)?;
    Ok([typical::firmwares(&[Board::Mps2])?[0].elf.flash - empty, flash(NARROW)? - empty])
}

/// The most native stack that `run` takes on each board, in either form of code.
fn stack(compiler: &Compiler, script: &str, features: &[&str], boards: &[Board]) -> Result<Vec<u64>> {
    let tour = &Path::new("bench/chip/scripts").join(script).with_extension("p");
    let images = [compiler.image(tour, false)?, compiler.image(tour, true)?];
    let deepest = |runner: &Firmware| {
        images.iter().try_fold(0, |deepest, image| {
            let log = runner.run(image)?;
            ensure!(log.first_line() == "tour", "{} ended early: {}", tour.display(), log.first_line());
            Ok(log.figure("stack")?.max(deepest))
        })
    };
    rig::firmware("runner", features, boards)?.iter().map(deepest).collect()
}

fn is_panic(symbol: &Symbol) -> bool {
    symbol.name.ends_with("a_panic_is_linked") || symbol.name.starts_with("core::panicking")
}

fn is_fmt(symbol: &Symbol) -> bool {
    symbol.name.contains("core::fmt")
}

fn is_wide(symbol: &Symbol) -> bool {
    symbol.name.contains("pmachine_core") && ["wide", "double"].iter().any(|word| symbol.name.contains(word))
}

/// Makes sure that this toolchain's symbols would give a panic and `core::fmt` away.
fn check_the_check() -> Result<()> {
    let symbols = rig::firmware("probe", &["control"], &[Board::Mps2])?.remove(0).elf.symbols;
    ensure!(
        symbols.iter().any(is_panic) && symbols.iter().any(is_fmt),
        "firmware that panics and formats passes the check of the symbols, so the check is broken"
    );
    Ok(())
}

fn largest(elf: &Elf, title: &str) -> Table {
    let mut symbols = Vec::from_iter(elf.symbols.iter().filter(|symbol| symbol.size >= 64));
    symbols.sort_by_key(|symbol| std::cmp::Reverse(symbol.size));
    let mut table = Table::new([title, "bytes"]);
    for symbol in symbols {
        table.row(format_args!("{:.90}", symbol.name), [grouped(symbol.size)]);
    }
    table
}
