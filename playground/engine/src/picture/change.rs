//! Telling what the last step changed.

use std::ops::Range;

use pmachine_core::Registers;

use super::layout::Layout;
use crate::author::Memory;
use crate::loaded::Loaded;

/// The machine before the step.
pub struct Before {
    pub registers: Registers,
    store: Vec<i32>,
    live: Vec<Range<i32>>,
    /// Whether cells that have joined a stack or the heap count as changed. After a long run, nearly all would.
    counts_new_cells: bool,
}

impl Before {
    pub fn of(loaded: &Loaded<'_>, counts_new_cells: bool) -> Self {
        let Memory { cells, registers } = loaded.memory();
        Self { registers, store: cells.into(), live: Layout::of(loaded).live(), counts_new_cells }
    }

    /// Whether a cell that now holds `bits` has changed.
    pub fn differs(&self, address: i32, bits: i32, is_live: bool) -> bool {
        match is_live && !self.live.iter().any(|cells| cells.contains(&address)) {
            true => self.counts_new_cells,
            false => self.store[address as usize] != bits,
        }
    }

    /// The cells that were live and still are, and now hold something else.
    pub fn overwritten(&self, store: &[i32], live: Vec<Range<i32>>) -> impl Iterator<Item = i32> {
        self.live.iter().cloned().flatten().filter(move |&address| {
            self.store[address as usize] != store[address as usize]
                && live.iter().any(|cells| cells.contains(&address))
        })
    }
}
