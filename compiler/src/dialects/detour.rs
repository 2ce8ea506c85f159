//! Puts what needs several instructions behind the program, with a jump to it in its place. Every instruction
//! then keeps its number, so the code addresses in STORE are those that the author expects.

use pmachine_assembler::pcode::{Instruction, Item, Program, TrapKind};

use super::reading::Role;

/// The instruction that does as the end of the code would.
pub fn past_the_end(program: &mut Program) -> Instruction {
    let label = program.verbatim_label("past.end".into());
    let words = TrapKind::EndOfCode.to_string().into_bytes();
    program.data.push((label, pmachine_assembler::pcode::Data::Bytes(words)));
    Instruction::Raise(TrapKind::EndOfCode, 0, label)
}

/// Replaces each instruction for whose number `detour` has code, and gives the role of every instruction.
pub fn make(
    program: &mut Program,
    mut detour: impl FnMut(&mut Program, usize, Instruction) -> Option<Vec<Item>>,
) -> Vec<Role> {
    let (mut roles, mut later_roles, mut later) = (Vec::new(), Vec::new(), Vec::new());
    let mut line = 0;
    for item in std::mem::take(&mut program.items) {
        let Item::Instruction(instruction) = item else {
            if let Item::Line(next) = item {
                line = next;
            }
            program.items.push(item);
            continue;
        };
        let number = roles.len();
        roles.push(Role::Starts(number as u32));
        let Some(mut code) = detour(program, number, instruction) else {
            program.emit(instruction);
            continue;
        };
        let [there, back] = ["do", "done"].map(|name| program.verbatim_label(format!("{name}.{number}")));
        program.emit(Instruction::Ujp(there));
        program.place(back);
        code.push(Item::Instruction(Instruction::Ujp(back)));
        let instructions = code.iter().filter(|item| matches!(item, Item::Instruction(_)));
        later_roles.extend(instructions.map(|_| Role::Continues(number as u32)));
        later.extend([Item::Line(line), Item::Label(there)].into_iter().chain(code));
    }
    if !later.is_empty() {
        let end = past_the_end(program);
        program.emit(end);
        program.items.extend(later);
        roles.extend(std::iter::once(Role::Ends).chain(later_roles));
    }
    roles
}
