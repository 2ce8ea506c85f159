//! `task`: which procedures may be tasks.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode;
use pmachine_assembler::source::Span;

use super::Checker;
use crate::pascal::syntax;
use crate::pascal::typed::{Callee, MAIN, RoutineId, Signature, Task};
use crate::pascal::types::INTEGER;

impl Checker<'_> {
    /// Makes a routine a task, if this heading of it says so. `id` is none for one that is `external`.
    pub(super) fn task(
        &mut self,
        routine: &syntax::Routine,
        id: Option<RoutineId>,
        signature: &Signature,
    ) -> Option<()> {
        let (task, name) = (routine.task.as_ref()?, routine.heading.name.span);
        self.require(id.is_some(), task.span, "an `external` routine cannot be a task")?;
        self.require(
            self.current() == MAIN,
            task.span,
            "only a procedure of the outermost level can be a task",
        )?;
        self.require(signature.result.is_none(), task.span, "a function cannot be a task")?;
        self.require(signature.parameters.is_empty(), task.span, "a task cannot have parameters")?;
        let cells = match &task.cells {
            Some(cells) => {
                let ((_, count), range) = (self.ordinal_constant(cells, Some(INTEGER))?, pcode::Task::CELLS);
                let message = format!("a task's stack has from {} to {} cells", range.start(), range.end());
                self.require(range.contains(&count), cells.span, &message)?;
                Some(count as u32)
            }
            None => None,
        };
        let (routine, text) = (id?, self.text(name));
        let routines = &self.tree.routines;
        match self.tree.tasks.iter_mut().find(|it| routines[it.routine.0].name.eq_ignore_ascii_case(text)) {
            Some(first) if first.routine == routine && first.cells.zip(cells).is_none_or(|(a, b)| a == b) => {
                first.cells = first.cells.or(cells);
            }
            Some(first) => {
                let message = match first.routine == routine {
                    true => format!("the task `{text}` states two sizes for its stack"),
                    false => {
                        format!("there are two tasks called `{text}`, and the host knows a task by its name")
                    }
                };
                let error = Diagnostic::error(name, message).related(first.span, "the first is here");
                return self.report(error);
            }
            None => {
                let message = format!("a program may have at most {} tasks", pcode::Task::MAX);
                self.require(self.tree.tasks.len() < pcode::Task::MAX, task.span, &message)?;
                self.mention_callee(Callee::Routine(routine));
                self.tree.tasks.push(Task { routine, cells, span: name });
                let used = self.early_uses.remove(&routine)?;
                return self.refuse_task(Callee::Routine(routine), used);
            }
        }
        Some(())
    }

    /// Refuses a use of a task as an ordinary procedure, by its name at `span`.
    pub(super) fn refuse_task(&mut self, callee: Callee, span: Span) -> Option<()> {
        let Some(task) = self.tree.tasks.iter().find(|task| callee == Callee::Routine(task.routine)) else {
            if let Callee::Routine(id) = callee
                && self.tree.routines[id.0].span == Span::default()
            {
                self.early_uses.entry(id).or_insert(span);
            }
            return Some(());
        };
        let message =
            format!("`{}` is a task, which starts by itself", self.tree.routines[task.routine.0].name);
        self.report(
            Diagnostic::error(span, message).help("put what is to be called in a procedure of its own"),
        )
    }
}
