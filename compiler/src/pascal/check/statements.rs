//! Statements, other than loops and `goto`.

use std::slice;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Instruction, TrapKind, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Access, Use, split_arguments};
use super::build::{boolean, either, load, perform, place_of, prepared, sequence, trap};
use super::names::Required;
use super::scope::{Entity, Scope};
use crate::pascal::fitted;
use crate::pascal::syntax::{self, Designator, Expression, ExpressionKind, Member, Operator, Relation};
use crate::pascal::tree::{Case, Expr, Statement, StatementKind};
use crate::pascal::types::{BOOLEAN, CARDINAL, CHAR, Type, VOID};

type Arms = [(Vec<Member>, syntax::Statement)];

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[syntax::Statement]) -> Vec<Statement> {
        self.set_labels_in_reach(statements, true);
        let mut checked = Vec::with_capacity(statements.len());
        for statement in statements {
            let label = statement.label.and_then(|label| self.place_label(label));
            let release = label.as_ref().and_then(|_| self.release_records());
            let unlabelled = self.with_temporaries(|checker| checker.unlabelled(statement));
            let line = self.line(statement.span);
            checked.extend(
                label
                    .into_iter()
                    .chain(release)
                    .chain(unlabelled)
                    .map(|statement| Statement { line, ..statement }),
            );
        }
        self.set_labels_in_reach(statements, false);
        checked
    }

    pub(super) fn statement(&mut self, statement: &syntax::Statement) -> Statement {
        <[Statement; 1]>::try_from(self.statements(slice::from_ref(statement)))
            .map_or_else(sequence, |[one]| one)
    }

    fn unlabelled(&mut self, statement: &syntax::Statement) -> Option<Statement> {
        use syntax::StatementKind::*;
        match &statement.kind {
            Empty => None,
            Assign(target, operator, value) => self.assignment(target, *operator, value),
            Call(designator) => self.procedure_statement(designator),
            Compound(statements) => Some(sequence(self.statements(statements))),
            If(arms, otherwise) => {
                let arms = arms
                    .iter()
                    .map(|(condition, then)| (self.condition(condition), self.statement(then)))
                    .collect();
                let otherwise = otherwise.as_ref().map(|otherwise| self.statement(otherwise));
                conditional(arms, otherwise)
            }
            Case(selector, arms, otherwise) => self.case(selector, arms, otherwise.as_deref()),
            While(condition, body) => {
                let (condition, body) = (self.condition(condition), self.loop_body(slice::from_ref(body)));
                Some(StatementKind::While(condition?, body).into())
            }
            Repeat(body, condition) => {
                Some(StatementKind::Repeat(self.loop_body(body), self.condition(condition)?).into())
            }
            For { variable, first, last, upward, body } => self.for_to(*variable, first, last, *upward, body),
            ForIn(variable, source, body) => self.for_in(*variable, source, body),
            With(records, body) => self.with(records, body),
            Goto(label) => self.goto(*label),
        }
    }

    /// Scheme 10.
    fn assignment(
        &mut self,
        target: &Designator,
        operator: Option<Operator>,
        expression: &Expression,
    ) -> Option<Statement> {
        let access = self
            .variable_named(target, Use::Target)
            .filter(|access| self.change(access, target.span()).is_some());
        if let Some(set) = access.as_ref().filter(|_| operator.is_none())
            && let Some((operator, member)) = self.member_change(set, target.span(), expression)
        {
            let member = self.ordinal_expression(member, self.types().set(set.ty)?.base)?;
            return Some(self.change_in_place(set.clone(), operator, member));
        }
        let (value, access) = (self.expression(expression)?, access?);
        match operator {
            None => self.store(access, value, expression.span),
            Some(operator) => self.update(access, expression.span, |checker, old| {
                checker.binary(old, operator, value, target.span())
            }),
        }
    }

    /// The operator and the member, if a wide set is given itself with one member more or less.
    fn member_change<'e>(
        &self,
        set: &Access,
        target: Span,
        value: &'e Expression,
    ) -> Option<(Operator, &'e Expression)> {
        let ExpressionKind::Chain(first, rest) = &value.kind else { return None };
        let [(operator @ (Operator::Add | Operator::Subtract), _, operand)] = &rest[..] else { return None };
        let ExpressionKind::Set(members) = &operand.kind else { return None };
        let [Member { first: member, last: None }] = &members[..] else { return None };
        let is_wide = self.types().set(set.ty).is_some() && !self.types().is_scalar(set.ty);
        (is_wide && set.place.is_simple() && self.text(first.span) == self.text(target))
            .then_some((*operator, member))
    }

    /// Gives a variable what `change` makes of its value. The way to it is followed once.
    pub(super) fn update(
        &mut self,
        access: Access,
        span: Span,
        change: impl FnOnce(&mut Self, Expr) -> Option<Expr>,
    ) -> Option<Statement> {
        let mut statements = Vec::new();
        let access = Access { place: self.pinned(access.place, &mut statements), ..access };
        let value = change(self, self.read(access.clone()))?;
        statements.push(self.store(access, value, span)?);
        Some(sequence(statements))
    }

    fn procedure_statement(&mut self, designator: &Designator) -> Option<Statement> {
        let (name, (arguments, rest)) = (designator.name, split_arguments(designator));
        let value = match (self.look_up(name)?, rest) {
            (Entity::Required(Required::Procedure(procedure)), []) => {
                return self.required_procedure(procedure, name, arguments.unwrap_or_default());
            }
            (Entity::Required(Required::Trap(kind)), []) => {
                return self.library_trap(kind, arguments.unwrap_or_default());
            }
            (Entity::Required(required), []) => {
                self.required_function(required, name, arguments.unwrap_or_default())?
            }
            (Entity::Routine(callee, signature), []) => {
                self.call(callee, &signature, name, arguments.unwrap_or_default())?
            }
            (Entity::Variable(_), _) if arguments.is_none() => {
                let error = Diagnostic::error(designator.span(), "expected `:=` after this variable");
                return self.report(error.label("a variable alone is not a statement"));
            }
            (Entity::Routine(..) | Entity::Required(_), [(_, span), ..]) => {
                return self.error(*span, "expected `;` after the call");
            }
            (other, _) => return self.misused(name, &other, "a procedure"),
        };
        if value.ty == VOID {
            return Some(StatementKind::Do(value).into());
        }
        self.extension(name.span, "calling a function as a statement")?;
        let value = if self.is_text(value.ty) { self.string_value(value) } else { value };
        Some(perform([value], Instruction::Pop(Letter::Integer)))
    }

    fn case(
        &mut self,
        selector: &Expression,
        arms: &Arms,
        otherwise: Option<&[syntax::Statement]>,
    ) -> Option<Statement> {
        let mut statements = Vec::new();
        let value = self.expression(selector).and_then(|value| {
            if self.types().is_ordinal(value.ty) {
                return Some(self.reusable(value, &mut statements));
            } else if !self.is_text(value.ty) || self.is_iso() {
                return self.expected(selector.span, "an ordinal value", value.ty);
            }
            let (before, string) = prepared(self.string_value(value));
            let ty = string.ty;
            statements.extend(before);
            Some(load(self.pinned(place_of(string), &mut statements), ty))
        });
        let bodies: Vec<_> = arms.iter().map(|(_, body)| self.statement(body)).collect();
        let otherwise = otherwise.map(|statements| sequence(self.statements(statements)));
        let selector = value?;
        if !self.types().is_ordinal(selector.ty) {
            let tests = arms.iter().map(|(labels, _)| self.matches_string(&selector, labels));
            statements.push(conditional(tests.zip(bodies).collect(), otherwise)?);
            return Some(sequence(statements));
        }
        let labels = self.case_labels(arms.iter().map(|(labels, _)| labels), selector.ty)?;
        let otherwise = otherwise.unwrap_or_else(|| {
            let shown = match self.types().host(selector.ty) {
                CHAR => "{c}",
                BOOLEAN => "{b}",
                CARDINAL => "{u}",
                _ => "{i}",
            };
            trap(TrapKind::NoCase, format!("no case for the value {shown}"), vec![selector.clone()])
        });
        statements
            .push(StatementKind::Case(Box::new(Case { selector, labels, arms: bodies, otherwise })).into());
        Some(sequence(statements))
    }

    fn matches_string(&mut self, selector: &Expr, labels: &[Member]) -> Option<Expr> {
        labels.iter().try_fold(boolean(false), |found, label| {
            self.require(label.last.is_none(), label.first.span, "a label for a string cannot be a range")?;
            let text = self.string_constant(&label.first)?;
            let text = super::strings::literal(&text);
            Some(either(
                found,
                self.compare_texts(selector.clone(), Relation::Equal, text, label.first.span)?,
            ))
        })
    }

    fn with(&mut self, records: &[Designator], body: &syntax::Statement) -> Option<Statement> {
        let (depth, mut statements) = (self.scopes.len(), Vec::new());
        let opened = records.iter().try_for_each(|designator| {
            let access = match self.is_iso() {
                true => self.variable_named(designator, Use::Variable)?,
                false => {
                    self.designated(designator, Use::Variable).map(|designated| self.access_of(designated))?
                }
            };
            let Type::Record(record) = self.types().get(access.ty).clone() else {
                return self.expected(designator.span(), "a record after `with`", access.ty);
            };
            let access = Access { place: self.pinned(access.place, &mut statements), ..access };
            self.scopes.push(Scope { record: Some((access, record)), ..Scope::default() });
            statements.extend(self.hold_record());
            Some(())
        });
        // Without the record, each of its fields would be reported as undeclared.
        if opened.is_some() {
            statements.push(self.statement(body));
        }
        self.scopes.truncate(depth);
        statements.extend(self.release_records());
        Some(sequence(statements))
    }
}

/// Schemes 12 and 13. An arm that is never taken is left out, and with it what it would link.
fn conditional(arms: Vec<(Option<Expr>, Statement)>, mut otherwise: Option<Statement>) -> Option<Statement> {
    let mut kept = Vec::new();
    for (condition, then) in arms {
        let condition = condition?;
        match condition.as_ordinal() {
            None => kept.push((condition, then)),
            Some(0) => {}
            Some(_) => {
                otherwise = Some(then);
                break;
            }
        }
    }
    Some(StatementKind::If(fitted(kept), otherwise.map(Box::new)).into())
}
