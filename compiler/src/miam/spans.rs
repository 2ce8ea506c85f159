//! Finds the least span that the T-locale can have at each step, so that most of its sites need no check.
//!
//! The text alone does not say which locale that is: a `GOTO` takes T along to any other part of it.

use super::program::{Action, LabelId, Operand, Program};

/// The least span before each step.
pub fn least_spans(program: &Program) -> Vec<i32> {
    let graph = Graph::new(program);
    let mut starts = vec![(program.constant_span, 0)];
    for (at, step) in program.steps.iter().enumerate() {
        match step.action {
            Action::Establish { span, .. } => starts.push((span, at + 1)),
            Action::Jump(_, label) => starts.push((0, graph.places[label.0])),
            _ => {}
        }
    }
    // The smallest go first, so the first span to reach a step is its least.
    starts.sort_unstable();
    let mut spans = vec![None; graph.completed + 1];
    for (span, start) in starts {
        let mut work = vec![start];
        while let Some(at) = work.pop() {
            if spans[at].is_none() {
                spans[at] = Some(span);
                graph.successors(at, &mut work);
            }
        }
    }
    spans.into_iter().take(program.steps.len()).map(|span| span.unwrap_or(0)).collect()
}

/// The ways in which one T-locale gets from step to step.
struct Graph<'a> {
    program: &'a Program,
    /// The step of each label.
    places: Vec<usize>,
    /// After the steps and the end comes a node that every computed jump goes through.
    computed: usize,
    /// The same for `COMPLETE`.
    completed: usize,
}

impl<'a> Graph<'a> {
    fn new(program: &'a Program) -> Self {
        let mut places = vec![0; program.labels.len()];
        for (at, step) in program.steps.iter().enumerate() {
            if let Action::Label(label) | Action::Down(label, _) = step.action {
                places[label.0] = at;
            }
        }
        Self { program, places, computed: program.steps.len() + 1, completed: program.steps.len() + 2 }
    }

    fn successors(&self, at: usize, work: &mut Vec<usize>) {
        let place = |label: &LabelId| self.places[label.0];
        let target = |operand: &Operand| match operand {
            Operand::Label(label) => Some(place(label)),
            Operand::Content(_) => Some(self.computed),
            _ => None,
        };
        let steps = &self.program.steps;
        match steps.get(at).map(|step| &step.action) {
            None if at == self.computed => work.extend(self.program.stored_labels.iter().map(place)),
            None if at == self.completed => work.extend(steps.iter().filter_map(|step| match &step.action {
                Action::Spawn { afterwards, .. } => Some(place(afterwards)),
                _ => None,
            })),
            None | Some(Action::Finish | Action::Jump(..)) => {}
            // By the dynamic requirement of 3.2.b, this locale is T again after the `FIN`.
            Some(Action::Establish { finish, .. }) => work.push(finish + 1),
            Some(Action::Goto(label)) => work.extend(target(label)),
            Some(Action::Compare { target: label, .. }) => {
                work.extend(target(label).into_iter().chain([at + 1]))
            }
            Some(Action::Unless(_, label)) => work.extend([place(label), at + 1]),
            Some(Action::Case { otherwise, arms, .. }) => {
                work.extend(arms.iter().chain([otherwise]).map(place))
            }
            Some(Action::Spawn { others, .. }) => work.extend(others.iter().map(place).chain([at + 1])),
            Some(Action::Complete) => work.push(self.completed),
            Some(_) => work.push(at + 1),
        }
    }
}
