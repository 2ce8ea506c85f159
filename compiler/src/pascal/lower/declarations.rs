//! The program, its blocks, and their variables, imports and exports.

use pmachine_assembler::diagnostic::Diagnostic;

use super::access::{Access, Role};
use super::build::{ADDRESS, address, assign, integer, load, node, sequence};
use super::{Frame, Lowerer};
use crate::pascal::layout::{MAX_CELLS, Passing};
use crate::pascal::low::{
    Argument, Callee, Export, ExprKind, MAIN, Place, RoutineId, Statement, StatementKind,
};
use crate::pascal::typed::{self, Block, Declaration, LibraryItem, ParameterKind, Signature};
use crate::pascal::types::{INTEGER, VOID};

impl Lowerer<'_> {
    pub(super) fn main_program(&mut self) {
        let (program, main) = (self.program, &self.program.routines[typed::MAIN.0]);
        let of_library =
            |item: &LibraryItem| if let LibraryItem::Import(index) = item { Some(*index) } else { None };
        let users = program.library.values().filter_map(of_library).min().unwrap_or(program.imports.len());
        (0..users).for_each(|index| _ = self.import(index));
        self.routine().name.clone_from(&main.name);
        self.routine().has_far_labels = main.has_far_labels;
        self.block(&main.block);
        for (position, &file) in (0..).zip(&program.files) {
            let file = address(self.variable(file).place);
            let bind = self.library_procedure("bind_file", [file, integer(position)]);
            self.routine().prologue.push(bind);
        }
    }

    /// Where an import is in the low tree. The library's come when they are first called.
    pub(super) fn import(&mut self, index: usize) -> usize {
        *self.imports.entry(index).or_insert_with(|| {
            self.tree.imports.push(self.program.imports[index].clone());
            self.tree.imports.len() - 1
        })
    }

    pub(super) fn block(&mut self, block: &Block) {
        block.declarations.iter().for_each(|declaration| self.declaration(declaration));
        let body = self.statements(&block.body);
        let (first_line, last_line) = (self.line(block.begin), self.line(block.end));
        let routine = self.routine();
        (routine.body, routine.first_line, routine.last_line) = (body, first_line, last_line);
        let routine = &self.tree.routines[self.current().0];
        let cells =
            routine.locals.iter().map(|local| u64::from(self.tree.variables[local.0].cells)).sum::<u64>();
        if cells > MAX_CELLS.into() {
            let message =
                format!("the variables of this block take {cells} cells; the largest STORE has {MAX_CELLS}");
            self.errors.push(Diagnostic::error(block.begin, message));
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        match declaration {
            Declaration::Variable(id, initial) => {
                let (access, span) = (self.declare(*id), self.program.variables[id.0].span);
                let Some(value) = initial else { return self.probe_declaration(&access, span) };
                let value = self.value(value);
                let statement =
                    Statement { line: self.line(span), ..sequence(vec![self.store(access, value)]) };
                self.routine().prologue.push(statement);
            }
            Declaration::RunTimeArrays(variables, bounds, span) => {
                self.run_time_arrays(variables, bounds, *span)
            }
            Declaration::Heading(id) => self.declare_routine(*id),
            Declaration::Body(id) => self.routine_block(*id),
            Declaration::Export(name, export) => {
                let export = match export {
                    typed::Export::Routine(crossing, id) => {
                        let entry =
                            self.entry_for_host(self.routines[id], &self.program.routines[id.0].signature);
                        Export::Routine(crossing.clone(), entry)
                    }
                    typed::Export::Variable(ty, id) => Export::Variable(
                        ty.clone(),
                        self.variable(*id).place.as_cell().expect("it is a global").0,
                    ),
                };
                self.tree.exports.push((name.clone(), export));
            }
        }
    }

    /// Gives a variable its cells in the current frame.
    pub(super) fn declare(&mut self, id: typed::VariableId) -> Access {
        let typed::Variable { name, ty, .. } = &self.program.variables[id.0];
        let access = Access::new(Place::of(self.local(name, *ty)), *ty, Role::Own);
        self.variables[id.0].insert(access).clone()
    }

    /// The routine itself, or one that calls it if it wants on the stack what the host passes by address.
    fn entry_for_host(&mut self, id: RoutineId, signature: &Signature) -> RoutineId {
        let passing = |kind: &ParameterKind| {
            if let ParameterKind::Data(mode, ty) = kind {
                Some(self.layout.passing(&self.types, *mode, *ty))
            } else {
                None
            }
        };
        let mut passings: Vec<_> =
            signature.parameters.iter().filter_map(|parameter| passing(&parameter.kind)).collect();
        if !passings.iter().any(|passing| matches!(passing, Passing::Cells(_))) {
            return id;
        }
        let result = signature.result.filter(|&ty| self.layout.is_scalar(ty));
        passings.extend((result != signature.result).then_some(Passing::Address));
        let entry = self.new_routine(&self.tree.routines[id.0].name.clone(), MAIN);
        self.frames.push(Frame::new(entry));
        let mut arguments = Vec::new();
        for passing in passings {
            for _ in 0..1 + usize::from(passing == Passing::AddressAndCount) {
                let cell = load(Place::of(self.parameter_cells("", INTEGER, 1)), ADDRESS);
                arguments.push(if let Passing::Cells(count) = passing {
                    Argument::Cells(cell, count)
                } else {
                    Argument::Cell(cell)
                });
            }
        }
        let call = node(ExprKind::Call(Callee::Routine(id), arguments), result.unwrap_or(VOID));
        let result = result.map(|ty| self.new_variable("", ty, 1));
        self.routine().result = result;
        self.routine().body.push(match result {
            Some(result) => assign(Place::of(result), call),
            None => StatementKind::Do(call).into(),
        });
        self.frames.pop();
        entry
    }
}
