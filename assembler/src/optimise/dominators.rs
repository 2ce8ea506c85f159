//! Finds dominators as in Lengauer and Tarjan, *A Fast Algorithm for Finding Dominators in a
//! Flowgraph*. The simpler, iterative way takes quadratic time on a ladder of jumps.

use super::graph::Predecessors;
use super::ir::{BlockId, ENTRY, Function};

/// A block's place in the order of a depth-first search.
type Rank = usize;

#[derive(Clone, Copy)]
struct Node {
    block: BlockId,
    semidominator: Rank,
    dominator: Rank,
    /// A node further up the search's tree, and the one with the least semidominator on the way there.
    ancestor: Rank,
    best: Rank,
    /// The first of the nodes whose semidominator this is, and the next that has the same as this.
    first_waiting: Option<Rank>,
    next_waiting: Option<Rank>,
}

/// The nearest dominator of each block. All must be reachable.
pub fn dominators(f: &Function, predecessors: &[Predecessors]) -> Vec<BlockId> {
    let (mut nodes, ranks) = search(f);
    let mut path = vec![];
    for rank in (0..nodes.len()).rev() {
        let mut waiting = nodes[rank].first_waiting;
        while let Some(node) = waiting {
            let best = best_above(&mut nodes, node, rank, &mut path);
            nodes[node].dominator = if nodes[best].semidominator < rank { best } else { rank };
            waiting = nodes[node].next_waiting;
        }
        for &(from, _) in &predecessors[nodes[rank].block] {
            let candidate = match ranks[from] {
                from if from <= rank => from,
                from => {
                    let best = best_above(&mut nodes, from, rank, &mut path);
                    nodes[best].semidominator
                }
            };
            nodes[rank].semidominator = nodes[rank].semidominator.min(candidate);
        }
        let semidominator = nodes[rank].semidominator;
        nodes[rank].next_waiting = nodes[semidominator].first_waiting.replace(rank);
    }
    let mut dominators = vec![ENTRY; nodes.len()];
    for rank in 1..nodes.len() {
        if nodes[rank].dominator != nodes[rank].semidominator {
            nodes[rank].dominator = nodes[nodes[rank].dominator].dominator;
        }
        dominators[nodes[rank].block] = nodes[nodes[rank].dominator].block;
    }
    dominators
}

/// The nodes in the order of a depth-first search, and the rank of each block.
fn search(f: &Function) -> (Vec<Node>, Vec<Rank>) {
    let (mut nodes, mut ranks) = (Vec::with_capacity(f.blocks.len()), vec![Rank::MAX; f.blocks.len()]);
    let mut work = vec![(ENTRY, 0)];
    while let Some((block, parent)) = work.pop() {
        if ranks[block] == Rank::MAX {
            let rank = nodes.len();
            ranks[block] = rank;
            let (semidominator, dominator, ancestor, best) = (parent, parent, parent, rank);
            nodes.push(Node {
                block,
                semidominator,
                dominator,
                ancestor,
                best,
                first_waiting: None,
                next_waiting: None,
            });
            work.extend(f.blocks[block].exit.edges.iter().map(|edge| (edge.to, rank)));
        }
    }
    (nodes, ranks)
}

/// Of `node` and its ancestors ranked after `limit`, the one with the least semidominator.
fn best_above(nodes: &mut [Node], node: Rank, limit: Rank, path: &mut Vec<Rank>) -> Rank {
    path.extend(std::iter::successors(Some(node), |&step| {
        Some(nodes[step].ancestor).filter(|&up| up > limit)
    }));
    let mut above = path.pop().unwrap_or(node);
    while let Some(step) = path.pop() {
        if nodes[nodes[above].best].semidominator < nodes[nodes[step].best].semidominator {
            nodes[step].best = nodes[above].best;
        }
        nodes[step].ancestor = nodes[above].ancestor;
        above = step;
    }
    nodes[node].best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::optimise::graph::{Graph, postorder};
    use crate::optimise::ir::Edge;

    #[test]
    fn the_nearest_dominator_is_the_last_block_that_cannot_be_avoided() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut f = Function::new(0);
            f.blocks.resize(random.usize(2..24), Default::default());
            for block in 0..f.blocks.len() {
                let edges = (0..random.usize(1..4)).map(|_| Edge::to(random.usize(1..f.blocks.len())));
                f.blocks[block].exit.edges = edges.collect();
            }
            let graph = Graph::new(&mut f);
            let reached_without = |avoided: BlockId| {
                let next = |from: BlockId, n| f.blocks[from].exit.edges.get(n).filter(|_| from != avoided);
                postorder(f.blocks.len(), [ENTRY], |from, n| next(from, n).map(|edge: &Edge| edge.to))
            };
            for block in 1..f.blocks.len() {
                let nearest = (0..block).rfind(|&other| !reached_without(other).contains(&block));
                assert_eq!(Some(graph.dominators[block]), nearest);
            }
        }
    }
}
