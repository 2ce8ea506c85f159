//! The optimiser: from stack form to slot form.
//!
//! Each procedure is [lifted](lift) to a [`Function`], improved by the [`passes`] if the program is
//! strict, and [lowered](lower) to slot form. One that cannot be stays in stack form beside the rest.

mod dominators;
mod fold;
mod graph;
mod ir;
mod lift;
mod lower;
mod passes;
mod plan;
mod variables;
mod wide;

use self::ir::{ENTRY, End, Function, Op};
use self::passes::cache::cache;
use self::passes::clean::clean;
use self::passes::effects::Effects;
use self::passes::hoist::hoist;
use self::passes::inline::{Candidate, Inliner};
use self::passes::promote::promote;
use self::passes::ranges::use_ranges;
use self::passes::redundancy::remove_redundancy;
use self::plan::{Effort, Plan};
use self::variables::Variables;
use crate::code::Code;
use crate::flow::{Flow, MAIN, Odd, ProcedureId};
use crate::image::Assembly;
use crate::image::debug::Scope;

/// Why a procedure was not made into slot form.
#[derive(Clone, Copy, Debug)]
enum Failure {
    /// It has more values alive at once than the window holds.
    TooManyValues,
    StaysInStackForm,
    /// Only the stack form of the whole program is sure to do as the book says.
    Odd,
}

impl From<Odd> for Failure {
    fn from(_: Odd) -> Self {
        Self::Odd
    }
}

/// How often the program is tried, each time with less effort for the procedures that failed.
const MAX_TRIES: usize = 6;

/// The program in slot form, unless all of it must stay in stack form.
pub fn assemble(flow: &Flow<'_>, machine: u32) -> Option<Assembly> {
    let mut efforts = Vec::from_iter((0..flow.procedures.list.len()).map(|id| plan::best_effort(flow, id)));
    for _ in 0..MAX_TRIES {
        let plan = Plan::new(flow, efforts.clone());
        let mut unit = Unit {
            flow,
            machine,
            variables: Variables::new(flow, &plan),
            plan,
            functions: vec![None; efforts.len()],
            live: vec![],
            scopes: crate::stack_form::scopes(flow.procedures),
            failures: vec![],
        };
        if let Some(assembly) = unit.assemble() {
            return Some(assembly);
        }
        for (id, failure) in unit.failures {
            efforts[id] = match (failure, unit.plan.efforts[id]) {
                (Failure::Odd, _) => return None,
                (Failure::TooManyValues, Effort::Full) => Effort::Modest,
                _ => Effort::None,
            };
        }
    }
    None
}

/// Follows through what a rewrite has made known.
fn refold(f: &mut Function, code: &Code<'_>) {
    clean(f);
    remove_redundancy(f, code, None);
    clean(f);
}

/// One try at the whole program.
struct Unit<'a> {
    flow: &'a Flow<'a>,
    /// See [`Options::machine`](crate::Options::machine).
    machine: u32,
    plan: Plan,
    variables: Variables,
    /// None for a procedure that is in stack form, or is not needed.
    functions: Vec<Option<Function>>,
    /// The procedures that are needed, each after those that it calls, recursion apart.
    live: Vec<ProcedureId>,
    scopes: Vec<Scope>,
    failures: Vec<(ProcedureId, Failure)>,
}

