//! The program, its blocks, and their variables, imports and exports.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Import, symbols};

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{address, integer, sequence};
use crate::pascal::crossing::{laid_signature, laid_type};
use crate::pascal::layout::MAX_CELLS;
use crate::pascal::low::{Base, Export, Place, Statement};
use crate::pascal::typed::{self, Block, Declaration, LibraryItem};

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
        let tasks = program.tasks.iter().map(|task| (self.routines[&task.routine], task.cells, task.span));
        self.tree.tasks = tasks.collect();
        for (position, &file) in (0..).zip(&program.files) {
            let file = address(self.variable(file).place);
            let bind = self.library_procedure("bind_file", [file, integer(position)]);
            self.routine().prologue.push(bind);
        }
    }

    /// Where an import is in the low tree. The library's come when they are first called.
    pub(super) fn import(&mut self, index: usize) -> usize {
        if let Some(&known) = self.imports.get(&index) {
            return known;
        }
        let (import, declared) = &self.program.imports[index];
        let import = Import {
            name: import.name.clone(),
            signature: laid_signature(&self.layout, &self.types, &import.signature, declared),
        };
        self.imports.insert(index, self.tree.imports.len());
        self.tree.imports.push(import);
        self.tree.imports.len() - 1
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
                let store = self.with_temporaries(|lowerer| {
                    let value = lowerer.value(value);
                    lowerer.store(access, value)
                });
                let statement = Statement { line: self.line(span), ..sequence(vec![store]) };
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
                        let declared = &self.program.routines[id.0].signature;
                        let entry = self.entry_for_host(self.routines[id], declared);
                        Export::Routine(laid_signature(&self.layout, &self.types, crossing, declared), entry)
                    }
                    typed::Export::Variable(crossing, id) => {
                        let Access { place, ty, .. } = self.variable(*id);
                        let Base::Variable(variable, _) = place.base else { unreachable!("it is a global") };
                        Export::Variable(laid_type(&self.layout, &self.types, crossing, ty), variable)
                    }
                };
                self.tree.exports.push((name.clone(), export));
            }
        }
    }

    /// Gives a variable its cells in the current frame.
    pub(super) fn declare(&mut self, id: typed::VariableId) -> Access {
        let typed::Variable { name, ty, span, .. } = &self.program.variables[id.0];
        self.frame().line = self.line(*span);
        let place = Place::of(self.local(name, *ty));
        let access = Access::new(self.laid(place, *ty), *ty, Role::Own);
        self.name(name, symbols::Role::Variable, &access);
        self.variables[id.0].insert(access).clone()
    }
}
