//! Variable access: the one way from a designator to the cells that it names.

use pmachine_assembler::pcode::Instruction;

use super::Lowerer;
use super::build::{ADDRESS, address, after, apply, fill, integer, load};
use super::probes::Probed;
use super::strings::{character_at, indices};
use crate::pascal::layout::Offset;
use crate::pascal::low::{Expr, Place, RoutineId, Step};
use crate::pascal::terms::Mode;
use crate::pascal::typed::{self, Root, Selector};
use crate::pascal::types::{CHAR, LITERAL, Type, TypeId};

/// A variable or a part of one.
#[derive(Clone)]
pub struct Access {
    pub place: Place,
    pub ty: TypeId,
    pub role: Role,
    /// Whether its cells may have been written as another type.
    pub may_hold_anything: bool,
    pub probed: Probed,
}

/// Whose cells an access names.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// A variable of a frame, or a part of one.
    Own,
    /// All of a value parameter that lies in the frame.
    Parameter,
    /// The result of this function, or a part of it.
    Result(RoutineId),
    Elsewhere,
}

impl Access {
    pub fn new(place: Place, ty: TypeId, role: Role) -> Self {
        Self { place, ty, role, may_hold_anything: false, probed: Probed::default() }
    }

    /// A component, at the place that `step` makes of this one's.
    pub fn part(self, ty: TypeId, step: impl FnOnce(Place) -> Place) -> Self {
        let role = if self.role == Role::Parameter { Role::Own } else { self.role };
        Self { place: step(self.place), ty, role, ..self }
    }
}

impl Lowerer<'_> {
    fn pointed_to(&self, pointer: Expr, domain: TypeId) -> Access {
        let place = Place::at(apply([pointer], Instruction::Chknil(), ADDRESS));
        Access::new(self.laid(place, domain), domain, Role::Elsewhere)
    }

    pub(super) fn access(&mut self, access: &typed::Access) -> Access {
        let mut selectors = access.selectors.iter();
        let root = match &access.root {
            Root::Variable(variable) => self.variable(*variable),
            Root::Result(function) => {
                let frame = self.frames.iter().rfind(|frame| frame.routine == self.routines[function]);
                frame
                    .and_then(|frame| frame.result.clone())
                    .expect("a result is named only inside its function")
            }
            Root::File(file) => self.standard_file(*file),
            Root::With(depth) => self.frame().records[*depth].clone(),
            Root::Value(value) => {
                let value = self.value(value);
                match *self.types.get(value.ty) {
                    Type::Pointer(domain) if selectors.next().is_some() => self.pointed_to(value, domain),
                    _ => self.access_of(value),
                }
            }
        };
        let whole = selectors.fold(root, |whole, selector| self.select(whole, selector));
        self.named(whole, access.span)
    }

    fn select(&mut self, whole: Access, selector: &Selector) -> Access {
        match (selector, self.types.get(whole.ty).clone()) {
            (Selector::Dereference(name), Type::Pointer(domain)) => {
                let pointer = self.named(whole, *name);
                self.pointed_to(self.read(pointer), domain)
            }
            (Selector::Buffer, Type::File(component)) => {
                let file = self.looked_at(whole);
                self.buffer(file, component)
            }
            (&Selector::Field(index, span), Type::Record(record)) => {
                let (field, offset) = (&record.fields[index], self.layout.field(whole.ty, index));
                let whole = self.through_variants(whole, &record, index, span);
                let may_hold_anything = whole.may_hold_anything || field.in_variant;
                let step = |place: Place| match offset {
                    Offset::Cells(cells) => place.then(Step::Field(cells)),
                    Offset::Bytes(bytes) => {
                        self.has_bytes.set(true);
                        place.bytes_if(true).then(Step::Field(bytes))
                    }
                };
                Access { may_hold_anything, ..whole.part(field.ty, step) }
            }
            (Selector::Index(index), Type::Array(_)) => {
                let (index, (low, high)) = (self.value(index), self.bounds(whole.ty));
                self.element(whole, self.bounded(index, low, high))
            }
            (Selector::Index(index), Type::String(capacity)) => {
                let index = self.value(index);
                let index = self.checked(index, indices(capacity));
                whole.part(CHAR, |place| character_at(place, capacity, index))
            }
            _ => unreachable!("a selector suits its type"),
        }
    }

    /// Where a structured value lies.
    pub(super) fn access_of(&mut self, value: Expr) -> Access {
        let is_string = value.ty == LITERAL || self.types.capacity(value.ty).is_some();
        let value = if is_string { self.string_value(value) } else { value };
        let ty = value.ty;
        Access::new(self.place_of(value), ty, Role::Elsewhere)
    }

    pub(super) fn read(&self, mut access: Access) -> Expr {
        self.probe_use(&mut access);
        load(access.place, access.ty)
    }

    /// The address of a variable, for a `var` parameter.
    pub(super) fn lent(&mut self, access: Access) -> Expr {
        if access.place.in_bytes || !self.layout.passes_bytes(&self.types, Mode::Var, access.ty) {
            return self.reference(access);
        }
        self.reference(access.clone());
        // The callee sets one byte of the cell, and another variant may have left something in the rest.
        let mut before = Vec::new();
        let mut place = access.place.bytes_if(true);
        if access.may_hold_anything {
            place = self.pinned(place, &mut before);
            before.push(fill(place.clone().then(Step::Field(1)), integer(0), integer(3)));
        }
        after(before, address(place))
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
