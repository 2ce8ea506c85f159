//! Finds what becomes of the register that each instruction fills, since P-code must prepare for it at once.

use crate::block::distributed::{Action, Code, Instruction};
use crate::block::linear::{Linear, Routine};

#[derive(Clone, Copy)]
pub enum Consumer {
    /// `apply`. With `before_call`, another function is called first.
    Argument {
        position: usize,
        before_call: bool,
    },
    /// `store`, which stores there.
    Target,
    Other,
}

/// The consumer for each element of a routine's code.
pub fn of(code: &[Linear]) -> Vec<Consumer> {
    let mut consumers = vec![Consumer::Other; code.len()];
    // Which element filled each register. The first stands for the location of `result`.
    let mut producers = vec![0];
    let mut last_call = 0;
    for (at, linear) in code.iter().enumerate() {
        let (taken, fills) = effect(*linear);
        let first = producers.len() - taken;
        match linear {
            Linear::Do(Instruction::Act(Action::Store, _)) => consumers[producers[first]] = Consumer::Target,
            Linear::Do(Instruction::Act(Action::Apply(_), _)) => {
                for (position, &producer) in producers[first..].iter().enumerate() {
                    consumers[producer] = Consumer::Argument { position, before_call: producer < last_call };
                }
                last_call = at;
            }
            _ => {}
        }
        producers.truncate(first);
        producers.extend(fills.then_some(at));
    }
    consumers
}

/// How many registers it takes, and whether it fills one. A checked function is kept apart from them.
fn effect(linear: Linear) -> (usize, bool) {
    match linear {
        Linear::Do(Instruction::Act(action, _)) => match action {
            Action::Const(_) | Action::Read => (0, true),
            Action::Fetch => (1, true),
            Action::Operate(operator) => (operator.operands(), true),
            Action::Apply(arguments) => (arguments, true),
            Action::Print | Action::Check(_) | Action::Pass(_) | Action::Goto => (1, false),
            Action::Store => (2, false),
        },
        Linear::Do(Instruction::Selec(..) | Instruction::MkFun(_) | Instruction::MkLabel(_))
        | Linear::Pass(_) => (0, true),
        Linear::Test(_) | Linear::ReleaseFun => (1, false),
        Linear::Do(Instruction::Label(_)) | Linear::Place(_) | Linear::Cont(_) => (0, false),
        Linear::Block(_) | Linear::ReleaseBlock => (0, false),
    }
}

/// For each label, whether it is passed as an argument or jumped to from an inner function.
pub fn landings(code: &Code, routines: &[Routine]) -> Vec<bool> {
    let mut landings = vec![false; code.labels.len()];
    for routine in routines {
        for pair in routine.code.windows(2) {
            if let Linear::Do(Instruction::MkLabel(label)) = pair[0] {
                let is_jump = matches!(pair[1], Linear::Do(Instruction::Act(Action::Goto, _)));
                landings[label.0] |= !is_jump || code[code[label].frame].function != routine.function;
            }
        }
    }
    landings
}
