//! The model's arithmetic: exact in 128 bits, and then fitted to a cell.

use pmachine_assembler::pcode::{Instruction, Type};
use pmachine_core::{TrapKind, arithmetic};

use super::Step;

fn real(cell: i64) -> f32 {
    f32::from_bits(cell as u32)
}

fn real_cell(value: f32) -> Step<i64> {
    value.is_finite().then_some(value.to_bits().into()).ok_or(TrapKind::NotFinite)
}

fn whole(ty: Type, cell: i64) -> i128 {
    if ty == Type::Unsigned { (cell as u32).into() } else { (cell as i32).into() }
}

fn whole_cell(ty: Type, value: i128) -> Step<i64> {
    let traps = matches!(ty, Type::Integer | Type::Unsigned) && whole(ty, value as i64) != value;
    if traps { Err(TrapKind::Overflow) } else { Ok((value as i32).into()) }
}

pub(super) fn binary(instruction: Instruction, x: i64, y: i64) -> Step<i64> {
    use Instruction::*;
    // Every binary32 and every 32-bit integer is a binary64.
    let number = |ty, cell| if ty == Type::Real { real(cell).into() } else { whole(ty, cell) as f64 };
    let exact = |ty, operation: fn(i128, i128) -> i128| whole_cell(ty, operation(whole(ty, x), whole(ty, y)));
    match instruction {
        Div(ty) | Mod(ty) | Emod(ty) if number(ty, y) == 0.0 => Err(TrapKind::DivisionByZero),
        Add(Type::Real) => real_cell(real(x) + real(y)),
        Sub(Type::Real) => real_cell(real(x) - real(y)),
        Mul(Type::Real) => real_cell(real(x) * real(y)),
        Div(Type::Real) => real_cell(real(x) / real(y)),
        Add(ty) => exact(ty, |x, y| x + y),
        Sub(ty) => exact(ty, |x, y| x - y),
        Mul(ty) => exact(ty, |x, y| x * y),
        Div(ty) => exact(ty, |x, y| x / y),
        Mod(ty) => exact(ty, |x, y| x % y),
        Emod(ty) if whole(ty, y) < 0 => Err(TrapKind::OutOfRange),
        Emod(ty) => exact(ty, i128::rem_euclid),
        And(_) => Ok(x & y),
        Or(_) => Ok(x | y),
        Xor(_) => Ok(x ^ y),
        Shl(_) => Ok(x << y.rem_euclid(32)),
        Shr(_) => Ok(i64::from(x as u32) >> y.rem_euclid(32)),
        Equ(ty) => Ok((number(ty, x) == number(ty, y)).into()),
        Neq(ty) => Ok((number(ty, x) != number(ty, y)).into()),
        Les(ty) => Ok((number(ty, x) < number(ty, y)).into()),
        Leq(ty) => Ok((number(ty, x) <= number(ty, y)).into()),
        Grt(ty) => Ok((number(ty, x) > number(ty, y)).into()),
        Geq(ty) => Ok((number(ty, x) >= number(ty, y)).into()),
        Ixa(q) => Ok(x + y * i64::from(q)),
        _ => unreachable!("{instruction:?} does not take two numbers"),
    }
}

pub(super) fn unary(instruction: Instruction, x: i64) -> Step<i64> {
    use Instruction::*;
    let fitted =
        |ty, value: f32| if value.is_nan() { Err(TrapKind::Overflow) } else { whole_cell(ty, value as i128) };
    match instruction {
        Neg(Type::Real) => real_cell(-real(x)),
        Abs(Type::Real) => real_cell(real(x).abs()),
        Neg(ty) => whole_cell(ty, -whole(ty, x)),
        Abs(ty) => whole_cell(ty, whole(ty, x).abs()),
        Not(Type::Boolean) => Ok((x == 0).into()),
        Not(_) => Ok(!x),
        Conv(Type::Real, Type::Real) => Ok(x),
        Conv(Type::Real, Type::Boolean) => Ok((real(x) != 0.0).into()),
        Conv(Type::Real, Type::Unsigned) => fitted(Type::Unsigned, real(x)),
        Conv(Type::Real, to) => unary(Conv(Type::Integer, to), fitted(Type::Integer, real(x))?),
        Conv(from, Type::Real) => real_cell(whole(from, x) as f32),
        Conv(_, Type::Boolean) => Ok((x != 0).into()),
        Conv(_, Type::Char) => Ok(x.rem_euclid(256)),
        Conv(..) => Ok(x),
        Round() => fitted(Type::Integer, real(x).round()),
        Sqrt() => real_cell(real(x).sqrt()),
        // No table gives the last bit of these, so the model takes the machine's word for it.
        Sin() | Cos() | Atan() | Exp() | Ln() => {
            arithmetic::unary(instruction.info().opcode, Type::Real, Type::Real, x as i32).map(i64::from)
        }
        Inc(ty, q) => step(ty, x, q, Add(ty)),
        Dec(ty, q) => step(ty, x, q, Sub(ty)),
        _ => unreachable!("{instruction:?} does not take one number"),
    }
}

fn step(ty: Type, x: i64, q: i32, operation: Instruction) -> Step<i64> {
    let result = binary(operation, x, if ty == Type::Real { real_cell(q as f32)? } else { q.into() })?;
    match ty {
        Type::Boolean if !(0..=1).contains(&result) => Err(TrapKind::OutOfRange),
        Type::Char if !(0..=255).contains(&result) => Err(TrapKind::OutOfRange),
        _ => Ok(result),
    }
}

/// What `out` writes.
pub(super) fn text(ty: Type, cell: i64) -> String {
    match ty {
        Type::Boolean => if cell == 0 { "f" } else { "t" }.into(),
        Type::Char => char::from(cell as u8).into(),
        Type::Real => general(real(cell).into(), 6),
        _ => whole(ty, cell).to_string(),
    }
}

/// C's `%.Nf`.
pub(super) fn fixed(cell: i64, digits: usize) -> String {
    with_point(real(cell).into(), digits)
}

fn with_point(value: f64, digits: usize) -> String {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    format!("{sign}{:.digits$}", value.abs()).to_lowercase()
}

/// C's `%g`, as its standard defines it from `%e` and `%f`.
pub(super) fn general(value: f64, precision: i32) -> String {
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let scientific = format!("{value:.*e}", precision as usize - 1);
    let Some((digits, exponent)) = scientific.split_once('e') else { return with_point(value, 0) };
    match exponent.parse::<i32>().expect("an exponent is a number") {
        exponent if (-4..precision).contains(&exponent) => {
            trimmed(&with_point(value, (precision - 1 - exponent) as usize))
        }
        exponent => format!("{}e{exponent:+03}", trimmed(digits)),
    }
}
