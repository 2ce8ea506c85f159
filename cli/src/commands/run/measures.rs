//! `--stats`, `--profile`, `--coverage` and `--dump`.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_core::format::section;
use pmachine_core::interface::Exported;
use pmachine_debugger::{Cost, Debugger, Machine, Meter};
use pmachine_desktop::{Script, SharedConsole, whole_path};

use super::Run;
use crate::failure::{Failure, Outcome};
use crate::output_file;

/// The rest of a profile's routines or lines are summed in one row.
const MAX_ROWS: usize = 40;

#[derive(Clone, clap::Args)]
pub struct MeasureArgs {
    /// Show the fuel used and the peak of STORE on standard error; with --host, the most fuel for a call of each export; at -O0, the instructions by mnemonic
    #[arg(long)]
    stats: bool,
    /// Show instructions and fuel by routine and by line on standard error
    #[arg(long)]
    profile: bool,
    /// Write how often each line ran, in the format of LCOV. A source is not optimised
    #[arg(long, value_name = "FILE")]
    coverage: Option<PathBuf>,
    /// Show the registers and the live cells at the end, or at a trap. A source is not optimised, unless with -O1
    #[arg(long)]
    pub dump: bool,
}

impl MeasureArgs {
    pub fn covers(&self) -> bool {
        self.coverage.is_some()
    }

    /// Refuses an image that lacks what is to be counted.
    pub fn check(&self, script: &Script) -> Outcome {
        let lacks = |tag| script.program().section(tag).is_none();
        let (flag, cause) = match (self.covers(), self.profile) {
            (true, _) if lacks(section::NUMBERS) => ("--coverage", "optimised"),
            (true, _) if lacks(section::DEBUG) => ("--coverage", "stripped"),
            (_, true) if lacks(section::DEBUG) => ("--profile", "stripped"),
            _ => return Ok(()),
        };
        Err(Failure::usage(format_args!(
            "{}: the image is {cause}, so {flag} needs its source",
            printable(script.name())
        )))
    }
}

/// The calls of one export.
#[derive(Clone, Copy, Default)]
struct Calls {
    count: u64,
    most_fuel: u64,
}

pub struct Measures<'s> {
    script: &'s Script,
    wanted: MeasureArgs,
    meter: Option<(Meter, Debugger)>,
    /// By the index of the export. It is empty if there is no host to call any.
    calls: Vec<Calls>,
    /// The export that was last called, and the fuel used before.
    last_call: Option<(usize, u64)>,
    fuel_limit: u64,
    /// The fuel used and the peak of STORE, once the run has ended.
    totals: Option<(u64, usize)>,
    dump: String,
}

impl<'s> Measures<'s> {
    pub fn new(script: &'s Script, terms: &Run) -> Self {
        let (wanted, program) = (terms.measures.clone(), script.program());
        let counts_mnemonics = wanted.stats && program.section(section::NUMBERS).is_some();
        let debugger =
            (wanted.profile || wanted.covers() || counts_mnemonics).then(|| Debugger::new(&program));
        let exports = if terms.host.is_some() { program.exports().count() } else { 0 };
        Self {
            script,
            wanted,
            meter: debugger.map(|debugger| (Meter::new(&debugger), debugger)),
            calls: vec![Calls::default(); exports],
            last_call: None,
            fuel_limit: terms.fuel.unwrap_or(u64::MAX),
            totals: None,
            dump: String::new(),
        }
    }

    pub fn is_stepping(&self) -> bool {
        self.meter.is_some()
    }

    #[inline]
    pub fn before(&mut self, machine: &Machine<'_>) {
        if let Some((meter, debugger)) = &mut self.meter {
            meter.before(debugger, machine);
        }
    }

    #[inline]
    pub fn after(&mut self, machine: &Machine<'_>) {
        if let Some((meter, _)) = &mut self.meter {
            meter.after(machine);
        }
        if let Some((index, before)) =
            self.last_call.filter(|&(index, _)| machine.called_export() == Some(index))
        {
            let most = &mut self.calls[index].most_fuel;
            *most = machine.fuel_used().saturating_sub(before).max(*most);
        }
    }

    pub fn called(&mut self, machine: &Machine<'_>) {
        let index = machine.called_export().filter(|&index| self.wanted.stats && index < self.calls.len());
        index.inspect(|&index| self.calls[index].count += 1);
        self.last_call = index.map(|index| (index, machine.fuel_used()));
    }

