//! The program, its blocks, and their labels, constants, types and variables.

use std::collections::{HashMap, HashSet};

use pmachine_assembler::diagnostic::Diagnostic;

use super::access::{Access, Role};
use super::build::{address, integer, sequence};
use super::routines::Forwards;
use super::scope::Entity;
use super::transput::StandardFile;
use super::{Checker, Frame};
use crate::pascal::syntax::{Block, Declaration, Denoter, Expression, Name, Program};
use crate::pascal::tree::{MAIN, Place, Statement};
use crate::pascal::types::{INVALID, MAX_CELLS, Type};

impl<'a> Checker<'a> {
    pub(super) fn program(&mut self, program: &'a Program) {
        self.routine().name = program.name.map_or("main", |name| self.text(name.span)).to_owned();
        let (mut seen, mut files) = (HashSet::new(), Vec::new());
        for &name in &program.parameters {
            match self.symbols.text(name.symbol) {
                text if !seen.insert(name.symbol) => {
                    self.complain(Diagnostic::error(name.span, format!("`{text}` is in the heading twice")));
                }
                "input" => self.declare(name, Entity::File(StandardFile::Input)),
                "output" => self.declare(name, Entity::File(StandardFile::Output)),
                _ => files.push(name),
            }
        }
        self.block(&program.block);
        let mut position = 0;
        for name in files {
            let Some((Entity::Variable(access), _)) = self.scope().names.get(&name.symbol).cloned() else {
                let message =
                    format!("the program parameter `{}` is not declared as a variable", self.text(name.span));
                self.complain(Diagnostic::error(name.span, message));
                continue;
            };
            if matches!(self.types().get(access.ty), Type::File(_)) {
                let bind = self.library_procedure("bind_file", [address(access.place), integer(position)]);
                self.routine().prologue.push(bind);
                position += 1;
            }
        }
    }

    pub(super) fn block(&mut self, block: &'a Block) {
        let mut forwards = HashMap::new();
        for declaration in &block.declarations {
            if let Declaration::Labels(labels) = declaration {
                self.declare_labels(labels);
            }
        }
        self.note_outermost_labels(&block.body);
        for declaration in &block.declarations {
            self.declaration(declaration, &mut forwards);
        }
        for (_, name, _) in forwards.into_values() {
            let message =
                format!("`{}` is declared `forward`, but its body never comes", self.text(name.span));
            self.complain(Diagnostic::error(name.span, message));
        }
        let mut exported = HashSet::new();
        for declaration in &block.declarations {
            if let Declaration::Exports(names) = declaration {
                names.iter().for_each(|&name| _ = self.export(name, &mut exported));
            }
        }
        let body = self.statements(&block.body);
        self.check_labels_are_placed();
        let (first_line, last_line) = (self.line(block.begin), self.line(block.end));
        let routine = self.routine();
        (routine.body, routine.first_line, routine.last_line) = (body, first_line, last_line);
        let routine = &self.tree.routines[self.current().0];
        let cells =
            routine.locals.iter().map(|local| u64::from(self.tree.variables[local.0].cells)).sum::<u64>();
        if cells > MAX_CELLS.into() {
            let message =
                format!("the variables of this block take {cells} cells; the largest STORE has {MAX_CELLS}");
            self.complain(Diagnostic::error(block.begin, message));
        }
    }

    pub(super) fn declaration(&mut self, declaration: &'a Declaration, forwards: &mut Forwards) {
        match declaration {
            Declaration::Labels(_) | Declaration::Exports(_) => {}
            Declaration::Constant(name, None, value) => {
                let value = self.constant(value);
                self.declare(*name, value.map_or(Entity::Invalid, Entity::Value));
            }
            Declaration::Constant(name, Some(ty), value) => self.typed_constant_declaration(*name, ty, value),
            Declaration::Types(definitions) => self.type_part(definitions),
            Declaration::Variables(names, ty, initial) => self.variables(names, ty, initial.as_ref()),
            Declaration::Routine(routine) => self.routine_declaration(routine, forwards),
        }
    }

    /// As in Free Pascal, one that is assigned to is a variable that keeps its value between calls.
    fn typed_constant_declaration(&mut self, name: Name, denoter: &Denoter, value: &Expression) {
        let is_writable = !self.library.is_current && self.switches(name.span).constants_are_writable();
        self.typed_constants.extend(is_writable.then_some(name.span.start));
        if is_writable && self.written_constants.contains(&name.span.start) {
            self.frames.push(Frame::new(MAIN));
            self.variables(&[name], denoter, Some(value));
            self.frames.pop();
            return;
        }
        let ty = self.denoter(denoter);
        let entity = |value| {
            if is_writable { Entity::TypedConstant(value, name.span.start) } else { Entity::Value(value) }
        };
        let entity = self.typed_constant(ty, value).map_or(Entity::Invalid, entity);
        self.declare(name, entity);
    }

    fn type_part(&mut self, definitions: &[(Name, Denoter)]) {
        self.pointers = Some(Vec::new());
        for (name, denoter) in definitions {
            let ty = self.denoter(denoter);
            // All strings of one capacity are one type, so none can keep a name for itself.
            if self.types().capacity(ty).is_none() {
                self.tree.types.christen(ty, self.text(name.span));
            }
            self.declare(*name, Entity::Type(ty));
        }
        for (pointer, domain) in self.pointers.take().unwrap_or_default() {
            let domain = self.type_named(domain);
            self.tree.types.point(pointer, domain);
        }
    }

    fn variables(&mut self, names: &[Name], denoter: &Denoter, initial: Option<&Expression>) {
        if initial.is_none() && self.has_run_time_bounds(denoter) {
            let accesses = self.run_time_arrays(names, denoter);
            for (index, &name) in names.iter().enumerate() {
                accesses.as_ref().inspect(|all| self.probe_declaration(&all[index], name.span));
                self.declare(
                    name,
                    accesses.as_ref().map_or(Entity::Invalid, |all| Entity::Variable(all[index].clone())),
                );
            }
            return;
        }
        let ty = self.denoter(denoter);
        let initial = initial.and_then(|value| Some((self.typed_constant(ty, value)?, value.span)));
        for &name in names {
            let variable = self.local(self.text(name.span), ty);
            let access = Access::new(Place::of(variable), ty, Role::Declared(variable));
            if let Some((value, span)) = initial.clone() {
                let statements = self.store(access.clone(), value, span).into_iter().collect();
                let statement = Statement { line: self.line(name.span), ..sequence(statements) };
                self.routine().prologue.push(statement);
            } else {
                self.probe_declaration(&access, name.span);
            }
            self.declare(name, if ty == INVALID { Entity::Invalid } else { Entity::Variable(access) });
        }
    }
}
