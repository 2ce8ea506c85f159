//! Variable access: the one way from a designator to the cells that it names.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::Instruction;
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{ADDRESS, address, apply, load, place_of};
use super::names::Required;
use super::probes::Probed;
use super::routines::Signature;
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Designator, Expression, ExpressionKind, Name, Selector};
use crate::pascal::tree::{Callee, Expr, Place, RoutineId, Step, VariableId};
use crate::pascal::types::{CARDINAL, INVALID, LITERAL, Range, Record, Type, TypeId};

/// A variable or a part of one.
#[derive(Clone)]
pub struct Access {
    pub place: Place,
    pub ty: TypeId,
    pub role: Role,
    /// Whether its cells may have been written as another type.
    pub may_hold_anything: bool,
    /// Whether it is the caller's string, which may have less room than the type.
    pub may_be_shorter: bool,
    /// What it is, if it cannot be changed.
    pub read_only: Option<&'static str>,
    /// What it is, if the standard forbids it as a `var` argument.
    pub by_value_only: Option<&'static str>,
    pub probed: Probed,
}

/// Whose cells an access names.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// All of a variable from a `var` part.
    Declared(VariableId),
    /// All of a value parameter.
    Parameter(VariableId),
    /// A part of either.
    Part(VariableId),
    /// The result of this function, or a part of it.
    Result(RoutineId),
    /// The typed constant that is declared at this offset, or a part of it.
    Constant(u32),
    Elsewhere,
}

/// What a designator stands for.
pub enum Designated {
    Variable(Access),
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

impl Access {
    pub fn new(place: Place, ty: TypeId, role: Role) -> Self {
        Self {
            place,
            ty,
            role,
            may_hold_anything: false,
            may_be_shorter: false,
            read_only: None,
            by_value_only: None,
            probed: Probed::default(),
        }
    }

    /// A component, at the place that `step` makes of this one's.
    pub fn part(self, ty: TypeId, packed: bool, step: impl FnOnce(Place) -> Place) -> Self {
        let role = match self.role {
            Role::Declared(variable) | Role::Parameter(variable) => Role::Part(variable),
            role => role,
        };
        let by_value_only =
            if packed { Some("a component of a packed variable") } else { self.by_value_only };
        Self { place: step(self.place), ty, role, by_value_only, may_be_shorter: false, ..self }
    }

