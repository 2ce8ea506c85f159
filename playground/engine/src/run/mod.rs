//! One run of a program, which can be wound back.
//!
//! A [`State`] is all that the run is after some number of steps, and can be copied. The [`World`] is what cannot: the
//! keyboard and the files. It keeps each answer that it gave, so a copy of an earlier state runs the same way again.

mod effect;
mod keyboard;
mod kinds;
mod state;
mod transcript;
mod world;

use std::collections::VecDeque;
use std::rc::Rc;

use pmachine_debugger::Machine;
use pmachine_desktop::Script;

pub use self::kinds::Kind;
pub use self::state::{Ending, State};
pub use self::transcript::Voice;
use self::world::World;
use crate::author::Author;

/// The least work between two checkpoints. Going back does up to so much again.
const LEAST_INTERVAL: u64 = 1 << 16;

/// The checkpoints have about so many cells in all, and there are no more than `MOST_CHECKPOINTS`.
const CHECKPOINT_CELLS: usize = 1 << 24;
const MOST_CHECKPOINTS: usize = 64;

pub struct Run<'a> {
    now: State<'a>,
    world: World<'a>,
    /// Oldest first, and never empty. The run cannot go back beyond the first.
    checkpoints: VecDeque<State<'a>>,
}

impl<'a> Run<'a> {
    pub fn new(script: &'a Script, author: Rc<Author<'a>>, machine: Machine<'a>) -> Self {
        let (mut now, mut world) = (State::new(script, author, machine), World::new(script));
        now.finish_instruction(&mut world);
        Self { checkpoints: [now.clone()].into(), now, world }
    }

    /// Goes to the start, and forgets the input.
    pub fn restart(&mut self) {
        let (script, mut machine) = (self.now.script, self.now.machine.clone());
        machine.load(script.program()).expect("it has loaded before");
        *self = Self::new(script, self.now.author.clone(), machine);
    }

    pub fn now(&self) -> &State<'a> {
        &self.now
    }

    pub fn keyboard(&mut self) -> &mut keyboard::Keyboard {
        self.world.keyboard()
    }

    /// Runs one instruction. It gives false if the run has ended, or waits for input.
    pub fn step(&mut self) -> bool {
        if !self.now.step(&mut self.world) {
            return false;
        }
        let cells = self.now.machine.store().len();
        let newest = self.checkpoints.back().map_or(0, |checkpoint| checkpoint.work);
        if self.now.work >= newest + LEAST_INTERVAL.max(cells as u64 / 4) {
            if self.checkpoints.len() >= (CHECKPOINT_CELLS / cells).clamp(3, MOST_CHECKPOINTS) {
                self.checkpoints.pop_front();
                self.world.forget_before(self.checkpoints[0].answers);
            }
            self.checkpoints.push_back(self.now.clone());
        }
        true
    }

    /// The fewest steps that the run can go back to.
    pub fn earliest(&self) -> u64 {
        self.checkpoints[0].steps
    }

    /// Goes back to the last checkpoint that has no more than so many steps, or else to the first.
    pub fn rewind_to_checkpoint(&mut self, steps: u64) {
        let later = self.checkpoints.partition_point(|checkpoint| checkpoint.steps <= steps);
        self.now = self.checkpoints[later.saturating_sub(1)].clone();
    }

    /// Goes to where the run was after so many steps.
    pub fn rewind(&mut self, steps: u64) {
        self.rewind_to_checkpoint(steps);
        while self.now.steps < steps && self.step() {}
    }
}
