//! Puts the blocks in their order, and saves what jumps it can.

use pmachine_core::isa::slot::*;

use super::Operand::{self, Number};
use super::{Action, Block, Step, fuse};
use crate::optimise::graph::postorder;
use crate::optimise::ir::{BlockId, ENTRY, End};

/// Joins the tests that can be joined, and puts the blocks in a first order.
pub fn arrange(mut blocks: Vec<Block>, may_fuse: bool) -> Vec<Block> {
    skip_empty_blocks(&mut blocks);
    for block in 0..blocks.len() {
        fuse_loop_step(&mut blocks, block);
        fuse_guarded_switch(&mut blocks, block);
    }
    skip_empty_blocks(&mut blocks);
    if may_fuse {
        fuse::fuse(&mut blocks);
    }
    in_order(blocks)
}

/// Gives the blocks their last order, once loops are unrolled.
pub fn finish(mut blocks: Vec<Block>, may_fuse: bool) -> Vec<Block> {
    if may_fuse {
        skip_empty_blocks(&mut blocks);
        blocks = in_order(blocks);
    }
    for block in 0..blocks.len() {
        copy_short_ending(&mut blocks, block);
    }
    blocks.iter_mut().for_each(pair_moves);
    if may_fuse {
        blocks.iter_mut().for_each(fuse::pair_sets);
    }
    in_order(blocks)
}

/// The blocks that can be reached, each followed if it can be by its first successor, or by the
/// one that stays in a loop.
fn in_order(mut blocks: Vec<Block>) -> Vec<Block> {
    let successor = |block: BlockId, n| match blocks[block].edges[..] {
        [(first, _), (second, _)] if blocks[first].depth < blocks[second].depth => {
            [first, second].get(n).copied()
        }
        ref edges => edges.iter().rev().nth(n).map(|(to, _)| *to),
    };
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

/// The slot that a block begins by adding a number to, with that number.
fn counts(block: &Block) -> Option<(Operand, i32)> {
    let (step, End::Jump) = (block.steps.first()?, block.end) else { return None };
    let adds = step.is(AddImm::OPCODE) || step.is(AddWrapImm::OPCODE);
    let only_moves = block.steps[1..].iter().all(|step| step.is(Move::OPCODE) || step.is(Set::OPCODE));
    let [counter, Number(by)] = step.inputs[..] else { return None };
    (adds && only_moves && step.out == Some(counter)).then_some((counter, by))
}

/// Makes a test against a limit, and the step towards it that follows, one instruction.
fn fuse_loop_step(blocks: &mut Vec<Block>, block: BlockId) {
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
    let mut rest = blocks[blocks[block].edges[edge].0].clone();
    rest.steps.remove(0);
    blocks.push(rest);
    let (onward, block) = (blocks.len() - 1, &mut blocks[block]);
    block.edges = vec![(onward, vec![]), block.edges[1 - edge].clone()];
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

/// For a block that ends by comparing a slot with a number: those two, and where it goes if the
/// slot is less and if it is not.
pub fn threshold(block: &Block) -> Option<(Operand, i32, BlockId, BlockId)> {
    let (test, [(yes, _), (no, _)]) = (block.steps.last()?, &block.edges[..]) else { return None };
    match test.inputs[..] {
        [slot, Number(number)] if test.is(IfLessImm::OPCODE) => Some((slot, number, *yes, *no)),
        [slot, Number(number)] if test.is(IfNotLessImm::OPCODE) => Some((slot, number, *no, *yes)),
        _ => None,
    }
}

/// Makes a switch, and the tests of both its bounds before it, one instruction.
fn fuse_guarded_switch(blocks: &mut [Block], first: BlockId) -> Option<()> {
    let (slot, low, otherwise, second) = threshold(&blocks[first])?;
    let (same_slot, end, table, same_otherwise) = threshold(&blocks[second])?;
    let ([_], [switch]) = (&blocks[second].steps[..], &blocks[table].steps[..]) else { return None };
    let [index, Number(least), Number(most)] = switch.inputs[..] else { return None };
    let fits = switch.is(Switch::OPCODE) && [same_slot, index] == [slot; 2] && same_otherwise == otherwise;
    (fits && least <= low && low < end && end - 1 <= most).then_some(())?;
    let entries = &blocks[table].edges[low.abs_diff(least) as usize..end.abs_diff(least) as usize];
    let step = Step::new(SwitchOr::OPCODE, None, &[slot, Number(low), Number(end - low)], switch.position);
    blocks[first].edges = entries.iter().cloned().chain([(otherwise, vec![])]).collect();
    blocks[first].end = End::Switch(low);
    *blocks[first].steps.last_mut()? = step;
    Some(())
}

fn pair_moves(block: &mut Block) {
    block.steps.dedup_by(|second, first| {
        let pair = first.is(Move::OPCODE) && second.is(Move::OPCODE);
        if pair {
            first.action = Action::Slot(MoveTwo::OPCODE);
            first.inputs.extend(second.out.into_iter().chain(second.inputs.iter().copied()));
        }
        pair
    });
}
