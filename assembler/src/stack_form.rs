//! The back end of `-O0`: each instruction as it was written, one to one.

use crate::bound::{self, Needs};
use crate::code::Code;
use crate::flow::{Flow, MAIN, Odd, Procedures};
use crate::image::Assembly;
use crate::image::debug::{Position, Scope};
use crate::image::sizes;
use crate::image::stream::{Mark, Stream};

/// A scope for each procedure, at its own index.
pub fn scopes(procedures: &Procedures) -> Vec<Scope> {
    (0..procedures.list.len() as u32).map(|name| Scope { name, inlined_at: None }).collect()
}

pub fn assemble(code: &Code<'_>, procedures: &Procedures, flow: Result<&Flow<'_>, Odd>) -> Assembly {
    let (mut stream, mut owner) = (Stream::new(code, true), MAIN);
    for (number, &instruction) in code.instructions.iter().enumerate() {
        owner = procedures.owner(number).unwrap_or(owner);
        stream.position = Position::new(code.line(number), owner);
        stream.place(Mark::of(number));
        stream.emit_stack(code, instruction);
    }
    stream.place(Mark::of(code.instructions.len()));
    let (bound, stacks) = match flow.map_err(|odd| bound::reason(code, odd)) {
        Ok(flow) => {
            let needs: Vec<_> = (0..procedures.list.len()).map(|id| Needs::of_stack_form(flow, id)).collect();
            bound::bound(flow, &needs, procedures.globals)
        }
        Err(reason) => (Err(reason.clone()), crate::tasks::stacks(code.program, |_| Err(reason.clone()))),
    };
    // Only a strict program promises to keep nothing above the stack.
    let live_above_window = if code.program.strict { 0 } else { u32::MAX };
    let sizes = sizes::largest(code, procedures, |_, _| true);
    Assembly {
        stream,
        scopes: scopes(procedures),
        globals: procedures.globals,
        live_above_window,
        bound,
        stacks,
        sizes,
        kept_globals: Default::default(),
    }
}
