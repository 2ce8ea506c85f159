//! Unrolls short `for` loops with constant bounds, once every value has its slot, so that no frame grows.
//!
//! The copies of a body share one step of the counter. The counter holds the value that it has in the last
//! copy, and each earlier copy has the difference added to its addresses. Rounds that do not fill all the
//! copies come first: the loop is entered at a later copy.

use std::cmp::Reverse;

use pmachine_core::isa::{self, slot::*};

use super::Operand::{self, Number};
use super::{Action, Block, Lowered, Step};
use crate::flow::MAIN;
use crate::optimise::ir::{BlockId, ENTRY, End};

const MAX_COPIES: usize = 8;

/// The most bytes that one loop adds.
const MAX_GROWTH_OF_A_LOOP: usize = 128;

/// All loops together add at most this many bytes, or this part of the code if that is more.
const MAX_GROWTH: (usize, usize) = (256, 8);

/// An outermost loop of the main program runs once, so it needs this many rounds to be worth the room.
const MIN_ROUNDS_OF_ONE_RUN: u32 = 1000;

const MAX_BLOCKS: usize = 8;

/// An innermost loop that can be unrolled.
struct Loop {
    /// In order: the first is the header.
    body: Vec<BlockId>,
    /// The block that ends with the `for`.
    latch: BlockId,
    /// The one block that leads into the loop, and its step that sets the counter.
    start: (BlockId, usize),
    counter: Operand,
    first: i32,
    /// 1 or −1.
    direction: i32,
    rounds: u32,
    /// The most bytes that a copy takes.
    size: usize,
}

/// Unrolls the loops that are likely to gain most, while there is room. Their blocks must be in order.
pub fn unroll(procedures: &mut [Option<Lowered>]) {
    let (mut loops, mut code) = (vec![], 0);
    for (id, procedure) in procedures.iter().enumerate() {
        let Some(Lowered { blocks, layout, .. }) = procedure else { continue };
        let mut sources = vec![vec![]; blocks.len()];
        for (from, block) in blocks.iter().enumerate() {
            block.edges.iter().for_each(|&(to, _)| sources[to].push(from));
            // Some steps are yet to be fused, so this leaves out what may shrink.
            code += block.steps.iter().filter(|step| !step.is(Set::OPCODE)).map(size).sum::<usize>();
        }
        for found in (0..blocks.len()).filter_map(|latch| Loop::find(blocks, &sources, latch)) {
            let depth = blocks[found.latch].depth + u32::from(id != MAIN);
            let is_pinned = matches!(found.counter, Operand::Slot(slot) if layout.pinned.get(usize::from(slot)) == Some(&true));
            if !is_pinned && (depth > 1 || found.rounds >= MIN_ROUNDS_OF_ONE_RUN) {
                loops.push((
                    Reverse((u64::from(found.rounds) << (3 * depth.min(8))) / found.size as u64),
                    id,
                    found,
                ));
            }
        }
    }
    loops.sort_by_key(|&(gain, ..)| gain);
    let mut room = MAX_GROWTH.0.max(code / MAX_GROWTH.1);
    for (_, id, found) in loops {
        let copies = found.copies(room.min(MAX_GROWTH_OF_A_LOOP));
        if let (2.., Some(procedure)) = (copies, &mut procedures[id]) {
            room -= found.growth(copies);
            found.unroll(&mut procedure.blocks, copies);
        }
    }
}

fn size(step: &Step) -> usize {
    let Action::Slot(opcode) = step.action else { return 0 };
    isa::info(opcode).map_or(0, |row| row.size)
}

