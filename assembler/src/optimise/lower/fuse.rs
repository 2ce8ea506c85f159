//! Joins steps into the instructions of the feature `fused`, once every value has its slot, so that no frame grows.

use pmachine_core::isa::slot::*;

use super::Operand::{self, Number};
use super::arrange::threshold;
use super::{Action, Block, Step};
use crate::optimise::ir::{BlockId, End};

/// Sets [`Step::is_read_once`], while steps still name values.
pub fn note_reads(blocks: &mut [Block], value_count: usize) {
    let reads = super::operands::read_counts(blocks, value_count);
    for step in blocks.iter_mut().flat_map(|block| &mut block.steps) {
        step.is_read_once = matches!(step.out, Some(Operand::Value(value)) if reads[value.index()] == 1);
    }
}

pub fn fuse(blocks: &mut [Block]) {
    for block in &mut *blocks {
        block.steps.dedup_by(|access, sum| byte_at_sum(sum, access).map(|fused| *sum = fused).is_some());
        unsigned_test(block);
    }
    for block in 0..blocks.len() {
        range_test(blocks, block);
    }
}

/// A load or a store of a byte, with the sum that is its address.
fn byte_at_sum(sum: &Step, access: &Step) -> Option<Step> {
    (sum.is(AddWrap::OPCODE) && sum.is_read_once && access.inputs.first() == sum.out.as_ref())
        .then_some(())?;
    let opcode = match access.action {
        Action::Slot(LoadByte::OPCODE) => LoadByteSum::OPCODE,
        Action::Slot(StoreByte::OPCODE) => StoreByteSum::OPCODE,
        _ => return None,
    };
    let inputs = sum.inputs.iter().chain(&access.inputs[1..]).copied().collect();
    Some(Step { action: Action::Slot(opcode), inputs, ..access.clone() })
}

/// The slot whose sign a step turns over to make `result`, if only one step reads that.
fn unflipped(step: &Step, result: Operand) -> Option<Operand> {
    let flips = step.is(XorImm::OPCODE) && step.inputs[1] == Number(i32::MIN);
    (flips && step.is_read_once && step.out == Some(result)).then(|| step.inputs[0])
}

/// Unsigned numbers are compared as signed ones with their signs turned over.
fn unsigned_test(block: &mut Block) -> Option<()> {
    let [before @ .., last, test] = &block.steps[..] else { return None };
    let (opcode, inputs, replaced) = match (test.action, &test.inputs[..]) {
        (Action::Slot(IfLessImm::OPCODE), &[a, Number(end)]) if end > i32::MIN => {
            (IfWithin::OPCODE, vec![unflipped(last, a)?, Number(0), Number((end - 1) ^ i32::MIN)], 2)
        }
        (Action::Slot(IfNotLessImm::OPCODE), &[a, Number(end)]) if end > i32::MIN => {
            (IfNotWithin::OPCODE, vec![unflipped(last, a)?, Number(0), Number((end - 1) ^ i32::MIN)], 2)
        }
        (Action::Slot(opcode @ (IfLess::OPCODE | IfNotLess::OPCODE)), &[a, b]) if a != b => {
            let first = before.last().filter(|first| last.inputs.first() != first.out.as_ref())?;
            let source = |result| unflipped(last, result).or_else(|| unflipped(first, result));
            let opcode = if opcode == IfLess::OPCODE { IfBelow::OPCODE } else { IfNotBelow::OPCODE };
            (opcode, vec![source(a)?, source(b)?], 3)
        }
        _ => return None,
    };
    let fused = Step::new(opcode, None, &inputs, test.position);
    block.steps.splice(block.steps.len() - replaced.., [fused]);
    Some(())
}

/// Makes the tests of a lower and an upper bound, in either order, one instruction.
fn range_test(blocks: &mut [Block], first: BlockId) -> Option<()> {
    let (slot, bound, less, rest) = threshold(&blocks[first])?;
    let lone_test = |block: BlockId| {
        threshold(&blocks[block]).filter(|test| test.0 == slot && blocks[block].steps.len() == 1)
    };
    let (low, end, inside, outside) = match (lone_test(rest), lone_test(less)) {
        (Some((_, end, inside, outside)), _) if outside == less => (bound, end, inside, outside),
        (_, Some((_, low, outside, inside))) if outside == rest => (low, bound, inside, outside),
        _ => return None,
    };
    (low < end).then_some(())?;
    let block = &mut blocks[first];
    let test = block.steps.last_mut()?;
    *test = Step::new(
        IfWithin::OPCODE,
        None,
        &[slot, Number(low), Number((end - 1).wrapping_sub(low))],
        test.position,
    );
    block.edges = vec![(inside, vec![]), (outside, vec![])];
    Some(())
}

fn sets_small(step: &Step) -> bool {
    step.is(Set::OPCODE) && matches!(step.inputs[..], [Number(number)] if i8::try_from(number).is_ok())
}

pub fn pair_sets(block: &mut Block) {
    block.steps.dedup_by(|second, first| {
        let pair = sets_small(first) && sets_small(second);
        if pair {
            first.action = Action::Slot(SetTwo::OPCODE);
            first.inputs.extend(second.out.into_iter().chain([second.inputs[0]]));
        }
        pair
    });
}

/// The instruction that does the last step of a block and its jump.
pub fn with_jump(block: &Block) -> Option<u8> {
    let last = block.steps.last().filter(|_| block.end == End::Jump)?;
    if last.is(Move::OPCODE) { Some(MoveJump::OPCODE) } else { sets_small(last).then_some(SetJump::OPCODE) }
}
