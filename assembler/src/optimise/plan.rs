//! What is decided for each procedure before it is optimised: how hard to try, which of its
//! instructions stay in stack form, and whether it needs its static link.

use crate::code::Number;
use crate::flow::{Callee, Flow, MAIN, ProcedureId};
use crate::pcode::Instruction;

/// A procedure of more instructions outgrows the processor's caches, and each pass over it costs
/// far more than its size suggests.
const MAX_FOR_FULL_EFFORT: usize = 100_000;

/// How hard to try. A procedure that does not fit the window is tried again with less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// It stays in stack form.
    None,
    /// Nothing is done that keeps many values alive.
    Modest,
    Full,
}

pub struct Plan {
    pub efforts: Vec<Effort>,
    /// Whether anything follows the static link in a procedure's frame.
    pub needs_link: Vec<bool>,
    /// Whether an `lda` gives the procedure's frame.
    pub frame_taken: Vec<bool>,
}

/// The most that can be tried for a procedure.
pub fn best_effort(flow: &Flow<'_>, id: ProcedureId) -> Effort {
    let (frame, procedure) = (&flow.heights.frames[id], &flow.procedures.list[id]);
    let prologue_stands_apart = |settles: Number| {
        let stays_on_its_side = |&at: &Number| {
            crate::flow::successors(flow.code, at).all(|next| (next <= settles) == (at < settles))
        };
        procedure.landings.is_empty()
            && procedure.entry <= settles
            && procedure.body.iter().all(stays_on_its_side)
    };
    let regular = frame.irregular.is_none()
        && (frame.grows.is_none() || frame.settles.is_some_and(prologue_stands_apart));
    match procedure.body.len() {
        _ if !regular => Effort::None,
        ..=MAX_FOR_FULL_EFFORT => Effort::Full,
        _ => Effort::Modest,
    }
}

impl Plan {
    pub fn new(flow: &Flow<'_>, efforts: Vec<Effort>) -> Self {
        let count = efforts.len();
        let mut this = Self { efforts, needs_link: vec![false; count], frame_taken: vec![false; count] };
        this.find_links(flow);
        this
    }

    /// The instructions of a procedure that stay in stack form: all, none, or the prologue in which
    /// its frame grows.
    pub fn stack_part<'a>(&self, flow: &Flow<'a>, id: ProcedureId) -> &'a [Number] {
        let body = &flow.procedures.list[id].body[..];
        match (self.efforts[id], flow.heights.frames[id].settles) {
            (Effort::None, _) => body,
            (_, Some(settles)) => &body[..body.partition_point(|&at| at <= settles)],
            _ => &[],
        }
    }

    fn find_links(&mut self, flow: &Flow<'_>) {
        use Instruction::*;
        // Slot form knows where the main program's frame is without following links.
        let is_walked = |id, links| flow.nesting.ancestor(id, links) != Some(MAIN);
        let (mut walks, mut walks_for_callee) = (vec![], vec![vec![]; self.efforts.len()]);
        for (id, procedure) in flow.procedures.reachable() {
            let in_stack_form = self.stack_part(flow, id).len();
            for (index, &at) in procedure.body.iter().enumerate() {
                let instruction = flow.code.instructions[at];
                if let Lda(links, 0) = instruction
                    && let Some(owner) = flow.nesting.ancestor(id, links)
                {
                    self.frame_taken[owner] = true;
                }
                match instruction {
                    Mst(links) if index < in_stack_form => walks.push((id, links)),
                    Lod(_, links, _)
                    | Str(_, links, _)
                    | Lda(links, _)
                    | Mstf(links, _)
                    | Cupi(links, ..)
                        if index < in_stack_form || is_walked(id, links) =>
                    {
                        walks.push((id, links))
                    }
                    _ => {}
                }
            }
            for call in &flow.heights.frames[id].calls {
                match (flow.code.instructions[call.mark], call.callee) {
                    (Mst(links), _) if !is_walked(id, links) => {}
                    (Mst(links), Callee::Direct(callee)) => walks_for_callee[callee].push((id, links)),
                    (Mst(links), Callee::Indirect(_)) => walks.push((id, links)),
                    _ => {}
                }
            }
        }
        while let Some((from, links)) = walks.pop() {
            let frames = std::iter::successors(Some(from), |&id| flow.nesting.ancestor(id, 1));
            for id in frames.take(links.into()) {
                self.needs_link[id] = true;
                walks.append(&mut walks_for_callee[id]);
            }
        }
    }
}