/// The step that does with `counter` what `step` does with `counter + by`.
fn shifted(step: &Step, counter: Operand, by: i32) -> Option<Step> {
    let Action::Slot(opcode) = step.action else { return None };
    if step.outs().any(|out| out == counter) {
        return None;
    } else if !step.inputs.contains(&counter) {
        return Some(step.clone());
    }
    let factor = |at: usize| if let Number(number) = step.inputs[at] { number } else { 0 };
    // What each input is multiplied by in a sum that wraps, and which input is the constant of that sum.
    let (factors, constant): (&[i32], _) = match opcode {
        Move::OPCODE if by == 0 => return Some(step.clone()),
        Move::OPCODE => {
            return Some(Step::new(AddWrapImm::OPCODE, step.out, &[counter, Number(by)], step.position));
        }
        AddWrapImm::OPCODE
        | Load::OPCODE
        | LoadTable::OPCODE
        | LoadString::OPCODE
        | LoadByte::OPCODE
        | Store::OPCODE
        | StoreImm::OPCODE
        | StoreByte::OPCODE
        | AddAt::OPCODE
        | AddAtImm::OPCODE
        | IfLoadEqual::OPCODE
        | IfLoadNotEqual::OPCODE => (&[1], 1),
        LoadSum::OPCODE | StoreSum::OPCODE | LoadByteSum::OPCODE | StoreByteSum::OPCODE => (&[1, 1], 2),
        Scale::OPCODE | LoadPair::OPCODE | StorePair::OPCODE => (&[factor(1)], 2),
        ScaleAdd::OPCODE => (&[factor(1), 0, 0, 1], 2),
        LoadScaled::OPCODE => (&[1, factor(2)], 3),
        _ => return None,
    };
    let (mut shifted, mut sum) = (step.clone(), factor(constant));
    for at in (0..step.inputs.len()).filter(|&at| step.inputs[at] == counter) {
        sum = sum.wrapping_add(by.wrapping_mul(*factors.get(at)?));
    }
    shifted.inputs[constant] = Number(sum);
    Some(shifted)
}

impl Loop {
    /// `sources` are the blocks that lead to each.
    fn find(blocks: &[Block], sources: &[Vec<BlockId>], latch: BlockId) -> Option<Self> {
        let test = blocks[latch].steps.last()?;
        let (direction, counter, last) = match (test.action, &test.inputs[..]) {
            (Action::Slot(ForUpImm::OPCODE), &[counter, Number(last)]) => (1, counter, last),
            (Action::Slot(ForDownImm::OPCODE), &[counter, Number(last)]) => (-1, counter, last),
            _ => return None,
        };
        // Moves for the next round have a block of their own.
        let onward = blocks[latch].edges[0].0;
        let (back, header) = match &blocks[onward] {
            _ if onward <= latch => (latch, onward),
            Block { end: End::Jump, edges, steps, .. } if sources[onward].len() == 1 => {
                steps.iter().all(|step| !step.inputs.contains(&counter)).then_some((onward, edges[0].0))?
            }
            _ => return None,
        };
        let before = match sources[header][..] {
            [before, from] if from == back && before < header && header <= latch => before,
            _ => return None,
        };

        let (mut body, mut work) = (vec![header], vec![back]);
        while let Some(block) = work.pop() {
            if !body.contains(&block) {
                let is_plain = block != ENTRY && sources[block].len() <= MAX_BLOCKS;
                (is_plain && sources[block].iter().all(|&from| from < block)).then_some(())?;
                (body.len() < MAX_BLOCKS).then(|| body.push(block))?;
                work.extend(&sources[block]);
            }
        }
        body.sort_unstable();
        (body[0] == header && !body.contains(&blocks[latch].edges[1].0)).then_some(())?;

        let mut bytes = 0;
        for &number in &body {
            let block = &blocks[number];
            matches!(block.end, End::Jump | End::Branch).then_some(())?;
            for step in &block.steps[..block.steps.len() - usize::from(number == latch)] {
                bytes += size(&shifted(step, counter, 1)?);
            }
            let exits = block.edges.iter().filter(|(to, _)| number != latch && !body.contains(to)).count();
            bytes += exits * (AddWrapImm::SIZE + Jump::SIZE) + if body.len() > 1 { Jump::SIZE } else { 0 };
        }

        let steps = &blocks[before].steps;
        let may_use = |step: &Step| shifted(step, counter, 0).is_none() || step.inputs.contains(&counter);
        let at = steps.iter().rposition(may_use).filter(|_| blocks[before].end == End::Jump)?;
        let (true, &[Number(first)]) = (steps[at].is(Set::OPCODE), &steps[at].inputs[..]) else {
            return None;
        };
        let rounds = u32::try_from((i64::from(last) - i64::from(first)) * i64::from(direction) + 1).ok()?;
        let start = (before, at);
        (bytes > 0).then_some(Self { body, latch, start, counter, first, direction, rounds, size: bytes })
    }

