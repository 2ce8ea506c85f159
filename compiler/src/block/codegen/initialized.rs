//! Tracks which variables are certain to have a value, so that their flags need no code.
//!
//! A variable never loses its value. So what is learnt holds from there on in the linear code, up to
//! the next place that can be reached without passing there.

use std::collections::{HashMap, HashSet};

use super::frames::Location;
use crate::block::linear::Point;

/// How many things had been learnt, counting those since forgotten.
type Time = usize;

#[derive(Default)]
pub struct Initialized {
    now: Time,
    known: HashSet<Location>,
    /// The same, in order, each with the time just before it was learnt.
    log: Vec<(Time, Location)>,
    first_jumps: HashMap<Point, Time>,
    /// For each open block that has labels, when it was entered.
    blocks: Vec<Option<Time>>,
}

impl Initialized {
    pub fn contains(&self, location: Location) -> bool {
        self.known.contains(&location)
    }

    /// Notes that a variable has a value, and tells whether that is news.
    pub fn insert(&mut self, location: Location) -> bool {
        let is_news = self.known.insert(location);
        if is_news {
            self.log.push((self.now, location));
            self.now += 1;
        }
        is_news
    }

    fn forget_since(&mut self, time: Time) {
        while let Some((_, location)) = self.log.pop_if(|(learnt, _)| *learnt >= time) {
            self.known.remove(&location);
        }
    }

    pub fn jump(&mut self, point: Point) {
        self.first_jumps.entry(point).or_insert(self.now);
    }

    pub fn arrive(&mut self, point: Point) {
        match self.first_jumps.get(&point) {
            Some(&time) => self.forget_since(time),
            // The start of a loop. A `goto` may have entered its body, if the block has labels.
            None => self.arrive_at_label(),
        }
    }

    /// A `goto` can come from anywhere in the label's block, but not from before it was entered.
    pub fn arrive_at_label(&mut self) {
        if let Some(&Some(entered)) = self.blocks.last() {
            self.forget_since(entered);
        }
    }

    pub fn open_block(&mut self, has_labels: bool) {
        self.blocks.push(has_labels.then_some(self.now));
    }

    pub fn close_block(&mut self) {
        self.blocks.pop();
    }
}
