//! The instructions on 64-bit values: those of stack form, and the rare cases of those of slot form.

use super::slots::{Window, scale};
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

    /// Runs `wide`, or a slot-form instruction whose quick way has failed, and moves PC past it.
    #[inline(never)]
    pub(super) fn wide_routine(&mut self, bytes: &[u8; FETCH], window: &Window) -> Step {
        let get = |slot: u8| window[usize::from(slot)].get();
        let pair = |low, high| join(get(low), get(high));
        // Most of these instructions begin alike.
        let (dl, dh, al, ah, bl, bh) = slot::AddLong::operands(bytes);
        let (x, y) = (pair(al, ah), pair(bl, bh));
        let with = |cpu: &mut Self, operation: Operation, ty: Numeric, y, swap: u8| {
            let (x, y) = if swap == 0 { (x, y) } else { (y, x) };
            cpu.wide(operation as u8, ty as u8, ty as u8, x, y)
        };
        let result;
        let size = dispatch! { sized slot, bytes;
            Wide(_, _, _, _, _, _, opcode, ty, to) => result = self.wide(opcode, ty, to, x, y)?,
            LoadPair(_, _, i, n, q) => result = self.read_pair(scale(get(i), n.into(), q))?,
            LoadElementPair(_, _, i, low, _, n, q) => {
                result = self.read_pair(scale(get(i).wrapping_sub(low.into()), n.into(), q))?
            },
            #[cfg(feature = "int64")]
            AddLong(_, _, _, _, _, _) => result = with(self, Operation::Add, Numeric::Long, y, 0)?,
            #[cfg(feature = "int64")]
            SubLong(_, _, _, _, _, _) => result = with(self, Operation::Sub, Numeric::Long, y, 0)?,
            #[cfg(feature = "int64")]
            MulLong(_, _, _, _, _, _) => result = with(self, Operation::Mul, Numeric::Long, y, 0)?,
            #[cfg(feature = "int64")]
            AddLongNarrow(_, _, _, _, b, swap) => result = with(self, Operation::Add, Numeric::Long, get(b).into(), swap)?,
            #[cfg(feature = "int64")]
            MulAddLong(_, _, _, _, b, c, swap) => {
                result = with(self, Operation::Add, Numeric::Long, i64::from(get(b)) * i64::from(get(c)), swap)?
            },
            #[cfg(feature = "int64")]
            DivLong(_, _, _, _, _, _, opcode, ty) => result = self.wide(opcode, ty, ty, x, y)?,
            #[cfg(feature = "double")]
            AddDouble(_, _, _, _, _, _) => result = with(self, Operation::Add, Numeric::Double, y, 0)?,
            #[cfg(feature = "double")]
            SubDouble(_, _, _, _, _, _) => result = with(self, Operation::Sub, Numeric::Double, y, 0)?,
            #[cfg(feature = "double")]
            MulDouble(_, _, _, _, _, _) => result = with(self, Operation::Mul, Numeric::Double, y, 0)?,
            #[cfg(feature = "double")]
            DivDouble(_, _, _, _, _, _) => result = with(self, Operation::Div, Numeric::Double, y, 0)?,
            #[cfg(feature = "double")]
            MulAddDouble(_, _, _, _, _, _, cl, ch, swap) => {
                const DOUBLE: u8 = Numeric::Double as u8;
                let product = self.wide(Operation::Mul as u8, DOUBLE, DOUBLE, y, pair(cl, ch))?;
                result = with(self, Operation::Add, Numeric::Double, product, swap)?
            },
            _ => return Err(self.trap(TrapKind::BadInstruction, &[bytes[0].into()])),
        };
        let [low, high] = halves(result);
        window[usize::from(dh)].set(high);
        window[usize::from(dl)].set(low);
        self.state.pc += size as u32;
        Ok(())
    }

    fn read_pair(&mut self, address: i32) -> Step<i64> {
        Ok(join(self.read(address)?, self.read(address.wrapping_add(1))?))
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
