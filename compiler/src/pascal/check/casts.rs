//! Casts.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{boolean, integer, link, unary};
use super::conversion::checked;
use super::expressions::Wanted;
use crate::pascal::syntax::{Argument, Expression, Relation};
use crate::pascal::typed::{Expr, ExprKind, Facts, Operation, StatementKind, Unary};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, CHAR, DOUBLE, INT64, INTEGER, QWORD, REAL, Range, SIZED_INTEGERS, TypeId,
};

/// Whether a real and an integer have the same bits to exchange.
fn are_twins(real: TypeId, whole: TypeId) -> bool {
    matches!((real, whole), (REAL, CARDINAL) | (DOUBLE, INT64 | QWORD))
}

impl Checker<'_> {
    fn operand_of_cast<'e>(&mut self, arguments: &'e [Argument], span: Span) -> Option<&'e Expression> {
        self.extension(span, "a cast")?;
        let [argument] = arguments else { return self.error(span, "a cast takes one value") };
        self.unformatted(argument)
    }

    /// `T(x)`. A number becomes a real by its bits only where it does in Free Pascal.
    pub(super) fn cast(&mut self, ty: TypeId, arguments: &[Argument], span: Span) -> Option<Expr> {
        let argument = self.operand_of_cast(arguments, span)?;
        let value = match ty {
            INT64 | QWORD => self.expression_for(argument, Wanted::LongBits)?,
            _ if ty == CHAR || SIZED_INTEGERS.contains(&ty) => {
                self.expression_for(argument, Wanted::LowBits)?
            }
            _ => self.expression_toward(argument, ty)?,
        };
        let keeps_bits =
            are_twins(value.ty(), ty) || are_twins(ty, value.ty()) && self.unit().1.directives.is_borland;
        match keeps_bits && (value.as_constant().is_none() || self.types.is_real(ty)) {
            true => Some(self.same_bits(value, ty)),
            false => self.value_cast(value, ty, argument.span),
        }
    }

    fn same_bits(&self, value: Expr, ty: TypeId) -> Expr {
        unary(Unary::Reinterpret, value, ty).known(self.types.range(ty))
    }

    fn value_cast(&mut self, value: Expr, ty: TypeId, span: Span) -> Option<Expr> {
        let (types, range, found) = (&self.types, self.types.range(ty), value.ty());
        if !types.is_ordinal(found) && !types.is_long(found)
            || !types.is_ordinal(ty) && !matches!(ty, INT64 | QWORD)
        {
            return self.convert(value, ty, span);
        }
        Some(match ty {
            INT64 | QWORD => self.cast_to_long(value, ty),
            BOOLEAN if let Some(constant) = value.as_whole() => boolean(constant != 0),
            BOOLEAN => {
                let value =
                    if types.is_long(found) { value } else { value.typed(INTEGER).known(Range::INTEGER) };
                link(value, Operation::Compare(Relation::NotEqual), integer(0), Facts::of(BOOLEAN))
            }
            _ if ty == CHAR || SIZED_INTEGERS.contains(&ty) => {
                sealed(self.low_bits(value, range), range).typed(ty).bits(false)
            }
            _ => sealed(checked(self.narrowed(value, range), range), Range::INTEGER).typed(ty),
        })
    }

    /// `T(v) := x`, which gives a variable the bits of a value of another type of its size.
    pub(super) fn assignment_through_cast(
        &mut self,
        ty: TypeId,
        arguments: &[Argument],
        span: Span,
        expression: &Expression,
    ) -> Option<StatementKind> {
        let target = self.operand_of_cast(arguments, span)?;
        let (place, value) = (self.changed_variable(target)?, self.expression_as(expression, ty)?);
        let value = match place.ty() {
            own if are_twins(own, ty) || are_twins(ty, own) => self.same_bits(value, own),
            own if self.types.is_real(own) == self.types.is_real(ty)
                && self.width(own).is_some()
                && self.width(own) == self.width(ty) =>
            {
                self.value_cast(value, own, expression.span)?
            }
            own => {
                let error = Diagnostic::error(
                    span,
                    format!(
                        "a variable of type {} cannot be assigned to as {}",
                        self.show(own),
                        self.show(ty)
                    ),
                );
                return self
                    .report(error.help("both must have one size; the bits of a `single` are a `cardinal`"));
            }
        };
        Some(StatementKind::Assign(Box::new(self.assignment_of(place.access, value, expression.span)?)))
    }
}

/// A value that is not worked out again in 64 bits, whatever it meets. `range` is one of a sized integer.
fn sealed(value: Expr, range: Range) -> Expr {
    match value.kind {
        ExprKind::Constant(_) | ExprKind::Variable(_) | ExprKind::Unary(Unary::Wrap(_), _) => value,
        _ if !range.contains(value.range()) => value,
        _ => Expr { facts: value.facts, ..unary(Unary::Wrap(range), value, INTEGER) },
    }
}
