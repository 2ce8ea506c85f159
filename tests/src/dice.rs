//! Seeded choices for generators of programs, arranged so that a program can be shrunk.
//!
//! A generator puts each statement, expression or declaration in a *part*. A part has a seed of
//! its own, so it can be pruned without changing the others. In a pruned part every choice is the
//! first, which the generator makes its simplest. A shrunk program is thus as well-formed as any.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use fastrand::Rng;

/// The source of a generator's choices.
pub struct Dice {
    /// None inside a pruned part.
    rng: Option<Rng>,
    pruned: HashSet<u64>,
    parts: Vec<u64>,
    /// Each changes the seeds of a few parts, unless it is 0.
    salts: Vec<u8>,
}

impl Dice {
    /// The choices for a seed, with none pruned.
    pub fn new(seed: u64) -> Self {
        Self::pruned(seed, HashSet::new())
    }

    pub(crate) fn pruned(seed: u64, pruned: HashSet<u64>) -> Self {
        Self { rng: Some(Rng::with_seed(seed)), pruned, parts: Vec::new(), salts: Vec::new() }
    }

    /// The choices for a seed, with some parts made anew: a fuzzer that changes one salt keeps most
    /// of the program.
    pub fn salted(seed: u64, salts: &[u8]) -> Self {
        Self { salts: salts.into(), ..Self::new(seed) }
    }

    /// The parts that were made and not pruned, each before those inside it.
    pub(crate) fn into_parts(self) -> Vec<u64> {
        self.parts
    }

    /// A number below `end`.
    pub fn below(&mut self, end: usize) -> usize {
        // Always one draw of 64 bits, so that a changed `end` leaves later choices alone.
        self.rng.as_mut().map_or(0, |rng| (rng.u64(..) % end as u64) as usize)
    }

    /// A number in `range`.
    pub fn range(&mut self, range: RangeInclusive<i32>) -> i32 {
        range.start().wrapping_add(self.below(range.end().abs_diff(*range.start()) as usize + 1) as i32)
    }

    /// True so many times in a hundred.
    pub fn chance(&mut self, percent: usize) -> bool {
        self.below(100) >= 100 - percent
    }

    /// One of `items`.
    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// One of `items`, if there are any.
    pub fn any<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len().max(1))).cloned()
    }

    /// One of `items`, each as likely as its weight.
    pub fn weighted<T: Copy>(&mut self, items: &[(usize, T)]) -> T {
        let mut left = self.below(items.iter().map(|&(weight, _)| weight).sum());
        let reached =
            |&&(weight, _): &&(usize, T)| left.checked_sub(weight).map(|rest| left = rest).is_none();
        items.iter().find(reached).expect("the number is below the sum").1
    }
}

/// Something that makes its choices with [`Dice`].
pub trait Generator: Sized {
    /// Its dice.
    fn dice(&mut self) -> &mut Dice;

    /// Makes a part that can be pruned.
    fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let dice = self.dice();
        let salt = |seed: u64| dice.salts.get(usize::from(seed as u8)).map_or(0, |&salt| u64::from(salt));
        let seed = dice.rng.as_mut().map(|rng| rng.u64(..)).map(|seed| seed ^ salt(seed) << 8);
        let seed = seed.filter(|seed| !dice.pruned.contains(seed));
        dice.parts.extend(seed);
        let outer = std::mem::replace(&mut dice.rng, seed.map(Rng::with_seed));
        let made = make(self);
        self.dice().rng = outer;
        made
    }

    /// Makes a part so many times in a hundred, and nothing once it is pruned.
    fn maybe(&mut self, percent: usize, make: impl FnOnce(&mut Self)) {
        self.part(|this| {
            if this.dice().chance(percent) {
                make(this);
            }
        });
    }
}

impl Generator for Dice {
    fn dice(&mut self) -> &mut Dice {
        self
    }
}
