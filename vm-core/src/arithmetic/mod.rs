//! What each operation makes of its operands. Stack form, the rarer slot-form instructions and
//! the optimiser's constant folding all use these.

pub mod wide;

use core::cmp::Ordering;

use crate::TrapKind;
use crate::isa::{Type, stack::*};

/// The real whose bits are in a cell.
#[inline(always)]
pub fn real(cell: i32) -> f32 {
    f32::from_bits(cell as u32)
}

/// The bits of a real, unless it is infinite or not a number.
#[inline(always)]
pub fn finite(value: f32) -> Option<i32> {
    // Tested on the bits, so that a machine without reals links no arithmetic for it.
    (value.to_bits() << 1 < 0xff00_0000).then_some(value.to_bits() as i32)
}

/// Pascal's `mod`, for a positive `y`.
#[inline(always)]
pub fn modulo(x: i32, y: i32) -> Option<i32> {
    let remainder = if y > 0 { x % y } else { return None };
    Some(if remainder < 0 { remainder + y } else { remainder })
}

/// The result of the two-operand instruction `opcode`.
///
/// # Errors
/// The trap that it raises.
#[inline]
pub fn binary(opcode: u8, ty: Type, x: i32, y: i32) -> Result<i32, TrapKind> {
    let (ux, uy) = (x as u32, y as u32);
    if ty == Type::Real {
        return binary_real(opcode, real(x), real(y));
    }
    let unsigned = ty == Type::Unsigned;
    let (result, signed_overflow, unsigned_overflow) = match opcode {
        Add::OPCODE => (x.wrapping_add(y), x.overflowing_add(y).1, ux.overflowing_add(uy).1),
        Sub::OPCODE => (x.wrapping_sub(y), x.overflowing_sub(y).1, ux < uy),
        Mul::OPCODE => (x.wrapping_mul(y), x.overflowing_mul(y).1, ux.overflowing_mul(uy).1),
        Div::OPCODE | Mod::OPCODE | Emod::OPCODE => return divide(opcode, ty, x, y),
        And::OPCODE => return Ok(x & y),
        Or::OPCODE => return Ok(x | y),
        Xor::OPCODE => return Ok(x ^ y),
        Shl::OPCODE => return Ok(x.wrapping_shl(uy)),
        Shr::OPCODE => return Ok(ux.wrapping_shr(uy) as i32),
        _ => {
            // With its highest bit inverted, an unsigned number has its place among the signed.
            let bias = i32::from(unsigned) << 31;
            return compare(opcode, Some((x ^ bias).cmp(&(y ^ bias))));
        }
    };
    match if unsigned { unsigned_overflow } else { ty == Type::Integer && signed_overflow } {
        true => Err(TrapKind::Overflow),
        false => Ok(result),
    }
}

/// `div`, `mod` and `emod`, which share one division to save flash.
#[inline(always)]
fn divide(opcode: u8, ty: Type, x: i32, y: i32) -> Result<i32, TrapKind> {
    let unsigned = ty == Type::Unsigned;
    let quotient = match y {
        0 => return Err(TrapKind::DivisionByZero),
        _ if unsigned => (x as u32 / y as u32) as i32,
        _ => x.wrapping_div(y),
    };
    let remainder = x.wrapping_sub(quotient.wrapping_mul(y));
    match opcode {
        // Two negative numbers have a negative quotient only if it has wrapped.
        Div::OPCODE if ty == Type::Integer && x & y & quotient < 0 => Err(TrapKind::Overflow),
        Div::OPCODE => Ok(quotient),
        Emod::OPCODE if !unsigned && y < 0 => Err(TrapKind::OutOfRange),
        Emod::OPCODE if !unsigned && remainder < 0 => Ok(remainder + y),
        _ => Ok(remainder),
    }
}

fn compare(opcode: u8, order: Option<Ordering>) -> Result<i32, TrapKind> {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;
    const UNORDERED: u8 = 8;
    /// When `equ`, `neq`, `les`, `leq`, `grt` and `geq` hold. A table is smaller than six arms.
    const HOLDS: [u8; 6] = [EQUAL, LESS | GREATER | UNORDERED, LESS, LESS | EQUAL, GREATER, GREATER | EQUAL];
    let holds = HOLDS.get(usize::from(opcode.wrapping_sub(Equ::OPCODE))).ok_or(TrapKind::BadInstruction)?;
    Ok(i32::from(holds >> order.map_or(3, |order| order as i32 + 1) & 1))
}

