//! Procedures and functions: their signatures, and the frames that their parameters make.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::Instruction;
use pmachine_assembler::source::Span;

use super::access::{Access, Role};
use super::build::{ADDRESS, address, apply, assign, integer, load, perform};
use super::scope::{Entity, Scope};
use super::{Checker, Frame};
use crate::pascal::syntax::{self, Block, Body, Heading, Mode, Name, Section};
use crate::pascal::token::Symbol;
use crate::pascal::tree::{Callee, MAIN, Place, Routine, RoutineId, StatementKind, VariableId, descriptor};
use crate::pascal::types::{Extent, INTEGER, INVALID, Range, Type, TypeId};

/// A larger value is passed by its address, so that the scalars of a frame stay near its start.
const LARGEST_PUSHED: u32 = 16;

/// The routines that wait for their bodies.
pub type Forwards = HashMap<Symbol, (RoutineId, Name, Rc<Signature>)>;

pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeId>,
    /// The name in its heading, unless that is in the library.
    pub declared: Option<Span>,
}

pub struct Parameter {
    pub name: Name,
    /// Whether it is the first of the names before a colon.
    pub opens_section: bool,
    pub kind: ParameterKind,
}

pub enum ParameterKind {
    /// With the names of the bounds, if it is the first of a section of conformant arrays.
    Data(Mode, TypeId, Vec<Name>),
    Routine(Rc<Signature>),
}

/// What the caller pushes.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Cell,
    Cells(u32),
    Address,
    AddressAndCount,
    Descriptor { rank: u32 },
}

impl<'a> Checker<'a> {
    pub(super) fn passing(&self, mode: Mode, ty: TypeId) -> Passing {
        let (types, cells) = (self.types(), self.types().cells(ty));
        match types.array(ty).map(|array| array.extent) {
            Some(Extent::Open) => Passing::AddressAndCount,
            Some(Extent::Described { rank, .. }) => Passing::Descriptor { rank },
            _ if mode == Mode::Var => Passing::Address,
            _ if types.is_scalar(ty) => Passing::Cell,
            _ if mode == Mode::Value && cells <= LARGEST_PUSHED && types.capacity(ty).is_none() => {
                Passing::Cells(cells)
            }
            _ => Passing::Address,
        }
    }

    pub(super) fn routine_declaration(&mut self, routine: &'a syntax::Routine, forwards: &mut Forwards) {
        let heading = &routine.heading;
        if let Body::Block(block) = &routine.body
            && let Some((id, first, signature)) = forwards.remove(&heading.name.symbol)
        {
            let signature = self.repeated_heading(heading, first, &signature).unwrap_or(signature);
            return self.routine_block(id, heading.name, &signature, block);
        }
        let signature = Rc::new(self.signature(heading));
        if let Body::External(host_name) = &routine.body {
            let import = self.import(heading.name, host_name.as_deref(), &signature);
            return self.declare(
                heading.name,
                import.map_or(Entity::Invalid, |callee| Entity::Routine(callee, signature)),
            );
        }
        let id = self.new_routine(self.text(heading.name.span), self.current());
        self.declare(heading.name, Entity::Routine(Callee::Routine(id), signature.clone()));
        match &routine.body {
            Body::Block(block) if self.library.is_current && self.current() == MAIN => {
                self.library.waiting.push((id, heading.name, signature, block));
            }
            Body::Block(block) => self.routine_block(id, heading.name, &signature, block),
            _ => _ = forwards.entry(heading.name.symbol).or_insert((id, heading.name, signature)),
        }
    }

    pub(super) fn new_routine(&mut self, name: &str, parent: RoutineId) -> RoutineId {
        let (level, is_library) = (self.tree.routines[parent.0].level + 1, self.library.is_current);
        let name = name.to_owned();
        self.tree.routines.push(Routine {
            name,
            parent: Some(parent),
            level,
            is_library,
            ..Routine::default()
        });
        RoutineId(self.tree.routines.len() - 1)
    }

    /// The signature that the heading before the body of a `forward` routine gives again, if it does.
    fn repeated_heading(
        &mut self,
        heading: &Heading,
        first: Name,
        known: &Signature,
    ) -> Option<Rc<Signature>> {
        let differs =
            Diagnostic::error(heading.name.span, "this heading differs from the `forward` declaration");
        let differs = differs.related(first.span, "declared here");
        if heading.is_function != known.result.is_some() {
            return self.report(differs);
        } else if heading.parameters.is_none() && heading.result.is_none() {
            return None;
        }
        self.extension(heading.name.span, "repeating the heading of a `forward` routine")?;
        let signature = self.signature(heading);
        if !self.congruent(&signature, known) {
            self.complain(differs);
        }
        Some(Rc::new(signature))
    }

