//! The `pmachine` command: arguments, files and the terminal.

mod commands;
mod failure;
mod key_file;
mod output_file;
mod source_args;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Runs, builds and inspects scripts for the P-machine.
#[derive(Parser)]
#[command(name = "pmachine", version, after_help = format!("Example:\n  pmachine run hello.pas\n\n{}", failure::EXIT_STATUSES))]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Run(commands::run::Run),
    Build(commands::build::Build),
    Bindings(commands::bindings::Bindings),
    Dis(commands::dis::Dis),
    Info(commands::info::Info),
    Lua(commands::lua::Lua),
    Dap(commands::dap::Dap),
    Key(commands::key::Key),
    Sign(commands::sign::Sign),
    Device(commands::device::Device),
    Completions(commands::completions::Completions),
}

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(command) => command.execute(),
        Command::Build(command) => command.execute(),
        Command::Bindings(command) => command.execute(),
        Command::Dis(command) => command.execute(),
        Command::Info(command) => command.execute(),
        Command::Lua(command) => command.execute(),
        Command::Dap(command) => command.execute(),
        Command::Key(command) => command.execute(),
        Command::Sign(command) => command.execute(),
        Command::Device(command) => command.execute(),
        Command::Completions(command) => command.execute(),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
