//! Values, between Lua and a script's types. No metamethod is called, and nothing is truncated.

use std::cell::RefCell;

use mlua::{IntoLua, Lua, Table, Value};
use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::source::MAX_NESTING;
use pmachine_core::interface::Type;
use pmachine_core::{Error, ToScript, Value as Scalar, View};

use crate::word::Word;
use crate::{Outcome, Refusal, wide};

/// The Lua value of a scalar's cell.
fn from_cell(lua: &Lua, ty: &Type<'_>, cell: i32) -> mlua::Result<Value> {
    match ty {
        Type::Char { .. } => lua.create_string([cell as u8]).map(Value::String),
        Type::Enumeration { low, names, .. } => {
            let name = names.clone().nth(cell.wrapping_sub(*low) as usize);
            name.map_or(cell.into_lua(lua), |name| name.into_lua(lua))
        }
        _ => Word::from_cell(ty, cell).into_lua(lua),
    }
}

/// The cell for a Lua value, if that is of this scalar type and in its range.
fn to_cell(ty: &Type<'_>, value: &Value) -> Option<i32> {
    match (ty, value) {
        (Type::Enumeration { low, names, .. }, Value::String(name)) => {
            let position =
                names.clone().position(|known| name.as_bytes().eq_ignore_ascii_case(known.as_bytes()));
            position.map(|position| low.wrapping_add(position as i32))
        }
        (&Type::Char { low, high }, Value::String(text)) => match *text.as_bytes() {
            [byte] if (low..=high).contains(&byte) => Some(byte.into()),
            _ => None,
        },
        _ => Word::of(value).to_cell(ty),
    }
}

fn cell_of(view: &View<'_>) -> Result<i32, Error> {
    Ok(match view.get()? {
        Scalar::Integer(integer) => integer,
        Scalar::Unsigned(unsigned) => unsigned as i32,
        Scalar::Real(real) => real.to_bits() as i32,
        Scalar::Char(byte) => byte.into(),
        scalar => (scalar == Scalar::Boolean(true)).into(),
    })
}

/// The Lua value of anything in a script.
pub fn read(lua: &Lua, view: &View<'_>) -> Outcome<Value> {
    read_nested(lua, view, 0)
}

fn read_nested(lua: &Lua, view: &View<'_>, depth: usize) -> Outcome<Value> {
    if view.ty().is_scalar() {
        return Ok(from_cell(lua, view.ty(), cell_of(view)?)?);
    }
    if let Some(bits) = view.wide_bits() {
        return Ok(wide::from_bits(lua, view.ty(), bits)?);
    }
    if let Ok(text) = view.text() {
        return Ok(Value::String(lua.create_string(Vec::from_iter(text.bytes()))?));
    }
    let table = lua.create_table()?;
    match view.ty() {
        _ if depth > MAX_NESTING => return Err("the type is nested too deeply".into()),
        // STORE would not bound the size of such a table.
        Type::Array { stride: 0, .. } => return Err("an array of empty records cannot cross to Lua".into()),
        Type::Record { fields, .. } => {
            for field in fields.clone() {
                table.raw_set(field.name, read_nested(lua, &view.inner(field)?, depth + 1)?)?;
            }
        }
        _ => {
            for position in 0..view.len() {
                table.raw_push(read_nested(lua, &view.at(position)?, depth + 1)?)?;
            }
        }
    }
    Ok(Value::Table(table))
}

/// What is wrong with a value, and the fields and indices that lead to the place.
pub struct Misfit {
    path: String,
    problem: String,
}

impl Misfit {
    pub fn new(ty: &Type<'_>, value: &Value) -> Self {
        let expected = if ty.is_wide() { wide::expected(ty, value) } else { expected(ty) };
        Self { path: String::new(), problem: format!("expected {expected}, got {}", shown(value)) }
    }

    fn inside(self, step: std::fmt::Arguments<'_>) -> Self {
        Self { path: format!("{step}{}", self.path), ..self }
    }

