//! Procedures and functions: their headings, and the scopes of their blocks.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::build::invalid;
use super::places::{Place, Role};
use super::scope::{Entity, Scope};
use super::{Checker, Frame};
use crate::pascal::syntax::{self, Block, Body, Expression, Mode, Name, Section};
use crate::pascal::token::Symbol;
use crate::pascal::typed::{
    Author, Callee, Declaration, Expr, MAIN, Parameter, ParameterKind, Root, Routine, RoutineId, Signature,
};
use crate::pascal::types::{Extent, INVALID, Type, TypeId, VOID};

/// The routines that wait for their bodies.
#[derive(Default)]
pub struct Forwards {
    waiting: HashMap<Symbol, Vec<(RoutineId, Rc<Heading>)>>,
    /// For such a name, the first body that has another heading.
    strays: HashMap<Symbol, Span>,
}

fn differs(body: Span, first: &Heading) -> Diagnostic {
    Diagnostic::error(body, "this heading differs from the `forward` declaration")
        .related(first.name.span, "declared here")
}

/// A signature, and the names that it declares.
#[derive(Clone)]
pub struct Heading {
    pub name: Name,
    signature: Rc<Signature>,
    parameters: Vec<ParameterNames>,
}

/// A parameter's name, and those of its bounds if it is the first of a section of conformant arrays.
type ParameterNames = (Name, Vec<Name>);

impl<'a> Checker<'a> {
    pub(super) fn routine_declaration(&mut self, routine: &'a syntax::Routine, forwards: &mut Forwards) {
        let (name, mut repeated) = (routine.heading.name, None);
        if let Body::Block(block) = &routine.body
            && let Some(waiting) = forwards.waiting.get_mut(&name.symbol).filter(|it| !it.is_empty())
        {
            match self.announced(routine, waiting) {
                Ok((id, heading)) => {
                    self.task(routine, Some(id), &heading.signature);
                    return self.routine_block(id, &heading, block);
                }
                Err(heading) => repeated = Some(heading),
            }
            forwards.strays.entry(name.symbol).or_insert(name.span);
        }
        let heading = Rc::new(repeated.unwrap_or_else(|| self.heading(&routine.heading)));
        let signature = heading.signature.clone();
        if let Body::Asked(demand) = routine.body {
            if let Some(task) = &routine.task {
                self.complain(Diagnostic::error(
                    task.span,
                    "the host calls no task, so none can be asked for",
                ));
            }
            self.expect_routine(name, demand, signature);
            return;
        }
        if let Body::External(host_name, manner) = &routine.body {
            self.task(routine, None, &signature);
            return match self.import(name, host_name.as_deref(), &signature, *manner) {
                Some(callee) => self.declare_routine(name, (callee, signature), routine.overloads),
                None => self.declare(name, Entity::Invalid),
            };
        }
        let (id, author, is_nested) =
            (RoutineId(self.tree.routines.len()), self.author(), self.current() != MAIN);
        self.tree.routines.push(Routine {
            name: self.text(name.span).into(),
            author,
            is_nested,
            ..Routine::default()
        });
        self.note(Declaration::Heading(id));
        self.task(routine, Some(id), &signature);
        self.declare_routine(name, (Callee::Routine(id), signature), routine.overloads);
        match &routine.body {
            Body::Block(block) if author == Author::Library && self.current() == MAIN => {
                self.library.waiting.push((id, heading, block))
            }
            Body::Block(block) => self.routine_block(id, &heading, block),
            _ => forwards.waiting.entry(name.symbol).or_default().push((id, heading)),
        }
    }

    /// Takes from `waiting` the routine that this is the body of. If it is a new one, the error is its heading.
    fn announced(
        &mut self,
        routine: &syntax::Routine,
        waiting: &mut Vec<(RoutineId, Rc<Heading>)>,
    ) -> Result<(RoutineId, Heading), Heading> {
        let syntax::Heading { name, is_function, parameters, result } = &routine.heading;
        let is_short = parameters.is_none() && result.is_none() && !routine.overloads && waiting.len() == 1;
        if is_short || self.is_iso() {
            let (id, first) = waiting.remove(0);
            if *is_function != first.signature.result.is_some() {
                self.complain(differs(name.span, &first));
            } else if !is_short {
                self.extension(name.span, "repeating the heading of a `forward` routine");
            }
            return Ok((id, Heading { name: *name, ..(*first).clone() }));
        }
        let repeated = self.heading(&routine.heading);
        let Some(at) =
            waiting.iter().position(|(_, first)| self.same_types(&repeated.signature, &first.signature))
        else {
            return Err(repeated);
        };
        let (id, first) = waiting.remove(at);
        if !self.congruent(&repeated.signature, &first.signature) {
            self.complain(differs(name.span, &first));
        }
        Ok((id, repeated))
    }

