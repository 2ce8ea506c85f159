//! The instructions on 64-bit values: those of stack form, and the rare cases of those of slot form.

use super::slots::Window;
use super::{Cpu, Step, Stop};
use crate::arithmetic::wide::apply;
use crate::isa::wide::{Numeric, Operation, halves, join};
use crate::isa::{FETCH, slot, stack};
use crate::state::{Status, Text};
use crate::{Trap, TrapKind};

impl Cpu<'_> {
    /// Moves PC past the instruction, and runs it.
    #[inline(never)]
    pub(super) fn wide_instruction(&mut self, bytes: &[u8; FETCH]) -> Step {
        dispatch! { stack, bytes;
            LdcWide(_, low, high) => {
                self.state.pc += stack::LdcWide::SIZE as u32;
                self.push_value(2, join(low, high))
            },
            ConvWide(from, to) => {
                self.state.pc += stack::ConvWide::SIZE as u32;
                let x = self.pop_value(Numeric::from_byte(from).cells())?;
                let z = self.wide(stack::Conv::OPCODE, from, to, x, 0)?;
                self.push_value(Numeric::from_byte(to).cells(), z)
            },
            Wide(opcode, ty) => {
                self.state.pc += stack::Wide::SIZE as u32;
                self.operate(opcode, ty)
            },
            _ => Err(self.trap(TrapKind::BadInstruction, &[bytes[0].into()])),
        }
    }

    fn operate(&mut self, opcode: u8, ty: u8) -> Step {
        let Some(operation) = Operation::from_byte(opcode) else {
            return Err(self.trap(TrapKind::BadInstruction, &[stack::Wide::OPCODE.into()]));
        };
        let ([first, second], result) = operation.cells();
        let (y, x) = (self.pop_value(second)?, self.pop_value(first)?);
        match operation {
            Operation::Sto => {
                let (address, [low, high]) = (x as i32, halves(y));
                self.write(address, low)?;
                self.write(address.wrapping_add(1), high)
            }
            Operation::Out => Err(self.stop(Status::Output(Text::Wide(Numeric::from_byte(ty), halves(x))))),
            _ => self.wide(opcode, ty, ty, x, y).and_then(|z| self.push_value(result, z)),
        }
    }

    /// Pops a value of up to two cells.
    fn pop_value(&mut self, cells: u8) -> Step<i64> {
        (0..cells).try_fold(0, |high, _| Ok(join(self.pop()?, high as i32)))
    }

    fn push_value(&mut self, cells: u8, value: i64) -> Step {
        halves(value).into_iter().take(cells.into()).try_for_each(|half| self.push(half))
    }

    /// The result of a slot-form instruction whose quick way has failed, which is most often a trap.
    #[cold]
    #[inline(never)]
    pub(super) fn wide_result(&mut self, bytes: &[u8; FETCH], window: &Window) -> Step<i64> {
        use Operation::{Add, Div, Mul, Sub};
        const LONG: u8 = Numeric::Long as u8;
        const DOUBLE: u8 = Numeric::Double as u8;
        let narrow = |slot: u8| i64::from(window[usize::from(slot)].get());
        let pair = |low, high| join(narrow(low) as i32, narrow(high) as i32);
        // All these instructions begin alike.
        let (_, _, al, ah, bl, bh) = slot::AddLong::operands(bytes);
        let (x, y) = (pair(al, ah), pair(bl, bh));
        let (opcode, ty, y, swap) = dispatch! { slot, bytes;
            AddLong(_, _, _, _, _, _) => (Add as u8, LONG, y, 0),
            SubLong(_, _, _, _, _, _) => (Sub as u8, LONG, y, 0),
            MulLong(_, _, _, _, _, _) => (Mul as u8, LONG, y, 0),
            AddLongNarrow(_, _, _, _, b, swap) => (Add as u8, LONG, narrow(b), swap),
            MulAddLong(_, _, _, _, b, c, swap) => (Add as u8, LONG, narrow(b) * narrow(c), swap),
            DivLong(_, _, _, _, _, _, opcode, ty) => (opcode, ty, y, 0),
            AddDouble(_, _, _, _, _, _) => (Add as u8, DOUBLE, y, 0),
            SubDouble(_, _, _, _, _, _) => (Sub as u8, DOUBLE, y, 0),
            MulDouble(_, _, _, _, _, _) => (Mul as u8, DOUBLE, y, 0),
            MulAddDouble(_, _, _, _, _, _, cl, ch, swap) => {
                (Add as u8, DOUBLE, self.wide(Mul as u8, DOUBLE, DOUBLE, y, pair(cl, ch))?, swap)
            },
            _ => (Div as u8, DOUBLE, y, 0),
        };
        let (x, y) = if swap == 0 { (x, y) } else { (y, x) };
        self.wide(opcode, ty, ty, x, y)
    }

    /// As [`apply`], with its failure as a trap.
    #[inline(always)]
    pub(super) fn wide(&mut self, opcode: u8, ty: u8, to: u8, x: i64, y: i64) -> Step<i64> {
        apply(opcode, Numeric::from_byte(ty), Numeric::from_byte(to), x, y)
            .map_err(|kind| self.wide_trap(kind, [opcode, ty, to], x, y))
    }

    #[cold]
    #[inline(never)]
    fn wide_trap(&mut self, kind: TrapKind, operation: [u8; 3], x: i64, y: i64) -> Stop {
        self.state.pc = self.state.at;
        self.stop(Status::Trapped(Trap::of_wide(kind, self.state.at, operation, x, y)))
    }
}