    pub fn field(self, record: &Record, index: usize) -> Self {
        let field = &record.fields[index];
        let mut access = self.part(field.ty, record.packed, |place| place.then(Step::Field(field.offset)));
        access.may_hold_anything |= field.in_variant;
        if field.is_tag {
            access.by_value_only = Some("the tag of a variant part");
        }
        access
    }
}

impl Designated {
    pub fn ty(&self) -> TypeId {
        match self {
            Self::Variable(access) => access.ty,
            Self::Value(value) => value.ty,
        }
    }
}

/// The arguments right after a name, and the selectors after them.
pub fn split_arguments(designator: &Designator) -> (Option<&[Argument]>, &[(Selector, Span)]) {
    match &designator.selectors[..] {
        [(Selector::Arguments(arguments), _), rest @ ..] => (Some(arguments), rest),
        all => (None, all),
    }
}

impl Checker<'_> {
    pub(super) fn designated(&mut self, designator: &Designator, wanted: Use) -> Option<Designated> {
        let name = designator.name;
        let (arguments, after_arguments) = split_arguments(designator);
        let mut span = designator
            .selectors
            .first()
            .filter(|_| arguments.is_some())
            .map_or(name.span, |s| name.span.to(s.1));
        let mut current = match (self.look_up(name)?, arguments) {
            (Entity::TypedConstant(value, declared), None) if wanted != Use::Value => {
                let access = self.access_of(Designated::Value(value));
                Designated::Variable(Access { role: Role::Constant(declared), read_only: None, ..access })
            }
            (Entity::Value(value) | Entity::TypedConstant(value, _), None) => Designated::Value(value),
            (Entity::Variable(access), None) => Designated::Variable(access),
            (Entity::File(file), None) => Designated::Variable(self.standard_file(file)),
            (Entity::Type(ty), Some(arguments)) => Designated::Value(self.cast(ty, arguments, span)?),
            (Entity::Routine(callee, signature), _) if signature.result.is_some() => {
                match self.own_result(callee, &signature, designator, wanted) {
                    Some(result) => Designated::Variable(result),
                    None if wanted == Use::Target && designator.selectors.is_empty() => {
                        return self.error(span, "the result of a function can be set only inside it");
                    }
                    None => Designated::Value(self.call(
                        callee,
                        &signature,
                        name,
                        arguments.unwrap_or_default(),
                    )?),
                }
            }
            (Entity::Required(required), _) if !matches!(required, Required::Procedure(_)) => {
                Designated::Value(self.required_function(required, name, arguments.unwrap_or_default())?)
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
            let whole = self.named(current, span);
            current = self.select(whole, selector, span, wanted)?;
            span = span.to(*at);
        }
        (current.ty() != INVALID).then(|| self.named(current, span))
    }

    /// The result of a function around here, if that is what its name means and not a call.
    fn own_result(
        &mut self,
        callee: Callee,
        signature: &Signature,
        designator: &Designator,
        wanted: Use,
    ) -> Option<Access> {
        let (Callee::Routine(id), None) = (callee, split_arguments(designator).0) else { return None };
        let is_standard = wanted == Use::Target && designator.selectors.is_empty();
        let could_be_a_call = wanted == Use::Value
            && signature.parameters.is_empty()
            && designator.selectors.is_empty()
            && signature.result.is_some_and(|ty| self.types().is_scalar(ty))
            && !self.unit().1.directives.is_free_pascal
            && self.unit().1.program.name.is_some();
        if !is_standard && (self.is_iso() || could_be_a_call) {
            return None;
        }
        let frame = self.frames.iter_mut().rfind(|frame| frame.routine == id)?;
        frame.result_is_set |= is_standard;
        frame.result.clone()
    }

    fn select(
        &mut self,
        whole: Designated,
        selector: &Selector,
        span: Span,
        wanted: Use,
    ) -> Option<Designated> {
        let ty = whole.ty();
        let access = match (selector, self.types().get(ty).clone()) {
            (Selector::Dereference, Type::Pointer(domain)) => {
                let pointer = self.value_of(whole);
                Access::new(
                    Place::at(apply([pointer], Instruction::Chknil(), ADDRESS)),
                    domain,
                    Role::Elsewhere,
                )
            }
            (Selector::Dereference, Type::File(component)) => {
                let file = self.access_of(whole);
                let file = self.looked_at(file);
                self.buffer(file, component)
            }
            (Selector::Dereference, _) => return self.expected(span, "a pointer or a file before `^`", ty),
            (Selector::Field(name), Type::Record(record)) => {
                let index = self.field_index(ty, &record, *name)?;
                let whole = self.access_of(whole);
                self.field_of(whole, &record, index, span.to(name.span))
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
                let array = self.access_of(whole);
                self.indexed(array, index)?
            }
            (Selector::Index(index), kind) if ty == LITERAL || matches!(kind, Type::String(_)) => {
                let string = self.access_of(whole);
                return self.character(string, index, wanted);
            }
            (Selector::Index(_), _) => {
                return self.expected(span, "an array or a string before an index", ty);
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
            Designated::Variable(access) => self.read(access),
        }
    }

    /// Where a structured value lies.
    pub(super) fn access_of(&mut self, designated: Designated) -> Access {
        match designated {
            Designated::Variable(access) => access,
            Designated::Value(value) => {
                let is_string = value.ty == LITERAL || self.types().capacity(value.ty).is_some();
                let value = if is_string { self.string_value(value) } else { value };
                let ty = value.ty;
                Access {
                    read_only: Some("a part of a constant or a result"),
                    ..Access::new(place_of(value), ty, Role::Elsewhere)
                }
            }
        }
    }

    /// The value of a variable, with all that is known of it.
    pub(super) fn read(&self, mut access: Access) -> Expr {
        let declared = self.types().range(access.ty);
        let counted = |variable| self.counters.get(&variable).and_then(|(_, range)| *range);
        let range = match access.role {
            _ if access.may_hold_anything && self.types().host(access.ty) == CARDINAL => Range::CARDINAL,
            _ if access.may_hold_anything => Range::INTEGER,
            Role::Parameter(variable) => counted(variable).unwrap_or(declared),
            // A variable starts as zero, even if its type lacks that value.
            Role::Declared(variable) => counted(variable).unwrap_or(declared.join(Range(0, 0))),
            _ => declared.join(Range(0, 0)),
        };
        self.probe_use(&mut access);
        load(access.place, access.ty).known(range)
    }

    /// An argument that must be a variable.
    pub(super) fn variable(&mut self, expression: &Expression) -> Option<Access> {
        if let ExpressionKind::Designator(designator) = &expression.kind {
            return self.variable_named(designator, Use::Variable);
        }
        self.expression(expression)?;
        self.report(Diagnostic::error(expression.span, "expected a variable").label("this is only a value"))
    }

    pub(super) fn variable_named(&mut self, designator: &Designator, wanted: Use) -> Option<Access> {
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
    pub(super) fn changed_variable(&mut self, expression: &Expression) -> Option<Access> {
        let access = self.variable(expression)?;
        self.change(&access, expression.span)?;
        Some(access)
    }

    /// Checks that a variable may be changed here, and notes that it is.
    pub(super) fn change(&mut self, access: &Access, span: Span) -> Option<()> {
        let text = self.text(span);
        if let Some(what) = access.read_only {
            return self.error(span, format!("`{text}` cannot be changed: it is {what}"));
        }
        let owner = match access.role {
            Role::Declared(variable) | Role::Parameter(variable) | Role::Part(variable) => {
                if let Some(&(head, _)) = self.counters.get(&variable) {
                    let error =
                        Diagnostic::error(span, format!("`{text}` cannot be changed inside its `for` loop"));
                    return self.report(error.related(head, "it counts this loop"));
                }
                let owner = self.tree.variables[variable.0].owner;
                if owner != self.current() {
                    self.threats.entry(variable).or_insert(span);
                }
                Some(owner)
            }
            Role::Result(function) => Some(function),
            Role::Constant(declared) => {
                self.written_constants.insert(declared);
                None
            }
            Role::Elsewhere => None,
        };
        let is_own = owner == Some(self.current());
        self.frame().has_effects |= !is_own;
        Some(())
    }

    /// The address of a variable, for a callee.
    pub(super) fn reference(&mut self, access: Access) -> Expr {
        // The address of a frame's first cell stands for the whole frame, so such a result must move.
        if let (Role::Result(function), Some((variable, _))) = (access.role, access.place.as_cell()) {
            let routine = &mut self.tree.routines[function.0];
            if routine.result == Some(variable) && routine.locals.first() != Some(&variable) {
                routine.locals.insert(0, variable);
            }
        }
        address(access.place)
    }
}