    fn signature(&mut self, heading: &Heading) -> Signature {
        self.scopes.push(Scope::default());
        let mut parameters = Vec::new();
        for section in heading.parameters.iter().flatten() {
            self.section(section, &mut parameters);
        }
        self.scopes.pop();
        let result = heading.is_function.then(|| self.result_type(heading).unwrap_or(INVALID));
        Signature { parameters, result, declared: (!self.library.is_current).then_some(heading.name.span) }
    }

    fn section(&mut self, section: &Section, parameters: &mut Vec<Parameter>) {
        match section {
            Section::Routine(heading) => {
                let kind = ParameterKind::Routine(Rc::new(self.signature(heading)));
                self.declare(heading.name, Entity::Invalid);
                parameters.push(Parameter { name: heading.name, opens_section: true, kind });
            }
            Section::Data(mode, names, denoter) => {
                let mut bounds = Vec::new();
                let mut ty = self.schema(denoter, &mut bounds);
                if *mode != Mode::Var && self.types().has_file(ty) {
                    self.complain(Diagnostic::error(denoter.span, "a file can only be a `var` parameter"));
                }
                names.iter().chain(&bounds).for_each(|&name| self.declare(name, Entity::Invalid));
                for (index, &name) in names.iter().enumerate() {
                    // Each open array has its own length, and so its own type.
                    if let Some(array) = self.types().array(ty).filter(|array| array.extent == Extent::Open) {
                        ty = self.tree.types.add(Type::Array(array));
                    }
                    let kind = ParameterKind::Data(*mode, ty, std::mem::take(&mut bounds));
                    parameters.push(Parameter { name, opens_section: index == 0, kind });
                }
            }
        }
    }

    fn result_type(&mut self, heading: &Heading) -> Option<TypeId> {
        let Some(denoter) = &heading.result else {
            return self
                .error(heading.name.span, "a function needs a result type, as in `function f: integer`");
        };
        let ty = self.valid_denoter(denoter)?;
        self.require(!self.types().has_file(ty), denoter.span, "a function cannot return a file")?;
        if !self.types().is_scalar(ty) || self.types().set(ty).is_some() {
            self.extension(denoter.span, "a function with a structured result")?;
        }
        Some(ty)
    }

