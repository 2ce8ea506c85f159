//! Single steps through optimised code, which the interpreter's loop has no check for.

use pmachine_compiler::Language;
use pmachine_core::format::section;
use pmachine_core::isa::{self, Kind, slot};
use pmachine_core::{Event, Machine, Program};
use pmachine_desktop::{Input, allocate_store};
use pmachine_tests::pcode::{INPUT, well_formed};
use pmachine_tests::{Run, Verdict, for_all, image, same};

const RUN: Run<'_> = Run { store: 1 << 15, fuel: 400_000, slice: 1 << 16, input: INPUT };

/// Whether the one slot-form instruction at `from` can lead to `to`.
fn leads(code: &[u8], from: usize, to: usize) -> bool {
    let info = isa::info(code[from]).expect("the assembler wrote it");
    let next = from + info.size;
    let jumped =
        |end: usize| end.wrapping_add_signed(i16::from_le_bytes([code[end - 2], code[end - 1]]).into());
    let calls = |size: usize, opcode| code.get(to.wrapping_sub(size)) == Some(&opcode);
    match info.opcode {
        slot::Call::OPCODE => {
            let (.., target) =
                slot::Call::operands(code[from..].first_chunk().expect("code ends in padding"));
            [to, to + slot::Enter::SIZE].contains(&(target as usize))
        }
        slot::CallIndirect::OPCODE => true,
        slot::Switch::OPCODE => (next..code.len())
            .step_by(slot::Jump::SIZE)
            .take_while(|&entry| code[entry] == slot::Jump::OPCODE)
            .any(|entry| to == jumped(entry + slot::Jump::SIZE)),
        _ if info.mnemonic.starts_with("ret") => [
            (slot::Call::SIZE, slot::Call::OPCODE),
            (slot::CallIndirect::SIZE, slot::CallIndirect::OPCODE),
            (isa::stack::Cup::SIZE, isa::stack::Cup::OPCODE),
            (isa::stack::Cupi::SIZE, isa::stack::Cupi::OPCODE),
        ]
        .into_iter()
        .any(|(size, opcode)| calls(size, opcode)),
        _ => to == next || matches!(info.operands, [.., (_, Kind::Offset)]) && to == jumped(next),
    }
}

fn stepping_is_running(text: &str) -> Verdict {
    let image = image(text, Language::Pcode, true);
    let program = Program::load(&image).unwrap();
    let code = program.section(section::CODE).unwrap();
    let mut machine = Machine::new(program, allocate_store(RUN.store).unwrap()).unwrap();
    let (mut input, mut output) = (Input::new(RUN.input), String::new());
    while machine.fuel_used() <= RUN.fuel {
        let from = machine.registers().pc as usize;
        match machine.step() {
            Ok(Event::Output) => machine.output().write(|byte| output.push(byte.into())),
            Ok(Event::Input(kind)) => machine.give_input(input.read(kind).unwrap()).unwrap(),
            Ok(Event::OutOfFuel) => {
                let to = machine.registers().pc as usize;
                if !isa::is_stack_form(code[from]) && !leads(code, from, to) {
                    return Err(format!("one step went from {from} to {to}"));
                }
            }
            _ => {
                let run = RUN.image(&image);
                return same(("run", (run.output, run.fuel)), ("stepped", (output, machine.fuel_used())));
            }
        }
    }
    Ok(())
}

#[test]
fn a_step_is_one_instruction_and_changes_no_result() {
    for_all(40, well_formed, stepping_is_running);
}