    pub(super) fn miss_bodies(&mut self, forwards: Forwards) {
        let mut missing: Vec<_> = forwards.waiting.into_values().flatten().collect();
        missing.sort_by_key(|(id, _)| id.0);
        for (_, first) in missing {
            let (name, is_unit) =
                (first.name, self.units.current().program.unit.is_some() && self.current() == MAIN);
            let announced = if is_unit { "declared" } else { "declared `forward`" };
            let message = format!("`{}` is {announced}, but its body never comes", self.text(name.span));
            self.miss(match forwards.strays.get(&name.symbol) {
                Some(&body) => differs(body, &first),
                None => Diagnostic::error(name.span, message),
            });
        }
    }

    /// The heading of a procedural type.
    pub(super) fn signature(&mut self, heading: &syntax::Heading) -> Rc<Signature> {
        self.heading(heading).signature
    }

    fn heading(&mut self, heading: &syntax::Heading) -> Heading {
        self.scopes.push(Scope::default());
        let mut parameters = Vec::new();
        for section in heading.parameters.iter().flatten() {
            self.section(section, &mut parameters);
        }
        self.scopes.pop();
        if let Some([_, (late, _)]) =
            parameters.array_windows().find(|[(a, _), (b, _)]| a.default.is_some() && b.default.is_none())
        {
            self.complain(Diagnostic::error(
                late.span,
                "this parameter needs a default value, as the one before it has",
            ));
        }
        let result = heading.is_function.then(|| self.result_type(heading).unwrap_or(INVALID));
        let ((parameters, names), declared) =
            (parameters.into_iter().unzip(), (!self.library.is_current).then_some(heading.name.span));
        Heading {
            name: heading.name,
            signature: Rc::new(Signature { parameters, result, declared }),
            parameters: names,
        }
    }

    fn section(&mut self, section: &Section, parameters: &mut Vec<(Parameter, ParameterNames)>) {
        match section {
            Section::Routine(heading) => {
                let kind = ParameterKind::Routine(self.heading(heading).signature);
                self.declare(heading.name, Entity::Parameter);
                parameters.push((
                    Parameter { span: heading.name.span, opens_section: true, kind, default: None },
                    (heading.name, Vec::new()),
                ));
            }
            Section::Data(mode, names, denoter, default) => {
                let mut bounds = Vec::new();
                let mut ty = self.schema(denoter, &mut bounds);
                if *mode != Mode::Var && self.types.has_file(ty) {
                    self.complain(Diagnostic::error(denoter.span, "a file can only be a `var` parameter"));
                }
                let default = default
                    .as_ref()
                    .map(|value| self.default_value(*mode, ty, value).unwrap_or_else(|| invalid(value.span)));
                names.iter().chain(&bounds).for_each(|&name| self.declare(name, Entity::Parameter));
                for (index, &name) in names.iter().enumerate() {
                    // Each open array has its own length, and so its own type.
                    if let Some(array) = self.types.array(ty).filter(|array| array.extent == Extent::Open) {
                        ty = self.types.add(Type::Array(array));
                    }
                    let kind = ParameterKind::Data(*mode, ty);
                    parameters.push((
                        Parameter {
                            span: name.span,
                            opens_section: index == 0,
                            kind,
                            default: default.clone(),
                        },
                        (name, std::mem::take(&mut bounds)),
                    ));
                }
            }
        }
    }

    fn default_value(&mut self, mode: Mode, ty: TypeId, value: &Expression) -> Option<Expr> {
        self.require(mode != Mode::Var, value.span, "a `var` parameter cannot have a default value")?;
        if self.types.array(ty).is_some() || self.types.record(ty).is_some() {
            return self.error(value.span, "an array or a record cannot have a default value");
        }
        self.typed_constant(ty, value)
    }

    fn result_type(&mut self, heading: &syntax::Heading) -> Option<TypeId> {
        let Some(denoter) = &heading.result else {
            return self
                .error(heading.name.span, "a function needs a result type, as in `function f: integer`");
        };
        let ty = self.valid_denoter(denoter)?;
        self.require(!self.types.has_file(ty), denoter.span, "a function cannot return a file")?;
        if !self.types.is_simple(ty) {
            self.extension(denoter.span, "a function with a structured result")?;
        }
        Some(ty)
    }

