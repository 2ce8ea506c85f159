//! `for` loops, and the bodies of all loops.

use std::slice;

use pmachine_assembler::diagnostic::Diagnostic;

use super::Checker;
use super::access::{Access, Designated, Role, Use};
use super::arithmetic::signed_difference;
use super::build::{assign, integer, load, ordinal, sequence, when};
use super::scope::Entity;
use super::strings::length_of;
use crate::pascal::syntax::{self, Designator, Expression, Name, Relation};
use crate::pascal::tree::{Expr, Place, Statement, StatementKind, Step, VariableId};
use crate::pascal::types::{CHAR, INTEGER, Range};

impl Checker<'_> {
    pub(super) fn loop_body(&mut self, statements: &[syntax::Statement]) -> Box<Statement> {
        self.frame().loop_depth += 1;
        let body = sequence(self.statements(statements));
        self.frame().loop_depth -= 1;
        Box::new(body)
    }

    /// The variable of a `for`, and its id if it is a whole declared one.
    fn control_variable(&mut self, name: Name) -> Option<(Access, Option<VariableId>)> {
        let access = self.variable_named(&Designator { name, selectors: Vec::new() }, Use::Variable)?;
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
    ) -> Box<Statement> {
        if let Some(variable) = variable {
            self.counters
                .insert(variable, (name.span, range.filter(|_| !self.threats.contains_key(&variable))));
        }
        let body = self.loop_body(slice::from_ref(body));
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
    ) -> Option<Statement> {
        let control = self
            .control_variable(name)
            .filter(|(access, _)| self.ordinal_type(access.ty, name.span).is_some());
        let like = control.as_ref().map(|(access, _)| access.ty);
        let ends = self.ordinal_expression(first, like).zip(self.ordinal_expression(last, like));
        let Some(((access, variable), (first, last))) = control.zip(ends) else {
            self.loop_body(slice::from_ref(body));
            return None;
        };
        let is_signed = !self.types().range(access.ty).is_unsigned();
        let [first, last] = [first, last].map(|end| if is_signed { signed_difference(end) } else { end });
        let (low, high) = if upward { (&first, &last) } else { (&last, &first) };
        let range = Range(low.range.0, high.range.1).within(self.types().range(access.ty));
        let is_exact = !low.is_bits && !high.is_bits
            || self.types().range(access.ty).contains(low.range.join(high.range));
        Some(self.counting(access, first, last, upward, |checker| {
            checker.counted_body(name, variable, is_exact.then_some(range), body)
        }))
    }

    /// The guard, the first value, and the loop. The bounds need suit the variable only if the body runs.
    fn counting(
        &mut self,
        counter: Access,
        first: Expr,
        last: Expr,
        upward: bool,
        body: impl FnOnce(&mut Self) -> Box<Statement>,
    ) -> Statement {
        let (mut statements, mut entry, range) = (Vec::new(), Vec::new(), self.types().range(counter.ty));
        let place = self.pinned(counter.place, &mut statements);
        let first = if last.is_simple() {
            self.reusable(first, &mut statements)
        } else {
            self.snapshot(first, &mut statements)
        };
        let mut limit = self.snapshot(last, &mut statements);
        let relation = if upward { Relation::LessEqual } else { Relation::GreaterEqual };
        let runs = self.compare_ordinals(first.clone(), relation, limit.clone());
        entry.push(assign(place.clone(), self.checked(first, range).typed(counter.ty)));
        if if upward { limit.range.1 > range.1 } else { limit.range.0 < range.0 } {
            limit = self.snapshot(self.checked(limit, range), &mut entry);
        }
        let ending = self.loop_ending(&place, counter.probed);
        let (variable, limit) = (Box::new(load(place, counter.ty)), Box::new(limit));
        entry.push(
            StatementKind::For { variable, limit, upward, body: body(self), ending: ending.clone() }.into(),
        );
        statements.push(StatementKind::If(vec![(runs, sequence(entry))], ending).into());
        sequence(statements)
    }

    /// `for x in` a type, a set, an array or a string.
    pub(super) fn for_in(
        &mut self,
        name: Name,
        source: &Expression,
        body: &syntax::Statement,
    ) -> Option<Statement> {
        let (target, variable) = self.control_variable(name)?;
        let (mut statements, index) = (Vec::new(), self.temporary(INTEGER));
        let (first, last, item, test) = match source.as_name().and_then(|name| self.find(name)) {
            Some(Entity::Type(ty)) => {
                let range = self.ordinal_type(ty, source.span).map(|ty| self.types().range(ty))?;
                (ordinal(ty, range.0), ordinal(ty, range.1), load(index.clone(), ty).known(range), None)
            }
            _ => self.items(source, &index, &mut statements)?,
        };
        let next = self.store(target, item, source.span)?;
        let counter = Access::new(index, INTEGER, Role::Elsewhere);
        statements.push(self.counting(counter, first, last, true, |checker| {
            let round = sequence(vec![next, *checker.counted_body(name, variable, None, body)]);
            Box::new(if let Some(test) = test { when(test, round) } else { round })
        }));
        Some(sequence(statements))
    }

    /// The first and last `index`, the item at it, and whether there is one.
    fn items(
        &mut self,
        source: &Expression,
        index: &Place,
        before: &mut Vec<Statement>,
    ) -> Option<(Expr, Expr, Expr, Option<Expr>)> {
        let (value, at) = (self.expression(source)?, load(index.clone(), INTEGER));
        let ty = value.ty;
        if let Some(set) = self.types().set(ty) {
            let (copy, member) =
                (self.temporary(ty), at.typed(set.base.unwrap_or(INTEGER)).known(set.members));
            before.push(self.store(Access::new(copy.clone(), ty, Role::Elsewhere), value, source.span)?);
            let test = self.membership(member.clone(), load(copy, ty), source.span)?;
            return Some((integer(set.members.0), integer(set.members.1), member, Some(test)));
        } else if self.types().array(ty).is_none() && !self.is_text(ty) {
            return self.expected(source.span, "an array, a string, a set or a type", ty);
        }
        let value = if self.is_char(ty) { self.string_value(value) } else { value };
        let whole = self.access_of(Designated::Value(value));
        let whole = Access { place: self.pinned(whole.place, before), may_hold_anything: true, ..whole };
        if let Some(capacity) = self.types().capacity(whole.ty) {
            let character = load(whole.place.clone().then(Step::Index(at, 0, 1)), CHAR).known(Range::BYTE);
            return Some((integer(1), length_of(whole.place, capacity), character, None));
        }
        let (first, last) = self.bounds(ty);
        Some((first, last, self.read(self.element(whole, at)), None))
    }
}
