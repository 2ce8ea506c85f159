//! Casts.

use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{boolean, integer, link};
use super::conversion::{checked, wrapped};
use super::expressions::Wanted;
use crate::pascal::syntax::{Argument, Relation};
use crate::pascal::typed::{Expr, Facts, Operation};
use crate::pascal::types::{BOOLEAN, CHAR, INTEGER, Range, SIZED_INTEGERS, TypeId};

impl Checker<'_> {
    /// `T(x)`.
    pub(super) fn cast(&mut self, ty: TypeId, arguments: &[Argument], span: Span) -> Option<Expr> {
        self.extension(span, "a cast")?;
        let [argument] = arguments else { return self.error(span, "a cast takes one value") };
        let argument = self.unformatted(argument)?;
        let wraps = ty == CHAR || SIZED_INTEGERS.contains(&ty);
        let value = self.expression_for(argument, if wraps { Wanted::LowBits } else { Wanted::Value })?;
        let (types, range) = (&self.types, self.types.range(ty));
        if !types.is_ordinal(ty) || !types.is_ordinal(value.ty()) {
            return self.convert(value, ty, argument.span);
        }
        Some(match ty {
            BOOLEAN if let Some(constant) = value.as_ordinal() => boolean(constant != 0),
            BOOLEAN => {
                let value = value.typed(INTEGER).known(Range::INTEGER);
                link(value, Operation::Compare(Relation::NotEqual), integer(0), Facts::of(BOOLEAN))
            }
            _ if wraps => wrapped(value, range).typed(ty).bits(false),
            _ => checked(value, range).typed(ty),
        })
    }
}
