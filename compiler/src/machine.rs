//! Whether a program suits the machine that it is built for.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Exported, Item, Program, Signature, ValueType};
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
    let crossing = |name: &str, ty: &ValueType| {
        ty.needs_packed().then(|| format!("`{name}` passes `{ty}` between script and host"))
    };
    let in_signature =
        |name: &str, signature: &Signature| signature.types().find_map(|ty| crossing(name, ty));
    let import = program.imports.iter().find_map(|import| in_signature(&import.name, &import.signature));
    let export = program.exports.iter().find_map(|export| match &export.item {
        Exported::Function(signature, _) => in_signature(&export.name, signature),
        Exported::Variable(ty, _) => crossing(&export.name, ty),
    });
    let mut line = 0;
    import.or(export).or_else(|| {
        program.items.iter().find_map(|item| match *item {
            Item::Instruction(instruction) if instruction.is_on_bytes() => {
                Some(format!("line {line} has the instruction `{}`", instruction.info().mnemonic))
            }
            Item::Instruction(instruction) if instruction.is_wide() => {
                let text = program.instruction_text(instruction);
                Some(format!("line {line} works on 64-bit values, with the instruction `{text}`"))
            }
            Item::Line(next) => {
                line = next;
                None
            }
            _ => None,
        })
    })
}
