//! Picks the slot-form instructions for a function, from its end backwards, so that an
//! instruction can take in those that feed it.
//!
//! What may trap is taken in only if nothing that traps or writes lies between, and if both parts
//! may trap, only from the same line. So the first trap stays the same.

use pmachine_core::isa::frame::RESULT;
use pmachine_core::isa::{slot, stack::*};

use rustc_hash::FxHashMap;

use super::frame::Layout;
use super::{Action, Block, Operand, Step, Transfer};
use crate::flow::stack_effect;
use crate::image::debug::Position;
use crate::optimise::Unit;
use crate::optimise::fold::power_of_two;
use crate::optimise::graph::Graph;
use crate::optimise::ir::{BlockId, ENTRY, End, Function, Op, Place, Value};
use crate::pcode::Instruction;
use crate::pcode::Type::{self, Integer, Real, Wrapping};

use Operand::Number;

/// How many instructions back one that may trap is looked for.
pub const REACH: usize = 16;

pub struct Selector<'a> {
    pub f: &'a mut Function,
    pub unit: &'a Unit<'a>,
    pub layout: &'a Layout,
    pub in_loop: bool,
    /// The instructions of the block before the one at hand.
    pub before: Vec<Value>,
    /// See [`Self::halves`].
    pub halves: FxHashMap<Value, [Value; 2]>,
    block: BlockId,
    graph: &'a Graph,
    homes: Vec<Option<BlockId>>,
    counts: Vec<u32>,
    /// The values that a step reads.
    needed: Vec<bool>,
    /// The instructions that a later step does.
    taken: Vec<bool>,
    /// The steps for the instruction at hand, with where they trap, and whether they may.
    made: Vec<Step>,
    position: Position,
    traps: bool,
    floor: i32,
}

/// The blocks as steps, and the values that must have a certain slot.
pub fn select(
    f: &mut Function,
    unit: &Unit<'_>,
    graph: &Graph,
    layout: &Layout,
) -> (Vec<Block>, Vec<(Value, u8)>) {
    let (count, counts) = (f.insts.len(), f.use_counts());
    let mut homes = vec![None; count];
    for (number, block) in f.blocks.iter().enumerate() {
        block.insts.iter().for_each(|value| homes[value.index()] = Some(number));
    }
    let mut selector = Selector {
        f,
        unit,
        layout,
        in_loop: false,
        before: vec![],
        halves: FxHashMap::default(),
        block: ENTRY,
        graph,
        homes,
        counts,
        needed: vec![false; count],
        taken: vec![false; count],
        made: vec![],
        position: Position::default(),
        traps: false,
        floor: 0,
    };
    selector.drop_stores_of_arrivals();
    let blocks = (0..selector.f.blocks.len()).rev().map(|block| selector.block(block));
    let mut blocks: Vec<_> = blocks.collect();
    blocks.reverse();
    let fixed = selector.arrivals(&mut blocks[ENTRY]);
    (blocks, fixed)
}

