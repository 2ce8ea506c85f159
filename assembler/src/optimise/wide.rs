//! Operations on 64-bit values, in their simplest form.
//!
//! The two halves of such a value are values of their own, so that variables, calls and slots need not know of
//! them. An [`Op::Wide`] takes halves, and its result is taken apart again by [`Op::Half`].

use pmachine_core::arithmetic::wide::apply;
use pmachine_core::isa::stack::*;
use pmachine_core::isa::wide::{halves, join};
use smallvec::smallvec;

use super::fold::{Builder, is_comparison};
use super::ir::{Args, Function, Op, Value};
use crate::pcode::Numeric::{self, Double, Integer, Long, Modular, Quad, Real, Unsigned, Wrapping};
use crate::pcode::Type;

/// `conv i l`. Its low half is its operand, so only the high one is ever taken.
pub const EXTEND: Op = Op::Wide(Conv::OPCODE, Integer, Long);

impl Function {
    /// The 32-bit integer that two halves are known to be.
    pub fn narrow(&self, low: Value, high: Value) -> Option<Value> {
        let is_sign = match self[high].op {
            Op::Const(high) => self.as_constant(low).is_some_and(|low| low >> 31 == high),
            Op::Half(1) => self[self[high].args[0]].op == EXTEND && self[self[high].args[0]].args[0] == low,
            _ => false,
        };
        is_sign.then_some(low)
    }

    /// The result of an [`Op::Wide`] on constants, unless it traps.
    pub fn wide_constant(&self, op: Op, args: &[Value]) -> Option<[i32; 2]> {
        let Op::Wide(opcode, ty, to) = op else { return None };
        let cell = |at: usize| args.get(at).map_or(Some(0), |&arg| self.as_constant(arg));
        apply(opcode, ty, to, join(cell(0)?, cell(1)?), join(cell(2)?, cell(3)?)).ok().map(halves)
    }

    pub fn wide_may_trap(&self, opcode: u8, ty: Numeric, to: Numeric, args: &[Value]) -> bool {
        let is_narrow = |at: usize| self.narrow(args[at], args[at + 1]).is_some();
        match (opcode, ty, to) {
            _ if is_comparison(opcode) || self.wide_constant(Op::Wide(opcode, ty, to), args).is_some() => {
                false
            }
            (_, Real | Double, _) => true,
            (Conv::OPCODE, _, Real | Double) | (Conv::OPCODE, Integer, Long) => false,
            (Div::OPCODE..=Emod::OPCODE, ..) => match [2, 3].map(|at| self.as_constant(args[at])) {
                [Some(low), Some(high)] => join(low, high) <= 0,
                _ => true,
            },
            (Add::OPCODE..=Mul::OPCODE, Long, _) => !(is_narrow(0) && is_narrow(2)),
            (Shl::OPCODE | Shr::OPCODE, ..) => false,
            _ => to != Modular,
        }
    }
}

impl Builder<'_> {
    /// The cells of the result of an operation on `ty` that gives a `to`.
    pub fn wide(&mut self, opcode: u8, ty: Numeric, to: Numeric, args: &[Value]) -> Args {
        let count = args.get(2).and_then(|&count| self.f.as_constant(count)).map(|count| count & 63);
        match (opcode, ty, to) {
            (Conv::OPCODE, Long | Quad | Modular, Wrapping) => smallvec![args[0]],
            (Conv::OPCODE, Long | Modular, Long) | (Conv::OPCODE, Quad, Quad) => args.into(),
            (Conv::OPCODE, Long | Quad | Modular, Modular) => args.into(),
            (Conv::OPCODE, Unsigned, Long | Quad | Modular) => smallvec![args[0], Value::ZERO],
            (Conv::OPCODE, Wrapping, _) | (Conv::OPCODE, Integer, Modular) => {
                self.wide(opcode, Integer, if to == Modular { Long } else { to }, args)
            }
            (Conv::OPCODE, Integer, Long) => {
                let whole = self.add(EXTEND, args);
                smallvec![args[0], self.add(Op::Half(1), &[whole])]
            }
            (Conv::OPCODE, Long | Modular, Integer) if self.f.narrow(args[0], args[1]).is_some() => {
                smallvec![args[0]]
            }
            (And::OPCODE..=Xor::OPCODE, ..) => {
                (0..2).map(|half| self.binary(opcode, Type::Wrapping, args[half], args[half + 2])).collect()
            }
            (Not::OPCODE, ..) => {
                args.iter().map(|&half| self.with_constant(Xor::OPCODE, Type::Wrapping, half, -1)).collect()
            }
            (Shl::OPCODE, ..) if let Some(count @ 32..) = count => {
                smallvec![Value::ZERO, self.with_constant(opcode, Type::Wrapping, args[0], count - 32)]
            }
            (Shr::OPCODE, ..) if let Some(count @ 32..) = count => {
                smallvec![self.with_constant(opcode, Type::Wrapping, args[1], count - 32), Value::ZERO]
            }
            (Les::OPCODE..=Geq::OPCODE, Quad, _) => {
                let [x, y] =
                    [1, 3].map(|at| self.with_constant(Xor::OPCODE, Type::Wrapping, args[at], i32::MIN));
                self.wide(opcode, Long, to, &[args[0], x, args[2], y])
            }
            _ => {
                let result = self.add(Op::Wide(opcode, ty, to), args);
                match to.cells() {
                    1 => smallvec![result],
                    _ => (0..2).map(|half| self.add(Op::Half(half), &[result])).collect(),
                }
            }
        }
    }
}
