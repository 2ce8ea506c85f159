//! A run that has no host: the command answers its requests for input and files, and gives its tasks their turns.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io::{self, BufReader, Read};
use std::path::PathBuf;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::diagnostic::printable;
use pmachine_core::{Event, InputKind, Trap, TrapKind, Value};
use pmachine_debugger::Machine;
use pmachine_desktop::{
    Checker, DropWatch, Dropped, Files, Input, Observer, Script, SharedConsole, Stall, Stream, TrapReport,
    run_observed,
};

use crate::failure::{Failure, Outcome};

/// Output is flushed after a slice of this much fuel, so that a long silence hides none.
const SLICE: u64 = 1 << 22;

/// No more of the input is kept.
const MAX_RECORDED: usize = 1 << 20;

/// The input, with a copy of what was read unless that is too much.
struct Recorder(SharedConsole, Option<Vec<u8>>);

impl Read for Recorder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.take_if(|copy| copy.len() > MAX_RECORDED);
        self.1.iter_mut().for_each(|copy| copy.extend(&buffer[..count]));
        Ok(count)
    }
}

pub struct Session<'a> {
    script: &'a Script,
    pub machine: Machine<'a>,
    checker: Option<Checker<'a>>,
    fuel: u64,
    console: SharedConsole,
    input: Input<BufReader<Recorder>>,
    files: Files,
    /// Why the last request could not be answered.
    complaint: Option<String>,
    debug: OnceCell<Option<DebugInfo>>,
    drops: DropWatch,
    /// The text for which `readln` is about to trap.
    refusal: Option<String>,
    stall: Stall,
    /// Each `readln` is warned of once. These are the places of those that have been.
    warned_at: HashSet<String>,
}

impl<'a> Session<'a> {
    pub fn new(
        script: &'a Script,
        machine: Machine<'a>,
        console: SharedConsole,
        files: Vec<PathBuf>,
        fuel: u64,
    ) -> Self {
        Self {
            script,
            checker: Checker::new(script, &machine),
            machine,
            fuel,
            input: Input::new(BufReader::new(Recorder(console.clone(), Some(Vec::new())))),
            files: Files::new(&script.program(), files).with_errors(console.clone()),
            console,
            complaint: None,
            debug: OnceCell::new(),
            drops: DropWatch::default(),
            refusal: None,
            stall: Stall::default(),
            warned_at: HashSet::new(),
        }
    }

    /// All that was read, unless it was too much to keep.
    pub fn recorded_input(&self) -> Option<&[u8]> {
        self.input.reader().get_ref().1.as_deref()
    }

    /// Runs until the script ends or the observer pauses it. Gives false for a trap, which the observer is told of.
    pub fn run(&mut self, observer: &mut impl Observer, is_restored: bool) -> Outcome<bool> {
        self.checker.iter_mut().filter(|_| is_restored).for_each(|checker| checker.restored(&self.machine));
        observer.started(&mut self.machine, self.checker.as_mut());
        let outcome = self.proceed(observer);
        let flushed = self.files.flush().map_err(Failure::usage);
        if let Ok(Some(report)) = &outcome {
            observer.trapped(&mut self.machine, self.checker.as_mut(), report);
        }
        observer.ended(&self.machine);
        match outcome? {
            Some(_) => Ok(false),
            None => flushed.map(|()| true),
        }
    }

