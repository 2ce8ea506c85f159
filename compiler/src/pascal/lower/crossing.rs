//! What crosses between script and host: its layout, and the way into an exported routine.

use pmachine_assembler::pcode::{self, ValueType};

use super::build::{ADDRESS, assign, load, node};
use super::{Frame, Lowerer};
use crate::pascal::layout::Passing;
use crate::pascal::low::{Argument, Callee, ExprKind, MAIN, Place, RoutineId, Statement, StatementKind};
use crate::pascal::typed::{Parameter, ParameterKind, Signature};
use crate::pascal::types::{INTEGER, Type, TypeId, VOID};

impl Lowerer<'_> {
    /// `crossing` is how the host sees `ty`. This adds what is packed.
    pub(super) fn crossing_type(&self, crossing: &ValueType, ty: TypeId) -> ValueType {
        let part = |crossing, ty| Box::new(self.crossing_type(crossing, ty));
        match (crossing, self.types.get(ty)) {
            _ if self.is_packed(ty) => ValueType::Packed(crossing.clone().into()),
            (ValueType::Array(low, high, element), Type::Array(array)) => {
                ValueType::Array(*low, *high, part(element, array.element))
            }
            (ValueType::OpenArray(element), Type::Array(array)) => {
                ValueType::OpenArray(part(element, array.element))
            }
            (ValueType::Record(fields), Type::Record(record)) => {
                let fields = fields.iter().zip(&record.fields);
                ValueType::Record(
                    fields
                        .map(|((name, crossing), field)| (name.clone(), *part(crossing, field.ty)))
                        .collect(),
                )
            }
            _ => crossing.clone(),
        }
    }

    pub(super) fn crossing_signature(
        &self,
        crossing: &pcode::Signature,
        declared: &Signature,
    ) -> pcode::Signature {
        let parameter = |(crossing, declared): (&pcode::Parameter, &Parameter)| {
            let ParameterKind::Data(mode, ty) = declared.kind else { unreachable!("no routine crosses") };
            let ty = match self.layout.is_scalar(ty) && self.layout.passes_bytes(&self.types, mode, ty) {
                true => ValueType::Packed(crossing.ty.clone().into()),
                false => self.crossing_type(&crossing.ty, ty),
            };
            pcode::Parameter { ty, ..crossing.clone() }
        };
        pcode::Signature {
            parameters: crossing.parameters.iter().zip(&declared.parameters).map(parameter).collect(),
            result: crossing
                .result
                .as_ref()
                .zip(declared.result)
                .map(|(crossing, ty)| self.crossing_type(crossing, ty)),
        }
    }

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
