//! The traps of operations on 64-bit values.

use super::{Detail, Trap, TrapKind};
use crate::arithmetic::wide::bounds;
use crate::isa::stack::{self, Conv};
use crate::isa::wide::{Numeric, Operation, halves};
use crate::text::write_wide;
use crate::words::{Put, Word, say};

impl Trap {
    /// Its values are the cells of the operands.
    pub(crate) fn of_wide(kind: TrapKind, address: u32, operation: [u8; 3], x: i64, y: i64) -> Self {
        let [opcode, ty, _] = operation;
        let count = match Operation::from_byte(opcode).map(Operation::cells) {
            Some(([first, second], _)) => first + second,
            None => Numeric::from_byte(ty).cells(),
        };
        let cells = [halves(x), halves(y)];
        let values = core::array::from_fn(|at| if at < count.into() { cells[at / 2][at % 2] } else { 0 });
        Self { kind, address, count, values, detail: Detail::Wide(operation) }
    }

    pub(super) fn say_wide(&self, [opcode, ty, to]: [u8; 3], put: Put<'_>) {
        let [x_low, x_high, y_low, y_high] = self.values;
        let (ty, x, y) = (Numeric::from_byte(ty), [x_low, x_high], [y_low, y_high]);
        say(put, self.kind.words(), &[]);
        let name = [Word::Text(stack::mnemonic(opcode))];
        let mut number = |before: &str, ty, cells| {
            say(put, before, &name);
            write_wide(ty, cells, &mut |byte| put(byte.into()));
        };
        if self.kind == TrapKind::OutOfRange {
            // Besides `conv`, only `emod` has a range, for its divisor.
            let (value, (least, greatest)) = match opcode {
                Conv::OPCODE => (x, bounds(Numeric::from_byte(to))),
                _ => (y, (1, i64::MAX as u64)),
            };
            number(": ", ty, value);
            number(" is not in ", Numeric::Long, halves(least));
            number("..", Numeric::Quad, halves(greatest as i64));
        } else {
            number(": `%` of ", ty, x);
            if self.count == 4 {
                number(" and ", ty, y);
            }
        }
    }
}