impl Selector<'_> {
    /// A parameter that stays in STORE is there already.
    fn drop_stores_of_arrivals(&mut self) {
        let entry = &self.f.blocks[ENTRY];
        let is_there = |&&value: &&Value| match self.f[value].op {
            Op::Store(place) if let [base, stored] = self.f[value].args[..] => {
                let mut arrivals = entry.parameters.iter().zip(&self.f.arrivals);
                self.f.is_own_frame(base)
                    && arrivals.any(|(&parameter, &cell)| parameter == stored && cell == self.cell(place))
            }
            _ => false,
        };
        entry
            .insts
            .iter()
            .take_while(is_there)
            .copied()
            .collect::<Vec<_>>()
            .iter()
            .for_each(|value| self.taken[value.index()] = true);
    }

    fn arrivals(&mut self, entry: &mut Block) -> Vec<(Value, u8)> {
        let mut fixed = vec![];
        self.position = entry.position;
        for (parameter, cell) in
            std::mem::take(&mut entry.parameters).into_iter().zip(self.f.arrivals.clone())
        {
            match self.layout.slot(cell) {
                _ if !self.needed[parameter.index()] => {}
                Some(slot) if self.layout.pinned.get(usize::from(slot)) != Some(&true) => {
                    entry.parameters.push(parameter);
                    fixed.push((parameter, slot));
                }
                Some(slot) => self.emit(slot::Move::OPCODE, Some(parameter), &[Operand::Slot(slot)]),
                None => self.emit(slot::LoadFrame::OPCODE, Some(parameter), &[Number(cell)]),
            }
        }
        entry.steps.splice(..0, self.made.drain(..));
        fixed
    }

    fn block(&mut self, number: BlockId) -> Block {
        let exit = self.f.blocks[number].exit.clone();
        (self.block, self.in_loop, self.before) =
            (number, self.graph.depths[number] > 0, self.f.blocks[number].insts.clone());
        (self.position, self.traps, self.floor) = (exit.position, false, exit.floor);
        let mut sources = |args: &[Value]| args.iter().map(|&arg| self.source(arg)).collect();
        let edges = exit.edges.iter().map(|edge| (edge.to, sources(&edge.args))).collect();
        match (exit.end, exit.operand) {
            (End::Branch, Some(condition)) => self.branch(condition),
            (End::Switch(low), Some(index)) => {
                let inputs = [self.read(index), Number(low), Number(low + (exit.edges.len() - 1) as i32)];
                self.emit(slot::Switch::OPCODE, None, &inputs)
            }
            (End::Return, result) => self.leave(result),
            _ => {}
        }
        let mut steps: Vec<_> = self.made.drain(..).rev().collect();
        while let Some(value) = self.before.pop() {
            let inst = &self.f[value];
            if !self.taken[value.index()] && (self.needed[value.index()] || inst.is_needed()) {
                (self.position, self.traps, self.floor) = (inst.position, inst.traps, inst.floor);
                self.instruction(value);
                steps.extend(self.made.drain(..).rev());
            }
        }
        steps.reverse();
        Block {
            parameters: self.f.blocks[number].parameters.to_vec(),
            steps,
            end: exit.end,
            depth: self.graph.depths[number],
            edges,
            position: exit.position,
        }
    }

    pub fn emit(&mut self, opcode: u8, out: Option<Value>, inputs: &[Operand]) {
        self.emit_to(Action::Slot(opcode), out.map(Operand::Value), inputs);
    }

    pub fn emit_to(&mut self, action: Action, out: Option<Operand>, inputs: &[Operand]) {
        self.made.push(Step {
            action,
            out,
            high: None,
            inputs: inputs.into(),
            position: self.trapping_position(),
            floor: self.floor,
            is_read_once: false,
        });
    }

    pub fn emit_pair(&mut self, opcode: u8, [low, high]: [Operand; 2], inputs: &[Operand]) {
        self.emit_to(Action::Slot(opcode), Some(low), inputs);
        self.made.last_mut().into_iter().for_each(|step| step.high = Some(high));
    }

    /// That of the step at hand, which needs its spelling only if it may trap.
    fn trapping_position(&self) -> Position {
        if self.traps { self.position } else { Position { spelling: Default::default(), ..self.position } }
    }

    /// Where a place is, from the frame of its variable.
    pub fn cell(&self, place: Place) -> i32 {
        let start = place.variable.and_then(|id| self.unit.variables[id].offset).unwrap_or(0);
        start.wrapping_mul(if place.in_bytes { 4 } else { 1 }).wrapping_add(place.offset)
    }

    /// The number that a value is, now that the variables have their places.
    pub fn constant(&self, value: Value) -> Option<i32> {
        match self.f[value].op {
            Op::Offset(place) if self.f[value].args[0] == Value::ZERO => Some(self.cell(place)),
            _ => self.f.as_constant(value),
        }
    }

    /// A value as an operand that is a slot.
    pub fn read(&mut self, value: Value) -> Operand {
        if let Some(number) = self.constant(value) {
            return Operand::Value(self.f.constant(number));
        }
        self.needed.get_mut(value.index()).into_iter().for_each(|needed| *needed = true);
        if let Op::Half(half) = self.f[value].op {
            let whole = self.f[value].args[0];
            self.needed[whole.index()] = true;
            return Operand::Value(self.halves(whole)[usize::from(half)]);
        }
        Operand::Value(value)
    }

    /// A value as something to be moved.
    pub fn source(&mut self, value: Value) -> Operand {
        self.constant(value).map_or_else(|| self.read(value), Number)
    }

    pub fn is_local(&self, value: Value) -> bool {
        self.homes.get(value.index()) == Some(&Some(self.block))
    }

    /// Whether it costs no more to compute a value again here than where it stands.
    pub fn is_near(&self, value: Value) -> bool {
        let home = self.homes.get(value.index()).copied().flatten();
        home.is_some_and(|home| self.graph.loop_of[home] == self.graph.loop_of[self.block])
    }

    /// Whether one instruction uses a value, and no step has come to read it in that one's stead.
    pub fn is_used_once(&self, value: Value) -> bool {
        self.is_used_only(value, 1)
    }

    /// The same for any number of uses.
    pub fn is_used_only(&self, value: Value, times: u32) -> bool {
        self.counts.get(value.index()) == Some(&times) && !self.needed[value.index()]
    }

    /// Whether a trap could as well come after an instruction as before it.
    fn is_quiet(&self, value: Value) -> bool {
        let inst = &self.f[value];
        // These two are safe only because of the checks before them.
        let guarded = match inst.op {
            Op::Binary(Add::OPCODE..=Mul::OPCODE, Integer) => true,
            Op::Load(_) | Op::LoadByte(_) => !self.f.is_floating(inst.args[0]),
            _ => false,
        };
        self.taken[value.index()] || !inst.is_needed() && !guarded
    }

    /// The nearest instruction before this one that is not quiet.
    pub fn last_loud(&self) -> Option<Value> {
        self.before.iter().rev().take(REACH).copied().find(|&value| !self.is_quiet(value))
    }

    /// Makes an earlier instruction of the block part of the step at hand, if it may move here.
    pub fn take(&mut self, value: Value) -> bool {
        let inst = &self.f[value];
        let in_the_way = |&&other: &&Value| {
            other == value
                || !self.taken[other.index()] && (self.f[other].writes() || inst.traps && self.f[other].traps)
        };
        let is_next = match inst.op {
            Op::Check(..) | Op::CheckNil => self.last_loud() == Some(value),
            _ if inst.traps || inst.loaded().is_some() => {
                self.before.iter().rev().take(REACH).find(in_the_way) == Some(&value)
            }
            _ => true,
        };
        let other_line = inst.traps && self.traps && inst.position != self.position;
        if !self.is_local(value) || other_line || !is_next {
            return false;
        }
        if inst.traps {
            let spelling = inst.position.spelling.with(self.trapping_position().spelling);
            (self.position, self.traps) = (Position { spelling, ..inst.position }, true);
        }
        self.taken[value.index()] = true;
        true
    }

    /// Whether `value` is of this block, and nothing but `user` has used it up to here.
    pub fn is_unused_but_for(&self, value: Value, user: Option<Value>) -> bool {
        let mut since = self.before.iter().rev().take(REACH).copied().filter(|&other| Some(other) != user);
        since.find(|&other| other == value || self.f[other].args.contains(&value)) == Some(value)
    }

    /// Takes in two instructions, or neither.
    pub fn take_both(&mut self, last: Value, first: Value) -> bool {
        let before = (self.position, self.traps);
        let both = self.take(last) && self.take(first);
        if !both {
            self.taken[last.index()] = false;
            (self.position, self.traps) = before;
        }
        both
    }

    /// The operands of `value`, if it is this operation and the step at hand can do it instead.
    pub fn absorb(&mut self, value: Value, opcode: u8, ty: Type) -> Option<(Value, Value)> {
        let fits = self.f[value].op == Op::Binary(opcode, ty) && self.is_used_once(value) && self.take(value);
        fits.then(|| (self.f[value].args[0], self.f[value].args[1]))
    }

    /// The factors of whichever term of a sum is a product, and the other term.
    fn absorb_product(&mut self, ty: Type, a: Value, b: Value) -> Option<(Value, Value, Value)> {
        let mut terms = [(b, a, false), (a, b, true)].into_iter();
        let ((x, y), other, is_first) = terms.find_map(|(term, other, is_first)| {
            Some((self.absorb(term, Mul::OPCODE, ty)?, other, is_first))
        })?;
        // The instruction has a product of integers as the first term, and one of reals as the second.
        if is_first == (ty == Real) {
            self.position.spelling.swap(Add::OPCODE);
        }
        Some((x, y, other))
    }

    /// An instruction whose inputs are all slots.
    pub fn on_slots(&mut self, opcode: u8, out: Option<Value>, args: &[Value]) {
        let inputs: Vec<_> = args.iter().map(|&arg| self.read(arg)).collect();
        self.emit(opcode, out, &inputs);
    }

    fn instruction(&mut self, value: Value) {
        let (op, args, out) = (self.f[value].op, self.f[value].args.clone(), Some(value));
        match op {
            Op::Code(number) => self.emit(slot::Set::OPCODE, out, &[Operand::Code(number)]),
            Op::Binary(opcode, ty) => self.binary(value, opcode, ty, args[0], args[1]),
            Op::Unary(Conv::OPCODE, from, Real) if from != Type::Unsigned => {
                self.on_slots(slot::Float::OPCODE, out, &args)
            }
            Op::Unary(Abs::OPCODE, Integer, _) => {
                self.position.spelling.opcode = Abs::OPCODE;
                self.on_slots(slot::Abs::OPCODE, out, &args)
            }
            Op::Unary(opcode, ty, to) => {
                let a = self.read(args[0]);
                self.emit(
                    slot::Unary::OPCODE,
                    out,
                    &[a, Number(opcode.into()), Number(ty as i32), Number(to as i32)],
                )
            }
            Op::Wide(opcode, ty, to) => self.wide(value, opcode, ty, to, &args),
            // The step for the whole makes both.
            Op::Half(_) => {}
            Op::Offset(place) => self.address(value, args[0], self.cell(place)),
            Op::Load(place) => self.load(value, place, args[0]),
            Op::Store(place) => self.store(place, args[0], args[1]),
            Op::LoadByte(place) => self.load_byte(value, place, args[0]),
            Op::StoreByte(place) => self.store_byte(place, args[0], args[1]),
            Op::Check(low, high) => {
                let a = self.read(args[0]);
                self.emit(slot::Check::OPCODE, None, &[a, Number(low), Number(high)])
            }
            Op::CheckBetween => self.on_slots(slot::CheckBetween::OPCODE, None, &args),
            Op::CheckNil => self.on_slots(slot::CheckNil::OPCODE, None, &args),
            Op::Copy => self.on_slots(slot::Copy::OPCODE, None, &args),
            Op::Call { callee, result } => self.transfer(Transfer::Call { callee, result }, value, &args),
            Op::Stack(at) if self.unit.flow.code.instructions[at] == Instruction::Fill() => {
                self.on_slots(slot::Fill::OPCODE, None, &args)
            }
            Op::Stack(at) if self.unit.flow.code.instructions[at] == Instruction::New() => {
                self.on_slots(slot::New::OPCODE, None, &args)
            }
            Op::Stack(at) if self.unit.flow.code.instructions[at] == Instruction::Cmp() => {
                self.on_slots(slot::Compare::OPCODE, out, &args)
            }
            Op::Stack(at)
                if let operation @ (Instruction::Copyb() | Instruction::Fillb() | Instruction::Cmpb()) =
                    self.unit.flow.code.instructions[at] =>
            {
                let [a, b, n] = [0, 1, 2].map(|at| self.read(args[at]));
                self.emit(slot::Bytes::OPCODE, out, &[a, b, n, Number(operation.parts().0.into())])
            }
            Op::Stack(at) => {
                let code = self.unit.flow.code;
                self.needed[value.index()] &= stack_effect(code, code.instructions[at]).1 > 0;
                self.transfer(Transfer::Stack(at), value, &args)
            }
            Op::Const(_) | Op::Frame(_) | Op::Parameter | Op::Same => {
                unreachable!("{op:?} is in no clean block")
            }
        }
    }

    fn transfer(&mut self, transfer: Transfer, value: Value, args: &[Value]) {
        let inputs: Vec<_> = args.iter().map(|&arg| self.source(arg)).collect();
        self.emit_to(
            Action::Transfer(transfer),
            self.needed[value.index()].then_some(Operand::Value(value)),
            &inputs,
        );
    }

    fn binary(&mut self, value: Value, opcode: u8, ty: Type, a: Value, b: Value) {
        let (out, right) = (Some(value), self.constant(b));
        let (on_slots, with_number) = match (opcode, ty) {
            (Add::OPCODE, Integer) if let Some(factors) = self.absorb_product(ty, a, b) => {
                return self.multiply_add(value, factors);
            }
            (Add::OPCODE, Real) if let Some((x, y, c)) = self.absorb_product(ty, a, b) => {
                return self.on_slots(slot::MulAddReal::OPCODE, out, &[x, y, c]);
            }
            (Sub::OPCODE, Real) if let Some((x, y)) = self.absorb(b, Mul::OPCODE, ty) => {
                return self.on_slots(slot::MulSubReal::OPCODE, out, &[x, y, a]);
            }
            (Sub::OPCODE, Integer) if let Some(number) = self.constant(a) => {
                let b = self.read(b);
                return self.emit(slot::SubFrom::OPCODE, out, &[Number(number), b]);
            }
            (Div::OPCODE, Integer)
                if let Some(bits) = right.filter(|&n| n > 0).and_then(|n| power_of_two(n as u32)) =>
            {
                let a = self.read(a);
                return self.emit(slot::DivPower::OPCODE, out, &[a, Number(bits)]);
            }
            (Add::OPCODE, Wrapping) => return self.sum(value, a, b, 0),
            (Mul::OPCODE, Wrapping) if let Some(factor) = right => {
                return self.scale(value, None, a, factor, 0);
            }
            (Neq::OPCODE | Leq::OPCODE, Integer) => {
                let (opposite, a, b) = if opcode == Neq::OPCODE {
                    (slot::Equal::OPCODE, a, b)
                } else {
                    (slot::Less::OPCODE, b, a)
                };
                let inverse = self.new_value();
                self.on_slots(opposite, Some(inverse), &[a, b]);
                return self.emit(slot::XorImm::OPCODE, out, &[Operand::Value(inverse), Number(1)]);
            }
            _ if let Some(opcodes) = plain_opcodes(opcode, ty) => opcodes,
            _ => {
                let inputs = [self.read(a), self.read(b), Number(opcode.into()), Number(ty as i32)];
                return self.emit(slot::Binary::OPCODE, out, &inputs);
            }
        };
        let Some((with_number, number)) = with_number.zip(right) else {
            return self.on_slots(on_slots, out, &[a, b]);
        };
        let (a, is_shift) = (self.read(a), matches!(opcode, Shl::OPCODE | Shr::OPCODE));
        self.emit(with_number, out, &[a, Number(if is_shift { number & 31 } else { number })]);
    }

    /// A value for what one step hands to the next.
    pub fn new_value(&mut self) -> Value {
        self.f.push_safe(Op::Parameter, &[], self.position)
    }

    fn multiply_add(&mut self, value: Value, (x, y, c): (Value, Value, Value)) {
        let (opcode, y, c) = match (self.constant(y), self.constant(c)) {
            (Some(factor), Some(term)) => (slot::MulImmAddImm::OPCODE, Number(factor), Number(term)),
            (Some(factor), None) => (slot::MulImmAdd::OPCODE, Number(factor), self.read(c)),
            (None, _) => (slot::MulAdd::OPCODE, self.read(y), self.read(c)),
        };
        let x = self.read(x);
        self.emit(opcode, Some(value), &[x, y, c]);
    }

    fn leave(&mut self, result: Option<Value>) {
        if !self.layout.is_at_frame() {
            if let Some(result) = result.map(|result| self.read(result)) {
                self.emit(slot::StoreFrame::OPCODE, None, &[Number(RESULT as i32), result]);
            }
            self.emit(slot::WindowFrame::OPCODE, None, &[Number(0)]);
        }
        match result {
            None => self.emit(slot::Return::OPCODE, None, &[]),
            Some(_) if !self.layout.is_at_frame() => {
                self.emit(slot::ReturnValue::OPCODE, None, &[Operand::Slot(RESULT as u8)])
            }
            Some(sum) if let Some((a, b)) = self.absorb(sum, Add::OPCODE, Integer) => {
                self.on_slots(slot::ReturnSum::OPCODE, None, &[a, b])
            }
            Some(result) => self.on_slots(slot::ReturnValue::OPCODE, None, &[result]),
        }
    }
}

