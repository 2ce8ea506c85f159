//! Statements, other than `for` and `goto`.

use std::slice;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Use, split_arguments};
use super::build::invalid;
use super::names::Required;
use super::places::Place;
use super::scope::{Entity, Scope};
use super::units::Path;
use crate::pascal::syntax::{self, Designator, Expression, Member, Selector};
use crate::pascal::terms::Operator;
use crate::pascal::typed::{Access, Case, Expr, ExprKind, Labels, Root, Statement, StatementKind};
use crate::pascal::types::{INVALID, VOID};

type Arms = [(Vec<Member>, syntax::Statement)];

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[syntax::Statement]) -> Vec<Statement> {
        self.set_labels_in_reach(statements, true);
        let check = |statement: &syntax::Statement| Statement {
            label: statement.label.and_then(|label| self.place_label(label)),
            kind: self.unlabelled(statement).unwrap_or(StatementKind::Invalid),
            span: statement.span,
        };
        let checked = statements.iter().map(check).collect();
        self.set_labels_in_reach(statements, false);
        checked
    }

    pub(super) fn statement(&mut self, statement: &syntax::Statement) -> Statement {
        self.statements(slice::from_ref(statement)).remove(0)
    }

    fn unlabelled(&mut self, statement: &syntax::Statement) -> Option<StatementKind> {
        use syntax::StatementKind::*;
        Some(match &statement.kind {
            Empty => StatementKind::Empty,
            Assign(target, operator, value) => self.assignment(target, *operator, value)?,
            Call(designator) => self.procedure_statement(designator)?,
            Compound(statements) => StatementKind::Compound(self.statements(statements)),
            If(arms, otherwise) => StatementKind::If(
                arms.iter()
                    .map(|(condition, then)| (self.condition(condition), self.statement(then)))
                    .collect(),
                otherwise.as_ref().map(|otherwise| Box::new(self.statement(otherwise))),
            ),
            Case(selector, arms, otherwise) => self.case(selector, arms, otherwise.as_deref()),
            While(condition, body) => StatementKind::While(
                Box::new(self.condition(condition)),
                Box::new(self.in_loop(|checker| checker.statement(body))),
            ),
            Repeat(body, condition) => StatementKind::Repeat(
                self.in_loop(|checker| checker.statements(body)),
                Box::new(self.condition(condition)),
            ),
            For { variable, first, last, upward, body } => {
                self.for_to(*variable, first, last, *upward, body)?
            }
            ForIn(variable, source, body) => self.for_in(*variable, source, body)?,
            With(records, body) => self.with(records, body)?,
            Goto(label) => StatementKind::Goto(self.goto(*label)?),
        })
    }

    fn assignment(
        &mut self,
        target: &Designator,
        operator: Option<Operator>,
        expression: &Expression,
    ) -> Option<StatementKind> {
        let target = self.path(target);
        if let (Some(arguments), []) = split_arguments(target)
            && let Some(Entity::Type(ty)) = self.find(target.name).filter(|_| operator.is_none())
        {
            return self.assignment_through_cast(ty, arguments, target.span(), expression);
        }
        let place = self
            .variable_named(target, Use::Target)
            .filter(|place| self.change(place, target.span()).is_some());
        let (value, place) =
            (self.expression_toward(expression, place.as_ref().map_or(INVALID, Place::ty))?, place?);
        match operator {
            None => Some(StatementKind::Assign(Box::new(self.assignment_of(
                place.access,
                value,
                expression.span,
            )?))),
            Some(operator) => self.update(place, expression.span, |checker, old| {
                checker.binary(old, operator, value, target.span())
            }),
        }
    }

    /// Gives a variable what `change` makes of its value.
    pub(super) fn update(
        &mut self,
        place: Place,
        span: Span,
        change: impl FnOnce(&mut Self, Expr) -> Option<Expr>,
    ) -> Option<StatementKind> {
        let value = change(self, Expr { kind: ExprKind::Given, facts: self.facts_of(&place), span: None })?;
        Some(StatementKind::Update(Box::new(self.assignment_of(place.access, value, span)?)))
    }

    fn procedure_statement(&mut self, designator: &Designator) -> Option<StatementKind> {
        let designator = self.path(designator);
        let (name, (arguments, rest)) = (designator.name, split_arguments(designator));
        let entity = self.look_up(name)?;
        let entity = self.resolved(entity, name, arguments.unwrap_or_default())?;
        let gives_value = entity.type_of_value().is_some()
            || matches!(&entity, Entity::Routine(_, it) if it.result.is_some() && !rest.is_empty());
        let value = match (entity, rest) {
            _ if gives_value && let Some(call) = self.procedural_statement(designator) => call?,
            (Entity::Required(Required::Procedure(procedure)), []) => {
                return self.required_procedure(procedure, name, arguments.unwrap_or_default());
            }
            (Entity::Required(required), []) => self.required_function(required, name, arguments)?,
            (Entity::Routine(callee, signature), []) => {
                self.call(callee, signature, name, arguments.unwrap_or_default())?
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
        if value.ty() != VOID {
            self.extension(name.span, "calling a function as a statement")?;
        }
        Some(StatementKind::Call(Box::new(value)))
    }

    /// The call of a procedural value. The outer `None` says that the designator is none.
    fn procedural_statement(&mut self, designator: Path) -> Option<Option<Expr>> {
        let (callee, arguments) = match designator.selectors {
            [selectors @ .., (Selector::Arguments(arguments), _)] => {
                (Path { selectors, ..designator }, &arguments[..])
            }
            _ => (designator, &[][..]),
        };
        let ty = self.quietly(|checker| checker.designated(callee, Use::Value)).map(|it| it.ty());
        ty.filter(|&ty| self.types.is_routine(ty))?;
        let value = self.designated(callee, Use::Value).map(|it| self.value_of(it));
        Some(value.and_then(|value| self.call_through(value, callee.span(), arguments)))
    }

    fn case(
        &mut self,
        selector: &Expression,
        arms: &Arms,
        otherwise: Option<&[syntax::Statement]>,
    ) -> StatementKind {
        let value = self.expression(selector).and_then(|value| {
            let suits = self.types.is_ordinal(value.ty())
                || self.types.is_long(value.ty())
                || self.types.is_text(value.ty()) && !self.is_iso();
            if suits { Some(value) } else { self.expected(selector.span, "an ordinal value", value.ty()) }
        });
        let bodies = arms.iter().map(|(_, body)| self.statement(body)).collect();
        let may_miss = self.unit().1.directives.departs_from_standard;
        let otherwise = otherwise.map(|statements| self.statements(statements)).or(may_miss.then(Vec::new));
        let labels = value.as_ref().and_then(|value| match self.types.is_ordinal(value.ty()) {
            true => self.case_labels(arms.iter().map(|(labels, _)| labels), value.ty()).map(Labels::Ordinal),
            false if self.types.is_long(value.ty()) => {
                let mut all = vec![Vec::new(); arms.len()];
                let labels = self.whole_labels(arms.iter().map(|(labels, _)| labels), value.ty())?;
                labels.into_iter().for_each(|(values, arm)| all[arm].push(values));
                Some(Labels::Long(all))
            }
            false => {
                let texts: Vec<_> = arms.iter().map(|(labels, _)| self.string_labels(labels)).collect();
                texts.into_iter().collect::<Option<_>>().map(Labels::Text)
            }
        });
        let (selector, labels) =
            value.zip(labels).unwrap_or((invalid(selector.span), Labels::Ordinal(Vec::new())));
        StatementKind::Case(Box::new(Case { selector, labels, arms: bodies, otherwise }))
    }

    fn string_labels(&mut self, labels: &[Member]) -> Option<Vec<std::rc::Rc<[u8]>>> {
        let text = |label: &Member| {
            self.require(label.last.is_none(), label.first.span, "a label for a string cannot be a range")?;
            self.string_constant(&label.first)
        };
        labels.iter().map(text).collect()
    }

    fn with(&mut self, records: &[Designator], body: &syntax::Statement) -> Option<StatementKind> {
        let depth = self.scopes.len();
        let open = |designator: &Designator| {
            let designator = self.path(designator);
            let place = match self.is_iso() {
                true => self.variable_named(designator, Use::Variable)?,
                false => {
                    self.designated(designator, Use::Variable).map(|designated| self.place_of(designated))?
                }
            };
            let Some(record) = self.types.record(place.ty()) else {
                return self.expected(designator.span(), "a record after `with`", place.ty());
            };
            let root = Root::With(self.scopes.iter().filter(|scope| scope.record.is_some()).count());
            let opened =
                Place { access: Access { root, selectors: Vec::new(), ty: place.ty(), span: None }, ..place };
            self.scopes.push(Scope { record: Some((opened, record)), ..Scope::default() });
            Some(place.access)
        };
        let records: Option<_> = records.iter().map(open).collect();
        // Without the record, each of its fields would be reported as undeclared.
        let with = records.map(|records| StatementKind::With(records, Box::new(self.statement(body))));
        self.scopes.truncate(depth);
        with
    }
}
