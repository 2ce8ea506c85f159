//! The functions that native code calls for what is too long to emit.

use pmachine_core::arithmetic::wide::{apply, double};
use pmachine_core::isa::wide::{EQUAL, GREATER, LESS, Numeric, UNORDERED, join};
use pmachine_core::isa::{Type, stack};
use pmachine_core::native::Context;
use pmachine_core::{TrapKind, arithmetic};

/// The high half of a result that has the interpreter do the instruction. A true result that has it comes to no harm,
/// since the helpers whose results have a high half have no effect.
pub const LEAVE: i32 = 0x8080_8080_u32 as i32;

const FAILED: i64 = join(0, LEAVE);

fn cell(result: Result<i32, TrapKind>) -> i64 {
    result.map_or(FAILED, |cell| join(cell, 0))
}

fn finite(value: f64) -> i64 {
    arithmetic::wide::finite_double(value).unwrap_or(FAILED)
}

/// Its second argument is the register that it was called by.
pub extern "C" fn interpret(context: &mut Context<'_, '_>, _: usize, is_stray: u32) -> u32 {
    context.interpret(is_stray != 0).into()
}

pub extern "C" fn end_turn(context: &mut Context<'_, '_>) -> u32 {
    context.end_turn().into()
}

/// The cells from `first` to `end` are the rest of the window.
pub extern "C" fn import(context: &mut Context<'_, '_>, index: usize, first: usize, end: usize) -> i64 {
    match context.import(index, first..end) {
        Some(cell) => join(cell, 0),
        // Any low half will do, and this one is at hand.
        None => join(index as i32, LEAVE),
    }
}

pub extern "C" fn binary_real(x: i32, y: i32, opcode: u8) -> i64 {
    cell(arithmetic::binary(opcode, Type::Real, x, y))
}

pub extern "C" fn unary(x: i32, opcode: u8, ty: u8, to: u8) -> i64 {
    cell(arithmetic::unary(opcode, Type::from_byte(ty), Type::from_byte(to), x))
}

pub extern "C" fn wide(x: i64, y: i64, opcode: u8, ty: u8, to: u8) -> i64 {
    apply(opcode, Numeric::from_byte(ty), Numeric::from_byte(to), x, y).unwrap_or(FAILED)
}

pub extern "C" fn multiply_long(x: i64, y: i64) -> i64 {
    x.checked_mul(y).unwrap_or(FAILED)
}

pub extern "C" fn divide_long(x: i64, y: i64, opcode: u8, ty: u8) -> i64 {
    match (x as u64).checked_div(y as u64) {
        Some(quotient) if x | y >= 0 && opcode == stack::Div::OPCODE => quotient as i64,
        Some(quotient) if x | y >= 0 => x - quotient as i64 * y,
        _ => wide(x, y, opcode, ty, ty),
    }
}

pub extern "C" fn add_double(x: i64, y: i64) -> i64 {
    finite(double(x) + double(y))
}

pub extern "C" fn subtract_double(x: i64, y: i64) -> i64 {
    finite(double(x) - double(y))
}

pub extern "C" fn multiply_double(x: i64, y: i64) -> i64 {
    finite(double(x) * double(y))
}

pub extern "C" fn divide_double(x: i64, y: i64) -> i64 {
    finite(double(x) / double(y))
}

pub extern "C" fn float_double(x: i32) -> i64 {
    f64::from(x).to_bits() as i64
}

/// The bit of `if.d` for how two doubles compare.
pub extern "C" fn order_double(x: i64, y: i64) -> i64 {
    let order = double(x).partial_cmp(&double(y));
    order
        .map_or(UNORDERED, |order| {
            if order.is_lt() {
                LESS
            } else if order.is_eq() {
                EQUAL
            } else {
                GREATER
            }
        })
        .into()
}
