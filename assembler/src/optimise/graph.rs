//! The shape of a function: the order of its blocks, their dominators, and its loops.

use smallvec::SmallVec;

use super::dominators::dominators;
use super::ir::{BlockId, ENTRY, Edge, Exit, Function};

/// Analyses give up once they have visited each block this often, which keeps them linear.
pub const VISITS_PER_BLOCK: usize = 300;

/// Loops are found until the average block is in this many.
const LOOPS_PER_BLOCK: usize = 16;

/// The nodes that `roots` reach, each after all that it reaches first.
/// `successor(node, n)` gives the nth successor.
pub fn postorder(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successor: impl Fn(usize, usize) -> Option<usize>,
) -> Vec<usize> {
    let (mut seen, mut order, mut path) =
        (vec![false; count], Vec::with_capacity(count), Vec::with_capacity(count));
    for root in roots {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, 0));
        }
        while let Some((node, followed)) = path.pop() {
            let Some(next) = successor(node, followed) else {
                order.push(node);
                continue;
            };
            path.push((node, followed + 1));
            if !std::mem::replace(&mut seen[next], true) {
                path.push((next, 0));
            }
        }
    }
    order
}

/// Drops the blocks that cannot be reached, and puts each of the rest before its successors, loops
/// apart. A block's first successor follows it if it can.
pub fn sort_blocks(f: &mut Function) {
    let successor = |block: BlockId, n| f.blocks[block].exit.edges.iter().rev().nth(n).map(|edge| edge.to);
    let order = postorder(f.blocks.len(), [ENTRY], successor);
    if order.iter().rev().copied().eq(0..f.blocks.len()) {
        return;
    }
    let mut numbers = vec![0; f.blocks.len()];
    order.iter().rev().enumerate().for_each(|(number, &block)| numbers[block] = number);
    f.blocks = order.iter().rev().map(|&block| std::mem::take(&mut f.blocks[block])).collect();
    for edge in f.blocks.iter_mut().flat_map(|block| &mut block.exit.edges) {
        edge.to = numbers[edge.to];
    }
}

/// The blocks that lead to one, in ascending order, each with the index of its edge.
pub type Predecessors = SmallVec<[(BlockId, usize); 2]>;

pub fn predecessors(f: &Function) -> Vec<Predecessors> {
    let mut predecessors = vec![Predecessors::new(); f.blocks.len()];
    for (from, block) in f.blocks.iter().enumerate() {
        for (index, edge) in block.exit.edges.iter().enumerate() {
            predecessors[edge.to].push((from, index));
        }
    }
    predecessors
}

/// A loop that is entered only at its header.
pub struct Loop {
    /// In order, so the header is the first. Those of inner loops are among them.
    pub blocks: Vec<BlockId>,
    pub parent: Option<usize>,
}

impl Loop {
    pub fn header(&self) -> BlockId {
        self.blocks[0]
    }

    pub fn contains(&self, block: BlockId) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }
}

/// A step of the walk over the tree of dominators.
#[derive(Clone, Copy)]
pub enum Visit {
    Enter(BlockId),
    /// All the blocks that the matching one dominates were visited.
    Leave,
}

/// Describes a function whose blocks are [sorted](sort_blocks): an edge to a block that is not
/// later closes a cycle.
pub struct Graph {
    pub predecessors: Vec<Predecessors>,
    /// The nearest dominator of each block.
    pub dominators: Vec<BlockId>,
    /// Enters each block after all its earlier predecessors.
    pub walk: Vec<Visit>,
    /// Outer loops come before the loops in them.
    pub loops: Vec<Loop>,
    /// The innermost loop around each block.
    pub loop_of: Vec<Option<usize>>,
    /// How many loops are around each block.
    pub depths: Vec<u32>,
}

impl Graph {
    /// Sorts the blocks, and describes them.
    pub fn new(f: &mut Function) -> Self {
        sort_blocks(f);
        let (count, predecessors) = (f.blocks.len(), predecessors(f));
        let dominators = dominators(f, &predecessors);
        let walk = walk(&dominators);
        let (loop_of, depths) = (vec![None; count], vec![0; count]);
        let mut this = Self { predecessors, dominators, walk, loops: vec![], loop_of, depths };
        this.find_loops();
        this
    }

