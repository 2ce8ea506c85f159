//! The built-in functions.

use pmachine_assembler::source::Span;

use super::Checker;
use super::arithmetic::{real_constant, signed_difference};
use super::build::{boolean, given, integer, node, number, ordinal, real, unary};
use super::conversion::{checked, to_real, wrapped};
use super::names::{Function, Required};
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Expression, Name, Operator, Relation};
use crate::pascal::typed::{self, Expr, ExprKind, Unary};
use crate::pascal::types::{BOOLEAN, CARDINAL, CHAR, INTEGER, LITERAL, NIL, REAL, Range, TypeId};

pub(super) fn applied(function: typed::Function, operands: impl Into<Vec<Expr>>, ty: TypeId) -> Expr {
    node(ExprKind::Function(function, operands.into()), ty)
}

fn absolute(value: Expr) -> Expr {
    let Range(low, high) = value.range();
    match (value.as_real(), value.as_ordinal()) {
        (Some(x), _) => real(x.abs()),
        _ if value.ty() == REAL => unary(Unary::Abs, value, REAL),
        _ if low >= 0 => value,
        (_, Some(x)) if x > Range::INTEGER.0 => integer(-x),
        _ => unary(Unary::Abs, value, INTEGER).known(Range(0, high.max(-low)).within(Range::NATURAL)),
    }
}

