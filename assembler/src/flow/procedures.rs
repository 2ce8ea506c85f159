//! Finds the procedures of a program, and the instructions of each.

use std::collections::HashMap;

use super::Odd;
use crate::code::{Code, Labelled, Number};
use crate::pcode::{Exported, Instruction, Label};

/// An index into [`Procedures::list`].
pub type ProcedureId = usize;

pub const MAIN: ProcedureId = 0;

#[derive(Default)]
pub struct Procedure {
    pub entry: Number,
    pub name: String,
    /// Its index among the program's `.proc`s.
    pub declaration: Option<usize>,
    /// Its instructions, in order.
    pub body: Vec<Number>,
    /// Where an `ljp` may arrive.
    pub landings: Vec<Number>,
    /// Whether a run can get there at all.
    pub reachable: bool,
    pub address_taken: bool,
    /// The cells of its arguments, if the host may call it or it is a task.
    pub exported: Option<usize>,
    pub has_retf: bool,
    pub has_retp: bool,
    /// The instructions after calls of it, which are reached once it is seen to return.
    waiting: Vec<(ProcedureId, Number)>,
}

pub struct Procedures {
    pub list: Vec<Procedure>,
    pub(super) odd: Option<Odd>,
    /// The cells of the main program's variables.
    pub globals: u32,
    owners: Vec<Option<ProcedureId>>,
    by_entry: HashMap<Number, ProcedureId>,
}

/// The instructions that can follow one in the same procedure, supposing that calls return.
pub fn successors(code: &Code<'_>, at: Number) -> impl Iterator<Item = Number> + use<> {
    use Instruction::*;
    let one = |number: Number| number..number + 1;
    let (next, targets) = match code.instructions.get(at) {
        None | Some(Stp() | Halt() | Retf() | Retp() | Raise(..) | Ljp()) => (None, 0..0),
        Some(&Ujp(label)) => (None, one(code.target(label))),
        Some(&Fjp(label)) => (Some(at + 1), one(code.target(label))),
        Some(&Ixj(label)) => (None, *code.jump_table(label).start()..code.jump_table(label).end() + 1),
        Some(_) => (Some(at + 1), 0..0),
    };
    next.into_iter().chain(targets)
}

impl Procedures {
    pub fn new(code: &Code<'_>) -> Self {
        let main = Procedure { name: "main program".into(), ..Procedure::default() };
        let owners = vec![None; code.instructions.len()];
        let mut this = Self { list: vec![main], odd: None, globals: 0, owners, by_entry: HashMap::new() };
        for (index, declared) in code.program.procedures.iter().enumerate() {
            let id = this.at_label(code, declared.entry);
            (this.list[id].name, this.list[id].declaration) = (declared.name.clone(), Some(index));
        }
        let mut search = Search { code, work: vec![], addresses: vec![], table_entries: 0, reachable: true };
        search.enter(&mut this, MAIN);
        for export in &code.program.exports {
            match &export.item {
                Exported::Function(signature, entry) => {
                    let id = this.at_label(code, *entry);
                    this.list[id].exported = Some(signature.argument_cells());
                    search.enter(&mut this, id);
                }
                Exported::Variable(ty, address) => {
                    this.globals = this.globals.max((*address as u32).saturating_add(ty.cells()));
                }
            }
        }
        for task in &code.program.tasks {
            let id = this.at_label(code, task.entry);
            this.list[id].exported = Some(0);
            search.enter(&mut this, id);
        }
        search.run(&mut this);

        // The rest is found only to name it in listings and backtraces.
        let odd = this.odd;
        search.reachable = false;
        for id in 0..this.list.len() {
            search.work.push((id, this.list[id].entry));
            search.run(&mut this);
        }
        this.odd = odd;

        for (number, owner) in this.owners.iter().enumerate() {
            let Some(owner) = *owner else { continue };
            this.list[owner].body.push(number);
            if let (MAIN, Instruction::Ssp(cells) | Instruction::Ent(_, cells)) =
                (owner, code.instructions[number])
            {
                this.globals = this.globals.max(cells as u32);
            }
        }
        this
    }

