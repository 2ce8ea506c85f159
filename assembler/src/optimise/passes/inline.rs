//! Puts copies of procedures in the place of their calls. Each copy has a scope of its own, so
//! backtraces still show the call.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::flow::{MAIN, ProcedureId};
use crate::image::debug::{Position, Scope};
use crate::optimise::graph::Graph;
use crate::optimise::ir::{BlockId, ENTRY, Edge, End, Exit, Function, Inst, Op, Value};
use crate::optimise::variables::Variables;

/// The sizes up to which a procedure is copied: to any call, to a call in a loop, to its own
/// calls of itself, and to the only call that it has. The last is larger for the main program,
/// which is not copied again in its turn.
const SIZE_ANYWHERE: usize = 14;
const SIZE_IN_LOOP: usize = 50;
const SIZE_RECURSIVE: usize = 20;
const SIZE_CALLED_ONCE: usize = 120;
const SIZE_CALLED_ONCE_BY_MAIN: usize = 500;

/// How much a caller may grow, beyond doubling.
const MAX_GROWTH: usize = 3000;

/// The cells of variables that one copy, and all copies together, may add to a frame.
const MAX_CELLS: i32 = 16;
const MAX_CELLS_IN_ALL: i32 = 96;

/// A procedure that may be copied.
#[derive(Clone, Copy)]
pub struct Candidate {
    size: usize,
    cells: i32,
    called_once: bool,
}

impl Candidate {
    /// None if the function needs a frame of its own.
    pub fn new(f: &Function, variables: &Variables, called_once: bool) -> Option<Self> {
        let lends_frame =
            |value: Value| matches!(f[value].op, Op::Call { .. }) && f.is_own_frame(f[value].args[0]);
        let mut own: Vec<_> = f.placed().filter_map(|value| f[value].place()?.variable).collect();
        own.retain(|&id| variables[id].owner == f.id);
        own.sort_unstable();
        own.dedup();
        let cells = own.iter().fold(0i32, |cells, &id| cells.saturating_add(variables[id].cells));
        let fits =
            cells <= MAX_CELLS && f.blocks[ENTRY].exit.end != End::Landings && !f.placed().any(lends_frame);
        fits.then(|| Self { size: f.size(), cells, called_once })
    }
}

pub struct Inliner<'a> {
    pub variables: &'a mut Variables,
    pub scopes: &'a mut Vec<Scope>,
    /// Whether the caller's frame can take more variables. One that grows cannot.
    pub frame_is_fixed: bool,
}

impl Inliner<'_> {
    /// Inlines the calls that are worth it, and says whether there were any.
    pub fn inline_calls<'a>(
        &mut self,
        f: &mut Function,
        candidate: impl Fn(ProcedureId) -> Option<(&'a Function, Candidate)>,
    ) -> bool {
        if !f.callees().any(|callee| candidate(callee).is_some()) {
            return false;
        }
        let (graph, count) = (Graph::new(f), f.blocks.len());
        let (mut room, mut room_in_frame) =
            (f.size() + MAX_GROWTH, if self.frame_is_fixed { MAX_CELLS_IN_ALL } else { 0 });
        // Calls in loops have the first claim to the room.
        let mut blocks = Vec::from_iter(0..count);
        blocks.sort_by_key(|&block| std::cmp::Reverse(graph.depths[block]));
        for original in blocks {
            let (mut block, exit) = (original, std::mem::take(&mut f.blocks[original].exit));
            for value in std::mem::take(&mut f.blocks[original].insts) {
                let worth_it = |&(callee, Candidate { size, cells, called_once }): &(&Function, _)| {
                    let limit = match graph.depths[original] {
                        _ if callee.id == f.id => SIZE_RECURSIVE,
                        _ if called_once && f.id == MAIN => SIZE_CALLED_ONCE_BY_MAIN,
                        _ if called_once => SIZE_CALLED_ONCE,
                        0 => SIZE_ANYWHERE,
                        _ => SIZE_IN_LOOP,
                    };
                    size <= limit.min(room) && cells <= room_in_frame
                };
                if let Op::Call { callee: Some(callee), .. } = f[value].op
                    && let Some((callee, copy)) = candidate(callee).filter(worth_it)
                {
                    (room, room_in_frame) = (room - copy.size, room_in_frame - copy.cells);
                    block = self.splice(f, block, value, callee);
                } else {
                    f.blocks[block].insts.push(value);
                }
            }
            f.blocks[block].exit = exit;
        }
        f.blocks.len() > count
    }

    /// Ends `block` with a jump to a copy of `callee`, and gives the block that the copy returns to.
    fn splice(&mut self, f: &mut Function, block: BlockId, call: Value, callee: &Function) -> BlockId {
        let Inst { args, position: call_position, .. } = f[call].clone();
        let first = f.blocks.len();
        f.blocks.extend(callee.blocks.iter().cloned());
        f.blocks[block].exit = Exit::jump(Edge { to: first, args: args[1..].into() }, call_position);
        let after = f.new_block();
        let result = f.new_parameter(after);
        f.replace(call, result);

        let defined = callee.blocks.iter().flat_map(|block| block.parameters.iter().chain(&block.insts));
        let copies: FxHashMap<_, _> = defined.map(|&value| (value, f.push(callee[value].clone()))).collect();
        let link = f[args[0]].op;
        let rename = |f: &mut Function, value: &mut Value| {
            *value = match (callee[*value].op, link) {
                (Op::Const(number), _) => f.constant(number),
                (Op::Frame(0), _) => f.frame(0),
                (Op::Frame(links), Op::Frame(to_link)) => f.frame(to_link + links - 1),
                (Op::Frame(_), _) => Value::ZERO,
                _ => copies[value],
            }
        };
        let (mut scopes, mut variables) = (FxHashMap::default(), FxHashMap::default());
        for number in first..after {
            let mut block = std::mem::take(&mut f.blocks[number]);
            for value in block.parameters.iter_mut().chain(&mut block.insts) {
                *value = copies[value];
            }
            for &value in &block.insts {
                let mut inst = f[value].clone();
                inst.args.iter_mut().for_each(|arg| rename(f, arg));
                inst.position = self.position(inst.position, call_position, &mut scopes);
                if let Some(id) = inst.place_mut().and_then(|place| place.variable.as_mut())
                    && self.variables[*id].owner == callee.id
                {
                    let cells = self.variables[*id].cells;
                    *id = *variables.entry(*id).or_insert_with(|| self.variables.add(f.id, None, cells));
                }
                f[value] = inst;
            }
            let exit = &mut block.exit;
            exit.uses_mut().for_each(|used| rename(f, used));
            exit.edges.iter_mut().for_each(|edge| edge.to += first);
            exit.position = self.position(exit.position, call_position, &mut scopes);
            if exit.end == End::Return {
                let args = smallvec![exit.operand.unwrap_or(Value::ZERO)];
                *exit = Exit::jump(Edge { to: after, args }, exit.position);
            }
            f.blocks[number] = block;
        }
        after
    }

    /// A position of the callee, as one of the copy that is made for `call`.
    fn position(&mut self, position: Position, call: Position, copied: &mut FxHashMap<u32, u32>) -> Position {
        if !copied.contains_key(&position.scope) {
            let Scope { name, inlined_at } = self.scopes[position.scope as usize];
            let inlined_at = Some(inlined_at.map_or(call, |inner| self.position(inner, call, copied)));
            copied.insert(position.scope, self.scopes.len() as u32);
            self.scopes.push(Scope { name, inlined_at });
        }
        Position { scope: copied[&position.scope], ..position }
    }
}