fn binary_real(opcode: u8, x: f32, y: f32) -> Result<i32, TrapKind> {
    let result = match opcode {
        _ if !cfg!(feature = "real") => return Err(TrapKind::BadInstruction),
        Add::OPCODE => x + y,
        Sub::OPCODE => x - y,
        Mul::OPCODE => x * y,
        Div::OPCODE if y == 0.0 => return Err(TrapKind::DivisionByZero),
        Div::OPCODE => x / y,
        _ => return compare(opcode, x.partial_cmp(&y)),
    };
    finite(result).ok_or(TrapKind::NotFinite)
}

/// The result of the one-operand instruction `opcode`. Only `conv` looks at `to`.
///
/// # Errors
/// The trap that it raises.
#[inline]
pub fn unary(opcode: u8, ty: Type, to: Type, x: i32) -> Result<i32, TrapKind> {
    match opcode {
        _ if ty == Type::Real => unary_real(opcode, to, x),
        Abs::OPCODE if x >= 0 || ty == Type::Unsigned => Ok(x),
        Neg::OPCODE | Abs::OPCODE => {
            let overflows = if ty == Type::Unsigned { x != 0 } else { ty == Type::Integer && x == i32::MIN };
            if overflows { Err(TrapKind::Overflow) } else { Ok(x.wrapping_neg()) }
        }
        Not::OPCODE => Ok(if ty == Type::Boolean { (x == 0).into() } else { !x }),
        Conv::OPCODE => match to {
            Type::Real if !cfg!(feature = "real") => Err(TrapKind::BadInstruction),
            Type::Real => Ok(if ty == Type::Unsigned { x as u32 as f32 } else { x as f32 }.to_bits() as i32),
            Type::Boolean => Ok((x != 0).into()),
            Type::Char => Ok(x & 0xff),
            _ => Ok(x),
        },
        _ => Err(TrapKind::BadInstruction),
    }
}

const TWO_TO_31: f32 = 2_147_483_648.0;

#[cfg_attr(target_os = "none", inline(never))] // Without a floating-point unit it is large.
fn whole_part(x: f32) -> Option<i32> {
    (-TWO_TO_31..TWO_TO_31).contains(&x).then_some(x as i32)
}

fn unary_real(opcode: u8, to: Type, bits: i32) -> Result<i32, TrapKind> {
    let x = real(bits);
    let truncated = || whole_part(x).ok_or(TrapKind::Overflow);
    let result = match (opcode, to) {
        _ if !cfg!(feature = "real") => return Err(TrapKind::BadInstruction),
        (Neg::OPCODE, _) => -x,
        (Abs::OPCODE, _) => x.abs(),
        (Conv::OPCODE, Type::Real) => return Ok(bits),
        (Conv::OPCODE, Type::Boolean) => return Ok((x != 0.0).into()),
        (Conv::OPCODE, Type::Char) => return Ok(truncated()? & 0xff),
        (Conv::OPCODE, Type::Unsigned) if x > -1.0 && x < 2.0 * TWO_TO_31 => return Ok(x as u32 as i32),
        (Conv::OPCODE, Type::Unsigned) => return Err(TrapKind::Overflow),
        (Conv::OPCODE, _) => return truncated(),
        (Round::OPCODE, _) => {
            // Adding a half would itself round; the fraction is exact.
            let whole = truncated()?;
            let fraction = x - whole as f32;
            return Ok(whole + i32::from(fraction >= 0.5) - i32::from(fraction <= -0.5));
        }
        _ => function(opcode, x).ok_or(TrapKind::BadInstruction)?,
    };
    finite(result).ok_or(TrapKind::NotFinite)
}

#[cfg(feature = "math")]
fn function(opcode: u8, x: f32) -> Option<f32> {
    Some(match opcode {
        Sqrt::OPCODE => libm::sqrtf(x),
        Sin::OPCODE => crate::sine::sin(x),
        Cos::OPCODE => crate::sine::cos(x),
        Atan::OPCODE => libm::atanf(x),
        Exp::OPCODE => libm::expf(x),
        Ln::OPCODE => libm::logf(x),
        _ => return None,
    })
}

#[cfg(not(feature = "math"))]
fn function(_: u8, _: f32) -> Option<f32> {
    None
}