    /// The most bytes that so many copies add, with a jump to the one that is entered first.
    fn growth(&self, copies: usize) -> usize {
        (copies - 1) * self.size + Jump::SIZE + Set::SIZE
    }

    /// How many copies to make in `room` bytes. A number that leaves no rounds over is better.
    fn copies(&self, room: usize) -> usize {
        let fits = |&copies: &usize| copies <= self.rounds as usize && self.growth(copies) <= room;
        let most = (1..=MAX_COPIES).rfind(fits).unwrap_or(1);
        (most / 2 + 1..=most).rfind(|&copies| (self.rounds as usize).is_multiple_of(copies)).unwrap_or(most)
    }

    /// The blocks that the loop has become its last copy.
    fn unroll(&self, blocks: &mut Vec<Block>, copies: usize) {
        let (body, base) = (&self.body, blocks.len());
        let place = |copy: usize, at: usize| {
            if copy == copies - 1 { body[at] } else { base + copy * body.len() + at }
        };
        let mut exits = vec![];
        for copy in 0..copies - 1 {
            let by = self.direction * (copy as i32 + 1 - copies as i32);
            for &number in body {
                let mut block = blocks[number].clone();
                if number == self.latch {
                    block.steps.pop();
                    block.edges.pop();
                    block.end = End::Jump;
                }
                for step in &mut block.steps {
                    *step = shifted(step, self.counter, by).expect("`find` has tried each step");
                }
                for (to, _) in &mut block.edges {
                    *to = match body.binary_search(to) {
                        Ok(at) => place(copy + usize::from(at == 0), at),
                        Err(_) => {
                            exits.push(self.exit(&blocks[*to], *to, by));
                            base + (copies - 1) * body.len() + exits.len() - 1
                        }
                    };
                }
                blocks.push(block);
            }
        }
        blocks.extend(exits);

        let latch = &mut blocks[self.latch];
        if copies == self.rounds as usize {
            latch.steps.pop();
            latch.edges.remove(0);
            latch.end = End::Jump;
        } else if let Some(test) = latch.steps.last_mut() {
            test.action = Action::Slot(ForBy::OPCODE);
            test.inputs.push(Number(self.direction * copies as i32));
        }
        for &number in body {
            let back_edges = blocks[number].edges.iter_mut().filter(|(to, _)| *to == body[0]);
            back_edges.for_each(|(to, _)| *to = place(0, 0));
        }
        let (ahead, (before, at)) = ((self.rounds as usize - 1) % copies, self.start);
        blocks[before].steps[at].inputs[0] = Number(self.first + self.direction * ahead as i32);
        blocks[before].edges[0].0 = place(copies - 1 - ahead, 0);
    }

    /// A block that puts the counter right on the way from a copy to `target`, which is the block `to`.
    fn exit(&self, target: &Block, to: BlockId, by: i32) -> Block {
        let Block { position, depth, .. } = *target;
        let step = Step::new(AddWrapImm::OPCODE, Some(self.counter), &[self.counter, Number(by)], position);
        Block {
            parameters: vec![],
            steps: vec![step],
            end: End::Jump,
            edges: vec![(to, vec![])],
            depth,
            position,
        }
    }
}
