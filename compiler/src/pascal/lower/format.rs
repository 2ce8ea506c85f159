//! `format`. Its values are worked out first, and `sysutils` then asks for each by its number.

use pmachine_assembler::pcode::Type as Letter;

use super::Lowerer;
use super::build::{address, after, compare, integer, load, node, prepared};
use crate::pascal::low::{Argument, Callee, Expr, ExprKind, Statement, StatementKind};
use crate::pascal::terms::Relation;
use crate::pascal::typed::{self, Format, ParameterKind};
use crate::pascal::types::{INTEGER, TypeId, UNLIMITED_STRING, VOID};

impl Lowerer<'_> {
    pub(super) fn format(&mut self, format: &Format) -> Expr {
        let result = self.temporary(UNLIMITED_STRING);
        let statements = self.briefly(|lowerer| lowerer.formatting(format, address(result.clone())));
        after(statements, load(result, UNLIMITED_STRING))
    }

    fn formatting(
        &mut self,
        Format { pattern, arguments, begin, next, lacks }: &Format,
        result: Expr,
    ) -> Vec<Statement> {
        let (state, mut statements) = (self.temporary(self.parameter_type(*begin, 0)), Vec::new());
        let pattern = self.kept(pattern, UNLIMITED_STRING, arguments, &mut statements);
        let call = |lowerer: &mut Self, id: typed::RoutineId, more: &[&Expr]| {
            let all = [address(state.clone())].into_iter().chain(more.iter().copied().cloned());
            let kind =
                ExprKind::Call(Callee::Routine(lowerer.routine_id(id)), all.map(Argument::Cell).collect());
            node(kind, lowerer.program.routines[id.0].signature.result.unwrap_or(VOID))
        };
        let mut arms = Vec::new();
        for (index, (value, put)) in arguments.iter().enumerate() {
            let value =
                self.kept(value, self.parameter_type(*put, 2), &arguments[index + 1..], &mut statements);
            // The number of the value that is wanted is the first field.
            let is_wanted = compare(
                load(state.clone(), INTEGER),
                Relation::Equal,
                integer(index as i64),
                Letter::Integer,
            );
            arms.push((is_wanted, StatementKind::Do(call(self, *put, &[&result, &value])).into()));
        }
        let put = StatementKind::If(arms, Some(Box::new(StatementKind::Do(call(self, *lacks, &[])).into())));
        statements.push(StatementKind::Do(call(self, *begin, &[&result])).into());
        statements
            .push(StatementKind::While(call(self, *next, &[&pattern, &result]), Box::new(put.into())).into());
        statements
    }

    fn parameter_type(&self, routine: typed::RoutineId, index: usize) -> TypeId {
        let ParameterKind::Data(_, ty) = self.program.routines[routine.0].signature.parameters[index].kind
        else {
            unreachable!("`sysutils` takes no routines")
        };
        ty
    }

    /// A value as one of type `ty` that can be used many times, whatever the `later` ones do.
    fn kept(
        &mut self,
        value: &typed::Expr,
        ty: TypeId,
        later: &[(typed::Expr, typed::RoutineId)],
        before: &mut Vec<Statement>,
    ) -> Expr {
        let value = self.value_before(value, |test| later.iter().any(|(it, _)| it.touches(&test)));
        let (statements, value) = prepared(self.convert(value, ty));
        before.extend(statements);
        if self.layout.is_scalar(ty) {
            self.snapshot(value, before)
        } else {
            address(self.pinned(self.place_of(value), before))
        }
    }
}
