//! The built-in functions.

use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::arithmetic::{number, signed_difference};
use super::build::{
    address, after, apply, bits, boolean, choose, compare, integer, load, ordinal, place_of, real,
};
use super::conversion::{to_real, wrapped};
use super::names::{Function, Required};
use super::scope::Entity;
use super::strings::length_of;
use crate::pascal::syntax::{Argument, Expression, Name, Operator, Relation};
use crate::pascal::tree::{Expr, ExprKind};
use crate::pascal::types::{CARDINAL, CHAR, INTEGER, LITERAL, MAX_STRING, NIL, REAL, Range, TypeId, VOID};

impl Checker<'_> {
    pub(super) fn required_function(
        &mut self,
        required: Required,
        name: Name,
        arguments: &[Argument],
    ) -> Option<Expr> {
        match required {
            Required::Function(function) => self.function(function, name, arguments),
            Required::Instruction(instruction, gives_value) => {
                let operands = arguments
                    .iter()
                    .map(|argument| self.expression(&argument.value))
                    .collect::<Option<Vec<_>>>()?;
                Some(apply(operands, instruction, if gives_value { INTEGER } else { VOID }))
            }
            Required::AddressOf => {
                let value = self.expression(&arguments[0].value)?;
                Some(
                    if value.ty == LITERAL { self.string_value(value) } else { address(place_of(value)) }
                        .typed(INTEGER),
                )
            }
            _ => self.misused(name, &Entity::Required(required), "a function"),
        }
    }

    fn function(&mut self, function: Function, name: Name, arguments: &[Argument]) -> Option<Expr> {
        use Function::*;
        match function {
            Eof | Eoln | SeekEof | SeekEoln => {
                let ([], file) = self.arguments(name, arguments, 1)?;
                self.at_end(
                    name,
                    file.first().copied(),
                    matches!(function, Eoln | SeekEoln),
                    matches!(function, SeekEof | SeekEoln),
                )
            }
            Min | Max => {
                let ([left, right], _) = self.arguments(name, arguments, 0)?;
                self.extreme(
                    left,
                    if function == Min { Relation::LessEqual } else { Relation::GreaterEqual },
                    right,
                )
            }
            Copy => {
                let ([string, start], count) = self.arguments(name, arguments, 1)?;
                let (string, start) = (self.string_expression(string)?, self.integer_expression(start)?);
                let count = count
                    .first()
                    .map_or(Some(integer(MAX_STRING)), |count| self.integer_expression(count))?;
                let room = count.range.1.clamp(0, self.room(&string).into()) as u8;
                Some(self.string_from("copy_string", room, vec![string, start, count]))
            }
            Pos => {
                let ([wanted, string], start) = self.arguments(name, arguments, 1)?;
                let (wanted, string) = (self.string_expression(wanted)?, self.string_expression(string)?);
                let start = start.first().map_or(Some(integer(1)), |start| self.integer_expression(start))?;
                Some(self.library_function("position", [wanted, string, start]).known(Range::BYTE))
            }
            Random => match self.arguments::<0>(name, arguments, 1)?.1.first() {
                Some(count) => {
                    let count = self.integer_expression(count)?;
                    let range = Range(0, (count.range.1 - 1).max(0));
                    Some(self.library_function("random_below", [count]).known(range))
                }
                None => Some(self.library_function("random_fraction", [])),
            },
            Concat => {
                let ([first], rest) = self.arguments(name, arguments, usize::MAX)?;
                let first = self.text_expression(first)?;
                rest.into_iter()
                    .try_fold(first, |all, next| self.text_expression(next).map(|next| self.join(all, next)))
            }
            _ => {
                let ([operand], _) = self.arguments(name, arguments, 0)?;
                self.function_of_one(function, name, operand)
            }
        }
    }

    fn function_of_one(&mut self, function: Function, name: Name, operand: &Expression) -> Option<Expr> {
        use Function::*;
        let span = operand.span;
        Some(match function {
            Abs => self.number_expression(operand).map(|value| self.absolute(signed_difference(value)))?,
            Sqr => {
                let mut before = Vec::new();
                let value = self.number_expression(operand).map(|value| self.reusable(value, &mut before))?;
                after(before, self.binary(value.clone(), Operator::Multiply, value, name.span)?)
            }
            Real(instruction) => match to_real(self.number_expression(operand)?) {
                Expr { kind: ExprKind::Real(x), .. } if instruction == Instruction::Sqrt() && x >= 0.0 => {
                    real(x.sqrt())
                }
                value => apply([value], instruction, REAL),
            },
            Trunc | Round => self.whole(operand, function == Round)?,
            Ord => {
                let value = self.ordinal_expression(operand, None)?;
                let ty = if self.types().host(value.ty) == CARDINAL { CARDINAL } else { INTEGER };
                value.typed(ty)
            }
            Chr => {
                let value = self.ordinal_expression(operand, Some(INTEGER))?;
                let value =
                    if self.switches(span).storing_wraps() { wrapped(value, Range::BYTE) } else { value };
                self.checked(value, Range::BYTE).typed(CHAR)
            }
            Succ | Pred => {
                let value = self.ordinal_expression(operand, None)?;
                self.stepped(
                    value,
                    if function == Succ { Operator::Add } else { Operator::Subtract },
                    integer(1),
                    span,
                )
            }
            Odd => match self.ordinal_expression(operand, Some(INTEGER))? {
                Expr { kind: ExprKind::Ordinal(value), .. } => boolean(value & 1 == 1),
                value => compare(
                    bits(value, Instruction::And, integer(1)),
                    Relation::NotEqual,
                    integer(0),
                    Letter::Integer,
                ),
            },
            Low => self.limits(operand)?.0,
            High => self.limits(operand)?.1,
            SizeOf => self.size_in_bytes(operand)?,
            Hi | Lo => self.half(operand, function == Hi)?,
            Length => self.length_function(operand)?,
            Upcase | Lowercase => self.recased(operand, function == Upcase)?,
            _ => match self.expression(operand)? {
                value if self.types().is_pointer(value.ty) => {
                    compare(value, Relation::NotEqual, ordinal(NIL, 0), Letter::Address)
                }
                value => return self.expected(span, "a pointer", value.ty),
            },
        })
    }

    fn absolute(&mut self, value: Expr) -> Expr {
        let Range(low, high) = value.range;
        match value.kind {
            ExprKind::Real(x) => real(x.abs()),
            _ if value.ty == REAL => apply([value], Instruction::Abs(Letter::Real), REAL),
            _ if low >= 0 => value,
            ExprKind::Ordinal(x) if x > Range::INTEGER.0 => integer(-x),
            _ => apply([value], Instruction::Abs(Letter::Integer), INTEGER)
                .known(Range(0, high.max(-low)).within(Range::NATURAL)),
        }
    }

    /// `trunc` and `round`.
    fn whole(&mut self, operand: &Expression, rounds: bool) -> Option<Expr> {
        let value = self.number_expression(operand)?;
        if value.ty != REAL {
            self.extension(operand.span, "`trunc` or `round` of an integer")?;
            return Some(value);
        }
        Some(match value.kind {
            ExprKind::Real(x) if Range::INTEGER.has(x as i64) => {
                integer(if rounds { x.round() } else { x } as i64)
            }
            _ if rounds => apply([value], Instruction::Round(), INTEGER),
            _ => apply([value], Instruction::Conv(Letter::Real, Letter::Integer), INTEGER),
        })
    }

    /// The ordinal value that lies `distance` after or before `value`.
    pub(super) fn stepped(&mut self, value: Expr, operator: Operator, distance: Expr, span: Span) -> Expr {
        if self.types().is_integer(value.ty) {
            return self.integer_arithmetic(value, operator, distance, span);
        }
        let host = self.types().host(value.ty);
        let moved = self.integer_arithmetic(value.typed(INTEGER), operator, distance, span);
        let wraps = host == CHAR && self.switches(span).storing_wraps();
        self.checked(if wraps { wrapped(moved, Range::BYTE) } else { moved }, self.types().range(host))
            .typed(host)
    }

    fn extreme(&mut self, left: &Expression, relation: Relation, right: &Expression) -> Option<Expr> {
        let (span, mut before) = (left.span.to(right.span), Vec::new());
        let (left, right) = self.number_expression(left).zip(self.number_expression(right))?;
        let [left, right] = if left.ty == REAL || right.ty == REAL {
            [left, right].map(to_real)
        } else {
            let (ty, all) = if left.range.join(right.range).is_unsigned() {
                (CARDINAL, Range::CARDINAL)
            } else {
                (INTEGER, Range::INTEGER)
            };
            [left, right].map(|value| self.checked(value, all).typed(ty))
        };
        let (a, b) = (left.range, right.range);
        let range = if relation == Relation::LessEqual {
            Range(a.0.min(b.0), a.1.min(b.1))
        } else {
            Range(a.0.max(b.0), a.1.max(b.1))
        };
        let left = if right.is_simple() {
            self.reusable(left, &mut before)
        } else {
            self.snapshot(left, &mut before)
        };
        let right = self.reusable(right, &mut before);
        let takes_left = self.comparison(left.clone(), relation, right.clone(), span)?;
        Some(after(before, choose(takes_left, left, right).known(range)))
    }

    /// The type that `operand` names or has. It is not evaluated.
    pub(super) fn type_of(&mut self, operand: &Expression) -> Option<TypeId> {
        if let Some(Entity::Type(ty)) = operand.as_name().and_then(|name| self.find(name)) {
            return Some(ty);
        }
        let value = self.expression(operand)?;
        Some(if value.ty == LITERAL { self.string_value(value).ty } else { value.ty })
    }

    /// `low` and `high`.
    fn limits(&mut self, operand: &Expression) -> Option<(Expr, Expr)> {
        let ty = self.type_of(operand)?;
        let base = self.types().set(ty).and_then(|set| set.base).unwrap_or(ty);
        let range = self.types().range(base);
        match self.types().capacity(ty) {
            Some(capacity) => Some((integer(0), integer(capacity))),
            None if self.types().array(ty).is_some() => Some(self.bounds(ty)),
            None if self.types().is_integer(base) => Some((number(range.0), number(range.1))),
            None if self.types().is_ordinal(base) => Some((ordinal(base, range.0), ordinal(base, range.1))),
            None => self.expected(operand.span, "an array, a string or an ordinal type", ty),
        }
    }

    fn length_function(&mut self, operand: &Expression) -> Option<Expr> {
        if let Some(Entity::Type(ty)) = operand.as_name().and_then(|name| self.find(name))
            && self.types().array(ty).is_some()
        {
            return Some(self.length(ty));
        }
        let value = self.expression(operand)?;
        if self.types().array(value.ty).is_some() {
            return Some(self.length(value.ty));
        } else if let Some(bytes) = self.constant_text(&value) {
            return Some(integer(bytes.len() as i64));
        } else if !self.is_text(value.ty) {
            return self.expected(operand.span, "a string or an array", value.ty);
        }
        let room = self.room(&value);
        Some(length_of(place_of(self.string_value(value)), room))
    }

    fn recased(&mut self, operand: &Expression, upper: bool) -> Option<Expr> {
        let value = self.text_expression(operand)?;
        let recase = |byte: u8| if upper { byte.to_ascii_uppercase() } else { byte.to_ascii_lowercase() };
        Some(match value.as_ordinal() {
            Some(code) => ordinal(CHAR, recase(code as u8).into()),
            None if self.is_char(value.ty) => {
                self.library_function(if upper { "upper_case" } else { "lower_case" }, [value])
            }
            None => {
                let (room, string) = (self.room(&value), self.string_value(value));
                self.string_from("recase_string", room, vec![string, boolean(upper)])
            }
        })
    }

    /// The string that a procedure of the library writes at its first argument.
    fn string_from(&mut self, procedure: &str, room: u8, arguments: Vec<Expr>) -> Expr {
        let ty = self.tree.types.string(room);
        let result = self.temporary(ty);
        let call =
            self.library_procedure(procedure, std::iter::once(address(result.clone())).chain(arguments));
        after(vec![call], load(result, ty))
    }
}
