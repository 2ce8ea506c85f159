//! The optimiser's form of a procedure: blocks of instructions whose values are each defined once.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::fold::is_comparison;
use super::variables::VariableId;
use crate::code::Number;
use crate::flow::{MAIN, ProcedureId};
use crate::image::debug::Position;
use crate::pcode::{Numeric, Type};

/// The result of an instruction, and its index in [`Function::insts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    /// The constant 0, in every function.
    pub const ZERO: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An index into [`Function::blocks`].
pub type BlockId = usize;

/// The first block. Nothing jumps to it.
pub const ENTRY: BlockId = 0;

pub type Args = SmallVec<[Value; 4]>;

/// What is known of an address before the run: so many cells past the offset of a variable in its
/// frame. The rest, which includes that frame, is a value called the base.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place {
    pub variable: Option<VariableId>,
    pub offset: i32,
    /// Whether it counts bytes, so that the offset of its variable counts four times.
    pub in_bytes: bool,
}

impl Place {
    pub fn number(offset: i32) -> Self {
        Self { variable: None, offset, in_bytes: false }
    }

    pub fn within(variable: VariableId, offset: i32) -> Self {
        Self { variable: Some(variable), offset, in_bytes: false }
    }

    /// Four times a place in a variable, which is its byte address.
    pub fn times_four(self) -> Option<Self> {
        let is_in_cells = self.variable.is_some() && !self.in_bytes;
        is_in_cells.then_some(Self { offset: self.offset.wrapping_mul(4), in_bytes: true, ..self })
    }

    /// The sum, unless it would have two variables.
    pub fn plus(self, other: Self) -> Option<Self> {
        let (variable, offset) = (self.variable.or(other.variable), self.offset.wrapping_add(other.offset));
        let in_bytes = self.in_bytes || other.in_bytes;
        self.variable.and(other.variable).is_none().then_some(Self { variable, offset, in_bytes })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// In no block.
    Const(i32),
    /// The frame that is so many static links away. In no block.
    Frame(u16),
    /// Given by each edge to its block.
    Parameter,
    /// Was found to be its argument.
    Same,
    /// The code address of an instruction.
    Code(Number),
    /// A stack-form opcode and type.
    Binary(u8, Type),
    Unary(u8, Type, Type),
    /// A stack-form opcode on 64-bit values, with its type and that of its result. Of the cells of its operands.
    /// A result of two cells is used by nothing but [`Op::Half`].
    Wide(u8, Numeric, Numeric),
    /// Of an [`Op::Wide`]: the low half, for 0, or the high one.
    Half(u8),
    /// Of a base: the address, wrapping.
    Offset(Place),
    /// Of a base.
    Load(Place),
    /// Of a base and a value.
    Store(Place),
    /// The same two, at a byte address.
    LoadByte(Place),
    StoreByte(Place),
    Check(i32, i32),
    /// Of a value and its bounds.
    CheckBetween,
    CheckNil,
    /// Of the arguments of `copy`.
    Copy,
    /// Of a static link and the arguments. With no callee, its code address comes last.
    Call {
        callee: Option<ProcedureId>,
        result: bool,
    },
    /// The instruction with this number, run in stack form on the arguments.
    Stack(Number),
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Args,
    /// Whether it may trap where it stands.
    pub traps: bool,
    pub position: Position,
    /// The height of the book's stack, below its operands. Outside strict programs, the cells below
    /// it are in use.
    pub floor: i32,
}

impl Inst {
    /// Whether it matters even if its value is not used.
    pub fn is_needed(&self) -> bool {
        self.traps || self.writes()
    }

    pub fn writes(&self) -> bool {
        matches!(self.op, Op::Store(_) | Op::StoreByte(_) | Op::Copy | Op::Call { .. } | Op::Stack(_))
    }

    /// Where it reads, if it is a load.
    pub fn loaded(&self) -> Option<Place> {
        if let Op::Load(place) | Op::LoadByte(place) = self.op { Some(place) } else { None }
    }

