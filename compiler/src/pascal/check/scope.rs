//! Scopes, and what a name can stand for.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::Place;
use super::names::{self, Required};
use crate::pascal::syntax::Name;
use crate::pascal::token::Symbol;
use crate::pascal::typed::{Callee, Expr, Signature, StandardFile};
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
            Self::Required(_) => "a built-in routine",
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
        self.scope().names.insert(name.symbol, (entity, name.span));
    }

    /// What `name` stands for, if anything.
    pub(super) fn find(&mut self, name: Name) -> Option<Entity> {
        if self.unit().1.damage.declared.contains(&name.symbol) {
            return Some(Entity::Invalid);
        }
        let is_iso = self.is_iso();
        self.names_used.extend(is_iso.then_some(name));
        for depth in (0..self.scopes.len()).rev() {
            let scope = &mut self.scopes[depth];
            // Only under the standard does a parameter hide a type from the rest of its heading.
            if let Some((entity, _)) = scope.names.get(&name.symbol)
                && (is_iso || !matches!(entity, Entity::Parameter))
            {
                return Some(entity.clone());
            }
            if let Some((access, record)) = &scope.record
                && let Some(&field) = record.by_name.get(&name.symbol)
            {
                return Some(Entity::Variable(access.clone().field(record, field, name.span)));
            }
            if let Some((_, access)) = scope.result.as_ref().filter(|(symbol, _)| *symbol == name.symbol) {
                return Some(Entity::Variable(access.clone()));
            }
            if is_iso {
                scope.borrowed.entry(name.symbol).or_insert(name.span);
            }
        }
        if self.library.is_current
            && let Some(entity) = self.library_entity(name.symbol)
        {
            return Some(entity);
        }
        let is_hidden = is_iso && !names::is_standard(self.symbols.text(name.symbol));
        match self.required.get(&name.symbol).filter(|_| !is_hidden) {
            Some(Entity::Required(Required::Library)) => self.library_entity(name.symbol),
            None if self.library.is_current => Some(Entity::Required(Required::Intrinsic)),
            entity => entity.cloned(),
        }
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
        if matches!(lowercase, "input" | "output") {
            return Diagnostic::error(name.span, format!("`{text}` is not in the program's heading"));
        } else if self.required.contains_key(&name.symbol) || lowercase == "result" && self.is_iso() {
            return crate::pascal::not_standard(name.span, &format!("`{text}`"));
        } else if let Some(help) = names::lacking(lowercase) {
            return Diagnostic::error(name.span, format!("`{text}` is not supported")).help(help);
        }
        let declared =
            self.scopes.iter().flat_map(|scope| scope.names.values().map(|(_, span)| self.text(*span)));
        let records = self.scopes.iter().filter_map(|scope| scope.record.as_ref());
        let fields = records.flat_map(|(_, record)| record.fields.iter().map(|field| field.name.as_str()));
        let required = self.required.keys().map(|&symbol| self.symbols.text(symbol));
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
                self.tree.uses.text_variables |= ty == TEXT && !self.library.is_current;
                ty
            }
            Some(other) => self.misused(name, &other, "a type").unwrap_or(INVALID),
            None => INVALID,
        }
    }
}
