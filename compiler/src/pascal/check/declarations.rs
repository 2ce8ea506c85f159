//! The program, its blocks, and their labels, constants, types and variables.

use std::collections::HashSet;

use pmachine_assembler::diagnostic::Diagnostic;

use super::places::{Place, Role};
use super::routines::Forwards;
use super::scope::Entity;
use super::{Checker, Frame};
use crate::pascal::syntax::{Block, Declaration, Denoter, Expression, Name, Program};
use crate::pascal::typed::{self, Author, MAIN, Root, StandardFile, VariableId};
use crate::pascal::types::INVALID;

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
        if !self.units.read.is_interface {
            self.meet_expectations(program.block.begin);
        }
        for name in files {
            let Some((Entity::Variable(access), _)) = self.scope().names.get(&name.symbol).cloned() else {
                let message =
                    format!("the program parameter `{}` is not declared as a variable", self.text(name.span));
                self.miss(Diagnostic::error(name.span, message));
                continue;
            };
            if let (Some(_), Root::Variable(file)) = (self.types.component(access.ty()), access.access.root) {
                self.tree.files.push(file);
            }
        }
    }

    pub(super) fn block(&mut self, block: &'a Block) {
        for declaration in &block.declarations {
            if let Declaration::Labels(labels) = declaration {
                self.declare_labels(labels);
            }
        }
        self.note_outermost_labels(&block.body);
        self.declarations(&block.declarations, Forwards::default());
        let body = self.statements(&block.body);
        self.check_labels_are_placed();
        let checked = &mut self.routine().block;
        (checked.body, checked.begin, checked.end) = (body, block.begin, block.end);
    }

    /// `forwards` are the routines that were announced before these.
    pub(super) fn declarations(&mut self, declarations: &'a [Declaration], mut forwards: Forwards) {
        declarations.iter().for_each(|declaration| self.declaration(declaration, &mut forwards));
        self.miss_bodies(forwards);
        self.exports(declarations);
    }

    pub(super) fn exports(&mut self, declarations: &[Declaration]) {
        for declaration in declarations {
            if let Declaration::Exports(names) = declaration {
                names.iter().for_each(|&name| _ = self.export(name));
            }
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
            Declaration::Variables(names, ty, initial, demand) => {
                let is_new = |name: &Name| !self.declares_again(*name, ty, initial.as_ref());
                let names = Vec::from_iter(names.iter().copied().filter(is_new));
                if !names.is_empty() {
                    self.variables(&names, ty, initial.as_ref());
                }
                names
                    .iter()
                    .zip(demand.iter().cycle())
                    .for_each(|(&name, &demand)| _ = self.expect_variable(name, demand));
            }
            Declaration::Routine(routine) => self.routine_declaration(routine, forwards),
        }
    }

    /// As in Free Pascal, one that is assigned to is a variable that keeps its value between calls.
    fn typed_constant_declaration(&mut self, name: Name, denoter: &Denoter, value: &Expression) {
        let is_writable = self.author() == Author::User && self.switches(name.span).constants_are_writable();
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
            if self.types.capacity(ty).is_none() {
                self.types.christen(ty, self.text(name.span));
            }
            self.declare(*name, Entity::Type(ty));
        }
        for (pointer, domain) in self.pointers.take().unwrap_or_default() {
            let domain = self.type_named(domain);
            self.types.point(pointer, domain);
        }
    }

    fn variables(&mut self, names: &[Name], denoter: &Denoter, initial: Option<&Expression>) {
        if initial.is_none() && self.has_run_time_bounds(denoter) {
            let variables = self.run_time_arrays(names, denoter);
            for (index, &name) in names.iter().enumerate() {
                self.declare(
                    name,
                    variables.as_ref().map_or(Entity::Invalid, |all| self.declared(all[index])),
                );
            }
            return;
        }
        let ty = self.denoter(denoter);
        let initial = initial.and_then(|value| self.typed_constant(ty, value));
        for &name in names {
            let variable = self.new_variable(name.span, ty);
            self.note(typed::Declaration::Variable(variable, initial.clone()));
            self.declare(name, self.declared(variable));
        }
    }

    fn declared(&self, variable: VariableId) -> Entity {
        match self.tree.variables[variable.0].ty {
            INVALID => Entity::Invalid,
            ty => Entity::Variable(Place::new(Root::Variable(variable), ty, Role::Declared(variable))),
        }
    }
}
