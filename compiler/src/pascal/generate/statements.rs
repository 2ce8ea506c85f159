//! Statements.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{Label, Operation, Type as Letter};

use super::Generator;
use crate::pascal::low::{Expr, LabelId, Statement, StatementKind};

impl Generator<'_> {
    /// Scheme 16.
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn statement(&mut self, statement: &Statement) {
        self.at_line(statement.line, |this| match &statement.kind {
            StatementKind::Assign(place, value) => {
                this.store_scalar(place, value.ty, |this| this.value(value))
            }
            StatementKind::Do(action) => this.value(action),
            StatementKind::Sequence(statements) => this.statements(statements),
            StatementKind::If(arms, otherwise) => this.conditional(arms, otherwise.as_deref()),
            StatementKind::While(condition, body) => this.while_loop(condition, body),
            StatementKind::Repeat(body, condition) => this.repeat_loop(body, condition),
            StatementKind::For { variable, limit, upward, body, ending } => {
                this.for_loop(variable, limit, *upward, body, ending.as_deref())
            }
            StatementKind::Case(case) => this.case(case),
            StatementKind::Label(label) => this.landing(*label),
            StatementKind::Mark(mark) => this.mark(*mark),
            StatementKind::Goto(label) => this.goto(*label),
            StatementKind::Break | StatementKind::Continue => {
                let &(next, end) = this.frame.loops.last().expect("the checker saw a loop");
                this.emit(Ujp(if matches!(statement.kind, StatementKind::Break) { end } else { next }), 0);
            }
            StatementKind::Exit => this.leave(),
            StatementKind::Trap(kind, message, values) => {
                values.iter().for_each(|value| this.value(value));
                let trap = this.code.trap(*kind, values.len() as u8, message);
                this.emit(trap, -(values.len() as i64));
            }
            StatementKind::CopyDescribed(descriptor) => this.emit(Movd(this.offsets[descriptor.0] as i32), 0),
        });
    }

    /// Schemes 12 and 13.
    fn conditional(&mut self, arms: &[(Expr, Statement)], otherwise: Option<&Statement>) {
        let end = self.code.label();
        for (index, (condition, then)) in arms.iter().enumerate() {
            let is_last = index + 1 == arms.len() && otherwise.is_none();
            let next = if is_last { end } else { self.code.label() };
            self.jump_if(condition, false, next);
            self.statement(then);
            if !is_last {
                self.emit(Ujp(end), 0);
                self.code.place(next);
            }
        }
        otherwise.inspect(|otherwise| self.statement(otherwise));
        self.code.place(end);
    }

    fn loop_body(&mut self, body: &Statement, next: Label, end: Label) {
        self.frame.loops.push((next, end));
        self.statement(body);
        self.frame.loops.pop();
    }

    /// Scheme 14.
    fn while_loop(&mut self, condition: &Expr, body: &Statement) {
        let (start, end) = (self.code.label(), self.code.label());
        self.code.place(start);
        self.jump_if(condition, false, end);
        self.loop_body(body, start, end);
        self.emit(Ujp(start), 0);
        self.code.place(end);
    }

    /// Scheme 15.
    fn repeat_loop(&mut self, body: &Statement, condition: &Expr) {
        let (start, next, end) = (self.code.label(), self.code.label(), self.code.label());
        self.code.place(start);
        self.loop_body(body, next, end);
        self.code.place(next);
        self.jump_if(condition, false, start);
        self.code.place(end);
    }

    /// The test comes before the step, so that a loop up to `maxint` does not overflow.
    fn for_loop(
        &mut self,
        variable: &Expr,
        limit: &Expr,
        upward: bool,
        body: &Statement,
        ending: Option<&Statement>,
    ) {
        let (start, next, end) = (self.code.label(), self.code.label(), self.code.label());
        let (letter, wide) = (self.tree.types.letter(variable.ty), self.tree.types.wide(variable.ty));
        self.code.place(start);
        self.loop_body(body, next, end);
        self.code.place(next);
        self.value(variable);
        self.value(limit);
        match wide {
            None => self.emit(if upward { Les(letter) } else { Grt(letter) }, -1),
            Some(ty) => self.emit(Wide(if upward { Operation::Les } else { Operation::Grt }, ty), -3),
        }
        let finished = if ending.is_some() { self.code.label() } else { end };
        self.emit(Fjp(finished), -1);
        self.store_scalar(variable.as_place().expect("a loop counts with a variable"), variable.ty, |this| {
            this.value(variable);
            let Some(ty) = wide else {
                return this.emit(if upward { Inc(letter, 1) } else { Dec(letter, 1) }, 0);
            };
            this.emit(LdcWide(ty, 1, 0), 2);
            this.emit(Wide(if upward { Operation::Add } else { Operation::Sub }, ty), -2);
        });
        self.emit(Ujp(start), 0);
        if let Some(ending) = ending {
            self.code.place(finished);
            self.statement(ending);
        }
        self.code.place(end);
    }

    fn label(&mut self, id: LabelId) -> Label {
        *self.labels[id.0].get_or_insert_with(|| self.code.label())
    }

    /// A label that an inner routine goes to first drops that routine's frames.
    fn landing(&mut self, id: LabelId) {
        let (label, cells) = (self.label(id), self.frame.cells as i32);
        self.code.place(label);
        if self.tree.labels[id.0].is_far && self.current().grows {
            self.emit(Lod(Letter::Address, 0, cells - 1), 1);
            self.emit(Release(), -1);
        } else if self.tree.labels[id.0].is_far {
            self.emit(Ssp(cells), 0);
        }
    }

    fn goto(&mut self, id: LabelId) {
        let (label, owner) = (self.label(id), self.tree.labels[id.0].owner);
        if owner == self.frame.routine {
            return self.emit(Ujp(label), 0);
        }
        self.emit(LdcLabel(Letter::Address, label), 1);
        self.emit(Lda(self.distance(owner), 0), 1);
        self.emit(Ljp(), -2);
    }
}
