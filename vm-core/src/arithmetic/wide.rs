//! What each operation makes of 64-bit operands. A value of any type is passed as the bits of an `i64`, of
//! which one of a single cell has the low half.

use super::{compare, finite, real};
use crate::TrapKind;
use crate::isa::stack::Conv;
use crate::isa::wide::{Numeric, Operation};

const INT64: bool = cfg!(feature = "int64");
const DOUBLE: bool = cfg!(feature = "double");

/// The double with these bits.
#[inline(always)]
pub fn double(bits: i64) -> f64 {
    f64::from_bits(bits as u64)
}

/// The bits of a double, unless it is infinite or not a number.
#[inline(always)]
pub fn finite_double(value: f64) -> Option<i64> {
    (((value.to_bits() >> 32) as u32) << 1 < 0xffe0_0000).then_some(value.to_bits() as i64)
}

/// The result of the operation with this number, or of `conv`, which alone looks at `to`. One that has a single
/// operand ignores `y`.
///
/// # Errors
/// The trap that it raises.
#[inline(never)]
pub fn apply(opcode: u8, ty: Numeric, to: Numeric, x: i64, y: i64) -> Result<i64, TrapKind> {
    match (Operation::from_byte(opcode), ty) {
        (Some(operation), Numeric::Long | Numeric::Quad | Numeric::Modular) if INT64 => {
            on_integers(operation, ty, x, y)
        }
        (Some(operation), Numeric::Double) if DOUBLE => on_doubles(operation, double(x), double(y)),
        _ if opcode == Conv::OPCODE => convert(ty, to, x),
        _ => Err(TrapKind::BadInstruction),
    }
}

#[inline(always)]
fn on_integers(operation: Operation, ty: Numeric, x: i64, y: i64) -> Result<i64, TrapKind> {
    use Operation::*;
    let (operation, x, y) = match operation {
        Abs if x >= 0 || ty == Numeric::Quad => return Ok(x),
        Neg | Abs => (Sub, 0, x),
        _ => (operation, x, y),
    };
    let (ux, uy, unsigned) = (x as u64, y as u64, ty == Numeric::Quad);
    let (result, overflows) = match operation {
        Add if unsigned => (x.wrapping_add(y), ux.overflowing_add(uy).1),
        Sub if unsigned => (x.wrapping_sub(y), ux < uy),
        Mul if unsigned => (x.wrapping_mul(y), ux.overflowing_mul(uy).1),
        Add => x.overflowing_add(y),
        Sub => x.overflowing_sub(y),
        Mul => x.overflowing_mul(y),
        Div | Mod | Emod => {
            // Signed division is made of the unsigned one, so that a chip links one routine.
            let (negative, negative_divisor) = (x < 0 && !unsigned, y < 0 && !unsigned);
            let signed = |negative: bool, value: i64| if negative { value.wrapping_neg() } else { value };
            let (dividend, divisor) = (signed(negative, x) as u64, signed(negative_divisor, y) as u64);
            let quotient = dividend.checked_div(divisor).ok_or(TrapKind::DivisionByZero)?;
            let remainder = signed(negative, dividend.wrapping_sub(quotient.wrapping_mul(divisor)) as i64);
            match operation {
                Div => (
                    signed(negative != negative_divisor, quotient as i64),
                    !unsigned && (x, y) == (i64::MIN, -1),
                ),
                Emod if negative_divisor => return Err(TrapKind::OutOfRange),
                Emod if negative && remainder != 0 => (remainder.wrapping_add(y), false),
                _ => (remainder, false),
            }
        }
        And => (x & y, false),
        Or => (x | y, false),
        Xor => (x ^ y, false),
        Not => (!x, false),
        Shl => (x.wrapping_shl(y as u32), false),
        Shr => (ux.wrapping_shr(y as u32) as i64, false),
        _ => (compare(operation as u8, Some(if unsigned { ux.cmp(&uy) } else { x.cmp(&y) }))?.into(), false),
    };
    if overflows && ty != Numeric::Modular { Err(TrapKind::Overflow) } else { Ok(result) }
}

#[inline(never)]
fn on_doubles(operation: Operation, x: f64, y: f64) -> Result<i64, TrapKind> {
    use Operation::*;
    let result = match operation {
        Add => x + y,
        Sub => x - y,
        Mul => x * y,
        Div if y == 0.0 => return Err(TrapKind::DivisionByZero),
        Div => x / y,
        Neg => -x,
        Abs => x.abs(),
        Round => {
            // Adding a half would itself round; the fraction is exact, and is 0 near the ends of the range.
            let whole = truncate(x, Numeric::Long)?;
            let fraction = x - whole as f64;
            return Ok(whole + i64::from(fraction >= 0.5) - i64::from(fraction <= -0.5));
        }
        Sqrt | Sin | Cos | Atan | Exp | Ln => function(operation, x).ok_or(TrapKind::BadInstruction)?,
        _ => return compare(operation as u8, x.partial_cmp(&y)).map(i64::from),
    };
    finite_double(result).ok_or(TrapKind::NotFinite)
}

