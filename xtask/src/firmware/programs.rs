//! The programs that chips and desktop are compared on, and what each does on the desktop.

#[path = "../../../firmware-demo/conformance/driver.rs"]
pub mod driver;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use pmachine_compiler::{Language, Options};
use pmachine_core::{Features, Machine, Program, STORE_MARGIN};
use pmachine_desktop::ScriptFile;
use pmachine_tests::Dice;
use pmachine_tests::pcode::wide;

use self::driver::{Driver, STORE_CELLS};

/// Between them, these use every instruction.
const DIRECTORY: &str = "firmware-demo/conformance/programs";

/// The other languages, with their run-time systems.
const EXAMPLES: &[&str] = &["examples/philosophers.miam", "examples/factor.blk"];

const GENERATED: u64 = 60;
const GENERATED_WIDE: u64 = 30;

/// More than this would keep an emulated chip busy for minutes.
const MAX_FUEL: u32 = 50_000_000;

/// One build of a program.
pub struct Case {
    pub name: String,
    pub image: Vec<u8>,
    pub expected: Outcome,
    /// Whether its result is worth a line of its own.
    pub is_shown: bool,
    /// What a machine must have to run it.
    pub features: Features,
}

#[derive(Debug, Default, PartialEq)]
pub struct Outcome {
    /// It ends with the trap, if there is one.
    pub output: Vec<u8>,
    pub fuel: u64,
}

pub fn all() -> Result<Vec<Case>> {
    let mut files =
        std::fs::read_dir(DIRECTORY)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    files.extend(EXAMPLES.iter().map(PathBuf::from));
    let mut cases = of_user(Path::new(""), &files)?;
    for (seed, optimise) in (0..GENERATED).flat_map(|seed| [(seed, true), (seed, false)]) {
        let text = pmachine_tests::pcode::well_formed(&mut Dice::new(seed));
        let image = pmachine_tests::image(&text, Language::Pcode, optimise);
        if Program::load(&image)?.store_bound().is_none_or(|cells| cells <= STORE_CELLS) {
            cases.push(Case::new(&format!("generated program {seed}"), optimise, &image, false)?);
        }
    }
    let sweeps = wide::SWEEPS.iter().zip(0..).map(|(&(from, to), seed)| {
        (format!("the operations from `{from}` to `{to}`"), wide::sweep(&mut Dice::new(seed), from, to))
    });
    // On one line, products are fused with sums.
    let generated = (0..GENERATED_WIDE).map(|seed| {
        (format!("64-bit program {seed}"), format!(".line 1\n{}", wide::program(&mut Dice::new(seed))))
    });
    for (name, text) in sweeps.chain(generated) {
        for optimise in [true, false] {
            let image = pmachine_tests::image(&text, Language::Pcode, optimise);
            cases.push(Case::new(&name, optimise, &image, false)?);
        }
    }
    Ok(cases)
}

/// Each file, optimised and `-O0`.
pub fn of_user(directory: &Path, files: &[PathBuf]) -> Result<Vec<Case>> {
    let builds = files.iter().flat_map(|file| [(file, true), (file, false)]);
    let cases = builds.map(|(file, optimise)| {
        let mut options = Options::default();
        options.optimise = optimise;
        let script = ScriptFile::open(&directory.join(file), None)?.build(&options)?;
        Case::new(&file.to_string_lossy(), optimise, script.program().image(), true)
    });
    cases.collect()
}

impl Case {
    fn new(name: &str, optimise: bool, image: &[u8], is_shown: bool) -> Result<Self> {
        let name = format!("{name}{}", if optimise { "" } else { " -O0" });
        let program = Program::load(image)?;
        let (image, features) = (pmachine_assembler::strip(&program), program.features());
        let expected = run(&image, None).with_context(|| name.clone())?;
        Ok(Self { name, image, expected, is_shown, features })
    }
}

/// Runs an image on the desktop: from its start, or from a snapshot and the count of values read before it.
pub fn run(image: &[u8], resume: Option<&(u32, Vec<u8>)>) -> Result<Outcome> {
    let (mut store, mut output) = (vec![0; STORE_CELLS + STORE_MARGIN], Vec::new());
    let mut machine = Machine::new(Program::load(image)?, &mut store[..])?;
    let mut driver = Driver { reads: 0, put: |byte| output.push(byte) };
    if let Some((reads, snapshot)) = resume {
        machine.restore(snapshot)?;
        driver.reads = *reads;
    }
    ensure!(driver.run(&mut machine, MAX_FUEL, MAX_FUEL), "it has not ended after {MAX_FUEL} units of fuel");
    Ok(Outcome { output, fuel: machine.fuel_used() })
}
