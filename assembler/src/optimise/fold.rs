//! Makes instructions in their simplest form: constants are folded, each comparison has one
//! spelling, and what is constant in an address moves out into its [`Place`].

use pmachine_core::arithmetic;
use pmachine_core::isa::stack::*;
use pmachine_core::isa::{BYTES, WORDS};

use super::ir::{Args, Function, Inst, Op, Place, Value};
use super::variables::VariableId;
use crate::code::Code;
use crate::image::debug::Position;
use crate::image::spelling::Spelling;
use crate::pcode::Type::{self, Boolean, Char, Integer, Real, Unsigned, Wrapping};

/// Appends instructions to a list that is to become a block.
pub struct Builder<'a> {
    pub f: &'a mut Function,
    pub code: &'a Code<'a>,
    pub made: Vec<Value>,
    pub position: Position,
    pub floor: i32,
}

pub fn is_comparison(opcode: u8) -> bool {
    (Equ::OPCODE..=Geq::OPCODE).contains(&opcode)
}

/// n, for the number 2ⁿ.
pub fn power_of_two(number: u32) -> Option<i32> {
    number.is_power_of_two().then(|| number.ilog2() as i32)
}

/// One type for all those that an operation treats alike.
fn plain_type(opcode: u8, ty: Type) -> Type {
    match (opcode, ty) {
        (_, Real) => Real,
        (And::OPCODE..=Shr::OPCODE, _) => Wrapping,
        (Equ::OPCODE | Neq::OPCODE, _) => Integer,
        (_, Integer | Unsigned) => ty,
        (Add::OPCODE..=Div::OPCODE, _) => Wrapping,
        _ => Integer,
    }
}

impl<'a> Builder<'a> {
    pub fn new(f: &'a mut Function, code: &'a Code<'a>) -> Self {
        Self { f, code, made: vec![], position: Position::default(), floor: 0 }
    }

    /// The value of an operation. That of a check or a store means nothing.
    pub fn add(&mut self, op: Op, args: &[Value]) -> Value {
        self.simpler(op, args).unwrap_or_else(|| {
            let (traps, args) = (self.may_trap(op, args), Args::from(args));
            let value = self.f.push(Inst { op, args, traps, position: self.position, floor: self.floor });
            self.made.push(value);
            value
        })
    }

    pub fn binary(&mut self, opcode: u8, ty: Type, a: Value, b: Value) -> Value {
        self.add(Op::Binary(opcode, ty), &[a, b])
    }

    /// An operation that stands for another, which its trap is to name.
    fn respelt(
        &mut self,
        note: impl FnOnce(&mut Spelling),
        (opcode, ty): (u8, Type),
        a: Value,
        b: Value,
    ) -> Value {
        let position = self.position;
        note(&mut self.position.spelling);
        let value = self.binary(opcode, ty, a, b);
        self.position = position;
        value
    }

    pub fn with_constant(&mut self, opcode: u8, ty: Type, a: Value, number: i32) -> Value {
        let b = self.f.constant(number);
        self.binary(opcode, ty, a, b)
    }

    pub fn offset(&mut self, base: Value, cells: i32) -> Value {
        self.add(Op::Offset(Place::number(cells)), &[base])
    }

    /// `ixb`, unless it cannot be told whether `cells` is among the constant bytes. A strict program promises
    /// that such an address is in plain sight.
    pub fn byte_address(&mut self, cells: Value, index: Value) -> Option<Value> {
        let known = self.split(cells).filter(|&(place, base)| {
            self.f.is_floating(base) || place.variable.is_some_and(|id| id == VariableId::CONSTANTS)
        });
        let start = match known {
            Some((place, _)) if place.offset >= BYTES => cells,
            None if cells != Value::ZERO && !self.code.program.strict => return None,
            _ => self.with_constant(Mul::OPCODE, Wrapping, cells, 4),
        };
        Some(self.binary(Add::OPCODE, Wrapping, start, index))
    }

