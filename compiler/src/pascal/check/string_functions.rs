//! The built-in functions on strings.

use super::Checker;
use super::build::{integer, ordinal, unary};
use super::functions::applied;
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Expression, Name};
use crate::pascal::typed::{self, Expr, Unary};
use crate::pascal::types::{CHAR, INTEGER, MAX_STRING, Range, TypeId};

impl Checker<'_> {
    /// `low` and `high`.
    pub(super) fn string_bounds(&self, ty: TypeId) -> (Expr, Expr) {
        (integer(0), integer(self.types.capacity(ty).unwrap_or(0)))
    }

    pub(super) fn copy_function(&mut self, name: Name, arguments: &[Argument]) -> Option<Expr> {
        let ([string, start], count) = self.arguments(name, arguments, 1)?;
        let (string, start) = (self.text_expression(string)?, self.integer_expression(start)?);
        let count =
            count.first().map_or(Some(integer(MAX_STRING)), |count| self.integer_expression(count))?;
        let room = count.range().1.clamp(0, self.room(&string).into()) as u8;
        Some(applied(typed::Function::Copy, [string, start, count], self.types.string(room)))
    }

    pub(super) fn pos_function(&mut self, name: Name, arguments: &[Argument]) -> Option<Expr> {
        let ([wanted, string], start) = self.arguments(name, arguments, 1)?;
        let (wanted, string) = (self.text_expression(wanted)?, self.text_expression(string)?);
        let start = start.first().map_or(Some(integer(1)), |start| self.integer_expression(start))?;
        Some(applied(typed::Function::Pos, [wanted, string, start], INTEGER).known(Range::BYTE))
    }

    pub(super) fn length_function(&mut self, operand: &Expression) -> Option<Expr> {
        if let Some(Entity::Type(ty)) = operand.as_name().and_then(|name| self.find(name))
            && self.types.array(ty).is_some()
        {
            return Some(self.length(ty));
        }
        let value = self.expression(operand)?;
        if self.types.array(value.ty()).is_some() {
            return Some(self.length(value.ty()));
        } else if let Some(bytes) = self.constant_text(&value) {
            return Some(integer(bytes.len() as i64));
        } else if !self.types.is_text(value.ty()) {
            return self.expected(operand.span, "a string or an array", value.ty());
        }
        let room = self.room(&value);
        Some(unary(Unary::Length, value, INTEGER).known(Range(0, room.into())))
    }

    pub(super) fn recased(&mut self, operand: &Expression, upper: bool) -> Option<Expr> {
        let value = self.text_expression(operand)?;
        let recase = |byte: u8| if upper { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() };
        Some(match value.as_ordinal() {
            Some(code) => ordinal(CHAR, recase(code as u8).into()),
            None if self.types.is_char(value.ty()) => {
                unary(Unary::Recase { upper }, value, CHAR).known(Range::BYTE)
            }
            None => {
                let ty = self.string_type(&value);
                unary(Unary::Recase { upper }, value, ty)
            }
        })
    }
}
