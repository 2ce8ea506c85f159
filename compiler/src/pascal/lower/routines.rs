//! Procedures and functions: the frames that their parameters and results make.

use pmachine_assembler::pcode::symbols;

use super::access::{Access, Role};
use super::build::{self, ADDRESS, address, assign, fill, integer, load};
use super::{Frame, Lowerer};
use crate::pascal::layout::Passing;
use crate::pascal::low::{Place, Routine, RoutineId, Variable, VariableId, descriptor};
use crate::pascal::terms::Mode;
use crate::pascal::typed::{self, Parameter, ParameterKind};
use crate::pascal::types::{INTEGER, Range, TypeId};

impl Lowerer<'_> {
    pub(super) fn declare_routine(&mut self, id: typed::RoutineId) {
        let routine = self.new_routine(&self.program.routines[id.0].name, self.current());
        self.routines.insert(id, routine);
    }

    pub(super) fn new_routine(&mut self, name: &str, parent: RoutineId) -> RoutineId {
        let (level, is_library) = (self.tree.routines[parent.0].level + 1, !self.is_users());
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

    pub(super) fn routine_block(&mut self, id: typed::RoutineId) {
        let (routine, low) = (&self.program.routines[id.0], self.routines[&id]);
        self.frames.push(Frame { has_effects: routine.changes_others, ..Frame::new(low) });
        self.routine().has_far_labels = routine.has_far_labels;
        let parameters = routine.signature.parameters.iter().zip(&routine.parameters);
        let borrowed: Vec<_> =
            parameters.filter_map(|(parameter, &id)| self.parameter(parameter, id)).collect();
        if let Some(ty) = routine.signature.result {
            self.declare_result(&routine.name, ty);
            self.probe_result(routine.span);
        }
        let copies_at = self.routine().prologue.len();
        self.block(&routine.block);
        // A routine that changes only its own variables cannot tell the caller's value from a copy.
        if self.frame().has_effects {
            let later = self.routine().prologue.split_off(copies_at);
            borrowed.into_iter().for_each(|(pointer, ty)| self.copy_parameter(pointer, ty));
            self.routine().prologue.extend(later);
        } else {
            self.pure.insert(low);
        }
        self.frames.pop();
    }

    pub(super) fn parameter_cells(&mut self, name: &str, ty: TypeId, cells: u32) -> VariableId {
        let variable = self.new_variable(name, ty, cells);
        self.routine().parameters.push(variable);
        variable
    }

    /// If it is a value that is passed by address, gives that variable and the type.
    fn parameter(&mut self, parameter: &Parameter, id: typed::VariableId) -> Option<(VariableId, TypeId)> {
        let typed::Variable { name: text, is_changed, .. } = &self.program.variables[id.0];
        let ParameterKind::Data(mode, ty) = parameter.kind else {
            let access = Access::new(Place::of(self.parameter_cells(text, ADDRESS, 2)), ADDRESS, Role::Own);
            self.name(text, symbols::Role::Parameter, &access);
            self.variables[id.0] = Some(access);
            return None;
        };
        self.frame().line = self.line(parameter.span);
        let (passing, mut pointer) = (self.layout.passing(&self.types, mode, ty), None);
        let mut access = match passing {
            Passing::Cell | Passing::Cells(_) => {
                let variable = self.parameter_cells(text, ty, self.layout.cells(ty));
                Access::new(Place::of(variable), ty, Role::Parameter)
            }
            Passing::Address | Passing::AddressAndCount => {
                let variable = self.parameter_cells(text, ADDRESS, 1);
                pointer = Some((variable, ty));
                let in_bytes = self.is_packed(ty) || self.layout.passes_bytes(&self.types, mode, ty);
                Access::new(
                    Place::at_either(load(Place::of(variable), ADDRESS), in_bytes),
                    ty,
                    Role::Elsewhere,
                )
            }
            Passing::Descriptor { rank } => {
                let variable = self.parameter_cells(text, INTEGER, descriptor::cells(rank));
                if parameter.opens_section {
                    self.bind_descriptor(ty, variable);
                }
                if mode == Mode::Value {
                    self.copy_described(variable, ty);
                }
                self.described(variable, ty)
            }
        };
        if passing == Passing::AddressAndCount {
            let count = self.parameter_cells("", INTEGER, 1);
            self.descriptors.insert(ty, count);
        }
        if !matches!(passing, Passing::Cell | Passing::Cells(_)) {
            self.references.insert(id);
        }
        if mode == Mode::Var {
            self.hold_parameter(&access, parameter.span);
        }
        // The caller's variable may share its cell with another variant.
        access.may_hold_anything = mode == Mode::Var && self.layout.is_scalar(ty);
        self.name(text, symbols::Role::Parameter, &access);
        self.variables[id.0] = Some(access);
        self.frame().has_effects |= *is_changed && !matches!(passing, Passing::Cell | Passing::Cells(_));
        pointer.filter(|_| mode == Mode::Value)
    }

    /// Makes `pointer` lead to a copy of what it leads to.
    fn copy_parameter(&mut self, pointer: VariableId, ty: TypeId) {
        let original = load(Place::of(pointer), ADDRESS);
        let copy = if self.descriptors.contains_key(&ty) {
            let (size, start) = (self.size(ty).known(Range::NATURAL), Place::of(self.local("", ADDRESS)));
            self.grow_frame(assign(start.clone(), self.allocated(size, ty)));
            Place::at_either(load(start, ADDRESS), self.is_packed(ty))
        } else {
            let Variable { name, line, .. } = &self.tree.variables[pointer.0];
            let (name, line) = (name.clone(), *line);
            let local = self.local(&name, ty);
            self.tree.variables[local.0].line = line;
            self.tree.variables[local.0].starts_as_zero = self.types.capacity(ty).is_some();
            self.laid(Place::of(local), ty)
        };
        let filled = match self.types.capacity(ty) {
            Some(_) => self.assign_string(
                copy.clone(),
                self.limit(ty),
                load(Place::at_either(original, copy.in_bytes), ty),
            ),
            None => build::copy(copy.clone(), original, self.size(ty)),
        };
        self.routine().prologue.extend([filled, assign(Place::of(pointer), address(copy))]);
    }

    fn declare_result(&mut self, name: &str, ty: TypeId) {
        let place = if self.layout.is_one_cell(ty) {
            let variable = self.new_variable(name, ty, 1);
            self.routine().result = Some(variable);
            Place::of(variable)
        } else if self.layout.is_scalar(ty) {
            let (target, own) = (self.parameter_cells("", ADDRESS, 1), Place::of(self.local(name, ty)));
            let give = assign(Place::at(load(Place::of(target), ADDRESS)), load(own.clone(), ty));
            self.routine().epilogue.push(give);
            own
        } else {
            let start = load(Place::of(self.parameter_cells("", ADDRESS, 1)), ADDRESS);
            let place = Place::at_either(start, self.is_packed(ty));
            let clear = fill(place.clone(), integer(0), self.size(ty));
            self.routine().prologue.push(clear);
            place
        };
        let access = Access::new(place, ty, Role::Result(self.current()));
        self.name(name, symbols::Role::Result, &access);
        self.frame().result = Some(access);
    }
}
