//! Keeps a variable that must stay in STORE, such as a global, in a temporary for the length of a
//! loop in which nothing else writes it.

use std::collections::BTreeMap;

use super::effects::{Effect, Effects};
use crate::code::Code;
use crate::image::debug::Position;
use crate::optimise::graph::{Graph, Loop};
use crate::optimise::ir::{BlockId, Edge, End, Exit, Function, Op, Place, Value};
use crate::optimise::variables::Variables;
use crate::pcode::Instruction;

/// The most cells that one loop keeps.
const MAX_CACHED: usize = 32;

#[derive(Clone, Copy)]
struct Cached {
    frame: Value,
    temporary: Place,
    written: bool,
    /// Whether STORE is brought up to date only when the loop is left.
    deferred: bool,
}

/// The temporaries are yet to be promoted.
pub fn cache(f: &mut Function, code: &Code<'_>, variables: &mut Variables, effects: &Effects<'_>) {
    let graph = Graph::with_preheaders(f);
    for around in &graph.loops {
        let preheader = graph.preheader(around);
        let cached = choose(f, &graph, around, variables, effects);
        let position = f.blocks[preheader].exit.position;
        for (&place, cell) in &cached {
            transfer(f, preheader, (place, cell.frame), (cell.temporary, Value::ZERO), position);
        }
        for &block in &around.blocks {
            redirect(f, block, &cached);
        }
        if cached.values().any(|cell| cell.written && cell.deferred) {
            around.blocks.iter().for_each(|&block| write_back(f, code, around, block, &cached));
        }
    }
}

fn choose(
    f: &Function,
    graph: &Graph,
    around: &Loop,
    variables: &mut Variables,
    effects: &Effects<'_>,
) -> BTreeMap<Place, Cached> {
    let (mut others, mut cells) = (Effect::default(), BTreeMap::<Place, (Value, bool, u64)>::new());
    for &block in &around.blocks {
        for &value in &f.blocks[block].insts {
            let Some(place) = f.fixed_cell(value) else {
                others |= effects.of(&f[value]);
                continue;
            };
            let (_, written, weight) = cells.entry(place).or_insert((f[value].args[0], false, 0));
            *written |= f[value].writes();
            *weight += graph.weight(block);
        }
    }
    let mut chosen = vec![];
    for (place, (frame, written, weight)) in cells {
        let variable = &variables[place.variable.expect("a fixed cell has a variable")];
        let Some(areas) = effects.areas(place).filter(|areas| areas & others.writes == 0) else { continue };
        let deferred = areas & others.reads == 0 && !effects.outlives_traps(place, variables);
        if !variable.temporary && variables.holds(place) {
            chosen.push((weight, place, Cached { frame, temporary: place, written, deferred }));
        }
    }
    chosen.sort_by_key(|&(weight, ..)| std::cmp::Reverse(weight));
    let with_temporary = |(_, place, cell)| (place, Cached { temporary: variables.temporary(f.id), ..cell });
    chosen.into_iter().take(MAX_CACHED).map(with_temporary).collect()
}

/// Appends the copying of one cell to another.
fn transfer(f: &mut Function, block: BlockId, from: (Place, Value), to: (Place, Value), position: Position) {
    let load = f.push_safe(Op::Load(from.0), &[from.1], position);
    let store = f.push_safe(Op::Store(to.0), &[to.1, load], position);
    f.blocks[block].insts.extend([load, store]);
}

fn redirect(f: &mut Function, block: BlockId, cached: &BTreeMap<Place, Cached>) {
    for value in std::mem::take(&mut f.blocks[block].insts) {
        if let Some(cell) = f.fixed_cell(value).and_then(|place| cached.get(&place)) {
            if f[value].writes() && !cell.deferred {
                let kept = f.push(f[value].clone());
                f.blocks[block].insts.push(kept);
            }
            f[value].place_mut().into_iter().for_each(|place| *place = cell.temporary);
        }
        f.blocks[block].insts.push(value);
    }
}

/// Stores the deferred cells on each edge by which a loop's block leaves it, unless that is to a trap.
fn write_back(
    f: &mut Function,
    code: &Code<'_>,
    around: &Loop,
    from: BlockId,
    cached: &BTreeMap<Place, Cached>,
) {
    for edge in 0..f.blocks[from].exit.edges.len() {
        let to = f.blocks[from].exit.edges[edge].to;
        let only_traps = f.blocks[to].exit.end == End::Halt
            && matches!(f.blocks[to].insts[..], [only] if matches!(f[only].op,
                Op::Stack(at) if matches!(code.instructions[at], Instruction::Raise(..) | Instruction::Stp())));
        if only_traps || around.contains(to) {
            continue;
        }
        let (way_out, position) = (f.new_block(), f.blocks[from].exit.position);
        let onward = std::mem::replace(&mut f.blocks[from].exit.edges[edge], Edge::to(way_out));
        f.blocks[way_out].exit = Exit::jump(onward, position);
        for (&place, cell) in cached.iter().filter(|(_, cell)| cell.written && cell.deferred) {
            transfer(f, way_out, (cell.temporary, Value::ZERO), (place, cell.frame), position);
        }
    }
}
