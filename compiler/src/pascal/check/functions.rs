//! The built-in functions.

use pmachine_assembler::source::Span;

use super::Checker;
use super::arithmetic::signed_difference;
use super::build::{boolean, given, integer, long, node, number, ordinal, unary};
use super::conversion::checked;
use super::doubles::{real_constant, to_real};
use super::names::{self, Function, Required};
use super::scope::Entity;
use crate::pascal::syntax::{Argument, Expression, Name, Operator, Relation};
use crate::pascal::typed::{self, Expr, ExprKind, Facts, Unary};
use crate::pascal::types::{
    BOOLEAN, CARDINAL, CHAR, DOUBLE, INT64, INTEGER, LITERAL, Longs, NIL, QWORD, REAL, Range, TypeId,
};

pub(super) fn applied(function: typed::Function, operands: impl Into<Vec<Expr>>, ty: TypeId) -> Expr {
    node(ExprKind::Function(function, operands.into()), ty)
}

fn absolute(value: Expr) -> Expr {
    let Range(low, high) = value.range();
    match (value.ty(), value.as_ordinal()) {
        (ty @ (REAL | DOUBLE), _) => unary(Unary::Abs, value, ty),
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
                let text = self.symbols.text(name.symbol);
                let ty = names::type_of_intrinsic(text).unwrap_or(if operands.is_some() {
                    INTEGER
                } else {
                    BOOLEAN
                });
                Some(node(ExprKind::Intrinsic(text.into(), operands), ty).known(self.types.range(ty)))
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
            CompareByte => {
                self.arguments(name, arguments, 0).and_then(|(operands, _)| self.compare_bytes(operands))
            }
            Format => self
                .arguments(name, arguments, 0)
                .and_then(|([pattern, values], _)| self.format(pattern, values)),
            Copy => self.copy_function(name, arguments),
            Pos => self.pos_function(name, arguments),
            Random => match self.arguments::<0>(name, arguments, 1)?.1.first() {
                Some(count) => {
                    let (span, count) = (count.span, self.whole_expression(count)?);
                    if self.types.is_long(count.ty()) {
                        let count = self.convert(count, INT64, span)?;
                        return Some(
                            applied(typed::Function::Random, [count], INT64).known(Range::LONG_NATURAL),
                        );
                    }
                    let count = self.convert(count, INTEGER, span)?;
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
            Abs => match self.number_expression(operand)? {
                value if self.types.is_long(value.ty()) => self.absolute_long(value),
                value => absolute(signed_difference(value)),
            },
            Sqr => self.number_expression(operand).and_then(|value| self.square(value, name.span))?,
            Real(function) => {
                let value = self.number_expression(operand).map(|value| self.real_operand(value))?;
                let ty = value.ty();
                unary(Unary::Real(function), value, ty)
            }
            Trunc | Round => self.whole(operand, function == Round)?,
            Ord => {
                let value = self.countable_expression(operand, None)?;
                let ty = if self.types.is_whole(value.ty()) { self.types.host(value.ty()) } else { INTEGER };
                value.typed(ty)
            }
            Chr => {
                let value = match self.whole_expression(operand)? {
                    value if self.switches(span).storing_wraps() => self.low_bits(value, Range::BYTE),
                    value => self.narrowed(value, Range::BYTE),
                };
                checked(value, Range::BYTE).typed(CHAR)
            }
            Succ | Pred => {
                let value = self.countable_expression(operand, None)?;
                self.stepped(
                    value,
                    if function == Succ { Operator::Add } else { Operator::Subtract },
                    integer(1),
                    span,
                )
            }
            Odd => match self.whole_expression(operand)? {
                value if let Some(constant) = value.as_whole() => boolean(constant & 1 == 1),
                value => unary(Unary::Odd, value, BOOLEAN),
            },
            Low => self.limits(operand)?.0,
            High => self.limits(operand)?.1,
            SizeOf => self.size_in_bytes(operand)?,
            Hi | Lo => self.half(operand, function == Hi)?,
            Length => self.length_function(operand)?,
            Upcase | Lowercase => self.recased(operand, function == Upcase)?,
            _ => match self.uncalled(operand)? {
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
        let operation = if rounds { Unary::Round } else { Unary::Trunc };
        if value.ty() == DOUBLE {
            return Some(self.long_of_real(operation, value));
        } else if value.ty() != REAL {
            self.extension(operand.span, "`trunc` or `round` of an integer")?;
            return Some(value);
        }
        Some(match value.as_real() {
            Some(x) if Range::INTEGER.has(x as i64) => integer(if rounds { x.round() } else { x } as i64),
            _ => unary(operation, value, INTEGER),
        })
    }

    /// The ordinal value that lies `distance` after or before `value`.
    pub(super) fn stepped(&mut self, value: Expr, operator: Operator, distance: Expr, span: Span) -> Expr {
        if self.types.is_whole(value.ty()) {
            return self.integer_arithmetic(value, operator, distance, span);
        }
        let host = self.types.host(value.ty());
        let moved = self.integer_arithmetic(
            value.typed(INTEGER),
            operator,
            self.narrowed(distance, Range::INTEGER),
            span,
        );
        let wraps = host == CHAR && self.switches(span).storing_wraps();
        checked(if wraps { self.low_bits(moved, Range::BYTE) } else { moved }, self.types.range(host))
            .typed(host)
    }

    fn extreme(&mut self, left: &Expression, relation: Relation, right: &Expression) -> Option<Expr> {
        let (left, right) = self.number_expression(left).zip(self.number_expression(right))?;
        Some(self.extreme_of(self.made_comparable([left, right]), relation))
    }

    /// The one of two numbers that is in this relation to the other.
    pub(super) fn extreme_of(&self, [left, right]: [Expr; 2], relation: Relation) -> Expr {
        let hosts = [&left, &right].map(|value| self.types.host(value.ty()));
        let [left, right] = if hosts.contains(&DOUBLE) {
            [left, right]
        } else if hosts.contains(&REAL) {
            [left, right].map(to_real)
        } else if let Some(ty) = [QWORD, INT64].into_iter().find(|ty| hosts.contains(ty)) {
            [left, right].map(|value| match self.lengthened(value, ty, false) {
                value if value.ty() == ty => value,
                value => Expr {
                    facts: Facts { ty, range: value.range().within(self.types.range(ty)), is_bits: false },
                    ..unary(Unary::Convert, value, ty)
                },
            })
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
        let takes_left = match left.as_whole().zip(right.as_whole()) {
            Some((x, y)) => Some(relation.holds(x, y)),
            None if left.ty() == DOUBLE => {
                left.as_double().zip(right.as_double()).map(|(x, y)| relation.holds(x, y))
            }
            None => real_constant(&left).zip(real_constant(&right)).map(|(x, y)| relation.holds(x, y)),
        };
        let (ty, function) = (
            left.ty(),
            if relation == Relation::LessEqual { typed::Function::Min } else { typed::Function::Max },
        );
        match takes_left {
            Some(true) => left,
            Some(false) => right,
            None => applied(function, [left, right], ty).known(range),
        }
    }

    /// The type that `operand` names or has. It is not evaluated.
    pub(super) fn type_of(&mut self, operand: &Expression) -> Option<TypeId> {
        if let Some(Entity::Type(ty)) = self.named_by(operand) {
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
            None if self.types.is_long(base) => {
                let (Longs(low, high), host) = (self.types.longs(base), self.types.host(base));
                Some((long(host, low), long(host, high)))
            }
            None if self.types.is_integer(base) => Some((number(range.0), number(range.1))),
            None if self.types.is_ordinal(base) => Some((ordinal(base, range.0), ordinal(base, range.1))),
            None => self.expected(operand.span, "an array, a string or an ordinal type", ty),
        }
    }
}
