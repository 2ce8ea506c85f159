//! From [`Function`]s to slot form: [`frame`] lays out each frame, [`select`] picks instructions,
//! [`operands`] and [`allocate`] find a slot for each value, [`fuse`] and [`unroll`] save steps,
//! [`arrange`] orders the code, and [`emit`] writes it.

mod access;
mod allocate;
mod arrange;
mod branch;
mod emit;
mod frame;
mod fuse;
mod liveness;
mod operands;
mod pairs;
mod select;
mod unroll;
mod wide;

use smallvec::SmallVec;

use self::frame::Layout;
use super::graph::Graph;
use super::ir::{BlockId, End, Function, Value};
use super::plan::Effort;
use super::{Failure, Unit};
use crate::code::Number;
use crate::flow::ProcedureId;
use crate::image::Assembly;
use crate::image::debug::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Operand {
    Number(i32),
    /// The slot that a value is yet to be given.
    Value(Value),
    Slot(u8),
    Code(Number),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Action {
    /// The slot-form instruction with this opcode. A jump, and `new.s`, lack their last operand.
    Slot(u8),
    /// Takes its inputs in, and leaves its result in, a run of slots above all that are in use.
    Transfer(Transfer),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Transfer {
    /// As [`Op::Call`](super::ir::Op::Call).
    Call {
        callee: Option<ProcedureId>,
        result: bool,
    },
    Stack(Number),
}

#[derive(Clone, Debug)]
struct Step {
    action: Action,
    out: Option<Operand>,
    /// Where the high half of a 64-bit result goes.
    high: Option<Operand>,
    inputs: SmallVec<[Operand; 6]>,
    position: Position,
    /// As [`Inst::floor`](super::ir::Inst::floor).
    floor: i32,
    /// Whether one step reads its result, once, and nothing else does. Only [`fuse`] knows or asks.
    is_read_once: bool,
}

impl Step {
    fn new(opcode: u8, out: Option<Operand>, inputs: &[Operand], position: Position) -> Self {
        let (action, inputs) = (Action::Slot(opcode), inputs.into());
        Self { action, out, high: None, inputs, position, floor: 0, is_read_once: false }
    }

    fn outs(&self) -> impl Iterator<Item = Operand> + use<> {
        self.out.into_iter().chain(self.high)
    }

    fn is(&self, opcode: u8) -> bool {
        self.action == Action::Slot(opcode)
    }
}

/// A block of a function, as steps. If it ends in a branch or a switch, that is its last step.
#[derive(Clone, Default)]
struct Block {
    parameters: Vec<Value>,
    steps: Vec<Step>,
    end: End,
    edges: Vec<(BlockId, Vec<Operand>)>,
    /// How many loops it is in.
    depth: u32,
    position: Position,
}

/// A procedure in slot form.
struct Lowered {
    layout: Layout,
    /// In their order in the code. They name only slots, and a transfer has as inputs its first slot and how many it filled.
    blocks: Vec<Block>,
    /// How many slots of the window it uses.
    slots: i32,
}

pub(super) fn lower(unit: &mut Unit<'_>) -> Option<Assembly> {
    let layouts = frame::lay_out(unit);
    let has_wide = unit.flow.code.instructions.iter().any(|instruction| instruction.is_wide());
    let mut lowered = Vec::new();
    for (id, layout) in layouts.into_iter().enumerate() {
        let result = unit.functions[id].take().map(|f| lower_function(unit, f, layout, has_wide));
        lowered
            .push(result.and_then(|result| result.map_err(|failure| unit.failures.push((id, failure))).ok()));
    }
    unit.failures.is_empty().then_some(())?;
    if unit.may_fuse() {
        unroll::unroll(&mut lowered);
    }
    for Lowered { blocks, .. } in lowered.iter_mut().flatten() {
        *blocks = arrange::finish(std::mem::take(blocks), unit.may_fuse());
    }
    emit::emit(unit, &lowered)
}

fn lower_function(
    unit: &Unit<'_>,
    mut f: Function,
    layout: Layout,
    has_wide: bool,
) -> Result<Lowered, Failure> {
    let strict = unit.flow.code.program.strict;
    let graph = if strict { Graph::with_preheaders(&mut f) } else { Graph::new(&mut f) };
    let (mut blocks, mut fixed) = select::select(&mut f, unit, &graph, &layout);
    if strict && has_wide {
        pairs::join_pairs(&mut blocks, f.insts.len());
    }
    let may_hoist = strict && unit.plan.efforts[f.id] == Effort::Full;
    operands::materialise(&mut f, &mut blocks, &graph, &layout, may_hoist);
    operands::use_cells_in_place(&mut blocks, f.insts.len(), &mut fixed);
    fuse::note_reads(&mut blocks, f.insts.len());
    let slots = allocate::allocate(unit, &f, &mut blocks, &graph, &layout, &fixed)?;
    Ok(Lowered { layout, blocks: arrange::arrange(blocks, unit.may_fuse()), slots })
}
