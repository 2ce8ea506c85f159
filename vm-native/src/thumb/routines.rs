//! The routines that every script's code begins with: the ways in and out, returns, and the rare cases of loads.

use pmachine_core::isa::frame::{DYNAMIC_LINK, RESULT, RETURN_ADDRESS};
use pmachine_core::isa::{BYTES, WORDS, byte_address};
use pmachine_core::native::place;

use super::assembler::{Assembler, LABELS, LITERALS, Label, Literal, of, with};
use super::encode::Access::{Ldr, Ldrb, Str};
use super::encode::Alu::{Add, Orr, Sub};
use super::encode::*;
use super::{CELLS, FUEL, SCRATCH, SLOTS, STATE, STORE, WINDOW};
use crate::checks::Check;
use crate::helpers;
use crate::output::Output;
use crate::script::Script;

// The native frame has three words for the arguments of helpers, a copy of a constant, and the `Context`. With the
// nine registers that are saved, it keeps the stack aligned to 8 bytes.
const COPY: u32 = 12;
pub(super) const CONTEXT: u32 = 16;
const FRAME: u32 = 20;
const SAVED: u16 = 0x0ff0;

pub(super) const ROUTINES: Assembler = assemble(assemble([0; _]).labels);

/// The address of the table of entries, which follows the routines.
pub const TABLE: usize = ROUTINES.length;

/// The address of `extern "C" fn(registers, store, cells, context)`.
#[cfg(thumb2)]
pub const ENTRY: usize = ROUTINES.labels[Label::Entry as usize] as usize;

/// The address of a routine. It is only ever asked for constants, so no table is linked.
#[inline(always)]
pub(super) const fn at(routine: Label) -> usize {
    const ADDRESSES: [u16; LABELS] = *ROUTINES.labels.first_chunk().unwrap();
    ADDRESSES[routine as usize] as usize
}

pub fn put_routines(script: &Script<'_>, output: &mut Output<'_>) {
    static CODE: [u16; TABLE - 2 * LITERALS] = *ROUTINES.code.split_at(2 * LITERALS).1.first_chunk().unwrap();
    let literals: [usize; LITERALS] = [
        script.end,
        script.words.as_ptr().expose_provenance(),
        script.words.len(),
        script.bytes.as_ptr().expose_provenance(),
        script.bytes.len(),
        helpers::interpret as *const () as usize,
    ];
    literals.iter().for_each(|&literal| output.put_word(literal as u32));
    if !cfg!(planted_faults) {
        return output.put_all(&CODE);
    }
    for &halfword in &CODE {
        let is_left_out = ROUTINES.checks[output.length].is_some_and(|check| !check.is_made());
        output.put(if is_left_out { NOP as u16 } else { halfword });
    }
}

pub(super) const fn state(access: Access, t: Reg, place: usize) -> Op {
    at_offset(access, t, STATE, place as u32)
}

pub(super) const fn slot(access: Access, t: Reg, slot: usize) -> Op {
    at_offset(access, t, SLOTS, 4 * slot as u32)
}

/// Makes the pointer to the window from its address.
pub(super) const POINT_TO_WINDOW: Op = shifted(Add, false, SLOTS, STORE, WINDOW, (Shift::Lsl, 2));
pub(super) const PAY: Op = with(Sub, FUEL, FUEL, 1);

const fn assemble(labels: [u16; 64]) -> Assembler {
    let mut a = Assembler::new(labels);
    super::blocks::assemble(&mut a);
    constants(&mut a);
    grow(&mut a);
    ways_in_and_out(&mut a);
    returns(&mut a);
    a
}

/// Each takes an address beyond STORE in r12. If that is a constant's, it sets the flags to "lower", and r12 to what
/// reads the constant as an index from the start of STORE. It keeps the other registers.
const fn constants(a: &mut Assembler) {
    let (found, word) = (a.local(), a.local());
    a.begin(Label::Constant);
    a.put(&[push(0b11), with(Sub, 0, SCRATCH, BYTES as u32)]);
    a.load(1, Literal::BytesLength);
    a.put(&[compare(0, 1)]);
    a.branch(Cond::HS, word);
    a.load(1, Literal::Bytes);
    a.put(&[at_index(Ldrb, 0, 1, 0, 0)]);
    a.branch(Cond::ALWAYS, found);
    a.place(word);
    a.put(&[with(Sub, 0, SCRATCH, WORDS as u32)]);
    a.load(1, Literal::WordsLength);
    a.put(&[shifted(Sub, true, PC, 0, 1, (Shift::Lsr, 2))]);
    a.load(1, Literal::Words);
    a.put(&[if_then(Cond::LO, false), at_index(Ldr, 0, 1, 0, 2)]);
    a.place(found);
    a.put(&[at_offset(Str, 0, SP, 8 + COPY), pop(0b11), add_wide(false, SCRATCH, SP, COPY)]);
    a.put(&[
        register(Sub, false, SCRATCH, SCRATCH, STORE),
        shifted(Orr, false, SCRATCH, PC, SCRATCH, (Shift::Lsr, 2)),
    ]);
    a.put(&[exchange(false, LR)]);

    let found = a.local();
    a.begin(Label::ConstantByte);
    a.put(&[push(0b11), with(Sub, 0, SCRATCH, BYTES as u32)]);
    a.load(1, Literal::BytesLength);
    a.put(&[compare(0, 1)]);
    a.load(1, Literal::Bytes);
    a.branch(Cond::LO, found);
    a.put(&[with(Sub, 0, SCRATCH, byte_address(WORDS) as u32)]);
    a.load(1, Literal::WordsLength);
    a.put(&[compare(0, 1)]);
    a.load(1, Literal::Words);
    a.place(found);
    a.put(&[register(Add, false, SCRATCH, 0, 1), register(Sub, false, SCRATCH, SCRATCH, STORE)]);
    a.put(&[pop(0b11), exchange(false, LR)]);
}