    fn proceed(&mut self, observer: &mut impl Observer) -> Outcome<Option<TrapReport>> {
        let mut text = Vec::new();
        loop {
            let (left, task) = (self.fuel.saturating_sub(self.machine.fuel_used()), self.machine.task());
            let spent = match run_observed(
                observer,
                &mut self.machine,
                self.checker.as_mut(),
                left.min(SLICE) as u32,
            ) {
                Err(trap) => return Ok(Some(self.report(&trap))),
                Ok(Event::Paused) => return Ok(None),
                Ok(Event::Done) if !self.machine.has_waiting_tasks() => return Ok(None),
                Ok(Event::Done) if task.is_some() && self.stall.is_final(&self.machine) => {
                    return Ok(Some(TrapReport::deadlock(self.script, &self.machine)));
                }
                Ok(Event::Done) => !self.machine.wake(),
                Ok(Event::Input(kind)) => self.read(kind).map(|()| false)?,
                Ok(Event::Import(index)) => self.serve_file(index).map(|()| false)?,
                Ok(Event::Output) => {
                    text.clear();
                    self.machine.output().write(|byte| text.push(byte));
                    self.console.0.borrow_mut().write(Stream::Output, &text).map_err(Failure::output)?;
                    false
                }
                Ok(_) => {
                    self.console.0.borrow_mut().flush().map_err(Failure::output)?;
                    left <= SLICE
                }
            };
            if spent || self.machine.fuel_used() > self.fuel {
                let message = format!("out of fuel: the limit is {}", self.fuel);
                let report = TrapReport::with_message(self.script, None, message, self.machine.backtrace());
                return Ok(Some(report.with_tasks(&self.machine)));
            }
        }
    }

    fn read(&mut self, kind: InputKind) -> Outcome {
        let value = self.input.read(kind).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::output(error),
            _ => Failure::usage(format_args!("cannot read the input: {error}")),
        })?;
        if value.is_some() {
            self.stall.note_input();
        }
        self.complaint = (value.is_none() && kind != InputKind::Byte)
            .then(|| format!("{}: {}", TrapKind::BadInput, self.input.complaint(kind)));
        if kind == InputKind::Byte {
            let byte = if let Some(Value::Char(byte)) = value { Some(byte) } else { None };
            let stack = self.machine.store().get(..(self.machine.registers().sp + 1) as usize);
            let dropped = self.drops.input_byte(stack.unwrap_or_default(), byte);
            self.tell_of(dropped);
        }
        self.machine.give_input(value).map_err(Failure::usage)
    }

    fn serve_file(&mut self, index: usize) -> Outcome {
        let served = self.files.serve(&mut self.machine, index);
        if let Ok(false) = served {
            super::refuse_imports(self.script)?;
            // The image calls an import that it does not declare.
            let _ = self.machine.fail_import();
        }
        self.complaint = served.as_ref().err().map(|error| error.to_string());
        let read = self.files.last_read().filter(|_| matches!(served, Ok(true)));
        let dropped = read.and_then(|(file, byte)| self.drops.file_byte(self.machine.store(), file, byte));
        self.tell_of(dropped);
        Ok(())
    }

    fn tell_of(&mut self, dropped: Option<Dropped>) {
        let Some(Dropped { message, is_refused }) = dropped else { return };
        if is_refused {
            self.refusal = Some(format!("{}: {message}", TrapKind::BadInput));
            return;
        }
        let debug = self.debug.get_or_init(|| DebugInfo::of(&self.script.program())).as_ref();
        let place = match debug.and_then(|debug| debug.backtrace(self.machine.backtrace()).into_iter().next())
        {
            Some(frame) => format!("{}:{}", frame.file, frame.line),
            None => debug.map_or(self.script.name(), DebugInfo::source).into(),
        };
        if self.warned_at.insert(place.clone()) {
            // There is nowhere left to say that this failed.
            let _ = self.console.0.borrow_mut().say(&format!(
                "warning: {}: {}\n",
                printable(&place),
                printable(&message)
            ));
        }
    }

    fn report(&self, trap: &Trap) -> TrapReport {
        let mut report =
            TrapReport::new(self.script, trap, self.machine.backtrace()).with_tasks(&self.machine);
        let complaint = self.complaint.as_deref().or(self.refusal.as_deref());
        if let Some(message) = self.checker.as_ref().and_then(Checker::finding).or(complaint) {
            report.message = message.into();
        }
        report
    }
}
