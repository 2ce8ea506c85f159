//! Runs a machine until it needs the Lua half.

use mlua::{Lua, Table, Value};
use pmachine_assembler::Frame;
use pmachine_core::{Event, Machine, TaskState, TrapKind};
use pmachine_debugger::Stepper;
use pmachine_desktop::{Checker, Files, TrapReport};

use crate::Outcome;
use crate::program::{Interface, Loaded};
use crate::streams::{Kept, Reader, Reading};
use crate::watching::Guest;
use crate::word::Word;

/// Why the Lua half is needed. A positive code is the number of an import, from 1.
pub mod code {
    macro_rules! codes {
        ($($(#[$doc:meta])* $name:ident = $number:literal,)*) => {
            $($(#[$doc])* pub const $name: i32 = $number;)*
            pub const ALL: [(&str, i32); [$($number),*].len()] = [$((stringify!($name), $name)),*];
        };
    }

    codes! {
        /// The run has ended, and the word is its result.
        RESULT = 0,
        /// It has ended with no result.
        DONE = -1,
        /// It has ended, with results to fetch.
        RESULTS = -2,
        FUEL = -3,
        /// A step is made, or the line is reached.
        PAUSED = -4,
        OUTPUT = -5,
        INPUT = -6,
        /// There is a trap to fetch.
        TRAP = -7,
        /// The quick path did nothing. The general one will do it, or say why not.
        DECLINED = -8,
        /// All tasks wait.
        WAITING = -9,
        /// An import is pending, and no task called it.
        PENDING = -10,
    }
}

/// A code, with the result or the import's first argument if that is a word.
pub type Pause = (i32, Word);

pub const fn pause(code: i32) -> Pause {
    (code, Word::Nil)
}

/// What a run does about the tasks.
#[derive(Clone, Copy, PartialEq)]
pub enum Polling {
    No,
    /// It gives them their turns once nothing else is running.
    Due,
    Woken,
}

/// A machine, with all that it needs between two calls from Lua.
pub struct Driver<'a> {
    pub loaded: &'a Loaded,
    pub interface: &'a Interface<'a>,
    pub machine: Machine<'a, Vec<i32>>,
    /// Only for a program that was compiled with `check`.
    pub checker: Option<Box<Checker<'a>>>,
    pub input: Reader,
    pub output: Kept,
    /// Only for a program that has files.
    pub files: Option<Box<Files>>,
    /// The [`Machine::fuel_used`] at which this run is out of fuel.
    pub fuel_end: u64,
    /// Only for `step` and `run_to`.
    pub stepper: Option<Box<Stepper>>,
    pub guest: Option<Box<Guest>>,
    /// Whether anything watches this run.
    pub is_watched: bool,
    /// Whether the main program, or the call that was last begun, has had a run.
    pub has_run: bool,
    pub polling: Polling,
    /// The import that Lua was asked to serve.
    pub awaited: usize,
    /// The pause that a call on the quick path last came to, if that could not return it.
    pub paused: Pause,
    /// The trap to fetch, with its kind, if it has words of the binding's own.
    pub trap: Option<Box<(&'static str, TrapReport)>>,
}

impl<'a> Driver<'a> {
    /// Tells the checker, if there is one, what was done to the machine.
    #[inline]
    pub fn tell(&mut self, news: impl FnOnce(&mut Checker<'a>, &Machine<'a, Vec<i32>>)) {
        if let Some(checker) = &mut self.checker {
            news(checker, &self.machine);
        }
    }

    /// Goes to the start of the program.
    pub fn reset(&mut self) -> Outcome<()> {
        self.machine.load(self.interface.program)?;
        self.has_run = false;
        self.checker = Checker::new(self.loaded.borrow_owner(), &self.machine).map(Box::new);
        Ok(())
    }

    /// Sets the terms of a run.
    #[inline]
    pub fn begin(&mut self, fuel: Option<u64>, stepper: Option<Stepper>) {
        self.fuel_end = fuel.map_or(u64::MAX, |fuel| self.machine.fuel_used().saturating_add(fuel));
        self.is_watched = stepper.is_some() || self.guest.is_some() || self.interface.meter.is_some();
        (self.stepper, self.polling, self.has_run) = (stepper.map(Box::new), Polling::No, true);
    }

    /// Lets the run go on with the tasks: with the turns that have begun, or, if it `wakes` them, with new ones.
    pub fn poll(&mut self, wakes: bool) {
        if self.machine.task().is_some() || wakes && self.machine.wake() {
            self.polling = Polling::Woken;
        } else if wakes {
            self.polling = Polling::Due;
        }
    }

    /// Whether a debugger's run should go on into the tasks, as it should unless it is in a call.
    pub fn is_outside_calls(&self) -> bool {
        !self.machine.is_busy() || self.machine.called_export().is_none()
    }

    /// The pause for a poll in which nothing is running, unless the tasks' turns are yet to come.
    #[inline(never)]
    fn polled(&mut self) -> Option<Pause> {
        if std::mem::replace(&mut self.polling, Polling::Woken) == Polling::Due && self.machine.wake() {
            return None;
        }
        let code = if self.machine.has_waiting_tasks() { code::WAITING } else { code::DONE };
        Some(self.flush_files().unwrap_or(pause(code)))
    }

    /// Goes on without the answer of an import.
    pub fn defer(&mut self) -> Pause {
        if self.machine.defer() { self.advance() } else { pause(code::PENDING) }
    }

    /// Goes on under those terms.
    #[inline(always)]
    pub fn advance(&mut self) -> Pause {
        loop {
            let left = self.fuel_end.saturating_sub(self.machine.fuel_used());
            let event = match (&mut self.checker, left.min(i32::MAX as u64) as u32) {
                (_, slice) if self.is_watched => match self.run_watched(slice) {
                    Some(event) => event,
                    None => return pause(code::TRAP),
                },
                (None, slice) => self.machine.run(slice),
                (Some(checker), slice) => checker.run(&mut self.machine, slice),
            };
            let paused = match event {
                Ok(Event::Done) if self.polling != Polling::No => self.polled(),
                Ok(Event::Done) if self.files.is_none() => return self.ended(),
                Ok(Event::Import(index)) if self.files.is_none() => return self.request(index),
                Ok(Event::Done) => Some(self.flush_files().unwrap_or_else(|| self.ended())),
                Ok(Event::Import(index)) => self.serve_file(index),
                Ok(event) => self.attend(event, left).map(pause),
                Err(_) => return pause(code::TRAP),
            };
            if let Some(paused) = paused {
                return paused;
            }
        }
    }

    /// Serves an import that is for a file, or gives the pause for one that is not.
    #[inline(never)]
    fn serve_file(&mut self, index: usize) -> Option<Pause> {
        match self.files.as_mut().map_or(Ok(false), |files| files.serve(&mut self.machine, index)) {
            Ok(true) => None,
            Ok(false) => Some(self.request(index)),
            Err(error) => Some(pause(self.stop("file", error.to_string()))),
        }
    }

    /// Writes out the files at the end of a run, and gives the trap if that fails.
    #[inline(never)]
    fn flush_files(&mut self) -> Option<Pause> {
        let error = self.files.as_mut()?.flush().err()?;
        Some(pause(self.stop("file", error.to_string())))
    }

    /// Deals with input, output or the end of a slice that had `left` fuel, unless Lua must.
    #[inline(never)]
    fn attend(&mut self, event: Event, left: u64) -> Option<i32> {
        match event {
            Event::Output => {
                self.machine.output().write(|byte| self.output.bytes.push(byte));
                let Some(limit) = self.output.limit else { return Some(code::OUTPUT) };
                (self.output.bytes.len() > limit).then(|| {
                    self.output.bytes.truncate(limit);
                    let advice = "take it with vm:output(), or give a writer";
                    self.stop("output", format!("the output is over its limit of {limit} bytes: {advice}"))
                })
            }
            Event::Input(kind) => match self.input.read(kind) {
                Reading::Hungry => Some(code::INPUT),
                Reading::Value(value) => {
                    self.machine.give_input(value).err().map(|error| self.stop("input", error.to_string()))
                }
                Reading::Bad(complaint) => Some(self.stop("input", format!("bad input: {complaint}"))),
            },
            Event::Paused => Some(code::PAUSED),
            _ => (left <= i32::MAX as u64).then_some(code::FUEL),
        }
    }

    /// Where the machine is, with a message of the binding's own.
    pub fn report(&self, message: String) -> TrapReport {
        TrapReport::with_message(self.loaded.borrow_owner(), None, message, self.machine.backtrace())
            .with_tasks(&self.machine)
    }

    /// Ends the run in a trap whose words the binding gives.
    #[cold]
    pub fn stop(&mut self, kind: &'static str, message: String) -> i32 {
        let mut report = self.report(message);
        report.kind = TrapKind::ALL.iter().copied().find(|known| known.name() == kind);
        self.announce_trap(&report);
        // A machine that waits keeps its trap, as for any other; one that does not can only be abandoned.
        let _ = self.machine.give_input(None).or_else(|_| self.machine.fail_import());
        if self.machine.is_busy() {
            self.machine.abandon();
        }
        self.trap = Some(Box::new((kind, report)));
        code::TRAP
    }

    /// Ends the run after an error in Lua, if that has not ended already.
    pub fn fail(&mut self, error: Option<String>) {
        if self.guest.is_some() && self.machine.is_busy() {
            let mut report =
                self.report(format!("{}: {}", TrapKind::Host, error.unwrap_or("a Lua error".into())));
            report.kind = Some(TrapKind::Host);
            self.announce_trap(&report);
        }
        if self.machine.fail_import().is_err() && self.machine.is_busy() {
            self.machine.abandon();
        }
    }

    /// The table to raise after [`code::TRAP`].
    pub fn fetch_trap(&mut self, lua: &Lua) -> Outcome<Value> {
        let (kind, report) = match self.trap.take() {
            Some(own) => *own,
            None => {
                let trap = self.machine.run(0).err().ok_or("there is no trap")?;
                let mut report = TrapReport::new(self.loaded.borrow_owner(), &trap, self.machine.backtrace())
                    .with_tasks(&self.machine);
                let finding = self.checker.as_ref().and_then(|checker| checker.finding());
                finding.inspect(|&message| report.message = message.into());
                let kind = if finding.is_some() { "check" } else { trap.kind().name() };
                self.announce_trap(&report);
                (kind, report)
            }
        };
        // The trap matters more than a file that cannot be written out after it.
        let _ = self.files.as_mut().map(|files| files.flush());
        trap(lua, kind, &report).map(Value::Table)
    }
}

/// A trap as Lua has it, but for its metatable.
pub fn trap(lua: &Lua, kind: &str, report: &TrapReport) -> Outcome<Table> {
    let text = report.to_string();
    let words = [("kind", kind), ("message", &report.message), ("file", &report.file), ("text", &text)];
    let table = lua.create_table_from(words)?;
    table.raw_set("line", report.line())?;
    table.raw_set("backtrace", frames(lua, &report.frames)?)?;
    table.raw_set("task", report.task.as_deref())?;
    Ok(table)
}

/// What each task of a report is doing, and where.
pub fn tasks(lua: &Lua, report: &TrapReport) -> Outcome<Value> {
    let tasks = lua.create_table()?;
    for task in &report.tasks {
        let state = match task.state {
            TaskState::Ready => "ready",
            TaskState::Running => "running",
            TaskState::Ended => "ended",
            _ => "waiting",
        };
        let table = lua.create_table_from([("name", task.name.as_str()), ("state", state)])?;
        table.raw_set("import", task.import.as_deref())?;
        table.raw_set("backtrace", frames(lua, &task.frames)?)?;
        tasks.raw_push(table)?;
    }
    Ok(Value::Table(tasks))
}

/// The frames of a backtrace, innermost first.
pub fn frames(lua: &Lua, backtrace: &[Frame]) -> Outcome<Value> {
    let frames = lua.create_table()?;
    for frame in backtrace {
        let table = lua.create_table_from([("procedure", frame.procedure.as_str())])?;
        table.raw_set("file", frame.file.as_str())?;
        table.raw_set("line", frame.line)?;
        frames.raw_push(table)?;
    }
    Ok(Value::Table(frames))
}
