//! Gives each value a slot, and adds the moves that transfers and edges then need.
//!
//! A parameter shares its slot with what it is given wherever their lifetimes allow. What outlasts
//! a transfer is placed first, and low, because the transfer's slots start above it. Arguments and
//! results then go straight to their places there if those are free.

use pmachine_core::isa::frame::{MARK, RESULT, STATIC_LINK};
use pmachine_core::isa::{WINDOW, slot};
use rustc_hash::FxHashMap;

use super::frame::Layout;
use super::liveness::{Lifetime, Time, block_starts, lifetimes, step_times};
use super::{Action, Block, Operand, Step, Transfer};
use crate::image::debug::Position;
use crate::optimise::graph::Graph;
use crate::optimise::ir::{End, Function, Value};
use crate::optimise::{Failure, Unit};

/// The slots that may be used. `top` must be able to name the one after them.
const SLOTS: usize = WINDOW - 1;

/// Values that share a slot.
#[derive(Clone, Default)]
struct Class {
    lifetime: Lifetime,
    slot: Option<u8>,
    lowest: usize,
    /// The transfer in whose slots it would like to be, and which of them.
    wish: Option<(Site, usize)>,
}

/// A transfer: when it reads, and the height of the book's stack below it.
#[derive(Clone, Copy)]
struct Site {
    time: Time,
    floor: i32,
}

struct Allocator<'a> {
    unit: &'a Unit<'a>,
    layout: &'a Layout,
    classes: Vec<Class>,
    /// For each value, another of its class, and in the end the one that holds the class.
    leaders: Vec<usize>,
    /// When each slot is in use.
    busy: Vec<Lifetime>,
    /// How many slots are used.
    used: usize,
}

/// Leaves no [`Operand::Value`] in the blocks, and gives the number of slots that they use.
pub fn allocate(
    unit: &Unit<'_>,
    f: &Function,
    blocks: &mut Vec<Block>,
    graph: &Graph,
    layout: &Layout,
    fixed: &[(Value, u8)],
) -> Result<i32, Failure> {
    let lifetimes = lifetimes(blocks, graph, f.insts.len()).ok_or(Failure::TooManyValues)?;
    let mut allocator = Allocator {
        unit,
        layout,
        leaders: (0..lifetimes.len()).collect(),
        classes: lifetimes.into_iter().map(|lifetime| Class { lifetime, ..Class::default() }).collect(),
        busy: vec![Lifetime::default(); WINDOW],
        used: layout.pinned.len(),
    };
    fixed.iter().for_each(|&(value, slot)| allocator.classes[value.index()].slot = Some(slot));
    allocator.coalesce(blocks, graph);
    let transfers = allocator.note_steps(blocks);
    allocator.assign(&transfers)?;
    allocator.rewrite(blocks)?;
    (allocator.used <= SLOTS).then_some(allocator.used as i32).ok_or(Failure::TooManyValues)
}

