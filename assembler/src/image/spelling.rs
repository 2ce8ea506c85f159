//! How the source wrote an operation that the optimiser has turned round, so that its trap can be told that way.

use pmachine_core::format::section;
use pmachine_core::isa::stack::{Abs, Mul, Neg, Sub};
use pmachine_core::{Program, Trap};
use serde::{Deserialize, Serialize};

/// What was done to the operations of one instruction. It may have a product, and one other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Spelling {
    product_is_swapped: bool,
    other_is_swapped: bool,
    /// The stack-form opcode that the other operation had, or 0 if it still has it.
    pub opcode: u8,
}

impl Spelling {
    /// Notes that the operands of an operation have changed places.
    pub fn swap(&mut self, opcode: u8) {
        *if opcode == Mul::OPCODE { &mut self.product_is_swapped } else { &mut self.other_is_swapped } ^=
            true;
    }

    /// That of an instruction which does the operations of two.
    pub fn with(self, other: Self) -> Self {
        Self {
            product_is_swapped: self.product_is_swapped | other.product_is_swapped,
            other_is_swapped: self.other_is_swapped | other.other_is_swapped,
            opcode: self.opcode.max(other.opcode),
        }
    }
}

/// For each instruction that has a spelling, that and its distance from the one before. It may be empty.
pub(crate) fn section(instructions: impl Iterator<Item = (u32, Spelling)>) -> Vec<u8> {
    let mut last = 0;
    let spelt = instructions.filter(|&(_, spelling)| spelling != Spelling::default());
    let rows: Vec<_> =
        spelt.map(|(at, spelling)| (at - std::mem::replace(&mut last, at), spelling)).collect();
    if rows.is_empty() { Vec::new() } else { super::to_postcard(&rows) }
}

fn spelling_at(program: &Program<'_>, address: u32) -> Option<Spelling> {
    let rows: Vec<(u32, Spelling)> = postcard::from_bytes(program.section(section::SPELLINGS)?).ok()?;
    let mut at = 0u32;
    let is_there = |&(distance, _): &(u32, _)| {
        at = at.saturating_add(distance);
        at == address
    };
    rows.into_iter().find(is_there).map(|(_, spelling)| spelling)
}

/// A trap with the operation and the operands that it has at `-O0`. That of a stripped image stays as it is.
pub fn as_written(program: &Program<'_>, trap: Trap) -> Trap {
    let (Some(opcode), Some(spelling), &[x, y]) =
        (trap.operation(), spelling_at(program, trap.address()), trap.values())
    else {
        return trap;
    };
    let (is_swapped, written) = match opcode {
        Mul::OPCODE => (spelling.product_is_swapped, 0),
        _ => (spelling.other_is_swapped, spelling.opcode),
    };
    let (x, y) = if is_swapped { (y, x) } else { (x, y) };
    match written {
        0 => trap.with_operation(opcode, &[x, y]),
        Neg::OPCODE | Abs::OPCODE => trap.with_operation(written, &[y]),
        Sub::OPCODE => trap.with_operation(written, &[x, y.wrapping_neg()]),
        _ => trap.with_operation(written, &[x, y]),
    }
}
