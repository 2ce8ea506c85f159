//! `for` loops, and the bodies of all loops.

use pmachine_assembler::diagnostic::Diagnostic;

use super::Checker;
use super::access::Use;
use super::arithmetic::signed_difference;
use super::build::given;
use super::places::{Place, Role};
use super::scope::Entity;
use super::units::Path;
use crate::pascal::syntax::{self, Expression, ExpressionKind, Name};
use crate::pascal::typed::{Expr, For, ForIn, Items, Statement, StatementKind, VariableId};
use crate::pascal::types::{CHAR, INTEGER, Range, TypeId};

impl Checker<'_> {
    pub(super) fn in_loop<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        self.frame().loop_depth += 1;
        let body = check(self);
        self.frame().loop_depth -= 1;
        body
    }

    /// The variable of a `for`, and its id if it is a whole declared one.
    fn control_variable(&mut self, name: Name) -> Option<(Place, Option<VariableId>)> {
        let access = self.variable_named(Path { name, selectors: &[] }, Use::Variable)?;
        self.change(&access, name.span)?;
        let variable =
            if let Role::Declared(id) | Role::Parameter(id) = access.role { Some(id) } else { None };
        if !matches!(access.role, Role::Declared(id) if self.tree.variables[id.0].owner == self.current()) {
            self.extension(name.span, "counting with what is not a variable of this block")?;
        }
        if let Some(&threat) = variable.and_then(|id| self.threats.get(&id)).filter(|_| self.is_iso()) {
            let message =
                format!("`{}` counts a loop, so no inner routine may change it", self.text(name.span));
            return self
                .report(Diagnostic::error(name.span, message).related(threat, "it may be changed here"));
        }
        Some((access, variable))
    }

    /// A body within which `variable` may not be changed, and lies in `range` unless something else changes it.
    fn counted_body(
        &mut self,
        name: Name,
        variable: Option<VariableId>,
        range: Option<Range>,
        body: &syntax::Statement,
    ) -> Statement {
        if let Some(variable) = variable {
            // A routine that is yet to be checked may change what belongs to a block further out.
            let is_safe = !self.threats.contains_key(&variable)
                && self.tree.variables[variable.0].owner == self.current();
            self.counters.insert(variable, (name.span, range.filter(|_| is_safe)));
        }
        let body = self.in_loop(|checker| checker.statement(body));
        variable.map(|variable| self.counters.remove(&variable));
        body
    }

    pub(super) fn for_to(
        &mut self,
        name: Name,
        first: &Expression,
        last: &Expression,
        upward: bool,
        body: &syntax::Statement,
    ) -> Option<StatementKind> {
        let control = self.control_variable(name);
        if let Some((place, variable)) = control.clone().filter(|(place, _)| self.types.is_long(place.ty())) {
            let [first, last] =
                [first, last].map(|end| self.whole_expression(end).map(|end| self.widened(end, place.ty())));
            let (ends, body) = (first.zip(last), self.counted_body(name, variable, None, body));
            return ends.map(|(first, last)| {
                StatementKind::For(Box::new(For { counter: place.access, first, last, upward, body }))
            });
        }
        let control = control.filter(|(place, _)| self.ordinal_type(place.ty(), name.span).is_some());
        let like = control.as_ref().map(|(place, _)| place.ty());
        let ends = self.ordinal_expression(first, like).zip(self.ordinal_expression(last, like));
        let Some(((place, variable), (first, last))) = control.zip(ends) else {
            return Some(StatementKind::Compound(vec![self.counted_body(name, None, None, body)]));
        };
        let values = self.types.range(place.ty());
        let [first, last] =
            [first, last].map(|end| if values.is_unsigned() { end } else { signed_difference(end) });
        let (low, high) = if upward { (first.facts, last.facts) } else { (last.facts, first.facts) };
        let is_exact = !low.is_bits && !high.is_bits || values.contains(low.range.join(high.range));
        let range = is_exact.then(|| Range(low.range.0, high.range.1).within(values));
        let body = self.counted_body(name, variable, range, body);
        Some(StatementKind::For(Box::new(For { counter: place.access, first, last, upward, body })))
    }

    /// `for x in` a type, a set, an array or a string.
    pub(super) fn for_in(
        &mut self,
        name: Name,
        source: &Expression,
        body: &syntax::Statement,
    ) -> Option<StatementKind> {
        let (target, variable) = self.control_variable(name)?;
        let (items, item) = self.items(source, target.ty())?;
        let next = self.assignment_of(target.access, item, source.span)?;
        let body = self.counted_body(name, variable, None, body);
        Some(StatementKind::ForIn(Box::new(ForIn { next, items, body })))
    }

    /// With what is known of each.
    fn items(&mut self, source: &Expression, wanted: TypeId) -> Option<(Items, Expr)> {
        if let Some(Entity::Type(ty)) = self.named_by(source) {
            return self
                .ordinal_type(ty, source.span)
                .map(|ty| (Items::OfType(ty), given(ty, self.types.range(ty))));
        }
        let is_set_member = self.types.is_ordinal(wanted) || self.types.is_long(wanted);
        let value = match &source.kind {
            ExpressionKind::Set(members) if !is_set_member && !members.is_empty() => {
                self.constant_list(members, wanted)?
            }
            _ => self.expression(source)?,
        };
        let item = match (self.types.set(value.ty()), self.types.array(value.ty())) {
            (Some(set), _) => given(set.base.unwrap_or(INTEGER), set.members),
            (_, Some(array)) => given(array.element, self.any_value(array.element)),
            _ if self.types.is_text(value.ty()) => given(CHAR, Range::BYTE),
            _ => return self.expected(source.span, "an array, a string, a set or a type", value.ty()),
        };
        Some((Items::OfValue(value), item))
    }
}
