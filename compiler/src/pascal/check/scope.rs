//! Scopes, and what a name can stand for.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::names::{self, Required};
use super::overloads::Overloads;
use super::places::Place;
use crate::pascal::files;
use crate::pascal::syntax::Name;
use crate::pascal::token::Symbol;
use crate::pascal::typed::{Author, Callee, Expr, NamedConstant, Signature, StandardFile};
use crate::pascal::types::{INVALID, Record, TEXT, TypeId, UNLIMITED_STRING};

#[derive(Clone)]
pub enum Entity {
    /// Its declaration was refused.
    Invalid,
    /// A constant, or a bound of a conformant array.
    Value(Expr),
    /// With the place of its declaration.
    TypedConstant(Expr, u32),
    Variable(Place),
    /// A parameter, within its own heading.
    Parameter,
    Type(TypeId),
    Routine(Callee, Rc<Signature>),
    /// Several routines of one name, or one that says `overload`.
    Overloads(Rc<Overloads>),
    Required(Required),
    File(StandardFile),
}

impl Entity {
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Invalid | Self::Value(_) | Self::TypedConstant(..) => "a constant",
            Self::Variable(_) | Self::File(_) => "a variable",
            Self::Parameter => "a parameter",
            Self::Type(_) => "a type",
            Self::Routine(_, signature) if signature.result.is_some() => "a function",
            Self::Routine(..) => "a procedure",
            Self::Overloads(_) => "an overloaded routine",
            Self::Required(_) => "a built-in routine",
        }
    }

    /// The same, or the routine if it is the only one of its name.
    pub fn alone(self) -> Self {
        match &self {
            Self::Overloads(set) if let [(callee, signature)] = &set.routines[..] => {
                Self::Routine(*callee, signature.clone())
            }
            _ => self,
        }
    }

    pub fn type_of_value(&self) -> Option<TypeId> {
        match self {
            Self::Value(value) | Self::TypedConstant(value, _) => Some(value.ty()),
            Self::Variable(place) => Some(place.ty()),
            _ => None,
        }
    }

    /// The declared routines that it stands for.
    pub fn routines(&self) -> Vec<(Callee, Rc<Signature>)> {
        match self {
            Self::Routine(callee, signature) => vec![(*callee, signature.clone())],
            Self::Overloads(set) => set.routines.clone(),
            _ => Vec::new(),
        }
    }
}

#[derive(Default)]
pub struct Scope {
    pub names: HashMap<Symbol, (Entity, Span)>,
    /// The record of a `with`.
    pub record: Option<(Place, Rc<Record>)>,
    /// `Result`, unless the function declares that name itself.
    pub result: Option<(Symbol, Place)>,
    /// Outer names that were used in here, which the standard forbids to declare afterwards.
    pub borrowed: HashMap<Symbol, Span>,
}

impl Scope {
    pub fn has(&self, name: Symbol) -> bool {
        self.names.contains_key(&name)
            || self.record.as_ref().is_some_and(|(_, record)| record.by_name.contains_key(&name))
            || self.result.as_ref().is_some_and(|(result, _)| *result == name)
    }
}