    pub fn place(&self) -> Option<Place> {
        match self.op {
            Op::Offset(place)
            | Op::Load(place)
            | Op::Store(place)
            | Op::LoadByte(place)
            | Op::StoreByte(place) => Some(place),
            _ => None,
        }
    }

    pub fn place_mut(&mut self) -> Option<&mut Place> {
        match &mut self.op {
            Op::Offset(place)
            | Op::Load(place)
            | Op::Store(place)
            | Op::LoadByte(place)
            | Op::StoreByte(place) => Some(place),
            _ => None,
        }
    }
}

/// How a block ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum End {
    Jump,
    /// By the first edge if the operand is not 0, else by the second.
    Branch,
    /// By the edge that the operand numbers, counting from this number.
    Switch(i32),
    /// With the operand, if there is one.
    Return,
    /// By the first edge. The others are taken by `ljp`, one for each of the procedure's landings.
    Landings,
    /// Its last instruction does not come back.
    #[default]
    Halt,
    /// It runs past the last instruction of the program.
    Overrun,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub to: BlockId,
    /// One for each parameter of the block.
    pub args: Args,
}

impl Edge {
    pub fn to(to: BlockId) -> Self {
        Self { to, args: Args::new() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Exit {
    pub end: End,
    pub operand: Option<Value>,
    pub edges: SmallVec<[Edge; 2]>,
    pub position: Position,
    /// As [`Inst::floor`].
    pub floor: i32,
}

impl Exit {
    pub fn jump(edge: Edge, position: Position) -> Self {
        Self { end: End::Jump, operand: None, edges: smallvec![edge], position, floor: 0 }
    }

    pub fn uses(&self) -> impl Iterator<Item = Value> {
        self.operand.iter().chain(self.edges.iter().flat_map(|edge| &edge.args)).copied()
    }

    pub fn uses_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.operand.iter_mut().chain(self.edges.iter_mut().flat_map(|edge| &mut edge.args))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub parameters: Args,
    pub insts: Vec<Value>,
    pub exit: Exit,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub id: ProcedureId,
    pub insts: Vec<Inst>,
    pub blocks: Vec<Block>,
    /// For each parameter of the first block, the cell of the frame that it arrives in.
    pub arrivals: Vec<i32>,
    floating: FxHashMap<Op, Value>,
}

impl Function {
    pub fn new(id: ProcedureId) -> Self {
        let blocks = vec![Block::default()];
        let mut this = Self { id, insts: vec![], blocks, arrivals: vec![], floating: FxHashMap::default() };
        this.constant(0);
        this
    }

    pub fn new_block(&mut self) -> BlockId {
        self.blocks.push(Block::default());
        self.blocks.len() - 1
    }

    /// A new instruction, which is in no block yet.
    pub fn push(&mut self, inst: Inst) -> Value {
        self.insts.push(inst);
        Value(self.insts.len() as u32 - 1)
    }

    /// A new instruction that cannot trap.
    pub fn push_safe(&mut self, op: Op, args: &[Value], position: Position) -> Value {
        self.push(Inst { op, args: args.into(), traps: false, position, floor: 0 })
    }

    pub fn new_parameter(&mut self, block: BlockId) -> Value {
        let value = self.push_safe(Op::Parameter, &[], Position::default());
        self.blocks[block].parameters.push(value);
        value
    }

    fn floating(&mut self, op: Op) -> Value {
        if let Some(&value) = self.floating.get(&op) {
            return value;
        }
        let value = self.push_safe(op, &[], Position::default());
        self.floating.insert(op, value);
        value
    }

    pub fn constant(&mut self, number: i32) -> Value {
        self.floating(Op::Const(number))
    }

    /// `base(links, MP)`. The main program's frame is at 0.
    pub fn frame(&mut self, links: u16) -> Value {
        if self.id == MAIN { Value::ZERO } else { self.floating(Op::Frame(links)) }
    }

    pub fn is_own_frame(&self, value: Value) -> bool {
        if self.id == MAIN { value == Value::ZERO } else { self[value].op == Op::Frame(0) }
    }

    /// Whether a value is the same wherever it is used, and so is defined in no block.
    pub fn is_floating(&self, value: Value) -> bool {
        matches!(self[value].op, Op::Const(_) | Op::Frame(_))
    }

    /// Whether an instruction costs next to nothing where it is used: a fixed address, or a
    /// comparison, which a branch does by itself.
    pub fn is_cheap(&self, value: Value) -> bool {
        match self[value].op {
            Op::Offset(_) => self.is_floating(self[value].args[0]),
            Op::Binary(opcode, _) | Op::Wide(opcode, ..) => is_comparison(opcode),
            op => matches!(op, Op::Code(_)),
        }
    }

    pub fn as_constant(&self, value: Value) -> Option<i32> {
        if let Op::Const(number) = self[value].op { Some(number) } else { None }
    }

    /// The variable's cell that a load or store reaches, if it is the same one throughout a call.
    pub fn fixed_cell(&self, value: Value) -> Option<Place> {
        let (Op::Load(place) | Op::Store(place)) = self[value].op else { return None };
        let is_frame = matches!(self[self[value].args[0]].op, Op::Const(0) | Op::Frame(_));
        (is_frame && !place.in_bytes && place.variable.is_some_and(|id| id != VariableId::CONSTANTS))
            .then_some(place)
    }

    /// Makes every use of `value` a use of `by`, once it is [resolved](Self::resolve).
    pub fn replace(&mut self, value: Value, by: Value) {
        let inst = &mut self[value];
        (inst.op, inst.args, inst.traps) = (Op::Same, [by][..].into(), false);
    }

    pub fn resolve(&mut self, value: Value) -> Value {
        let mut found = value;
        while self[found].op == Op::Same {
            found = self[found].args[0];
        }
        let mut step = value;
        while step != found {
            step = std::mem::replace(&mut self[step].args[0], found);
        }
        found
    }

    pub fn resolve_args(&mut self, value: Value) {
        for at in 0..self[value].args.len() {
            self[value].args[at] = self.resolve(self[value].args[at]);
        }
    }

    pub fn resolve_exit(&mut self, block: BlockId) {
        let mut exit = std::mem::take(&mut self.blocks[block].exit);
        exit.uses_mut().for_each(|value| *value = self.resolve(*value));
        self.blocks[block].exit = exit;
    }

    /// The instructions that are in blocks.
    pub fn placed(&self) -> impl Iterator<Item = Value> {
        self.blocks.iter().flat_map(|block| &block.insts).copied()
    }

    /// How often each value is used.
    pub fn use_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.insts.len()];
        let args = self.placed().flat_map(|value| self[value].args.iter().copied());
        args.chain(self.blocks.iter().flat_map(|block| block.exit.uses()))
            .for_each(|value| counts[value.index()] += 1);
        counts
    }

    /// Whether it has a loop of any shape, if its blocks are sorted.
    pub fn has_cycle(&self) -> bool {
        self.blocks
            .iter()
            .enumerate()
            .any(|(from, block)| block.exit.edges.iter().any(|edge| edge.to <= from))
    }

    /// The number of instructions and blocks.
    pub fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.insts.len() + 1).sum()
    }

    /// The procedures that it calls by name, once for each call.
    pub fn callees(&self) -> impl Iterator<Item = ProcedureId> {
        self.placed()
            .filter_map(|value| if let Op::Call { callee, .. } = self[value].op { callee } else { None })
    }
}

impl std::ops::Index<Value> for Function {
    type Output = Inst;

    fn index(&self, value: Value) -> &Inst {
        &self.insts[value.index()]
    }
}

impl std::ops::IndexMut<Value> for Function {
    fn index_mut(&mut self, value: Value) -> &mut Inst {
        &mut self.insts[value.index()]
    }
}
