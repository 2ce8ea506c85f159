//! Pascal: programs with what is expected of them beside them, the book's schemes, and the limits.
//!
//! `PMACHINE_BLESS=1` writes the expected files. `cargo xtask fpc` checks those of `everyday/`
//! against Free Pascal.

mod files;
mod folding;
mod interface;
mod lacking;
mod limits;
mod linking;
mod needs;
mod numerals;
mod packing;
mod programs;
mod reading;
mod rewrites;
mod schemes;
mod wide;

use pmachine_compiler::{Diagnostics, Dialect, Language, Options, Source};

fn options(dialect: Dialect, optimise: bool) -> Options {
    let mut options = pmachine_tests::options();
    (options.dialect, options.optimise) = (dialect, optimise);
    options
}

fn compile(text: &str, dialect: Dialect, optimise: bool) -> Result<Vec<u8>, Diagnostics> {
    pmachine_compiler::compile(&Source::new("test.pas", text), Language::Pascal, &options(dialect, optimise))
}

/// What `build --emit pcode` prints.
fn listing(text: &str) -> String {
    let program = pmachine_compiler::to_pcode(
        &Source::new("test.pas", text),
        Language::Pascal,
        &pmachine_tests::options(),
    );
    pmachine_assembler::print(&program.unwrap())
}
