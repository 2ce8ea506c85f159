//! Expressions: which operation each operator means for its operands.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::Use;
use super::build::{boolean, double, invalid, link, literal, long, number, ordinal, real, unary};
use super::doubles::real_constant;
use super::longs::reinterpreted;
use crate::pascal::syntax::{Designator, Expression, ExpressionKind, Operator, Relation};
use crate::pascal::typed::{Expr, Facts, Operation, Unary};
use crate::pascal::types::{BOOLEAN, CHAR, DOUBLE, INT64, INTEGER, NIL, QWORD, Range, TypeId, VOID};

fn logical(left: Expr, operator: Operator, right: Expr) -> Expr {
    match (left.as_ordinal(), operator, right.as_ordinal()) {
        (Some(0), Operator::And, _) | (Some(1..), Operator::Or, _) => boolean(operator == Operator::Or),
        (Some(_), Operator::And | Operator::Or, _) => right.typed(BOOLEAN),
        (Some(a), _, Some(b)) => boolean(a != b),
        _ => link(left, Operation::Boolean(operator), right, Facts::of(BOOLEAN)),
    }
}

/// `and` and `or` under `{$B+}`, which evaluate both operands as the operations on bits do.
fn complete(left: Expr, operator: Operator, right: Expr) -> Expr {
    if left.as_ordinal().and(right.as_ordinal()).is_some() {
        return logical(left, operator, right);
    }
    link(left, Operation::Bits(operator), right, Facts::of(BOOLEAN))
}

/// How much of an integer matters.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Value,
    /// No more than its lowest 32 bits, as in a cast, so it cannot overflow.
    LowBits,
    /// Likewise its lowest 64.
    LongBits,
}

/// A number as it is written. One in another base is a pattern of bits.
fn whole_literal(value: u64, is_bits: bool) -> Expr {
    match i64::try_from(value) {
        Ok(value) if Range::CARDINAL.has(value) => number(value),
        Err(_) if !is_bits => long(QWORD, value.into()),
        _ => long(INT64, (value as i64).into()),
    }
    .bits(is_bits)
}

/// Whether the low bits of a result follow from the low bits of the left operand.
fn keeps_low_bits(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Add | Subtract | Multiply | And | Or | Xor | ShiftLeft)
}