    /// The message, for a value that is called `name` and is such a thing as "parameter".
    pub fn refusal(self, thing: &str, name: &str, owner: Option<&str>) -> Refusal {
        let owner = owner.map(|owner| format!(" of `{owner}`")).unwrap_or_default();
        Refusal(printable(&format!("bad value for {thing} `{name}{}`{owner}: {}", self.path, self.problem)))
    }
}

impl<E: std::fmt::Display> From<E> for Misfit {
    fn from(error: E) -> Self {
        Self { path: String::new(), problem: error.to_string() }
    }
}

fn expected(ty: &Type<'_>) -> String {
    match ty {
        Type::Integer { low, high } => format!("an integer in the range {low}..{high}"),
        Type::Unsigned { low, high } => format!("an integer in the range {low}..{high}"),
        Type::Boolean => "a boolean".into(),
        Type::Char { low: 0, high: u8::MAX } => "a string of one byte".into(),
        Type::Char { low, high } => {
            format!("a character in '{}'..'{}'", low.escape_ascii(), high.escape_ascii())
        }
        Type::Real => "a number in the range of a 32-bit real".into(),
        Type::Enumeration { names, .. } => format!("one of {}", Vec::from_iter(names.clone()).join(", ")),
        Type::String { capacity } => format!("a string of at most {capacity} bytes"),
        Type::LongString { capacity } => format!("a string of at most {capacity} bytes"),
        Type::Array { low, high, .. } => {
            let length = i64::from(*high) - i64::from(*low) + 1;
            match <str as ToScript>::fits(ty) {
                true => format!("a string of {length} bytes"),
                false if holds_bytes(ty) => {
                    format!("a sequence of {length} elements, or a string of {length} bytes")
                }
                false => format!("a sequence of {length} elements"),
            }
        }
        _ => "a table of fields".into(),
    }
}

/// Whether the elements of an array are bytes, or a subrange of them, so that it takes a string.
fn holds_bytes(ty: &Type<'_>) -> bool {
    matches!(
        ty.element(),
        Some(Type::Integer { low: 0.., high: ..=255 } | Type::Unsigned { high: ..=255, .. })
    )
}

/// A value in a message.
pub fn shown(value: &Value) -> String {
    match value {
        Value::Boolean(boolean) => boolean.to_string(),
        Value::Integer(integer) => integer.to_string(),
        Value::Number(number) => format!("{number:?}"),
        Value::Nil => "nil".into(),
        Value::String(text) if text.as_bytes().len() <= 40 => format!("{:?}", text.to_string_lossy()),
        Value::String(text) => format!("a string of {} bytes", text.as_bytes().len()),
        Value::Table(table) if table.raw_len() == 1 => "a table of 1 element".into(),
        Value::Table(table) if table.raw_len() > 0 => format!("a table of {} elements", table.raw_len()),
        other => format!("a {}", other.type_name()),
    }
}

/// A Lua value on its way into a script. It keeps what is wrong with it, which the core's error cannot hold.
pub struct Given<'a> {
    value: &'a Value,
    /// Whether a scalar that the script already holds passes, even outside its range. A `var`
    /// argument that was never set is handed back like that.
    returning: bool,
    misfit: RefCell<Option<Misfit>>,
}

impl<'a> Given<'a> {
    pub fn new(value: &'a Value) -> Self {
        Self { value, returning: false, misfit: None.into() }
    }

    pub fn returning(value: &'a Value) -> Self {
        Self { returning: true, ..Self::new(value) }
    }

    /// What is wrong with it, if it was refused.
    pub fn misfit(&self) -> Option<Misfit> {
        self.misfit.take()
    }

    /// The outcome of storing it, in the best words.
    pub fn explain(
        &self,
        outcome: Result<(), Error>,
        thing: &str,
        name: &str,
        owner: Option<&str>,
    ) -> Outcome<()> {
        outcome
            .map_err(|error| self.misfit().map_or(error.into(), |misfit| misfit.refusal(thing, name, owner)))
    }

    fn store_element(
        &self,
        value: &Value,
        array: &View<'_>,
        position: usize,
        depth: usize,
    ) -> Result<(), Misfit> {
        let stored = self.store(value, &array.at(position)?, depth + 1);
        stored.map_err(|misfit| misfit.inside(format_args!("[{}]", position + 1)))
    }

