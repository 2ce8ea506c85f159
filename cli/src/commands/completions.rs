//! `pmachine completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::failure::{Outcome, print};

/// Print a script that lets a shell complete commands and options
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  pmachine completions bash > ~/.local/share/bash-completion/completions/pmachine"
)]
pub struct Completions {
    /// The shell
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Completions {
    pub fn execute(self) -> Outcome {
        // The generator panics if it cannot write, as into a closed pipe.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Arguments::command(), "pmachine", &mut script);
        print(script)
    }
}