/// Raises the stack's limit to r12, and sets the flags to "lower" if it could. It uses r0.
const fn grow(a: &mut Assembler) {
    a.begin(Label::Grow);
    if let Some((place, turn)) = place::TURN {
        a.put(&[state(Ldrb, 0, place), with(Sub, PC, 0, turn as u32)]);
        a.check(Check::TaskStack, Cond::EQ, Label::Back);
    }
    // A slice that ends in a call ends before the `enter`.
    a.put(&[with(Sub, PC, FUEL, 0)]);
    a.check(Check::GrowthFuel, Cond::EQ, Label::Back);
    a.put(&[state(Ldr, 0, place::NP), compare(SCRATCH, 0)]);
    a.check(Check::Heap, Cond::HI, Label::Back);
    // Adding zero clears the carry.
    a.put(&[state(Str, SCRATCH, place::LIMIT), with(Add, 0, 0, 0)]);
    a.begin(Label::Back);
    a.put(&[exchange(false, LR)]);
}

const fn ways_in_and_out(a: &mut Assembler) {
    const KEEP: [Op; 2] = [state(Str, FUEL, place::FUEL), state(Str, WINDOW, place::WINDOW)];

    // Goes back to the core, with r0 for PC.
    a.begin(Label::Pause);
    a.put(&[state(Str, 0, place::PC)]);
    a.put(&KEEP);
    a.begin(Label::Done);
    a.put(&[add_wide(false, SP, SP, FRAME), pop(SAVED | 1 << PC)]);

    // Has the interpreter run the instruction at r0 + r1, or at r0.
    a.begin(Label::LeavePage);
    a.put(&[of(Add, 0, 0, 1)]);
    a.begin(Label::Leave);
    a.put(&[move_byte(2, 0)]);
    // The same with anything else in r2, for an offset that is no entry.
    a.begin(Label::Stray);
    a.load(1, Literal::Interpret);
    // The same, by the helper in r1.
    a.begin(Label::Assist);
    a.put(&KEEP);
    a.put(&[state(Str, 0, place::PC), at_offset(Ldr, 0, SP, CONTEXT)]);
    a.put(&[exchange(true, 1), with(Sub, PC, 0, 0)]);
    a.go(Cond::EQ, Label::Done);
    a.go(Cond::ALWAYS, Label::Resume);

    a.begin(Label::Entry);
    a.put(&[push(SAVED | 1 << LR), add_wide(true, SP, SP, FRAME), at_offset(Str, 3, SP, CONTEXT)]);
    a.put(&[mov(STATE, 0), mov(STORE, 1), mov(CELLS, 2)]);
    a.begin(Label::Resume);
    a.put(&[
        state(Ldr, FUEL, place::FUEL),
        state(Ldr, WINDOW, place::WINDOW),
        POINT_TO_WINDOW,
        state(Ldr, 0, place::PC),
    ]);

    // Goes to the offset in r0, whatever it is.
    a.begin(Label::Go);
    a.load(1, Literal::End);
    a.put(&[compare(0, 1)]);
    a.check(Check::Entry, Cond::HS, Label::Leave);
    a.go(Cond::ALWAYS, Label::Dispatch);

    a.begin(Label::PayAndGo);
    a.put(&[PAY]);
    a.check(Check::CallFuel, Cond::MI, Label::Pause);
    a.go(Cond::ALWAYS, Label::Go);
}

/// Each comes back only if the return is the interpreter's to do. The second has the result in r2.
const fn returns(a: &mut Assembler) {
    const fn check_links(a: &mut Assembler) {
        a.put(&[slot(Ldr, 0, RETURN_ADDRESS), slot(Ldr, 1, DYNAMIC_LINK)]);
        a.load(3, Literal::End);
        a.put(&[compare(0, 3)]);
        a.check(Check::ReturnAddress, Cond::HS, Label::Back);
        a.put(&[compare(1, CELLS)]);
        a.check(Check::DynamicLink, Cond::HI, Label::Back);
    }

    let pop_frame = a.local();
    a.begin(Label::Return);
    check_links(a);
    a.put(&[with(Sub, WINDOW, WINDOW, 1)]);
    a.branch(Cond::ALWAYS, pop_frame);
    a.begin(Label::ReturnValue);
    check_links(a);
    a.put(&[slot(Str, 2, RESULT)]);
    a.place(pop_frame);
    a.put(&[state(Str, WINDOW, place::SP), state(Str, 1, place::MP), mov(WINDOW, 1), POINT_TO_WINDOW, PAY]);
    a.check(Check::ReturnFuel, Cond::MI, Label::Pause);

    // Goes to the offset in r0, which is within the table that follows.
    a.begin(Label::Dispatch);
    a.put(&[TBH]);
}
