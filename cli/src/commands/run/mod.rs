//! `pmachine run`.

mod measures;
mod post_mortem;
mod session;
mod terminal;
mod tracing;
mod watchers;

use std::cell::RefCell;
use std::path::PathBuf;
use std::rc::Rc;

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::Options;
use pmachine_core::{Error, MAX_STORE_CELLS};
use pmachine_debugger::Machine;
use pmachine_desktop::{
    DEFAULT_STORE_CELLS, Files, Observer, Script, ScriptFile, SharedConsole, allocate_store,
};
use pmachine_lua::{Ending, Simulation};

use self::measures::MeasureArgs;
use self::session::Session;
use self::terminal::Terminal;
use self::watchers::Watchers;
use crate::failure::{Failure, Outcome, named};
use crate::source_args::SourceArgs;

/// Run a source file or an image
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pmachine run examples/fib.p --stats\n  pmachine run thermostat.pas --host room.lua"
)]
pub struct Run {
    #[command(flatten)]
    source: SourceArgs,
    /// A Lua file that returns a table of the script's imports, and perhaps a function that drives it
    #[arg(long, value_name = "SIM.lua")]
    host: Option<PathBuf>,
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
    #[command(flatten)]
    measures: MeasureArgs,
    /// The files of a Pascal program's parameters, in order
    #[arg(last = true)]
    files: Vec<PathBuf>,
}

/// A run whose script is compiled, and fits its STORE.
pub struct Ready {
    terms: Run,
    file: ScriptFile,
    /// It lasts as long as the command, so that Lua may hold what borrows it.
    script: &'static Rc<Script>,
    machine: Machine<'static>,
    snapshot: Option<Vec<u8>>,
}

/// The names with commas and "and".
fn listed(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}

impl Run {
    pub fn execute(self) -> Outcome {
        self.prepare(true, None)?.run(SharedConsole::new(Terminal::new()), None)
    }

    fn options(&self, prefers_optimised: bool) -> Outcome<Options> {
        let watcher = [(self.check, "--check watches"), (self.measures.covers(), "--coverage counts")]
            .into_iter()
            .find(|it| it.0);
        if let Some((_, watcher)) = watcher.filter(|_| self.source.optimisation() == Some(true)) {
            return Err(Failure::usage(format_args!(
                "{watcher} the book's stack code, so it cannot have -O1"
            )));
        }
        let mut options = self.source.options();
        options.optimise = self
            .source
            .optimisation()
            .unwrap_or(prefers_optimised && !self.trace && !self.measures.dump && watcher.is_none());
        options.check = self.check;
        Ok(options)
    }

    /// Compiles the script. With a snapshot, a source is compiled in whichever way gives the image that it was taken of.
    pub fn prepare(self, prefers_optimised: bool, snapshot: Option<(PathBuf, Vec<u8>)>) -> Outcome<Ready> {
        let (options, file) = (self.options(prefers_optimised)?, self.source.read()?);
        let load = |options: &Options| {
            let script: &'static _ = Box::leak(Box::new(Rc::new(file.clone().build(options)?)));
            Ok::<_, Failure>((script, self.machine(script)?))
        };
        let (mut script, mut machine) = load(&options)?;
        if let Some((path, bytes)) = &snapshot
            && let Err(error) = machine.restore(bytes)
        {
            let other = |(optimise, number)| {
                let mut options = options;
                (options.optimise, options.machine) = (optimise, number);
                let (script, mut machine) = load(&options).ok()?;
                machine.restore(bytes).is_ok().then_some((script, machine))
            };
            let found = [(true, options.machine), (true, 1), (false, 1)].into_iter().find_map(other);
            (script, machine) =
                found.ok_or_else(|| Failure::refused(format_args!("{}: {error}", named(path))))?;
        }
        match &self.host {
            Some(host) => {
                _ = std::fs::File::open(host)
                    .and_then(|mut file| std::io::Read::read(&mut file, &mut [0]))
                    .map_err(|error| {
                        Failure::usage(format_args!("{}: cannot read it: {error}", named(host)))
                    })?
            }
            // A snapshot can be read without running it.
            None if snapshot.is_some() => {}
            None => refuse_imports(script)?,
        }
        self.measures.check(script)?;
        Ok(Ready { terms: self, file, script, machine, snapshot: snapshot.map(|(_, bytes)| bytes) })
    }

