//! Turns the stack code of a procedure into a [`Function`].
//!
//! What is pushed stays a value for as long as it can. In a strict program it reaches another block
//! through a temporary variable. In any other it is put in its own cell wherever that might be read.

mod cells;
mod instructions;

use pmachine_core::isa::{WORDS, frame};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Failure;
use super::fold::Builder;
use super::ir::{BlockId, ENTRY, Edge, End, Exit, Function, Op, Place, Value};
use super::plan::Plan;
use super::variables::Variables;
use crate::code::Number;
use crate::flow::{Flow, MAIN, ProcedureId, successors};
use crate::image::MAX_SWITCH;
use crate::image::debug::Position;
use crate::pcode::Instruction;

const MARK: i32 = frame::MARK as i32;

/// The longest test of a loop that is repeated at the loop's end.
const MAX_LOOP_TEST: usize = 24;

pub fn lift(
    flow: &Flow<'_>,
    plan: &Plan,
    variables: &mut Variables,
    id: ProcedureId,
) -> Result<Function, Failure> {
    let (mut f, procedure) = (Function::new(id), &flow.procedures.list[id]);
    let jumps = procedure.body.iter().filter(|&&at| flow.code.instructions[at].jumps());
    let joins = jumps.flat_map(|&at| successors(flow.code, at)).chain(procedure.landings.iter().copied());
    let mut lifter = Lifter {
        flow,
        plan,
        variables,
        id,
        strict: flow.code.program.strict,
        builder: Builder::new(&mut f, flow.code),
        joins: joins.chain([procedure.entry]).collect(),
        blocks: FxHashMap::default(),
        work: vec![],
        temporaries: FxHashMap::default(),
        at: procedure.entry,
        height: 0,
        pushed: vec![],
    };
    lifter.enter()?;
    while let Some((block, start)) = lifter.work.pop() {
        let exit = lifter.block(start)?;
        lifter.finish(block, exit);
    }
    Ok(f)
}

struct Lifter<'a> {
    flow: &'a Flow<'a>,
    plan: &'a Plan,
    variables: &'a mut Variables,
    id: ProcedureId,
    strict: bool,
    builder: Builder<'a>,
    /// The instructions that start a block.
    joins: FxHashSet<Number>,
    blocks: FxHashMap<Number, BlockId>,
    work: Vec<(BlockId, Number)>,
    /// What stands for each cell of the operand stack, in a strict program.
    temporaries: FxHashMap<i32, Place>,
    at: Number,
    height: i32,
    /// The cells at the top of the stack that are not stored yet. Those of a mark have no value.
    pushed: Vec<Option<Value>>,
}