    fn at_label(&mut self, code: &Code<'_>, label: Label) -> ProcedureId {
        let entry = code.target(label);
        *self.by_entry.entry(entry).or_insert_with(|| {
            self.list.push(Procedure { entry, name: code.program.label_name(label), ..Procedure::default() });
            self.list.len() - 1
        })
    }

    /// The procedure that starts at an instruction.
    pub fn at(&self, entry: Number) -> Option<ProcedureId> {
        self.by_entry.get(&entry).copied()
    }

    /// The procedure that an instruction belongs to, if any reaches it.
    pub fn owner(&self, number: Number) -> Option<ProcedureId> {
        self.owners.get(number).copied().flatten()
    }

    /// The procedures that a run can get to.
    pub fn reachable(&self) -> impl Iterator<Item = (ProcedureId, &Procedure)> {
        self.list.iter().enumerate().filter(|(_, procedure)| procedure.reachable)
    }
}

struct Search<'a> {
    code: &'a Code<'a>,
    work: Vec<(ProcedureId, Number)>,
    /// Labels whose address is taken, and that are not known as entries.
    addresses: Vec<Label>,
    /// How many entries of jump tables were followed. Many `ixj`s could share one long table.
    table_entries: usize,
    reachable: bool,
}

impl Search<'_> {
    fn enter(&mut self, found: &mut Procedures, id: ProcedureId) {
        found.list[id].reachable |= self.reachable;
        self.work.push((id, found.list[id].entry));
    }

    fn run(&mut self, found: &mut Procedures) {
        while !self.work.is_empty() {
            while let Some((id, at)) = self.work.pop() {
                self.visit(found, id, at);
            }
            // In order, so that the search back from one landing ends at the one before.
            self.addresses.sort_by_key(|&label| std::cmp::Reverse(self.code.target(label)));
            while let Some(label) = self.addresses.pop() {
                self.address(found, label);
            }
        }
    }

    /// Takes a label for a landing in the procedure around it or, if nothing is promised, for an entry.
    fn address(&mut self, found: &mut Procedures, label: Label) {
        let at = self.code.target(label);
        if self.code.program.strict {
            let around = (0..=at).rev().find_map(|number| found.owner(number)).unwrap_or(MAIN);
            if found.list[around].landings.last() != Some(&at) {
                found.list[around].landings.push(at);
            }
            self.visit(found, around, at);
        } else if found.owner(at).is_none() {
            let id = found.at_label(self.code, label);
            self.enter(found, id);
        }
    }

    fn visit(&mut self, found: &mut Procedures, id: ProcedureId, at: Number) {
        let mut odd = |what| _ = found.odd.get_or_insert(Odd { at, what });
        let Some(&instruction) = self.code.instructions.get(at) else { return };
        match found.owners[at] {
            Some(owner) if owner == id => return,
            Some(_) => return odd("belongs to two procedures"),
            None => found.owners[at] = Some(id),
        }
        match instruction {
            Instruction::Retf() | Instruction::Retp() => {
                if id == MAIN {
                    odd("returns from the main program");
                }
                let procedure = &mut found.list[id];
                *if instruction == Instruction::Retf() {
                    &mut procedure.has_retf
                } else {
                    &mut procedure.has_retp
                } = true;
                self.work.append(&mut procedure.waiting);
            }
            Instruction::Cup(_, label) => {
                let callee = found.at_label(self.code, label);
                self.enter(found, callee);
                let callee = &mut found.list[callee];
                if callee.has_retf || callee.has_retp { &mut self.work } else { &mut callee.waiting }
                    .push((id, at + 1));
                return;
            }
            Instruction::LdcLabel(_, label) if let Labelled::Code(target) = self.code.labelled(label) => {
                if !self.code.program.strict {
                    odd("takes the address of code");
                }
                match found.at(target) {
                    Some(callee) => {
                        found.list[callee].address_taken = true;
                        self.enter(found, callee);
                    }
                    None => self.addresses.push(label),
                }
            }
            Instruction::Ixj(label) => {
                self.table_entries += self.code.jump_table(label).size_hint().0;
                if self.table_entries > 16 * self.code.instructions.len() {
                    return odd("shares a long jump table with many others");
                }
            }
            _ => {}
        }
        self.work.extend(successors(self.code, at).map(|next| (id, next)));
    }
}
