//! The instructions for each operation on two cells, as a table that is packed while the firmware is built.

use super::SCRATCH;
use super::assembler::{of, shift, with};
use super::encode::Alu::{Add, And, Eor, Orn, Sub};
use super::encode::Product::{Mls, Mul, Sdiv, Smull, Udiv, Umull};
use super::encode::Shift::{Asr, Lsl, Lsr};
use super::encode::{Cond, Op, PC, Reg, product, shift_by, shifted};
use crate::checks::Check;
use crate::templates::Operation;

/// What is checked after each operation, and the condition on which that fails, or `ALWAYS` if nothing is.
pub static CHECKS: [(Check, Cond); Operation::NAMES.len()] = {
    let (mut checks, mut index) = ([(Check::Sum, Cond::ALWAYS); _], 0);
    while let Some(operation) = Operation::at(index as u32) {
        checks[index] = match operation {
            Operation::Add | Operation::Sub | Operation::Abs => (Check::Sum, Cond::VS),
            Operation::AddUnsigned => (Check::UnsignedSum, Cond::HS),
            Operation::SubUnsigned => (Check::UnsignedSum, Cond::LO),
            Operation::Mul | Operation::MulUnsigned => (Check::Product, Cond::NE),
            _ => checks[index],
        };
        index += 1;
    }
    checks
};

// These stand for the registers of the result and of the operands. The lowest five nibbles of a recipe's instructions
// have these values for no other reason.
const D: Reg = 9;
const N: Reg = 10;
const M: Reg = 11;

/// The recipe after which the flags are "equal" only if N is the lowest number and M is −1.
pub const QUOTIENT_OVERFLOWS: u32 = Operation::NAMES.len() as u32;

const REMAINDER: Op = product(Mls, N, D, SCRATCH, M);
const SHIFT_COUNT: Op = with(And, SCRATCH, M, 31);

/// By number, for the operations that have no shorter form. All their instructions are of 32 bits.
/// After a product, the flags are "equal" if it fits.
const RECIPES: &[(u32, &[Op])] = &[
    (QUOTIENT_OVERFLOWS, &[with(Eor, SCRATCH, N, 1 << 31), of(Orn, SCRATCH, SCRATCH, M)]),
    (
        Operation::Mul as u32,
        &[product(Smull, D, SCRATCH, N, M), shifted(Sub, true, PC, SCRATCH, D, (Asr, 31))],
    ),
    (Operation::Div as u32, &[product(Sdiv, PC, D, N, M)]),
    (Operation::Rem as u32, &[product(Sdiv, PC, SCRATCH, N, M), REMAINDER]),
    (
        Operation::Emod as u32,
        &[
            product(Sdiv, PC, SCRATCH, N, M),
            REMAINDER,
            shifted(And, true, SCRATCH, M, D, (Asr, 31)),
            of(Add, D, D, SCRATCH),
        ],
    ),
    (Operation::Shl as u32, &[SHIFT_COUNT, shift_by(Lsl, D, N, SCRATCH)]),
    (Operation::Shr as u32, &[SHIFT_COUNT, shift_by(Lsr, D, N, SCRATCH)]),
    (Operation::MulUnsigned as u32, &[product(Umull, D, SCRATCH, N, M), with(Sub, PC, SCRATCH, 0)]),
    (Operation::DivUnsigned as u32, &[product(Udiv, PC, D, N, M)]),
    (Operation::RemUnsigned as u32, &[product(Udiv, PC, SCRATCH, N, M), REMAINDER]),
    (Operation::Times as u32, &[product(Mul, PC, D, N, M)]),
    (Operation::Abs as u32, &[shift(SCRATCH, N, Asr, 31), of(Eor, D, N, SCRATCH), of(Sub, D, D, SCRATCH)]),
];

/// The instructions of all recipes, the number of the one that each belongs to, and how many there are.
const PACKED: ([Op; 64], [u8; 64], usize) = {
    let (mut ops, mut owners, mut count, mut recipes) = ([0; _], [0; _], 0, RECIPES);
    while let [(number, recipe), later @ ..] = recipes {
        let mut recipe = *recipe;
        while let [op, rest @ ..] = recipe {
            (ops[count], owners[count]) = (*op, *number as u8);
            (count, recipe) = (count + 1, rest);
        }
        recipes = later;
    }
    (ops, owners, count)
};

/// The instructions of a recipe, for the registers of the result and the operands.
pub fn follow(recipe: u32, registers: &[Reg; 3]) -> impl Iterator<Item = Op> {
    static OPS: [Op; PACKED.2] = *PACKED.0.first_chunk().unwrap();
    static OWNERS: [u8; PACKED.2] = *PACKED.1.first_chunk().unwrap();
    (0..OPS.len()).filter(move |&at| u32::from(OWNERS[at]) == recipe).map(|at| fill(OPS[at], registers))
}

fn fill(mut op: Op, registers: &[Reg; 3]) -> Op {
    for field in (0..5).map(|nibble| 4 * nibble) {
        let mark = op >> field & 0xf;
        if let Some(reg) = registers.get(mark.wrapping_sub(D) as usize) {
            op ^= (mark ^ reg) << field;
        }
    }
    op
}