impl Checker<'_> {
    pub(super) fn required_function(
        &mut self,
        required: Required,
        name: Name,
        arguments: Option<&[Argument]>,
    ) -> Option<Expr> {
        match required {
            Required::Function(function) => self.function(function, name, arguments.unwrap_or_default()),
            Required::Intrinsic => {
                let operands =
                    arguments.map(|all| all.iter().filter_map(|it| self.expression(&it.value)).collect());
                let ty = if operands.is_some() { INTEGER } else { BOOLEAN };
                Some(node(ExprKind::Intrinsic(self.symbols.text(name.symbol).into(), operands), ty))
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
            Copy => self.copy_function(name, arguments),
            Pos => self.pos_function(name, arguments),
            Random => match self.arguments::<0>(name, arguments, 1)?.1.first() {
                Some(count) => {
                    let count = self.integer_expression(count)?;
                    let range = Range(0, (count.range().1 - 1).max(0));
                    Some(applied(typed::Function::Random, [count], INTEGER).known(range))
                }
                None => Some(applied(typed::Function::Random, [], REAL)),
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
            Abs => self.number_expression(operand).map(|value| absolute(signed_difference(value)))?,
            Sqr => self.number_expression(operand).and_then(|value| self.square(value, name.span))?,
            Real(function) => unary(Unary::Real(function), to_real(self.number_expression(operand)?), REAL),
            Trunc | Round => self.whole(operand, function == Round)?,
            Ord => {
                let value = self.ordinal_expression(operand, None)?;
                let ty = if self.types.host(value.ty()) == CARDINAL { CARDINAL } else { INTEGER };
                value.typed(ty)
            }
            Chr => {
                let value = self.ordinal_expression(operand, Some(INTEGER))?;
                let value =
                    if self.switches(span).storing_wraps() { wrapped(value, Range::BYTE) } else { value };
                checked(value, Range::BYTE).typed(CHAR)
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
                value if let Some(constant) = value.as_ordinal() => boolean(constant & 1 == 1),
                value => unary(Unary::Odd, value, BOOLEAN),
            },
            Low => self.limits(operand)?.0,
            High => self.limits(operand)?.1,
            SizeOf => self.size_in_bytes(operand)?,
            Hi | Lo => self.half(operand, function == Hi)?,
            Length => self.length_function(operand)?,
            Upcase | Lowercase => self.recased(operand, function == Upcase)?,
            _ => match self.expression(operand)? {
                value if self.types.is_pointer(value.ty()) => {
                    self.comparison(value, Relation::NotEqual, ordinal(NIL, 0), span)?
                }
                value => return self.expected(span, "a pointer", value.ty()),
            },
        })
    }

    fn square(&mut self, value: Expr, at: Span) -> Option<Expr> {
        if value.as_constant().is_some() {
            return self.binary(value.clone(), Operator::Multiply, value, at);
        }
        let factor = given(value.ty(), value.range()).bits(value.facts.is_bits);
        let Expr { kind: ExprKind::Chain(_, links), facts, .. } =
            self.binary(factor.clone(), Operator::Multiply, factor, at)?
        else {
            unreachable!("only constants are folded")
        };
        Some(Expr { facts, ..unary(Unary::Square(links[0].operation), value, facts.ty) })
    }

    /// `trunc` and `round`.
    fn whole(&mut self, operand: &Expression, rounds: bool) -> Option<Expr> {
        let value = self.number_expression(operand)?;
        if value.ty() != REAL {
            self.extension(operand.span, "`trunc` or `round` of an integer")?;
            return Some(value);
        }
        Some(match value.as_real() {
            Some(x) if Range::INTEGER.has(x as i64) => integer(if rounds { x.round() } else { x } as i64),
            _ => unary(if rounds { Unary::Round } else { Unary::Trunc }, value, INTEGER),
        })
    }

    /// The ordinal value that lies `distance` after or before `value`.
    pub(super) fn stepped(&mut self, value: Expr, operator: Operator, distance: Expr, span: Span) -> Expr {
        if self.types.is_integer(value.ty()) {
            return self.integer_arithmetic(value, operator, distance, span);
        }
        let host = self.types.host(value.ty());
        let moved = self.integer_arithmetic(value.typed(INTEGER), operator, distance, span);
        let wraps = host == CHAR && self.switches(span).storing_wraps();
        checked(if wraps { wrapped(moved, Range::BYTE) } else { moved }, self.types.range(host)).typed(host)
    }

    fn extreme(&mut self, left: &Expression, relation: Relation, right: &Expression) -> Option<Expr> {
        let (left, right) = self.number_expression(left).zip(self.number_expression(right))?;
        let [left, right] = if left.ty() == REAL || right.ty() == REAL {
            [left, right].map(to_real)
        } else {
            let (ty, all) = if left.range().join(right.range()).is_unsigned() {
                (CARDINAL, Range::CARDINAL)
            } else {
                (INTEGER, Range::INTEGER)
            };
            [left, right].map(|value| checked(value, all).typed(ty))
        };
        let (a, b) = (left.range(), right.range());
        let range = if relation == Relation::LessEqual {
            Range(a.0.min(b.0), a.1.min(b.1))
        } else {
            Range(a.0.max(b.0), a.1.max(b.1))
        };
        let takes_left = match left.as_ordinal().zip(right.as_ordinal()) {
            Some((x, y)) => Some(relation.holds(x, y)),
            None => real_constant(&left).zip(real_constant(&right)).map(|(x, y)| relation.holds(x, y)),
        };
        let (ty, function) = (
            left.ty(),
            if relation == Relation::LessEqual { typed::Function::Min } else { typed::Function::Max },
        );
        Some(match takes_left {
            Some(true) => left,
            Some(false) => right,
            None => applied(function, [left, right], ty).known(range),
        })
    }

    /// The type that `operand` names or has. It is not evaluated.
    pub(super) fn type_of(&mut self, operand: &Expression) -> Option<TypeId> {
        if let Some(Entity::Type(ty)) = operand.as_name().and_then(|name| self.find(name)) {
            return Some(ty);
        }
        let value = self.expression(operand)?;
        Some(if value.ty() == LITERAL { self.string_type(&value) } else { value.ty() })
    }

    /// `low` and `high`.
    fn limits(&mut self, operand: &Expression) -> Option<(Expr, Expr)> {
        let ty = self.type_of(operand)?;
        let base = self.types.set(ty).and_then(|set| set.base).unwrap_or(ty);
        let range = self.types.range(base);
        match self.types.capacity(ty) {
            Some(_) => Some(self.string_bounds(ty)),
            None if self.types.array(ty).is_some() => Some(self.bounds(ty)),
            None if self.types.is_integer(base) => Some((number(range.0), number(range.1))),
            None if self.types.is_ordinal(base) => Some((ordinal(base, range.0), ordinal(base, range.1))),
            None => self.expected(operand.span, "an array, a string or an ordinal type", ty),
        }
    }
}
