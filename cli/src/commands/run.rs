//! `pmachine run`.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::io::{self, BufReader, BufWriter, IsTerminal, Read, Stdin, StdoutLock, Write};
use std::path::PathBuf;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::diagnostic::printable;
use pmachine_core::{Error, Event, InputKind, MAX_STORE_CELLS, Machine, Trap, TrapKind, Value};
use pmachine_desktop::{
    Checker, DEFAULT_STORE_CELLS, DropWatch, Dropped, Files, Input, Script, Stall, TrapReport, allocate_store,
};

use super::trace::Tracer;
use crate::failure::{Failure, Outcome, warn};
use crate::source_args::SourceArgs;

/// Output is flushed after a slice of this much fuel, so that a long silence hides none.
const SLICE: u64 = 1 << 22;

/// Run a source file or an image
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pmachine run examples/fib.p --stats")]
pub struct Run {
    #[command(flatten)]
    source: SourceArgs,
    /// The size of STORE
    #[arg(long, value_name = "CELLS", default_value_t = DEFAULT_STORE_CELLS as u64)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..=MAX_STORE_CELLS as u64))]
    store: u64,
    /// Stop after this many backward jumps, calls and returns [default: no limit]
    #[arg(long, value_name = "N")]
    fuel: Option<u64>,
    /// Trap on the mistakes that a chip lets pass, such as using a value that was never set. Slower
    #[arg(long)]
    check: bool,
    /// Show each instruction on standard error, with the registers and the stack after it. A source is not optimised, unless with -O1
    #[arg(long)]
    trace: bool,
    /// Show the fuel used and the peak of STORE on standard error
    #[arg(long)]
    stats: bool,
    /// The files of a Pascal program's parameters, in order
    #[arg(last = true)]
    files: Vec<PathBuf>,
}

impl Run {
    pub fn execute(self) -> Outcome {
        let mut options = self.source.options();
        options.optimise = self.source.optimisation().unwrap_or(!self.trace);
        options.check = self.check;
        if self.check && self.source.optimisation() == Some(true) {
            return Err(Failure::usage("--check watches the book's stack code, so it cannot have -O1"));
        }
        let script = self.source.read()?.build(&options)?;
        let (name, program) = (printable(script.name()), script.program());
        let is_provided = |import: &str| Files::provides(import) || script.is_probe(import);
        if let Some(import) = program.imports().find(|import| !is_provided(import.name)) {
            return Err(Failure::refused(format_args!(
                "{name}: the script imports `{}`, which only an embedding host or `pmachine lua` can provide",
                printable(import.name)
            )));
        }
        let store = allocate_store(self.store as usize).ok_or_else(|| {
            Failure::usage(format_args!("there is not the memory for a STORE of {} cells", self.store))
        })?;
        let machine = Machine::new(program, store).map_err(|error| {
            let failure = Failure::refused(format_args!("{name}: {error}"));
            match error {
                Error::StoreTooSmall { needed, .. } if needed <= MAX_STORE_CELLS => {
                    failure.with_note(format_args!("help: give `--store {needed}`, or more"))
                }
                _ => failure,
            }
        })?;
        let mut session = Session {
            script: &script,
            checker: Checker::new(&script, &machine),
            machine,
            tracer: self.trace.then(|| Tracer::new(program)),
            fuel: self.fuel.unwrap_or(u64::MAX),
            console: Input::new(BufReader::new(Console {
                stdin: io::stdin(),
                stdout: BufWriter::new(io::stdout().lock()),
                line_is_open: false,
            })),
            files: Files::new(&program, self.files),
            complaint: None,
            debug: OnceCell::new(),
            drops: DropWatch::default(),
            refusal: None,
            stall: Stall::default(),
            warned_at: HashSet::new(),
        };
        let outcome = session.run();
        let flushed = session.stdout().flush().map_err(Failure::output);
        let flushed = flushed.and(session.files.flush().map_err(Failure::usage));
        if self.stats || outcome.is_err() {
            session.console().end_line();
        }
        if self.stats {
            let (fuel, peak) = (session.machine.fuel_used(), session.machine.peak_store());
            let _ = writeln!(io::stderr(), "fuel used: {fuel}\npeak STORE: {peak} cells");
        }
        outcome.and(flushed)
    }
}

/// Standard input, which flushes standard output before it waits, so that a prompt is seen.
struct Console {
    stdin: Stdin,
    stdout: BufWriter<StdoutLock<'static>>,
    /// Whether the program's output has left a terminal's cursor in the middle of a line.
    line_is_open: bool,
}

impl Console {
    /// Starts a line for a message, without adding to the program's output.
    fn end_line(&mut self) {
        if std::mem::take(&mut self.line_is_open) && io::stderr().is_terminal() {
            let _ = writeln!(io::stderr());
        }
    }
}

impl Read for Console {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.stdout.flush()?;
        // A terminal echoes the end of the line that is typed.
        self.line_is_open = self.line_is_open && !self.stdin.is_terminal();
        self.stdin.read(buffer)
    }
}

struct Session<'a> {
    script: &'a Script,
    machine: Machine<'a, Vec<i32>>,
    checker: Option<Checker<'a>>,
    tracer: Option<Tracer<'a>>,
    fuel: u64,
    console: Input<BufReader<Console>>,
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

