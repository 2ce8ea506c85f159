//! The low tree to P-code, by the schemes of Wilhelm and Maurer's *Compiler Design*, chapter 2.
//! This file has the program and its routines.

mod cases;
mod expressions;
mod names;
mod places;
mod statements;

use std::collections::HashSet;

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{self, Exported, Instruction, Item, Label, Type as Letter};
use pmachine_assembler::source::Source;

use super::low::{Export, MAIN, Program, Routine, RoutineId, VariableId};

/// The cells of a frame before its parameters.
const MARK: u32 = 5;

/// No more of a source line is shown in a comment.
const LONGEST_COMMENT: usize = 200;

pub fn generate(tree: &Program, source: &Source) -> pcode::Program {
    let mut generator = Generator {
        tree,
        source,
        code: pcode::Program::new(source.name()),
        offsets: vec![0; tree.variables.len()],
        entries: vec![None; tree.routines.len()],
        children: vec![Vec::new(); tree.routines.len()],
        wanted: Vec::new(),
        labels: vec![None; tree.labels.len()],
        marks: vec![None; tree.marks],
        tables: vec![None; tree.tables.len()],
        imports: vec![None; tree.imports.len()],
        frame: Frame::new(MAIN, 0),
        line: 0,
        emitted_line: None,
        commented: HashSet::new(),
    };
    generator.program();
    generator.symbols();
    generator.code
}

struct Generator<'a> {
    tree: &'a Program,
    source: &'a Source,
    code: pcode::Program,
    /// The book's ρ: where each variable lies in its frame.
    offsets: Vec<u32>,
    entries: Vec<Option<Label>>,
    children: Vec<Vec<RoutineId>>,
    /// Routines of the library that are called, and have no code yet.
    wanted: Vec<RoutineId>,
    labels: Vec<Option<Label>>,
    marks: Vec<Option<Label>>,
    tables: Vec<Option<Label>>,
    imports: Vec<Option<pcode::ImportId>>,
    frame: Frame,
    line: u32,
    emitted_line: Option<u32>,
    commented: HashSet<u32>,
}

/// The routine whose code is being made.
struct Frame {
    routine: RoutineId,
    /// The cells that `ssp` gives it. If it grows and has far labels, the last holds the address of its end.
    cells: u32,
    /// The cells on its stack now, and the most so far.
    depth: u32,
    deepest: u32,
    /// Where `continue` and `break` lead in each loop around here.
    loops: Vec<(Label, Label)>,
}

impl Frame {
    fn new(routine: RoutineId, cells: u32) -> Self {
        Self { routine, cells, depth: 0, deepest: 0, loops: Vec::new() }
    }
}

impl<'a> Generator<'a> {
    fn program(&mut self) {
        let tree = self.tree;
        self.code.strict = true;
        for (index, routine) in tree.routines.iter().enumerate().filter(|(_, routine)| !routine.is_library) {
            routine.parent.inspect(|parent| self.children[parent.0].push(RoutineId(index)));
        }
        self.routine(MAIN);
        while let Some(routine) = self.wanted.pop() {
            self.routine(routine);
        }
        for (name, export) in &tree.exports {
            let item = match export {
                Export::Routine(signature, routine) => {
                    Exported::Function(signature.clone(), self.entry(*routine))
                }
                Export::Variable(ty, variable) => {
                    Exported::Variable(ty.clone(), self.offsets[variable.0] as i32)
                }
            };
            self.code.exports.push(pcode::Export { name: name.clone(), item });
        }
        for &(routine, cells, span) in &tree.tasks {
            let (entry, name) = (self.entry(routine), tree.routines[routine.0].name.clone());
            self.code.tasks.push(pcode::Task { entry, name, cells, span });
        }
    }

