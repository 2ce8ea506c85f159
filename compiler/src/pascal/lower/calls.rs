//! Calls of declared routines, and their arguments.

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{ADDRESS, address, after, integer, load, node, sequence};
use super::constants::is_constant;
use crate::pascal::layout::Passing;
use crate::pascal::low::{Argument, Callee, Expr, ExprKind, Place, StatementKind, Step};
use crate::pascal::terms::Mode;
use crate::pascal::typed::{self, Call, ParameterKind};
use crate::pascal::types::{Range, TypeId, VOID};

impl Lowerer<'_> {
    pub(super) fn callee(&mut self, callee: typed::Callee) -> Callee {
        match callee {
            typed::Callee::Routine(id) => Callee::Routine(self.routine_id(id)),
            typed::Callee::Formal(id) => {
                Callee::Formal(self.variable(id).place.as_cell().expect("a closure lies in a frame").0)
            }
            typed::Callee::Host(index) => Callee::Host(self.import(index)),
        }
    }

    /// Scheme 29. A structured result goes to a temporary, whose address is the last argument.
    pub(super) fn call(&mut self, call: &Call) -> Expr {
        let (callee, mut arguments) = (self.callee(call.callee), Vec::new());
        for (parameter, argument) in call.signature.parameters.iter().zip(&call.arguments) {
            arguments.extend(self.argument(callee, &parameter.kind, argument));
        }
        let is_pure = matches!(callee, Callee::Routine(id)
            if id == self.current() || self.pure.contains(&id) || self.tree.routines[id.0].is_library);
        self.frame().has_effects |= !is_pure;
        let (ty, line) = (call.signature.result.unwrap_or(VOID), self.line(call.span));
        if self.layout.is_scalar(ty) {
            return Expr { line, ..node(ExprKind::Call(callee, arguments), ty) };
        }
        let result = self.temporary(ty);
        arguments.push(Argument::Cell(address(result.clone())));
        let call = Expr { line, ..node(ExprKind::Call(callee, arguments), VOID) };
        after(vec![StatementKind::Do(call).into()], load(result, ty))
    }

    /// Schemes 31 to 33.
    fn argument(
        &mut self,
        callee: Callee,
        parameter: &ParameterKind,
        given: &typed::Argument,
    ) -> Vec<Argument> {
        let (mode, ty, value) = match (given, parameter) {
            (typed::Argument::Routine(routine), _) => {
                return match self.callee(*routine) {
                    Callee::Formal(closure) => {
                        (0..2).map(|cell| Argument::Cell(load(Place::cell(closure, cell), ADDRESS))).collect()
                    }
                    Callee::Routine(id) => vec![Argument::Routine(id)],
                    Callee::Host(_) => unreachable!("the host's routines are not passed"),
                };
            }
            (_, ParameterKind::Routine(_)) => unreachable!("only a routine is given for one"),
            (typed::Argument::Elements(elements), &ParameterKind::Data(_, ty)) => {
                let start = self.array_constructor(elements, self.array(ty).element);
                return vec![Argument::Cell(start), Argument::Cell(integer(elements.len() as i64))];
            }
            (typed::Argument::Variable(variable), &ParameterKind::Data(mode, ty)) => {
                let access = self.access(variable);
                (mode, ty, self.reference(access).typed(variable.ty))
            }
            (typed::Argument::Value(value), &ParameterKind::Data(mode, ty)) => (mode, ty, self.value(value)),
        };
        let cells = match self.layout.passing(&self.types, mode, ty) {
            Passing::AddressAndCount if self.types.array(value.ty).is_some() => {
                let length = self.length(value.ty);
                vec![value, length]
            }
            Passing::AddressAndCount => self.characters(value).into(),
            Passing::Descriptor { .. } => self.conforming(value, ty),
            _ if mode == Mode::Var => vec![value.typed(ADDRESS)],
            Passing::Cells(count) if !matches!(callee, Callee::Host(_)) => {
                return vec![Argument::Cells(self.convert(value, ty), count)];
            }
            _ => vec![self.convert(value, ty)],
        };
        cells.into_iter().map(Argument::Cell).collect()
    }

    /// The start of `[1, 2, 3]`, for an open array.
    fn array_constructor(&mut self, elements: &[typed::Expr], element: TypeId) -> Expr {
        let converted = |value| {
            let value = self.value(value);
            self.convert(value, element)
        };
        let values: Vec<_> = elements.iter().map(converted).collect();
        let ty = self.new_type(|types| types.fixed_array(Range(1, values.len() as i64), element, false));
        let cell = |value: &Expr| match value.kind {
            ExprKind::Ordinal(value) => value as i32,
            ExprKind::Real(value) => value.to_bits() as i32,
            _ => 0,
        };
        if values.iter().all(|value| is_constant(value) && self.layout.is_scalar(element)) {
            self.table(values.iter().map(cell).collect(), ty)
        } else {
            let (place, cells) = (self.temporary(ty), self.layout.cells(element));
            let stores = (0..).zip(values).map(|(index, value): (u32, _)| {
                let target = place.clone().then(Step::Field(index.saturating_mul(cells)));
                self.store(Access::new(target, element, Role::Elsewhere), value)
            });
            let stores = stores.collect();
            after(vec![sequence(stores)], address(place))
        }
    }
}
