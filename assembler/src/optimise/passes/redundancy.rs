//! Folds each instruction again, and removes it if one that dominates it has done the same: a
//! computation, a check, or a load of what was not written since.

use pmachine_core::isa::stack::Add;
use rustc_hash::FxHashMap;

use super::effects::{Areas, Effects};
use crate::code::Code;
use crate::optimise::fold::Builder;
use crate::optimise::graph::{Graph, VISITS_PER_BLOCK, Visit};
use crate::optimise::ir::{Block, Function, Op, Value};

/// A load is not reused past more writes than this.
const MAX_WRITES_BETWEEN: usize = 48;

/// A value is not kept alive past more instructions than this.
const MAX_DISTANCE: usize = 200;

type Key = (Op, [Value; 4]);

#[derive(Clone, Copy)]
struct Known {
    value: Value,
    /// How many writes and instructions came before it, on the way from the entry.
    writes: usize,
    time: usize,
}

#[derive(Default)]
struct Table {
    known: FxHashMap<Key, Known>,
    undo: Vec<(Key, Option<Known>)>,
    /// The areas of each write on the way from the entry.
    writes: Vec<Areas>,
}

fn key(op: Op, args: &[Value]) -> Key {
    (op, std::array::from_fn(|at| args.get(at).copied().unwrap_or(Value::ZERO)))
}

impl Table {
    fn insert(&mut self, key: Key, value: Value) {
        let known = Known { value, writes: self.writes.len(), time: self.undo.len() };
        self.undo.push((key, self.known.insert(key, known)));
    }

    /// The value of an operation that reads `areas`.
    fn find(&self, key: &Key, areas: Areas) -> Option<Value> {
        let known = self.known.get(key).filter(|known| self.undo.len() - known.time <= MAX_DISTANCE)?;
        let since = &self.writes[known.writes..];
        let holds = areas == 0
            || since.len() <= MAX_WRITES_BETWEEN && since.iter().all(|written| written & areas == 0);
        holds.then_some(known.value)
    }

    fn forget_since(&mut self, (entries, writes): (usize, usize)) {
        self.writes.truncate(writes);
        for (key, before) in self.undo.drain(entries..).rev() {
            match before {
                Some(known) => self.known.insert(key, known),
                None => self.known.remove(&key),
            };
        }
    }

    /// Takes note of an instruction, and gives the earlier value that makes it needless.
    fn visit(&mut self, f: &Function, value: Value, effects: &Effects<'_>) -> Option<Value> {
        let inst = &f[value];
        if inst.writes() {
            self.writes.extend(Some(effects.of(inst).writes).filter(|&areas| areas != 0));
            let is_byte = |value| f.as_constant(value).is_some_and(|number| u8::try_from(number).is_ok());
            let load = match inst.op {
                Op::Store(place) => Op::Load(place),
                Op::StoreByte(place) if is_byte(inst.args[1]) => Op::LoadByte(place),
                _ => return None,
            };
            self.insert(key(load, &inst.args[..1]), inst.args[1]);
            return None;
        }
        let areas = if let Some(place) = inst.loaded() { effects.areas(place)? } else { 0 };
        let found = self.find(&key(inst.op, &inst.args), areas);
        if found.is_none() && !f.is_cheap(value) {
            self.insert(key(inst.op, &inst.args), value);
        }
        found
    }
}

/// Without `effects`, only folds.
pub fn remove_redundancy(f: &mut Function, code: &Code<'_>, effects: Option<&Effects<'_>>) {
    let graph = Graph::new(f);
    let on_the_way = effects.map(|effects| writes_on_the_way(&graph, &effects.writes_of_blocks(f)));
    let (mut table, mut marks, mut builder) = (Table::default(), vec![], Builder::new(f, code));
    for &visit in &graph.walk {
        let Visit::Enter(block) = visit else {
            table.forget_since(marks.pop().unwrap_or_default());
            continue;
        };
        marks.push((table.undo.len(), table.writes.len()));
        table.writes.extend(on_the_way.as_ref().map(|areas| areas[block]).filter(|&areas| areas != 0));
        // The step of a counting loop stays where it is, to be fused with the test before it.
        let Block { ref insts, ref exit, .. } = builder.f.blocks[block];
        let only_counts = matches!((&insts[..], &exit.edges[..]), ([step], [edge]) if edge.to <= block && edge.args.contains(step) && matches!(builder.f[*step].op, Op::Binary(Add::OPCODE, _)));
        let mut kept = vec![];
        for value in std::mem::take(&mut builder.f.blocks[block].insts) {
            builder.f.resolve_args(value);
            let inst = builder.f[value].clone();
            builder.position = inst.position;
            match builder.simpler(inst.op, &inst.args) {
                Some(simpler) => builder.f.replace(value, simpler),
                None if inst.op == Op::Same => {}
                None => {
                    builder.f[value].traps &= builder.may_trap(inst.op, &inst.args);
                    builder.made.push(value);
                }
            }
            for made in builder.made.drain(..) {
                builder.f.resolve_args(made);
                match effects
                    .filter(|_| !only_counts)
                    .and_then(|effects| table.visit(builder.f, made, effects))
                {
                    Some(earlier) => builder.f.replace(made, earlier),
                    None => kept.push(made),
                }
            }
        }
        builder.f.blocks[block].insts = kept;
    }
}

/// For each block, what may be written between the end of its dominator and its own start.
fn writes_on_the_way(graph: &Graph, writes: &[Areas]) -> Vec<Areas> {
    let (mut on_the_way, mut seen_for) = (vec![0; writes.len()], vec![usize::MAX; writes.len()]);
    let mut budget = VISITS_PER_BLOCK * writes.len();
    for (block, predecessors) in graph.predecessors.iter().enumerate() {
        let mut areas = 0;
        for &(mut from, _) in predecessors.iter().filter(|(from, _)| *from < block) {
            while from != graph.dominators[block] && std::mem::replace(&mut seen_for[from], block) != block {
                areas |= writes[from] | on_the_way[from];
                from = graph.dominators[from];
                budget = budget.saturating_sub(1);
                if budget == 0 {
                    (areas, from) = (Areas::MAX, graph.dominators[block]);
                }
            }
        }
        if predecessors.last().is_some_and(|&(from, _)| from >= block) {
            areas |= match graph.loop_of[block].map(|index| &graph.loops[index]) {
                Some(found) if found.header() == block => {
                    found.blocks.iter().fold(0, |all, &inner| all | writes[inner])
                }
                _ => Areas::MAX,
            };
        }
        on_the_way[block] = areas;
    }
    on_the_way
}
