//! Between host and script: imports, exports, views, snapshots, the bound, and `build.rs`.

mod bound;
mod build_script;
mod exports;
mod guide;
mod imports;
mod layouts;
mod properties;
mod snapshots;
mod wide;

use pmachine_compiler::Language;
use pmachine_core::{Machine, Program};
use pmachine_desktop::allocate_store;

type TestMachine = Machine<'static, Vec<i32>>;

fn program(text: &str, language: Language, optimise: bool) -> Program<'static> {
    Program::load(pmachine_tests::image(text, language, optimise).leak()).unwrap()
}

fn machine(program: Program<'static>, cells: usize) -> TestMachine {
    Machine::new(program, allocate_store(cells).unwrap()).unwrap()
}

/// Runs a test on a machine at the start of a script, at `-O0` and optimised.
fn both_forms(text: &str, language: Language, test: impl Fn(TestMachine)) {
    for optimise in [false, true] {
        test(machine(program(text, language, optimise), 4000));
    }
}
