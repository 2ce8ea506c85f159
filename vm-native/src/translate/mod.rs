//! Follows the template of an instruction. It chooses registers and leaves out checks that cannot fail, and has the
//! [`Emitter`] make the code.

mod arithmetic;
mod control;
mod memory;
mod values;

use core::num::NonZero;

use pmachine_core::Features;
use pmachine_core::isa::{FIRST_SLOT_OPCODE, is_for_tasks, is_stack_form, is_wide, stack, wide};
use pmachine_core::native::place;

use self::control::Loop;
use self::values::{SLOTS, Value};
use crate::labels::Labels;
use crate::output::Output;
use crate::registers::Registers;
use crate::script::Script;
use crate::templates::{self, Step, Word};
use crate::thumb::{self, Address, Emitter};

#[repr(C)] // Near its start, a field takes shorter instructions.
pub struct Translator<'a> {
    registers: Registers,
    script: &'a Script<'a>,
    height: usize,
    /// The bits of the registers that the step has read or taken.
    used: u32,
    /// The slot that the instruction's result is likely to go to.
    result: u32,
    /// The offsets of the instruction, of the next, and of the one that it jumps to.
    at: usize,
    next: usize,
    to: usize,
    /// The code that it jumps to.
    target: Address,
    stack: [Value; 8],
    innermost: Loop,
    pub emitter: Emitter,
    labels: Labels,
    /// Whether the word at hand or the next puts the result in its slot.
    is_last: bool,
    /// Whether native code cannot run on into the next instruction.
    is_unreached: bool,
}

impl<'a> Translator<'a> {
    #[inline(always)]
    pub fn new(script: &'a Script<'a>) -> Self {
        Self {
            script,
            emitter: Emitter::NEW,
            registers: Registers::default(),
            stack: [Value { base: 0, offset: 0 }; _],
            height: 0,
            used: 0,
            result: 0,
            is_last: false,
            is_unreached: false,
            labels: Labels::NEW,
            at: 0,
            next: 0,
            to: 0,
            target: None,
            innermost: Loop::default(),
        }
    }

    /// Makes the code for an offset if it needs any, and gives the address that the table has for it.
    #[inline(never)]
    pub fn offset(&mut self, at: usize, output: &Output<'_>) -> usize {
        let (script, begins) = (self.script, at == self.next);
        (self.at, self.target) = (at, None);
        self.emitter.begin(at);
        if begins {
            self.next = script.next(at);
        }
        let (opcode, marks) = (script.fetch(at)[0], self.labels.at(script, at));
        if marks == 0 && at != script.end && (!begins || self.is_unreached && is_stack_form(opcode)) {
            return thumb::no_entry(script.end);
        }
        let is_whole = begins && self.is_whole();
        self.is_unreached = (!is_whole || is_stack_form(opcode)) && !is_for_tasks(opcode);
        if marks != 0 || !is_whole {
            self.registers.forget();
        }
        let entry = if self.registers.is_empty() { self.emitter.here() } else { thumb::no_entry(script.end) };
        if is_whole {
            self.instruction(marks & Labels::LOOP != 0, output);
        } else {
            self.emitter.leave_for(at as i32);
        }
        entry
    }

    /// Once the table is written, that is a fault.
    pub fn jumps_to_no_entry(&self) -> bool {
        self.target.map_or(0, NonZero::get) == thumb::no_entry(self.script.end)
    }

    /// Whether all of the instruction is to be compiled. A jump into it makes the interpreter run both.
    #[inline(never)]
    fn is_whole(&mut self) -> bool {
        let mut at = self.at + 1;
        while at < self.next && self.labels.at(self.script, at) == 0 {
            at += 1;
        }
        at == self.next && at <= self.script.end
    }

    fn instruction(&mut self, begins_loop: bool, output: &Output<'_>) {
        (self.to, self.height) = (self.script.target(self.at), 0);
        if self.to < self.script.end {
            self.target = NonZero::new(thumb::address(output.get(thumb::TABLE + self.to)));
        }
        let bytes = self.script.fetch(self.at);
        let mut template = templates::of(bytes[0]);
        if template.is_empty() {
            self.registers.forget();
            return match bytes[0] {
                stack::Yield::OPCODE if Features::SUPPORTED.contains(Features::TASKS) => {
                    self.emitter.leave_to(crate::helpers::end_turn as _)
                }
                opcode if opcode < FIRST_SLOT_OPCODE || wide::ENABLED && is_wide(opcode) => {
                    self.emitter.pause()
                }
                _ => self.emitter.leave_for(self.at as i32),
            };
        }
        if begins_loop {
            self.begin_loop();
        }
        while let [word, rest @ ..] = template {
            self.is_last = *word == templates::FIRST_RESULT || rest.first() == Some(&templates::FIRST_RESULT);
            (template, self.used, self.result) = (rest, 0, bytes[1].into());
            match templates::unpack((*word).into(), bytes) {
                Word::Number(number) => self.push(Value::constant(number)),
                Word::Read(slot) => self.push(Value { base: SLOTS + slot, offset: 0 }),
                Word::Write(slot) => self.write(slot),
                Word::Operation(operation) => self.operate(operation),
                Word::Step(step) => self.step(step),
            }
        }
    }

    /// Puts the top value in a slot.
    #[inline(never)]
    fn write(&mut self, slot: u32) {
        let value = self.pop();
        let reg = self.evaluate(value, true);
        self.emitter.store_slot(reg, slot);
        self.registers.assign(slot, reg);
    }

    fn step(&mut self, step: Step) {
        match step {
            Step::Zero | Step::One => self.push(Value::constant((step == Step::One).into())),
            Step::Mp | Step::Sp => {
                let reg = self.push_result();
                self.emitter.load_state(reg, if step == Step::Mp { place::MP } else { place::SP });
            }
            Step::Window => self.push_register(thumb::WINDOW),
            Step::Hold => {
                let reg = self.pop_register();
                self.push_register(reg);
            }
            Step::First => self.push(self.stack[0]),
            Step::Second if wide::ENABLED => {
                let (cell, address) = (self.pop(), self.pop());
                self.push(cell);
                self.push(Value { offset: address.offset.wrapping_add(1), ..address });
            }
            Step::Drop => _ = self.pop(),
            // The steps are declared in groups.
            _ if (step as u32) < Step::Within as u32 => self.arithmetic(step),
            _ if (step as u32) < Step::Jump as u32 => self.memory(step),
            _ => self.control(step),
        }
    }
}
