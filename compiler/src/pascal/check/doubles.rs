//! Arithmetic on reals, and where it is done in `double`.
//!
//! What is made of `real` variables stays a `real`. What is made of integers and constants, such as `i / 3` or
//! `sqrt(2)`, has no precision of its own, and is worked out again where it meets a `double`.

use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{double, link, real, unary};
use super::functions::applied;
use super::scope::Entity;
use crate::pascal::syntax;
use crate::pascal::terms::Operator;
use crate::pascal::typed::{Argument, Constant, Expr, ExprKind, Facts, Function, Operation, Unary};
use crate::pascal::types::{DOUBLE, REAL};

/// What a number of type `real` owes its precision to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    /// Nothing is lost: it is an integer, or a constant that a `real` holds.
    Exact,
    /// To a variable or a result of type `real`.
    Firm,
    /// Only to the lack of a `double` so far.
    Loose,
}

impl Precision {
    /// That of the result of an operation.
    fn with(self, other: Self) -> Self {
        if self.max(other) == Self::Exact { Self::Loose } else { self.max(other) }
    }
}

pub fn precision(value: &Expr) -> Precision {
    match &value.kind {
        _ if value.ty() != REAL => Precision::Exact,
        &ExprKind::Constant(Constant::Real(single, full)) if f64::from(single) == full => Precision::Exact,
        ExprKind::Constant(_) => Precision::Loose,
        ExprKind::Chain(first, links) => {
            let reals = links.iter().filter(|link| matches!(link.operation, Operation::Real(_)));
            reals.fold(precision(first), |so_far, link| so_far.with(precision(&link.right)))
        }
        ExprKind::Unary(Unary::Convert, operand) if matches!(operand.ty(), REAL | DOUBLE) => Precision::Firm,
        ExprKind::Unary(Unary::Convert | Unary::Negate { .. } | Unary::Abs, operand) => precision(operand),
        ExprKind::Unary(Unary::Real(_) | Unary::Square(_), operand) => {
            precision(operand).with(Precision::Exact)
        }
        ExprKind::Function(Function::Min | Function::Max, operands) => {
            precision(&operands[0]).with(precision(&operands[1]))
        }
        _ => Precision::Firm,
    }
}

/// An operand as a real, if it is a constant.
pub fn real_constant(value: &Expr) -> Option<f32> {
    value.as_real().or(value.as_whole().map(|constant| constant as f32))
}

/// Any number as a `real`. A constant keeps its further digits.
pub fn to_real(value: Expr) -> Expr {
    match real_constant(&value).zip(value.as_double()) {
        _ if value.ty() == REAL => value,
        Some((single, _)) if value.ty() == DOUBLE && single.is_finite() => real(single, single.into()),
        Some((single, full)) if single.is_finite() => real(single, full),
        _ => unary(Unary::Convert, value, REAL),
    }
}

/// Any number as a `real` that has no further digits.
pub fn to_firm_real(value: Expr) -> Expr {
    match to_real(value) {
        value if let Some(single) = value.as_real() => real(single, single.into()),
        value if precision(&value) == Precision::Firm => value,
        value => unary(Unary::Convert, value, REAL),
    }
}

fn worked_out<T>(x: T, operator: Operator, y: T) -> T
where
    T: std::ops::Add<Output = T>
        + std::ops::Sub<Output = T>
        + std::ops::Mul<Output = T>
        + std::ops::Div<Output = T>,
{
    match operator {
        Operator::Add => x + y,
        Operator::Subtract => x - y,
        Operator::Multiply => x * y,
        _ => x / y,
    }
}

impl Checker<'_> {
    /// Whether an operation on two numbers, of which one is a real or which is `/`, is done in `double`.
    pub(super) fn needs_double(&self, left: &Expr, right: &Expr) -> bool {
        let asks = |one: &Expr, other| {
            one.ty() == DOUBLE || self.types.is_long(one.ty()) && precision(other) != Precision::Firm
        };
        asks(left, right) || asks(right, left)
    }

    pub(super) fn real_arithmetic(&self, left: Expr, operator: Operator, right: Expr) -> Expr {
        if self.needs_double(&left, &right) {
            return self.double_arithmetic(left, operator, right);
        }
        let single = real_constant(&left).zip(real_constant(&right)).map(|(x, y)| worked_out(x, operator, y));
        let full = left.as_double().zip(right.as_double()).map(|(x, y)| worked_out(x, operator, y));
        match single.filter(|value| value.is_finite()).zip(full) {
            Some((single, full)) => real(single, full),
            None => link(left, Operation::Real(operator), right, Facts::of(REAL)),
        }
    }

    fn double_arithmetic(&self, left: Expr, operator: Operator, right: Expr) -> Expr {
        let (left, right) = (self.doubled(left), self.doubled(right));
        match left.as_double().zip(right.as_double()).map(|(x, y)| worked_out(x, operator, y)) {
            Some(value) if value.is_finite() => double(value),
            _ => link(left, Operation::Real(operator), right, Facts::of(DOUBLE)),
        }
    }

    /// Any number as a `double`.
    pub(super) fn doubled(&self, value: Expr) -> Expr {
        if value.ty() == DOUBLE {
            return value;
        } else if let Some(constant) = value.as_double() {
            return double(constant);
        } else if value.ty() != REAL || precision(&value) == Precision::Firm {
            return unary(Unary::Convert, value, DOUBLE);
        }
        let again = match value.kind {
            ExprKind::Chain(first, links) => {
                let (mut so_far, mut left) = (precision(&first), *first);
                for next in links {
                    if let Operation::Real(_) = next.operation {
                        so_far = so_far.with(precision(&next.right));
                    }
                    left = match next.operation {
                        Operation::Real(operator) if so_far == Precision::Loose => {
                            self.double_arithmetic(left, operator, next.right)
                        }
                        operation => link(left, operation, next.right, next.facts),
                    }
                    .applied_at(next.at);
                }
                left
            }
            ExprKind::Unary(Unary::Convert, operand) => self.doubled(*operand),
            ExprKind::Unary(operation, operand) => {
                self.folded(unary(operation, self.doubled(*operand), DOUBLE))
            }
            ExprKind::Function(function, operands) => {
                applied(function, Vec::from_iter(operands.into_iter().map(|it| self.doubled(it))), DOUBLE)
            }
            _ => unreachable!("all else is firm"),
        };
        Expr { span: value.span, ..again }
    }

    /// The operand of a function of reals. One of 64 bits makes it a function of doubles.
    pub(super) fn real_operand(&self, value: Expr) -> Expr {
        if self.types.is_wide(value.ty()) { self.doubled(value) } else { to_real(value) }
    }

    /// `int`, `frac`, `floor` or `ceil`, whose name is at `span`.
    pub(super) fn part_of_real(
        &mut self,
        name: &str,
        span: Span,
        argument: &syntax::Argument,
    ) -> Option<Expr> {
        let expression = self.unformatted(argument)?;
        let value = self.number_expression(expression).map(|value| self.real_operand(value))?;
        let symbol =
            self.symbols.intern(&format!("{name}{}", if value.ty() == DOUBLE { "_double" } else { "" }));
        let Entity::Routine(callee, signature) = self.library_entity(symbol)? else {
            unreachable!("these are functions")
        };
        self.call_of((callee, signature), span, None, vec![Argument::Value(value)])
    }
}
