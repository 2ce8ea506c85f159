//! Where in STORE each task lies: above the globals, one after the other.

use pmachine_core::MAX_STORE_CELLS;
use pmachine_core::format::task::{RECORD, Row};

use crate::code::Code;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::pcode::{Program, Task};

/// The cells of a task's stack, or why it has no bound.
pub type Stack = Result<i64, String>;

/// For each task, the address of its record and the address after its stack.
pub type Places = Vec<[u32; 2]>;

/// The stack of each task: what it states, or else what `prove` gives for it.
pub fn stacks(program: &Program, mut prove: impl FnMut(&Task) -> Stack) -> Vec<Stack> {
    program
        .tasks
        .iter()
        .map(|task| task.cells.map_or_else(|| prove(task), |cells| Ok(cells.into())))
        .collect()
}

/// The cells that the tasks take together.
pub fn total(stacks: &[Stack]) -> i64 {
    stacks.iter().flatten().map(|cells| RECORD as i64 + cells).sum()
}

pub fn place(code: &Code<'_>, stacks: &[Stack], globals: u32) -> Result<Places, Diagnostics> {
    let (mut places, mut errors, mut end) = (Vec::new(), Vec::new(), i64::from(globals));
    for (task, stack) in code.program.tasks.iter().zip(stacks) {
        let (name, start) = (&task.name, end);
        match stack {
            Ok(cells) => end += RECORD as i64 + cells,
            Err(reason) => errors.push(
                Diagnostic::error(
                    task.span,
                    format!("the stack of the task `{name}` has no bound: {reason}"),
                )
                .help("state its cells: `task(200)` in Pascal, or a number at the end of `.task`"),
            ),
        }
        if start <= MAX_STORE_CELLS as i64 && end > MAX_STORE_CELLS as i64 {
            let message = format!(
                "with `{name}`, the tasks end at cell {end}; the largest STORE has {MAX_STORE_CELLS}"
            );
            errors.push(Diagnostic::error(task.span, message));
        }
        places.push([start as u32, end as u32]);
    }
    match &code.program.text {
        _ if errors.is_empty() => Ok(places),
        Some(text) => Err(Diagnostics::new(text, errors)),
        None => Err(Diagnostics::about_file(&code.program.source, errors.remove(0).unplaced())),
    }
}

/// The section of the image. `entries` are the offsets of the tasks in the code.
pub fn section(program: &Program, places: &Places, entries: impl Iterator<Item = u32>) -> Vec<u8> {
    let mut bytes = Vec::from_iter(u8::try_from(places.len()).ok().filter(|&count| count > 0));
    for (&[record, end], entry) in places.iter().zip(entries) {
        bytes.extend(Row::new(record as i32, end as i32, entry).bytes());
    }
    bytes.extend(program.tasks.iter().flat_map(|task| crate::image::to_postcard(&task.name)));
    bytes
}
