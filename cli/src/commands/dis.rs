//! `pmachine dis`.

use pmachine_assembler::{DebugInfo, Disassembly};

use crate::failure::{Outcome, print};
use crate::source_args::SourceArgs;

/// List the code of a script beside its source lines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pmachine dis examples/fib.p -O0")]
pub struct Dis {
    #[command(flatten)]
    source: SourceArgs,
}

impl Dis {
    pub fn execute(self) -> Outcome {
        let script = self.source.open()?;
        let program = script.program();
        let source = DebugInfo::of(&program).and_then(|debug| script.source_for(&debug));
        print(Disassembly::new(program).listing(source))
    }
}
