//! Puts the blocks in their order, and saves what jumps it can.

use pmachine_core::isa::slot::*;

use super::Operand::{self, Number};
use super::{Action, Block, Step};
use crate::optimise::graph::postorder;
use crate::optimise::ir::{BlockId, ENTRY, End};

pub fn arrange(mut blocks: Vec<Block>) -> Vec<Block> {
    skip_empty_blocks(&mut blocks);
    for block in 0..blocks.len() {
        fuse_loop_step(&mut blocks, block);
    }
    let mut blocks = in_order(blocks);
    for block in 0..blocks.len() {
        copy_short_ending(&mut blocks, block);
    }
    in_order(blocks)
}

/// The blocks that can be reached, each followed by its first successor if it can be.
fn in_order(mut blocks: Vec<Block>) -> Vec<Block> {
    let successor = |block: BlockId, n| blocks[block].edges.iter().rev().nth(n).map(|(to, _)| *to);
    let order = postorder(blocks.len(), [ENTRY], successor);
    let mut numbers = vec![0; blocks.len()];
    order.iter().rev().enumerate().for_each(|(number, &block)| numbers[block] = number);
    blocks.iter_mut().flat_map(|block| &mut block.edges).for_each(|(to, _)| *to = numbers[*to]);
    order.iter().rev().map(|&block| std::mem::take(&mut blocks[block])).collect()
}

fn skip_empty_blocks(blocks: &mut [Block]) {
    const MAX_SKIPPED: usize = 8;
    for from in (0..blocks.len()).rev() {
        for index in 0..blocks[from].edges.len() {
            let onward = |&to: &BlockId| {
                (blocks[to].steps.is_empty() && blocks[to].end == End::Jump).then(|| blocks[to].edges[0].0)
            };
            let chain = std::iter::successors(Some(blocks[from].edges[index].0), onward);
            blocks[from].edges[index].0 = chain.take(MAX_SKIPPED).last().unwrap_or(ENTRY);
        }
    }
}

/// The slot that a block does nothing to but add a number, with that number.
fn counts(block: &Block) -> Option<(Operand, i32)> {
    let ([step], End::Jump) = (&block.steps[..], block.end) else { return None };
    let adds = step.is(AddImm::OPCODE) || step.is(AddWrapImm::OPCODE);
    let [counter, Number(by)] = step.inputs[..] else { return None };
    (adds && step.out == Some(counter)).then_some((counter, by))
}

/// Makes a test against a limit, and the step towards it that follows, one instruction.
fn fuse_loop_step(blocks: &mut [Block], block: BlockId) {
    let (End::Branch, Some(test)) = (blocks[block].end, blocks[block].steps.last()) else { return };
    let (less, a, b) = match (test.action, &test.inputs[..]) {
        (Action::Slot(IfLess::OPCODE | IfLessImm::OPCODE), &[a, b]) => (0, a, b),
        (Action::Slot(IfNotLess::OPCODE | IfNotLessImm::OPCODE), &[a, b]) => (1, a, b),
        _ => return,
    };
    let (position, along) = (test.position, |edge: usize| counts(&blocks[blocks[block].edges[edge].0]));
    let (edge, opcode, inputs) = match (along(less), along(1 - less), b) {
        (Some((counter, 1)), _, Number(_)) if counter == a => (less, ForUpImm::OPCODE, [a, b]),
        (Some((counter, 1)), ..) if counter == a => (less, ForUp::OPCODE, [a, b]),
        (Some((counter, -1)), ..) if counter == b => (less, ForDown::OPCODE, [b, a]),
        (_, Some((counter, -1)), Number(least)) if counter == a && least > i32::MIN => {
            (1 - less, ForDownImm::OPCODE, [a, Number(least - 1)])
        }
        _ => return,
    };
    let onward = blocks[blocks[block].edges[edge].0].edges[0].clone();
    let block = &mut blocks[block];
    block.edges = vec![onward, block.edges[1 - edge].clone()];
    block.steps.pop();
    block.steps.push(Step::new(opcode, None, &inputs, position));
}

/// Replaces a jump to a lone return, or to the lone test at the end of a loop, with that instruction.
fn copy_short_ending(blocks: &mut [Block], from: BlockId) {
    let (End::Jump, Some(&(to, _))) = (blocks[from].end, blocks[from].edges.first()) else { return };
    let ending = &blocks[to];
    let goes_round = ending.end == End::Branch && ending.edges.iter().any(|&(next, _)| next <= from);
    if to != from + 1 && ending.steps.len() == 1 && (ending.end == End::Return || goes_round) {
        let Block { steps, end, edges, .. } = ending.clone();
        blocks[from].steps.extend(steps);
        (blocks[from].end, blocks[from].edges) = (end, edges);
    }
}
