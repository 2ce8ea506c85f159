//! Numbers and booleans, which cross on the quick path. Unlike `mlua::Value`, one fits in registers.

use mlua::{FromLua, IntoLua, Lua, Value};
use pmachine_core::interface::Type;

/// A Lua value, as far as the quick path knows it.
#[derive(Clone, Copy)]
pub enum Word {
    Nil,
    Boolean(bool),
    Integer(i64),
    Number(f64),
    Other,
}

impl Word {
    /// Whether every value of this type is a word.
    pub fn holds(ty: &Type<'_>) -> bool {
        matches!(ty, Type::Integer { .. } | Type::Unsigned { .. } | Type::Real | Type::Boolean)
    }

    #[inline]
    pub fn of(value: &Value) -> Self {
        match *value {
            Value::Integer(integer) => Self::Integer(integer),
            Value::Number(number) => Self::Number(number),
            Value::Boolean(boolean) => Self::Boolean(boolean),
            Value::Nil => Self::Nil,
            _ => Self::Other,
        }
    }

    #[inline]
    pub fn from_cell(ty: &Type<'_>, cell: i32) -> Self {
        match ty {
            Type::Unsigned { .. } => Self::Integer((cell as u32).into()),
            Type::Real => Self::Number(f32::from_bits(cell as u32).into()),
            Type::Boolean => Self::Boolean(cell != 0),
            _ => Self::Integer(cell.into()),
        }
    }

    /// An integer, or a float that is exactly one, as Lua's own library takes them.
    #[inline]
    pub fn integer(self) -> Option<i64> {
        match self {
            Self::Integer(integer) => Some(integer),
            Self::Number(number) if number as i64 as f64 == number => Some(number as i64),
            _ => None,
        }
    }

    /// Its cell, if it is of this type and in its range.
    #[inline]
    pub fn to_cell(self, ty: &Type<'_>) -> Option<i32> {
        let within =
            |low: i64, high: i64| self.integer().filter(|n| (low..=high).contains(n)).map(|n| n as i32);
        let real = |real: f32| real.is_finite().then_some(real.to_bits() as i32);
        match (ty, self) {
            (&Type::Integer { low, high } | &Type::Enumeration { low, high, .. }, _) => {
                within(low.into(), high.into())
            }
            (&Type::Unsigned { low, high }, _) => within(low.into(), high.into()),
            (Type::Real, Self::Number(number)) => real(number as f32),
            (Type::Real, Self::Integer(integer)) => real(integer as f32),
            (Type::Boolean, Self::Boolean(boolean)) => Some(boolean.into()),
            _ => None,
        }
    }
}

impl FromLua for Word {
    #[inline]
    fn from_lua(value: Value, _: &Lua) -> mlua::Result<Self> {
        let word = Self::of(&value);
        // Only these own anything, and dropping a `Value` is a call that is not inlined.
        if !matches!(word, Self::Other) {
            std::mem::forget(value);
        }
        Ok(word)
    }
}

impl IntoLua for Word {
    #[inline]
    fn into_lua(self, _: &Lua) -> mlua::Result<Value> {
        Ok(match self {
            Self::Integer(integer) => Value::Integer(integer),
            Self::Number(number) => Value::Number(number),
            Self::Boolean(boolean) => Value::Boolean(boolean),
            Self::Nil | Self::Other => Value::Nil,
        })
    }
}
