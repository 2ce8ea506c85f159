//! The routines for runs of cells and bytes.
//!
//! Each takes the instruction's operands in r0 to r2, and gives its result in r0. It comes back to just after its call
//! if the interpreter is to do the work, and otherwise to after the branch that lies there. Within them r2 counts
//! bytes, r4 is the fuel that they cost, and r5 is the return address.

use pmachine_core::isa::BYTES;

use super::assembler::{Assembler, Label, Literal, Local, of, shift, with};
use super::encode::Access::{Ldr, Ldrb, Str, Strb};
use super::encode::Alu::{Add, And, Orn, Orr, Rsb, Sub};
use super::encode::Shift::{Lsl, Lsr};
use super::encode::*;
use super::routines::at;
use super::{CELLS, FUEL, SCRATCH, STORE};
use crate::checks::Check;

/// An operation on a run, as the address of its routine.
#[derive(Clone, Copy)]
pub struct Block(pub(super) u8);

impl Block {
    /// Each copies, fills and compares.
    pub const ON_CELLS: [Self; 3] =
        [Self::at(Label::CopyCells), Self::at(Label::FillCells), Self::at(Label::CompareCells)];
    pub const ON_BYTES: [Self; 3] =
        [Self::at(Label::CopyBytes), Self::at(Label::FillBytes), Self::at(Label::CompareBytes)];

    const fn at(routine: Label) -> Self {
        assert!(at(routine) < 256);
        Self(at(routine) as u8)
    }
}

/// Keeps the return address, and works out the fuel.
const BEGIN: [Op; 2] = [mov(5, LR), shift(4, 2, Lsr, 4)];

/// r3 := the bytes of STORE − r2.
const ROOM: Op = shifted(Rsb, true, 3, 2, CELLS, (Lsl, 2));

pub(super) const fn assemble(a: &mut Assembler) {
    // In this order every short branch reaches.
    copy(a);
    texts(a);
    runs(a);
    comparisons(a);
    fill(a);
}

/// Turns the count and r0 from cells into bytes. With a routine for when r1 is a text, it turns r1 too.
const fn from_cells(a: &mut Assembler, for_text: Option<Label>) {
    a.put(&BEGIN);
    a.put(&[of(Orr, 3, 0, 2)]);
    if for_text.is_some() {
        a.put(&[of(Orr, 3, 3, 1)]);
    }
    // With these bits, four times an address would wrap, or be a constant byte's.
    a.put(&[with(And, PC, 3, 0xd000_0000)]);
    a.check(Check::BlockCells, Cond::NE, if let Some(routine) = for_text { routine } else { Label::Refuse });
    if for_text.is_some() {
        a.put(&[shift(1, 1, Lsl, 2)]);
    }
    a.put(&[shift(0, 0, Lsl, 2), shift(2, 2, Lsl, 2)]);
}

/// The checks of runs, and the ways back.
const fn runs(a: &mut Assembler) {
    let (constant, within, found) = (a.local(), a.local(), a.local());
    // Makes r1 a pointer to constant bytes.
    a.begin(Label::Text);
    a.put(&[with(Sub, PC, 1, BYTES as u32)]);
    a.check(Check::Text, Cond::LT, Label::Refuse);
    // Makes r1 a pointer to STORE or to constants.
    a.begin(Label::Source);
    a.put(&[mov(SCRATCH, STORE), ROOM]);
    a.branch(Cond::LO, constant);
    a.put(&[compare(1, 3)]);
    a.branch(Cond::LS, found);
    a.place(constant);
    a.load(SCRATCH, Literal::Bytes);
    a.load(3, Literal::BytesLength);
    a.put(&[with(Sub, 1, 1, BYTES as u32), with(Sub, PC, 1, BYTES as u32)]);
    a.branch(Cond::LO, within);
    a.load(SCRATCH, Literal::Words);
    a.load(3, Literal::WordsLength);
    a.put(&[with(Sub, 1, 1, BYTES as u32)]);
    a.place(within);
    a.put(&[of(Sub, 3, 3, 2)]);
    a.check(Check::SourceLength, Cond::LO, Label::Refuse);
    a.put(&[compare(1, 3)]);
    a.check(Check::SourceEnd, Cond::HI, Label::Refuse);
    a.place(found);
    a.put(&[of(Add, 1, 1, SCRATCH), exchange(false, LR)]);

    // Turns r0 and the count, which is that of a text, from cells into bytes.
    a.begin(Label::TextCells);
    a.put(&[shift(3, 0, Lsr, 28)]);
    a.check(Check::TextCells, Cond::NE, Label::Refuse);
    a.put(&[shift(0, 0, Lsl, 2), shift(2, 2, Lsl, 2)]);
    // Makes r0 a pointer to STORE, and pays.
    a.begin(Label::Target);
    a.put(&[ROOM]);
    a.check(Check::TargetLength, Cond::LO, Label::Refuse);
    a.put(&[compare(0, 3)]);
    a.check(Check::TargetEnd, Cond::HI, Label::Refuse);
    a.put(&[of(Add, 0, 0, STORE)]);
    a.begin(Label::Pay);
    a.put(&[of(Sub, 3, FUEL, 4)]);
    a.check(Check::BlockFuel, Cond::MI, Label::Refuse);
    a.put(&[mov(FUEL, 3), exchange(false, LR)]);

    a.begin(Label::Zero);
    a.put(&[with(Orr, 0, PC, 0)]);
    a.begin(Label::Succeed);
    a.put(&[with(Add, 5, 5, 4)]);
    a.begin(Label::Refuse);
    a.put(&[exchange(false, 5)]);
}

