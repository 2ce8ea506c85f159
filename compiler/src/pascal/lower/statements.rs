//! Statements, other than `for` and the built-in procedures.

use std::rc::Rc;
use std::slice;

use pmachine_assembler::pcode::{Instruction, TrapKind, Type as Letter};

use super::Lowerer;
use super::access::Access;
use super::build::{boolean, either, load, ordinal, perform, prepared, sequence, trap};
use super::strings::literal;
use crate::pascal::fitted;
use crate::pascal::low::{Case, Expr, LabelId, Statement, StatementKind};
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::typed::{self, Assignment, ExprKind, Labels, Link, Member, Operation};
use crate::pascal::types::{BOOLEAN, CARDINAL, CHAR, INTEGER, Range, VOID};

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[typed::Statement]) -> Vec<Statement> {
        let mut lowered = Vec::with_capacity(statements.len());
        for statement in statements {
            let label = statement.label.map(|label| StatementKind::Label(LabelId(label.0)).into());
            let release = label.as_ref().and_then(|_| self.release_records());
            let (line, outer) = (self.line(statement.span), self.frame().line);
            self.frame().line = line;
            let unlabelled = self.with_temporaries(|lowerer| lowerer.unlabelled(&statement.kind));
            self.frame().line = outer;
            let all = label.into_iter().chain(release).chain(unlabelled);
            lowered.extend(all.map(|statement| Statement { line, ..statement }));
        }
        lowered
    }

    fn statement(&mut self, statement: &typed::Statement) -> Statement {
        <[Statement; 1]>::try_from(self.statements(slice::from_ref(statement)))
            .map_or_else(sequence, |[one]| one)
    }

    fn unlabelled(&mut self, statement: &typed::StatementKind) -> Option<Statement> {
        use typed::StatementKind::*;
        Some(match statement {
            Invalid => unreachable!("a faulty program is not lowered"),
            Empty => return None,
            Assign(assignment) => self.assignment(assignment),
            Update(assignment) => self.update(assignment),
            Call(call) => self.library_trap(call).unwrap_or_else(|| self.call_statement(call)),
            Compound(statements) => sequence(self.statements(statements)),
            If(arms, otherwise) => conditional(
                arms.iter()
                    .map(|(condition, then)| (self.condition(condition), self.statement(then)))
                    .collect(),
                otherwise.as_ref().map(|otherwise| self.statement(otherwise)),
            ),
            Case(case) => self.case(case),
            While(condition, body) => {
                StatementKind::While(self.condition(condition), self.loop_body(slice::from_ref(body))).into()
            }
            Repeat(body, condition) => {
                StatementKind::Repeat(self.loop_body(body), self.condition(condition)).into()
            }
            For(counting) => self.for_to(counting),
            ForIn(each) => self.for_in(each),
            With(records, body) => self.with(records, body),
            Goto(label) => StatementKind::Goto(LabelId(label.0)).into(),
            Break => StatementKind::Break.into(),
            Continue => StatementKind::Continue.into(),
            Exit(None) => StatementKind::Exit.into(),
            // Scheme 37.
            Exit(Some(result)) => sequence(vec![self.assignment(result), StatementKind::Exit.into()]),
            Procedure(procedure) => self.procedure(procedure),
        })
    }

    /// Scheme 10.
    fn assignment(&mut self, assignment: &Assignment) -> Statement {
        let target = self.access(&assignment.target);
        if let Some((operator, member)) = self.member_change(&target, assignment) {
            return self.change_in_place(target, operator, member);
        }
        self.assigned(target, assignment)
    }

    fn assigned(&mut self, target: Access, assignment: &Assignment) -> Statement {
        if self.types.capacity(target.ty).is_some() && !self.is_probing() {
            return self.string_assignment(target, assignment);
        }
        let value = self.value(&assignment.value);
        self.store(target, value)
    }

    /// The operator and the member, if a wide set is given itself with one member more or less.
    fn member_change(
        &mut self,
        set: &Access,
        Assignment { target, value }: &Assignment,
    ) -> Option<(Operator, Expr)> {
        let ExprKind::Chain(first, links) = &value.kind else { return None };
        let [
            Link {
                operation: Operation::Set(operator @ (Operator::Add | Operator::Subtract)), right, ..
            },
        ] = &links[..]
        else {
            return None;
        };
        let is_itself = self.is_users() && self.text(first.span?) == self.text(target.span?);
        if !is_itself || self.layout.is_scalar(set.ty) || !set.place.is_simple() {
            return None;
        }
        match (&right.kind, right.as_members()) {
            (_, Some(&[Range(first, last)])) if first == last => Some((*operator, ordinal(INTEGER, first))),
            (ExprKind::Set(members), _) if let [Member { first, last: None }] = &members[..] => {
                Some((*operator, self.value(first)))
            }
            _ => None,
        }
    }

    /// Stores a value that is made of `given`.
    pub(super) fn store_given(&mut self, target: Access, value: &typed::Expr, given: Expr) -> Statement {
        self.frame().given = Some(given);
        let value = self.value(value);
        self.store(target, value)
    }

    /// The way to the variable is followed once.
    fn update(&mut self, assignment: &Assignment) -> Statement {
        let (access, mut statements) = (self.access(&assignment.target), Vec::new());
        let access = Access { place: self.pinned(access.place, &mut statements), ..access };
        self.frame().given = Some(self.read(access.clone()));
        statements.push(self.assigned(access, assignment));
        sequence(statements)
    }

    fn call_statement(&mut self, call: &typed::Expr) -> Statement {
        let value = self.value(call);
        if value.ty == VOID {
            return StatementKind::Do(value).into();
        }
        let value =
            if self.types.is_text(value.ty) { self.string_value(value) } else { self.set_value(value) };
        let value = if self.types.is_wide(value.ty) { self.half(value, 0) } else { value };
        perform([value], Instruction::Pop(Letter::Integer))
    }

    fn case(&mut self, case: &typed::Case) -> Statement {
        let (value, mut statements) = (self.value(&case.selector), Vec::new());
        let selector = if self.types.is_simple(value.ty) {
            self.reusable(value, &mut statements)
        } else {
            let (before, string) = prepared(self.string_value(value));
            let ty = string.ty;
            statements.extend(before);
            load(self.pinned(self.place_of(string), &mut statements), ty)
        };
        let arms: Vec<_> = case.arms.iter().map(|body| self.statement(body)).collect();
        let otherwise = case.otherwise.as_ref().map(|statements| sequence(self.statements(statements)));
        statements.push(match &case.labels {
            Labels::Text(labels) => conditional(
                labels.iter().map(|labels| self.matches_string(&selector, labels)).zip(arms).collect(),
                otherwise,
            ),
            Labels::Long(labels) => {
                let mut test = |labels: &Vec<_>| {
                    labels.iter().map(|&it| self.lies_between(&selector, it)).fold(boolean(false), either)
                };
                let arms = labels.iter().map(&mut test).zip(arms).collect();
                conditional(
                    arms,
                    otherwise.or(Some(trap(TrapKind::NoCase, "no case for the value", Vec::new()))),
                )
            }
            Labels::Ordinal(labels) => {
                let otherwise = otherwise.unwrap_or_else(|| self.no_case(&selector));
                StatementKind::Case(Box::new(Case { selector, labels: labels.clone(), arms, otherwise }))
                    .into()
            }
        });
        sequence(statements)
    }

    fn no_case(&self, selector: &Expr) -> Statement {
        let shown = match self.types.host(selector.ty) {
            CHAR => "{c}",
            BOOLEAN => "{b}",
            CARDINAL => "{u}",
            _ => "{i}",
        };
        trap(TrapKind::NoCase, format!("no case for the value {shown}"), vec![selector.clone()])
    }

    fn matches_string(&mut self, selector: &Expr, labels: &[Rc<[u8]>]) -> Expr {
        let test = |text: &Rc<[u8]>| self.compare_texts(selector.clone(), Relation::Equal, literal(text));
        labels.iter().map(test).fold(boolean(false), either)
    }

    fn with(&mut self, records: &[typed::Access], body: &typed::Statement) -> Statement {
        let (depth, mut statements) = (self.frame().records.len(), Vec::new());
        let mut ends = Vec::new();
        for record in records {
            let access = self.access(record);
            let access = Access { place: self.pinned(access.place, &mut statements), ..access };
            let [from, to] = self.name_record(&access);
            statements.push(from);
            ends.push(to);
            self.frame().records.push(access);
            statements.extend(self.hold_record());
        }
        statements.push(self.statement(body));
        statements.extend(ends);
        self.frame().records.truncate(depth);
        statements.extend(self.release_records());
        sequence(statements)
    }
}

/// Schemes 12 and 13. An arm that is never taken is left out, and with it what it would link.
fn conditional(arms: Vec<(Expr, Statement)>, mut otherwise: Option<Statement>) -> Statement {
    let mut kept = Vec::new();
    for (condition, then) in arms {
        match condition.as_ordinal() {
            None => kept.push((condition, then)),
            Some(0) => {}
            Some(_) => {
                otherwise = Some(then);
                break;
            }
        }
    }
    StatementKind::If(fitted(kept), otherwise.map(Box::new)).into()
}
