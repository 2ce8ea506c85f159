//! Assembles the routines while the firmware is built.

use super::encode::{self, Alu, Cond, Op, PC, Reg, Shift};
use crate::checks::Check;

/// The words before the routines, which tell them of the script and the firmware.
#[derive(Clone, Copy)]
pub enum Literal {
    /// The offset at which the table ends.
    End,
    Words,
    /// In bytes.
    WordsLength,
    Bytes,
    BytesLength,
    Interpret,
}

pub const LITERALS: usize = Literal::Interpret as usize + 1;

/// The routines that are named from outside themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Label {
    Entry,
    Resume,
    LeavePage,
    Leave,
    Stray,
    Assist,
    Pause,
    Done,
    Grow,
    Constant,
    ConstantByte,
    Return,
    ReturnValue,
    Back,
    PayAndGo,
    Go,
    Dispatch,
    Text,
    Source,
    TextCells,
    Target,
    Pay,
    Refuse,
    Zero,
    Succeed,
    Differ,
    CopyCells,
    CopyBytes,
    FillCells,
    FillBytes,
    CopyText,
    CompareText,
    CompareCells,
    CompareBytes,
}

pub const LABELS: usize = Label::CompareBytes as usize + 1;

/// A place within a routine.
#[derive(Clone, Copy)]
pub struct Local(usize);

impl Label {
    pub const fn local(self) -> Local {
        Local(self as usize)
    }
}

/// It is run twice, so that the second time it knows its labels.
pub struct Assembler {
    pub code: [u16; 512],
    pub length: usize,
    pub labels: [u16; 64],
    locals: usize,
    /// The check that each halfword is the branch of.
    pub checks: [Option<Check>; 512],
}

impl Assembler {
    pub const fn new(labels: [u16; 64]) -> Self {
        Self { code: [0; _], length: 2 * LITERALS, labels, locals: LABELS, checks: [None; _] }
    }

    pub const fn put(&mut self, mut ops: &[Op]) {
        while let [op, rest @ ..] = ops {
            if *op > 0xffff {
                self.code[self.length] = (*op >> 16) as u16;
                self.length += 1;
            }
            self.code[self.length] = *op as u16;
            (self.length, ops) = (self.length + 1, rest);
        }
    }

    /// A label that is yet to be placed.
    pub const fn local(&mut self) -> Local {
        self.locals += 1;
        Local(self.locals - 1)
    }

    pub const fn place(&mut self, label: Local) {
        self.labels[label.0] = self.length as u16;
    }

    pub const fn begin(&mut self, routine: Label) {
        self.place(routine.local());
    }

    pub const fn here(&mut self) -> Local {
        let label = self.local();
        self.place(label);
        label
    }

    const fn distance(&self, to: Local) -> i32 {
        if self.labels[to.0] == 0 { 0 } else { self.labels[to.0] as i32 - self.length as i32 }
    }

    pub const fn branch(&mut self, cond: Cond, to: Local) {
        assert!(self.distance(to).abs() < 126, "a branch of the routines does not reach");
        self.put(&[encode::short_branch(cond, self.distance(to))]);
    }

    pub const fn go(&mut self, cond: Cond, to: Label) {
        self.branch(cond, to.local());
    }

    /// A branch that is taken when `check` fails.
    pub const fn check(&mut self, check: Check, cond: Cond, to: Label) {
        self.checks[self.length] = Some(check);
        self.go(cond, to);
    }

    pub const fn call(&mut self, to: Label) {
        self.put(&[encode::call(self.distance(to.local()))]);
    }

    pub const fn load(&mut self, t: Reg, literal: Literal) {
        self.put(&[encode::literal(t, (((2 * self.length + 4) & !3) - 4 * literal as usize) as u32)]);
    }
}

/// `d := n op value`, setting the flags.
pub const fn with(op: Alu, d: Reg, n: Reg, value: u32) -> Op {
    encode::immediate(op, true, d, n, value).unwrap()
}

/// `d := n op m`, setting the flags.
pub const fn of(op: Alu, d: Reg, n: Reg, m: Reg) -> Op {
    encode::register(op, true, d, n, m)
}

/// `d := m` shifted, setting the flags.
pub const fn shift(d: Reg, m: Reg, shift: Shift, by: u32) -> Op {
    encode::shifted(Alu::Orr, true, d, PC, m, (shift, by))
}
