//! `int64`, `qword` and `double`, between Lua and a script. An integer that Lua has no number for is a string of its
//! digits, so none is ever rounded or wrapped.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mlua::{IntoLua, Lua, Value};
use pmachine_core::Value as Number;
use pmachine_core::interface::Type;

/// From this size up, a float may be another integer that was rounded.
const INEXACT: u64 = 1 << 53;

/// All of LuaJIT's numbers are floats, whatever `mlua` calls them. A build of the module is for one kind of Lua.
static HAS_INTEGERS: AtomicBool = AtomicBool::new(false);

/// Finds out whether Lua has integers of 64 bits.
pub fn try_integers(lua: &Lua) -> mlua::Result<()> {
    HAS_INTEGERS.store(lua.load(format!("{INEXACT} + 1 > {INEXACT}")).eval()?, Relaxed);
    Ok(())
}

/// Whether this Lua has a number that is surely this integer.
fn is_integer(integer: i64) -> bool {
    HAS_INTEGERS.load(Relaxed) || integer.unsigned_abs() < INEXACT
}

pub fn from_integer(lua: &Lua, integer: i128) -> mlua::Result<Value> {
    match i64::try_from(integer) {
        Ok(integer) if is_integer(integer) => Ok(Value::Integer(integer)),
        _ => integer.to_string().into_lua(lua),
    }
}

fn to_integer(value: &Value) -> Option<i128> {
    match *value {
        Value::Integer(integer) if is_integer(integer) => Some(integer.into()),
        Value::Number(number) if number.fract() == 0.0 && number.abs() < INEXACT as f64 => {
            Some(number as i128)
        }
        Value::String(ref digits) => digits.to_str().ok()?.parse().ok(),
        _ => None,
    }
}

/// The Lua value for the bits of a wide type.
pub fn from_bits(lua: &Lua, ty: &Type<'_>, bits: u64) -> mlua::Result<Value> {
    match ty {
        Type::Int64 => from_integer(lua, (bits as i64).into()),
        Type::Qword => from_integer(lua, bits.into()),
        _ => Ok(Value::Number(f64::from_bits(bits))),
    }
}

/// A Lua value as one of a wide type, if it is that.
pub fn to_number(ty: &Type<'_>, value: &Value) -> Option<Number> {
    match (ty, value) {
        (Type::Int64, _) => to_integer(value)?.try_into().ok().map(Number::Int64),
        (Type::Qword, _) => to_integer(value)?.try_into().ok().map(Number::Qword),
        (_, &Value::Integer(integer)) if integer as f64 as i128 == integer.into() => {
            Some(Number::Double(integer as f64))
        }
        (_, &Value::Number(number)) if number.is_finite() => Some(Number::Double(number)),
        _ => None,
    }
}

/// What a wide type takes, for the message that refuses `value`.
pub fn expected(ty: &Type<'_>, value: &Value) -> String {
    let is_rounded = match *value {
        Value::Integer(integer) => !is_integer(integer),
        Value::Number(number) => number.is_finite() && number.abs() >= INEXACT as f64,
        _ => false,
    };
    let advice =
        if is_rounded { " (from 2^53 up a float is not exact: give a string of digits)" } else { "" };
    match ty {
        Type::Int64 => format!("an integer in the range {}..{}{advice}", i64::MIN, i64::MAX),
        Type::Qword => format!("an integer in the range 0..{}{advice}", u64::MAX),
        _ if value.is_integer() => "a number that a double holds exactly (add 0.0 to round it)".into(),
        _ => "a finite number".into(),
    }
}
