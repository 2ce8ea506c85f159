//! Development commands, run as `cargo xtask COMMAND`.

mod bench;
mod board;
mod c;
mod conda;
mod count;
mod cross;
mod desk;
mod editor;
mod elf;
mod embassy;
mod firmware;
mod growth;
mod install;
mod lint;
mod lua;
mod native;
mod node;
mod openssl;
mod page;
mod pairs;
mod pascal;
mod playground;
mod product;
mod qemu;
mod rig;
mod size;
mod tool;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

/// Development commands of pmachine.
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Command {
    Bench(bench::Bench),
    Bsi(pascal::bsi::Bsi),
    C(c::C),
    CompileTime(pascal::compile_time::CompileTime),
    Count(count::Count),
    Editor(editor::Editor),
    Embassy(embassy::Embassy),
    Fpc(pascal::fpc::Fpc),
    Growth(growth::Growth),
    Install(install::Install),
    LintChips(lint::LintChips),
    Lua(lua::Lua),
    Native(native::Native),
    Openssl(openssl::Openssl),
    Pairs(pairs::Pairs),
    Playground(playground::Playground),
    Firmware(firmware::Firmware),
    Size(size::Size),
}

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the repository")
}

fn main() -> ExitCode {
    // Returning the error would bury a missing tool's install command under a backtrace.
    run().inspect_err(|error| eprintln!("error: {error:#}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run() -> anyhow::Result<()> {
    let directory = std::env::current_dir()?;
    std::env::set_current_dir(root())?;
    match Command::parse() {
        Command::Bench(bench) => bench.execute(),
        Command::Bsi(bsi) => bsi.execute(),
        Command::C(c) => c.execute(),
        Command::CompileTime(time) => time.execute(),
        Command::Count(count) => count.execute(&directory),
        Command::Editor(editor) => editor.execute(),
        Command::Embassy(embassy) => embassy.execute(),
        Command::Fpc(fpc) => fpc.execute(),
        Command::Growth(growth) => growth.execute(),
        Command::Install(install) => install.execute(),
        Command::LintChips(lint) => lint.execute(),
        Command::Lua(lua) => lua.execute(),
        Command::Native(native) => native.execute(),
        Command::Openssl(openssl) => openssl.execute(),
        Command::Pairs(pairs) => pairs.execute(&directory),
        Command::Playground(playground) => playground.execute(),
        Command::Firmware(firmware) => firmware.execute(&directory),
        Command::Size(size) => size.execute(),
    }
}