    pub fn may_trap(&self, op: Op, args: &[Value]) -> bool {
        match op {
            Op::Binary(Div::OPCODE..=Emod::OPCODE, ty) if ty != Real => {
                self.f.as_constant(args[1]).is_none_or(|divisor| divisor <= 0)
            }
            Op::Binary(opcode, ty) => ty != Wrapping && !is_comparison(opcode),
            Op::Unary(opcode, ty, _) => ty == Real || opcode != Conv::OPCODE,
            Op::Store(place) | Op::StoreByte(place) if place.variable == Some(VariableId::CONSTANTS) => true,
            Op::LoadByte(place) | Op::StoreByte(place) => place.variable.is_none(),
            Op::Load(place) | Op::Store(place) => {
                place.variable.is_none() && !matches!(self.f[args[0]].op, Op::Frame(_))
            }
            Op::Wide(opcode, ty, to) => self.f.wide_may_trap(opcode, ty, to, args),
            Op::Code(_) | Op::Offset(_) | Op::Half(_) => false,
            _ => true,
        }
    }

    /// Does an operation in a simpler way, if there is one.
    pub fn simpler(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        match op {
            Op::Const(number) => Some(self.f.constant(number)),
            Op::Binary(opcode, ty) => self.simpler_binary(opcode, ty, args[0], args[1]),
            Op::Unary(opcode, ty, to) => self.simpler_unary(opcode, ty, to, args[0]),
            Op::Wide(.., to) if to.cells() == 1 => {
                self.f.wide_constant(op, args).map(|[low, _]| self.f.constant(low))
            }
            Op::Half(half) => {
                let halves = self.f.wide_constant(self.f[args[0]].op, &self.f[args[0]].args)?;
                Some(self.f.constant(halves[usize::from(half)]))
            }
            Op::Offset(place)
            | Op::Load(place)
            | Op::Store(place)
            | Op::LoadByte(place)
            | Op::StoreByte(place) => self.simpler_access(op, place, args),
            Op::Check(low, high) => {
                let passes = self.f.as_constant(args[0]).is_some_and(|number| (low..=high).contains(&number));
                (passes || (low, high) == (i32::MIN, i32::MAX)).then_some(Value::ZERO)
            }
            Op::CheckBetween => {
                let (low, high) = (self.f.as_constant(args[1])?, self.f.as_constant(args[2])?);
                Some(self.add(Op::Check(low, high), &args[..1]))
            }
            _ => None,
        }
    }

    /// A value as a place and a base.
    pub fn split(&self, value: Value) -> Option<(Place, Value)> {
        let inst = &self.f[value];
        match inst.op {
            Op::Const(number) if number != 0 => Some((Place::number(number), Value::ZERO)),
            Op::Offset(place) => Some((place, inst.args[0])),
            Op::Binary(Add::OPCODE, Integer) if !inst.traps => {
                Some((Place::number(self.f.as_constant(inst.args[1])?), inst.args[0]))
            }
            _ => None,
        }
    }

    fn simpler_access(&mut self, op: Op, place: Place, args: &[Value]) -> Option<Value> {
        if let Some((inner, base)) = self.split(args[0])
            && let Some(place) = place.plus(inner)
        {
            return Some(match op {
                Op::Offset(_) => self.add(Op::Offset(place), &[base]),
                Op::Load(_) => self.add(Op::Load(place), &[base]),
                Op::LoadByte(_) => self.add(Op::LoadByte(place), &[base]),
                Op::StoreByte(_) => self.add(Op::StoreByte(place), &[base, args[1]]),
                _ => self.add(Op::Store(place), &[base, args[1]]),
            });
        }
        let number = match op {
            Op::Offset(_) if place.variable.is_some() => return None,
            Op::Offset(_) if place.offset == 0 => return Some(args[0]),
            _ if args[0] != Value::ZERO => return None,
            Op::Offset(_) => place.offset,
            Op::Load(_) if place.variable.is_none_or(|id| id == VariableId::CONSTANTS) => {
                let at = |start: i32| place.offset.wrapping_sub(start) as u32 as usize;
                let byte = self.code.bytes.get(at(BYTES)).map(|&byte| byte.into());
                byte.or(self.code.words.get(at(WORDS)).copied())?
            }
            Op::LoadByte(_) if place.variable.is_none_or(|id| id == VariableId::CONSTANTS) => {
                (*self.code.bytes.get(place.offset.wrapping_sub(BYTES) as u32 as usize)?).into()
            }
            _ => return None,
        };
        Some(self.f.constant(number))
    }

