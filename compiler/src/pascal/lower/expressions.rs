//! Expressions: which instructions or routines each operation becomes.

use pmachine_assembler::pcode::Type as Letter;

use super::Lowerer;
use super::arithmetic::instruction;
use super::build::{after, apply, assign, both, compare, either, load, prepared};
use super::constants::is_constant;
use crate::pascal::low::{Expr, Place, Statement};
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::typed::{self, ExprKind, Facts, Link, Operation, Side, Unary};
use crate::pascal::types::{BOOLEAN, DOUBLE, INT64, INTEGER, REAL, VOID};

/// After so many operators a chain's value is put aside, so that no low tree gets deep.
const LONGEST_RUN: usize = 32;

/// A value with all that the typed tree knows of it.
fn informed(value: Expr, Facts { ty, range, is_bits }: Facts) -> Expr {
    match value.as_ordinal() {
        _ if value.ty == VOID => value,
        Some(_) => Expr { ty, is_bits, ..value },
        None => Expr { ty, range, is_bits, ..value },
    }
}

impl Lowerer<'_> {
    pub(super) fn value(&mut self, expression: &typed::Expr) -> Expr {
        let value = match &expression.kind {
            ExprKind::Invalid => unreachable!("a faulty program is not lowered"),
            _ if let Some(stand_in) = self.beyond_the_limit(expression) => stand_in,
            ExprKind::Constant(constant) => self.constant(constant, expression),
            ExprKind::Variable(access) => {
                let access = self.access(access);
                self.read(access)
            }
            ExprKind::Given => self.frame().given.clone().expect("the statement supplies it"),
            ExprKind::Bound(ty, Side::Lower) => self.bounds(*ty).0,
            ExprKind::Bound(ty, Side::Upper) => self.bounds(*ty).1,
            ExprKind::Length(ty) => self.length(*ty),
            ExprKind::Components(ty) => self.size(*ty),
            ExprKind::Character(string, index) => self.character(string, index),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Set(members) => self.set_constructor(members, expression.ty()),
            ExprKind::Unary(Unary::Length, operand) => self.briefly(|lowerer| lowerer.string_length(operand)),
            ExprKind::Unary(operation, operand) => {
                let operand = self.value(operand);
                self.unary(*operation, operand, expression.ty())
            }
            ExprKind::Chain(first, links) if self.types.is_text(first.ty()) && expression.ty() == BOOLEAN => {
                self.briefly(|lowerer| lowerer.chain(first, links))
            }
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Function(function, operands) => self.function(*function, operands, expression.ty()),
            ExprKind::AtEnd { file, of_line, skips_blanks } => self.at_end(file, *of_line, *skips_blanks),
            ExprKind::CompareBytes(runs, count) => self.compare_bytes(runs, count),
            ExprKind::Format(format) => self.format(format),
            ExprKind::Intrinsic(name, operands) => self.intrinsic(name, operands.as_deref()),
        };
        let value = informed(value, expression.facts);
        match expression.span {
            Some(span) if value.line == 0 && !is_constant(&value) => Expr { line: self.line(span), ..value },
            _ => value,
        }
    }

    pub(super) fn condition(&mut self, expression: &typed::Expr) -> Expr {
        self.with_temporaries(|lowerer| lowerer.value(expression))
    }

    fn chain(&mut self, first: &typed::Expr, links: &[Link]) -> Expr {
        let (mut value, mut before, mut aside) = (self.first_operand(first, links), Vec::new(), [None, None]);
        let mut line = links[0].at.map_or(0, |at| self.line(at));
        for (count, link) in (1..).zip(links) {
            let right = match link.operation {
                Operation::Join => self.briefly(|lowerer| lowerer.value(&link.right)),
                _ => self.value(&link.right),
            };
            let right = self.compared(right, &link.right, links);
            if let Some(next) = link.at.map(|at| self.line(at)).filter(|&next| next != line) {
                value.line = std::mem::replace(&mut line, next);
            }
            value = informed(self.binary(value, link.operation, right, link.facts), link.facts);
            if count % LONGEST_RUN == 0 {
                value = self.put_aside(Expr { line, ..value }, &mut aside, &mut before);
            }
        }
        let value = Expr { line, ..value };
        let value = if before.is_empty() { value } else { self.set_value(value) };
        after(before, value)
    }

    fn first_operand(&mut self, first: &typed::Expr, links: &[Link]) -> Expr {
        let value = match links[0].operation {
            // Each part is appended before the next is evaluated.
            Operation::Join => self.briefly(|lowerer| lowerer.value(first)),
            _ if self.types.is_text(first.ty()) => {
                self.value_before(first, |test| links[0].right.touches(&test))
            }
            _ => self.value(first),
        };
        self.compared(value, first, links)
    }

    /// The value of an operand of the chain with these links.
    fn compared(&mut self, value: Expr, operand: &typed::Expr, links: &[Link]) -> Expr {
        match links {
            [Link { operation: Operation::Compare(_), .. }] => self.wholly_used(value, operand.span),
            _ => value,
        }
    }

    fn put_aside(
        &mut self,
        value: Expr,
        aside: &mut [Option<Place>; 2],
        before: &mut Vec<Statement>,
    ) -> Expr {
        let (statements, value) = prepared(self.set_value(value));
        before.extend(statements);
        if !self.layout.is_scalar(value.ty) {
            return value;
        }
        let is_wide = self.types.is_wide(value.ty);
        let place = aside[usize::from(is_wide)]
            .get_or_insert_with(|| self.temporary(if is_wide { INT64 } else { INTEGER }))
            .clone();
        let kept = Expr { is_bits: value.is_bits, ..load(place.clone(), value.ty).known(value.range) };
        before.push(assign(place, value));
        kept
    }

    /// Schemes 1 to 6, and the operators that the book lacks.
    pub(super) fn binary(&mut self, left: Expr, operation: Operation, right: Expr, result: Facts) -> Expr {
        match operation {
            Operation::Integer(operator, how) => self.integer_arithmetic(left, operator, how, right),
            Operation::Long(operator, how) => self.long_arithmetic(left, operator, how, right),
            Operation::Real(operator) | Operation::Bits(operator) if self.types.is_wide(result.ty) => {
                self.wide_operation(left, operator, right, result.ty)
            }
            Operation::Real(operator) => {
                apply([left, right].map(|it| self.real_of(it)), instruction(operator, Letter::Real), REAL)
            }
            Operation::Bits(operator) => {
                let letter = if result.range.is_unsigned() { Letter::Unsigned } else { Letter::Integer };
                apply([left, right], instruction(operator, letter), INTEGER)
            }
            Operation::Boolean(Operator::And) => both(left, right),
            Operation::Boolean(Operator::Or) => either(left, right),
            Operation::Boolean(_) => compare(left, Relation::NotEqual, right, Letter::Boolean),
            Operation::Set(operator) => self.set_operation(left, operator, right, result.ty),
            Operation::Join => self.join(left, right, result.ty),
            Operation::Compare(relation) => self.comparison(left, relation, right),
            Operation::In => self.membership(left, right),
        }
    }

    pub(super) fn comparison(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        if self.types.ordinals_agree(left.ty, right.ty) {
            self.compare_ordinals(left, relation, right)
        } else if left.ty == DOUBLE || self.types.is_whole(left.ty) && self.types.is_whole(right.ty) {
            self.compare_wide(left, relation, right)
        } else if self.types.is_number(left.ty) {
            compare(self.real_of(left), relation, self.real_of(right), Letter::Real)
        } else if self.types.is_pointer(left.ty) {
            compare(left, relation, right, Letter::Address)
        } else if self.types.set(left.ty).is_some() {
            self.compare_sets(left, relation, right)
        } else {
            self.compare_texts(left, relation, right)
        }
    }
}
