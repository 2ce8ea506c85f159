//! Writes the procedures, in whichever form each is, as one stream.

use pmachine_core::isa::{slot, stack};

use super::branch::opposite;
use super::{Action, Block, Lowered, Operand, Step, Transfer, fuse};
use crate::bound::{self, Needs};
use crate::code::Number;
use crate::flow::{Callee, MAIN, ProcedureId, stack_effect, successors};
use crate::image::Assembly;
use crate::image::debug::Position;
use crate::image::sizes;
use crate::image::stream::{self, Mark, Stream};
use crate::optimise::ir::End;
use crate::optimise::{Failure, Unit};
use crate::pcode::Instruction;

struct Emitter<'a> {
    unit: &'a Unit<'a>,
    lowered: &'a [Option<Lowered>],
    stream: Stream,
    /// For each procedure, the place just after its `enter`.
    bodies: Vec<Mark>,
    needs: Vec<Needs>,
    /// The most slots that any procedure uses. A caller's may lie this far above SP.
    most_slots: i32,
}

pub fn emit(unit: &mut Unit<'_>, lowered: &[Option<Lowered>]) -> Option<Assembly> {
    let (flow, mut stream) = (unit.flow, Stream::new(unit.flow.code, false));
    let mut emitter = Emitter {
        unit,
        lowered,
        bodies: lowered.iter().map(|_| stream.new_mark()).collect(),
        stream,
        needs: vec![Needs::default(); lowered.len()],
        most_slots: lowered.iter().flatten().map(|procedure| procedure.slots).max().unwrap_or(0),
    };
    let mut live = unit.live.clone();
    live.sort_unstable();
    if let Err(failure) = live.iter().try_for_each(|&id| emitter.procedure(id)) {
        unit.failures.push((MAIN, failure));
        return None;
    }
    emitter.end_of_code();
    let Emitter { stream, needs, most_slots, .. } = emitter;

    let strict = flow.code.program.strict;
    let main = lowered[MAIN].as_ref().filter(|main| strict && main.layout.window.is_some());
    let globals = main.map_or(flow.procedures.globals, |main| main.layout.end as u32);
    let arguments = live.iter().map(|&id| super::frame::arguments_end(flow, id) as u32);
    let live_above_window = if strict { arguments.fold(most_slots as u32, u32::max) } else { u32::MAX };
    let (bound, stacks) = bound::bound(flow, &needs, globals);
    let last_used = unit.variables.last_used();
    let sizes = sizes::largest(flow.code, flow.procedures, |id, variable| {
        !strict || Some(variable.offset as i32) <= last_used[id]
    });
    Some(Assembly {
        stream,
        scopes: std::mem::take(&mut unit.scopes),
        globals,
        live_above_window,
        bound,
        stacks,
        sizes,
        kept_globals: unit.variables.kept_globals(),
    })
}