    fn simpler_unary(&mut self, opcode: u8, ty: Type, to: Type, a: Value) -> Option<Value> {
        if let Some(Ok(number)) = self.f.as_constant(a).map(|a| arithmetic::unary(opcode, ty, to, a)) {
            return Some(self.f.constant(number));
        }
        Some(match (opcode, ty, to) {
            (Conv::OPCODE, Real, Real) | (Abs::OPCODE, Unsigned, _) => a,
            (Neg::OPCODE, Real, _) => self.with_constant(Mul::OPCODE, Real, a, (-1f32).to_bits() as i32),
            (Abs::OPCODE, Real, _) => {
                // The product is there for its trap on what is not finite.
                let unsigned = self.with_constant(And::OPCODE, Wrapping, a, i32::MAX);
                self.with_constant(Mul::OPCODE, Real, unsigned, 1f32.to_bits() as i32)
            }
            (_, Real, _) | (Conv::OPCODE, _, Real) => return None,
            (Neg::OPCODE, ..) => self.respelt(|it| it.opcode = opcode, (Sub::OPCODE, ty), Value::ZERO, a),
            (Not::OPCODE, Boolean, _) => self.binary(Equ::OPCODE, Integer, a, Value::ZERO),
            (Not::OPCODE, ..) => self.with_constant(Xor::OPCODE, Wrapping, a, -1),
            (Conv::OPCODE, _, Boolean) => self.binary(Neq::OPCODE, Integer, a, Value::ZERO),
            (Conv::OPCODE, _, Char) => self.with_constant(And::OPCODE, Wrapping, a, 0xff),
            (Conv::OPCODE, ..) => a,
            _ => return None,
        })
    }

    fn simpler_binary(&mut self, opcode: u8, ty: Type, a: Value, b: Value) -> Option<Value> {
        let (left, right) = (self.f.as_constant(a), self.f.as_constant(b));
        if let Some(Ok(number)) = left.zip(right).map(|(a, b)| arithmetic::binary(opcode, ty, a, b)) {
            return Some(self.f.constant(number));
        }
        let commutes = matches!(
            opcode,
            Add::OPCODE | Mul::OPCODE | And::OPCODE..=Xor::OPCODE | Equ::OPCODE | Neq::OPCODE
        );
        Some(match (opcode, ty) {
            _ if plain_type(opcode, ty) != ty => self.binary(opcode, plain_type(opcode, ty), a, b),
            (Grt::OPCODE, _) => self.binary(Les::OPCODE, ty, b, a),
            (Geq::OPCODE, _) => self.binary(Leq::OPCODE, ty, b, a),
            (_, Real) => return None,
            _ if commutes && left.is_some() && right.is_none() => {
                self.respelt(|it| it.swap(opcode), (opcode, ty), b, a)
            }
            (Les::OPCODE | Leq::OPCODE, Unsigned) => {
                let [a, b] = [a, b].map(|side| self.with_constant(Xor::OPCODE, Wrapping, side, i32::MIN));
                self.binary(opcode, Integer, a, b)
            }
            _ if let Some(number) = right => return self.simpler_with_constant(opcode, ty, a, number),
            (Add::OPCODE, Wrapping) => {
                let ((place, base), other) =
                    self.split(a).map(|split| (split, b)).or(self.split(b).map(|split| (split, a)))?;
                let sum = self.binary(opcode, ty, base, other);
                self.add(Op::Offset(place), &[sum])
            }
            _ => return None,
        })
    }

