//! Labels, and which of them a `goto` may reach.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use crate::pascal::syntax::{self, Label};
use crate::pascal::typed::{self, LabelId};

pub struct LabelUse {
    id: LabelId,
    declared: Span,
    placed: Option<Span>,
    /// Whether it is on a statement of the block's own sequence, which inner routines may go to.
    is_outermost: bool,
    /// Whether the sequence that it is in lies around here.
    is_in_reach: bool,
    /// The first `goto` from where it is out of reach.
    stray: Option<Span>,
}

impl Checker<'_> {
    pub(super) fn declare_labels(&mut self, labels: &[Label]) {
        for label in labels {
            let (id, declared) = (LabelId(self.tree.labels.len()), label.span);
            self.tree.labels.push(typed::Label { owner: self.current(), is_far: false });
            let state =
                LabelUse { id, declared, placed: None, is_outermost: false, is_in_reach: false, stray: None };
            if let Some(first) = self.frame().labels.insert(label.value, state) {
                let error = Diagnostic::error(
                    declared,
                    format!("the label `{}` is declared twice", self.text(declared)),
                );
                self.complain(error.related(first.declared, "first declared here"));
            }
        }
    }

    fn for_each_label(&mut self, statements: &[syntax::Statement], change: impl Fn(&mut LabelUse)) {
        for label in statements.iter().filter_map(|statement| statement.label) {
            self.frame().labels.get_mut(&label.value).map(&change);
        }
    }

    pub(super) fn note_outermost_labels(&mut self, body: &[syntax::Statement]) {
        self.for_each_label(body, |label| label.is_outermost = true);
    }

    pub(super) fn set_labels_in_reach(&mut self, statements: &[syntax::Statement], in_reach: bool) {
        self.for_each_label(statements, |label| label.is_in_reach = in_reach);
    }

    pub(super) fn place_label(&mut self, label: Label) -> Option<LabelId> {
        let text = self.text(label.span);
        let Some(state) = self.frame().labels.get_mut(&label.value) else {
            let error =
                Diagnostic::error(label.span, format!("the label `{text}` is not declared in this block"));
            self.miss(error.help(format!("add `label {text};` to its declarations")));
            return None;
        };
        let id = state.id;
        match state.placed.replace(label.span) {
            None => Some(id),
            Some(first) => {
                let error = Diagnostic::error(label.span, format!("the label `{text}` is on two statements"));
                self.report(error.related(first, "first here"))
            }
        }
    }

    pub(super) fn goto(&mut self, label: Label) -> Option<LabelId> {
        let current = self.current();
        let found = self
            .frames
            .iter_mut()
            .rev()
            .find_map(|frame| Some((frame.routine, frame.labels.get_mut(&label.value)?)));
        let Some((owner, state)) = found else {
            self.miss(Diagnostic::error(
                label.span,
                format!("the label `{}` is not declared", self.text(label.span)),
            ));
            return None;
        };
        if !if owner == current { state.is_in_reach } else { state.is_outermost } {
            state.stray.get_or_insert(label.span);
        }
        self.tree.labels[state.id.0].is_far |= owner != current;
        self.tree.routines[owner.0].has_far_labels |= owner != current;
        Some(state.id)
    }

    pub(super) fn check_labels_are_placed(&mut self) {
        let mut labels: Vec<_> = self.frame().labels.drain().map(|(_, label)| label).collect();
        labels.sort_by_key(|label| label.declared.start);
        for label in labels {
            let text = self.text(label.declared);
            match (label.placed, label.stray) {
                (Some(placed), Some(goto)) => {
                    let error = Diagnostic::error(goto, "a `goto` cannot lead into a structured statement");
                    self.complain(error.related(placed, "the label is here"));
                }
                (None, stray) if stray.is_some() || self.is_iso() => {
                    self.miss(Diagnostic::error(
                        stray.unwrap_or(label.declared),
                        format!("no statement has the label `{text}`"),
                    ));
                }
                _ => {}
            }
        }
    }
}
