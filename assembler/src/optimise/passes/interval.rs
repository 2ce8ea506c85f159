//! Intervals of integers, and what the operations make of them.

use pmachine_core::isa::stack::*;

use crate::optimise::fold::is_comparison;
use crate::pcode::Type::{self, Integer, Unsigned, Wrapping};

#[derive(Clone, Copy, PartialEq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

pub const ANY: Range = Range { low: i32::MIN as i64, high: i32::MAX as i64 };
pub const NOTHING: Range = Range { low: ANY.high, high: ANY.low };

impl Range {
    pub fn new(low: impl Into<i64>, high: impl Into<i64>) -> Self {
        Self { low: low.into(), high: high.into() }
    }

    pub fn around(numbers: [i64; 4]) -> Self {
        numbers
            .into_iter()
            .fold(Self::new(i64::MAX, i64::MIN), |range, number| range.union(Self::new(number, number)))
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Where nothing is in both, the code cannot be reached, and any answer is true.
    pub fn within(self, other: Self) -> Self {
        let both = Self::new(self.low.max(other.low), self.high.min(other.high));
        if both.low <= both.high { both } else { other }
    }

    pub fn is_inside(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }
}

/// The range of an operation that is not a sum, difference or product.
pub fn binary(opcode: u8, ty: Type, a: Range, b: Range) -> Range {
    let truth = |always: bool, never: bool| Range::new(always, !never);
    let apart = a.high < b.low || b.high < a.low;
    let same = a.single().is_some() && a == b;
    // All the bits that either may have, if neither is negative.
    let bits = (a.high.max(b.high).max(0) as u64 + 1).next_power_of_two() as i64 - 1;
    match (opcode, ty) {
        (Equ::OPCODE, Integer) => truth(same, apart),
        (Neq::OPCODE, Integer) => truth(apart, same),
        (Les::OPCODE, Integer) => truth(a.high < b.low, a.low >= b.high),
        (Leq::OPCODE, Integer) => truth(a.high <= b.low, a.low > b.high),
        _ if is_comparison(opcode) => Range::new(0, 1),
        (Div::OPCODE, Integer) if b.low > 0 => {
            Range::around([a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high])
        }
        (Div::OPCODE, Integer) if a.low >= 0 && b.low >= 0 => Range::new(0, a.high),
        (Mod::OPCODE, Integer) => {
            let most = (b.high.max(-b.low) - 1).max(0);
            Range::new(a.low.clamp(-most, 0), a.high.clamp(0, most))
        }
        (Emod::OPCODE, Integer) => Range::new(0, b.high.max(1) - 1),
        (Mod::OPCODE | Emod::OPCODE, Unsigned) if b.low > 0 => Range::new(0, b.high - 1),
        (And::OPCODE, Wrapping) => [a, b]
            .into_iter()
            .filter(|side| side.low >= 0)
            .fold(ANY, |range, side| Range::new(0, side.high).within(range)),
        (Or::OPCODE | Xor::OPCODE, Wrapping) if a.low >= 0 && b.low >= 0 => Range::new(0, bits),
        (Shr::OPCODE, Wrapping) => match b.single().map(|count| count & 31) {
            Some(count) if a.low >= 0 => Range::new(a.low >> count, a.high >> count),
            Some(count @ 1..) => Range::new(0, u32::MAX >> count),
            _ => ANY,
        },
        (Shl::OPCODE, Wrapping) => match b.single().map(|count| count & 31) {
            Some(count) if a.low >= 0 && a.high << count <= ANY.high => {
                Range::new(a.low << count, a.high << count)
            }
            _ => ANY,
        },
        _ => ANY,
    }
}
