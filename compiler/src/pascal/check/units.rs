//! Units: the order in which their parts are checked, and which of their names are seen where.

use std::collections::HashMap;

use super::Checker;
use super::names::{Function, Required};
use super::routines::Forwards;
use super::scope::{Entity, Scope};
use crate::pascal::parser::Parsed;
use crate::pascal::syntax::{Designator, Expression, ExpressionKind, Name, Selector, Used};
use crate::pascal::token::Symbol;
use crate::pascal::units::Units;
use pmachine_assembler::source::Span;

/// The index of the program among its units.
pub const PROGRAM: usize = 0;

/// What is known of the units so far.
pub struct Open<'a> {
    pub read: &'a Units,
    /// The one that is being checked.
    pub at: usize,
    /// Those that it uses, in the order in which a name is looked for.
    pub visible: Vec<usize>,
    interfaces: Vec<HashMap<Symbol, Entity>>,
    /// The outermost scope of each, while it is not the one at hand.
    scopes: Vec<Scope>,
}

impl<'a> Open<'a> {
    pub fn new(read: &'a Units) -> Self {
        let scopes = read.all.iter().map(|_| Scope::default()).collect();
        Self {
            read,
            at: PROGRAM,
            visible: Vec::new(),
            interfaces: vec![HashMap::new(); read.all.len()],
            scopes,
        }
    }

    pub fn current(&self) -> &'a Parsed {
        &self.read.all[self.at]
    }

    pub fn is_supplied(&self, unit: usize) -> bool {
        unit >= self.read.first_own
    }

    pub fn offered(&self, unit: usize, name: Symbol) -> Option<&Entity> {
        self.interfaces[unit].get(&name)
    }

    /// The names of the units in sight.
    pub fn names_in_sight(&self) -> impl Iterator<Item = Symbol> {
        self.visible.iter().flat_map(|&unit| self.interfaces[unit].keys().copied())
    }

    /// The unit at hand or one that it uses, if that is what `name` is.
    pub fn named(&self, name: Symbol) -> Option<usize> {
        let is_own = self.current().program.name.is_some_and(|own| own.symbol == name);
        let used = self.read.by_name.get(&name).copied().filter(|unit| self.visible.contains(unit));
        used.or(is_own.then_some(self.at))
    }
}

/// A designator, with a unit's name taken as a part of the name after it.
#[derive(Clone, Copy)]
pub struct Path<'d> {
    pub name: Name,
    pub selectors: &'d [(Selector, Span)],
}

impl Path<'_> {
    pub fn span(self) -> Span {
        self.selectors.last().map_or(self.name.span, |(_, span)| self.name.span.to(*span))
    }
}

impl<'a> Checker<'a> {
    /// All interfaces come first, so that implementations may use each other.
    pub(super) fn whole_program(&mut self) {
        let units = self.units.read;
        let mut forwards: Vec<_> = units.all.iter().map(|_| Forwards::default()).collect();
        self.prepare_ending();
        for &unit in &units.interfaces {
            let program = &units.all[unit].program;
            self.in_unit(unit, program.uses.iter(), |checker| {
                program.block.declarations.iter().for_each(|it| checker.declaration(it, &mut forwards[unit]));
                let names = checker.scope().names.iter().map(|(&name, (entity, _))| (name, entity.clone()));
                checker.units.interfaces[unit] = names.collect();
                if units.is_interface && unit == PROGRAM + 1 {
                    checker.note_offered();
                }
            });
        }
        if let Some(sysutils) = self.supplied_unit("sysutils") {
            let format = Entity::Required(Required::Function(Function::Format));
            self.units.interfaces[sysutils].insert(self.symbols.intern("format"), format);
        }
        let mut lives = Vec::new();
        for &unit in &units.starts {
            let program = &units.all[unit].program;
            let Some(implementation) = &program.unit else { continue };
            self.in_unit(unit, program.all_uses(), |checker| {
                checker.declarations(&implementation.declarations, std::mem::take(&mut forwards[unit]));
                checker.exports(&program.block.declarations);
                lives.push(checker.life_of_unit(implementation));
            });
        }
        let program = &units.all[PROGRAM].program;
        self.in_unit(PROGRAM, program.uses.iter(), |checker| checker.program(program));
        self.surround_program(lives);
    }

    /// The last that is used comes first, and the user's own before ours.
    fn in_unit<'u>(
        &mut self,
        unit: usize,
        uses: impl Iterator<Item = &'u Used>,
        check: impl FnOnce(&mut Self),
    ) {
        let used = uses.filter_map(|used| self.units.read.by_name.get(&used.symbol).copied());
        let mut visible: Vec<_> =
            self.supplied_unit("system").into_iter().chain(used).filter(|&it| it != unit).collect();
        visible.reverse();
        visible.sort_by_key(|&unit| self.units.is_supplied(unit));
        (self.units.at, self.units.visible) = (unit, visible);
        std::mem::swap(&mut self.scopes[0], &mut self.units.scopes[unit]);
        check(self);
        std::mem::swap(&mut self.scopes[0], &mut self.units.scopes[unit]);
    }

    /// One of the units that come with the compiler, if any part of the program uses it.
    pub(super) fn supplied_unit(&self, name: &str) -> Option<usize> {
        let unit = *self.units.read.by_name.get(&self.symbols.find(name)?)?;
        self.units.is_supplied(unit).then_some(unit)
    }

    /// What such a unit declares, also in its implementation. These are checked before any other.
    pub(super) fn supplied_entity(&self, unit: &str, name: &str) -> Option<Entity> {
        let scope = &self.units.scopes[self.supplied_unit(unit)?];
        scope.names.get(&self.symbols.find(name)?).map(|(entity, _)| entity.clone())
    }

    pub(super) fn path<'d>(&self, designator: &'d Designator) -> Path<'d> {
        let (name, selectors) = (designator.name, &designator.selectors[..]);
        match selectors {
            [(Selector::Field(inner), _), selectors @ ..] if self.is_unit(name) => {
                Path { name: inner.in_unit(name), selectors }
            }
            _ => Path { name, selectors },
        }
    }

    fn is_unit(&self, name: Name) -> bool {
        let is_variable = |&unit: &usize| matches!(self.units.offered(unit, name.symbol), Some(Entity::Variable(place)) if self.types.record(place.ty()).is_some());
        !self.is_iso()
            && !self.library.is_current
            && self.units.named(name.symbol).is_some()
            && !self.scopes.iter().any(|scope| scope.has(name.symbol))
            && !self.units.visible.iter().any(is_variable)
    }

    /// The name, if the expression is nothing more.
    pub(super) fn as_name(&self, expression: &Expression) -> Option<Name> {
        let ExpressionKind::Designator(designator) = &expression.kind else { return None };
        Some(self.path(designator)).filter(|path| path.selectors.is_empty()).map(|path| path.name)
    }

    /// What an expression names, if it is only a name.
    pub(super) fn named_by(&mut self, expression: &Expression) -> Option<Entity> {
        self.find(self.as_name(expression)?)
    }
}