    /// The same, after giving each loop a [preheader](Self::preheader).
    pub fn with_preheaders(f: &mut Function) -> Self {
        let graph = Self::new(f);
        let count = f.blocks.len();
        for header in graph.loops.iter().map(Loop::header) {
            let entries: Vec<_> =
                graph.predecessors[header].iter().filter(|(from, _)| *from < header).collect();
            if matches!(entries[..], [&(from, _)] if f.blocks[from].exit.edges.len() == 1) {
                continue;
            }
            let preheader = f.new_block();
            let args = match entries[..] {
                [&(from, index)] => std::mem::take(&mut f.blocks[from].exit.edges[index].args),
                _ => (0..f.blocks[header].parameters.len()).map(|_| f.new_parameter(preheader)).collect(),
            };
            let position = f.blocks[entries[0].0].exit.position;
            f.blocks[preheader].exit = Exit::jump(Edge { to: header, args }, position);
            for &(from, index) in entries {
                f.blocks[from].exit.edges[index].to = preheader;
            }
        }
        if f.blocks.len() == count { graph } else { Self::new(f) }
    }

    /// The one block outside a loop that leads into it, and nowhere else.
    pub fn preheader(&self, of: &Loop) -> BlockId {
        self.dominators[of.header()]
    }

    fn find_loops(&mut self) {
        let count = self.dominators.len();
        // A block dominates those that the walk enters between entering and leaving it.
        let (mut spans, mut path) = (vec![0..0; count], vec![]);
        for (time, &visit) in self.walk.iter().enumerate() {
            match visit {
                Visit::Enter(block) => path.push((block, time)),
                Visit::Leave => path.pop().into_iter().for_each(|(block, start)| spans[block] = start..time),
            }
        }
        let (mut found_for, mut budget) = (vec![usize::MAX; count], LOOPS_PER_BLOCK * count);
        for header in 0..count {
            let sources = |block: BlockId| self.predecessors[block].iter().map(|&(from, _)| from);
            let mut work: Vec<_> = sources(header).filter(|&from| from >= header).collect();
            if work.is_empty() || !work.iter().all(|&from| spans[header].contains(&spans[from].start)) {
                continue;
            }
            let mut blocks = vec![header];
            found_for[header] = header;
            while let Some(block) = work.pop() {
                if std::mem::replace(&mut found_for[block], header) != header {
                    blocks.push(block);
                    work.extend(sources(block));
                }
            }
            let Some(left) = budget.checked_sub(blocks.len()) else { return };
            budget = left;
            blocks.sort_unstable();
            let parent = self.loop_of[header];
            for &block in &blocks {
                self.loop_of[block] = Some(self.loops.len());
                self.depths[block] += 1;
            }
            self.loops.push(Loop { blocks, parent });
        }
    }

    /// For each block, the blocks where its dominance ends; none if there are too many.
    pub fn frontiers(&self) -> Option<Vec<SmallVec<[BlockId; 2]>>> {
        let mut frontiers = vec![SmallVec::<[BlockId; 2]>::new(); self.dominators.len()];
        let mut budget = VISITS_PER_BLOCK * frontiers.len();
        for (block, predecessors) in self.predecessors.iter().enumerate() {
            for &(mut from, _) in predecessors {
                while from != self.dominators[block] && frontiers[from].last() != Some(&block) {
                    budget = budget.checked_sub(1)?;
                    frontiers[from].push(block);
                    from = self.dominators[from];
                }
            }
        }
        Some(frontiers)
    }

    /// A guess at how often a block runs.
    pub fn weight(&self, block: BlockId) -> u64 {
        1 << (3 * self.depths[block].min(8))
    }
}

fn walk(dominators: &[BlockId]) -> Vec<Visit> {
    let mut children = vec![SmallVec::<[BlockId; 4]>::new(); dominators.len()];
    for (block, &dominator) in dominators.iter().enumerate().skip(1) {
        children[dominator].push(block);
    }
    let (mut walk, mut work) = (Vec::with_capacity(2 * dominators.len()), vec![Visit::Enter(ENTRY)]);
    while let Some(visit) = work.pop() {
        walk.push(visit);
        if let Visit::Enter(block) = visit {
            work.push(Visit::Leave);
            work.extend(children[block].iter().rev().map(|&child| Visit::Enter(child)));
        }
    }
    walk
}