    /// Whether a routine with one signature can stand for one with the other.
    pub(super) fn congruent(&self, one: &Signature, other: &Signature) -> bool {
        let matches = |(a, b): (&Parameter, &Parameter)| match (&a.kind, &b.kind) {
            _ if self.is_iso() && a.opens_section != b.opens_section => false,
            (ParameterKind::Data(mode, ty, _), ParameterKind::Data(other_mode, other_type, _)) => {
                let is_schema = matches!(self.passing(*mode, *ty), Passing::Descriptor { .. });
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

    fn same_schema(&self, one: TypeId, other: TypeId) -> bool {
        match (self.types().array(one), self.types().array(other)) {
            (Some(a), Some(b)) if a.extent != Extent::Fixed => {
                (a.extent, a.index, a.packed) == (b.extent, b.index, b.packed)
                    && self.same_schema(a.element, b.element)
            }
            _ => one == other || one == INVALID || other == INVALID,
        }
    }

    pub(super) fn routine_block(
        &mut self,
        id: RoutineId,
        name: Name,
        signature: &Signature,
        block: &'a Block,
    ) {
        self.frames.push(Frame::new(id));
        self.scopes.push(Scope::default());
        let borrowed: Vec<_> =
            signature.parameters.iter().filter_map(|parameter| self.parameter(parameter)).collect();
        if let Some(ty) = signature.result {
            self.declare_result(name, ty, block);
            self.probe_result(name.span);
        }
        let copies_at = self.routine().prologue.len();
        self.block(block);
        if signature.result.is_some() && !self.frame().result_is_set && self.is_iso() {
            let message = format!("the function `{}` never assigns its result", self.text(name.span));
            self.complain(Diagnostic::error(name.span, message));
        }
        // A routine that changes only its own variables cannot tell the caller's value from a copy.
        if self.frame().has_effects {
            let later = self.routine().prologue.split_off(copies_at);
            borrowed.into_iter().for_each(|(pointer, ty)| self.copy_parameter(pointer, ty));
            self.routine().prologue.extend(later);
        } else {
            self.pure.insert(id);
        }
        self.scopes.pop();
        self.frames.pop();
    }

    pub(super) fn parameter_cells(&mut self, name: &str, ty: TypeId, cells: u32) -> VariableId {
        let variable = self.new_variable(name, ty, cells);
        self.routine().parameters.push(variable);
        variable
    }

    /// Declares a parameter. If it is a value that is passed by address, gives that variable and the type.
    fn parameter(&mut self, parameter: &Parameter) -> Option<(VariableId, TypeId)> {
        let (name, text) = (parameter.name, self.text(parameter.name.span));
        // A name that stands twice was reported with the signature.
        self.scope().names.remove(&name.symbol);
        let (mode, ty, bounds) = match &parameter.kind {
            ParameterKind::Data(mode, ty, bounds) => (*mode, *ty, bounds),
            ParameterKind::Routine(signature) => {
                let closure = self.parameter_cells(text, ADDRESS, 2);
                self.declare(name, Entity::Routine(Callee::Formal(closure), signature.clone()));
                return None;
            }
        };
        let (passing, mut pointer) = (self.passing(mode, ty), None);
        let mut access = match passing {
            Passing::Cell | Passing::Cells(_) => {
                let variable = self.parameter_cells(text, ty, self.types().cells(ty));
                Access::new(Place::of(variable), ty, Role::Parameter(variable))
            }
            Passing::Address | Passing::AddressAndCount => {
                let variable = self.parameter_cells(text, ADDRESS, 1);
                pointer = Some((variable, ty));
                Access::new(Place::at(load(Place::of(variable), ADDRESS)), ty, Role::Elsewhere)
            }
            Passing::Descriptor { rank } => {
                let variable = self.parameter_cells(text, INTEGER, descriptor::cells(rank));
                if parameter.opens_section {
                    self.bind_descriptor(ty, variable);
                    self.declare_bounds(ty, bounds);
                }
                if mode == Mode::Value {
                    self.grow_frame(StatementKind::CopyDescribed(variable).into());
                }
                self.described(variable, ty)
            }
        };
        if passing == Passing::AddressAndCount {
            let count = self.parameter_cells("", INTEGER, 1);
            self.descriptors.insert(ty, count);
        }
        if mode == Mode::Var {
            self.hold_parameter(&access, name.span);
        }
        // The caller's variable may share its cell with another variant.
        access.may_hold_anything = mode == Mode::Var && self.types().is_scalar(ty);
        access.may_be_shorter = mode != Mode::Var && self.types().capacity(ty).is_some();
        access.read_only = (mode == Mode::Const).then_some("a `const` parameter");
        self.declare(name, if ty == INVALID { Entity::Invalid } else { Entity::Variable(access) });
        pointer.filter(|_| mode == Mode::Value)
    }

    /// Makes `pointer` lead to a copy of what it leads to.
    fn copy_parameter(&mut self, pointer: VariableId, ty: TypeId) {
        let original = load(Place::of(pointer), ADDRESS);
        let copy = if self.descriptors.contains_key(&ty) {
            let (size, start) = (self.size(ty).known(Range::NATURAL), Place::of(self.local("", ADDRESS)));
            self.grow_frame(assign(start.clone(), apply([size], Instruction::Alloc(), ADDRESS)));
            Place::at(load(start, ADDRESS))
        } else {
            let local = self.local("", ty);
            self.tree.variables[local.0].starts_as_zero = self.types().capacity(ty).is_some();
            Place::of(local)
        };
        let filled = match self.types().capacity(ty) {
            Some(capacity) => {
                self.library_procedure("assign_string", [address(copy.clone()), integer(capacity), original])
            }
            None => perform([address(copy.clone()), original, self.size(ty)], Instruction::Copy()),
        };
        self.routine().prologue.extend([filled, assign(Place::of(pointer), address(copy))]);
    }

    fn declare_result(&mut self, name: Name, ty: TypeId, block: &Block) {
        let place = if self.types().is_scalar(ty) {
            let variable = self.new_variable(self.text(name.span), ty, 1);
            self.routine().result = Some(variable);
            Place::of(variable)
        } else {
            let start = load(Place::of(self.parameter_cells("", ADDRESS, 1)), ADDRESS);
            let clear = perform([start.clone(), integer(0), self.size(ty)], Instruction::Fill());
            self.routine().prologue.push(clear);
            Place::at(start)
        };
        self.frame().result = Some(Access::new(place, ty, Role::Result(self.current())));
        // A standard function assigns to its own name, and may mean some outer variable by `result`.
        let result = self.symbols.intern("result");
        let is_taken = self.scopes.iter().any(|scope| scope.names.contains_key(&result));
        let is_standard = is_taken && self.unit().1.assigns(name.symbol, name.span.to(block.end));
        if !self.is_iso() && !is_standard {
            self.scope().result = self.frame().result.clone().map(|access| (result, access));
        }
    }
}
