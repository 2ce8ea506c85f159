//! Calls of procedural values. Each such type has one routine, which tests the value and calls the member that
//! it stands for. So the machine sees only plain calls, and STORE has a bound unless a member leads back to it.

use pmachine_assembler::pcode::TrapKind;

use super::build::{ADDRESS, address, load, trap};
use super::{Frame, Lowerer};
use crate::pascal::layout::Passing;
use crate::pascal::low::{
    Argument, Callee, Case, MAIN, Place, RoutineId, StatementKind, VariableId, descriptor,
};
use crate::pascal::typed::{ParameterKind, RoutineType};
use crate::pascal::types::{INTEGER, Range, TypeId};

impl Lowerer<'_> {
    /// The routine that takes a value of this type, and then the arguments for it. Its body comes later.
    pub(super) fn dispatcher(&mut self, ty: TypeId) -> RoutineId {
        let known = self.dispatchers.iter().find(|(known, _)| *known == ty).map(|(_, routine)| *routine);
        known.unwrap_or_else(|| {
            let name = self.types.show(ty);
            let routine = self.new_routine(&format!("call_of_{}", name.trim_end_matches("(…)")), MAIN);
            self.tree.routines[routine.0].is_library = true;
            self.dispatchers.push((ty, routine));
            routine
        })
    }

    pub(super) fn dispatch(
        &mut self,
        RoutineType { signature, members, .. }: &RoutineType,
        routine: RoutineId,
    ) {
        self.frames.push(Frame::new(routine));
        let selector = load(Place::of(self.parameter_cells("", INTEGER, 1)), INTEGER);
        let mut shapes: Vec<_> =
            signature.parameters.iter().map(|parameter| self.cells_of(&parameter.kind)).collect();
        shapes.extend(signature.result.filter(|&ty| !self.layout.is_one_cell(ty)).map(|_| (1, false)));
        let parameters: Vec<_> = shapes
            .into_iter()
            .map(|(cells, is_pushed)| (self.parameter_cells("", ADDRESS, cells), cells, is_pushed))
            .collect();
        let (mut labels, mut arms) = (Vec::new(), Vec::new());
        for &(number, member) in members {
            let callee = self.callee(member);
            let pass = |&(variable, cells, is_pushed): &(VariableId, u32, bool)| match callee {
                Callee::Host(_) if is_pushed => vec![address(Place::of(variable))],
                _ => (0..cells).map(|cell| load(Place::cell(variable, cell), ADDRESS)).collect(),
            };
            labels.push((Range(number, number), arms.len()));
            arms.push(self.forward(
                callee,
                parameters.iter().flat_map(pass).map(Argument::Cell).collect(),
                signature,
            ));
        }
        let otherwise =
            trap(TrapKind::NilPointer, "a procedural variable that holds no routine is called", Vec::new());
        self.routine()
            .body
            .push(StatementKind::Case(Box::new(Case { selector, labels, arms, otherwise })).into());
        self.frames.pop();
    }

    /// The cells of an argument, and whether they are a value that the host would take by its address.
    fn cells_of(&self, parameter: &ParameterKind) -> (u32, bool) {
        let &ParameterKind::Data(mode, ty) = parameter else { return (2, false) };
        match self.layout.passing(&self.types, mode, ty) {
            Passing::Cell | Passing::Address => (1, false),
            Passing::Cells(cells) => (cells, true),
            Passing::AddressAndCount => (2, false),
            Passing::Descriptor { rank } => (descriptor::cells(rank), false),
        }
    }
}
