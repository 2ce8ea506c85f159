//! `pmachine lua`.

use std::ffi::OsString;

use crate::failure::{Failure, Outcome};

/// Run a Lua 5.4 script that can `require "pmachine"`
#[derive(clap::Args)]
#[command(after_help = "The exit status is the script's, as under `lua`: 1 after an error.\n\n\
                        Example:\n  pmachine lua examples/lua/thermostat_day.lua day.svg")]
pub struct Lua {
    /// The script, or `-` for standard input, and then its arguments
    #[arg(value_name = "SCRIPT", required = true, trailing_var_arg = true)]
    words: Vec<OsString>,
}

impl Lua {
    pub fn execute(self) -> Outcome {
        // Lua's `print` ignores errors, so only the signal ends a script whose reader has gone.
        sigpipe::reset();
        let mut command = Vec::from_iter(std::env::args_os().take(2));
        let script = command.len();
        command.extend(self.words);
        match pmachine_lua::run_script(&command, script) {
            Ok(true) => Ok(()),
            Ok(false) => Err(Failure::reported(1)),
            Err(error) => Err(Failure::refused(format_args!("cannot start Lua: {error}"))),
        }
    }
}
