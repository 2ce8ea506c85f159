//! The section of variables: the name, type, place and range of code of each.

use std::collections::{HashMap, HashSet};

use pmachine_core::Program;
use pmachine_core::format::section;
use serde::{Deserialize, Serialize};

use super::stream::{Encoded, Mark};
use crate::code::{Code, Labelled};
use crate::flow::{MAIN, Procedure, Procedures};
use crate::pcode::symbols::{Base, DataType, Form, Name, Role, TypeNumber};
use crate::pcode::{Instruction, Label, Variable};

/// The optional section of an image that a debugger shows variables from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Variables {
    /// The types of all that is named.
    pub types: Vec<DataType>,
    /// One for each procedure, at the index of its scope in the debug information. Optimised code has only the first,
    /// which is the main program's.
    pub blocks: Vec<Block>,
}

/// The names of one procedure.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Block {
    /// The block that its static link leads to.
    pub parent: Option<u32>,
    /// The offset in the code from which its frame is ready.
    pub from: u32,
    /// The offset after its last instruction.
    pub to: u32,
    /// Each place is an offset in the code, or the address of a constant.
    pub names: Vec<Name<u32>>,
}

impl Variables {
    /// Those of a program, unless it was stripped or they cannot be read. What they say is not checked.
    pub fn of(program: &Program<'_>) -> Option<Self> {
        postcard::from_bytes(program.section(section::VARIABLES)?).ok()
    }

    /// A `.var` of a program that gives no types, as an integer or an array of them.
    fn untyped(&mut self, known: &mut HashMap<u32, TypeNumber>, variable: &Variable) -> Name<Label> {
        let mut add = |name: String, size, form| {
            self.types.push(DataType { name, size, is_packed: false, form });
            self.types.len() as TypeNumber - 1
        };
        let cell = *known.entry(1).or_insert_with(|| add("cell".into(), 1, Form::Integer));
        let ty = *known.entry(variable.cells).or_insert_with(|| {
            let last = i128::from(variable.cells) - 1;
            let index = add(format!("0..{last}"), 1, Form::Subrange(cell, 0, last));
            add(format!("array[0..{last}] of cell"), variable.cells, Form::Array(index, cell))
        });
        let (name, line, base) = (variable.name.clone(), variable.line, Base::Frame(0, variable.offset));
        Name { name, ty, role: Role::Variable, line, range: None, base, steps: Vec::new() }
    }
}

/// Where a procedure of a compiler has made its frame: at its one `sep`. Any other is ready at once.
fn ready_at(code: &Code<'_>, procedure: &Procedure) -> usize {
    let sep = procedure.body.iter().find(|&&at| matches!(code.instructions[at], Instruction::Sep(_)));
    sep.copied().filter(|_| code.program.strict).unwrap_or(procedure.entry)
}

/// It is empty if nothing has a name. `kept` has the cells at which the globals begin that optimised code leaves in STORE.
pub(crate) fn section(
    code: &Code<'_>,
    procedures: &Procedures,
    encoded: &Encoded,
    kept: &HashSet<i32>,
) -> Vec<u8> {
    let program = code.program;
    let scope_of = |entry: Option<Label>| entry.map_or(Some(MAIN), |entry| procedures.at(code.target(entry)));
    let mut all = Variables { types: program.symbols.types.clone(), blocks: Vec::new() };
    let (mut declared, mut cell_types) = (vec![Vec::new(); procedures.list.len()], HashMap::new());
    for (entry, names) in &program.symbols.scopes {
        scope_of(*entry).into_iter().for_each(|scope| declared[scope].extend(names.iter().cloned()));
    }
    let place = |label: &Label| match code.labelled(*label) {
        Labelled::Code(number) => encoded.numbered.then(|| encoded.offset(Mark::of(number))),
        Labelled::Constant { address, .. } => Some(address as u32),
    };
    let is_left = |name: &Name<u32>| match name.base {
        Base::Frame(_, cell) => encoded.numbered || kept.contains(&(cell as i32)),
        _ => true,
    };
    let count = if encoded.numbered { procedures.list.len() } else { 1 };
    for (procedure, mut names) in procedures.list.iter().zip(declared).take(count) {
        let declaration = procedure.declaration.map(|at| &program.procedures[at]);
        if program.symbols.scopes.is_empty() {
            let own =
                declaration.map(|it| &it.variables).or(all.blocks.is_empty().then_some(&program.globals));
            let named = own.into_iter().flatten().filter(|variable| !variable.name.is_empty());
            names.extend(named.map(|variable| all.untyped(&mut cell_types, variable)));
        }
        let placed =
            |name: &Name<Label>| Some(Name { line: code.renumbered(name.line), ..name.placed(place)? });
        let names = names.iter().filter_map(placed).filter(is_left).collect();
        let ends =
            [ready_at(code, procedure), procedure.body.last().map_or(procedure.entry, |last| last + 1)];
        let [from, to] =
            if encoded.numbered { ends.map(|at| encoded.offset(Mark::of(at))) } else { [0, u32::MAX] };
        let parent = declaration.and_then(|it| scope_of(it.parent)).map(|scope| scope as u32);
        all.blocks.push(Block { parent, from, to, names });
    }
    if all.blocks.iter().all(|block| block.names.is_empty()) { Vec::new() } else { super::to_postcard(&all) }
}
