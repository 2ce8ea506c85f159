//! Makes one step of those that load or store two neighbouring cells, as the halves of a 64-bit value are.
//! Only a machine with `int64` or `double` has the instructions for it.

use pmachine_core::isa::slot;
use smallvec::smallvec;

use super::Operand::{self, Number};
use super::{Action, Block, Step};

/// Stands for an index that is multiplied by zero.
const ANY: Operand = Operand::Slot(0);

pub fn join_pairs(blocks: &mut [Block], value_count: usize) {
    let reads = super::operands::read_counts(blocks, value_count);
    for block in blocks {
        let mut steps: Vec<Step> = Vec::with_capacity(block.steps.len());
        for step in std::mem::take(&mut block.steps) {
            let Some(mut pair) = steps.last().and_then(|first| pair(first, &step)) else {
                steps.push(step);
                continue;
            };
            steps.pop();
            let is_for_the_pair = |address: &&Step| {
                matches!(address.out, Some(out @ Operand::Value(value))
                    if out == pair.inputs[0] && reads[value.index()] == 2)
            };
            if let Some(whole) = steps.last().filter(is_for_the_pair).and_then(|it| with_address(it, &pair)) {
                steps.pop();
                pair = whole;
            }
            steps.push(pair);
        }
        block.steps = steps;
    }
}

fn pair(first: &Step, second: &Step) -> Option<Step> {
    let Action::Slot(opcode) = first.action else { return None };
    (second.is(opcode) && first.position == second.position).then_some(())?;
    let follows = |low: i32, high: i32| low.checked_add(1) == Some(high);
    let (load, store) = (slot::LoadPair::OPCODE, slot::StorePair::OPCODE);
    let (opcode, inputs) = match (opcode, &first.inputs[..], &second.inputs[..]) {
        (slot::Load::OPCODE, &[p, Number(q)], &[same, Number(next)]) if p == same && follows(q, next) => {
            (load, smallvec![p, Number(1), Number(q)])
        }
        (slot::LoadGlobal::OPCODE, &[Number(q)], &[Number(next)]) if follows(q, next) => {
            (load, smallvec![ANY, Number(0), Number(q)])
        }
        (slot::Store::OPCODE, &[p, Number(q), low], &[same, Number(next), high])
            if p == same && follows(q, next) =>
        {
            (store, smallvec![p, Number(1), Number(q), low, high])
        }
        // The globals of a strict program are within STORE, so their order makes no difference.
        (slot::StoreGlobal::OPCODE, &[Number(q), low], &[Number(next), high])
        | (slot::StoreGlobal::OPCODE, &[Number(next), high], &[Number(q), low])
            if follows(q, next) =>
        {
            (store, smallvec![ANY, Number(0), Number(q), low, high])
        }
        _ => return None,
    };
    Some(Step { action: Action::Slot(opcode), high: second.out, inputs, ..first.clone() })
}

/// The step that does the work of `pair`, and of the one that makes its address.
fn with_address(address: &Step, pair: &Step) -> Option<Step> {
    let (Action::Slot(opcode), &[_, _, Number(offset), ref stored @ ..]) = (address.action, &pair.inputs[..])
    else {
        return None;
    };
    match (opcode, &address.inputs[..]) {
        (slot::Scale::OPCODE, &[i, Number(n), Number(q)]) if u16::try_from(n).is_ok() => {
            let inputs = [&[i, Number(n), Number(q.wrapping_add(offset))], stored].concat();
            Some(Step { inputs: inputs.into(), ..pair.clone() })
        }
        (slot::Index::OPCODE, &[i, low, span, n, Number(q)])
            if stored.is_empty() && address.position == pair.position =>
        {
            let inputs = smallvec![i, low, span, n, Number(q.wrapping_add(offset))];
            Some(Step { action: Action::Slot(slot::LoadElementPair::OPCODE), inputs, ..pair.clone() })
        }
        _ => None,
    }
}
