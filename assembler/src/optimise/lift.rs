//! Turns the stack code of a procedure into a [`Function`].
//!
//! What is pushed stays a value for as long as it can. In a strict program it reaches another block
//! through a temporary variable. In any other it is put in its own cell wherever that might be read.

use pmachine_core::isa::{WORDS, frame, stack};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Failure;
use super::fold::Builder;
use super::ir::{BlockId, ENTRY, Edge, End, Exit, Function, Op, Place, Value};
use super::plan::Plan;
use super::variables::{VariableId, Variables};
use crate::code::{Labelled, Number};
use crate::flow::{Callee, Flow, MAIN, Odd, ProcedureId, stack_effect, successors};
use crate::image::MAX_SWITCH;
use crate::image::debug::Position;
use crate::pcode::{self, Instruction, Type};

const MARK: i32 = frame::MARK as i32;

/// The longest `movs` that is done a cell at a time.
const MAX_PUSHED_BLOCK: i32 = 32;

/// The same for `copy` and `fill`, in a strict program.
const MAX_UNROLLED: i32 = 4;

/// The most cells that may be claimed on entry, ahead of the `ssp` or `sep` that asks for them.
const MAX_EARLY_CLAIM: i32 = 4096;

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
        self.builder.position = Position { line: self.flow.code.line(at), scope: self.id as u32 };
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
        let edges: Vec<_> = [Edge::to(start)].into_iter().chain(landings).collect();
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
                return self.exit(End::OffTheEnd, None, &[]);
            };
            // Only a call that never returns is followed by an instruction with no height.
            let Some(height) = self.flow.heights.at(next) else { return self.exit(End::Halt, None, &[]) };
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
                Retp() => return self.exit(End::Return, None, &[]),
                Stp() | Raise(..) | Ljp() => {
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

    /// Whether a jump leads back to a short test that may leave the loop. A copy of it saves the jump.
    fn is_loop_test(&self, start: Number) -> bool {
        use Instruction::*;
        let code = self.flow.code;
        let test = code.instructions.get(start..self.at).unwrap_or_default().iter().take(MAX_LOOP_TEST);
        let mut ends = test.filter(|instruction| {
            instruction.jumps()
                || matches!(instruction, Str(..) | Sro(..) | Sto(_) | Mst(_) | Mstf(..) | Host(_))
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

    fn push(&mut self, value: Value) {
        self.pushed.push(Some(value));
        self.height += 1;
        self.builder.floor = self.height;
    }

    fn pop(&mut self) -> Result<Value, Failure> {
        self.height -= 1;
        self.builder.floor = self.height;
        match self.pushed.pop() {
            Some(value) => Ok(value.unwrap_or(Value::ZERO)),
            None => self.stack_cell(self.height, None),
        }
    }

    /// The top `count` cells, in the order in which they were pushed.
    fn pop_many(&mut self, count: i32) -> Result<Vec<Value>, Failure> {
        u8::try_from(count).map_err(|_| Failure::StaysInStackForm)?;
        let mut values = (0..count).map(|_| self.pop()).collect::<Result<Vec<_>, _>>()?;
        values.reverse();
        Ok(values)
    }

    /// Loads a cell of the operand stack, or stores a value there.
    fn stack_cell(&mut self, cell: i32, stored: Option<Value>) -> Result<Value, Failure> {
        let place = match self.strict {
            true if cell < self.frame_size(self.id) => return Err(Failure::StaysInStackForm),
            true => *self.temporaries.entry(cell).or_insert_with(|| self.variables.temporary(self.id)),
            false => Place::number(cell),
        };
        let base = self.builder.f.frame(0);
        let value = match stored {
            Some(value) => self.builder.add(Op::Store(place), &[base, value]),
            None => self.builder.add(Op::Load(place), &[base]),
        };
        self.builder.f[value].traps = false;
        Ok(value)
    }

    /// Stores all that was pushed.
    fn flush(&mut self) -> Result<(), Failure> {
        let first = self.height - self.pushed.len() as i32;
        for (cell, value) in (first..).zip(std::mem::take(&mut self.pushed)) {
            self.builder.floor = cell;
            value.map(|value| self.stack_cell(cell, Some(value))).transpose()?;
        }
        self.builder.floor = self.height;
        Ok(())
    }

    /// Makes the stack what the book says, for something that may look at it.
    fn expose_stack(&mut self) -> Result<(), Failure> {
        if self.strict { Ok(()) } else { self.flush() }
    }

    fn frame(&mut self, links: u16) -> Value {
        match self.flow.nesting.ancestor(self.id, links) {
            Some(MAIN) => Value::ZERO,
            _ => self.builder.f.frame(links),
        }
    }

    /// `base(links, MP) + cell`.
    fn address(&mut self, links: u16, cell: i32) -> Result<Value, Failure> {
        let (owner, base) = (self.flow.nesting.ancestor(self.id, links).unwrap_or(MAIN), self.frame(links));
        self.address_in(owner, base, cell)
    }

    fn address_in(&mut self, owner: ProcedureId, base: Value, cell: i32) -> Result<Value, Failure> {
        let place = match self.strict {
            false => Place::number(cell),
            true if (0..self.frame_size(owner)).contains(&cell) => self.variables.cell(owner, cell),
            true if owner == self.id => return Err(Failure::StaysInStackForm),
            true => return Err(Odd { at: self.at, what: "names a cell that is not a variable" }.into()),
        };
        Ok(self.builder.add(Op::Offset(place), &[base]))
    }

    /// The address of a cell of the main program.
    fn absolute(&mut self, literal: i32) -> Result<Value, Failure> {
        self.address_in(MAIN, Value::ZERO, literal)
    }

    /// Gets ready to reach an address. Says whether it is sure to be in STORE.
    fn prepare_access(&mut self, address: Value) -> Result<bool, Failure> {
        if self.strict {
            return Ok(false);
        }
        let (place, base) = self.builder.split(address).unwrap_or((Place::number(0), address));
        let cell = place.offset;
        match self.builder.f[base].op {
            Op::Frame(links) => self.flow.check_cell(self.id, self.at, links, cell.into())?,
            Op::Const(_) if (0..WORDS).contains(&cell) => {
                self.flow.check_address(self.id, self.at, cell.into())?
            }
            _ => return self.flush().map(|()| false),
        }
        if self.builder.f.is_own_frame(base) {
            if cell >= self.height {
                return Err(Failure::StaysInStackForm);
            }
            if cell >= self.height - self.pushed.len() as i32 {
                self.flush()?;
            }
        }
        Ok(true)
    }

    fn load(&mut self, address: Value) -> Result<Value, Failure> {
        let safe = self.prepare_access(address)?;
        let value = self.builder.add(Op::Load(Place::number(0)), &[address]);
        self.builder.f[value].traps &= !safe;
        Ok(value)
    }

    fn push_cell(&mut self, address: Value) -> Result<(), Failure> {
        self.load(address).map(|value| self.push(value))
    }

    fn store(&mut self, address: Value, value: Value) -> Result<(), Failure> {
        self.prepare_access(address)?;
        self.builder.add(Op::Store(Place::number(0)), &[address, value]);
        Ok(())
    }

    /// Pops `count` operands, and pushes the result of `op`.
    fn apply(&mut self, op: Op, count: i32) -> Result<(), Failure> {
        let args = self.pop_many(count)?;
        let result = self.builder.add(op, &args);
        self.push(result);
        Ok(())
    }

    /// Pops `count` operands for a check, and puts back the first.
    fn check(&mut self, op: Op, count: i32) -> Result<(), Failure> {
        let args = self.pop_many(count)?;
        self.builder.add(op, &args);
        self.push(args[0]);
        Ok(())
    }

    fn instruction(&mut self, instruction: Instruction) -> Result<(), Failure> {
        use Instruction::*;
        let (opcode, [letter, ..]) = instruction.parts();
        let ty = Type::from_byte(letter as u8);
        match instruction {
            _ if opcode <= stack::Geq::OPCODE => self.apply(Op::Binary(opcode, ty), 2)?,
            Neg(_) | Abs(_) | Not(_) => self.apply(Op::Unary(opcode, ty, ty), 1)?,
            Conv(from, to) => self.apply(Op::Unary(opcode, from, to), 1)?,
            Round() | Sqrt() | Sin() | Cos() | Atan() | Exp() | Ln() => {
                self.apply(Op::Unary(opcode, Type::Real, Type::Real), 1)?
            }
            Inc(_, step) => self.step_by(stack::Add::OPCODE, ty, step)?,
            Dec(_, step) => self.step_by(stack::Sub::OPCODE, ty, step)?,
            Ixa(size) => {
                let index = self.pop()?;
                let offset = self.builder.with_constant(stack::Mul::OPCODE, Type::Wrapping, index, size);
                self.push(offset);
                self.apply(Op::Binary(stack::Add::OPCODE, Type::Wrapping), 2)?
            }

            Ldc(Type::Address, ..0) | Ldo(_, ..0) | Sro(_, ..0) => self.leave_to_stack_form(instruction)?,
            Ldc(Type::Address, literal) if literal != 0 && literal < self.frame_size(MAIN) => {
                self.absolute(literal).map(|address| self.push(address))?
            }
            Ldc(_, number) => self.apply(Op::Const(number), 0)?,
            LdcLabel(_, label) => match self.flow.code.labelled(label) {
                Labelled::Code(number) => self.apply(Op::Code(number), 0)?,
                Labelled::Constant { address, .. } => {
                    self.push(Value::ZERO);
                    self.apply(
                        Op::Offset(Place {
                            variable: self.strict.then_some(VariableId::CONSTANTS),
                            offset: address,
                        }),
                        1,
                    )?
                }
            },
            Ldo(_, literal) => self.absolute(literal).and_then(|address| self.push_cell(address))?,
            Lod(_, links, cell) => self.address(links, cell).and_then(|address| self.push_cell(address))?,
            Ind(_) => self.pop().and_then(|address| self.push_cell(address))?,
            Sro(_, literal) => {
                let (value, address) = (self.pop()?, self.absolute(literal)?);
                self.store(address, value)?
            }
            Str(_, links, cell) => {
                let (value, address) = (self.pop()?, self.address(links, cell)?);
                self.store(address, value)?
            }
            Sto(_) => {
                let (value, address) = (self.pop()?, self.pop()?);
                self.store(address, value)?
            }
            Lda(links, 0) => {
                let frame = self.frame(links);
                self.push(frame)
            }
            Lda(links, cell) => self.address(links, cell).map(|address| self.push(address))?,
            Dpl(_) => self.pop().map(|top| [top; 2].into_iter().for_each(|value| self.push(value)))?,
            Sli(_) => self.pop_many(2).map(|values| self.push(values[1]))?,
            Pop(_) => _ = self.pop()?,
            Ldd(field) => self.descriptor_field(field)?,

            Chk(low, high) => self.check(Op::Check(low, high), 1)?,
            Chku(0, u32::MAX) => {}
            Chkd() => self.check(Op::CheckBetween, 3)?,
            Chknil() => self.check(Op::CheckNil, 1)?,

            Mst(_) | Mstf(..) => {
                self.pushed.extend([None; frame::MARK]);
                self.height += MARK;
            }
            Smp(_) => {}
            Cup(..) | Cupi(..) => self.call(instruction)?,
            Sep(cells) => self.claim(cells)?,
            Ssp(cells) | Ent(_, cells) => {
                self.claim(cells - self.height)?;
                if let Ent(more, _) = instruction {
                    self.claim(more)?;
                }
                self.expose_stack()?;
                self.pushed.clear();
                self.height = cells;
            }
            Movs(count) => self.push_block(count)?,
            Copy() | Fill() => self.block_operation(instruction)?,
            _ => self.leave_to_stack_form(instruction)?,
        }
        Ok(())
    }

    /// Slot form claims its whole frame on entry, which must not bring on an overflow that is far off.
    fn claim(&self, cells: i32) -> Result<(), Failure> {
        use Instruction::{Ent, Sep, Ssp};
        let entry = self.flow.procedures.list[self.id].entry;
        let on_entry = self.flow.code.instructions.get(entry..self.at).is_some_and(|before| {
            before.len() < 4 && before.iter().all(|earlier| matches!(earlier, Ssp(_) | Sep(_) | Ent(..)))
        });
        if self.strict || on_entry || cells <= MAX_EARLY_CLAIM {
            Ok(())
        } else {
            Err(Failure::StaysInStackForm)
        }
    }

    fn step_by(&mut self, opcode: u8, ty: Type, step: i32) -> Result<(), Failure> {
        let (value, step) =
            (self.pop()?, if ty == Type::Real { (step as f32).to_bits() as i32 } else { step });
        let result = self.builder.with_constant(opcode, ty, value, step);
        self.push(result);
        match ty {
            Type::Boolean => self.check(Op::Check(0, 1), 1),
            Type::Char => self.check(Op::Check(0, u8::MAX.into()), 1),
            _ => Ok(()),
        }
    }

    /// `ldd`.
    fn descriptor_field(&mut self, field: i32) -> Result<(), Failure> {
        let descriptor = if self.strict {
            let values = self.pop_many(3)?;
            values.iter().for_each(|&value| self.push(value));
            values[0]
        } else {
            self.flush()?;
            self.stack_cell(self.height - 3, None)?
        };
        let address = self.builder.offset(descriptor, field);
        self.push_cell(address)
    }

    /// `movs`.
    fn push_block(&mut self, count: i32) -> Result<(), Failure> {
        if count > MAX_PUSHED_BLOCK {
            return Err(Failure::StaysInStackForm);
        }
        let from = self.pop()?;
        self.expose_stack()?;
        let mut values = vec![];
        for offset in 0..count {
            // Each cell goes above the one before, and leaves the address where it is.
            self.builder.floor = self.height + offset;
            let address = self.builder.offset(from, offset);
            values.push(self.load(address)?);
        }
        values.into_iter().for_each(|value| self.push(value));
        Ok(())
    }

    /// `copy` and `fill`.
    fn block_operation(&mut self, instruction: Instruction) -> Result<(), Failure> {
        let count = self.pushed.last().copied().flatten().and_then(|count| self.builder.f.as_constant(count));
        let count = count.filter(|count| self.strict && (1..=MAX_UNROLLED).contains(count));
        let copies = instruction == Instruction::Copy();
        if count.is_none() && !copies {
            return self.leave_to_stack_form(instruction);
        }
        let args = self.pop_many(3)?;
        let Some(count) = count else {
            self.expose_stack()?;
            self.builder.add(Op::Copy, &args);
            return Ok(());
        };
        let mut value =
            |at| if copies { self.builder.add(Op::Load(Place::number(at)), &args[1..2]) } else { args[1] };
        for (at, value) in (0..count).map(|at| (at, value(at))).collect::<Vec<_>>() {
            self.builder.add(Op::Store(Place::number(at)), &[args[0], value]);
        }
        Ok(())
    }

    fn leave_to_stack_form(&mut self, instruction: Instruction) -> Result<(), Failure> {
        let (popped, pushed) = stack_effect(self.flow.code, instruction);
        let args = self.pop_many(popped as i32)?;
        self.expose_stack()?;
        let result = self.builder.add(Op::Stack(self.at), &args);
        if pushed > 0 {
            self.push(result);
        }
        Ok(())
    }

    fn call(&mut self, instruction: Instruction) -> Result<(), Failure> {
        let calls = &self.flow.heights.frames[self.id].calls;
        let call =
            calls[calls.binary_search_by_key(&self.at, |call| call.at).expect("the walk saw the call")];
        let mark = self.flow.heights.at(call.mark).expect("the walk saw the mark") as i32;
        let mut args = self.pop_many(self.height - mark - MARK)?;
        self.pushed.truncate(self.pushed.len().saturating_sub(frame::MARK));
        self.height = mark;
        self.expose_stack()?;
        self.builder.floor = mark;
        let (callee, result) = match (call.callee, instruction) {
            (Callee::Direct(callee), _) => (Some(callee), self.flow.procedures.list[callee].has_retf),
            (_, Instruction::Cupi(links, cell, kind)) => {
                args.push(self.address(links, cell).and_then(|address| self.load(address))?);
                (None, kind == pcode::Callee::Function)
            }
            _ => unreachable!("only `cupi` calls what it does not name"),
        };
        let link = match self.flow.code.instructions[call.mark] {
            _ if callee.is_some_and(|callee| !self.plan.needs_link[callee]) => Value::ZERO,
            Instruction::Mst(links) => self.frame(links),
            Instruction::Mstf(links, cell) if self.strict => {
                self.address(links, cell + 1).and_then(|address| self.load(address))?
            }
            _ => return Err(Failure::StaysInStackForm),
        };
        args.insert(0, link);
        let value = self.builder.add(Op::Call { callee, result }, &args);
        if result {
            self.push(value);
        }
        Ok(())
    }
}
