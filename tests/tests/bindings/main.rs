//! An interface that is declared as a unit: scripts that fit it or do not, and its generated Rust.

mod board;
mod declaring;
mod exports;
mod fitting;
mod forged;
mod guide;
mod imports;

use pmachine_compiler::{Diagnostics, Language, Options, Source, compile};
use pmachine_core::{Machine, Program};
use pmachine_desktop::allocate_store;
use pmachine_tests::{repository, text_of};

use crate::board::Board;

mod everything {
    pmachine_core::include_bindings!("everything.pp");
}

mod awkward {
    pmachine_core::include_bindings!("awkward.pp");
}

mod size {
    pmachine_core::include_bindings!("size.pp");
}

type Script = everything::Script<Machine<'static, Vec<i32>>>;

fn options(optimise: bool, machine: u32) -> Options {
    let mut options = Options::default().with_folder(repository("tests/tests/bindings/scripts"));
    (options.optimise, options.machine) = (optimise, machine);
    options
}

fn try_program(text: &str, language: Language, options: &Options) -> Result<Program<'static>, Diagnostics> {
    Ok(Program::load(compile(&Source::new("a.pas", text).detached(), language, options)?.leak()).unwrap())
}

fn program(text: &str) -> Program<'static> {
    try_program(text, Language::Pascal, &options(true, 2)).unwrap_or_else(|errors| panic!("{errors}"))
}

fn script_of(program: Program<'static>, cells: usize) -> Script {
    let mut script = Script::new(Machine::empty(allocate_store(cells).unwrap()));
    script.load(program).unwrap();
    script
}

/// `exercise.pas` in both forms of code and both layouts. A file of overlaid variants makes a script keep to cells.
fn exercises() -> impl Iterator<Item = Program<'static>> {
    let packed = text_of(&repository("tests/tests/bindings/scripts/exercise.pas"));
    let overlaid =
        "type overlaid = file of record case boolean of true: (w: word); false: (lo, hi: byte) end;";
    let in_cells = packed.replace("const\n  small", &format!("{overlaid} const small"));
    assert_ne!(packed, in_cells);
    [(packed, true), (in_cells, false)].into_iter().flat_map(|(text, is_packed)| {
        [false, true].map(|optimise| {
            let program = try_program(&text, Language::Pascal, &options(optimise, 2))
                .unwrap_or_else(|errors| panic!("{errors}"));
            assert_eq!(program.exports().any(|export| export.packed.0), is_packed);
            program
        })
    })
}

/// Runs a test on each of those, after its main program.
fn with_exercises(test: impl Fn(&mut Script, &mut Board)) {
    for program in exercises() {
        let (mut script, mut board) = (script_of(program, 2000), Board::default());
        script.finish(&mut board, 1000).unwrap();
        test(&mut script, &mut board);
    }
}