impl Checker<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.expression_for(expression, Wanted::Value)
    }

    pub(super) fn expression_for(&mut self, expression: &Expression, wanted: Wanted) -> Option<Expr> {
        let span = expression.span;
        let value = match &expression.kind {
            ExpressionKind::Integer(value) => {
                whole_literal(*value, self.text(span).starts_with(['$', '%', '&']))
            }
            ExpressionKind::Real(single, full) if single.is_finite() => real(*single, *full),
            ExpressionKind::Real(_, full) => double(*full),
            ExpressionKind::String(bytes) if bytes.len() == 1 => ordinal(CHAR, bytes[0].into()),
            ExpressionKind::String(bytes) => literal(bytes),
            ExpressionKind::Nil => ordinal(NIL, 0),
            ExpressionKind::Designator(designator) => {
                self.designator_value(designator).and_then(|value| self.called_if_bare(value, span))?
            }
            ExpressionKind::Address(designator) => self.address(designator, span)?,
            ExpressionKind::Set(members) => self.set_constructor(members)?,
            ExpressionKind::Not(operand) => self.negation(operand, span, wanted)?,
            ExpressionKind::Signed { negative, operand } => {
                let value = self.number_for(operand, wanted)?;
                let wraps = self.wraps_for(wanted, &value) || self.switches(span).arithmetic_wraps();
                if *negative { self.negative(value, wraps) } else { value }
            }
            ExpressionKind::Chain(first, rest) => self.chain(first, rest, wanted)?,
            ExpressionKind::List(list) if list.len() == 1 => self.expression_for(&list[0], wanted)?,
            ExpressionKind::List(_) | ExpressionKind::Record(_) => {
                return self.error(span, "a list in parentheses can only be the value of a typed constant");
            }
        };
        Some(Expr { span: value.span.or(Some(span)), ..value })
    }

    pub(super) fn designator_value(&mut self, designator: &Designator) -> Option<Expr> {
        let value = self.designated(self.path(designator), Use::Value).map(|it| self.value_of(it))?;
        self.require(value.ty() != VOID, designator.span(), "expected a value, but this calls a procedure")?;
        Some(self.folded(value))
    }

    /// Whether arithmetic on this operand wraps because no more than its low bits are wanted.
    fn wraps_for(&self, wanted: Wanted, operand: &Expr) -> bool {
        wanted == Wanted::LowBits || wanted == Wanted::LongBits && self.types.is_long(operand.ty())
    }

    pub(super) fn number_expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.number_for(expression, Wanted::Value)
    }

    fn number_for(&mut self, expression: &Expression, wanted: Wanted) -> Option<Expr> {
        let value = self.expression_for(expression, wanted)?;
        if self.types.is_number(value.ty()) {
            Some(value)
        } else {
            self.expected(expression.span, "a number", value.ty())
        }
    }

    /// An expression that is converted as if it were assigned to a variable of type `ty`.
    pub(super) fn expression_as(&mut self, expression: &Expression, ty: TypeId) -> Option<Expr> {
        let value = self.expression_toward(expression, ty)?;
        self.convert(value, ty, expression.span)
    }

    /// An ordinal expression, which must be compatible with `like` if that is given.
    pub(super) fn ordinal_expression(
        &mut self,
        expression: &Expression,
        like: Option<TypeId>,
    ) -> Option<Expr> {
        let value = self.expression(expression)?;
        self.ordinal_value(value, like, expression.span)
    }

    /// Checks that a value is ordinal, and compatible with `like` if that is given. A long is narrowed.
    pub(super) fn ordinal_value(&mut self, value: Expr, like: Option<TypeId>, span: Span) -> Option<Expr> {
        let value = match like.map(|like| self.types.host(like)) {
            Some(host) if !self.types.is_integer(host) => value,
            host => self.narrowed(value, self.types.range(host.unwrap_or(INTEGER))),
        };
        self.ordinal_like(&value, like, span).map(|()| value)
    }

    /// The same, but a long stays as it is.
    pub(super) fn countable_expression(
        &mut self,
        expression: &Expression,
        like: Option<TypeId>,
    ) -> Option<Expr> {
        match self.expression(expression)? {
            value if self.types.is_long(value.ty()) => Some(value),
            value => self.ordinal_value(value, like, expression.span),
        }
    }

    /// An integer of any size.
    pub(super) fn whole_expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.countable_expression(expression, Some(INTEGER))
    }

    pub(super) fn integer_expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.expression_as(expression, INTEGER)
    }

    pub(super) fn condition(&mut self, expression: &Expression) -> Expr {
        self.ordinal_expression(expression, Some(BOOLEAN)).unwrap_or_else(|| invalid(expression.span))
    }

    fn negation(&mut self, operand: &Expression, span: Span, wanted: Wanted) -> Option<Expr> {
        let value = self.expression_for(operand, wanted)?;
        if self.types.host(value.ty()) == BOOLEAN {
            return Some(
                value.as_ordinal().map_or_else(|| unary(Unary::Not, value, BOOLEAN), |it| boolean(it == 0)),
            );
        } else if self.types.is_long(value.ty()) {
            return Some(self.inverted_long(value));
        } else if !self.types.is_integer(value.ty()) {
            return self.expected(operand.span, "a boolean or an integer after `not`", value.ty());
        }
        self.extension(span, "`not` on an integer")?;
        Some(self.inverted(value))
    }

    fn chain(
        &mut self,
        first: &Expression,
        rest: &[(Operator, Span, Expression)],
        wanted: Wanted,
    ) -> Option<Expr> {
        // All that comes before a `div`, say, is needed in full.
        let in_full = rest.iter().rposition(|link| !keeps_low_bits(link.0)).map_or(0, |last| last + 1);
        let mut value = self.expression_for(first, if in_full == 0 { wanted } else { Wanted::Value });
        for (index, (operator, at, operand)) in rest.iter().enumerate() {
            let wanted = if index < in_full { Wanted::Value } else { wanted };
            let may_wrap = matches!(operator, Operator::Add | Operator::Subtract | Operator::Multiply);
            let of_operand = if *operator == Operator::ShiftLeft { Wanted::Value } else { wanted };
            value = value.zip(self.expression_for(operand, of_operand)).and_then(|(left, right)| {
                let wraps = may_wrap && (self.wraps_for(wanted, &left) || self.wraps_for(wanted, &right));
                match wraps && self.types.is_whole(left.ty()) && self.types.is_whole(right.ty()) {
                    true => Some(self.calculation(left, *operator, right, true)),
                    false => self.binary(left, *operator, right, *at),
                }
            });
            value = value.map(|value| value.applied_at(Some(*at)));
        }
        value
    }

    /// `at` is the operator.
    pub(super) fn binary(&mut self, left: Expr, operator: Operator, right: Expr, at: Span) -> Option<Expr> {
        use Operator::*;
        let (types, (a, b)) = (&self.types, (left.ty(), right.ty()));
        let integers = types.is_whole(a) && types.is_whole(b);
        let numbers = types.is_number(a) && types.is_number(b);
        let booleans = types.host(a) == BOOLEAN && types.host(b) == BOOLEAN;
        Some(match operator {
            Compare(relation) => return self.comparison(left, relation, right, at),
            In => return self.membership(left, right, at),
            And | Or if booleans && self.switches(at).booleans_are_complete() => {
                complete(left, operator, right)
            }
            And | Or | Xor if booleans => logical(left, operator, right),
            Add | Subtract | Multiply | Div | Mod if integers => {
                self.integer_arithmetic(left, operator, right, at)
            }
            Add | Subtract | Multiply | Divide if numbers => self.real_arithmetic(left, operator, right),
            Power if numbers => return self.power(left, right, at),
            And | Or | Xor | ShiftLeft | ShiftRight if integers => {
                self.extension(at, &format!("`{}` on integers", self.text(at)))?;
                self.bitwise(left, operator, right)
            }
            Add | Subtract | Multiply | SymmetricDifference if self.sets_agree(a, b) => {
                self.set_operation(left, operator, right)
            }
            Add if self.types.is_text(a) && self.types.is_text(b) => {
                self.extension(at, "joining strings with `+`")?;
                self.join(left, right)
            }
            _ => {
                let help = match operator {
                    Div | Mod if numbers => "`/` divides reals; `trunc` and `round` make integers of them",
                    And | Or => {
                        "`and` and `or` bind more tightly than comparisons: write `(a = b) or (c = d)`"
                    }
                    Add if self.types.is_text(a) || self.types.is_text(b) => {
                        "`str(n, s)` makes a string of a number"
                    }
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
            self.show(left.ty()),
            self.show(right.ty())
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
        let [left, right] = self.made_comparable([left, right]);
        let (a, b) = (left.ty(), right.ty());
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        let are_whole = self.types.is_whole(a) && self.types.is_whole(b);
        let known =
            if are_whole || self.types.ordinals_agree(a, b) || self.pointers_agree(a, b) && is_equality {
                left.as_whole().zip(right.as_whole()).map(|(x, y)| relation.holds(x, y))
            } else if (a, b) == (DOUBLE, DOUBLE) {
                left.as_double().zip(right.as_double()).map(|(x, y)| relation.holds(x, y))
            } else if self.types.is_number(a) && self.types.is_number(b) {
                real_constant(&left).zip(real_constant(&right)).map(|(x, y)| relation.holds(x, y))
            } else if self.sets_agree(a, b) && !matches!(relation, Relation::Less | Relation::Greater) {
                self.compare_constant_sets(&left, relation, &right)
            } else if self.types.is_text(a) && self.types.is_text(b) {
                self.texts_compare(&left, &right, at)?;
                self.constant_text(&left).zip(self.constant_text(&right)).map(|(x, y)| relation.holds(x, y))
            } else {
                return self.wrong_operands(&left, &right, at, "");
            };
        Some(
            known
                .map_or_else(|| link(left, Operation::Compare(relation), right, Facts::of(BOOLEAN)), boolean),
        )
    }

    /// Two numbers in 64 bits, if one of them has as many. Anything else stays as it is.
    pub(super) fn made_comparable(&self, operands: [Expr; 2]) -> [Expr; 2] {
        let (types, [a, b]) = (&self.types, operands.each_ref().map(|it| self.types.host(it.ty())));
        if !types.is_wide(a) && !types.is_wide(b) || !types.is_number(a) || !types.is_number(b) {
            operands
        } else if types.is_whole(a) && types.is_whole(b) {
            let ty = if a == QWORD || b == QWORD { QWORD } else { INT64 };
            let is_pattern = |value: &Expr| value.facts.is_bits && ty == QWORD && value.ty() == INT64;
            operands.map(
                |value| if is_pattern(&value) { reinterpreted(value, ty) } else { self.widened(value, ty) },
            )
        } else if self.needs_double(&operands[0], &operands[1]) {
            operands.map(|value| self.doubled(value))
        } else {
            operands
        }
    }

    fn negative(&mut self, value: Expr, wraps: bool) -> Expr {
        match value.ty() {
            ty if self.types.is_real(ty) => self.folded(unary(Unary::Negate { wraps: false }, value, ty)),
            ty if self.types.is_long(ty) => self.negative_long(value, wraps),
            _ => self.negative_integer(value, wraps),
        }
    }
}