/// Repeats `word` while four bytes are left, and then `byte`, with r2 counted down before each.
const fn repeat(a: &mut Assembler, word: &[Op], byte: &[Op]) {
    let rest = a.local();
    a.put(&[with(Sub, 2, 2, 4)]);
    a.branch(Cond::LO, rest);
    let words = a.here();
    a.put(word);
    a.put(&[with(Sub, 2, 2, 4)]);
    a.branch(Cond::HS, words);
    a.place(rest);
    a.put(&[with(Add, 2, 2, 4)]);
    a.go(Cond::EQ, Label::Zero);
    let bytes = a.here();
    a.put(&[with(Sub, 2, 2, 1)]);
    a.put(byte);
    a.branch(Cond::NE, bytes);
    a.go(Cond::ALWAYS, Label::Zero);
}

const fn copy(a: &mut Assembler) {
    let (in_bytes, backwards) = (a.local(), a.local());
    a.begin(Label::CopyCells);
    from_cells(a, Some(Label::CopyText));
    a.branch(Cond::ALWAYS, in_bytes);
    a.begin(Label::CopyBytes);
    a.put(&BEGIN);
    a.place(in_bytes);
    a.call(Label::Source);
    a.call(Label::Target);
    a.put(&[of(Sub, 3, 0, 1), compare(3, 2)]);
    a.branch(Cond::LO, backwards);
    repeat(
        a,
        &[advancing(Ldr, 3, 1, 4), advancing(Str, 3, 0, 4)],
        &[advancing(Ldrb, 3, 1, 1), advancing(Strb, 3, 0, 1)],
    );
    a.place(backwards);
    let word = [at_index(Ldr, 3, 1, 2, 0), at_index(Str, 3, 0, 2, 0)];
    repeat(a, &word, &[at_index(Ldrb, 3, 1, 2, 0), at_index(Strb, 3, 0, 2, 0)]);
}

const fn fill(a: &mut Assembler) {
    let in_bytes = a.local();
    a.begin(Label::FillCells);
    from_cells(a, None);
    a.branch(Cond::ALWAYS, in_bytes);
    a.begin(Label::FillBytes);
    a.put(&BEGIN);
    a.put(&[
        with(And, 1, 1, 0xff),
        shifted(Orr, true, 1, 1, 1, (Lsl, 8)),
        shifted(Orr, true, 1, 1, 1, (Lsl, 16)),
    ]);
    a.place(in_bytes);
    a.call(Label::Target);
    repeat(a, &[advancing(Str, 1, 0, 4)], &[advancing(Strb, 1, 0, 1)]);
}

/// A text is a run of cells among the constant bytes, with a byte for each. Here it is the second operand.
const fn texts(a: &mut Assembler) {
    /// Begins a loop over the cells at r0 and the text at r1.
    const fn for_each(a: &mut Assembler) -> Local {
        a.call(Label::Text);
        a.call(Label::TextCells);
        let next = a.here();
        a.put(&[with(Sub, 2, 2, 4)]);
        a.go(Cond::LO, Label::Zero);
        next
    }

    a.begin(Label::CopyText);
    let next = for_each(a);
    a.put(&[advancing(Ldrb, 3, 1, 1), advancing(Str, 3, 0, 4)]);
    a.branch(Cond::ALWAYS, next);

    a.begin(Label::CompareText);
    a.put(&[of(Add, 4, 4, 4)]);
    let next = for_each(a);
    a.put(&[advancing(Ldr, 3, 0, 4), advancing(Ldrb, 4, 1, 1), compare(3, 4)]);
    a.branch(Cond::EQ, next);
    a.go(Cond::ALWAYS, Label::Differ);
}

const fn comparisons(a: &mut Assembler) {
    /// Both runs are paid for. They change places, so that r1 has the first.
    const fn scan(a: &mut Assembler, load: Access, step: u32) {
        a.call(Label::Source);
        a.put(&[mov(3, 0), mov(0, 1), mov(1, 3), of(Add, 4, 4, 4)]);
        a.call(Label::Source);
        a.call(Label::Pay);
        let next = a.here();
        a.put(&[with(Sub, 2, 2, step)]);
        a.go(Cond::LO, Label::Zero);
        a.put(&[advancing(load, 3, 1, step), advancing(load, 4, 0, step), compare(3, 4)]);
        a.branch(Cond::EQ, next);
    }

    a.begin(Label::CompareCells);
    from_cells(a, Some(Label::CompareText));
    scan(a, Ldr, 4);
    a.go(Cond::ALWAYS, Label::Differ);
    a.begin(Label::CompareBytes);
    a.put(&BEGIN);
    scan(a, Ldrb, 1);
    a.begin(Label::Differ);
    a.put(&[if_then(Cond::GT, true), with(Orr, 0, PC, 1), with(Orn, 0, PC, 0)]);
    a.go(Cond::ALWAYS, Label::Succeed);
}