    fn machine<'a>(&self, script: &'a Script) -> Outcome<Machine<'a>> {
        let store = allocate_store(self.store as usize).ok_or_else(|| {
            Failure::usage(format_args!("there is not the memory for a STORE of {} cells", self.store))
        })?;
        Machine::new(script.program(), store).map_err(|error| {
            let failure = Failure::refused(format_args!("{}: {error}", printable(script.name())));
            match error {
                Error::StoreTooSmall { needed, .. } if needed <= MAX_STORE_CELLS => {
                    failure.with_note(format_args!("help: give `--store {needed}`, or more"))
                }
                _ => failure,
            }
        })
    }
}

/// Fails if the script has imports that the command does not answer itself.
fn refuse_imports(script: &Script) -> Outcome {
    let imports =
        script.program().imports().filter(|it| !Files::provides(it.name) && !script.is_probe(it.name));
    let mut missing = Vec::from_iter(imports.map(|import| format!("`{}`", printable(import.name))));
    if missing.is_empty() {
        return Ok(());
    }
    missing.sort();
    let (name, missing) = (printable(script.name()), listed(&missing));
    Err(Failure::refused(format_args!("{name}: the script imports {missing}, which only a host can provide"))
        .with_note("help: give `--host SIM.lua`, a Lua file that returns a table with a function for each"))
}

impl Ready {
    pub fn script(&self) -> &'static Script {
        self.script
    }

    /// Runs to the end, and shows what was measured.
    pub fn run(self, console: SharedConsole, debugger: Option<Box<dyn Observer>>) -> Outcome {
        let Self { terms, file, script, machine, snapshot } = self;
        let (fuel, is_detached) = (terms.fuel.unwrap_or(u64::MAX), debugger.is_some());
        let watchers = Rc::new(RefCell::new(Watchers::new(script, &terms, console.clone(), debugger)));
        let (may_repeat, mut session) = (snapshot.is_none() && terms.files.is_empty(), None);
        let outcome = match terms.host.clone() {
            None => {
                let new = Session::new(script, machine, console.clone(), terms.files.clone(), fuel);
                session.insert(new).run(&mut *watchers.borrow_mut(), snapshot.is_some())
            }
            Some(host) => {
                let (store, files, observer) = (machine.store().len(), terms.files.clone(), watchers.clone());
                drop(machine);
                let (script, console) = (script.clone(), console.clone());
                let simulation =
                    Simulation { host, script, store, fuel, files, snapshot, console, is_detached, observer };
                match simulation.run() {
                    Ending::Status(0) => Ok(true),
                    Ending::Status(status) => Err(Failure::reported(status)),
                    Ending::Trap => Ok(false),
                    Ending::Error(message, is_from_import) => {
                        Err(watchers.borrow().lua_error(&message, is_from_import))
                    }
                }
            }
        };
        let flushed = console.0.borrow_mut().flush().map_err(Failure::output);
        let mut watchers = watchers.borrow_mut();
        if let (Ok(false), Some(trap)) = (&outcome, &mut watchers.last_trap) {
            trap.try_stack_form(&file, terms.source.options(), session.as_ref().filter(|_| may_repeat));
        }
        let outcome = outcome.and_then(|has_ended| if has_ended { Ok(()) } else { Err(watchers.trap()) });
        // An error of Lua's may only be that the output has no reader.
        let outcome = if terms.host.is_some() { flushed.and(outcome) } else { outcome.and(flushed) };
        if outcome.is_err() {
            let _ = console.0.borrow_mut().say("");
        }
        let inputs =
            [terms.source.inputs(script.source()), terms.host.into_iter().chain(terms.files).collect()]
                .concat();
        let shown = watchers.show_measures(&inputs);
        watchers.interruption.take().map_or(outcome, Err).and(shown)
    }
}