impl Emitter<'_> {
    fn put(&mut self, opcode: u8, numbers: &[i32]) {
        self.stream.emit(opcode, &numbers.iter().copied().map(stream::Operand::Number).collect::<Vec<_>>());
    }

    fn jump(&mut self, to: Mark) {
        self.stream.emit(slot::Jump::OPCODE, &[stream::Operand::Code(to)]);
    }

    fn stand_at(&mut self, at: Number, id: ProcedureId) {
        self.stream.position = Position::new(self.unit.flow.code.line(at), id);
    }

    /// A run that passes the last instruction traps with the position of the one before.
    fn end_of_code(&mut self) {
        let (flow, end) = (self.unit.flow, self.unit.flow.code.instructions.len());
        self.stand_at(end, (0..end).rev().find_map(|at| flow.procedures.owner(at)).unwrap_or(MAIN));
        self.put(stack::Stp::OPCODE, &[]);
        self.stream.place(Mark::of(end));
    }

    /// The cells from its MP that a procedure claims when it is entered.
    fn extent(&self, id: ProcedureId) -> Option<i32> {
        let Lowered { layout, slots, .. } = self.lowered[id].as_ref()?;
        let claimed = if layout.keeps_stack { self.unit.flow.heights.frames[id].extent } else { 0 };
        Some(layout.window?.saturating_add(*slots).max(claimed.try_into().unwrap_or(i32::MAX)))
    }

    fn procedure(&mut self, id: ProcedureId) -> Result<(), Failure> {
        let flow = self.unit.flow;
        let (procedure, stack_part) = (&flow.procedures.list[id], self.unit.plan.stack_part(flow, id));
        if let Some(extent) = self.extent(id) {
            self.stand_at(flow.heights.frames[id].widest, id);
            self.stream.place(Mark::of(procedure.entry));
            self.put(slot::Enter::OPCODE, &[extent]);
            self.stream.place(self.bodies[id]);
            self.needs[id].extent = extent.into();
        } else {
            self.needs[id] = Needs::of_stack_form(flow, id);
            stack_part.iter().try_for_each(|&at| self.stack_instruction(id, at))?;
        }
        let Some(lowered) = &self.lowered[id] else {
            if stack_part.last().is_none_or(|&last| last + 1 == flow.code.instructions.len()) {
                self.stream.emit(
                    stack::Ujp::OPCODE,
                    &[stream::Operand::Code(Mark::of(flow.code.instructions.len()))],
                );
            }
            return Ok(());
        };
        if lowered.layout.window.is_none() {
            self.put(stack::Sep::OPCODE, &[lowered.slots]);
        }
        self.move_window(lowered, 0);
        let marks: Vec<_> = lowered.blocks.iter().map(|_| self.stream.new_mark()).collect();
        for (number, block) in lowered.blocks.iter().enumerate() {
            self.stream.place(marks[number]);
            self.block(
                id,
                lowered,
                block,
                |edge| Some(block.edges[edge].0).filter(|&to| to != number + 1).map(|to| marks[to]),
                &marks,
            );
        }
        Ok(())
    }

    /// Puts the window back after MP was set, when SP is just below the slot `top`.
    fn move_window(&mut self, lowered: &Lowered, top: i32) {
        match lowered.layout.window {
            Some(0) => {}
            Some(cells) => self.put(slot::WindowFrame::OPCODE, &[cells]),
            None => self.put(slot::WindowTop::OPCODE, &[1 - top]),
        }
    }

    /// Slot form keeps no EP, so each `new` is told how much room to leave the stack, above the cell
    /// `from` of the frame.
    fn room_for_stack(&self, id: ProcedureId, from: i64) -> i32 {
        let flow = self.unit.flow;
        let claimed = if flow.code.program.strict { 0 } else { flow.heights.frames[id].extent - from };
        claimed.clamp(self.most_slots.into(), i32::MAX.into()) as i32
    }

    /// An instruction of a procedure in stack form, made to fit callers and callees in slot form.
    fn stack_instruction(&mut self, id: ProcedureId, at: Number) -> Result<(), Failure> {
        use Instruction::*;
        let (flow, code) = (self.unit.flow, self.unit.flow.code);
        let (procedure, instruction) = (&flow.procedures.list[id], code.instructions[at]);
        self.stand_at(at, id);
        self.stream.place(Mark::of(at));
        let needs_ssp = |at: Number| {
            id != MAIN && at == procedure.entry && !matches!(code.instructions[at], Ssp(_) | Ent(..))
        };
        if needs_ssp(at) {
            if procedure.body.iter().any(|&from| successors(code, from).any(|next| next == at)) {
                return Err(Failure::Odd);
            }
            self.put(stack::Ssp::OPCODE, &[super::frame::arguments_end(flow, id)]);
        }
        match instruction {
            Retp() => self.put(slot::Return::OPCODE, &[]),
            Retf() => self.put(slot::ReturnValue::OPCODE, &[0]),
            // The way into its table depends on the size of the instruction at its label.
            Ixj(label) if let Some(Retf() | Retp() | New()) = code.instructions.get(code.target(label)) => {
                return Err(Failure::Odd);
            }
            _ => {
                if instruction == New() {
                    self.put(
                        stack::Sep::OPCODE,
                        &[self.room_for_stack(id, flow.heights.at(at).unwrap_or(0))],
                    );
                }
                self.stream.emit_stack(code, instruction);
            }
        }
        Ok(())
    }

    /// `target` gives where an edge leads, unless that is the next block.
    fn block(
        &mut self,
        id: ProcedureId,
        lowered: &Lowered,
        block: &Block,
        target: impl Fn(usize) -> Option<Mark>,
        marks: &[Mark],
    ) {
        let with_jump = fuse::with_jump(block).filter(|_| self.unit.may_fuse() && target(0).is_some());
        let (last, steps) = match block.steps.split_last() {
            Some((last, steps)) if block.end == End::Branch || with_jump.is_some() => (Some(last), steps),
            _ => (None, &block.steps[..]),
        };
        for step in steps {
            self.stream.position = step.position;
            match step.action {
                Action::Slot(slot::New::OPCODE) => {
                    let room = self.room_for_stack(id, lowered.layout.window.unwrap_or(0).into());
                    self.step(slot::New::OPCODE, step, Some(stream::Operand::Number(room - 1)))
                }
                Action::Slot(opcode) => self.step(opcode, step, None),
                Action::Transfer(transfer) => self.transfer(id, lowered, transfer, step),
            }
        }
        let mark = |edge: usize| marks[block.edges[edge].0];
        match (block.end, last) {
            (_, Some(step)) if let Some(opcode) = with_jump => {
                self.stream.position = step.position;
                self.step(opcode, step, Some(stream::Operand::Code(mark(0))));
            }
            (End::Jump, _) => target(0).into_iter().for_each(|to| self.jump(to)),
            (_, Some(choice)) => {
                // The way round a loop, or else the one that cannot be fallen into, takes the branch.
                let prefers_second =
                    target(0).is_none() || target(1).is_some() && block.edges[1].0 < block.edges[0].0;
                let opposite = opposite(choice).filter(|_| prefers_second);
                let (choice, taken) = opposite.as_ref().map_or((choice, 0), |opposite| (opposite, 1));
                let Action::Slot(opcode) = choice.action else { unreachable!("a choice is a jump") };
                self.stream.position = choice.position;
                self.step(opcode, choice, Some(stream::Operand::Code(mark(taken))));
                target(1 - taken).into_iter().for_each(|to| self.jump(to));
            }
            (End::Switch(_), _) => (0..block.edges.len()).for_each(|edge| self.jump(mark(edge))),
            (End::Landings, _) => {
                self.jump(mark(0));
                for (edge, &landing) in (1..).zip(&self.unit.flow.procedures.list[id].landings) {
                    self.stream.place(Mark::of(landing));
                    self.move_window(lowered, 0);
                    self.jump(mark(edge));
                }
            }
            (End::Overrun, _) => self.jump(Mark::of(self.unit.flow.code.instructions.len())),
            _ => {}
        }
    }

    /// `last` is the operand that the step lacks, if any.
    fn step(&mut self, opcode: u8, step: &Step, last: Option<stream::Operand>) {
        let operands = step.outs().chain(step.inputs.iter().copied()).map(|operand| match operand {
            Operand::Number(number) => stream::Operand::Number(number),
            Operand::Slot(slot) => stream::Operand::Number(slot.into()),
            Operand::Code(number) => stream::Operand::Code(Mark::of(number)),
            Operand::Value(_) => unreachable!("every value has its slot by now"),
        });
        let is_small = matches!(step.inputs[..], [Operand::Number(number)] if i8::try_from(number).is_ok());
        let opcode = if opcode == slot::Set::OPCODE && is_small { slot::SetSmall::OPCODE } else { opcode };
        self.stream.emit(opcode, &operands.chain(last).collect::<Vec<_>>());
    }

    fn transfer(&mut self, id: ProcedureId, lowered: &Lowered, transfer: Transfer, step: &Step) {
        let (flow, code) = (self.unit.flow, self.unit.flow.code);
        let [Operand::Slot(first), Operand::Number(inputs)] = step.inputs[..] else {
            unreachable!("`allocate` placed the transfer")
        };
        let first = i32::from(first);
        match transfer {
            Transfer::Call { callee: Some(callee), .. } => {
                let (cells, target) = match self.extent(callee).filter(|&extent| u8::try_from(extent).is_ok())
                {
                    Some(extent) => (extent, self.bodies[callee]),
                    None => (0, Mark::of(flow.procedures.list[callee].entry)),
                };
                let [first, cells] = [first, cells].map(stream::Operand::Number);
                self.stream.emit(slot::Call::OPCODE, &[first, cells, stream::Operand::Code(target)]);
            }
            Transfer::Call { callee: None, .. } => self.put(slot::CallIndirect::OPCODE, &[first, first]),
            Transfer::Stack(at) if let Instruction::Host(import) = code.instructions[at] => {
                let results = stack_effect(code, code.instructions[at]).1;
                self.put(slot::Host::OPCODE, &[first, import.0 as i32, inputs, results as i32]);
            }
            Transfer::Stack(at) => {
                if stack_effect(code, code.instructions[at]) != (0, 0) {
                    self.put(slot::Top::OPCODE, &[first + inputs]);
                }
                self.stream.emit_stack(code, code.instructions[at]);
            }
        }
        if let Transfer::Call { callee, result } = transfer {
            let callee = callee.map_or_else(|| Callee::Indirect(inputs as usize - 2), Callee::Direct);
            let scopes =
                std::iter::successors(Some(self.unit.scopes[step.position.scope as usize]), |scope| {
                    Some(self.unit.scopes[scope.inlined_at?.scope as usize])
                });
            let through = scopes.filter(|scope| scope.inlined_at.is_some()).map(|scope| scope.name).collect();
            let offset = i64::from(lowered.layout.window.unwrap_or(0)) + i64::from(first);
            self.needs[id].calls.push(bound::Call { offset, callee, through });
            self.move_window(lowered, first + i32::from(result));
        }
    }
}