/// The instruction for an operation on two slots, and the one for a slot and a number.
fn plain_opcodes(opcode: u8, ty: Type) -> Option<(u8, Option<u8>)> {
    macro_rules! pair {
        ($slots:ident $(, $number:ident)?) => { (slot::$slots::OPCODE, None$(.or(Some(slot::$number::OPCODE)))?) };
    }
    Some(match (opcode, ty) {
        (Add::OPCODE, Integer) => pair!(Add, AddImm),
        (Sub::OPCODE, Integer) => pair!(Sub),
        (Mul::OPCODE, Integer) => pair!(Mul, MulImm),
        (Div::OPCODE, Integer) => pair!(Div, DivImm),
        (Mod::OPCODE, Integer) => pair!(Rem, RemImm),
        (Emod::OPCODE, Integer) => pair!(Emod, EmodImm),
        (Equ::OPCODE, Integer) => pair!(Equal),
        (Les::OPCODE, Integer) => pair!(Less),
        (Sub::OPCODE, Wrapping) => pair!(SubWrap),
        (Mul::OPCODE, Wrapping) => pair!(MulWrap),
        (And::OPCODE, Wrapping) => pair!(And, AndImm),
        (Or::OPCODE, Wrapping) => pair!(Or, OrImm),
        (Xor::OPCODE, Wrapping) => pair!(Xor, XorImm),
        (Shl::OPCODE, Wrapping) => pair!(Shl, ShlImm),
        (Shr::OPCODE, Wrapping) => pair!(Shr, ShrImm),
        (Add::OPCODE, Real) => pair!(AddReal),
        (Sub::OPCODE, Real) => pair!(SubReal),
        (Mul::OPCODE, Real) => pair!(MulReal),
        (Div::OPCODE, Real) => pair!(DivReal),
        _ => return None,
    })
}
