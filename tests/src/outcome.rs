//! Runs an image to an outcome that can be compared.

use std::path::PathBuf;

use pmachine_assembler::DebugInfo;
use pmachine_compiler::{Language, NEWEST_MACHINE, Options, Source, compile};
use pmachine_core::{Event, Machine, Program, TrapKind};
use pmachine_desktop::{Files, Input, allocate_store};

/// The default options, with the folders in which the stored programs have their units and included files.
pub fn options() -> Options {
    let folders = ["tests/tests/pascal/everyday", "tests/tests/pascal/everyday/units", "examples"];
    Options::default().with_folders(&folders.map(crate::repository))
}

/// The image of a source that must compile.
pub fn image(text: &str, language: Language, optimise: bool) -> Vec<u8> {
    image_for(NEWEST_MACHINE, text, language, optimise)
}

/// The same for a machine of some release.
pub fn image_for(machine: u32, text: &str, language: Language, optimise: bool) -> Vec<u8> {
    let mut options = options();
    (options.machine, options.optimise) = (machine, optimise);
    compile(&Source::new("test", text), language, &options).unwrap_or_else(|errors| panic!("{errors}"))
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum End {
    /// At the end of the program.
    Done,
    /// With all its fuel spent.
    OutOfFuel,
    /// In a trap, at a source line, or at 0 if it has none.
    Trap(TrapKind, u32),
}

/// What a run did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// What it wrote, each byte as the character with that code.
    pub output: String,
    /// How it ended.
    pub end: End,
    /// The words of its trap.
    pub message: String,
    /// The fuel that it used.
    pub fuel: u64,
}

/// The conditions of a run.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    /// The cells of STORE.
    pub store: usize,
    /// The fuel in all.
    pub fuel: u64,
    /// The fuel given at a time.
    pub slice: u32,
    /// What the program may read.
    pub input: &'a [u8],
}

impl Default for Run<'_> {
    fn default() -> Self {
        Self { store: 1 << 16, fuel: 100_000_000, slice: 1 << 16, input: b"" }
    }
}

impl Run<'_> {
    /// Runs an image that has no imports but files, all of which are temporary.
    pub fn image(&self, image: &[u8]) -> Outcome {
        self.with_files(image, &[])
    }

    /// The same, with paths for the parameters of a Pascal program.
    pub fn with_files(&self, image: &[u8], paths: &[PathBuf]) -> Outcome {
        let program = Program::load(image).expect("the image loads");
        let store = allocate_store(self.store).expect("there is memory for STORE");
        let mut machine = Machine::new(program, store).expect("STORE is not below the bound");
        let (mut input, mut output, mut message) = (Input::new(self.input), String::new(), String::new());
        let (mut files, mut file_error) = (Files::new(&program, paths.to_vec()), None);
        let end = loop {
            match machine.run(self.slice) {
                Ok(Event::Done) => break End::Done,
                Ok(Event::Output) => machine.output().write(|byte| output.push(byte.into())),
                Ok(Event::Input(kind)) => {
                    let value = input.read(kind).expect("a slice can be read");
                    machine.give_input(value).expect("the value is of the kind asked for");
                }
                Ok(Event::Import(index)) => match files.serve(&mut machine, index) {
                    Ok(served) => assert!(served, "nothing here answers import {index}"),
                    Err(error) => file_error = Some(error.to_string()),
                },
                Ok(Event::OutOfFuel) => {}
                Ok(event) => panic!("nothing here answers {event:?}"),
                Err(trap) => {
                    let frames = DebugInfo::of(&program).map(|debug| debug.backtrace(machine.backtrace()));
                    message = file_error.unwrap_or_else(|| trap.message(&program).to_string());
                    break End::Trap(
                        trap.kind(),
                        frames.and_then(|f| f.first().map(|f| f.line)).unwrap_or(0),
                    );
                }
            }
            if machine.fuel_used() > self.fuel {
                break End::OutOfFuel;
            }
        };
        files.flush().expect("the files can be written");
        Outcome { output, end, message, fuel: machine.fuel_used() }
    }
}