impl Lifter<'_> {
    fn frame_size(&self, of: ProcedureId) -> i32 {
        self.flow.heights.frames[of].size.try_into().unwrap_or(i32::MAX)
    }

    fn move_to(&mut self, at: Number) {
        self.at = at;
        self.builder.position = Position::new(self.flow.code.line(at), self.id);
    }

    fn edge(&mut self, start: Number) -> Edge {
        Edge::to(*self.blocks.entry(start).or_insert_with(|| {
            let block = self.builder.f.new_block();
            self.work.push((block, start));
            block
        }))
    }

    fn finish(&mut self, block: BlockId, exit: Exit) {
        let block = &mut self.builder.f.blocks[block];
        (block.insts, block.exit) = (std::mem::take(&mut self.builder.made), exit);
    }

    fn enter(&mut self) -> Result<(), Failure> {
        use Instruction::{Sro, Str};
        let (procedure, prologue) =
            (&self.flow.procedures.list[self.id], self.plan.stack_part(self.flow, self.id));
        self.move_to(procedure.entry);
        let position = self.builder.position;
        let start = self.builder.f.new_block();
        let landings = procedure.landings.iter().map(|&landing| self.edge(landing));
        let edges: SmallVec<_> = [Edge::to(start)].into_iter().chain(landings).collect();
        let end = if edges.len() > 1 { End::Landings } else { End::Jump };
        self.finish(ENTRY, Exit { end, operand: None, edges, position, floor: 0 });

        if self.strict {
            let parameters = self.flow.heights.frames[self.id].parameters;
            let parameters = u8::try_from(parameters).map_err(|_| Failure::StaysInStackForm)?;
            let written = prologue.iter().filter_map(|&at| match self.flow.code.instructions[at] {
                Str(_, 0, cell) => Some(cell),
                Sro(_, cell) if self.id == MAIN => Some(cell),
                _ => None,
            });
            let mut cells: Vec<_> = (MARK..MARK + i32::from(parameters)).chain(written).collect();
            cells.sort_unstable();
            cells.dedup();
            for &cell in &cells {
                let (value, address) = (self.builder.f.new_parameter(ENTRY), self.address(0, cell)?);
                self.builder.add(Op::Store(Place::number(0)), &[address, value]);
            }
            self.builder.f.arrivals = cells;
        }
        let edge = self.edge(prologue.last().map_or(procedure.entry, |settles| settles + 1));
        self.finish(start, Exit::jump(edge, position));
        Ok(())
    }

    fn exit(&mut self, end: End, operand: Option<Value>, targets: &[Number]) -> Result<Exit, Failure> {
        if !targets.is_empty() {
            self.flush()?;
        }
        let edges = targets.iter().map(|&target| self.edge(target)).collect();
        Ok(Exit { end, operand, edges, position: self.builder.position, floor: self.height })
    }

    fn block(&mut self, start: Number) -> Result<Exit, Failure> {
        use Instruction::*;
        let code = self.flow.code;
        self.pushed.clear();
        let mut next = start;
        let mut repeating_test = false;
        loop {
            self.move_to(next);
            let Some(&instruction) = code.instructions.get(next) else {
                return self.exit(End::Overrun, None, &[]);
            };
            let height = self.flow.heights.at(next).expect("the walk got this far");
            self.height = i32::try_from(height)
                .ok()
                .filter(|&height| height < WORDS)
                .ok_or(Failure::StaysInStackForm)?;
            self.builder.floor = self.height;
            next += 1;
            match instruction {
                Ujp(label) if self.is_loop_test(code.target(label)) => {
                    (next, repeating_test) = (code.target(label), true)
                }
                Ujp(label) => return self.exit(End::Jump, None, &[code.target(label)]),
                Fjp(label) => {
                    let condition = self.pop()?;
                    return self.exit(End::Branch, Some(condition), &[next, code.target(label)]);
                }
                Ixj(label) => {
                    let (index, targets) = (self.pop()?, Vec::from_iter(code.jump_table(label)));
                    if targets.len() > MAX_SWITCH {
                        return Err(Failure::StaysInStackForm);
                    }
                    let low = -((code.target(label) - targets[0]) as i32);
                    return self.exit(End::Switch(low), Some(index), &targets);
                }
                Retf() => {
                    let address = self.address(0, frame::RESULT as i32)?;
                    let result = self.take_back_store(address).map_or_else(|| self.load(address), Ok)?;
                    return self.exit(End::Return, Some(result), &[]);
                }
                Cup(_, label) if !self.may_return(code.target(label)) => {
                    self.call(instruction)?;
                    return self.exit(End::Halt, None, &[]);
                }
                Retp() => return self.exit(End::Return, None, &[]),
                Stp() | Halt() | Raise(..) | Ljp() => {
                    self.leave_to_stack_form(instruction)?;
                    return self.exit(End::Halt, None, &[]);
                }
                _ => self.instruction(instruction)?,
            }
            if !repeating_test && self.joins.contains(&next) {
                return self.exit(End::Jump, None, &[next]);
            }
        }
    }

    fn may_return(&self, entry: Number) -> bool {
        let callee = self.flow.procedures.at(entry).map(|id| &self.flow.procedures.list[id]);
        callee.is_some_and(|callee| callee.has_retf || callee.has_retp)
    }

    /// Whether a jump leads back to a short test that may leave the loop. A copy of it saves the jump.
    /// An `await` is never copied, since the machine knows it by its place.
    fn is_loop_test(&self, start: Number) -> bool {
        use Instruction::*;
        let code = self.flow.code;
        let test = code.instructions.get(start..self.at).unwrap_or_default().iter().take(MAX_LOOP_TEST);
        let mut ends = test.filter(|instruction| {
            instruction.jumps()
                || matches!(instruction, Str(..) | Sro(..) | Sto(_) | Mst(_) | Mstf(..) | Host(_) | Await())
                || matches!(instruction, Stb() | Copyb() | Fillb())
        });
        matches!(ends.next(), Some(&Fjp(exit)) if code.target(exit) > self.at)
    }

    /// Undoes a store to `address` that was just made, and gives its value.
    fn take_back_store(&mut self, address: Value) -> Option<Value> {
        let inst = &self.builder.f[*self.builder.made.last()?];
        let value =
            (inst.op == Op::Store(Place::number(0)) && inst.args[0] == address).then(|| inst.args[1])?;
        self.builder.made.pop();
        Some(value)
    }
}
