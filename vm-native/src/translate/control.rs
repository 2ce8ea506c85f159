//! The steps that jump, call and return.

use core::num::NonZero;

use pmachine_core::isa::wide::{EQUAL, GREATER, LESS};
use pmachine_core::isa::{WINDOW as WINDOW_SLOTS, slot};
use pmachine_core::native::place;

use super::Translator;
use super::arithmetic::{LONGS, REALS};
use super::values::{SLOTS, Value};
use crate::registers::Copies;
use crate::templates::{self, Step, Word};
use crate::thumb::{Address, Cond, Emitter, Reg, Relation, SPARE_REGISTERS, WINDOW};

/// How many slots a loop keeps in registers from one round to the next.
const KEPT_SLOTS: Reg = 3;

/// The relation that each step from `IfEqual` to `ForOther` jumps on.
const RELATIONS: [Cond; Step::ForOther as usize - Step::IfEqual as usize + 1] = {
    let (mut relations, mut index) = ([Relation::EQUAL; _], 0);
    while index < relations.len() {
        relations[index] = match Step::at(Step::IfEqual as u32 + index as u32).unwrap() {
            Step::IfEqual | Step::IfNone => Relation::EQUAL,
            Step::IfNotEqual | Step::IfAny | Step::ForOther => Relation::EQUAL.not(),
            Step::IfLess | Step::ForLess => Relation::LESS,
            Step::IfNotLess => Relation::LESS.not(),
            Step::IfGreater | Step::ForGreater => Relation::GREATER,
            Step::IfAtMost => Relation::GREATER.not(),
            Step::IfBelow => Relation::BELOW,
            Step::IfNotBelow => Relation::BELOW.not(),
            Step::IfAbove => Relation::ABOVE,
            Step::IfNotAbove => Relation::ABOVE.not(),
            Step::IfLessReal => Relation::LESS_REAL,
            Step::IfNotLessReal => Relation::LESS_REAL.not(),
            Step::IfAtMostReal => Relation::AT_MOST_REAL,
            Step::IfNotAtMostReal => Relation::AT_MOST_REAL.not(),
            _ => panic!("a step among those that decide has no relation"),
        };
        index += 1;
    }
    relations
};

/// The loop that was last begun.
#[derive(Default)]
pub struct Loop {
    /// Its offset, and the address after the code that loads its registers.
    start: usize,
    loaded: Address,
    pub copies: Copies,
}

