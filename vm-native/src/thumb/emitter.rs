//! Collects the hot and the cold code of one instruction, and makes the ways out of it.

use super::assembler::Label;
use super::encode::{self, Cond, Op};
use super::routines::at;
use crate::checks::Check;

/// The code of one instruction.
#[repr(C)]
pub(super) struct Line {
    /// The addresses of the next halfword and of the first.
    here: usize,
    start: usize,
    halfwords: [u16; 48],
}

impl Line {
    pub fn here(&self) -> usize {
        self.here
    }

    fn length(&self) -> usize {
        self.here - self.start
    }

    #[inline(never)]
    pub fn put(&mut self, op: Op) {
        if op > 0xffff {
            self.put(op >> 16);
        }
        if let Some(halfword) = self.halfwords.get_mut(self.here - self.start) {
            *halfword = op as u16;
        }
        self.here += 1;
    }

    fn distance(&self, to: usize) -> i32 {
        to.wrapping_sub(self.here()) as i32
    }

    #[inline(never)]
    pub fn branch(&mut self, cond: Cond, to: usize) {
        self.put(encode::branch(cond, self.distance(to)));
    }

    #[inline(always)]
    pub fn go(&mut self, routine: Label) {
        self.branch(Cond::ALWAYS, at(routine));
    }

    #[inline(never)]
    pub fn call(&mut self, routine: usize) {
        self.put(encode::call(self.distance(routine)));
    }
}

/// A branch forward within an instruction, whose end is yet to come.
pub struct Skip(usize);

#[repr(C)] // Near its start, a field takes shorter instructions.
pub struct Emitter {
    pub(super) hot: Line,
    /// The offset of the instruction.
    pub(super) at: usize,
    /// The value of [`CONSTANT`](super::CONSTANT).
    pub constant: i32,
    /// The cold code that leaves it to the interpreter, or 0 until there is some.
    exit: usize,
    /// The offsets below this one can leave through the cold code at `page_address`, which adds the page's first.
    page_end: usize,
    page_address: usize,
    cold: Line,
}

/// The offsets of a page. An exit has a byte for which it is.
const PAGE: usize = 256;

impl Emitter {
    pub const NEW: Self = {
        const LINE: Line = Line { halfwords: [0; _], here: 0, start: 0 };
        Self { hot: LINE, cold: LINE, at: 0, constant: 0, exit: 0, page_end: 0, page_address: 0 }
    };

    /// The code that it makes begins at these addresses.
    pub fn start(&mut self, hot: usize, cold: usize) {
        (self.hot.here, self.cold.here) = (hot, cold);
    }

    pub fn here(&self) -> usize {
        self.hot.here()
    }

    /// The addresses after the hot code and after the cold code.
    pub fn ends(&self) -> (usize, usize) {
        (self.hot.here(), self.cold.here())
    }

    /// Goes on to the code for an offset.
    pub fn begin(&mut self, at: usize) {
        (self.at, self.exit) = (at, 0);
        (self.hot.start, self.cold.start) = self.ends();
    }

    /// The hot or the cold code of the instruction, unless there was no room for it.
    pub fn code(&self, is_cold: bool) -> Option<&[u16]> {
        let line = if is_cold { &self.cold } else { &self.hot };
        line.halfwords.get(..line.length())
    }

    #[inline(always)]
    pub(super) fn put(&mut self, op: Op) {
        self.hot.put(op);
    }

    /// Skips what follows if `cond` holds.
    #[inline(never)]
    pub fn skip(&mut self, cond: Cond) -> Skip {
        let from = self.hot.length();
        self.put(encode::short_branch(cond, 2));
        Skip(from)
    }

    #[inline(never)]
    pub fn land(&mut self, Skip(from): Skip) {
        let further = self.hot.length() - from - 2;
        if let Some(branch) = self.hot.halfwords.get_mut(from) {
            *branch = encode::lengthened(*branch, further);
        }
    }

    /// Makes sure of a page that the next exit can use. An exit then takes four bytes.
    #[inline(never)]
    fn turn_page(&mut self) {
        if self.at >= self.page_end || self.cold.here() - self.page_address >= 1000 {
            (self.page_end, self.page_address) = (self.at + PAGE, self.cold.here());
            self.cold.put(encode::move_half(false, 1, self.at as u16));
            self.cold.go(Label::LeavePage);
        }
    }

    #[inline(never)]
    fn put_exit(&mut self) {
        self.exit = self.cold.here();
        self.cold.put(encode::move_byte(0, (self.at + PAGE - self.page_end) as u32));
        self.cold.put(encode::short_branch(Cond::ALWAYS, self.cold.distance(self.page_address)));
    }

    /// Leaves the instruction to the interpreter if `cond` holds.
    #[inline(never)]
    pub fn leave_if(&mut self, cond: Cond) {
        if self.exit == 0 {
            self.turn_page();
            self.put_exit();
        }
        self.hot.branch(cond, self.exit);
    }

    #[inline(never)]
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
    pub(super) fn rescue(&mut self, cond: Cond, routine: usize, trusts: bool) {
        self.turn_page();
        self.hot.branch(cond, self.cold.here());
        self.cold.call(routine);
        self.cold.branch(if trusts { Cond::ALWAYS } else { Cond::LO }, self.hot.here());
        self.put_exit();
    }
}
