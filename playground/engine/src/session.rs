//! What the user does with a loaded program: going forward and back, typing, and looking into STORE.

use std::ops::Range;

use pmachine_debugger::{Datum, Frame, Kind};
use serde_json::{Value, json};

use crate::journey::{self, Journey, Motion};
use crate::loaded::Loaded;
use crate::picture::Before;
use crate::request::{Command, Stride};
use crate::view::View;

/// A fold opens by so many cells at each end.
const UNFOLDED: i32 = 32;

/// So many cells are drawn on each side of one that is found.
const NEIGHBOURS: i32 = 4;

/// The oldest of more ranges than this are folded again.
const MOST_OPENED: usize = 32;

pub struct Session<'a> {
    pub loaded: Loaded<'a>,
    pub journey: Journey,
    pub before: Option<Before>,
    pub opened: Vec<Range<i32>>,
    /// Whether the user goes by instructions, and so wants to see inside the run-time library too.
    pub is_close_up: bool,
}

impl<'a> Session<'a> {
    pub fn new(loaded: Loaded<'a>) -> Self {
        Self { loaded, journey: Journey::default(), before: None, opened: Vec::new(), is_close_up: true }
    }

    pub fn obey(&mut self, command: Command) -> Value {
        if let Command::Go { goal } | Command::Back { goal } = command {
            self.is_close_up = goal == Stride::Instruction;
        }
        let Self { loaded, journey, before, .. } = self;
        match command {
            Command::View => return json!(View::of(self)),
            Command::Find { text } => return json!(self.find(&text)),
            Command::Breakpoints { lines } => return json!(journey.set_breakpoints(loaded, lines)),
            Command::Go { .. } if loaded.run.now().ending.is_some() => {}
            Command::Go { goal } => {
                *before = Some(Before::of(loaded, goal != Stride::Run));
                journey.set_out(loaded, goal);
            }
            Command::Stop => journey.motion = Motion::Still,
            Command::Back { goal } => {
                (*before, journey.motion) = (Some(Before::of(loaded, true)), Motion::Still);
                journey::go_back(loaded, goal);
            }
            Command::Restart => {
                (*before, journey.motion) = (None, Motion::Still);
                loaded.run.restart();
            }
            Command::Type { lines } => {
                lines.iter().for_each(|line| loaded.run.keyboard().type_line(line));
                self.feed();
            }
            Command::EndInput => {
                loaded.run.keyboard().close();
                self.feed();
            }
            Command::Unfold { start, end } => {
                self.open(start..end.min(start.saturating_add(UNFOLDED)));
                self.open(start.max(end.saturating_sub(UNFOLDED))..end);
            }
            Command::Fold => self.opened.clear(),
        }
        Value::Null
    }

    /// The offset and the frame of the program's call that the run is in, if the run-time library is not to be shown.
    pub fn library_call(&self) -> Option<(u32, i32)> {
        let Loaded { author, debugger, run, .. } = &self.loaded;
        let calls = self.loaded.inspector().calls(run.now().machine.task()).enumerate();
        let (depth, (offset, mp)) = calls
            .take_while(|_| !self.is_close_up && author.course.is_none())
            .find(|(_, (at, _))| debugger.place(*at).is_some())?;
        debugger.instruction_at(offset).filter(|_| depth > 0).map(|offset| (offset, mp))
    }

    /// Runs for a slice, and says whether there is more to do.
    pub fn advance(&mut self) -> bool {
        self.journey.advance(&mut self.loaded)
    }

    fn feed(&mut self) {
        if self.journey.motion == Motion::Starved {
            self.journey.motion = Motion::UnderWay;
        }
    }

    fn open(&mut self, cells: Range<i32>) {
        self.opened.push(cells);
        self.opened.drain(..self.opened.len().saturating_sub(MOST_OPENED));
    }

    /// Opens the cell of a variable, or the one whose address is the value of an expression.
    fn find(&mut self, text: &str) -> Result<i32, String> {
        let (inspector, machine) = (self.loaded.inspector(), &self.loaded.run.now().machine);
        let frame = inspector.innermost(machine.task()).unwrap_or_else(Frame::of_globals);
        let value = inspector.evaluate(&frame, text)?;
        let address = match (inspector.cells(&value), inspector.read(&value)) {
            (Some((address, _)), _) => address as i128,
            (_, Ok(Datum::Ordinal(Kind::Integer, number))) => number,
            _ => return Err("this is neither a variable nor an address".into()),
        };
        let size = self.loaded.author.listing.cells(machine.store()) as i32;
        let address = i32::try_from(address).ok().filter(|address| (0..size).contains(address));
        let address = address.ok_or_else(|| format!("the addresses of STORE are 0 to {}", size - 1))?;
        self.open(address - NEIGHBOURS..address + NEIGHBOURS + 1);
        Ok(address)
    }
}
