//! The debugger, on the programs of `programs/`, whose comments say what it must find.

mod counts;
mod hostile;
mod steps;
mod variables;

use pmachine_compiler::{Language, Options};
use pmachine_core::Event;
use pmachine_debugger::{Debugger, Machine, Stepper, Stop};
use pmachine_desktop::{Script, ScriptFile, allocate_store};
use pmachine_tests::repository;

/// A program of `programs/`, in stack form, with its text.
fn open(name: &str, machine: u32) -> (Script, String) {
    let (path, mut options) = (repository("tests/tests/debugger/programs").join(name), Options::default());
    (options.optimise, options.machine) = (false, machine);
    let script = ScriptFile::open(&path, Language::from_path(&path)).unwrap().build(&options);
    (
        script.unwrap_or_else(|error| panic!("{error}")),
        String::from_utf8_lossy(&std::fs::read(path).unwrap()).into(),
    )
}

/// A script under the debugger, with no host.
struct Run<'a> {
    debugger: Debugger,
    machine: Machine<'a>,
    stepper: Stepper,
    output: String,
}

impl<'a> Run<'a> {
    fn new(script: &'a Script) -> Self {
        let machine = Machine::new(script.program(), allocate_store(4000).unwrap()).unwrap();
        Self {
            debugger: Debugger::new(&script.program()),
            machine,
            stepper: Stepper::default(),
            output: String::new(),
        }
    }

    /// Runs one instruction, unless the script and its tasks have ended.
    fn step(&mut self) -> bool {
        match self.machine.step().unwrap() {
            Event::Done => return self.machine.wake(),
            Event::Output => self.output += &self.machine.output().to_string(),
            event => assert_eq!(event, Event::OutOfFuel),
        }
        true
    }

    fn go(&mut self) -> Option<Stop> {
        loop {
            let stop = self.stepper.check(&self.debugger, &self.machine);
            if stop.is_some() || !self.step() {
                return stop;
            }
        }
    }

    fn line(&self) -> u32 {
        self.debugger.place(self.machine.registers().pc).unwrap().1
    }
}
