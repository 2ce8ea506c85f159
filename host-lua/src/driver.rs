//! Runs a machine until it needs the Lua half.

use mlua::{IntoLua, Lua, Value};
use pmachine_core::{Event, Machine, Trap};
use pmachine_desktop::TrapReport;

use crate::debugger::Stepping;
use crate::program::{Interface, Loaded};
use crate::streams::{Kept, Reader, Reading};
use crate::{Outcome, Refusal};

/// Why the Lua half is needed. A positive code is the number of an import, from 1.
pub mod code {
    macro_rules! codes {
        ($($(#[$doc:meta])* $name:ident = $number:literal,)*) => {
            $($(#[$doc])* pub const $name: i32 = $number;)*
            pub const ALL: [(&str, i32); [$($number),*].len()] = [$((stringify!($name), $name)),*];
        };
    }

    codes! {
        /// The run has ended, with one result.
        RESULT = 0,
        /// It has ended, with a table of results or with nil for none.
        DONE = -1,
        FUEL = -2,
        /// A step is made, or the line is reached.
        PAUSED = -3,
        /// With text for the writer.
        OUTPUT = -4,
        INPUT = -5,
        /// With the table to raise.
        TRAP = -6,
        /// With the message to raise.
        REFUSED = -7,
    }
}

/// A code, and its values. There are always as many, because Lua takes those without allocating.
pub type Pause = (i32, Value, Value, Value);

pub fn pause(code: i32, value: Value) -> Pause {
    (code, value, Value::Nil, Value::Nil)
}

/// A machine, with all that it needs between two calls from Lua.
pub struct Driver<'a> {
    pub loaded: &'a Loaded,
    pub interface: &'a Interface<'a>,
    pub machine: Machine<'a, Vec<i32>>,
    pub input: Reader,
    pub output: Kept,
    /// The [`Machine::fuel_used`] at which this run is out of fuel.
    pub fuel_end: u64,
    pub stepping: Option<Stepping>,
    /// The import that Lua was asked to serve.
    pub awaited: usize,
    /// Why the last request could not be answered.
    pub complaint: Option<String>,
}

impl Driver<'_> {
    /// Sets the terms of a run.
    #[inline]
    pub fn begin(&mut self, fuel: Option<u64>, stepping: Option<Stepping>) {
        self.fuel_end = fuel.map_or(u64::MAX, |fuel| self.machine.fuel_used().saturating_add(fuel));
        self.stepping = stepping;
    }

    /// Goes on under those terms.
    #[inline]
    pub fn advance(&mut self, lua: &Lua) -> Outcome<Pause> {
        loop {
            let left = self.fuel_end.saturating_sub(self.machine.fuel_used());
            let event = match &mut self.stepping {
                None => self.machine.run(left.min(u32::MAX.into()) as u32),
                Some(stepping) => {
                    if stepping.has_arrived(&self.machine, self.interface) {
                        return Ok(pause(code::PAUSED, Value::Nil));
                    }
                    self.machine.step()
                }
            };
            match event {
                Ok(Event::Done) => return self.results(lua),
                Ok(Event::Import(index)) => {
                    return self.request(lua, index).inspect_err(|_| _ = self.machine.fail_import());
                }
                Ok(event) => {
                    if let Some(pause) = self.attend(lua, event, left)? {
                        return Ok(pause);
                    }
                }
                Err(trap) => return self.trapped(lua, &trap),
            }
        }
    }

    /// Deals with input, output or the end of a slice that had `left` fuel, unless Lua must.
    fn attend(&mut self, lua: &Lua, event: Event, left: u64) -> Outcome<Option<Pause>> {
        match event {
            Event::Output => {
                self.machine.output().write(|byte| self.output.bytes.push(byte));
                match self.output.limit {
                    None => return Ok(Some(pause(code::OUTPUT, self.take_output(lua)?))),
                    Some(limit) if self.output.bytes.len() > limit => {
                        self.output.bytes.truncate(limit);
                        let message = format!(
                            "the output is over its limit of {limit} bytes: take it with vm:output(), or give a writer"
                        );
                        return Ok(Some(pause(code::TRAP, self.stop(lua, "output", message)?)));
                    }
                    Some(_) => {}
                }
            }
            Event::Input(kind) => match self.input.read(kind) {
                Reading::Hungry => return Ok(Some(pause(code::INPUT, Value::Nil))),
                Reading::Value(value) => self.machine.give_input(value)?,
                Reading::Bad(complaint) => {
                    self.complaint = Some(complaint);
                    self.machine.give_input(None)?;
                }
            },
            _ => {
                let spent = match self.stepping {
                    Some(_) => self.machine.fuel_used() > self.fuel_end,
                    None => left <= u32::MAX.into(),
                };
                return Ok(spent.then(|| pause(code::FUEL, Value::Nil)));
            }
        }
        Ok(None)
    }

    pub fn take_output(&mut self, lua: &Lua) -> Outcome<Value> {
        Ok(Value::String(lua.create_string(std::mem::take(&mut self.output.bytes))?))
    }

    #[cold]
    fn trapped(&mut self, lua: &Lua, trap: &Trap) -> Outcome<Pause> {
        let mut report = TrapReport::new(self.loaded.borrow_owner(), trap, self.machine.backtrace());
        if let Some(complaint) = self.complaint.take() {
            report.message = format!("{}: {complaint}", trap.kind());
        }
        Ok(pause(code::TRAP, trap_table(lua, trap.kind().name(), &report)?))
    }

    /// Where the machine is, with a message of the binding's own.
    pub fn report(&self, message: String) -> TrapReport {
        TrapReport::with_message(self.loaded.borrow_owner(), None, message, self.machine.backtrace())
    }

    /// Ends the run for a limit of the binding's own, and gives the trap to raise.
    pub fn stop(&mut self, lua: &Lua, kind: &str, message: String) -> Outcome<Value> {
        let report = self.report(message);
        self.machine.abandon();
        trap_table(lua, kind, &report)
    }
}

/// The frames of a report, innermost first.
pub fn frames(lua: &Lua, report: &TrapReport) -> Outcome<Value> {
    let (frames, file) = (lua.create_table()?, lua.create_string(&report.file)?);
    for frame in &report.frames {
        let table = lua.create_table_from([("procedure", frame.procedure.as_str())])?;
        table.raw_set("file", &file)?;
        table.raw_set("line", frame.line)?;
        frames.raw_push(table)?;
    }
    Ok(Value::Table(frames))
}

fn trap_table(lua: &Lua, kind: &str, report: &TrapReport) -> Outcome<Value> {
    let text = report.to_string();
    let words = [("kind", kind), ("message", &report.message), ("file", &report.file), ("text", &text)];
    let table = lua.create_table_from(words)?;
    table.raw_set("line", report.line())?;
    table.raw_set("backtrace", frames(lua, report)?)?;
    Ok(Value::Table(table))
}

/// A refusal as a pause, for the Lua half to raise.
#[inline]
pub fn settle(lua: &Lua, outcome: Outcome<Pause>) -> mlua::Result<Pause> {
    outcome.or_else(|Refusal(message)| Ok(pause(code::REFUSED, message.into_lua(lua)?)))
}