    pub fn ended(&mut self, machine: &Machine<'_>) {
        let peak = self
            .wanted
            .stats
            .then(|| self.script.listing().peak_store(machine.peak_store(), machine.store()));
        // A run that goes by steps sees the limit only when it has passed it.
        self.totals = Some((machine.fuel_used().min(self.fuel_limit), peak.unwrap_or(0)));
        if self.wanted.dump {
            self.dump = pmachine_desktop::dump(self.script, machine);
        }
    }

    /// Shows what was asked for, if the script ran at all. The coverage replaces none of `inputs`.
    pub fn show(&self, console: &SharedConsole, inputs: &[PathBuf]) -> Outcome {
        let Some((fuel, peak)) = self.totals else { return Ok(()) };
        let mut text = self.dump.clone();
        if self.wanted.stats {
            let _ = write!(
                text,
                "fuel used: {fuel}\npeak STORE: {peak} cells\n{}{}",
                self.calls_text(),
                self.mnemonics_text()
            );
        }
        if let Some((meter, debugger)) = self.meter.as_ref().filter(|_| self.wanted.profile) {
            let profile = meter.profile(debugger);
            text += &table("routine", &profile.routines, |cost| {
                format!("{}, at {}:{}", cost.routine, cost.file, cost.line)
            });
            text += &format!("\n{}", table("line", &profile.lines, |cost| self.line_text(cost)));
        }
        if !text.is_empty() {
            // There is nowhere left to say that this failed.
            let _ = console.0.borrow_mut().say(&text);
        }
        let Some((path, (meter, debugger))) = self.wanted.coverage.as_ref().zip(self.meter.as_ref()) else {
            return Ok(());
        };
        output_file::write(Some(path), meter.coverage(debugger).lcov(whole_path).as_bytes(), None, inputs)
    }

    fn calls_text(&self) -> String {
        let exports = self.script.program().exports().zip(&self.calls);
        let functions = exports.filter(|(export, _)| matches!(export.item, Exported::Function(_)));
        let row = |name: &str, &Calls { count, most_fuel }| match count {
            0 => format!("  {}: never called\n", printable(name)),
            1 => format!("  {}: {most_fuel}, in 1 call\n", printable(name)),
            _ => format!("  {}: {most_fuel}, in {count} calls\n", printable(name)),
        };
        let rows = String::from_iter(functions.map(|(export, calls)| row(export.name, calls)));
        if rows.is_empty() { rows } else { format!("most fuel for one call:\n{rows}") }
    }

    /// How often each of the author's mnemonics ran, if the code is the book's.
    fn mnemonics_text(&self) -> String {
        let Some((meter, debugger)) = self.meter.as_ref().filter(|(_, debugger)| !debugger.is_optimised())
        else {
            return String::new();
        };
        let (listing, mut counts) = (self.script.listing(), BTreeMap::<_, u64>::new());
        for (offset, runs) in meter.runs(debugger).filter(|&(_, runs)| runs > 0) {
            listing
                .mnemonic(offset)
                .into_iter()
                .for_each(|mnemonic| *counts.entry(mnemonic).or_default() += runs);
        }
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let rows =
            String::from_iter(counts.iter().map(|(mnemonic, count)| format!("  {mnemonic}: {count}\n")));
        format!("instructions: {}\n{rows}", counts.iter().map(|(_, count)| count).sum::<u64>())
    }

    fn line_text(&self, cost: &Cost) -> String {
        let text = self
            .script
            .source()
            .and_then(|source| source.line_of_file(&cost.file, cost.line))
            .unwrap_or_default()
            .trim();
        format!("{}:{}  {}", cost.file, cost.line, &text[..text.floor_char_boundary(60)])
    }
}

fn table(title: &str, costs: &[Cost], name: impl Fn(&Cost) -> String) -> String {
    let sums = |costs: &[Cost]| {
        costs.iter().fold((0, 0), |(count, fuel), it| (count + it.instructions, fuel + it.fuel))
    };
    let (total, (shown, rest)) = (sums(costs).0, costs.split_at(costs.len().min(MAX_ROWS)));
    let row = |(instructions, fuel): (u64, u64), name: &str| {
        let share = 100.0 * instructions as f64 / total as f64;
        format!("{instructions:>12} {share:>5.1}% {fuel:>11}  {}\n", printable(name.trim_end()))
    };
    let rows = shown.iter().map(|cost| row((cost.instructions, cost.fuel), &name(cost)));
    let rest = (!rest.is_empty()).then(|| row(sums(rest), &format!("… {} more …", rest.len())));
    format!("instructions  share        fuel  {title}\n{}", String::from_iter(rows.chain(rest)))
}