    fn current(&self) -> &'a Routine {
        &self.tree.routines[self.frame.routine.0]
    }

    /// Schemes 28 and 30.
    fn routine(&mut self, id: RoutineId) {
        let routine = &self.tree.routines[id.0];
        let cells = self.lay_out(id);
        let outer = std::mem::replace(&mut self.frame, Frame::new(id, cells));
        self.line = routine.first_line;
        if id != MAIN {
            let entry = self.entry(id);
            self.code.place(entry);
        }
        self.emit(Ssp(cells as i32), 0);
        if id != MAIN {
            self.clear_variables();
        }
        self.statements(&routine.prologue);
        if routine.grows && routine.has_far_labels {
            self.emit(Ldc(Letter::Integer, 0), 1);
            self.emit(Alloc(), 0);
            self.emit(Str(Letter::Address, 0, cells as i32 - 1), -1);
        }
        self.emit(Sep(0), 0);
        let (sep, children) = (self.code.items.len() - 1, std::mem::take(&mut self.children[id.0]));
        if !children.is_empty() {
            let body = self.code.label();
            self.emit(Ujp(body), 0);
            children.into_iter().for_each(|child| self.routine(child));
            self.code.place(body);
        }
        self.line = routine.first_line;
        self.statements(&routine.body);
        self.line = routine.last_line;
        self.leave();
        self.code.items[sep] = Item::Instruction(Sep(self.frame.deepest as i32));
        self.frame = outer;
    }

    /// Places the variables, scalars first so that they lie near MP, and declares them. Gives the frame's size.
    fn lay_out(&mut self, id: RoutineId) -> u32 {
        let (tree, routine) = (self.tree, &self.tree.routines[id.0]);
        let cells = |variable: &VariableId| tree.variables[variable.0].cells;
        let (scalars, others): (Vec<_>, Vec<_>) = routine
            .locals
            .iter()
            .partition(|local| cells(local) == 1 || tree.types.wide(tree.variables[local.0].ty).is_some());
        let (mut end, mut variables) = (MARK, Vec::new());
        for variable in routine.parameters.iter().chain(scalars).chain(others) {
            let (name, line) = (tree.variables[variable.0].name.clone(), tree.variables[variable.0].line);
            // Even an empty record has an address of its own, unless it is a parameter that was pushed.
            let is_local = variables.len() >= routine.parameters.len();
            let cells = cells(variable).max(is_local.into());
            self.offsets[variable.0] = end;
            variables.push(pcode::Variable { name, offset: end, cells, line });
            end = end.saturating_add(cells);
        }
        variables.retain(|variable| variable.cells > 1 || variable.cells == 1 && !variable.name.is_empty());
        match routine.parent {
            None => self.code.globals = variables,
            Some(parent) => {
                let (entry, parent) = (self.entry(id), (parent != MAIN).then(|| self.entry(parent)));
                let (name, parameters) = (routine.name.clone(), routine.parameters.iter().map(cells).sum());
                self.code.procedures.push(pcode::Procedure { entry, name, parameters, parent, variables });
            }
        }
        end + u32::from(routine.grows && routine.has_far_labels)
    }

    /// Variables start as zero. Those of the main program do so with STORE.
    fn clear_variables(&mut self) {
        let routine = self.current();
        let result = routine.result.filter(|result| self.offsets[result.0] == 0);
        for id in result.iter().chain(&routine.locals) {
            let (variable, offset) = (&self.tree.variables[id.0], self.offsets[id.0] as i32);
            if variable.starts_as_zero && self.tree.types.is_scalar(variable.ty) {
                let letter = self.tree.types.letter(variable.ty);
                for cell in 0..variable.cells as i32 {
                    self.emit(Ldc(letter, 0), 1);
                    self.emit(Str(letter, 0, offset + cell), -1);
                }
            } else if variable.starts_as_zero && variable.cells > 0 {
                self.emit(Lda(0, offset), 1);
                self.emit(Ldc(Letter::Integer, 0), 1);
                self.emit(Ldc(Letter::Integer, variable.cells as i32), 1);
                self.emit(Fill(), -3);
            }
        }
    }

    /// Returns, with scheme 37 if the result has not been in its cell all along.
    fn leave(&mut self) {
        self.statements(&self.current().epilogue);
        let Some(result) = self.current().result else {
            return self.emit(if self.frame.routine == MAIN { Stp() } else { Retp() }, 0);
        };
        let (letter, offset) =
            (self.tree.types.letter(self.tree.variables[result.0].ty), self.offsets[result.0]);
        if offset != 0 {
            self.emit(Lod(letter, 0, offset as i32), 1);
            self.emit(Str(letter, 0, 0), -1);
        }
        self.emit(Retf(), 0);
    }

    /// The label of a routine. Asking for one of the library links it.
    fn entry(&mut self, id: RoutineId) -> Label {
        let routine = &self.tree.routines[id.0];
        *self.entries[id.0].get_or_insert_with(|| {
            self.wanted.extend(routine.is_library.then_some(id));
            self.code.named_label(&format!("{}{}", if routine.is_library { "_" } else { "" }, routine.name))
        })
    }

    /// The book's difference in nesting depth, from here to the frame of `owner`.
    fn distance(&self, owner: RoutineId) -> u16 {
        self.current().level - self.tree.routines[owner.0].level
    }

    /// Appends an instruction that leaves `pushed` more cells on the stack.
    fn emit(&mut self, instruction: Instruction, pushed: i64) {
        if self.emitted_line.replace(self.line) != Some(self.line) {
            let text =
                self.source.line(self.line).filter(|_| self.line > 0 && self.commented.insert(self.line));
            if let Some(text) = text.map(|text| text[..text.floor_char_boundary(LONGEST_COMMENT)].trim()) {
                self.code.items.push(Item::Comment(text.into()));
            }
            self.code.items.push(Item::Line(self.line));
        }
        self.code.emit(instruction);
        self.frame.depth = (i64::from(self.frame.depth) + pushed) as u32;
        self.frame.deepest = self.frame.deepest.max(self.frame.depth);
    }

    /// Runs `generate` at a source line, or at the current one if that is 0.
    fn at_line(&mut self, line: u32, generate: impl FnOnce(&mut Self)) {
        let outer = self.line;
        self.line = if line == 0 { outer } else { line };
        generate(self);
        self.line = outer;
    }
}