    fn store(&self, value: &Value, place: &View<'_>, depth: usize) -> Result<(), Misfit> {
        let (ty, misfit) = (place.ty(), || Misfit::new(place.ty(), value));
        match (ty, value) {
            _ if depth > MAX_NESTING => Err("the type is nested too deeply".into()),
            _ if ty.is_scalar() => match to_cell(ty, value).and_then(|cell| Scalar::from_cell(ty, cell)) {
                Some(scalar) => Ok(place.set(scalar)?),
                None if self.returning && is_held(value, place) => Ok(()),
                None => Err(misfit()),
            },
            _ if ty.is_wide() => Ok(place.set(wide::to_number(ty, value).ok_or_else(misfit)?)?),
            (_, Value::String(text)) if <str as ToScript>::fits(ty) => {
                text.as_bytes()[..].write(place).map_err(|_| misfit())
            }
            (Type::Array { .. }, Value::String(text))
                if holds_bytes(ty) && text.as_bytes().len() == place.len() =>
            {
                text.as_bytes().iter().enumerate().try_for_each(|(position, &byte)| {
                    self.store_element(&Value::Integer(byte.into()), place, position, depth)
                })
            }
            (Type::Array { .. }, Value::Table(table)) if table.raw_len() == place.len() => {
                for position in 0..place.len() {
                    self.store_element(&table.raw_get(position + 1)?, place, position, depth)?;
                }
                match stray_key(table, |key| {
                    Word::of(key).integer().is_some_and(|n| (1..=place.len() as i64).contains(&n))
                })? {
                    Some(key) => Err(format!("an array is a sequence from 1, and has no index {key}").into()),
                    None => Ok(()),
                }
            }
            (Type::Record { fields, .. }, Value::Table(table)) => {
                let mut given = Vec::new();
                table.for_each(|key: Value, value: Value| {
                    given.push((key, value));
                    Ok(())
                })?;
                for field in fields.clone() {
                    let named = |key: &Value| {
                        key.as_string()
                            .is_some_and(|key| key.as_bytes().eq_ignore_ascii_case(field.name.as_bytes()))
                    };
                    let value =
                        given.iter().position(|(key, _)| named(key)).map(|at| given.swap_remove(at).1);
                    let part = place.inner(field.clone())?;
                    let stored = self.store(&value.unwrap_or_default(), &part, depth + 1);
                    stored.map_err(|misfit| misfit.inside(format_args!(".{}", field.name)))?;
                }
                given.first().map_or(Ok(()), |(key, _)| Err(format!("it has no field {}", shown(key)).into()))
            }
            _ => Err(misfit()),
        }
    }
}

/// Whether a scalar's place already holds this integer or character.
fn is_held(value: &Value, place: &View<'_>) -> bool {
    let unbounded = match place.ty() {
        Type::Char { .. } => Type::Char { low: 0, high: u8::MAX },
        Type::Unsigned { .. } => Type::Unsigned { low: 0, high: u32::MAX },
        Type::Integer { .. } | Type::Enumeration { .. } => Type::Integer { low: i32::MIN, high: i32::MAX },
        _ => return false,
    };
    to_cell(&unbounded, value).is_some_and(|cell| Ok(cell) == cell_of(place))
}

fn stray_key(table: &Table, belongs: impl Fn(&Value) -> bool) -> mlua::Result<Option<String>> {
    let mut stray = None;
    table.for_each(|key: Value, _: Value| {
        if stray.is_none() && !belongs(&key) {
            stray = Some(shown(&key));
        }
        Ok(())
    })?;
    Ok(stray)
}

impl ToScript for Given<'_> {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        self.store(self.value, place, 0).map_err(|misfit| {
            self.misfit.replace(Some(misfit));
            place.wrong_type()
        })
    }

    fn elements(&self) -> usize {
        match self.value {
            Value::Table(table) => table.raw_len(),
            Value::String(text) => text.as_bytes().len(),
            _ => 0,
        }
    }
}
