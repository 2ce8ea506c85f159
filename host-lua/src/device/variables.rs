//! A device's variables, with the paths and the Lua values that a machine's have.
//!
//! A device tells no types. The value that a variable has says what kind it takes, and the device checks the range.

use mlua::{IntoLua, Lua, LuaString, Value};
use pmachine_assembler::diagnostic::printable;
use pmachine_core::Value as Number;
use pmachine_core::interface::Type;
use pmachine_remote::Value as Remote;

use super::Device;
use crate::paths::Path;
use crate::values::shown;
use crate::word::Word;
use crate::{Outcome, wide};

impl Device {
    pub fn get(&mut self, lua: &Lua, path: LuaString) -> Outcome<Value> {
        Ok(to_lua(lua, self.connection.get(&spelt(&path)?)?)?)
    }

    pub fn set(&mut self, _: &Lua, (path, value, temporary): (LuaString, Value, bool)) -> Outcome<bool> {
        let (name, device) = (spelt(&path)?, self.for_change(false)?);
        let present = match value {
            // A string may be too long to be sent, and any other refusal will come again.
            Value::String(_) => device.variable(&name)?.value.unwrap_or(Remote::Text(Vec::new())),
            _ => device.get(&name)?,
        };
        let value = from_lua(&present, &value).map_err(|expected| {
            printable(&format!("bad value for variable `{name}`: expected {expected}, got {}", shown(&value)))
        })?;
        device.set(&name, &value, temporary)?;
        Ok(true)
    }

    pub fn unset(&mut self, _: &Lua, path: LuaString) -> Outcome<bool> {
        let name = spelt(&path)?;
        self.for_change(false)?.unset(&name)?;
        Ok(true)
    }
}

/// A path as a device reads it: with no blanks or commas. A stored setting goes by its spelling, so one that
/// has neither stays as it is.
fn spelt(path: &LuaString) -> Outcome<String> {
    let text = path.to_string_lossy();
    let plain = Path::parse(&text)?.to_string();
    Ok(if text.contains(|letter: char| letter == ',' || letter.is_whitespace()) { plain } else { text })
}

pub fn to_lua(lua: &Lua, value: Remote) -> mlua::Result<Value> {
    match value {
        Remote::Integer(integer) => wide::from_bits(lua, &Type::Int64, integer as u64),
        Remote::Qword(unsigned) => wide::from_bits(lua, &Type::Qword, unsigned),
        Remote::Real(real) => Ok(Value::Number(real.into())),
        Remote::Double(double) => Ok(Value::Number(double)),
        Remote::Boolean(boolean) => Ok(Value::Boolean(boolean)),
        Remote::Char(byte) => lua.create_string([byte]).map(Value::String),
        Remote::Name(name) => name.into_lua(lua),
        Remote::Text(bytes) => lua.create_string(bytes).map(Value::String),
    }
}

/// A value of the same kind as `like`, or what it should have been.
fn from_lua(like: &Remote, value: &Value) -> Result<Remote, String> {
    let (word, bytes) = (Word::of(value), value.as_string().map(|text| text.as_bytes().to_vec()));
    let name = value.as_string().map(|name| Remote::Name(name.to_string_lossy()));
    let wide = |ty| match wide::to_number(&ty, value)? {
        Number::Int64(integer) => Some(Remote::Integer(integer)),
        Number::Qword(unsigned) => Some(Remote::Qword(unsigned)),
        Number::Double(double) => Some(Remote::Double(double)),
        _ => None,
    };
    let (converted, expected) = match like {
        // An enumeration that is outside its range reads as an integer too, so the device judges a name.
        Remote::Integer(_) | Remote::Qword(_) => (
            wide(Type::Int64).or_else(|| wide(Type::Qword)).or(name),
            match value.as_f64().or(word.integer().map(|integer| integer as f64)) {
                Some(number) if number.fract() == 0.0 => "an integer (from 2^53 up, give a string of digits)",
                _ => "an integer",
            },
        ),
        Remote::Double(_) => return wide(Type::Double).ok_or_else(|| wide::expected(&Type::Double, value)),
        Remote::Real(_) => (
            word.to_cell(&Type::Real).map(|bits| Remote::Real(f32::from_bits(bits as u32))),
            "a number in the range of a 32-bit real",
        ),
        Remote::Boolean(_) => (value.as_boolean().map(Remote::Boolean), "a boolean"),
        Remote::Char(_) => (
            bytes.and_then(|bytes| bytes.try_into().ok()).map(|[byte]: [u8; 1]| Remote::Char(byte)),
            "a string of one byte",
        ),
        Remote::Name(_) => (name.or(word.integer().map(Remote::Integer)), "a name of its enumeration"),
        Remote::Text(_) => (bytes.map(Remote::Text), "a string"),
    };
    converted.ok_or_else(|| expected.into())
}
