//! Any bytes as a source: it is refused in printable words, or it makes an image that loads and runs.

use pmachine_assembler::diagnostic::drives_terminal;
use pmachine_assembler::{assemble, parse, print};
use pmachine_compiler::{Language, Options, Source, compile, to_pcode};
use pmachine_core::{Event, Program};
use pmachine_desktop::{Checker, ScriptFile};

use super::image;
use crate::{files_under, repository};

/// The folders that have programs to start from.
const FOLDERS: [&str; 5] = [
    "examples",
    "tests/tests",
    "bench/kernels",
    "firmware-demo/scripts",
    "firmware-demo/conformance/programs",
];

/// Larger seeds only slow a fuzzer down.
const MAX_SEED: usize = 4096;

pub fn check(input: &[u8], language: Language, options: &Options) {
    let compiled = Source::decode("fuzz", input).and_then(|source| {
        let pcode = to_pcode(&source, language, options)?;
        let mut plain = pmachine_assembler::Options::default();
        plain.optimise = false;
        let images = [assemble(&pcode, &plain)?, assemble(&pcode, &Default::default())?];

        let printed = Source::new("fuzz", &print(&pcode));
        let again = parse(&printed).unwrap_or_else(|errors| panic!("its P-code is refused: {errors}"));
        assert!(assemble(&again, &plain)? == images[0], "its P-code makes another image");
        Ok(images)
    });
    match compiled {
        Ok(images) => {
            let programs = images.iter().map(|image| Program::load(image).expect("the image loads"));
            programs.filter_map(image::machine).for_each(|mut machine| image::run(&mut machine, 500));
            run_checked(input, language, *options);
        }
        Err(errors) => assert_printable(&errors.to_string()),
    }
}

/// Does what `run --check` does, up to the first import.
fn run_checked(input: &[u8], language: Language, mut options: Options) {
    options.check = true;
    let file = ScriptFile::read("fuzz", input, Some(language));
    // The probes may take it past a limit.
    let Ok(script) = file.and_then(|file| file.build(&options)) else { return };
    let Some(mut machine) = image::machine(script.program()) else { return };
    let Some(mut checker) = Checker::new(&script, &machine) else { return };
    for _ in 0..5000 {
        match checker.step(&mut machine) {
            Ok(Event::Output | Event::OutOfFuel) => {}
            Ok(Event::Input(_)) => machine.give_input(None).unwrap(),
            _ => break,
        }
    }
}

/// Checks that a message has nothing that a terminal would obey.
pub fn assert_printable(message: &str) {
    let obeyed = message.chars().find(|&c| c != '\n' && drives_terminal(c));
    assert_eq!(obeyed, None, "in {message:?}");
}

pub fn samples(language: Language) -> Vec<Vec<u8>> {
    let files = FOLDERS.iter().flat_map(|folder| files_under(&repository(folder)));
    let files = files.filter(|path| Language::from_path(path) == Some(language));
    files.map(|path| std::fs::read(path).unwrap()).filter(|bytes| bytes.len() <= MAX_SEED).collect()
}

/// The small images of the samples of every language, in both forms.
pub fn images() -> Vec<Vec<u8>> {
    let mut images = Vec::new();
    // One MIAM program is much like another as an image, and they are slow to compile.
    for language in Language::all().filter(|&language| language != Language::Miam) {
        for source in samples(language).iter().filter_map(|bytes| Source::decode("seed", bytes).ok()) {
            images.extend([false, true].into_iter().filter_map(|optimise| {
                let mut options = Options::default();
                options.optimise = optimise;
                compile(&source, language, &options).ok().filter(|image| image.len() <= MAX_SEED)
            }));
        }
    }
    images
}
