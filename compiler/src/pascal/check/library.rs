//! The run-time library, which is Pascal too. Its declarations may come in any order: each is checked when it is
//! first named.

use std::collections::HashMap;
use std::rc::Rc;

use super::routines::{Forwards, Heading};
use super::scope::{Entity, Scope};
use super::{Checker, Frame, Unit};
use crate::pascal::syntax::{Block, Declaration};
use crate::pascal::token::Symbol;
use crate::pascal::typed::{Callee, LibraryItem, MAIN, Root, RoutineId};

pub struct Library<'a> {
    pub unit: Unit<'a>,
    /// Whether it is the library's text that is being checked.
    pub is_current: bool,
    declarations: HashMap<Symbol, &'a Declaration>,
    declared: HashMap<Symbol, Entity>,
    /// Bodies wait until the declaration that named them is done.
    pub waiting: Vec<(RoutineId, Rc<Heading>, &'a Block)>,
}

impl<'a> Library<'a> {
    pub fn new(unit: Unit<'a>) -> Self {
        let declarations = unit.1.program.block.declarations.iter();
        let declarations =
            declarations.flat_map(|it| names(it).into_iter().map(move |symbol| (symbol, it))).collect();
        Self { unit, is_current: false, declarations, declared: HashMap::new(), waiting: Vec::new() }
    }
}

fn names(declaration: &Declaration) -> Vec<Symbol> {
    match declaration {
        Declaration::Constant(name, ..) => vec![name.symbol],
        Declaration::Types(definitions) => definitions.iter().map(|(name, _)| name.symbol).collect(),
        Declaration::Variables(names, ..) => names.iter().map(|name| name.symbol).collect(),
        Declaration::Routine(routine) => vec![routine.heading.name.symbol],
        Declaration::Labels(_) | Declaration::Exports(_) => vec![],
    }
}

impl Checker<'_> {
    /// Runs `check` as if at the outermost level of the library.
    fn in_library<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let scopes = std::mem::replace(&mut self.scopes, vec![Scope::default()]);
        let frames = std::mem::replace(&mut self.frames, vec![Frame::new(MAIN)]);
        let (pointers, was_current) =
            (self.pointers.take(), std::mem::replace(&mut self.library.is_current, true));
        let result = check(self);
        (self.scopes, self.frames, self.pointers, self.library.is_current) =
            (scopes, frames, pointers, was_current);
        result
    }

    pub(super) fn library_entity(&mut self, symbol: Symbol) -> Option<Entity> {
        if let Some(entity) = self.library.declared.get(&symbol) {
            return Some(entity.clone());
        }
        let &declaration = self.library.declarations.get(&symbol)?;
        let names = self.in_library(|checker| {
            checker.declaration(declaration, &mut Forwards::default());
            std::mem::take(&mut checker.scope().names)
        });
        self.library.declared.extend(names.into_iter().map(|(symbol, (entity, _))| (symbol, entity)));
        self.library.declared.get(&symbol).cloned()
    }

    /// Checks all of it. Which parts a program needs is for a later stage to say.
    pub(super) fn check_library(&mut self) {
        for symbol in self.library.unit.1.program.block.declarations.iter().flat_map(names) {
            let item = match self.library_entity(symbol) {
                Some(Entity::Routine(Callee::Routine(id), _)) => LibraryItem::Routine(id),
                Some(Entity::Routine(Callee::Host(index), _)) => LibraryItem::Import(index),
                Some(Entity::Variable(place)) if let Root::Variable(id) = place.access.root => {
                    LibraryItem::Variable(id)
                }
                _ => continue,
            };
            self.tree.library.insert(self.symbols.text(symbol).into(), item);
        }
        while let Some((routine, heading, block)) = self.library.waiting.pop() {
            self.in_library(|checker| checker.routine_block(routine, &heading, block));
        }
    }
}
