//! What a designator stands for.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::names::Required;
use super::places::{Place, Role};
use super::scope::Entity;
use super::units::Path;
use crate::pascal::parser::Parsed;
use crate::pascal::syntax::{Argument, Expression, ExpressionKind, Name, Selector};
use crate::pascal::typed::{self, Callee, Expr, ExprKind, Root, Signature};
use crate::pascal::types::{INVALID, LITERAL, Record, TEXT, Type, TypeId};

/// What a designator stands for.
pub enum Designated {
    Variable(Place),
    Value(Expr),
}

/// What is wanted of a designator.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Value,
    Variable,
    /// The left side of `:=`.
    Target,
}

impl Designated {
    pub fn ty(&self) -> TypeId {
        match self {
            Self::Variable(access) => access.ty(),
            Self::Value(value) => value.ty(),
        }
    }
}

/// The arguments right after a name, and the selectors after them.
pub fn split_arguments<'d>(path: Path<'d>) -> (Option<&'d [Argument]>, &'d [(Selector, Span)]) {
    match path.selectors {
        [(Selector::Arguments(arguments), _), rest @ ..] => (Some(arguments), rest),
        all => (None, all),
    }
}

impl Checker<'_> {
    pub(super) fn designated(&mut self, designator: Path, wanted: Use) -> Option<Designated> {
        let (name, (mut arguments, mut after_arguments)) = (designator.name, split_arguments(designator));
        let entity = self.look_up(name)?;
        let is_own = |(callee, _): &(Callee, _)| {
            self.frames.iter().any(|frame| Callee::Routine(frame.routine) == *callee)
        };
        let entity = match &entity {
            Entity::Overloads(_)
                if arguments.is_none()
                    && let Some(own) = entity.routines().into_iter().find(is_own) =>
            {
                Entity::Routine(own.0, own.1)
            }
            _ => self.resolved(entity, name, arguments.unwrap_or_default())?,
        };
        if entity.type_of_value().is_some_and(|ty| self.types.is_routine(ty)) {
            (arguments, after_arguments) = (None, designator.selectors);
        }
        let mut span = designator
            .selectors
            .first()
            .filter(|_| arguments.is_some())
            .map_or(name.span, |s| name.span.to(s.1));
        let mut current = match (entity, arguments) {
            (Entity::TypedConstant(value, declared), None) if wanted != Use::Value => {
                let place = self.place_of(Designated::Value(value));
                Designated::Variable(Place { role: Role::Constant(declared), read_only: None, ..place })
            }
            (Entity::Value(value) | Entity::TypedConstant(value, _), None) => Designated::Value(value),
            (Entity::Variable(place), None) => {
                if let Root::Variable(variable) = place.access.root {
                    self.mention_variable(variable);
                }
                Designated::Variable(place)
            }
            (Entity::File(file), None) => {
                Designated::Variable(Place::new(Root::File(file), TEXT, Role::Elsewhere))
            }
            (Entity::Type(ty), Some(arguments)) => Designated::Value(self.cast(ty, arguments, span)?),
            (Entity::Routine(callee, signature), _) if signature.result.is_some() => {
                match self.own_result(callee, &signature, designator, wanted) {
                    Some(result) => Designated::Variable(result),
                    None if wanted == Use::Target && designator.selectors.is_empty() => {
                        return self.error(span, "the result of a function can be set only inside it");
                    }
                    None => Designated::Value(self.call(
                        callee,
                        signature,
                        name,
                        arguments.unwrap_or_default(),
                    )?),
                }
            }
            (Entity::Required(required), _) if !matches!(required, Required::Procedure(_)) => {
                Designated::Value(self.required_function(required, name, arguments)?)
            }
            (
                entity @ (Entity::Value(_)
                | Entity::TypedConstant(..)
                | Entity::Variable(_)
                | Entity::File(_)),
                Some(_),
            ) => {
                return self.misused(name, &entity, "a function");
            }
            (entity, _) => {
                return self.misused(
                    name,
                    &entity,
                    if wanted == Use::Value { "a value" } else { "a variable" },
                );
            }
        };
        for (selector, at) in after_arguments {
            if matches!(current, Designated::Value(_)) {
                self.extension(span.to(*at), "selecting from what is not a variable")?;
            }
            current = self.select(current, selector, span, wanted)?;
            span = span.to(*at);
        }
        if let Designated::Variable(place) = &mut current {
            place.access.span = Some(span);
        }
        (current.ty() != INVALID).then_some(current)
    }

    /// The result of a function around here, if that is what its name means and not a call.
    fn own_result(
        &mut self,
        callee: Callee,
        signature: &Signature,
        designator: Path,
        wanted: Use,
    ) -> Option<Place> {
        let (Callee::Routine(id), None) = (callee, split_arguments(designator).0) else { return None };
        let is_standard = wanted == Use::Target && designator.selectors.is_empty();
        let is_small =
            |ty| self.types.is_simple(ty) || self.types.set(ty).is_some_and(|set| set.members.1 < 32);
        let could_be_a_call = wanted == Use::Value
            && signature.parameters.is_empty()
            && designator.selectors.is_empty()
            && signature.result.is_some_and(is_small)
            && self.calls_itself_by_name();
        if !is_standard && (self.is_iso() || could_be_a_call) {
            return None;
        }
        let frame = self.frames.iter_mut().rfind(|frame| frame.routine == id)?;
        frame.result_is_set |= is_standard;
        frame.result.map(|ty| Place::new(Root::Result(id), ty, Role::Result(id)))
    }

    /// Whether the bare name of a function is a call inside it, as in the standard, and not its result.
    fn calls_itself_by_name(&self) -> bool {
        let Parsed { program, directives, .. } = self.unit().1;
        let is_standard =
            if program.unit.is_some() { directives.departs_from_standard } else { program.name.is_some() };
        is_standard && !directives.is_free_pascal
    }

    fn select(
        &mut self,
        whole: Designated,
        selector: &Selector,
        span: Span,
        wanted: Use,
    ) -> Option<Designated> {
        let ty = whole.ty();
        let access = match (selector, self.types.get(ty).clone()) {
            (Selector::Dereference, Type::Pointer(domain)) => {
                let name = matches!(whole, Designated::Variable(_)).then_some(span);
                let access =
                    self.place_of(whole).part(domain, false, typed::Selector::Dereference(name)).access;
                Place {
                    access,
                    role: Role::Elsewhere,
                    may_hold_anything: false,
                    may_be_shorter: false,
                    whole: None,
                    read_only: None,
                    by_value_only: None,
                }
            }
            (Selector::Dereference, Type::File(component)) => {
                let buffer = self.place_of(whole).part(component, false, typed::Selector::Buffer);
                Place { may_hold_anything: ty != TEXT, by_value_only: None, ..buffer }
            }
            (Selector::Dereference, _) => return self.expected(span, "a pointer or a file before `^`", ty),
            (Selector::Field(name), Type::Record(record)) => {
                let index = self.field_index(ty, &record, *name)?;
                self.place_of(whole).field(&record, index, span.to(name.span))
            }
            (Selector::Field(name), Type::Pointer(_)) => {
                let error = Diagnostic::error(
                    span,
                    format!("expected a record, found the pointer {}", self.show(ty)),
                );
                return self.report(error.help(format!(
                    "follow it: `{}^.{}`",
                    self.text(span),
                    self.text(name.span)
                )));
            }
            (Selector::Field(_), _) => return self.expected(span, "a record before `.`", ty),
            (Selector::Index(index), Type::Array(_)) => {
                let array = self.place_of(whole);
                self.indexed(array, index)?
            }
            (Selector::Index(index), kind) if ty == LITERAL || matches!(kind, Type::String(_)) => {
                let string = self.place_of(whole);
                return self.character(string, index, wanted);
            }
            (Selector::Index(_), _) => {
                return self.expected(span, "an array or a string before an index", ty);
            }
            (Selector::Slice(ends), _) => {
                let error = Diagnostic::error(
                    ends[0].span.to(ends[1].span),
                    "a slice can only be given for an open array",
                );
                return self.report(
                    error.help("`copy` gives a part of a string, and `move` copies a part of an array"),
                );
            }
            (Selector::Arguments(arguments), Type::Routine { .. }) => {
                return self.call_through(self.value_of(whole), span, arguments).map(Designated::Value);
            }
            (Selector::Arguments(_), _) => return self.expected(span, "a function before `(`", ty),
        };
        Some(Designated::Variable(access))
    }

    pub(super) fn field_index(&mut self, ty: TypeId, record: &Record, name: Name) -> Option<usize> {
        record.by_name.get(&name.symbol).copied().or_else(|| {
            let text = self.text(name.span);
            let error = Diagnostic::error(name.span, format!("{} has no field `{text}`", self.show(ty)));
            let names = record.fields.iter().map(|field| field.name.as_str());
            self.report(if self.has_room_for_errors() {
                error.label("unknown field").suggest(text, names)
            } else {
                error
            })
        })
    }

    pub(super) fn value_of(&self, designated: Designated) -> Expr {
        match designated {
            Designated::Value(value) => value,
            Designated::Variable(place) => Expr {
                facts: self.facts_of(&place),
                kind: ExprKind::Variable(Box::new(place.access)),
                span: None,
            },
        }
    }

    /// A value as something that has parts.
    pub(super) fn place_of(&mut self, designated: Designated) -> Place {
        match designated {
            Designated::Variable(place) => place,
            Designated::Value(value) => {
                let ty = if value.ty() == LITERAL { self.string_type(&value) } else { value.ty() };
                let place = Place::new(Root::Value(Box::new(value)), ty, Role::Elsewhere);
                Place { read_only: Some("a part of a constant or a result"), ..place }
            }
        }
    }

    /// An argument that must be a variable.
    pub(super) fn variable(&mut self, expression: &Expression) -> Option<Place> {
        if let ExpressionKind::Designator(designator) = &expression.kind {
            return self.variable_named(self.path(designator), Use::Variable);
        }
        self.expression(expression)?;
        self.report(Diagnostic::error(expression.span, "expected a variable").label("this is only a value"))
    }

    pub(super) fn variable_named(&mut self, designator: Path, wanted: Use) -> Option<Place> {
        match self.designated(designator, wanted)? {
            Designated::Variable(access) => Some(access),
            Designated::Value(_) => {
                let what = if designator.selectors.is_empty() {
                    self.find(designator.name)?.kind()
                } else {
                    "only a value"
                };
                let message =
                    format!("expected a variable, but `{}` is {what}", self.text(designator.span()));
                self.error(designator.span(), message)
            }
        }
    }

    /// An argument that must be a variable, and will be changed.
    pub(super) fn changed_variable(&mut self, expression: &Expression) -> Option<Place> {
        let access = self.variable(expression)?;
        self.change(&access, expression.span)?;
        Some(access)
    }
}
