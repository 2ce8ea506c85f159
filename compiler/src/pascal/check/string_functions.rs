//! The built-in functions on strings.

use super::Checker;
use super::build::{integer, ordinal, unary};
use super::conversion::checked;
use super::functions::applied;
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Expression, Name};
use crate::pascal::typed::{self, Expr, Parameter, ParameterKind, Signature, Unary};
use crate::pascal::types::{CARDINAL, CHAR, INTEGER, MAX_LONG_STRING, MAX_STRING, Range, TypeId};

impl Checker<'_> {
    /// `low` and `high`. A long string has no character for its length.
    pub(super) fn string_bounds(&self, ty: TypeId) -> (Expr, Expr) {
        let capacity = self.types.capacity(ty).unwrap_or(0);
        (integer(i64::from(capacity > MAX_STRING)), integer(capacity))
    }

    pub(super) fn copy_function(&mut self, name: Name, arguments: &[Argument]) -> Option<Expr> {
        let ([string, start], count) = self.arguments(name, arguments, 1)?;
        let (string, start) = (self.text_expression(string)?, self.integer_expression(start)?);
        let count =
            count.first().map_or(Some(integer(MAX_LONG_STRING)), |count| self.integer_expression(count))?;
        let room = count.range().1.clamp(0, self.room(&string).into()) as u16;
        Some(applied(typed::Function::Copy, [string, start, count], self.types.string(room)))
    }

    pub(super) fn pos_function(&mut self, name: Name, arguments: &[Argument]) -> Option<Expr> {
        let ([wanted, string], start) = self.arguments(name, arguments, 1)?;
        let (wanted, string) = (self.text_expression(wanted)?, self.text_expression(string)?);
        let start = start.first().map_or(Some(integer(1)), |start| self.integer_expression(start))?;
        let most = if self.room(&string) < MAX_STRING { self.room(&string) } else { MAX_LONG_STRING };
        Some(applied(typed::Function::Pos, [wanted, string, start], INTEGER).known(Range(0, most.into())))
    }

    /// A call of a function of the library that makes a string, which then takes only the room that it needs.
    /// The outer `None` says that `name` is no such function.
    pub(super) fn made_string(
        &mut self,
        name: &str,
        signature: &Signature,
        given: &[Argument],
    ) -> Option<Option<Expr>> {
        let (function, before, after) = match name {
            "stringofchar" => (typed::Function::Repeat, None, None),
            "space" => (typed::Function::Repeat, Some(ordinal(CHAR, b' '.into())), None),
            "hexstr" => (typed::Function::Digits, None, Some(integer(4))),
            "octstr" => (typed::Function::Digits, None, Some(integer(3))),
            "binstr" => (typed::Function::Digits, None, Some(integer(1))),
            _ => return None,
        };
        let operand = |(parameter, argument): (&Parameter, _)| {
            let ParameterKind::Data(_, ty) = parameter.kind else { return None };
            let expression = self.unformatted(argument)?;
            if ty == CARDINAL {
                let number = self.whole_expression(expression)?;
                return Some(if self.types.is_long(number.ty()) {
                    number
                } else {
                    self.low_bits(number, Range::CARDINAL).typed(ty)
                });
            }
            Some(checked(self.library_argument(parameter, expression)?, self.types.range(ty)).typed(ty))
        };
        let operands: Vec<_> = signature.parameters.iter().zip(given).map(operand).collect();
        let operands = before.map(Some).into_iter().chain(operands).chain(after.map(Some));
        Some(operands.collect::<Option<Vec<_>>>().map(|operands| {
            let room = operands[1].range().1.clamp(0, self.longest_string().into());
            applied(function, operands, self.types.string(room as u16))
        }))
    }

    pub(super) fn length_function(&mut self, operand: &Expression) -> Option<Expr> {
        if let Some(Entity::Type(ty)) = self.named_by(operand)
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
