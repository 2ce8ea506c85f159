//! Calls of declared routines, and their arguments.

use pmachine_core::isa::wide::halves;

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{ADDRESS, address, after, assign, integer, load, node, sequence};
use super::constants::is_constant;
use crate::pascal::layout::{LARGEST_PUSHED, Passing};
use crate::pascal::low::{Argument, Callee, Expr, ExprKind, Place, StatementKind, Step};
use crate::pascal::terms::Mode;
use crate::pascal::typed::{self, Call, ParameterKind, Touch};
use crate::pascal::types::{Range, TypeId, VOID};

impl Lowerer<'_> {
    pub(super) fn callee(&mut self, callee: typed::Callee) -> Callee {
        match callee {
            typed::Callee::Routine(id) => Callee::Routine(self.routine_id(id)),
            typed::Callee::Formal(id) => {
                Callee::Formal(self.variable(id).place.as_cell().expect("a closure lies in a frame").0)
            }
            typed::Callee::Host(index) => Callee::Host(self.import(index)),
            typed::Callee::Indirect(ty) => Callee::Routine(self.dispatcher(ty)),
        }
    }

    /// Scheme 29. A result that is not one cell goes to a temporary.
    pub(super) fn call(&mut self, call: &Call) -> Expr {
        let ty = call.signature.result.unwrap_or(VOID);
        if self.layout.is_one_cell(ty) {
            return self.call_into(call, None);
        }
        let result = self.temporary(ty);
        after(vec![StatementKind::Do(self.call_into(call, Some(result.clone()))).into()], load(result, ty))
    }

    /// The address of such a result is the last argument.
    pub(super) fn call_into(&mut self, call: &Call, result: Option<Place>) -> Expr {
        let (callee, mut arguments) = (self.callee(call.callee), Vec::new());
        let calls = |argument: &typed::Argument| argument.touches(&|touch| matches!(touch, Touch::Calls(_)));
        let last_call = call.arguments.iter().skip(1).rposition(calls).map_or(0, |at| at + 2);
        self.briefly(|lowerer| {
            arguments.extend(call.through.as_ref().map(|value| Argument::Cell(lowerer.value(value))));
            for (at, (parameter, argument)) in
                call.signature.parameters.iter().zip(&call.arguments).enumerate()
            {
                let later = call.arguments.get(at + 1..last_call).unwrap_or_default();
                arguments.extend(lowerer.argument(callee, &parameter.kind, argument, later));
            }
        });
        let is_pure = self.is_ours(call.callee)
            || matches!(callee, Callee::Routine(id) if id == self.current() || self.pure.contains(&id));
        self.frame().has_effects |= !is_pure;
        let ty = call.signature.result.filter(|_| result.is_none()).unwrap_or(VOID);
        arguments.extend(result.map(|place| Argument::Cell(address(place))));
        Expr { line: self.line(call.span), ..node(ExprKind::Call(callee, arguments), ty) }
    }

    /// Schemes 31 to 33. `later` are the arguments after it that may call a routine.
    fn argument(
        &mut self,
        callee: Callee,
        parameter: &ParameterKind,
        given: &typed::Argument,
        later: &[typed::Argument],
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
                let start = self.array_constructor(elements, ty);
                return vec![Argument::Cell(start), Argument::Cell(integer(elements.len() as i64))];
            }
            (typed::Argument::Slice(array, ends), _) => {
                return self.slice(array, ends).map(Argument::Cell).into();
            }
            (typed::Argument::Variable(variable), &ParameterKind::Data(mode, ty)) => {
                let access = self.access(variable);
                (mode, ty, self.lent(access).typed(variable.ty))
            }
            (typed::Argument::Value(value), &ParameterKind::Data(mode, ty)) => {
                // As if it were pushed. A large array is taken as it is when the call begins.
                let is_small = self.types.capacity(ty).is_some()
                    || self.layout.is_packed(ty)
                        && (1..=LARGEST_PUSHED).contains(&self.layout.size(ty))
                        && !matches!(callee, Callee::Host(_));
                let later = if mode == Mode::Value && is_small { later } else { &[] };
                (mode, ty, self.value_before(value, |test| later.iter().any(|it| it.touches(&test))))
            }
        };
        let cells = match self.layout.passing(&self.types, mode, ty) {
            Passing::AddressAndCount if self.types.array(value.ty).is_some() => {
                let length = self.length(value.ty);
                vec![value, length]
            }
            Passing::AddressAndCount => self.characters(value).into(),
            Passing::Descriptor { .. } => self.conforming(value, ty),
            _ if mode == Mode::Var => vec![value.typed(ADDRESS)],
            Passing::Cells(_) if self.types.is_wide(ty) => match self.convert(value, ty) {
                value if matches!(callee, Callee::Host(_)) => {
                    let kept = self.temporary(ty);
                    vec![after(vec![assign(kept.clone(), value)], address(kept))]
                }
                value => vec![value],
            },
            Passing::Cells(count) if !matches!(callee, Callee::Host(_)) => {
                return vec![Argument::Cells(self.convert(value, ty), count)];
            }
            _ => vec![self.convert(value, ty)],
        };
        cells.into_iter().map(Argument::Cell).collect()
    }

    /// The start of `[1, 2, 3]`, for an open array.
    fn array_constructor(&mut self, elements: &[typed::Expr], open: TypeId) -> Expr {
        let (element, is_packed) = (self.array(open).element, self.is_packed(open));
        let converted = |value| {
            let value = self.value(value);
            self.convert(value, element)
        };
        let values: Vec<_> = elements.iter().map(converted).collect();
        let ty = self.new_type(|types| types.fixed_array(Range(1, values.len() as i64), element, is_packed));
        let cells = |value: &Expr| match value.kind {
            ExprKind::Ordinal(value) => vec![value as i32],
            ExprKind::Real(value) => vec![value.to_bits() as i32],
            ExprKind::Wide(bits) => halves(bits).into(),
            _ => vec![0],
        };
        if values.iter().all(|value| is_constant(value) && self.layout.is_scalar(element)) {
            self.table(values.iter().flat_map(cells).collect(), ty)
        } else {
            let (place, size) = (self.temporary(ty), self.layout.size(element));
            let stores = (0..).zip(values).map(|(index, value): (u32, _)| {
                let target = place.clone().then(Step::Field(index.saturating_mul(size)));
                self.store(Access::new(target, element, Role::Elsewhere), value)
            });
            let stores = stores.collect();
            after(vec![sequence(stores)], address(place))
        }
    }
}
