//! `initialization` and `finalization`, which become procedures that the main program calls.

use std::rc::Rc;

use pmachine_assembler::source::Span;

use super::build::{integer, link, node};
use super::scope::Scope;
use super::{Checker, Frame};
use crate::pascal::syntax::{self, Implementation};
use crate::pascal::terms::Relation;
use crate::pascal::typed::{
    Access, Assignment, Call, Callee, Declaration, Expr, ExprKind, Facts, Label, LabelId, MAIN, Operation,
    Procedure, Root, Routine, RoutineId, Statement, StatementKind, VariableId,
};
use crate::pascal::types::{BOOLEAN, INTEGER, VOID};

/// How `halt` and the main program's `exit` get to the finalization.
#[derive(Clone, Copy)]
pub struct Ending {
    label: LabelId,
    /// What `halt` was given.
    code: VariableId,
    /// How many units are initialized and yet to be finalized.
    started: VariableId,
}

/// The procedures that start and end a unit.
pub struct Life([Option<RoutineId>; 2]);

fn access(variable: VariableId) -> Access {
    Access { root: Root::Variable(variable), selectors: Vec::new(), ty: INTEGER, span: None }
}

fn value(variable: VariableId) -> Expr {
    node(ExprKind::Variable(Box::new(access(variable))), INTEGER)
}

fn set(variable: VariableId, value: Expr, span: Span) -> Statement {
    statement(StatementKind::Assign(Box::new(Assignment { target: access(variable), value })), span)
}

fn call(routine: RoutineId, span: Span) -> Statement {
    let call = Call {
        callee: Callee::Routine(routine),
        signature: Rc::default(),
        span,
        through: None,
        arguments: Vec::new(),
    };
    statement(StatementKind::Call(Box::new(node(ExprKind::Call(Box::new(call)), VOID))), span)
}

fn statement(kind: StatementKind, span: Span) -> Statement {
    Statement { label: None, kind, span }
}

fn is_empty(block: &syntax::Block) -> bool {
    block.body.iter().all(|statement| matches!(statement.kind, syntax::StatementKind::Empty))
}

fn outlives_main(declaration: &syntax::Declaration) -> bool {
    match declaration {
        syntax::Declaration::Routine(routine) => routine.task.is_some(),
        other => matches!(other, syntax::Declaration::Exports(_)),
    }
}

impl<'a> Checker<'a> {
    /// A script with `exports` or tasks lives on after its main program, so its units are never finalized.
    pub(super) fn prepare_ending(&mut self) {
        let programs = self.units.read.all.iter().map(|unit| &unit.program);
        let units = programs.clone().filter_map(|program| program.unit.as_ref());
        let declarations = programs
            .flat_map(|it| &it.block.declarations)
            .chain(units.clone().flat_map(|it| &it.declarations));
        if units.clone().all(|unit| is_empty(&unit.finalization))
            || declarations.into_iter().any(outlives_main)
        {
            return;
        }
        let [code, started] = [(); 2].map(|()| {
            let variable = self.new_variable(Span::default(), INTEGER);
            self.routine().block.declarations.push(Declaration::Variable(variable, Some(integer(0))));
            variable
        });
        self.ending = Some(Ending { label: LabelId(self.tree.labels.len()), code, started });
        self.tree.labels.push(Label { owner: MAIN, is_far: false });
    }

    pub(super) fn life_of_unit(&mut self, unit: &'a Implementation) -> Life {
        let start = self.section_of_unit("initialization", &unit.initialization, true);
        Life([start, self.section_of_unit("finalization", &unit.finalization, self.ending.is_some())])
    }

    fn section_of_unit(&mut self, word: &str, block: &'a syntax::Block, runs: bool) -> Option<RoutineId> {
        let unit = self.units.current().program.name.filter(|_| !is_empty(block))?;
        let (id, name) = (RoutineId(self.tree.routines.len()), format!("{}_{word}", self.text(unit.span)));
        self.tree.routines.push(Routine { name, span: block.begin, ..Routine::default() });
        self.note(Declaration::Heading(id));
        self.frames.push(Frame::new(id));
        self.scopes.push(Scope::default());
        self.block(block);
        self.scopes.pop();
        self.frames.pop();
        self.note(Declaration::Body(id));
        runs.then(|| self.mention_callee(Callee::Routine(id))).map(|()| id)
    }

    /// What `halt`, or `exit` in the main program, is if units must be finalized first.
    pub(super) fn leave_program(&mut self, code: Option<Expr>, span: Span) -> Option<StatementKind> {
        let (ending, is_far) = (self.ending?, self.current() != MAIN);
        self.tree.labels[ending.label.0].is_far |= is_far;
        self.tree.routines[MAIN.0].has_far_labels |= is_far;
        let set_code = code.map(|code| set(ending.code, code, span));
        let goto = statement(StatementKind::Goto(ending.label), span);
        Some(StatementKind::Compound(set_code.into_iter().chain([goto]).collect()))
    }

    /// Units start in order before the main program. Those that did so end in reverse order, each at most once.
    pub(super) fn surround_program(&mut self, lives: Vec<Life>) {
        let block = &mut self.tree.routines[MAIN.0].block;
        let (mut starts, mut ends, (begin, end)) = (Vec::new(), Vec::new(), (block.begin, block.end));
        for Life([initialization, finalization]) in lives {
            starts.extend(initialization.map(|routine| call(routine, begin)));
            let Some((routine, Ending { started, .. })) = finalization.zip(self.ending) else { continue };
            let earlier = ends.len() as i64;
            starts.push(set(started, integer(earlier + 1), begin));
            let has_started = link(
                value(started),
                Operation::Compare(Relation::Greater),
                integer(earlier),
                Facts::of(BOOLEAN),
            );
            let finalize =
                StatementKind::Compound(vec![set(started, integer(earlier), end), call(routine, end)]);
            ends.push(statement(StatementKind::If(vec![(has_started, statement(finalize, end))], None), end));
        }
        block.body.splice(..0, starts);
        if let Some(Ending { label, code, .. }) = self.ending {
            block.body.push(Statement { label: Some(label), ..statement(StatementKind::Empty, end) });
            block.body.extend(ends.into_iter().rev());
            block
                .body
                .push(statement(StatementKind::Procedure(Box::new(Procedure::Halt(Some(value(code))))), end));
        }
    }
}