impl Allocator<'_> {
    fn leader(&self, value: Value) -> usize {
        let mut index = value.index();
        while self.leaders[index] != index {
            index = self.leaders[index];
        }
        index
    }

    fn class(&mut self, value: Value) -> &mut Class {
        let leader = self.leader(value);
        &mut self.classes[leader]
    }

    fn is_pinned(&self, slot: usize) -> bool {
        self.layout.pinned.get(slot) == Some(&true)
    }

    fn coalesce(&mut self, blocks: &[Block], graph: &Graph) {
        let mut pairs = vec![];
        for (from, block) in blocks.iter().enumerate() {
            for (to, args) in &block.edges {
                let weight = std::cmp::Reverse((graph.depths[from].min(graph.depths[*to]), *to <= from));
                for (&parameter, &arg) in blocks[*to].parameters.iter().zip(args) {
                    if let Operand::Value(arg) = arg {
                        pairs.push((weight, parameter, arg));
                    }
                }
            }
        }
        pairs.sort_by_key(|&(weight, ..)| weight);
        for (_, parameter, arg) in pairs {
            let mut pair = [self.leader(parameter), self.leader(arg)];
            pair.sort_by_key(|&class| self.classes[class].lifetime.len());
            let ([small, large], [a, b]) = (pair, pair.map(|class| &self.classes[class]));
            let slot = a.slot.or(b.slot);
            let may_move =
                a.slot.and(b.slot).is_none() && slot.is_none_or(|slot| !self.is_pinned(slot.into()));
            if small != large && may_move && !a.lifetime.overlaps(&b.lifetime) {
                let joined = std::mem::take(&mut self.classes[small]);
                self.classes[large].lifetime.add_all(&joined.lifetime);
                (self.classes[large].slot, self.leaders[small]) = (slot, large);
            }
        }
    }

    /// Where each input of a transfer goes, from the start of its slots; none if it is not wanted.
    fn places(&self, transfer: Transfer, inputs: usize) -> impl Iterator<Item = Option<usize>> + use<> {
        let needs_link = matches!(transfer, Transfer::Call { callee, .. } if callee.is_none_or(|id| self.unit.plan.needs_link[id]));
        (0..inputs).map(move |at| match transfer {
            Transfer::Stack(_) => Some(at),
            _ if at == 0 => needs_link.then_some(STATIC_LINK),
            Transfer::Call { callee: None, .. } if at == inputs - 1 => Some(RESULT),
            _ => Some(MARK + at - 1),
        })
    }

    /// Notes what each step asks of the slots, and gives the times of the transfers.
    fn note_steps(&mut self, blocks: &[Block]) -> Vec<Time> {
        let mut transfers = vec![];
        for (block, start) in blocks.iter().zip(block_starts(blocks)) {
            for (step, time) in block.steps.iter().zip(step_times(start)) {
                for out in step.outs() {
                    match out {
                        Operand::Value(value) => {
                            self.class(value).lowest = self.layout.lowest_slot(step.floor)
                        }
                        Operand::Slot(slot) => self.busy[usize::from(slot)].add(time + 1, time + 2),
                        _ => {}
                    }
                }
                let Action::Transfer(transfer) = step.action else { continue };
                transfers.push(time);
                let site = Site { time, floor: step.floor };
                let inputs = step.inputs.iter().copied().zip(self.places(transfer, step.inputs.len()));
                for wish in inputs.chain(step.out.map(|out| (out, Some(0)))) {
                    if let (Operand::Value(value), Some(place)) = wish {
                        self.class(value).wish.get_or_insert((site, place));
                    }
                }
            }
        }
        transfers
    }

    /// The first slot of a transfer.
    fn first_slot(&self, site: Site) -> Result<usize, Failure> {
        if self.layout.keeps_stack {
            return self.layout.slot(site.floor).map(usize::from).ok_or(Failure::StaysInStackForm);
        }
        let variables = self.layout.pinned.len();
        Ok((variables..self.used)
            .rfind(|&slot| self.busy[slot].outlasts(site.time))
            .map_or(variables, |slot| slot + 1))
    }

    fn occupy(&mut self, class: usize, slot: usize) {
        self.busy[slot].add_all(&self.classes[class].lifetime);
        self.classes[class].slot = Some(slot as u8);
        self.used = self.used.max(slot + 1);
    }

    fn assign(&mut self, transfers: &[Time]) -> Result<(), Failure> {
        let mut order = vec![];
        for index in 0..self.classes.len() {
            let Class { ref lifetime, slot, wish, .. } = self.classes[index];
            let crosses = |(start, end): (Time, Time)| {
                transfers
                    .get(transfers.partition_point(|&time| time < start))
                    .is_some_and(|&time| time + 1 < end)
            };
            match (lifetime.start(), slot) {
                (None, _) => {}
                (_, Some(slot)) => self.occupy(index, slot.into()),
                (Some(start), _) => {
                    let lasting = lifetime.stretches().any(crosses);
                    order.push((!lasting, !lasting && wish.is_none(), start, index))
                }
            }
        }
        order.sort_unstable();
        for (brief, _, start, index) in order {
            let class = &self.classes[index];
            let is_free = |&slot: &usize| !self.is_pinned(slot) && !self.busy[slot].overlaps(&class.lifetime);
            let wished = class.wish.filter(|&(site, _)| brief || site.time + 1 == start);
            let wished = wished.and_then(|(site, place)| Some(self.first_slot(site).ok()? + place));
            let allowed = class.lowest..SLOTS;
            let slot = wished.filter(|slot| allowed.contains(slot)).into_iter().chain(allowed).find(is_free);
            self.occupy(index, slot.ok_or(Failure::TooManyValues)?);
        }
        Ok(())
    }

    fn located(&self, operand: Operand) -> Operand {
        let Operand::Value(value) = operand else { return operand };
        Operand::Slot(self.classes[self.leader(value)].slot.expect("every value that is alive has a slot"))
    }

    fn rewrite(&mut self, blocks: &mut Vec<Block>) -> Result<(), Failure> {
        // A slot above all these is free for a moment anywhere.
        let placed = self.used;
        for (number, start) in (0..blocks.len()).zip(block_starts(blocks)) {
            let mut steps = vec![];
            for (mut step, time) in
                std::mem::take(&mut blocks[number].steps).into_iter().zip(step_times(start))
            {
                [step.out, step.high] = [step.out, step.high].map(|out| out.map(|out| self.located(out)));
                step.inputs.iter_mut().for_each(|input| *input = self.located(*input));
                match step.action {
                    Action::Transfer(transfer) => self.transfer(transfer, step, time, placed, &mut steps)?,
                    _ if step.is(slot::Move::OPCODE) && step.out == Some(step.inputs[0]) => {}
                    _ => steps.push(step),
                }
            }
            blocks[number].steps = steps;
            let (mut detours, position) = (FxHashMap::default(), blocks[number].position);
            for index in 0..blocks[number].edges.len() {
                let (to, args) = std::mem::take(&mut blocks[number].edges[index]);
                let slots =
                    blocks[to].parameters.iter().map(|&parameter| self.located(Operand::Value(parameter)));
                let moves = slots.zip(args.iter().map(|&arg| self.located(arg))).collect();
                let steps = self.parallel_moves(moves, placed, position)?;
                blocks[number].edges[index].0 = match steps.is_empty() || blocks[number].end == End::Jump {
                    true => {
                        blocks[number].steps.extend(steps);
                        to
                    }
                    false => *detours.entry((to, args)).or_insert_with(|| {
                        blocks.push(Block {
                            steps,
                            end: End::Jump,
                            edges: vec![(to, vec![])],
                            position,
                            depth: blocks[number].depth.min(blocks[to].depth),
                            parameters: vec![],
                        });
                        blocks.len() - 1
                    }),
                };
            }
        }
        Ok(())
    }

    fn transfer(
        &mut self,
        transfer: Transfer,
        step: Step,
        time: Time,
        placed: usize,
        steps: &mut Vec<Step>,
    ) -> Result<(), Failure> {
        let (first, count) = (self.first_slot(Site { time, floor: step.floor })?, step.inputs.len());
        let end = first + if let Transfer::Stack(_) = transfer { count.max(1) } else { MARK + count - 1 };
        if end > SLOTS {
            return Err(Failure::TooManyValues);
        }
        self.used = self.used.max(end);
        let slot = |place: usize| Operand::Slot((first + place) as u8);
        let moves = self
            .places(transfer, count)
            .zip(&step.inputs)
            .filter_map(|(place, &input)| Some((slot(place?), input)));
        steps.extend(self.parallel_moves(moves.collect(), placed.max(end), step.position)?);
        let result = step.out.filter(|&out| out != slot(0));
        steps.push(Step { out: None, inputs: [slot(0), Operand::Number(count as i32)][..].into(), ..step });
        steps.extend(result.map(|out| Step::new(slot::Move::OPCODE, Some(out), &[slot(0)], step.position)));
        Ok(())
    }

    /// Steps that do the moves as if all at once.
    fn parallel_moves(
        &mut self,
        mut moves: Vec<(Operand, Operand)>,
        spare: usize,
        position: Position,
    ) -> Result<Vec<Step>, Failure> {
        moves.retain(|(to, from)| to != from);
        let mut steps = vec![];
        while !moves.is_empty() {
            let ready = moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != to));
            let (to, from) = match ready {
                Some(at) => moves.remove(at),
                None => {
                    let (saved, spare_slot) =
                        (moves[0].0, Operand::Slot(spare.try_into().map_err(|_| Failure::TooManyValues)?));
                    self.used = self.used.max(spare + 1);
                    moves
                        .iter_mut()
                        .filter(|(_, from)| *from == saved)
                        .for_each(|(_, from)| *from = spare_slot);
                    (spare_slot, saved)
                }
            };
            let opcode = if let Operand::Slot(_) = from { slot::Move::OPCODE } else { slot::Set::OPCODE };
            steps.push(Step::new(opcode, Some(to), &[from], position));
        }
        Ok(steps)
    }
}
