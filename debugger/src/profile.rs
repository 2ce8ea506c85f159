//! Where the instructions and the fuel went, by routine and by line.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::{Debugger, Meter};

/// What a routine or a line has cost, without the user's routines that it called, and with the run-time library's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// The routine, also if it was inlined.
    pub routine: String,
    /// The file that it is in.
    pub file: String,
    /// The line; for a whole routine, its first that has code.
    pub line: u32,
    /// How many instructions were run.
    pub instructions: u64,
    /// The fuel that they took.
    pub fuel: u64,
}

/// Each list has all that ran, the most instructions first.
#[non_exhaustive]
pub struct Profile {
    /// By routine.
    pub routines: Vec<Cost>,
    /// By line.
    pub lines: Vec<Cost>,
}

/// Sums the costs that have the same key. Each comes with the number of its routine.
fn summed<K: Ord>(costs: &[(u32, Cost)], key: impl Fn(u32, &Cost) -> K) -> Vec<Cost> {
    let mut sums = BTreeMap::new();
    for (routine, cost) in costs {
        let sum = sums.entry(key(*routine, cost)).or_insert_with(|| Cost {
            instructions: 0,
            fuel: 0,
            ..cost.clone()
        });
        sum.line = if sum.file == cost.file { sum.line.min(cost.line) } else { sum.line };
        sum.instructions += cost.instructions;
        sum.fuel += cost.fuel;
    }
    let mut sums = Vec::from_iter(sums.into_values().filter(|sum| sum.instructions > 0));
    sums.sort_by_key(|sum| Reverse(sum.instructions));
    sums
}

impl Meter {
    /// The profile so far.
    pub fn profile(&self, debugger: &Debugger) -> Profile {
        let costs = Vec::from_iter(self.counts(debugger).filter_map(|(offset, count)| {
            let ((number, routine), (file, line)) =
                match debugger.info.routine(offset).zip(debugger.place(offset)) {
                    Some(known) => known,
                    // The start of a program may come before its first line.
                    None if count.instructions > 0 => ((0, "main program"), (debugger.info.source(), 0)),
                    None => return None,
                };
            Some((
                number,
                Cost {
                    routine: routine.into(),
                    file: file.into(),
                    line,
                    instructions: count.instructions,
                    fuel: count.fuel,
                },
            ))
        }));
        Profile {
            routines: summed(&costs, |routine, _| routine),
            lines: summed(&costs, |routine, cost| (routine, cost.file.clone(), cost.line)),
        }
    }
}
