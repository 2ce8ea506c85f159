//! What the lifter makes of each instruction that does not end a block.

use pmachine_core::isa::{frame, stack};

use super::{Lifter, MARK};
use crate::code::Labelled;
use crate::flow::{Callee, MAIN, stack_effect};
use crate::optimise::Failure;
use crate::optimise::ir::{Op, Place, Value};
use crate::optimise::variables::VariableId;
use crate::pcode::{self, Instruction, Numeric, Operation, Type};

/// The longest `movs` that is done a cell at a time.
const MAX_PUSHED_BLOCK: i32 = 32;

/// The same for `copy` and `fill`, in a strict program.
const MAX_UNROLLED: i32 = 4;

/// The most cells that may be claimed on entry, ahead of the `ssp` or `sep` that asks for them.
const MAX_EARLY_CLAIM: i32 = 4096;

impl Lifter<'_> {
    /// Pops `count` operands, and pushes the result of `op`.
    fn apply(&mut self, op: Op, count: i32) -> Result<(), Failure> {
        let args = self.pop_many(count)?;
        let result = self.builder.add(op, &args);
        self.push(result);
        Ok(())
    }

    fn apply_wide(
        &mut self,
        instruction: Instruction,
        opcode: u8,
        ty: Numeric,
        to: Numeric,
    ) -> Result<(), Failure> {
        let args = self.pop_many(stack_effect(self.flow.code, instruction).0 as i32)?;
        self.builder.wide(opcode, ty, to, &args).into_iter().for_each(|cell| self.push(cell));
        Ok(())
    }

    /// Pops `count` operands for a check, and puts back the first.
    fn check(&mut self, op: Op, count: i32) -> Result<(), Failure> {
        let args = self.pop_many(count)?;
        self.builder.add(op, &args);
        self.push(args[0]);
        Ok(())
    }

    pub(super) fn instruction(&mut self, instruction: Instruction) -> Result<(), Failure> {
        use Instruction::*;
        let (opcode, [letter, ..]) = instruction.parts();
        let ty = match (Type::from_byte(letter as u8), &self.flow.code.instructions[self.at..]) {
            // Promised not to overflow.
            (Type::Integer, [Dec(..), Neg(_), Ixj(_), ..] | [Dec(..) | Neg(_), Ixj(_), ..])
                if self.strict =>
            {
                Type::Wrapping
            }
            (ty, _) => ty,
        };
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
                    let variable = self.strict.then_some(VariableId::CONSTANTS);
                    self.apply(Op::Offset(Place { variable, ..Place::number(address) }), 1)?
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
            LdcWide(_, low, high) => {
                self.apply(Op::Const(low), 0).and_then(|()| self.apply(Op::Const(high), 0))?
            }
            ConvWide(from, to) => self.apply_wide(instruction, stack::Conv::OPCODE, from, to)?,
            Wide(Operation::Out, _) => self.leave_to_stack_form(instruction)?,
            Wide(Operation::Sto, _) => {
                let args = self.pop_many(3)?;
                for (offset, &half) in (0..).zip(&args[1..]) {
                    let address = self.builder.offset(args[0], offset);
                    self.store(address, half)?;
                }
            }
            Wide(operation, ty) => {
                let to = if operation.cells().1 == 1 { Numeric::Integer } else { ty };
                self.apply_wide(instruction, operation as u8, ty, to)?
            }
            Movs(count) => self.push_block(count)?,
            Copy() | Fill() => self.block_operation(instruction)?,
            Ixb() => {
                let args = self.pop_many(2)?;
                let address = self.builder.byte_address(args[0], args[1]);
                let address = address.unwrap_or_else(|| self.builder.add(Op::Stack(self.at), &args));
                self.push(address)
            }
            Ldb() => {
                let address = self.pop()?;
                self.expose_stack()?;
                let byte = self.builder.add(Op::LoadByte(Place::number(0)), &[address]);
                self.push(byte)
            }
            Stb() => {
                let args = self.pop_many(2)?;
                self.expose_stack()?;
                self.builder.add(Op::StoreByte(Place::number(0)), &args);
            }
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

    pub(super) fn leave_to_stack_form(&mut self, instruction: Instruction) -> Result<(), Failure> {
        let (popped, pushed) = stack_effect(self.flow.code, instruction);
        let args = self.pop_many(popped as i32)?;
        self.expose_stack()?;
        let result = self.builder.add(Op::Stack(self.at), &args);
        if pushed > 0 {
            self.push(result);
        }
        Ok(())
    }

    pub(super) fn call(&mut self, instruction: Instruction) -> Result<(), Failure> {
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
