//! Counts how often each instruction runs, and the fuel that it takes.

use crate::{Debugger, Machine};

/// What one instruction has cost.
#[derive(Clone, Copy, Default)]
pub struct Count {
    pub runs: u64,
    /// These two have what the run-time library did for it, too.
    pub instructions: u64,
    pub fuel: u64,
}

/// The counts for one program, summed over all the machines that it is told of.
pub struct Meter {
    /// By offset.
    counts: Vec<Count>,
    /// The last instruction that had a line, which pays for the library's.
    payer: usize,
    /// The fuel used before the instruction that is running.
    fuel_before: Option<u64>,
}

impl Meter {
    /// All zeros.
    pub fn new(debugger: &Debugger) -> Self {
        Self { counts: vec![Count::default(); debugger.map.len() + 1], payer: 0, fuel_before: None }
    }

    /// The machine is about to run an instruction.
    #[inline]
    pub fn before(&mut self, debugger: &Debugger, machine: &Machine<'_>) {
        let pc = machine.registers().pc;
        let at = (pc as usize).min(self.counts.len() - 1);
        if debugger.map.spot(pc).place != 0 {
            self.payer = at;
        }
        self.counts[at].runs += 1;
        self.counts[self.payer].instructions += 1;
        self.fuel_before = Some(machine.fuel_used());
    }

    /// It has done so.
    #[inline]
    pub fn after(&mut self, machine: &Machine<'_>) {
        if let Some(before) = self.fuel_before.take() {
            self.counts[self.payer].fuel += machine.fuel_used().saturating_sub(before);
        }
    }

    /// The offset of each instruction, and how often it has run.
    pub fn runs<'a>(&'a self, debugger: &'a Debugger) -> impl Iterator<Item = (u32, u64)> {
        self.counts(debugger).map(|(offset, count)| (offset, count.runs))
    }

    pub(crate) fn counts<'a>(&'a self, debugger: &'a Debugger) -> impl Iterator<Item = (u32, Count)> {
        debugger.map.starts.iter().map(|&offset| (offset, self.counts[offset as usize]))
    }
}
