//! Turns the cells of private variables into values, as in Cytron et al., *Efficiently Computing
//! Static Single Assignment Form and the Control Dependence Graph*.

use rustc_hash::FxHashMap;

use crate::optimise::Failure;
use crate::optimise::graph::{Graph, Visit};
use crate::optimise::ir::{BlockId, Function, Op, Place, Value};
use crate::optimise::variables::Variables;

#[derive(Default)]
struct Cell {
    /// The blocks that write it.
    written_in: Vec<BlockId>,
    /// Whether some block reads it before writing it.
    crosses_blocks: bool,
    weight: u64,
}

/// Promotes every temporary, and the `limit` other cells that are used most. Says whether there were any.
pub fn promote(f: &mut Function, variables: &Variables, limit: usize) -> Result<bool, Failure> {
    let is_private = |place: Place| place.variable.is_some_and(|id| variables[id].is_private());
    if !f.placed().filter_map(|value| f.fixed_cell(value)).any(is_private) {
        return Ok(false);
    }
    let graph = Graph::new(f);
    let cells = choose(f, &graph, variables, limit);
    if cells.is_empty() {
        return Ok(false);
    }
    let merged = add_parameters(f, &graph, &cells).ok_or(Failure::StaysInStackForm)?;
    let numbers: FxHashMap<_, _> = cells.iter().map(|(place, _)| *place).zip(0..).collect();

    // A global starts as zero, and nothing reads a local before writing it.
    let mut current = vec![Value::ZERO; cells.len()];
    let (mut undo, mut undo_marks) = (Vec::<(usize, Value)>::new(), vec![]);
    for &visit in &graph.walk {
        let Visit::Enter(block) = visit else {
            let mark = undo_marks.pop().unwrap_or(0);
            undo.drain(mark..).rev().for_each(|(cell, value)| current[cell] = value);
            continue;
        };
        undo_marks.push(undo.len());
        for &(cell, parameter) in &merged[block] {
            undo.push((cell, std::mem::replace(&mut current[cell], parameter)));
        }
        let mut insts = std::mem::take(&mut f.blocks[block].insts);
        insts.retain(|&value| {
            let Some(&cell) = f.fixed_cell(value).and_then(|place| numbers.get(&place)) else { return true };
            match f[value].op {
                Op::Load(_) => f.replace(value, current[cell]),
                _ => undo.push((cell, std::mem::replace(&mut current[cell], f[value].args[1]))),
            }
            false
        });
        f.blocks[block].insts = insts;
        for edge in &mut f.blocks[block].exit.edges {
            edge.args.extend(merged[edge.to].iter().map(|&(cell, _)| current[cell]));
        }
    }
    Ok(true)
}

fn choose(f: &Function, graph: &Graph, variables: &Variables, limit: usize) -> Vec<(Place, Cell)> {
    let variable = |place: &Place| &variables[place.variable.expect("a fixed cell has a variable")];
    let mut cells = FxHashMap::<Place, Cell>::default();
    for (number, block) in f.blocks.iter().enumerate() {
        for &value in &block.insts {
            let Some(place) = f.fixed_cell(value).filter(|place| variable(place).is_private()) else {
                continue;
            };
            let cell = cells.entry(place).or_default();
            cell.weight += graph.weight(number);
            match f[value].op {
                _ if cell.written_in.last() == Some(&number) => {}
                Op::Load(_) => cell.crosses_blocks = true,
                _ => cell.written_in.push(number),
            }
        }
    }
    let (mut cells, temporaries): (Vec<_>, Vec<_>) =
        cells.into_iter().partition(|(place, _)| !variable(place).temporary);
    cells.sort_unstable_by_key(|(place, cell)| (std::cmp::Reverse(cell.weight), *place));
    cells.truncate(limit);
    cells.extend(temporaries);
    cells.sort_unstable_by_key(|(place, _)| *place);
    cells
}

/// For each block, the cells whose values meet there, with their new parameters.
fn add_parameters(
    f: &mut Function,
    graph: &Graph,
    cells: &[(Place, Cell)],
) -> Option<Vec<Vec<(usize, Value)>>> {
    let frontiers = graph.frontiers()?;
    let mut merged: Vec<Vec<(usize, Value)>> = vec![vec![]; f.blocks.len()];
    for (number, (_, cell)) in cells.iter().enumerate().filter(|(_, (_, cell))| cell.crosses_blocks) {
        let mut work = cell.written_in.clone();
        while let Some(block) = work.pop() {
            for &join in &frontiers[block] {
                if merged[join].last().is_none_or(|&(last, _)| last != number) {
                    if merged[join].len() >= pmachine_core::isa::WINDOW {
                        return None;
                    }
                    merged[join].push((number, f.new_parameter(join)));
                    work.push(join);
                }
            }
        }
    }
    Some(merged)
}
