//! The variables of a strict program, and how each is used.

use std::collections::{BTreeMap, HashSet};

use super::ir::{Function, Op, Place};
use super::plan::Plan;
use crate::flow::{Flow, MAIN, ProcedureId};
use crate::pcode::{Exported, Instruction, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId(u32);

impl VariableId {
    /// Stands for the constants of the image. It has no cells, and its offsets are addresses.
    pub const CONSTANTS: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a variable is reached.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// At all.
    pub used: bool,
    /// By a procedure other than its owner.
    pub shared: bool,
    /// At an offset that is known only at run time.
    pub indexed: bool,
    /// Through an address that was passed on or stored.
    pub escaped: bool,
    /// By the host, at any pause.
    pub exported: bool,
}

#[derive(Clone)]
pub struct Variable {
    pub owner: ProcedureId,
    /// Where it lies in the frame. One that the optimiser made has no place until it is lowered.
    pub offset: Option<i32>,
    pub cells: i32,
    /// Whether it only carries values from block to block, and must not be left in STORE.
    pub temporary: bool,
    pub usage: Usage,
    /// The part of its usage that is not to be seen in any [`Function`].
    unseen: Usage,
}

impl Variable {
    /// Whether each of its cells could as well be kept anywhere else.
    pub fn is_private(&self) -> bool {
        !(self.usage.shared || self.usage.indexed || self.usage.escaped || self.usage.exported)
    }
}

pub struct Variables {
    list: Vec<Variable>,
    /// For each procedure, its variables by offset. A cell that no `.var` covers is added on its first use.
    frames: Vec<BTreeMap<i32, VariableId>>,
}

impl Variables {
    pub fn new(flow: &Flow<'_>, plan: &Plan) -> Self {
        let mut this = Self { list: vec![], frames: vec![BTreeMap::new(); flow.procedures.list.len()] };
        this.add(MAIN, None, 0);
        let program = flow.code.program;
        if !program.strict {
            return this;
        }
        let exported = program.exports.iter().filter_map(|export| match &export.item {
            Exported::Variable(ty, address) => Some((*address as u32, ty.cells())),
            Exported::Function(..) => None,
        });
        for (id, procedure) in flow.procedures.reachable() {
            let declared =
                procedure.declaration.map_or(&program.globals, |at| &program.procedures[at].variables);
            let spans = declared.iter().map(|variable| (variable.offset, variable.cells));
            let exported = (id == MAIN).then(|| exported.clone()).into_iter().flatten();
            this.declare(id, spans.chain(exported).collect());
        }
        for (address, _) in exported {
            this.unseen(MAIN, address as i32).exported = true;
        }
        for (id, _) in flow.procedures.reachable() {
            // A frame's address is also that of its first cell, and the main program's is nil.
            if id == MAIN || plan.frame_taken[id] {
                let usage = this.unseen(id, 0);
                (usage.used, usage.escaped) = (id != MAIN, true);
            }
            for &at in plan.stack_part(flow, id) {
                this.note_stack_instruction(flow, id, flow.code.instructions[at]);
            }
        }
        this
    }

    /// The first cell of each variable of the main program that is still in STORE.
    pub fn kept_globals(&self) -> HashSet<i32> {
        let is_kept = |it: &&Variable| it.owner == MAIN && (it.usage.used || it.usage.exported);
        self.list.iter().filter(is_kept).filter_map(|variable| variable.offset).collect()
    }

    /// Spans that overlap become one variable.
    fn declare(&mut self, owner: ProcedureId, mut spans: Vec<(u32, u32)>) {
        spans.sort_unstable();
        let mut last: Option<(VariableId, i32)> = None;
        for (offset, cells) in spans.into_iter().filter(|&(_, cells)| cells > 0) {
            let [start, end] =
                [offset, offset.saturating_add(cells)].map(|cell| cell.min(i32::MAX as u32) as i32);
            match last {
                Some((id, first)) if start - first < self[id].cells => {
                    self[id].cells = self[id].cells.max(end - first)
                }
                _ => last = Some((self.add(owner, Some(start), end - start), start)),
            }
        }
    }

    fn note_stack_instruction(&mut self, flow: &Flow<'_>, id: ProcedureId, instruction: Instruction) {
        use Instruction::*;
        let frame = |links| flow.nesting.ancestor(id, links).unwrap_or(MAIN);
        let (owner, cells, escaped) = match instruction {
            Lod(_, links, cell) | Str(_, links, cell) => (frame(links), cell..=cell, false),
            Mstf(links, cell) | Cupi(links, cell, _) => (frame(links), cell..=cell.saturating_add(1), false),
            Ldo(_, cell) | Sro(_, cell) => (MAIN, cell..=cell, false),
            Movd(cell) => (id, cell..=cell.saturating_add(2), false),
            Lda(links, cell) => (frame(links), cell..=cell, true),
            Ldc(Type::Address, cell) => (MAIN, cell..=cell, true),
            _ => return,
        };
        // What a procedure's own prologue puts in a plain cell arrives as its parameters do.
        let shared = owner != id || !matches!(instruction, Lod(..) | Str(..) | Ldo(..) | Sro(..));
        for cell in cells.filter(|&cell| (0..flow.heights.frames[owner].size).contains(&cell.into())) {
            let usage = self.unseen(owner, cell);
            usage.used = true;
            usage.shared |= shared;
            usage.escaped |= escaped;
        }
    }

    fn unseen(&mut self, owner: ProcedureId, cell: i32) -> &mut Usage {
        let id = self.cell(owner, cell).variable.expect("a cell belongs to a variable");
        &mut self[id].unseen
    }

    pub fn add(&mut self, owner: ProcedureId, offset: Option<i32>, cells: i32) -> VariableId {
        let (id, usage) = (VariableId(self.list.len() as u32), Usage::default());
        self.list.push(Variable { owner, offset, cells, temporary: false, usage, unseen: usage });
        self.frames[owner].extend(offset.map(|offset| (offset, id)));
        id
    }

    /// A new cell that is sure to be promoted.
    pub fn temporary(&mut self, owner: ProcedureId) -> Place {
        let id = self.add(owner, None, 1);
        self[id].temporary = true;
        Place::within(id, 0)
    }

    /// A cell of a frame, as the P-code numbers them.
    pub fn cell(&mut self, owner: ProcedureId, cell: i32) -> Place {
        let (start, id) = match self.frames[owner].range(..=cell).next_back() {
            Some((&start, &id)) if cell - start < self[id].cells => (start, id),
            _ => (cell, self.add(owner, Some(cell), 1)),
        };
        Place::within(id, cell - start)
    }

    /// Finds out afresh how the functions use each variable.
    pub fn survey<'a>(&mut self, functions: impl Iterator<Item = &'a Function>) {
        for variable in &mut self.list {
            variable.usage = variable.unseen;
            variable.usage.used |= variable.usage.exported;
        }
        for f in functions {
            for value in f.placed() {
                let Some(Place { variable: Some(id), offset, .. }) = f[value].place() else { continue };
                let Variable { owner, cells, usage, .. } = &mut self[id];
                usage.used = true;
                usage.shared |= *owner != f.id;
                usage.escaped |= matches!(f[value].op, Op::Offset(_));
                usage.indexed |= f.fixed_cell(value).is_none() || !(0..*cells).contains(&offset);
            }
        }
    }

    /// For each procedure, the offset of its last variable that is used. Those before it take room, used or not.
    pub fn last_used(&self) -> Vec<Option<i32>> {
        let last =
            |frame: &BTreeMap<i32, VariableId>| Some(*frame.iter().rfind(|&(_, &id)| self[id].usage.used)?.0);
        self.frames.iter().map(last).collect()
    }

    /// Whether a place is a cell of its variable. One that is not lies behind a check that fails.
    pub fn holds(&self, place: Place) -> bool {
        place.variable.is_some_and(|id| (0..self[id].cells).contains(&place.offset))
    }

    pub fn iter(&self) -> impl Iterator<Item = (VariableId, &Variable)> {
        (0..).map(VariableId).zip(&self.list)
    }
}

impl std::ops::Index<VariableId> for Variables {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.list[id.index()]
    }
}

impl std::ops::IndexMut<VariableId> for Variables {
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.list[id.index()]
    }
}