    /// Whether a routine with one signature can stand for one with the other.
    pub(super) fn congruent(&self, one: &Signature, other: &Signature) -> bool {
        let matches = |(a, b): (&Parameter, &Parameter)| match (&a.kind, &b.kind) {
            _ if self.is_iso() && a.opens_section != b.opens_section => false,
            (ParameterKind::Data(mode, ty), ParameterKind::Data(other_mode, other_type)) => {
                let is_schema = !self.types.rows(*ty).0.is_empty();
                mode == other_mode
                    && self.same_schema(*ty, *other_type)
                    && (!is_schema || a.opens_section == b.opens_section)
            }
            (ParameterKind::Routine(a), ParameterKind::Routine(b)) => self.congruent(a, b),
            _ => false,
        };
        let results =
            one.result.zip(other.result).map_or(one.result == other.result, |(a, b)| self.same_schema(a, b));
        results
            && one.parameters.len() == other.parameters.len()
            && one.parameters.iter().zip(&other.parameters).all(matches)
    }

    /// Whether no call could tell two routines apart.
    pub(super) fn same_types(&self, one: &Signature, other: &Signature) -> bool {
        let matches = |(a, b): (&Parameter, &Parameter)| match (&a.kind, &b.kind) {
            (ParameterKind::Data(_, a), ParameterKind::Data(_, b)) => self.same_schema(*a, *b),
            (ParameterKind::Routine(a), ParameterKind::Routine(b)) => self.congruent(a, b),
            _ => false,
        };
        one.parameters.len() == other.parameters.len()
            && one.parameters.iter().zip(&other.parameters).all(matches)
    }

    pub(super) fn same_schema(&self, one: TypeId, other: TypeId) -> bool {
        match (self.types.array(one), self.types.array(other)) {
            (Some(a), Some(b)) if a.extent != Extent::Fixed => {
                self.note_alike(one, other);
                (a.extent, a.index, a.packed) == (b.extent, b.index, b.packed)
                    && self.same_schema(a.element, b.element)
            }
            _ if let Some(capacity) = self.types.capacity(one) => {
                self.types.capacity(other) == Some(capacity) || other == INVALID
            }
            _ => one == other || one == INVALID || other == INVALID,
        }
    }

    pub(super) fn routine_block(&mut self, id: RoutineId, heading: &Heading, block: &'a Block) {
        let Heading { name, signature, parameters } = heading;
        self.frames.push(Frame::new(id));
        self.scopes.push(Scope::default());
        (self.routine().span, self.routine().signature) = (name.span, signature.clone());
        signature
            .parameters
            .iter()
            .zip(parameters)
            .for_each(|(parameter, names)| self.parameter(parameter, names));
        if let Some(ty) = signature.result {
            self.declare_result(*name, ty, block);
        }
        self.block(block);
        if signature.result.is_some() && !self.frame().result_is_set && self.is_iso() {
            let message = format!("the function `{}` never assigns its result", self.text(name.span));
            self.miss(Diagnostic::error(name.span, message));
        }
        self.scopes.pop();
        self.frames.pop();
        self.note(Declaration::Body(id));
    }

    fn parameter(&mut self, parameter: &Parameter, (name, bounds): &ParameterNames) {
        // A name that stands twice was reported with the heading.
        self.scope().names.remove(&name.symbol);
        let ty = if let ParameterKind::Data(_, ty) = parameter.kind { ty } else { VOID };
        let variable = self.new_variable(name.span, ty);
        self.routine().parameters.push(variable);
        self.declare_bounds(ty, bounds);
        let entity = match &parameter.kind {
            ParameterKind::Routine(signature) => Entity::Routine(Callee::Formal(variable), signature.clone()),
            ParameterKind::Data(_, INVALID) => Entity::Invalid,
            &ParameterKind::Data(mode, _) => Entity::Variable(Place {
                // The caller's variable may be one of several variants.
                may_hold_anything: mode == Mode::Var && self.types.is_simple(ty),
                may_be_shorter: mode != Mode::Var && self.types.capacity(ty).is_some(),
                read_only: (mode == Mode::Const).then_some("a `const` parameter"),
                ..Place::new(
                    Root::Variable(variable),
                    ty,
                    if mode == Mode::Var { Role::Elsewhere } else { Role::Parameter(variable) },
                )
            }),
        };
        self.declare(*name, entity);
    }

    fn declare_result(&mut self, name: Name, ty: TypeId, block: &Block) {
        self.frame().result = Some(ty);
        // A standard function assigns to its own name, and may mean some outer variable by `result`.
        let (result, function) = (self.symbols.intern("result"), self.current());
        let is_taken = self.scopes.iter().any(|scope| scope.names.contains_key(&result));
        let is_standard = is_taken && self.unit().1.assigns(name.symbol, name.span.to(block.end));
        if !self.is_iso() && !is_standard {
            self.scope().result =
                Some((result, Place::new(Root::Result(function), ty, Role::Result(function))));
        }
    }
}
