//! Moves what is the same in every round of a loop to before the loop.

use pmachine_core::isa::stack::{Add, Mul};
use rustc_hash::FxHashMap;

use super::effects::{Areas, Effects};
use crate::optimise::graph::{Graph, Loop};
use crate::optimise::ir::{BlockId, Function, Op, Value};
use crate::optimise::variables::Variables;
use crate::pcode::Type;

/// The most values that are kept across one loop.
const MAX_HOISTED: usize = 24;

/// How far into a loop's first block an instruction that may trap is looked for.
const MAX_REHEARSED: usize = 40;

/// What was rehearsed is left for [`remove_redundancy`](super::redundancy::remove_redundancy) to find.
pub fn hoist(f: &mut Function, variables: &Variables, effects: &Effects<'_>) {
    let graph = Graph::with_preheaders(f);
    let writes = effects.writes_of_blocks(f);
    let mut homes = vec![None; f.insts.len()];
    for (number, block) in f.blocks.iter().enumerate() {
        block.parameters.iter().chain(&block.insts).for_each(|value| homes[value.index()] = Some(number));
    }
    for (index, around) in graph.loops.iter().enumerate().rev() {
        let written = around.blocks.iter().fold(0, |areas, &block| areas | writes[block]);
        let preheader = graph.preheader(around);
        let mut hoister = Hoister {
            f,
            variables,
            effects,
            around,
            preheader,
            written,
            homes: &mut homes,
            room: MAX_HOISTED,
        };
        for &block in around.blocks.iter().filter(|&&block| graph.loop_of[block] == Some(index)) {
            hoister.move_harmless(block);
        }
        hoister.rehearse();
    }
}

struct Hoister<'a> {
    f: &'a mut Function,
    variables: &'a Variables,
    effects: &'a Effects<'a>,
    around: &'a Loop,
    preheader: BlockId,
    written: Areas,
    /// The block that defines each value.
    homes: &'a mut Vec<Option<BlockId>>,
    room: usize,
}

impl Hoister<'_> {
    fn is_outside(&self, value: Value) -> bool {
        self.homes[value.index()].is_none_or(|block| !self.around.contains(block))
    }

    /// Whether an instruction gives the same in every round, if its arguments do.
    fn is_repeatable(&self, value: Value) -> bool {
        match self.f[value].op {
            Op::Load(place) | Op::LoadByte(place) => {
                self.effects.areas(place).is_some_and(|areas| areas & self.written == 0)
            }
            _ => !self.f[value].writes(),
        }
    }

    fn append(&mut self, value: Value) {
        self.homes.resize(self.f.insts.len(), None);
        self.homes[value.index()] = Some(self.preheader);
        self.f.blocks[self.preheader].insts.push(value);
    }

    /// Moves what cannot trap wherever it stands.
    fn move_harmless(&mut self, block: BlockId) {
        for value in std::mem::take(&mut self.f.blocks[block].insts) {
            let inst = &self.f[value];
            // An index may be out of range until the checks before it have passed.
            let harmless = !inst.traps
                && (inst.loaded().is_none()
                    || self.f.fixed_cell(value).is_some_and(|place| self.variables.holds(place)));
            let invariant = self.is_repeatable(value) && inst.args.iter().all(|&arg| self.is_outside(arg));
            if !harmless || self.f.is_cheap(value) || !invariant || self.room == 0 {
                self.f.blocks[block].insts.push(value);
                continue;
            }
            // It was proved not to overflow only where it stood.
            if let Op::Binary(Add::OPCODE..=Mul::OPCODE, ty @ Type::Integer) = &mut self.f[value].op {
                *ty = Type::Wrapping;
            }
            self.room -= 1;
            self.append(value);
        }
    }

    /// Copies the start of the first round to before the loop, as far as the last invariant
    /// instruction that may trap. Any trap then comes as it would have, and otherwise the copy
    /// changes nothing, but makes the invariant instructions in the loop redundant.
    fn rehearse(&mut self) {
        let header = &self.f.blocks[self.around.header()];
        let (mut start, mut worthwhile, mut invariant) = (vec![], 0, vec![]);
        let mut passed_over: Areas = 0;
        for &value in header.insts.iter().take(MAX_REHEARSED) {
            let (inst, effect) = (&self.f[value], self.effects.of(&self.f[value]));
            match inst.op {
                Op::Store(place) if !inst.traps && !self.effects.outlives_traps(place, self.variables) => {
                    passed_over |= effect.writes
                }
                Op::Load(place) | Op::LoadByte(place) if self.effects.areas(place).is_none() => break,
                _ if inst.writes() || effect.reads & passed_over != 0 => break,
                _ => start.push(value),
            }
            let same = |arg: &Value| self.is_outside(*arg) || invariant.contains(arg);
            if self.is_repeatable(value) && inst.args.iter().all(same) {
                invariant.push(value);
                if inst.traps || inst.loaded().is_some() {
                    worthwhile = start.len();
                }
            }
        }
        let given = self.f.blocks[self.preheader].exit.edges[0].args.iter().copied();
        let mut copies: FxHashMap<_, _> = header.parameters.iter().copied().zip(given).collect();
        for &value in &start[..worthwhile] {
            let mut inst = self.f[value].clone();
            inst.args.iter_mut().for_each(|arg| *arg = copies.get(arg).copied().unwrap_or(*arg));
            let copy = self.f.push(inst);
            copies.insert(value, copy);
            self.append(copy);
        }
    }
}
