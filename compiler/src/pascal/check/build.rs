//! Making nodes of the typed tree.

use super::Checker;
use crate::pascal::typed::{Constant, Expr, ExprKind, Facts, Link, Operation, Unary, Variable, VariableId};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, DOUBLE, INT64, INTEGER, INVALID, LITERAL, Longs, QWORD, REAL, Range, TypeId,
};
use pmachine_assembler::source::Span;

impl Facts {
    /// Nothing but its type.
    pub(super) fn of(ty: TypeId) -> Self {
        let range = match ty {
            BOOLEAN => Range(0, 1),
            INT64 => Range::LONG,
            QWORD => Range::LONG_NATURAL,
            _ => Range::INTEGER,
        };
        Self { ty, range, is_bits: false }
    }
}

pub fn node(kind: ExprKind, ty: TypeId) -> Expr {
    Expr { kind, facts: Facts::of(ty), span: None }
}

/// What stands for an expression that was refused.
pub fn invalid(span: Span) -> Expr {
    Expr { span: Some(span), ..node(ExprKind::Invalid, INVALID) }
}

/// The value that a statement supplies.
pub fn given(ty: TypeId, range: Range) -> Expr {
    node(ExprKind::Given, ty).known(range)
}

pub fn constant(constant: Constant, ty: TypeId) -> Expr {
    node(ExprKind::Constant(constant), ty)
}

pub fn ordinal(ty: TypeId, value: i64) -> Expr {
    constant(Constant::Ordinal(value), ty).known(Range(value, value))
}

pub fn integer(value: impl Into<i64>) -> Expr {
    ordinal(INTEGER, value.into())
}

pub fn type_for(range: Range) -> TypeId {
    if range.is_unsigned() { CARDINAL } else { INTEGER }
}

/// An integer constant of the type that holds it.
pub fn number(value: i64) -> Expr {
    ordinal(type_for(Range(value, value)), value)
}

pub fn boolean(value: bool) -> Expr {
    ordinal(BOOLEAN, value.into())
}

pub fn long(ty: TypeId, value: i128) -> Expr {
    constant(Constant::Long(value), ty).known(Range::of_longs(Longs(value, value)))
}

/// A `real`, and what it is where it meets a `double`.
pub fn real(value: f32, in_full: f64) -> Expr {
    constant(Constant::Real(value, if in_full.is_finite() { in_full } else { value.into() }), REAL)
}

pub fn double(value: f64) -> Expr {
    constant(Constant::Real(value as f32, value), DOUBLE)
}

pub fn literal(bytes: &[u8]) -> Expr {
    constant(Constant::Text(bytes.into()), LITERAL)
}

pub fn unary(operation: Unary, operand: Expr, ty: TypeId) -> Expr {
    node(ExprKind::Unary(operation, Box::new(operand)), ty)
}

/// An operation. It lengthens a chain that is still being made, so that a long sum is not a deep tree.
pub fn link(left: Expr, operation: Operation, right: Expr, facts: Facts) -> Expr {
    let link = Link { operation, right, facts, at: None };
    let kind = match left {
        Expr { kind: ExprKind::Chain(first, mut links), facts: known, span: None } => {
            links.last_mut().into_iter().for_each(|last| last.facts = known);
            links.push(link);
            ExprKind::Chain(first, links)
        }
        left => ExprKind::Chain(Box::new(left), vec![link]),
    };
    Expr { kind, facts, span: None }
}

impl Expr {
    /// The same, with the place of the operator if it ends in one that was just applied.
    #[must_use]
    pub(super) fn applied_at(mut self, at: Option<Span>) -> Self {
        if let Expr { kind: ExprKind::Chain(_, links), span: None, .. } = &mut self {
            links.last_mut().into_iter().for_each(|link| link.at = at);
        }
        self
    }

    #[must_use]
    pub(super) fn known(mut self, range: Range) -> Self {
        self.facts.range = range;
        self
    }

    #[must_use]
    pub(super) fn typed(mut self, ty: TypeId) -> Self {
        self.facts.ty = ty;
        self
    }

    #[must_use]
    pub(super) fn bits(mut self, is_bits: bool) -> Self {
        self.facts.is_bits = is_bits;
        self
    }
}

impl Checker<'_> {
    /// A variable of the current routine, whose name is at `span`.
    pub(super) fn new_variable(&mut self, span: Span, ty: TypeId) -> VariableId {
        let (name, owner) = (self.text(span).to_owned(), self.current());
        self.tree.variables.push(Variable {
            name,
            span,
            owner,
            ty,
            is_changed: false,
            is_changed_within: false,
        });
        VariableId(self.tree.variables.len() - 1)
    }
}
