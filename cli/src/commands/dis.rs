//! `pmachine dis`.

use pmachine_assembler::DebugInfo;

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
        let source = DebugInfo::of(&script.program()).and_then(|debug| script.source_for(&debug));
        let listing = script.listing();
        // The author of P-code expects to see it again.
        let is_changed = listing.dialect().is_some() && !listing.is_stack_form();
        let note = if is_changed {
            "; This code is optimised. `pmachine dis -O0` lists the book's code.\n"
        } else {
            ""
        };
        print(note.to_owned() + &listing.disassembly().listing(source))
    }
}