impl Checker<'_> {
    pub(super) fn scope(&mut self) -> &mut Scope {
        self.scopes.last_mut().expect("the program's scope stays")
    }

    pub(super) fn declare(&mut self, name: Name, entity: Entity) {
        let text = self.text(name.span);
        if let Some(&(_, first)) = self.scope().names.get(&name.symbol) {
            let error = Diagnostic::error(name.span, format!("`{text}` is declared twice"));
            return self.complain(error.related(first, "first declared here"));
        }
        if let Some(&used) = self.scope().borrowed.get(&name.symbol) {
            let error =
                Diagnostic::error(name.span, format!("`{text}` is declared after its use in this block"));
            self.complain(error.related(used, "used here"));
        }
        if let (Entity::Value(value) | Entity::TypedConstant(value, _), Author::User) =
            (&entity, self.author())
        {
            self.tree.constants.push(NamedConstant {
                owner: self.current(),
                name: name.span,
                value: value.clone(),
            });
        }
        self.scope().names.insert(name.symbol, (entity, name.span));
    }

    /// What `name` stands for, if anything.
    pub(super) fn find(&mut self, name: Name) -> Option<Entity> {
        if self.unit().1.damage.declared.contains(&name.symbol) {
            return Some(Entity::Invalid);
        }
        self.names_used.extend(self.is_iso().then_some(name));
        if let Some(unit) = name.unit {
            return self.find_in_unit(unit, name);
        }
        let (mut entity, mut depth) = self.meaning(name, 0)?;
        while let Entity::Overloads(set) = &mut entity
            && set.is_open
        {
            let further = self.meaning(name, depth + 1);
            depth = further.as_ref().map_or(depth, |(_, depth)| *depth);
            Rc::make_mut(set).add_outer(further.map(|(entity, _)| entity));
        }
        Some(if matches!(&entity, Entity::Overloads(set) if set.built_in.is_none()) {
            entity.alone()
        } else {
            entity
        })
    }

    /// The first meaning of a name that is at least so far out, and how far out that is. After the scopes come the
    /// units, and then the names that need no declaration.
    fn meaning(&mut self, name: Name, least: usize) -> Option<(Entity, usize)> {
        let (is_iso, scopes) = (self.is_iso(), self.scopes.len());
        for (depth, scope) in self.scopes.iter_mut().rev().enumerate().skip(least) {
            // Only under the standard does a parameter hide a type from the rest of its heading.
            if let Some((entity, _)) = scope.names.get(&name.symbol)
                && (is_iso || !matches!(entity, Entity::Parameter))
            {
                return Some((entity.clone(), depth));
            }
            if let Some((access, record)) = &scope.record
                && let Some(&field) = record.by_name.get(&name.symbol)
            {
                return Some((Entity::Variable(access.clone().field(record, field, name.span)), depth));
            }
            if let Some((_, access)) = scope.result.as_ref().filter(|(symbol, _)| *symbol == name.symbol) {
                return Some((Entity::Variable(access.clone()), depth));
            }
            if is_iso {
                scope.borrowed.entry(name.symbol).or_insert(name.span);
            }
        }
        let mut units = (scopes..).zip(&self.units.visible).filter(|(depth, _)| *depth >= least);
        let offered = match self.library.is_current {
            true => self.library_entity(name.symbol).map(|entity| (entity, scopes)),
            false => {
                units.find_map(|(depth, &unit)| Some((self.units.offered(unit, name.symbol)?.clone(), depth)))
            }
        };
        offered.or_else(|| Some((self.required_entity(name.symbol)?, usize::MAX)))
    }

    fn required_entity(&mut self, symbol: Symbol) -> Option<Entity> {
        let text = self.symbols.text(symbol);
        match (
            self.required.get(&symbol).filter(|_| !self.is_iso() || names::is_standard(text)),
            self.author(),
        ) {
            (Some(Entity::Required(Required::Library)), _) => self.library_entity(symbol),
            (None, Author::Library) => Some(Entity::Required(Required::Intrinsic)),
            (None, Author::Supplied) if names::is_lent_to_units(text) => {
                Some(Entity::Required(Required::Intrinsic))
            }
            (entity, _) => entity.cloned(),
        }
    }

    /// What needs no declaration here is in one of our units in Free Pascal, so each of them has all of it.
    fn find_in_unit(&mut self, unit: Symbol, name: Name) -> Option<Entity> {
        let unit = self.units.named(unit)?;
        let entity = match unit == self.units.at {
            true => self.scopes[0].names.get(&name.symbol).map(|(entity, _)| entity.clone()),
            false => self.units.offered(unit, name.symbol).cloned(),
        };
        entity
            .map(Entity::alone)
            .or_else(|| self.required_entity(name.symbol).filter(|_| self.units.is_supplied(unit)))
    }

    pub(super) fn look_up(&mut self, name: Name) -> Option<Entity> {
        match self.find(name) {
            Some(Entity::Invalid) => None,
            Some(entity) => Some(entity),
            None if self.unknown.insert(name.symbol) && self.has_room_for_errors() => {
                let error = self.undeclared(name);
                self.report(error)
            }
            None => None,
        }
    }

    fn undeclared(&self, name: Name) -> Diagnostic {
        let (text, lowercase) = (self.text(name.span), self.symbols.text(name.symbol));
        if let Some(unit) = name.unit {
            let label = match (self.units.named(unit), self.symbols.text(unit)) {
                (Some(_), unit) => format!("`{unit}` has no such name in its interface"),
                (None, unit) => format!("`{unit}` is not a unit that is used here"),
            };
            return Diagnostic::error(name.span, format!("`{text}` is not declared")).label(label);
        } else if matches!(lowercase, "input" | "output") {
            return Diagnostic::error(name.span, format!("`{text}` is not in the program's heading"));
        } else if self.required.contains_key(&name.symbol) || lowercase == "result" && self.is_iso() {
            return crate::pascal::not_standard(name.span, &format!("`{text}`"));
        } else if let Some(unit) = files::unit_that_offers(lowercase).filter(|_| !self.is_iso()) {
            let error = Diagnostic::error(name.span, format!("`{text}` is not declared"));
            return error
                .label(format!("it is in the unit `{unit}`"))
                .help(format!("add `uses {unit};` after the heading"));
        } else if let Some(help) = names::lacking(lowercase) {
            return Diagnostic::error(name.span, format!("`{text}` is not supported")).help(help);
        }
        let declared =
            self.scopes.iter().flat_map(|scope| scope.names.values().map(|(_, span)| self.text(*span)));
        let records = self.scopes.iter().filter_map(|scope| scope.record.as_ref());
        let fields = records.flat_map(|(_, record)| record.fields.iter().map(|field| field.name.as_str()));
        let required = self.required.keys().copied().chain(self.units.names_in_sight());
        let required = required.map(|symbol| self.symbols.text(symbol));
        let required = required.filter(|name| !self.is_iso() || names::is_standard(name));
        let error = Diagnostic::error(name.span, format!("`{text}` is not declared")).label("unknown name");
        error.suggest(text, declared.chain(fields).chain(required))
    }

    /// Reports that `name` is the wrong kind of thing.
    pub(super) fn misused<T>(&mut self, name: Name, entity: &Entity, wanted: &str) -> Option<T> {
        let message = format!("expected {wanted}, but `{}` is {}", self.text(name.span), entity.kind());
        self.error(name.span, message)
    }

    pub(super) fn type_named(&mut self, name: Name) -> TypeId {
        match self.look_up(name) {
            Some(Entity::Type(ty)) if self.is_unlimited_string(name, ty) => UNLIMITED_STRING,
            Some(Entity::Type(ty)) => {
                if matches!(ty, TEXT | UNLIMITED_STRING) && self.author() == Author::User {
                    self.uses().text_variables |= ty == TEXT;
                    self.uses().unlimited_strings |= ty == UNLIMITED_STRING;
                }
                ty
            }
            Some(other) => self.misused(name, &other, "a type").unwrap_or(INVALID),
            None => INVALID,
        }
    }
}
