//! Collects the hot and the cold code of one instruction, and makes the ways out of it.

use super::assembler::Label;
use super::encode::{self, Alu, Cond, Op, PC};
use super::routines;
use crate::checks::Check;

/// The code of one instruction.
#[repr(C)]
pub(super) struct Line {
    length: usize,
    /// The address of the first halfword.
    start: usize,
    halfwords: [u16; 48],
}

impl Line {
    pub fn here(&self) -> usize {
        self.start + self.length
    }

    #[inline(never)]
    pub fn put(&mut self, op: Op) {
        if op > 0xffff {
            self.put(op >> 16);
        }
        if let Some(halfword) = self.halfwords.get_mut(self.length) {
            *halfword = op as u16;
        }
        self.length += 1;
    }

    fn distance(&self, to: usize) -> i32 {
        to.wrapping_sub(self.here()) as i32
    }

    #[inline(never)]
    pub fn branch(&mut self, cond: Cond, to: usize) {
        self.put(encode::branch(cond, self.distance(to)));
    }

    #[inline(never)]
    pub fn go(&mut self, routine: Label) {
        self.branch(Cond::ALWAYS, routines::at(routine));
    }

    #[inline(never)]
    pub fn call(&mut self, routine: Label) {
        self.put(encode::call(self.distance(routines::at(routine))));
    }

    fn take(&mut self) -> &[u16] {
        self.start += self.length;
        self.halfwords.get(..core::mem::take(&mut self.length)).unwrap_or_default()
    }
}

/// A branch forward within an instruction, whose end is yet to come.
pub struct Skip(usize, Cond);

#[repr(C)] // Near its start, a field takes shorter instructions.
pub struct Emitter {
    pub(super) hot: Line,
    /// The offset of the instruction.
    pub(super) at: usize,
    /// The value of [`CONSTANT`](super::CONSTANT).
    pub(super) constant: i32,
    /// The cold code that leaves it to the interpreter, once there is some.
    exit: Option<usize>,
    /// The offset that exits count from, and the cold code that adds it.
    page: Option<(usize, usize)>,
    cold: Line,
}

impl Emitter {
    #[inline(always)]
    pub fn new(hot: usize, cold: usize) -> Self {
        let line = |start| Line { halfwords: [0; _], length: 0, start };
        Self { hot: line(hot), cold: line(cold), at: 0, constant: 0, exit: None, page: None }
    }

    pub fn here(&self) -> usize {
        self.hot.here()
    }

    /// The addresses after the hot code and after the cold code.
    pub fn ends(&self) -> (usize, usize) {
        (self.hot.here(), self.cold.here())
    }

    pub fn begin(&mut self, at: usize) {
        (self.at, self.exit) = (at, None);
    }

    pub fn has_overflowed(&self) -> bool {
        self.hot.length.max(self.cold.length) > self.hot.halfwords.len()
    }

    /// The hot and the cold code since the last time.
    pub fn take(&mut self) -> (&[u16], &[u16]) {
        (self.hot.take(), self.cold.take())
    }

    #[inline(always)]
    pub(super) fn put(&mut self, op: Op) {
        self.hot.put(op);
    }

    /// Skips what follows if `cond` holds.
    #[inline(never)]
    pub fn skip(&mut self, cond: Cond) -> Skip {
        self.put(encode::NOP);
        Skip(self.hot.length - 1, cond)
    }

    #[inline(never)]
    pub fn land(&mut self, Skip(from, cond): Skip) {
        if let Some(halfword) = self.hot.halfwords.get_mut(from) {
            *halfword = encode::short_branch(cond, (self.hot.length - from) as i32) as u16;
        }
    }

    /// Makes sure of a page that the next exit can use. An exit then takes four bytes.
    #[inline(never)]
    fn page(&mut self) -> (usize, usize) {
        match self.page {
            Some((first, address)) if self.at - first < 256 && self.cold.here() - address < 1000 => {
                (first, address)
            }
            _ => {
                let page = *self.page.insert((self.at, self.cold.here()));
                self.cold.put(encode::move_half(false, 1, self.at as u16));
                self.cold.go(Label::LeavePage);
                page
            }
        }
    }

    #[inline(never)]
    fn put_exit(&mut self, (first, address): (usize, usize)) -> usize {
        let exit = *self.exit.insert(self.cold.here());
        self.cold
            .put(encode::immediate(Alu::Orr, true, 0, PC, (self.at - first) as u32).unwrap_or(encode::NOP));
        self.cold.put(encode::short_branch(Cond::ALWAYS, self.cold.distance(address)));
        exit
    }

    /// Leaves the instruction to the interpreter if `cond` holds.
    #[inline(never)]
    pub fn leave_if(&mut self, cond: Cond) {
        let exit = self.exit.unwrap_or_else(|| {
            let page = self.page();
            self.put_exit(page)
        });
        self.hot.branch(cond, exit);
    }

    pub fn leave(&mut self) {
        self.leave_if(Cond::ALWAYS);
    }

    /// `check` has failed if `cond` holds.
    #[inline(always)]
    pub fn check(&mut self, check: Check, cond: Cond) {
        if check.is_made() {
            self.leave_if(cond);
        }
    }

    /// If `cond` holds, has a routine put things right, or else leaves.
    #[inline(never)]
    pub(super) fn rescue(&mut self, cond: Cond, routine: Label, trusts: bool) {
        let page = self.page();
        self.hot.branch(cond, self.cold.here());
        self.cold.call(routine);
        self.cold.branch(if trusts { Cond::ALWAYS } else { Cond::LO }, self.hot.here());
        self.put_exit(page);
    }
}
