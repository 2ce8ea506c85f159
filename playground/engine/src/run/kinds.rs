//! What each cell was last written as. Cells have no tags, so this is how the picture knows a real from an integer.

use std::collections::BTreeSet;
use std::ops::Range;

use pmachine_core::Registers;
use pmachine_core::isa::Type;
use pmachine_core::isa::frame::{MARK, STATIC_LINK};
use pmachine_core::isa::wide::Numeric;

use super::effect::Effect;

/// No more cells between the stack and the heap are remembered to have been written.
const MOST_STRAYS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Unwritten,
    Cell(Type),
    /// The low half of a 64-bit value.
    Low(Numeric),
    High,
    /// The static link that `mst` pushed, and so the second cell of a frame.
    Mark,
}

pub const INTEGER: Kind = Kind::Cell(Type::Integer);
pub const ADDRESS: Kind = Kind::Cell(Type::Address);

#[derive(Clone)]
pub struct Kinds {
    kinds: Vec<Kind>,
    begins_block: Vec<bool>,
    strays: BTreeSet<i32>,
}

impl Kinds {
    pub fn new(cells: usize) -> Self {
        Self {
            kinds: vec![Kind::Unwritten; cells],
            begins_block: vec![false; cells],
            strays: BTreeSet::new(),
        }
    }

    pub fn of(&self, address: i32) -> Kind {
        self.kinds.get(address as usize).copied().unwrap_or(Kind::Unwritten)
    }

    /// Whether a `new` gave this address.
    pub fn begins_block(&self, address: i32) -> bool {
        self.begins_block.get(address as usize) == Some(&true)
    }

    /// The cells that were written while they belonged to neither stack nor heap.
    pub fn strays(&self) -> &BTreeSet<i32> {
        &self.strays
    }

    /// Follows an instruction that has left the registers so.
    #[inline]
    pub(super) fn apply(&mut self, effect: Effect, Registers { sp, np, .. }: Registers) {
        match effect {
            Effect::Nothing => {}
            Effect::Result(low @ Kind::Low(_)) => {
                self.set(sp - 1, low);
                self.set(sp, Kind::High);
            }
            Effect::Result(kind) => self.set(sp, kind),
            Effect::Load(from, kind) => self.set(sp, self.moved(from, kind)),
            Effect::Store { to, from, kind } => {
                self.set(to, self.moved(from, kind));
                if (sp + 1..np).contains(&to) && self.strays.len() < MOST_STRAYS {
                    self.strays.insert(to);
                }
            }
            Effect::Copy { to, from, count } => match (self.range(from, count), self.range(to, count)) {
                (from, to) if from.len() == to.len() => self.kinds.copy_within(from, to.start),
                (_, to) => self.kinds[to].fill(INTEGER),
            },
            Effect::Fill { to, from, count } => self.fill(to, count, self.of(from)),
            Effect::Grow(from) => self.fill(from, sp + 1 - from, Kind::Unwritten),
            Effect::Mark(frame) => {
                self.fill(frame, MARK as i32, Kind::Unwritten);
                self.set(frame + STATIC_LINK as i32, Kind::Mark);
            }
            Effect::New { pointer, count } => {
                let block = self.range(np, count);
                self.kinds[block.clone()].fill(Kind::Unwritten);
                self.begins_block[block].iter_mut().enumerate().for_each(|(at, begins)| *begins = at == 0);
                self.set(pointer, ADDRESS);
            }
        }
    }

    /// The half of a 64-bit value is moved as an integer, and stays what it is.
    fn moved(&self, from: i32, letter: Kind) -> Kind {
        match self.of(from) {
            half @ (Kind::Low(_) | Kind::High) => half,
            _ => letter,
        }
    }

    fn set(&mut self, address: i32, kind: Kind) {
        if let Some(old) = self.kinds.get_mut(address as usize) {
            *old = kind;
        }
    }

    fn fill(&mut self, address: i32, count: i32, kind: Kind) {
        let range = self.range(address, count);
        self.kinds[range].fill(kind);
    }

    /// The part of so many cells that lies in STORE.
    fn range(&self, address: i32, count: i32) -> Range<usize> {
        let within = |address: i32| (address.max(0) as usize).min(self.kinds.len());
        within(address)..within(address.saturating_add(count.max(0)))
    }
}
