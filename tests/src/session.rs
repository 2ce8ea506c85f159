//! A host that runs a script's main program and then its exports, and notes all that it can see.

use std::fmt::Write;

use pmachine_assembler::DebugInfo;
use pmachine_compiler::Language;
use pmachine_core::interface::Exported;
use pmachine_core::{Event, Machine, Program, STORE_MARGIN, TrapKind};

use crate::{Verdict, image, same};

/// Conditions in which most generated programs end.
pub const SESSION: Session = Session { store: 1 << 16, slice: 1 << 14, moves: (0, 0), fuel: 300_000 };

/// Each export is called with each of these, for all its parameters.
const ARGUMENTS: [i32; 3] = [2, -7, i32::MAX];

/// The conditions of a session. The script's imports must take one integer, and its exports integers.
#[derive(Clone, Copy)]
pub struct Session {
    /// The cells of STORE.
    pub store: usize,
    /// The fuel given at a time.
    pub slice: u32,
    /// At how many pauses, from which on, the run moves to a new machine by a snapshot.
    pub moves: (usize, usize),
    /// The most fuel, in all.
    pub fuel: u64,
}

/// What a host saw.
#[derive(Debug, PartialEq, Eq)]
pub struct Transcript {
    /// Output, imports, exported variables, results, and traps with their backtraces.
    pub text: String,
    /// Whether fuel or STORE ran out, which ends the session at a point that the forms may differ in.
    pub cut_short: bool,
    /// The fuel used.
    pub fuel: u64,
    /// How often the machine came back to the host.
    pub pauses: usize,
}

struct Host<'a> {
    session: Session,
    program: Program<'a>,
    machine: Machine<'a, Vec<i32>>,
    variables: Vec<&'a str>,
    transcript: Transcript,
}

impl Session {
    /// Runs an image.
    pub fn run(self, image: &[u8]) -> Transcript {
        let program = Program::load(image).expect("the image loads");
        let variables = program.exports().filter(|export| matches!(export.item, Exported::Variable(_)));
        let variables = variables.map(|export| export.name).collect();
        let transcript = Transcript { text: String::new(), cut_short: false, fuel: 0, pauses: 0 };
        let mut host = Host { session: self, program, machine: self.machine(program), variables, transcript };
        host.finish();
        for argument in ARGUMENTS {
            for export in program.exports() {
                let Exported::Function(signature) = export.item else { continue };
                if host.transcript.cut_short {
                    break;
                }
                let _ = write!(host.transcript.text, "\n{}({argument}): ", export.name);
                let started = match signature.parameters.count() {
                    0 => host.machine.start(export.name, ()),
                    1 => host.machine.start(export.name, (argument,)),
                    2 => host.machine.start(export.name, (argument, 3)),
                    _ => host.machine.start(export.name, (1, argument, 0)),
                };
                started.expect("the export can be called");
                host.finish();
            }
        }
        Transcript { fuel: host.machine.fuel_used(), ..host.transcript }
    }

    fn machine(self, program: Program<'_>) -> Machine<'_, Vec<i32>> {
        Machine::new(program, vec![0; self.store + STORE_MARGIN]).expect("STORE is not below the bound")
    }
}

impl Host<'_> {
    fn finish(&mut self) {
        let end = loop {
            let event = self.machine.run(self.session.slice);
            self.pause();
            match event {
                Ok(Event::Done) => break format!("done {:?}", self.machine.result::<i32>().ok()),
                Ok(Event::Output) => self.transcript.text += &self.machine.output().to_string(),
                Ok(Event::Import(_)) => self.answer(),
                Ok(Event::OutOfFuel) => {}
                Ok(event) => panic!("nothing here answers {event:?}"),
                Err(trap) if trap.kind() == TrapKind::StoreOverflow => {
                    return self.transcript.cut_short = true;
                }
                Err(trap) => {
                    let debug = DebugInfo::of(&self.program).expect("the image is not stripped");
                    let frames = debug.backtrace(self.machine.backtrace()).into_iter();
                    let frames: String =
                        frames.map(|frame| format!(" {}:{}", frame.procedure, frame.line)).collect();
                    break format!("trap {}{frames}", trap.kind().name());
                }
            }
            if self.machine.fuel_used() > self.session.fuel {
                return self.transcript.cut_short = true;
            }
        };
        self.note(&end);
    }

    fn pause(&mut self) {
        let (count, first) = self.session.moves;
        if (first..first + count).contains(&self.transcript.pauses) {
            let mut buffer = vec![0; self.machine.snapshot_len()];
            let snapshot = self.machine.snapshot(&mut buffer).expect("the buffer has the length asked for");
            self.machine = self.session.machine(self.program);
            self.machine.restore(snapshot).expect("the snapshot is of this program");
        }
        self.transcript.pauses += 1;
    }

    /// Notes an event, with the exported variables as they are.
    fn note(&mut self, event: &str) {
        let values: Vec<i32> =
            self.variables.iter().map(|name| self.machine.get(name).expect("an integer")).collect();
        let _ = write!(self.transcript.text, "\n<{event} {values:?}>");
    }

    /// Changes all that a host may: a `var` argument, and an exported variable.
    fn answer(&mut self) {
        let argument: i32 = self.machine.import_argument(0).and_then(|view| view.get()).expect("an integer");
        self.note(&format!("import {argument}"));
        let answer = argument % 50 + 3;
        if let Some(name) = self.variables.last() {
            self.machine.set(name, -answer).expect("an integer");
        }
        let answered = match self.machine.import_argument(0).and_then(|view| view.set(answer)) {
            Ok(()) => self.machine.answer(()),
            Err(_) => self.machine.answer(answer),
        };
        answered.expect("an import has a `var` parameter or a result");
    }
}

/// Compares two texts, and shows them from a little before their first difference.
pub fn agree(first: (&str, &str), second: (&str, &str)) -> Verdict {
    let shared = first.1.chars().zip(second.1.chars()).take_while(|(a, b)| a == b).count();
    let excerpt = |text: &str| text.chars().skip(shared.saturating_sub(60)).take(180).collect::<String>();
    same((first.0, excerpt(first.1)), (second.0, excerpt(second.1)))
}

/// Compares what a host sees of a Pascal program, optimised and at `-O0`.
pub fn the_optimiser_agrees(text: &str) -> Verdict {
    let plain = SESSION.run(&image(text, Language::Pascal, false));
    let mut optimised =
        Session { fuel: 4 * SESSION.fuel, ..SESSION }.run(&image(text, Language::Pascal, true));
    if plain.cut_short {
        optimised.text.truncate(optimised.text.floor_char_boundary(plain.text.len()));
    }
    agree(("-O0", &plain.text), ("optimised", &optimised.text))
}
