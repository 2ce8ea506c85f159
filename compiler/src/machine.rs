//! Whether a program suits the machine that it is built for.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Item, Program};
use pmachine_assembler::{Diagnostics, Source};

use crate::NEWEST_MACHINE;

pub fn check(program: &Program, source: &Source, machine: u32) -> Result<(), Diagnostics> {
    let error = match machine {
        NEWEST_MACHINE => return Ok(()),
        1 => match first_novelty(program) {
            Some(what) => Diagnostic::without_span(format!("{what}, which machine 1 does not have")),
            None => return Ok(()),
        },
        _ => {
            Diagnostic::without_span(format!("there is no machine {machine}: they are 1 to {NEWEST_MACHINE}"))
        }
    };
    Err(Diagnostics::about_file(source.name(), error))
}

fn first_novelty(program: &Program) -> Option<String> {
    let crossing = program.crossing().find(|(_, ty)| ty.features() != 0);
    let place = |line| match program.locate(line) {
        (file, line) if file == program.source => format!("line {line}"),
        (file, line) => format!("line {line} of {file}"),
    };
    let mut line = 0;
    let task = program.tasks.first().map(|task| format!("`{}` is a task", task.name));
    task.or(crossing.map(|(name, ty)| format!("`{name}` passes `{ty}` between script and host"))).or_else(
        || {
            program.items.iter().find_map(|item| match *item {
                Item::Instruction(instruction) if instruction.is_on_bytes() || instruction.is_for_tasks() => {
                    Some(format!("{} has the instruction `{}`", place(line), instruction.info().mnemonic))
                }
                Item::Instruction(instruction) if instruction.is_wide() => {
                    let text = program.instruction_text(instruction);
                    Some(format!("{} works on 64-bit values, with the instruction `{text}`", place(line)))
                }
                Item::Line(next) => {
                    line = next;
                    None
                }
                _ => None,
            })
        },
    )
}