    fn simpler_with_constant(&mut self, opcode: u8, ty: Type, a: Value, number: i32) -> Option<Value> {
        let power = power_of_two(number as u32);
        Some(match (opcode, ty, number) {
            (Add::OPCODE | Sub::OPCODE | Or::OPCODE..=Shr::OPCODE, _, 0)
            | (Mul::OPCODE | Div::OPCODE, _, 1)
            | (And::OPCODE, _, -1) => a,
            (Mul::OPCODE | And::OPCODE, _, 0) => Value::ZERO,
            (Add::OPCODE, Wrapping, _) => self.offset(a, number),
            (Sub::OPCODE, Wrapping, _) => self.offset(a, number.wrapping_neg()),
            (Sub::OPCODE, Integer, _) => {
                let negated = self.f.constant(number.checked_neg()?);
                self.respelt(|it| it.opcode = opcode, (Add::OPCODE, ty), a, negated)
            }
            (Mul::OPCODE, Wrapping, _) => return self.distribute(a, number),
            (Div::OPCODE, Wrapping, _) if number != -1 => self.with_constant(opcode, Integer, a, number),
            (Div::OPCODE, Unsigned, _) => self.with_constant(Shr::OPCODE, Wrapping, a, power?),
            (Mod::OPCODE | Emod::OPCODE, Unsigned, _) | (Emod::OPCODE, _, 1..) if power.is_some() => {
                self.with_constant(And::OPCODE, Wrapping, a, number.wrapping_sub(1))
            }
            (Equ::OPCODE | Neq::OPCODE, ..) => {
                return self.simpler_equality(opcode == Equ::OPCODE, a, number);
            }
            _ => return None,
        })
    }

    /// `a × factor`, wrapping.
    fn distribute(&mut self, a: Value, factor: i32) -> Option<Value> {
        if let Some((Place { variable: None, offset, .. }, base)) = self.split(a) {
            let product = self.with_constant(Mul::OPCODE, Wrapping, base, factor);
            return Some(self.offset(product, offset.wrapping_mul(factor)));
        }
        if let Some((place, base)) = self.split(a).filter(|_| factor == 4)
            && let Some(place) = place.times_four()
        {
            let product = self.with_constant(Mul::OPCODE, Wrapping, base, factor);
            return Some(self.add(Op::Offset(place), &[product]));
        }
        let Inst { op: Op::Binary(Mul::OPCODE, Wrapping), ref args, .. } = self.f[a] else { return None };
        let (base, inner) = (args[0], self.f.as_constant(args[1])?);
        Some(self.with_constant(Mul::OPCODE, Wrapping, base, inner.wrapping_mul(factor)))
    }

    /// `a = number`, or its opposite.
    fn simpler_equality(&mut self, equal: bool, a: Value, number: i32) -> Option<Value> {
        let Inst { op: Op::Binary(inner, ty), ref args, .. } = self.f[a] else { return None };
        let (x, y) = (args[0], args[1]);
        let [same, opposite] = if equal { [Equ::OPCODE, Neq::OPCODE] } else { [Neq::OPCODE, Equ::OPCODE] };
        let is_power = |number: i32| number > 0 && power_of_two(number as u32).is_some();
        Some(match (inner, ty, number) {
            (_, _, 0 | 1) if is_comparison(inner) && equal == (number == 1) => a,
            (Equ::OPCODE, _, 0 | 1) => self.binary(Neq::OPCODE, ty, x, y),
            (Neq::OPCODE, _, 0 | 1) => self.binary(Equ::OPCODE, ty, x, y),
            (Les::OPCODE, Integer, 0 | 1) => self.binary(Leq::OPCODE, ty, y, x),
            (Leq::OPCODE, Integer, 0 | 1) => self.binary(Les::OPCODE, ty, y, x),
            (And::OPCODE, ..) if is_power(number) && self.f.as_constant(y) == Some(number) => {
                self.binary(opposite, Integer, a, Value::ZERO)
            }
            (Mod::OPCODE, Integer, 0) => {
                let divisor = self.f.as_constant(y).filter(|&divisor| is_power(divisor))?;
                let bits = self.with_constant(And::OPCODE, Wrapping, x, divisor - 1);
                self.binary(same, Integer, bits, Value::ZERO)
            }
            _ => return None,
        })
    }
}