impl Translator<'_> {
    /// Loads the slots that a loop reads first, so that a round which has them at its end need not.
    #[inline(never)]
    pub(super) fn begin_loop(&mut self) {
        let (mut at, mut home, mut is_seen) = (self.at, SPARE_REGISTERS as Reg, [false; WINDOW_SLOTS]);
        // It looks as far as the first jump, call or write through an address.
        'scan: for _ in 0..8 {
            let bytes = self.script.fetch(at);
            for &word in templates::of(bytes[0]) {
                match templates::unpack(word.into(), bytes) {
                    Word::Write(slot) => is_seen[slot as usize % WINDOW_SLOTS] = true,
                    Word::Read(slot) => {
                        let is_new = !core::mem::replace(&mut is_seen[slot as usize % WINDOW_SLOTS], true);
                        if is_new && home > SPARE_REGISTERS as Reg - KEPT_SLOTS {
                            home -= 1;
                            self.emitter.load_slot(home, slot);
                            self.registers.clobber(home);
                            self.registers.assign(slot, home);
                        }
                    }
                    Word::Step(step) if step as u32 >= Step::Store as u32 => break 'scan,
                    _ => {}
                }
            }
            at = self.script.next(at);
        }
        self.innermost =
            Loop { start: self.at, loaded: NonZero::new(self.emitter.here()), copies: self.registers.copies };
    }

    pub(super) fn control(&mut self, step: Step) {
        if let Some(&relation) = RELATIONS.get((step as usize).wrapping_sub(Step::IfEqual as usize)) {
            return self.decide(step, relation);
        }
        match step {
            Step::IfLong if LONGS => self.if_long(),
            Step::Import => {
                let (results, first, index) = (self.pop_number(), self.pop_number(), self.pop());
                self.emitter.load_context();
                self.push_register(0);
                self.push(index);
                self.push(Value { base: WINDOW, offset: first });
                self.push(Value { base: WINDOW, offset: WINDOW_SLOTS as i32 });
                self.call(crate::helpers::import as _, 1);
                if results != 0 {
                    self.write(first as u32);
                }
            }
            Step::SetSp => {
                let sp = self.pop_register();
                self.emitter.store_state(sp, place::SP);
            }
            _ => {
                self.transfer(step);
                self.registers.forget();
            }
        }
    }

    /// The steps that jump if a relation holds.
    fn decide(&mut self, step: Step, relation: Cond) {
        match step {
            Step::IfAny | Step::IfNone => {
                let (x, y) = self.pop_operands();
                self.emitter.test(x, y);
            }
            Step::IfLessReal | Step::IfNotLessReal | Step::IfAtMostReal | Step::IfNotAtMostReal if REALS => {
                let [x, y] = self.pop_pair();
                self.emitter.compare_reals(x, y);
            }
            Step::ForLess | Step::ForGreater | Step::ForOther => {
                let by = self.pop_number();
                let (slot, counter) = (self.stack[0].base - SLOTS, self.compare());
                let done = self.emitter.skip(relation.not());
                self.emitter.offset(counter, counter, by);
                self.emitter.store_slot(counter, slot);
                self.jump(false);
                return self.emitter.land(done);
            }
            _ => _ = self.compare(),
        }
        self.jump_if(relation);
    }

    fn if_long(&mut self) {
        let (orders, y, x) = (self.pop_number() as u8, self.pop_pair(), self.pop_pair());
        // Each relation is one order, or all but one.
        let is_one = (orders & (LESS | EQUAL | GREATER)).is_power_of_two();
        let order = if is_one { orders } else { !orders } & (LESS | EQUAL | GREATER);
        let relation = if order == EQUAL { Relation::EQUAL } else { Relation::LESS };
        if !order.is_power_of_two() {
            return self.emitter.leave();
        }
        let (x, y) = if order == GREATER { (y, x) } else { (x, y) };
        self.emitter.compare_long(order == EQUAL, x, y);
        self.jump_if(if is_one { relation } else { relation.not() });
    }

    fn jump_if(&mut self, relation: Cond) {
        match self.target {
            Some(address) if self.to as i32 >= self.next as i32 => {
                self.emitter.branch(relation, address.get())
            }
            _ => {
                let stays = self.emitter.skip(relation.not());
                self.jump(false);
                self.emitter.land(stays);
            }
        }
    }

    /// What is known of the registers still holds for code that skips this.
    #[inline(never)]
    fn jump(&mut self, is_call: bool) {
        let (to, mut address) = (self.to, self.target);
        if self.innermost.start == to && self.innermost.loaded.is_some() && !is_call {
            for reg in 0..SPARE_REGISTERS as Reg {
                if let Some(slot) =
                    self.innermost.copies.slot(reg).filter(|&it| self.registers.copies.slot(reg) != Some(it))
                {
                    self.emitter.load_slot(reg, slot);
                }
            }
            address = self.innermost.loaded;
        }
        self.emitter.jump(is_call || (to as i32) < self.next as i32, to as i32, address);
    }

    /// The steps after which nothing is known of the registers.
    fn transfer(&mut self, step: Step) {
        match step {
            Step::Rejoin => {}
            Step::Jump => self.jump(false),
            Step::Switch | Step::SwitchOr => {
                let (last, mut index) = (self.pop_number(), self.pop_register());
                if step == Step::SwitchOr {
                    self.emitter.clamp(0, index, last);
                    index = 0;
                }
                match self.has_plain_jumps(last as u32) {
                    true => self.emitter.switch(index, self.next),
                    false => self.emitter.leave(),
                }
            }
            Step::Reserve => {
                let cells = self.pop_register();
                self.emitter.reserve(cells, 0, true);
            }
            Step::Call => {
                let (cells, frame) = (self.pop_number(), self.pop_number());
                let before = self.script.fetch(self.to.wrapping_sub(slot::Enter::SIZE));
                let enters = before[0] == slot::Enter::OPCODE && slot::Enter::operands(before).0 == cells;
                // The limit is within STORE, so this checks the window too.
                self.emitter.reserve(WINDOW, frame + cells, enters);
                self.emitter.push_frame(frame, self.next);
                self.jump(true);
            }
            Step::CallIndirect => {
                let (address, frame) = (self.pop(), self.pop_number());
                let window = self.emitter.address(WINDOW, frame);
                self.emitter.check_window(window);
                self.put_in(0, address);
                self.emitter.push_frame(frame, self.next);
                self.emitter.jump_indirect();
            }
            Step::Return => self.emitter.pop_frame(false),
            Step::ReturnValue => {
                let result = self.pop();
                self.put_in(Emitter::RESULT, result);
                self.emitter.pop_frame(true);
            }
            Step::MoveWindow => {
                let address = self.pop_register();
                self.emitter.check_window(address);
                self.emitter.move_window(address, 0);
            }
            _ => self.emitter.leave(),
        }
    }

    /// Whether `jump`s up to the `last`th follow, each of which costs what the `switch` would charge for it.
    fn has_plain_jumps(&self, last: u32) -> bool {
        let mut at = self.next;
        for _ in 0..=last {
            let (next, to) = (at + slot::Jump::SIZE, self.script.target(at));
            let is_jump = next <= self.script.end && self.script.fetch(at)[0] == slot::Jump::OPCODE;
            if !is_jump || to > self.at && (to as i32) < next as i32 {
                return false;
            }
            at = next;
        }
        true
    }
}