impl Unit<'_> {
    /// Whether the code may have the instructions of the feature `fused`.
    fn may_fuse(&self) -> bool {
        self.machine > 1 && self.flow.code.program.strict
    }

    fn assemble(&mut self) -> Option<Assembly> {
        for (id, _) in
            self.flow.procedures.reachable().filter(|&(id, _)| self.plan.efforts[id] != Effort::None)
        {
            match lift::lift(self.flow, &self.plan, &mut self.variables, id) {
                Ok(f) => clean(self.functions[id].insert(f)),
                Err(failure) => self.failures.push((id, failure)),
            }
        }
        self.failures.is_empty().then_some(())?;
        self.survey();
        if self.flow.code.program.strict {
            self.promote()?;
            self.inline();
            self.survey();
            self.promote()?;
            self.survey();
            self.improve()?;
            self.survey();
        }
        lower::lower(self)
    }

    /// The procedures that one calls by name or takes the address of, once for each time.
    fn named_by(&self, id: ProcedureId) -> Vec<ProcedureId> {
        let (flow, stack_part) = (self.flow, self.plan.stack_part(self.flow, id));
        let in_stack_form = stack_part.iter().filter_map(|&at| flow.code.code_named_by(at));
        let mut named = Vec::from_iter(in_stack_form.filter_map(|entry| flow.procedures.at(entry)));
        if let Some(f) = &self.functions[id] {
            let address =
                |value| if let Op::Code(entry) = f[value].op { flow.procedures.at(entry) } else { None };
            named.extend(f.callees().chain(f.placed().filter_map(address)));
        }
        named.retain(|&callee| flow.procedures.list[callee].reachable);
        named
    }

    /// Drops the procedures that are not needed, and finds how the rest use the variables.
    fn survey(&mut self) {
        let count = self.functions.len();
        let named = Vec::from_iter((0..count).map(|id| self.named_by(id)));
        let roots = self
            .flow
            .procedures
            .reachable()
            .filter(|(id, procedure)| *id == MAIN || procedure.exported.is_some());
        self.live = graph::postorder(count, roots.map(|(id, _)| id), |id, n| named[id].get(n).copied());
        let mut all = std::mem::replace(&mut self.functions, vec![None; count]);
        self.live.iter().for_each(|&id| self.functions[id] = all[id].take());
        self.variables.survey(self.functions.iter().flatten());
    }

    fn promote(&mut self) -> Option<()> {
        for f in self.functions.iter_mut().flatten() {
            let limit = match self.plan.efforts[f.id] {
                // An `ljp` brings no values with it.
                _ if f.blocks[ENTRY].exit.end == End::Landings => 0,
                Effort::Full => 100,
                _ => 40,
            };
            match promote(f, &self.variables, limit) {
                Ok(true) => refold(f, self.flow.code),
                Ok(false) => {}
                Err(failure) => self.failures.push((f.id, failure)),
            }
        }
        self.failures.is_empty().then_some(())
    }

    fn inline(&mut self) {
        let mut mentions = vec![0; self.functions.len()];
        self.live.iter().flat_map(|&id| self.named_by(id)).for_each(|callee| mentions[callee] += 1);
        let mut candidates = vec![None; self.functions.len()];
        for &id in &self.live {
            let Some(mut f) = self.functions[id].take() else { continue };
            let (procedure, full) = (&self.flow.procedures.list[id], self.plan.efforts[id] == Effort::Full);
            let frame_is_fixed = self.plan.stack_part(self.flow, id).is_empty();
            let copyable = full && frame_is_fixed && id != MAIN && !self.plan.frame_taken[id];
            let called_once = mentions[id] == 1 && procedure.exported.is_none();
            let mut inliner =
                Inliner { variables: &mut self.variables, scopes: &mut self.scopes, frame_is_fixed };
            if full
                && inliner
                    .inline_calls(&mut f, |callee| self.functions[callee].as_ref().zip(candidates[callee]))
            {
                refold(&mut f, self.flow.code);
            }
            if copyable && let Some(candidate) = Candidate::new(&f, inliner.variables, called_once) {
                if !f.callees().any(|callee| callee == id) {
                    candidates[id] = Some(candidate);
                } else if let copy = f.clone()
                    && inliner.inline_calls(&mut f, |callee| (callee == id).then_some((&copy, candidate)))
                {
                    refold(&mut f, self.flow.code);
                }
            }
            self.functions[id] = Some(f);
        }
    }

    fn improve(&mut self) -> Option<()> {
        let code = self.flow.code;
        let has_stack_part = |id| !self.plan.stack_part(self.flow, id).is_empty();
        let effects = Effects::new(code, &self.variables, &self.functions, has_stack_part);
        for f in self.functions.iter_mut().flatten().filter(|f| self.plan.efforts[f.id] == Effort::Full) {
            let tidy = |f: &mut Function| {
                remove_redundancy(f, code, Some(&effects));
                clean(f);
            };
            let has_loops = f.has_cycle();
            if has_loops {
                cache(f, code, &mut self.variables, &effects);
                if let Err(failure) = promote(f, &self.variables, 0) {
                    self.failures.push((f.id, failure));
                    continue;
                }
                clean(f);
            }
            tidy(f);
            use_ranges(f);
            tidy(f);
            if has_loops {
                hoist(f, &self.variables, &effects);
                tidy(f);
            }
        }
        self.failures.is_empty().then_some(())
    }
}
