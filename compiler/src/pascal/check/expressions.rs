//! Expressions: which operation each operator means for its operands.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::Use;
use super::arithmetic::{number, real_arithmetic};
use super::build::{after, apply, assign, both, compare, either, load, not, ordinal, prepared, real};
use super::constants::is_constant;
use super::conversion::to_real;
use super::strings::literal;
use crate::pascal::syntax::{Expression, ExpressionKind, Operator, Relation};
use crate::pascal::tree::{Expr, ExprKind, Place, Statement};
use crate::pascal::types::{BOOLEAN, CHAR, INTEGER, NIL, REAL, TypeId};

/// After so many operators a chain's value is put aside, so that no checked tree gets deep.
const LONGEST_RUN: usize = 32;

/// A few bytes of source can stand for a large table, so all of them together are limited.
const MAX_TABLE_CELLS: usize = 1 << 25;

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Option<Expr> {
        let span = expression.span;
        if self.table_cells > MAX_TABLE_CELLS {
            let message = format!("the constants up to here take more than {MAX_TABLE_CELLS} cells");
            return if self.errors.is_empty() { self.error(span, message) } else { None };
        }
        let value = match &expression.kind {
            ExpressionKind::Integer(value) => {
                return Some(Expr {
                    is_bits: self.text(span).starts_with(['$', '%', '&']),
                    ..number(*value)
                });
            }
            ExpressionKind::Real(value) => return Some(real(*value)),
            ExpressionKind::String(bytes) if bytes.len() == 1 => return Some(ordinal(CHAR, bytes[0].into())),
            ExpressionKind::String(bytes) => return Some(literal(bytes)),
            ExpressionKind::Nil => return Some(ordinal(NIL, 0)),
            ExpressionKind::Designator(designator) => {
                let designated = self.designated(designator, Use::Value)?;
                self.value_of(designated)
            }
            ExpressionKind::Set(members) => self.set_constructor(members)?,
            ExpressionKind::Not(operand) => self.negation(operand, span)?,
            ExpressionKind::Signed { negative, operand } => {
                let value = self.number_expression(operand)?;
                if *negative { self.negative(value, span) } else { value }
            }
            ExpressionKind::Chain(first, rest) => self.chain(first, rest)?,
            ExpressionKind::List(list) if list.len() == 1 => self.expression(&list[0])?,
            ExpressionKind::List(_) | ExpressionKind::Record(_) => {
                return self.error(span, "a list in parentheses can only be the value of a typed constant");
            }
        };
        Some(if value.line != 0 || is_constant(&value) {
            value
        } else {
            Expr { line: self.line(span), ..value }
        })
    }

    pub(super) fn number_expression(&mut self, expression: &Expression) -> Option<Expr> {
        let value = self.expression(expression)?;
        if self.types().is_number(value.ty) {
            Some(value)
        } else {
            self.expected(expression.span, "a number", value.ty)
        }
    }

    /// An expression that is converted as if it were assigned to a variable of type `ty`.
    pub(super) fn expression_as(&mut self, expression: &Expression, ty: TypeId) -> Option<Expr> {
        let value = self.expression(expression)?;
        self.convert(value, ty, expression.span)
    }

    /// An ordinal expression, which must be compatible with `like` if that is given.
    pub(super) fn ordinal_expression(
        &mut self,
        expression: &Expression,
        like: Option<TypeId>,
    ) -> Option<Expr> {
        let value = self.expression(expression)?;
        self.ordinal_like(&value, like, expression.span)?;
        Some(value)
    }

    pub(super) fn integer_expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.expression_as(expression, INTEGER)
    }

    pub(super) fn condition(&mut self, expression: &Expression) -> Option<Expr> {
        self.with_temporaries(|checker| checker.ordinal_expression(expression, Some(BOOLEAN)))
    }

    fn negation(&mut self, operand: &Expression, span: Span) -> Option<Expr> {
        let value = self.expression(operand)?;
        if self.types().host(value.ty) == BOOLEAN {
            return Some(not(value));
        } else if !self.types().is_integer(value.ty) {
            return self.expected(operand.span, "a boolean or an integer after `not`", value.ty);
        }
        self.extension(span, "`not` on an integer")?;
        Some(self.inverted(value))
    }

    fn chain(&mut self, first: &Expression, rest: &[(Operator, Span, Expression)]) -> Option<Expr> {
        let (mut value, mut before, mut aside) = (self.operand(first, rest), Vec::new(), None);
        let (mut is_folded, mut line) = (value.as_ref().is_some_and(is_constant), self.line(rest[0].1));
        for (count, (operator, at, operand)) in (1..).zip(rest) {
            let (operand, last_line) =
                (self.operand(operand, rest), std::mem::replace(&mut line, self.line(*at)));
            is_folded &= operand.as_ref().is_some_and(is_constant);
            value = value.zip(operand).and_then(|(left, right)| {
                let left = if line == last_line { left } else { Expr { line: last_line, ..left } };
                self.binary(left, *operator, right, *at)
            });
            is_folded &= value
                .as_ref()
                .is_some_and(|value| matches!(value.kind, ExprKind::Union(_)) || is_constant(value));
            if count % LONGEST_RUN == 0 && !is_folded {
                value = value.map(|value| self.put_aside(Expr { line, ..value }, &mut aside, &mut before));
            }
        }
        let value = value.map(|value| if is_folded { value } else { Expr { line, ..value } });
        let value = if before.is_empty() { value? } else { self.set_value(value?) };
        Some(after(before, value))
    }

    /// An operand of the chain with these operators.
    fn operand(&mut self, operand: &Expression, chain: &[(Operator, Span, Expression)]) -> Option<Expr> {
        let (value, is_compared) = (self.expression(operand)?, matches!(chain, [(Operator::Compare(_), ..)]));
        Some(if is_compared { self.wholly_used(value, operand.span) } else { value })
    }

    fn put_aside(&mut self, value: Expr, aside: &mut Option<Place>, before: &mut Vec<Statement>) -> Expr {
        let (statements, value) = prepared(self.set_value(value));
        before.extend(statements);
        if !self.types().is_scalar(value.ty) {
            return value;
        }
        let place = aside.get_or_insert_with(|| self.temporary(INTEGER)).clone();
        let kept = Expr { is_bits: value.is_bits, ..load(place.clone(), value.ty).known(value.range) };
        before.push(assign(place, value));
        kept
    }

    /// Schemes 1 to 6, and the operators that the book lacks. `at` is the operator.
    pub(super) fn binary(&mut self, left: Expr, operator: Operator, right: Expr, at: Span) -> Option<Expr> {
        use Operator::*;
        let (types, (a, b)) = (self.types(), (left.ty, right.ty));
        let integers = types.is_integer(a) && types.is_integer(b);
        let numbers = types.is_number(a) && types.is_number(b);
        let booleans = types.host(a) == BOOLEAN && types.host(b) == BOOLEAN;
        Some(match operator {
            Compare(relation) => return self.comparison(left, relation, right, at),
            In => return self.membership(left, right, at),
            And if booleans => both(left, right),
            Or if booleans => either(left, right),
            Xor if booleans => compare(left, Relation::NotEqual, right, Letter::Boolean),
            Add | Subtract | Multiply | Div | Mod if integers => {
                self.integer_arithmetic(left, operator, right, at)
            }
            Add | Subtract | Multiply | Divide if numbers => {
                real_arithmetic(to_real(left), operator, to_real(right))
            }
            And | Or | Xor | ShiftLeft | ShiftRight if integers => {
                self.extension(at, &format!("`{}` on integers", self.text(at)))?;
                self.bitwise(left, operator, right)
            }
            Add | Subtract | Multiply if self.sets_agree(a, b) => self.set_operation(left, operator, right),
            Add if self.is_text(a) && self.is_text(b) => {
                self.extension(at, "joining strings with `+`")?;
                self.join(left, right)
            }
            _ => {
                let help = match operator {
                    Div | Mod if numbers => "`/` divides reals; `trunc` and `round` make integers of them",
                    And | Or => {
                        "`and` and `or` bind more tightly than comparisons: write `(a = b) or (c = d)`"
                    }
                    Add if self.is_text(a) || self.is_text(b) => "`str(n, s)` makes a string of a number",
                    _ => "",
                };
                return self.wrong_operands(&left, &right, at, help);
            }
        })
    }

    pub(super) fn wrong_operands<T>(&mut self, left: &Expr, right: &Expr, at: Span, help: &str) -> Option<T> {
        let message = format!(
            "`{}` cannot be applied to {} and {}",
            self.text(at),
            self.show(left.ty),
            self.show(right.ty)
        );
        let error = Diagnostic::error(at, message);
        self.report(if help.is_empty() { error } else { error.help(help) })
    }

    pub(super) fn comparison(
        &mut self,
        left: Expr,
        relation: Relation,
        right: Expr,
        at: Span,
    ) -> Option<Expr> {
        let (a, b) = (left.ty, right.ty);
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        if self.ordinals_agree(a, b) {
            Some(self.compare_ordinals(left, relation, right))
        } else if self.types().is_number(a) && self.types().is_number(b) {
            Some(compare(to_real(left), relation, to_real(right), Letter::Real))
        } else if self.pointers_agree(a, b) && is_equality {
            Some(compare(left, relation, right, Letter::Address))
        } else if self.sets_agree(a, b) && !matches!(relation, Relation::Less | Relation::Greater) {
            Some(self.compare_sets(left, relation, right))
        } else if self.is_text(a) && self.is_text(b) {
            self.compare_texts(left, relation, right, at)
        } else {
            self.wrong_operands(&left, &right, at, "")
        }
    }

    /// Scheme 7.
    fn negative(&mut self, value: Expr, span: Span) -> Expr {
        match value.kind {
            ExprKind::Real(constant) => real(-constant),
            _ if value.ty == REAL => apply([value], Instruction::Neg(Letter::Real), REAL),
            _ => self.negative_integer(value, span),
        }
    }
}
