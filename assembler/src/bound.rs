//! The most STORE that a run can need: the longest path through the graph of calls.

use std::collections::{BTreeSet, HashMap};

use pmachine_core::isa::frame::MARK;

use crate::code::{Code, Number};
use crate::flow::{Callee, Flow, MAIN, Odd, ProcedureId};
use crate::pcode::{Exported, Instruction, Label, Signature, Type};
use crate::source::file_and_line;
use crate::tasks::{self, Stack};

/// A proven bound.
pub struct Known {
    pub cells: u32,
    /// The chain of calls that needs them, outermost first.
    pub calls: Vec<u32>,
}

/// A bound, or why there is none.
pub type Bound = Result<Known, String>;

/// What a procedure needs, as it was assembled.
#[derive(Clone, Default)]
pub struct Needs {
    /// The cells from its MP that it uses itself.
    pub extent: i64,
    pub calls: Vec<Call>,
}

#[derive(Clone)]
pub struct Call {
    /// The distance from the caller's MP to the callee's.
    pub offset: i64,
    pub callee: Callee,
    /// The inlined procedures that it is in, innermost first.
    pub through: Vec<u32>,
}

impl Needs {
    /// What a procedure needs in stack form.
    pub fn of_stack_form(flow: &Flow<'_>, id: ProcedureId) -> Self {
        let frame = &flow.heights.frames[id];
        let calls = frame.calls.iter().map(|call| Call {
            offset: flow.heights.at(call.mark).unwrap_or(0),
            callee: call.callee,
            through: vec![],
        });
        Self { extent: frame.extent, calls: calls.collect() }
    }
}

fn place(code: &Code<'_>, at: Number) -> String {
    match file_and_line(code.line(at), code.files.len()) {
        (_, 0) => "the run-time library".into(),
        (file, line) => format!("{}:{line}", code.files[file]),
    }
}

/// Why a program that does something odd has no bound.
pub fn reason(code: &Code<'_>, odd: Odd) -> String {
    format!("the stack cannot be followed: the instruction at {} {}", place(code, odd.at), odd.what)
}

/// The bound of a program whose variables take `globals` cells, and the stack of each of its tasks.
pub fn bound(flow: &Flow<'_>, needs: &[Needs], globals: u32) -> (Bound, Vec<Stack>) {
    let mut paths = Paths::new(flow, needs);
    let stacks = tasks::stacks(flow.code.program, |task| {
        let id = entered_at(flow, task.entry);
        paths.reached([id]).into_iter().try_for_each(|id| refuse_unknown_stack(flow, id))?;
        paths.longest(id).map(|cells| cells.max(MARK as i64))
    });
    (bound_above(paths, i64::from(globals) + tasks::total(&stacks)), stacks)
}

fn entered_at(flow: &Flow<'_>, entry: Label) -> ProcedureId {
    flow.procedures.at(flow.code.target(entry)).expect("exports and tasks are entries")
}

/// The main program has ended before the tasks begin, so they may lie where its stack was. Exports run above
/// `reserved` cells.
fn bound_above(mut paths: Paths<'_>, reserved: i64) -> Bound {
    let flow = paths.flow;
    let exports = flow.code.program.exports.iter().filter_map(|export| match &export.item {
        Exported::Function(signature, entry) => Some((signature, entered_at(flow, *entry))),
        Exported::Variable(..) => None,
    });
    // A task cannot pass its own stack, whatever it does with it.
    let has_tasks = !flow.code.program.tasks.is_empty();
    let outside_tasks = paths.reached(exports.clone().map(|(_, id)| id).chain([MAIN]));
    for (id, _) in flow.procedures.reachable() {
        refuse_cells_elsewhere(flow, id)?;
        if !has_tasks || outside_tasks.contains(&id) {
            refuse_unknown_stack(flow, id)?;
        }
    }
    let mut deepest = (paths.longest(MAIN)?, MAIN);
    for (signature, id) in exports {
        deepest = deepest.max((reserved + copied_cells(signature) + paths.longest(id)?, id));
    }
    let mut calls = vec![];
    for node in std::iter::successors(Some(deepest.1), |&node| Some(paths.next[node]?.to)) {
        calls.extend((node < flow.procedures.list.len()).then_some(node as u32));
        calls.extend(paths.next[node].iter().flat_map(|edge| edge.through.iter().rev()));
    }
    Ok(Known { cells: deepest.0.max(reserved).clamp(1, u32::MAX.into()) as u32, calls })
}

/// The cells below an export's frame, for the host's copy of all that is passed by address.
fn copied_cells(signature: &Signature) -> i64 {
    let by_address =
        signature.parameters.iter().filter(|parameter| parameter.var || !parameter.ty.is_scalar());
    let result = signature.result.iter().filter(|ty| !ty.is_scalar());
    by_address.map(|parameter| &parameter.ty).chain(result).map(|ty| i64::from(ty.cells())).sum()
}

