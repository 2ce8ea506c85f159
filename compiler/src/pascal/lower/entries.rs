//! The way from the host into an exported routine.

use super::build::{ADDRESS, assign, load, node};
use super::{Frame, Lowerer};
use crate::pascal::layout::Passing;
use crate::pascal::low::{Argument, Callee, ExprKind, MAIN, Place, RoutineId, Statement, StatementKind};
use crate::pascal::typed::{ParameterKind, Signature};
use crate::pascal::types::{INTEGER, VOID};

impl Lowerer<'_> {
    /// The routine itself, or one that calls it if it wants on the stack what the host passes by address.
    pub(super) fn entry_for_host(&mut self, id: RoutineId, signature: &Signature) -> RoutineId {
        let passing = |kind: &ParameterKind| {
            if let ParameterKind::Data(mode, ty) = kind {
                Some(self.layout.passing(&self.types, *mode, *ty))
            } else {
                None
            }
        };
        let mut passings: Vec<_> =
            signature.parameters.iter().filter_map(|parameter| passing(&parameter.kind)).collect();
        if !passings.iter().any(|passing| matches!(passing, Passing::Cells(_))) {
            return id;
        }
        passings
            .extend(signature.result.filter(|&ty| !self.layout.is_one_cell(ty)).map(|_| Passing::Address));
        let entry = self.new_routine(&self.tree.routines[id.0].name.clone(), MAIN);
        self.frames.push(Frame::new(entry));
        let mut arguments = Vec::new();
        for passing in passings {
            for _ in 0..1 + usize::from(passing == Passing::AddressAndCount) {
                let cell = load(Place::of(self.parameter_cells("", INTEGER, 1)), ADDRESS);
                arguments.push(if let Passing::Cells(count) = passing {
                    Argument::Cells(cell, count)
                } else {
                    Argument::Cell(cell)
                });
            }
        }
        let call = self.forward(Callee::Routine(id), arguments, signature);
        self.routine().body.push(call);
        self.frames.pop();
        entry
    }

    /// A call whose result, if that is a cell, is that of the current routine.
    pub(super) fn forward(
        &mut self,
        callee: Callee,
        arguments: Vec<Argument>,
        signature: &Signature,
    ) -> Statement {
        let call = |ty| node(ExprKind::Call(callee, arguments), ty);
        let Some(ty) = signature.result.filter(|&ty| self.layout.is_one_cell(ty)) else {
            return StatementKind::Do(call(VOID)).into();
        };
        let result = self.routine().result.unwrap_or_else(|| self.new_variable("", ty, 1));
        self.routine().result = Some(result);
        assign(Place::of(result), call(ty))
    }
}
