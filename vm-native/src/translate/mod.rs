//! Follows the template of an instruction. It chooses registers and leaves out checks that cannot fail, and has the
//! [`Emitter`] make the code.

mod arithmetic;
mod control;
mod memory;
mod values;

use pmachine_core::Features;
use pmachine_core::isa::{FIRST_SLOT_OPCODE, is_wide, stack, wide};
use pmachine_core::native::place;

use self::control::Loop;
use self::values::{SLOTS, Value};
use crate::labels::fetch;
use crate::registers::Registers;
use crate::templates::{self, Step, Word};
use crate::thumb::{self, Emitter};

/// What is compiled.
pub struct Script<'a> {
    pub code: &'a [u8],
    pub words: &'a [[u8; 4]],
    pub bytes: &'a [u8],
    /// STORE has at least this many cells.
    pub cells: u32,
    /// The instructions from this offset on are interpreted.
    pub end: usize,
}

#[repr(C)] // Near its start, a field takes shorter instructions.
pub struct Translator<'a> {
    pub registers: Registers,
    script: &'a Script<'a>,
    height: usize,
    /// The bits of the registers that the step has read or taken.
    used: u32,
    /// The slot that the instruction's result is likely to go to, and whether the next word puts it there.
    result: (u32, bool),
    /// The offsets of the instruction and of the next.
    at: usize,
    next: usize,
    /// The address of the code that the instruction jumps to, if there is any.
    target: Option<usize>,
    stack: [Value; 8],
    innermost: Loop,
    pub emitter: Emitter,
}

impl<'a> Translator<'a> {
    /// The code that it makes begins at the addresses `hot` and `cold`.
    #[inline(always)]
    pub fn new(script: &'a Script<'a>, hot: usize, cold: usize) -> Self {
        Self {
            script,
            emitter: Emitter::new(hot, cold),
            registers: Registers::default(),
            stack: [Value { base: 0, offset: 0 }; _],
            height: 0,
            used: 0,
            result: (0, false),
            at: 0,
            next: 0,
            target: None,
            innermost: Loop::default(),
        }
    }

    #[inline(never)]
    pub fn instruction(&mut self, at: usize, begins_loop: bool, target: Option<usize>) {
        let bytes = fetch(self.script.code, at);
        (self.at, self.next, self.target, self.height) = (at, at + templates::size(bytes[0]), target, 0);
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
                _ => self.emitter.leave_for(at as i32),
            };
        }
        if begins_loop {
            self.begin_loop();
        }
        while let [word, rest @ ..] = template {
            let is_write = |word: &u8| *word == templates::FIRST_RESULT;
            let is_last = is_write(word) || rest.first().is_some_and(is_write);
            (template, self.used, self.result) = (rest, 0, (bytes[1].into(), is_last));
            match templates::unpack(*word, bytes) {
                Word::Number(number) => self.push(Value::constant(number)),
                Word::Read(slot) => self.push(Value { base: SLOTS + slot, offset: 0 }),
                Word::Write(slot) => self.write(slot),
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
            Step::Dup | Step::Over => self.push(self.below_top((step == Step::Over).into())),
            Step::Swap => {
                let (top, below) = (self.pop(), self.pop());
                self.push(top);
                self.push(below);
            }
            Step::Drop => _ = self.pop(),
            // The steps are declared in groups.
            _ if (step as u8) < Step::Within as u8 => self.arithmetic(step),
            _ if (step as u8) < Step::Jump as u8 => self.memory(step),
            _ => self.control(step),
        }
    }
}
