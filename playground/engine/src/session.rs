//! What the user does with a loaded program: going forward to a goal, going back, typing, and looking into STORE.

use std::ops::Range;

use serde_json::{Value, json};

use crate::loaded::Loaded;
use crate::picture::Before;
use crate::request::{Command, Stride};
use crate::view::View;

/// The work of one slice, which takes a few milliseconds.
const SLICE: u64 = 20_000;

/// A fold opens by so many cells at each end.
const UNFOLDED: i32 = 32;

/// The oldest of more ranges than this are folded again.
const MOST_OPENED: usize = 32;

pub struct Session<'a> {
    pub loaded: Loaded<'a>,
    pub before: Option<Before>,
    pub opened: Vec<Range<i32>>,
    pub is_at_breakpoint: bool,
    /// It stays while the program waits for input.
    goal: Option<Stride>,
    /// Whether the goal must wait for the user to type.
    is_starved: bool,
}

impl<'a> Session<'a> {
    pub fn new(loaded: Loaded<'a>) -> Self {
        Self {
            loaded,
            before: None,
            opened: Vec::new(),
            is_at_breakpoint: false,
            goal: None,
            is_starved: false,
        }
    }

    pub fn is_under_way(&self) -> bool {
        self.goal.is_some() && !self.is_starved
    }

    pub fn obey(&mut self, command: Command) -> Value {
        match command {
            Command::View => return json!(View::of(self)),
            Command::Find { text } => return json!(self.find(&text)),
            Command::Breakpoints { lines } => return json!(lines),
            Command::Go { goal } => {
                self.set_out();
                self.goal = Some(goal);
            }
            Command::Stop => self.goal = None,
            Command::Back { .. } => {
                self.set_out();
                self.loaded.run.rewind(self.loaded.run.now().steps.saturating_sub(1));
            }
            Command::Restart => {
                self.set_out();
                self.before = None;
                self.loaded.run.restart();
            }
            Command::Type { lines } => {
                lines.iter().for_each(|line| self.loaded.run.keyboard().type_line(line));
                self.is_starved = false;
            }
            Command::EndInput => {
                self.loaded.run.keyboard().close();
                self.is_starved = false;
            }
            Command::Unfold { start, end } => {
                self.open(start..end.min(start.saturating_add(UNFOLDED)));
                self.open(start.max(end.saturating_sub(UNFOLDED))..end);
            }
            Command::Fold => self.opened.clear(),
        }
        Value::Null
    }

    fn set_out(&mut self) {
        self.before = Some(Before::of(self.loaded.run.now()));
        (self.goal, self.is_starved, self.is_at_breakpoint) = (None, false, false);
    }

    /// Runs for a slice, and says whether there is more to do.
    pub fn advance(&mut self) -> bool {
        let end = self.loaded.run.now().work + SLICE;
        while self.is_under_way() && self.loaded.run.now().work < end {
            self.is_starved = !self.loaded.run.step();
            if self.loaded.run.now().ending.is_some() || !self.is_starved && self.goal != Some(Stride::Run) {
                self.goal = None;
            }
        }
        self.is_under_way()
    }

    fn open(&mut self, cells: Range<i32>) {
        self.opened.push(cells);
        self.opened.drain(..self.opened.len().saturating_sub(MOST_OPENED));
    }

    fn find(&mut self, text: &str) -> Result<i32, String> {
        let size = self.loaded.run.now().machine.store().len() as i32;
        let address: i32 = text.trim().parse().map_err(|_| "no")?;
        if !(0..size).contains(&address) {
            return Err(format!("the addresses of STORE are 0 to {}", size - 1));
        }
        self.open(address - 4..address + 5);
        Ok(address)
    }
}
