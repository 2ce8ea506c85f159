//! The model's instructions on 64-bit values: exact in 128 bits, and then fitted to their type.

use pmachine_assembler::pcode::{Numeric, Operation};
use pmachine_core::{TrapKind, arithmetic};

use super::{Model, Step, numbers};

fn double(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

fn double_bits(value: f64) -> Step<i64> {
    value.is_finite().then_some(value.to_bits() as i64).ok_or(TrapKind::NotFinite)
}

fn whole(ty: Numeric, bits: i64) -> i128 {
    match ty {
        Numeric::Integer | Numeric::Wrapping => (bits as i32).into(),
        Numeric::Unsigned => (bits as u32).into(),
        Numeric::Quad => (bits as u64).into(),
        _ => bits.into(),
    }
}

fn fitted(ty: Numeric, value: i128, trap: TrapKind) -> Step<i64> {
    let wraps = matches!(ty, Numeric::Wrapping | Numeric::Modular);
    if wraps || whole(ty, value as i64) == value { Ok(value as i64) } else { Err(trap) }
}

fn truncated(ty: Numeric, value: f64) -> Step<i64> {
    let fits = !value.is_nan() && whole(ty, value as i128 as i64) == value as i128;
    if fits { Ok(value as i128 as i64) } else { Err(TrapKind::Overflow) }
}

fn convert(from: Numeric, to: Numeric, bits: i64) -> Step<i64> {
    let real = |value: f32| value.is_finite().then_some(value.to_bits().into()).ok_or(TrapKind::NotFinite);
    match (from, to) {
        (Numeric::Real, _) => {
            convert(Numeric::Double, to, f64::from(f32::from_bits(bits as u32)).to_bits() as i64)
        }
        (Numeric::Double, Numeric::Double) => double_bits(double(bits)),
        (Numeric::Double, Numeric::Real) => real(double(bits) as f32),
        (Numeric::Double, _) => truncated(to, double(bits)),
        (_, Numeric::Double) => double_bits(whole(from, bits) as f64),
        (_, Numeric::Real) => real(whole(from, bits) as f32),
        _ => fitted(to, whole(from, bits), TrapKind::OutOfRange),
    }
}

fn on_integers(operation: Operation, ty: Numeric, x: i128, y: i128) -> Step<i64> {
    use Operation::*;
    let exact = match operation {
        Div | Mod | Emod if y == 0 => return Err(TrapKind::DivisionByZero),
        Emod if y < 0 => return Err(TrapKind::OutOfRange),
        Add => x + y,
        Sub => x - y,
        Mul => x.checked_mul(y).ok_or(TrapKind::Overflow)?,
        Div => x / y,
        Mod => x % y,
        Emod => x.rem_euclid(y),
        And => x & y,
        Or => x | y,
        Xor => x ^ y,
        Neg => -x,
        Abs => x.abs(),
        Not => return Ok(!x as i64),
        Shl => return Ok((x << y.rem_euclid(64)) as i64),
        Shr => return Ok((x as u64 >> y.rem_euclid(64)) as i64),
        _ => relation(operation, x, y).into(),
    };
    fitted(ty, exact, TrapKind::Overflow)
}

fn on_doubles(operation: Operation, x: f64, y: f64) -> Step<i64> {
    use Operation::*;
    double_bits(match operation {
        Div if y == 0.0 => return Err(TrapKind::DivisionByZero),
        Add => x + y,
        Sub => x - y,
        Mul => x * y,
        Div => x / y,
        Neg => -x,
        Abs => x.abs(),
        Sqrt => x.sqrt(),
        Round => return truncated(Numeric::Long, x.round()),
        // No table gives the last bit of these, so the model takes the machine's word for it.
        Sin | Cos | Atan | Exp | Ln => {
            let ty = Numeric::Double;
            return arithmetic::wide::apply(operation as u8, ty, ty, x.to_bits() as i64, 0);
        }
        _ => return Ok(relation(operation, x, y).into()),
    })
}

fn relation<T: PartialOrd>(operation: Operation, x: T, y: T) -> bool {
    match operation {
        Operation::Equ => x == y,
        Operation::Neq => x != y,
        Operation::Les => x < y,
        Operation::Leq => x <= y,
        Operation::Grt => x > y,
        Operation::Geq => x >= y,
        _ => unreachable!("{operation:?} is not on such values"),
    }
}

impl Model<'_> {
    fn pop_cells(&mut self, cells: u8) -> Step<i64> {
        match cells {
            0 => Ok(0),
            1 => self.values().map(|[x]| x),
            _ => self.values().map(|[low, high]| high << 32 | low & 0xffff_ffff),
        }
    }

    fn push_cells(&mut self, cells: u8, value: i64) -> Step {
        (0..cells).try_for_each(|half| self.push(value >> (32 * half)))
    }

    pub(super) fn convert_wide(&mut self, from: Numeric, to: Numeric) -> Step {
        self.pop_cells(from.cells()).and_then(|x| self.push_cells(to.cells(), convert(from, to, x)?))
    }

    pub(super) fn wide(&mut self, operation: Operation, ty: Numeric) -> Step {
        let ([first, second], result) = operation.cells();
        let (y, x) = (self.pop_cells(second)?, self.pop_cells(first)?);
        match (operation, ty) {
            (Operation::Sto, _) => {
                (0..2).try_for_each(|half| self.write_computed(x + half, (y >> (32 * half)).into()))?
            }
            (Operation::Out, Numeric::Double) => self.output += &numbers::general(double(x), 15),
            (Operation::Out, _) => self.output += &whole(ty, x).to_string(),
            (_, Numeric::Double) => self.push_cells(result, on_doubles(operation, double(x), double(y))?)?,
            _ => self.push_cells(result, on_integers(operation, ty, whole(ty, x), whole(ty, y))?)?,
        }
        Ok(())
    }
}
