//! Sets: their constructors, and the types and constant values of operations on them.

use std::rc::Rc;

use pmachine_assembler::source::Span;

use super::Checker;
use super::arithmetic::signed_difference;
use super::build::{boolean, constant, link, long, node};
use crate::pascal::syntax;
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::typed::{Constant, Expr, ExprKind, Facts, Member, Operation};
use crate::pascal::types::{BOOLEAN, QWORD, Range, Set, Type, TypeId};

pub const MAX_MEMBER: i64 = (1 << 20) - 1;

/// Members are taken from a constant with more parts only at run time, or a long chain would take quadratic time.
const MAX_FOLDED: usize = 300;

fn complement(ranges: &[Range]) -> Vec<Range> {
    let starts = std::iter::once(Range::INTEGER.0).chain(ranges.iter().map(|range| range.1 + 1));
    let ends = ranges.iter().map(|range| range.0 - 1).chain([Range::CARDINAL.1]);
    Range::merged(starts.zip(ends).map(|(start, end)| Range(start, end)).collect())
}

fn without(ranges: &[Range], dropped: &[Range]) -> Vec<Range> {
    complement(&Range::merged([&complement(ranges), dropped].concat()))
}

/// The members of a constant, if `set` has room for them all.
pub fn members_within(value: &Expr, set: Set) -> Option<Constant> {
    let members = match value.as_constant()? {
        Constant::Typed(inner) => inner,
        members => members,
    };
    let fits = |range: &Range| range.0 > range.1 || set.members.contains(*range);
    matches!(members, Constant::Set(ranges) if ranges.iter().all(fits)).then(|| members.clone())
}

impl Checker<'_> {
    fn set(&self, value: &Expr) -> Set {
        self.types.set(value.ty()).expect("the caller saw a set")
    }

    pub(super) fn sets_agree(&self, one: TypeId, other: TypeId) -> bool {
        self.types.set(one).zip(self.types.set(other)).is_some_and(|(a, b)| {
            a.base.zip(b.base).is_none_or(|(a, b)| self.types.ordinals_agree(a, b))
                && (!self.is_iso() || a.packed.zip(b.packed).is_none_or(|(a, b)| a == b))
        })
    }

    pub(super) fn set_constructor(&mut self, members: &[syntax::Member]) -> Option<Expr> {
        let (mut parts, mut base, mut greatest) = (Vec::new(), None, 0);
        for member in members {
            let first = self.ordinal_expression(&member.first, base)?;
            let host = *base.get_or_insert(self.types.host(first.ty()));
            let last =
                if let Some(last) = &member.last { Some(self.ordinal_expression(last, base)?) } else { None };
            let most = last.as_ref().unwrap_or(&first).range().1.min(self.types.range(host).1);
            greatest = greatest.max(if most > MAX_MEMBER { self.widest_set } else { most });
            parts.push(match last {
                Some(last) => Member { first: signed_difference(first), last: Some(signed_difference(last)) },
                None => Member { first, last: None },
            });
        }
        let ty = self.types.add(Type::Set(Set { base, packed: None, members: Range(0, greatest) }));
        let range = |Member { first, last }: &Member| {
            Some(Range(first.as_ordinal()?, last.as_ref().unwrap_or(first).as_ordinal()?))
        };
        Some(match parts.iter().map(range).collect() {
            Some(ranges) => constant(Constant::Set(Rc::new(ranges)), ty),
            None => node(ExprKind::Set(parts), ty),
        })
    }

    pub(super) fn set_operation(&mut self, left: Expr, operator: Operator, right: Expr) -> Expr {
        let (a, b) = (self.set(&left), self.set(&right));
        let members = match operator {
            Operator::Add | Operator::SymmetricDifference => a.members.join(b.members),
            Operator::Multiply => Range(0, a.members.1.min(b.members.1)),
            _ => a.members,
        };
        let ty = self.types.add(Type::Set(Set {
            base: a.base.or(b.base),
            packed: a.packed.or(b.packed),
            members,
        }));
        let ranges = match (left.kind, right.as_members()) {
            (ExprKind::Constant(Constant::Set(one)), Some(other)) if operator == Operator::Add => {
                let mut all = Rc::unwrap_or_clone(one);
                all.extend(other);
                all
            }
            (ExprKind::Constant(Constant::Set(one)), Some(other)) if one.len() <= MAX_FOLDED => {
                let (one, other) = (Range::merged(one.to_vec()), Range::merged(other.into()));
                match operator {
                    Operator::Multiply => without(&one, &complement(&other)),
                    Operator::Subtract => without(&one, &other),
                    _ => [without(&one, &other), without(&other, &one)].concat(),
                }
            }
            (kind, _) => return link(Expr { kind, ..left }, Operation::Set(operator), right, Facts::of(ty)),
        };
        constant(Constant::Set(Rc::new(ranges)), ty)
    }

    pub(super) fn membership(&mut self, member: Expr, set: Expr, at: Span) -> Option<Expr> {
        let member = if self.types.is_long(member.ty()) { self.possible_member(member) } else { member };
        let fits = |set: Set| {
            self.types.is_ordinal(member.ty())
                && set.base.is_none_or(|base| self.types.ordinals_agree(base, member.ty()))
        };
        if !self.types.set(set.ty()).is_some_and(fits) {
            return self.wrong_operands(&member, &set, at, "");
        }
        Some(match member.as_ordinal().zip(set.as_members()) {
            Some((value, ranges)) => boolean(ranges.iter().any(|range| range.has(value))),
            None => link(member, Operation::In, set, Facts::of(BOOLEAN)),
        })
    }

    /// A long as an integer that is in the same sets.
    fn possible_member(&self, member: Expr) -> Expr {
        let ty = self.types.host(member.ty());
        let below = self.extreme_of([member, long(ty, (MAX_MEMBER + 1).into())], Relation::LessEqual);
        let within =
            if ty == QWORD { below } else { self.extreme_of([below, long(ty, -1)], Relation::GreaterEqual) };
        self.narrowed(within, Range::INTEGER)
    }

    /// Whether the relation holds, if both sets are constants.
    pub(super) fn compare_constant_sets(
        &self,
        left: &Expr,
        relation: Relation,
        right: &Expr,
    ) -> Option<bool> {
        let members = |value| match members_within(
            value,
            Set { members: Range(0, self.set(value).members.1), ..self.set(value) },
        )? {
            Constant::Set(ranges) => Some(Range::merged(ranges.to_vec())),
            _ => None,
        };
        let (left, right) = (members(left)?, members(right)?);
        let union = || Range::merged([&left[..], &right[..]].concat());
        Some(match relation {
            Relation::LessEqual => union() == right,
            Relation::GreaterEqual => union() == left,
            _ => (left == right) == (relation == Relation::Equal),
        })
    }
}
