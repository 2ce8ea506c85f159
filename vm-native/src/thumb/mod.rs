//! All that knows Thumb-2. Another processor needs another such module, with the same items.
//!
//! | register | holds |
//! | --- | --- |
//! | r0–r5 | values, and copies of slots |
//! | r6 | the address of the machine's registers |
//! | r7, r8 | the window, as a pointer and as an address in STORE |
//! | r9 | the fuel |
//! | r10, r11 | the cells of STORE, and a pointer to it |
//! | r12, lr | an address or a part of a result, and a large constant |
//!
//! An address in native code counts halfwords from its start.

mod arithmetic;
mod assembler;
mod blocks;
mod control;
mod emitter;
mod encode;
mod memory;
#[cfg(test)]
mod objdump;
mod recipes;
mod routines;

pub use arithmetic::{CONSTANT, Operand, RealOperation, Relation};
pub use blocks::Block;
pub use emitter::Emitter;
pub use encode::{Cond, Reg};
pub use memory::Width;
#[cfg(thumb2)]
pub use routines::ENTRY;
pub use routines::{TABLE, put_routines};

use crate::output::Output;

/// Where some code is, if there is any. The routines come first, so it is not 0.
pub type Address = Option<core::num::NonZeroUsize>;

/// Whether reals have instructions. Tests on the desktop take it that they do.
pub const HAS_FPU: bool = cfg!(any(target_abi = "eabihf", not(thumb2)));

/// The registers from 0 that the translator may use. Arguments go in the first four, and results come in the first two.
pub const SPARE_REGISTERS: usize = 6;

const STATE: Reg = 6;
const SLOTS: Reg = 7;
pub const WINDOW: Reg = 8;
const FUEL: Reg = 9;
const CELLS: Reg = 10;
const STORE: Reg = 11;
const SCRATCH: Reg = 12;

/// How far from the start of the table an entry can be.
pub const REACH: usize = u16::MAX as usize;

/// Where an offset that is no entry leads, in code that ends at `end`: to just after the table's last whole word.
pub fn no_entry(end: usize) -> usize {
    (TABLE + end + 2) & !1
}

pub fn hot_start(end: usize) -> usize {
    no_entry(end) + 3
}

/// The halfword of the table for an address.
pub fn entry(address: usize) -> u16 {
    (address - TABLE) as u16
}

/// The address for a halfword of the table.
pub fn address(entry: usize) -> usize {
    TABLE + entry
}

/// Puts what lies between the table and the hot code.
pub fn end_table(end: usize, output: &mut Output<'_>) {
    if output.length < no_entry(end) {
        output.put(0);
    }
    output.put(encode::move_byte(2, 1) as u16);
    let distance = routines::at(assembler::Label::Stray) as i32 - (no_entry(end) + 1) as i32;
    output.put_word(encode::branch(Cond::ALWAYS, distance).rotate_left(16));
}
