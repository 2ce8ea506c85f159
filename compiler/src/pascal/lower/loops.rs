//! `for` loops.

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{assign, integer, load, ordinal, sequence, when};
use super::strings::{character_at, length_of};
use crate::pascal::low::{Expr, Place, Statement, StatementKind};
use crate::pascal::terms::Relation;
use crate::pascal::typed::{self, For, ForIn, Items};
use crate::pascal::types::{CHAR, INTEGER};

impl Lowerer<'_> {
    pub(super) fn loop_body(&mut self, statements: &[typed::Statement]) -> Box<Statement> {
        Box::new(sequence(self.statements(statements)))
    }

    pub(super) fn for_to(&mut self, For { counter, first, last, upward, body }: &For) -> Statement {
        let (counter, first, last) = (self.access(counter), self.value(first), self.value(last));
        self.counting(counter, first, last, *upward, |lowerer| lowerer.loop_body(std::slice::from_ref(body)))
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
        let (mut statements, mut entry, range) = (Vec::new(), Vec::new(), self.types.range(counter.ty));
        let place = self.pinned(counter.place, &mut statements);
        let is_long = self.types.is_long(counter.ty);
        let [first, last] =
            [first, last].map(|end| if is_long { self.wide_value(end, counter.ty) } else { end });
        let first = if last.is_simple() {
            self.reusable(first, &mut statements)
        } else {
            self.snapshot(first, &mut statements)
        };
        let mut limit = self.snapshot(last, &mut statements);
        let relation = if upward { Relation::LessEqual } else { Relation::GreaterEqual };
        let runs = match is_long {
            true => self.compare_wide(first.clone(), relation, limit.clone()),
            false => self.compare_ordinals(first.clone(), relation, limit.clone()),
        };
        entry.push(assign(place.clone(), self.convert(first, counter.ty)));
        if !is_long && if upward { limit.range.1 > range.1 } else { limit.range.0 < range.0 } {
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
    pub(super) fn for_in(&mut self, ForIn { next, items, body }: &ForIn) -> Statement {
        let (target, mut statements, index) =
            (self.access(&next.target), Vec::new(), self.temporary(INTEGER));
        let (first, last, item, test) = match items {
            &Items::OfType(ty) => {
                let range = self.types.range(ty);
                (ordinal(ty, range.0), ordinal(ty, range.1), load(index.clone(), ty), None)
            }
            Items::OfValue(source) => self.items(source, &index, &mut statements),
        };
        let next = self.store_given(target, &next.value, item);
        let counter = Access::new(index, INTEGER, Role::Elsewhere);
        let mut end = None;
        statements.push(self.counting(counter, first, last, true, |lowerer| {
            let body = *lowerer.loop_body(std::slice::from_ref(body));
            let Some(test) = test else { return Box::new(sequence(vec![next, body])) };
            // A debugger shows a round for each member of a set, and not for each value that is tried.
            let ([tries, found], [steps, ended]) = (lowerer.hidden(), lowerer.hidden());
            end = Some(ended);
            Box::new(sequence(vec![tries, when(test, sequence(vec![found, next, body])), steps]))
        }));
        statements.extend(end);
        sequence(statements)
    }

    /// The first and last `index`, the item at it, and whether there is one.
    fn items(
        &mut self,
        source: &typed::Expr,
        index: &Place,
        before: &mut Vec<Statement>,
    ) -> (Expr, Expr, Expr, Option<Expr>) {
        let (value, at) = (self.value(source), load(index.clone(), INTEGER));
        let ty = value.ty;
        if let Some(set) = self.types.set(ty) {
            let (copy, member) =
                (self.temporary(ty), at.typed(set.base.unwrap_or(INTEGER)).known(set.members));
            before.push(self.store(Access::new(copy.clone(), ty, Role::Elsewhere), value));
            let test = self.membership(member.clone(), load(copy, ty));
            return (integer(set.members.0), integer(set.members.1), member, Some(test));
        }
        let value = if self.types.is_char(ty) { self.string_value(value) } else { value };
        let whole = self.access_of(value);
        let whole = Access { place: self.pinned(whole.place, before), ..whole };
        if let Some(capacity) = self.types.capacity(whole.ty) {
            let character = load(character_at(whole.place.clone(), capacity, at), CHAR);
            return (integer(1), length_of(whole.place, capacity), character, None);
        }
        let (first, last) = self.bounds(ty);
        (first, last, self.read(self.element(whole, at)), None)
    }
}