/// The least and the greatest value of a type of integers.
pub const fn bounds(ty: Numeric) -> (i64, u64) {
    match ty {
        Numeric::Integer | Numeric::Wrapping => (i32::MIN as i64, i32::MAX as u64),
        Numeric::Unsigned => (0, u32::MAX as u64),
        Numeric::Quad => (0, u64::MAX),
        _ => (i64::MIN, i64::MAX as u64),
    }
}

/// An integer, unless it is outside the bounds of `to`. If it is not negative, its bits are unsigned.
fn within(to: Numeric, negative: bool, value: i64) -> Option<i64> {
    let (least, greatest) = bounds(to);
    (if negative { value >= least } else { value as u64 <= greatest }).then_some(value)
}

fn truncate(x: f64, to: Numeric) -> Result<i64, TrapKind> {
    const TWO_TO_63: f64 = 9_223_372_036_854_775_808.0;
    let (size, negative) = (x.abs() as u64 as i64, x <= -1.0);
    let whole = within(to, negative, if negative { size.wrapping_neg() } else { size });
    whole.filter(|_| (-TWO_TO_63..2.0 * TWO_TO_63).contains(&x)).ok_or(TrapKind::Overflow)
}

#[inline(never)]
fn convert(from: Numeric, to: Numeric, bits: i64) -> Result<i64, TrapKind> {
    use Numeric::*;
    const REAL: bool = cfg!(feature = "real");
    let value = match from {
        Integer | Wrapping => (bits as i32).into(),
        Unsigned => (bits as u32).into(),
        Long | Quad | Modular => bits,
        Double if DOUBLE => return convert_double(double(bits), to),
        Real if DOUBLE => return convert_double(real(bits as i32).into(), to),
        Real if REAL => return truncate_real(real(bits as i32), to),
        Real | Double => return Err(TrapKind::BadInstruction),
    };
    // Rounding to nearest is the same on both sides of zero.
    let negative = value < 0 && from != Quad;
    let (size, sign) =
        (if negative { value.unsigned_abs() } else { value as u64 }, u32::from(negative) << 31);
    match to {
        Wrapping | Modular => Ok(value),
        Real if REAL => Ok(((size as f32).to_bits() | sign).into()),
        Double if DOUBLE => Ok(((size as f64).to_bits() | u64::from(sign) << 32) as i64),
        Real | Double => Err(TrapKind::BadInstruction),
        _ => within(to, negative, value).ok_or(TrapKind::OutOfRange),
    }
}

fn convert_double(x: f64, to: Numeric) -> Result<i64, TrapKind> {
    match to {
        Numeric::Real => finite(x as f32).map(i64::from).ok_or(TrapKind::NotFinite),
        // Chips do not agree on the bits of a widened NaN.
        Numeric::Double => finite_double(x).ok_or(TrapKind::NotFinite),
        _ => truncate(x, to),
    }
}

/// [`truncate`], for a machine that is to link no arithmetic on doubles.
fn truncate_real(x: f32, to: Numeric) -> Result<i64, TrapKind> {
    const TWO_TO_63: f32 = 9_223_372_036_854_775_808.0;
    if let Numeric::Real | Numeric::Double = to {
        return Err(TrapKind::BadInstruction);
    }
    let (size, negative) = (x.abs() as u64 as i64, x <= -1.0);
    let whole = within(to, negative, if negative { size.wrapping_neg() } else { size });
    whole.filter(|_| (-TWO_TO_63..2.0 * TWO_TO_63).contains(&x)).ok_or(TrapKind::Overflow)
}

#[cfg(feature = "math")]
fn function(operation: Operation, x: f64) -> Option<f64> {
    Some(match operation {
        Operation::Sqrt => libm::sqrt(x),
        Operation::Sin => libm::sin(x),
        Operation::Cos => libm::cos(x),
        Operation::Atan => libm::atan(x),
        Operation::Exp => libm::exp(x),
        Operation::Ln => libm::log(x),
        _ => return None,
    })
}

#[cfg(not(feature = "math"))]
fn function(_: Operation, _: f64) -> Option<f64> {
    None
}

#[cfg(all(test, feature = "double"))]
mod tests {
    use super::*;

    #[test]
    fn a_real_truncates_alike_with_doubles_and_without() {
        let edges = (0..512).flat_map(|top| [0, 1, 0x7f_ffff].map(|fraction| top << 23 | fraction));
        for x in edges.map(f32::from_bits) {
            for to in [Numeric::Long, Numeric::Quad, Numeric::Modular] {
                assert_eq!(truncate_real(x, to), truncate(x.into(), to), "{x:e}");
            }
        }
    }
}
