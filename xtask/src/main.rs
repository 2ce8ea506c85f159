//! Development commands, run as `cargo xtask COMMAND`.

mod bench;
mod board;
mod cross;
mod elf;
mod growth;
mod install;
mod lua;
mod page;
mod pascal;
mod qemu;
mod rig;
mod size;
mod tool;

use std::path::Path;

use clap::Parser;

/// Development commands of pmachine.
#[derive(Parser)]
#[command(name = "cargo xtask")]
enum Command {
    Bench(bench::Bench),
    Bsi(pascal::bsi::Bsi),
    CompileTime(pascal::compile_time::CompileTime),
    Fpc(pascal::fpc::Fpc),
    Growth(growth::Growth),
    Install(install::Install),
    Lua(lua::Lua),
    Size(size::Size),
}

/// The root of the repository.
fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the repository")
}

fn main() -> anyhow::Result<()> {
    std::env::set_current_dir(root())?;
    match Command::parse() {
        Command::Bench(bench) => bench.execute(),
        Command::Bsi(bsi) => bsi.execute(),
        Command::CompileTime(time) => time.execute(),
        Command::Fpc(fpc) => fpc.execute(),
        Command::Growth(growth) => growth.execute(),
        Command::Install(install) => install.execute(),
        Command::Lua(lua) => lua.execute(),
        Command::Size(size) => size.execute(),
    }
}