impl Session<'_> {
    fn console(&mut self) -> &mut Console {
        self.console.reader_mut().get_mut()
    }

    fn stdout(&mut self) -> &mut impl Write {
        &mut self.console().stdout
    }

    fn run(&mut self) -> Outcome {
        let (interactive, mut text) = (io::stdout().is_terminal(), Vec::new());
        loop {
            let (offset, left) =
                (self.machine.registers().pc, self.fuel.saturating_sub(self.machine.fuel_used()));
            let task = self.machine.task();
            let (machine, slice) = (&mut self.machine, left.min(SLICE) as u32);
            let event = match (&mut self.checker, self.tracer.is_some()) {
                (None, false) => machine.run(slice),
                (None, true) => machine.step(),
                (Some(checker), false) => checker.run(machine, slice),
                (Some(checker), true) => checker.step(machine),
            };
            match event {
                Ok(Event::Input(kind)) => self.read(kind)?,
                Ok(Event::Import(index)) => self.serve_file(index)?,
                _ => {}
            }
            if self.tracer.is_some() {
                self.console().end_line();
            }
            // Bad input traps at the next step, which shows the `in` that asked for it.
            if let Some(tracer) = self.tracer.as_mut().filter(|_| event.is_err() || self.complaint.is_none())
            {
                tracer.turn_to(task);
                match &event {
                    Ok(_) if self.machine.task() != task && task.is_some() => {
                        tracer.show_note(offset, "the turn ends")
                    }
                    Ok(_) => tracer.show(offset, self.machine.registers(), self.machine.store()),
                    Err(trap) => tracer.show_note(trap.address(), "trap"),
                }
                .map_err(Failure::output)?;
            }
            let spent = match event.map_err(|trap| self.report(&trap))? {
                Event::Done if !self.machine.has_waiting_tasks() => return Ok(()),
                Event::Done if task.is_some() && self.stall.is_final(&self.machine) => {
                    return Err(TrapReport::deadlock(self.script, &self.machine).into());
                }
                Event::Done => !self.machine.wake(),
                Event::Output => {
                    text.clear();
                    self.machine.output().write(|byte| text.push(byte));
                    self.stdout().write_all(&text).map_err(Failure::output)?;
                    if let Some(&last) = text.last().filter(|_| interactive) {
                        self.console().line_is_open = last != b'\n';
                    }
                    if self.tracer.is_some() || interactive && text.contains(&b'\n') {
                        self.stdout().flush().map_err(Failure::output)?;
                    }
                    false
                }
                Event::OutOfFuel => {
                    self.stdout().flush().map_err(Failure::output)?;
                    self.tracer.is_none() && left <= SLICE
                }
                _ => false,
            };
            if spent || self.machine.fuel_used() > self.fuel {
                let message = format!("out of fuel: the limit is {}", self.fuel);
                let report = TrapReport::with_message(self.script, None, message, self.machine.backtrace());
                return Err(report.with_tasks(&self.machine).into());
            }
        }
    }

    fn read(&mut self, kind: InputKind) -> Outcome {
        let value = self.console.read(kind).map_err(|error| match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::output(error),
            _ => Failure::usage(format_args!("cannot read the input: {error}")),
        })?;
        if value.is_some() {
            self.stall.note_input();
        }
        self.complaint = (value.is_none() && kind != InputKind::Byte)
            .then(|| format!("{}: {}", TrapKind::BadInput, self.console.complaint(kind)));
        if kind == InputKind::Byte {
            let byte = if let Some(Value::Char(byte)) = value { Some(byte) } else { None };
            let stack = self.machine.store().get(..(self.machine.registers().sp + 1) as usize);
            let dropped = self.drops.input_byte(stack.unwrap_or_default(), byte);
            self.tell_of(dropped)?;
        }
        self.machine.give_input(value).map_err(Failure::usage)
    }

    fn serve_file(&mut self, index: usize) -> Outcome {
        if self.files.is_for_standard_error(index) {
            self.stdout().flush().map_err(Failure::output)?;
        }
        let served = self.files.serve(&mut self.machine, index);
        self.complaint = served.as_ref().err().map(|error| error.to_string());
        let read = self.files.last_read().filter(|_| matches!(served, Ok(true)));
        let dropped = read.and_then(|(file, byte)| self.drops.file_byte(self.machine.store(), file, byte));
        self.tell_of(dropped)
    }

    fn tell_of(&mut self, dropped: Option<Dropped>) -> Outcome {
        let Some(Dropped { message, is_refused }) = dropped else { return Ok(()) };
        if is_refused {
            self.refusal = Some(format!("{}: {message}", TrapKind::BadInput));
            return Ok(());
        }
        let debug = self.debug.get_or_init(|| DebugInfo::of(&self.script.program())).as_ref();
        let place = match debug.and_then(|debug| debug.backtrace(self.machine.backtrace()).into_iter().next())
        {
            Some(frame) => format!("{}:{}", frame.file, frame.line),
            None => debug.map_or(self.script.name(), DebugInfo::source).into(),
        };
        if self.warned_at.insert(place.clone()) {
            self.stdout().flush().map_err(Failure::output)?;
            self.console().end_line();
            warn(format_args!("{}: {}", printable(&place), printable(&message)));
        }
        Ok(())
    }

    fn report(&self, trap: &Trap) -> Failure {
        let mut report =
            TrapReport::new(self.script, trap, self.machine.backtrace()).with_tasks(&self.machine);
        let complaint = self.complaint.as_deref().or(self.refusal.as_deref());
        if let Some(message) = self.checker.as_ref().and_then(Checker::finding).or(complaint) {
            report.message = message.into();
        }
        match trap.kind() {
            TrapKind::StoreOverflow if trap.values().len() == 1 => Failure::from(report)
                .with_note("help: `task(CELLS)`, or P-code's `.task`, sets the size of a task's stack"),
            TrapKind::StoreOverflow => {
                Failure::from(report).with_note("help: `--store CELLS` sets the size of STORE")
            }
            _ => report.into(),
        }
    }
}
