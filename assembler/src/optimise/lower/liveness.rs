//! Finds the times at which each value is alive.
//!
//! Steps are numbered through the blocks in order. Step n reads at time 2n and writes at 2n + 1.
//! A block has one number before its steps, at which its parameters are written, and one after, at
//! which its edges read.

use std::collections::BTreeMap;

use super::Block;
use crate::optimise::graph::{Graph, VISITS_PER_BLOCK};
use crate::optimise::ir::{BlockId, Value};

pub type Time = u32;

/// Stretches of time that do not overlap: the start of each, and its end, which is not in it.
#[derive(Clone, Default)]
pub struct Lifetime(BTreeMap<Time, Time>);

impl Lifetime {
    pub fn start(&self) -> Option<Time> {
        self.0.keys().next().copied()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn stretches(&self) -> impl Iterator<Item = (Time, Time)> {
        self.0.iter().map(|(&start, &end)| (start, end))
    }

    /// The last stretch that overlaps `start..end`.
    fn meeting(&self, start: Time, end: Time) -> Option<(Time, Time)> {
        self.0
            .range(..end)
            .next_back()
            .map(|(&start, &end)| (start, end))
            .filter(|&(_, other_end)| other_end > start)
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let (short, long) = if self.len() < other.len() { (self, other) } else { (other, self) };
        short.stretches().any(|(start, end)| long.meeting(start, end).is_some())
    }

    /// Whether one value lasts from before the step that reads at `time` until after it.
    pub fn outlasts(&self, time: Time) -> bool {
        self.meeting(time, time + 1).is_some_and(|(_, end)| end > time + 1)
    }

    pub fn add(&mut self, mut start: Time, mut end: Time) {
        while let Some((other_start, other_end)) = self.meeting(start, end) {
            self.0.remove(&other_start);
            (start, end) = (start.min(other_start), end.max(other_end));
        }
        self.0.insert(start, end);
    }

    pub fn add_all(&mut self, other: &Self) {
        other.stretches().for_each(|(start, end)| self.add(start, end));
    }
}

/// The time at which each block starts, and at which the last ends.
pub fn block_starts(blocks: &[Block]) -> Vec<Time> {
    let mut starts = vec![0];
    for block in blocks {
        starts.push(starts[starts.len() - 1] + 2 * (block.steps.len() as Time + 2));
    }
    starts
}

/// The times at which the steps of a block read.
pub fn step_times(block_start: Time) -> impl Iterator<Item = Time> {
    (block_start + 2..).step_by(2)
}

/// The lifetime of each value; none if far more are alive at once than any window holds.
pub fn lifetimes(blocks: &[Block], graph: &Graph, value_count: usize) -> Option<Vec<Lifetime>> {
    let starts = block_starts(blocks);
    let (mut births, mut uses) = (vec![None; value_count], Vec::<(Value, BlockId, Time)>::new());
    for (number, block) in blocks.iter().enumerate() {
        block
            .parameters
            .iter()
            .for_each(|parameter| births[parameter.index()] = Some((number, starts[number] + 1)));
        for (step, time) in block.steps.iter().zip(step_times(starts[number])) {
            uses.extend(step.reads().map(|value| (value, number, time + 1)));
            step.defines().for_each(|value| births[value.index()] = Some((number, time + 1)));
        }
        uses.extend(block.passes().map(|value| (value, number, starts[number + 1])));
    }
    uses.sort_unstable();
    let mut uses = uses.into_iter().peekable();
    let mut budget = VISITS_PER_BLOCK * blocks.len();
    // For each block, the last value that was found alive in it, and until when.
    let mut ends = vec![(usize::MAX, 0); blocks.len()];
    let mut lifetimes = vec![Lifetime::default(); value_count];
    let (mut work, mut alive_in) = (vec![], vec![]);
    for (index, birth) in births.into_iter().enumerate() {
        while let Some((_, block, end)) = uses.next_if(|(value, ..)| value.index() == index) {
            work.push((block, end));
        }
        let Some((home, born)) = birth else {
            debug_assert!(work.is_empty(), "a value that is read is defined");
            continue;
        };
        work.push((home, born + 1));
        while let Some((block, end)) = work.pop() {
            if ends[block].0 != index {
                ends[block] = (index, end);
                alive_in.push(block);
                if block != home {
                    budget = budget.checked_sub(1)?;
                    work.extend(graph.predecessors[block].iter().map(|&(from, _)| (from, starts[from + 1])));
                }
            }
            ends[block].1 = ends[block].1.max(end);
        }
        alive_in.sort_unstable();
        let stretch = |block: BlockId| (if block == home { born } else { starts[block] }, ends[block].1);
        for run in alive_in.chunk_by(|&a, &b| stretch(a).1 == stretch(b).0) {
            lifetimes[index].add(stretch(run[0]).0, stretch(run[run.len() - 1]).1);
        }
        alive_in.clear();
    }
    Some(lifetimes)
}