fn refuse_cells_elsewhere(flow: &Flow<'_>, id: ProcedureId) -> Result<(), String> {
    use Instruction::*;
    let body = &flow.procedures.list[id].body;
    let uses_heap = |&&at: &&Number| match flow.code.instructions[at] {
        New() | Lnp() | Trim() => true,
        Ldc(Type::Address, address) | Ldo(_, address) | Sro(_, address) => address < 0,
        _ => false,
    };
    if let Some(&at) = body.iter().find(uses_heap) {
        return Err(format!("the heap: it is used by {}", place(flow.code, at)));
    }
    // The book's first programs keep their variables above the stack, and say nowhere how many.
    let is_above_the_stack = |&&at: &&Number| match flow.code.instructions[at] {
        Ldc(Type::Address, address) => i64::from(address) > flow.heights.frames[MAIN].size,
        _ => false,
    };
    match body.iter().find(is_above_the_stack).filter(|_| !flow.code.program.strict) {
        Some(&at) => {
            Err(reason(flow.code, Odd { at, what: "names a cell above the main program's variables" }))
        }
        None => Ok(()),
    }
}

fn refuse_unknown_stack(flow: &Flow<'_>, id: ProcedureId) -> Result<(), String> {
    let (frame, name) = (&flow.heights.frames[id], &flow.procedures.list[id].name);
    if let Some(at) = frame.grows {
        return Err(format!("run-time array bounds: `{name}` allocates at {}", place(flow.code, at)));
    }
    match frame.irregular {
        Some(at) => {
            Err(reason(flow.code, Odd { at, what: "is reached with the stack at different heights" }))
        }
        None => Ok(()),
    }
}

#[derive(Clone, Copy)]
struct Edge<'a> {
    offset: i64,
    to: usize,
    through: &'a [u32],
}

/// The graph of calls. After the procedures comes a node for each kind of indirect call.
struct Paths<'a> {
    flow: &'a Flow<'a>,
    edges: Vec<Vec<Edge<'a>>>,
    /// At first the node's own extent; once it is done, the longest path from it.
    lengths: Vec<i64>,
    next: Vec<Option<Edge<'a>>>,
    /// How many of its edges were followed; none if it was not reached.
    progress: Vec<Option<usize>>,
}

impl<'a> Paths<'a> {
    fn new(flow: &'a Flow<'a>, needs: &'a [Needs]) -> Self {
        let (mut edges, mut indirect) = (vec![Vec::new(); needs.len()], HashMap::new());
        for (id, _) in flow.procedures.reachable().filter(|(_, procedure)| procedure.address_taken) {
            let node = *indirect.entry(flow.heights.frames[id].parameters as usize).or_insert(edges.len());
            edges.resize(edges.len().max(node + 1), Vec::new());
            edges[node].push(Edge { offset: 0, to: id, through: &[] });
        }
        for (edges, needs) in edges.iter_mut().zip(needs) {
            edges.extend(needs.calls.iter().filter_map(|call| {
                let to = match call.callee {
                    Callee::Direct(id) => id,
                    Callee::Indirect(cells) => *indirect.get(&cells)?,
                };
                Some(Edge { offset: call.offset, to, through: &call.through })
            }));
        }
        let lengths = (0..edges.len()).map(|node| needs.get(node).map_or(0, |needs| needs.extent)).collect();
        Self { flow, lengths, next: vec![None; edges.len()], progress: vec![None; edges.len()], edges }
    }

    /// The procedures that calls can lead to from these, which are among them.
    fn reached(&self, starts: impl IntoIterator<Item = usize>) -> BTreeSet<ProcedureId> {
        let (mut work, mut seen) = (Vec::from_iter(starts), BTreeSet::new());
        while let Some(node) = work.pop() {
            if seen.insert(node) {
                work.extend(self.edges[node].iter().map(|edge| edge.to));
            }
        }
        seen.retain(|&node| node < self.flow.procedures.list.len());
        seen
    }

    fn longest(&mut self, start: usize) -> Result<i64, String> {
        let mut path = vec![start];
        while let Some(&node) = path.last() {
            let followed = *self.progress[node].get_or_insert(0);
            let Some(&edge @ Edge { offset, to: callee, .. }) = self.edges[node].get(followed) else {
                path.pop();
                continue;
            };
            match self.progress[callee] {
                None => path.push(callee),
                Some(done) if done < self.edges[callee].len() => {
                    let cycle = path.iter().skip_while(|&&node| node != callee);
                    let procedure = cycle.filter_map(|&node| self.flow.procedures.list.get(node)).next();
                    // So that a later search finds the circle again.
                    path.iter().for_each(|&node| self.progress[node] = None);
                    return Err(format!(
                        "recursion: `{}` can call itself",
                        procedure.map_or("?", |found| &found.name)
                    ));
                }
                Some(_) => {
                    if offset + self.lengths[callee] > self.lengths[node] {
                        (self.lengths[node], self.next[node]) = (offset + self.lengths[callee], Some(edge));
                    }
                    self.progress[node] = Some(followed + 1);
                }
            }
        }
        Ok(self.lengths[start])
    }
}
