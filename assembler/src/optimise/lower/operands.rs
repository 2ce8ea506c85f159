//! Puts constants and frame addresses in slots where a step needs them there, and lets steps work
//! on the variables in the window without copies.

use pmachine_core::isa::frame::STATIC_LINK;
use pmachine_core::isa::{self, slot};
use rustc_hash::FxHashMap;

use super::frame::Layout;
use super::{Action, Block, Operand, Step};
use crate::optimise::graph::Graph;
use crate::optimise::ir::{End, Function, Op, Value};

/// The most constants that are made before one loop and kept for the length of it.
const MAX_HOISTED: usize = 32;

/// Gives each floating value that a step or an edge reads a definition.
pub fn materialise(f: &mut Function, blocks: &mut [Block], graph: &Graph, layout: &Layout, may_hoist: bool) {
    let mut hoisted = vec![FxHashMap::default(); graph.loops.len()];
    for number in 0..blocks.len() {
        let outermost =
            std::iter::successors(graph.loop_of[number], |&inner| graph.loops[inner].parent).last();
        let (mut block, mut steps, mut frames) =
            (std::mem::take(&mut blocks[number]), vec![], FxHashMap::default());
        let mut define = |operand: &mut Operand, user: &Step, steps: &mut Vec<Step>| {
            let Operand::Value(value) = *operand else { return };
            *operand = match outermost.filter(|&index| {
                may_hoist && hoisted[index].len() < MAX_HOISTED || hoisted[index].contains_key(&value)
            }) {
                _ if !f.is_floating(value) => return,
                Some(index) => {
                    let steps = &mut blocks[graph.preheader(&graph.loops[index])].steps;
                    *hoisted[index].entry(value).or_insert_with(|| make(f, value, layout, user, steps))
                }
                None if may_hoist && f.as_constant(value).is_none() => {
                    *frames.entry(value).or_insert_with(|| make(f, value, layout, user, steps))
                }
                None => make(f, value, layout, user, steps),
            };
        };
        for mut step in std::mem::take(&mut block.steps) {
            let user = step.clone();
            step.inputs.iter_mut().for_each(|input| define(input, &user, &mut steps));
            steps.push(step);
        }
        let choice = steps.pop_if(|_| matches!(block.end, End::Branch | End::Switch(_)));
        let user = Step::new(slot::Jump::OPCODE, None, &[], block.position);
        block.edges.iter_mut().flat_map(|(_, args)| args).for_each(|arg| define(arg, &user, &mut steps));
        steps.extend(choice);
        blocks[number] = Block { steps, ..block };
    }
}

/// Appends the steps that make a floating value, and gives the slot that it is then in.
fn make(f: &mut Function, value: Value, layout: &Layout, user: &Step, steps: &mut Vec<Step>) -> Operand {
    let op = f[value].op;
    let mut step = |opcode, inputs: &[Operand]| {
        let out = Operand::Value(f.push_safe(Op::Parameter, &[], user.position));
        steps.push(Step { floor: user.floor, ..Step::new(opcode, Some(out), inputs, user.position) });
        out
    };
    let link = Operand::Number(STATIC_LINK as i32);
    match op {
        Op::Const(number) => step(slot::Set::OPCODE, &[Operand::Number(number)]),
        Op::Frame(0) => step(slot::FrameAddress::OPCODE, &[Operand::Number(0)]),
        Op::Frame(links) => {
            let first = layout
                .slot(STATIC_LINK as i32)
                .map_or_else(|| step(slot::LoadFrame::OPCODE, &[link]), Operand::Slot);
            (1..links).fold(first, |frame, _| step(slot::Load::OPCODE, &[frame, link]))
        }
        _ => unreachable!("{op:?} does not float"),
    }
}

fn values(operands: impl IntoIterator<Item = Operand>) -> impl Iterator<Item = Value> {
    operands
        .into_iter()
        .filter_map(|operand| if let Operand::Value(value) = operand { Some(value) } else { None })
}

impl Step {
    pub fn reads(&self) -> impl Iterator<Item = Value> {
        values(self.inputs.iter().copied())
    }

    pub fn defines(&self) -> impl Iterator<Item = Value> {
        values(self.outs())
    }

    /// Whether it may write a cell that it does not name as a slot.
    fn writes_store(&self) -> bool {
        let Action::Slot(opcode) = self.action else { return true };
        matches!(
            opcode,
            slot::Copy::OPCODE
                | slot::Fill::OPCODE
                | slot::Bytes::OPCODE
                | slot::New::OPCODE
                | slot::AddGlobal::OPCODE..=slot::AddAtImm::OPCODE
        ) || isa::info(opcode).is_some_and(|row| row.mnemonic.starts_with("store"))
    }
}

impl Block {
    /// The values that its edges pass on.
    pub fn passes(&self) -> impl Iterator<Item = Value> {
        values(self.edges.iter().flat_map(|(_, args)| args).copied())
    }
}

/// How often each value is read by a step, or passed on by an edge.
pub fn read_counts(blocks: &[Block], value_count: usize) -> Vec<u32> {
    let mut reads = vec![0; value_count];
    for block in blocks {
        let values = block.steps.iter().flat_map(Step::reads).chain(block.passes());
        values.for_each(|value| reads[value.index()] += 1);
    }
    reads
}

/// A result that is only moved to a cell is made there. A copy of a cell is given that cell as its
/// slot, in `fixed`, if it is done with before the cell can change.
pub fn use_cells_in_place(blocks: &mut [Block], value_count: usize, fixed: &mut Vec<(Value, u8)>) {
    let mut unread = read_counts(blocks, value_count);
    for block in blocks {
        block.steps.dedup_by(|step, earlier| {
            let is_moved =
                |value: Value| unread[value.index()] == 1 && step.inputs[..] == [Operand::Value(value)];
            // Two halves that go to one cell must keep their order.
            let may_fuse = step.is(slot::Move::OPCODE)
                && matches!(earlier.action, Action::Slot(_))
                && earlier.outs().all(|out| Some(out) != step.out);
            let mut outs = [&mut earlier.out, &mut earlier.high].into_iter();
            outs.find(|out| may_fuse && values(**out).any(is_moved)).map(|out| *out = step.out).is_some()
        });
        // The copies whose cell has not changed since.
        let mut fresh = FxHashMap::<Value, u8>::default();
        let mut read = |value: Value, fresh: &mut FxHashMap<Value, u8>| {
            if fresh.contains_key(&value) {
                unread[value.index()] -= 1;
                if unread[value.index()] == 0 {
                    fixed.extend(fresh.remove_entry(&value));
                }
            }
        };
        for step in &block.steps {
            step.reads().for_each(|value| read(value, &mut fresh));
            match (step.out, &step.inputs[..]) {
                _ if step.writes_store() => fresh.clear(),
                _ if step.outs().any(|out| matches!(out, Operand::Slot(_))) => {
                    fresh.retain(|_, slot| step.outs().all(|out| out != Operand::Slot(*slot)))
                }
                (Some(Operand::Value(copy)), &[Operand::Slot(slot)])
                    if step.is(slot::Move::OPCODE) && fresh.len() < isa::WINDOW =>
                {
                    fresh.insert(copy, slot);
                }
                _ => {}
            }
        }
        block.passes().for_each(|value| read(value, &mut fresh));
    }
}
