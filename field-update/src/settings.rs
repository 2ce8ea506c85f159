//! A script's exported variables, as the desktop reads and changes them.

use core::fmt;

use pmachine_core::interface::{Exported, Type};
use pmachine_core::{Machine, Program, ToScript, Value, View};

use crate::Setting;

/// Room for the characters of any string.
pub type Text = heapless::Vec<u8, 255>;

pub fn names<'a>(program: &Program<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    program.exports().filter(|export| matches!(export.item, Exported::Variable(_))).map(|export| export.name)
}

#[inline(never)]
pub fn get<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &'a str,
    text: &'a mut Text,
) -> Result<Setting<'a>, Mismatch<'a>> {
    let view = find(machine, path)?;
    if let Ok(characters) = view.text() {
        text.extend(characters.bytes().take(text.capacity()));
        return Ok(Setting::Text(text));
    }
    Ok(match (view.get().ok(), view.ty().clone()) {
        (Some(Value::Integer(cell)), Type::Enumeration { low, names, .. }) => {
            let name = (i64::from(low)..).zip(names).find(|&(value, _)| value == cell.into());
            name.map_or(Setting::Integer(cell.into()), |(_, name)| Setting::Name(name))
        }
        (Some(Value::Integer(integer)), _) => Setting::Integer(integer.into()),
        (Some(Value::Unsigned(unsigned)), _) => Setting::Integer(unsigned.into()),
        (Some(Value::Real(real)), _) => Setting::Real(real),
        (Some(Value::Boolean(boolean)), _) => Setting::Boolean(boolean),
        (Some(Value::Char(byte)), _) => Setting::Char(byte),
        (_, ty) => return Err(Mismatch::Value { path, ty }),
    })
}

#[inline(never)]
pub fn set<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &'a str,
    value: Setting<'_>,
) -> Result<(), Mismatch<'a>> {
    let view = find(machine, path)?;
    let written = match (value, view.ty().clone()) {
        (Setting::Integer(integer), _) => view.set(integer).ok(),
        (Setting::Real(real), _) => view.set(real).ok(),
        (Setting::Boolean(boolean), _) => view.set(boolean).ok(),
        (Setting::Char(byte), _) => view.set(Value::Char(byte)).ok(),
        (Setting::Text(bytes), _) if view.text().is_ok() => view.set(bytes).ok(),
        (Setting::Name(wanted), Type::Enumeration { low, names, .. }) => {
            let named = (i64::from(low)..).zip(names).find(|(_, name)| name.eq_ignore_ascii_case(wanted));
            named.and_then(|(value, _)| view.set(value).ok())
        }
        _ => None,
    };
    written.ok_or_else(|| Mismatch::Value { path, ty: view.ty().clone() })
}

/// The scalar or the text that a path such as `week[2].start` leads to.
fn find<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &'a str,
) -> Result<View<'a>, Mismatch<'a>> {
    let (name, mut rest) = split_name(path);
    let mut view = machine.variable(name).or(Err(Mismatch::NoVariable(name)))?;
    while !(rest.is_empty() && is_setting(view.ty())) {
        let reached = path.strip_suffix(rest).unwrap_or(path);
        (view, rest) =
            step(&view, rest).ok_or_else(|| Mismatch::Path { reached, rest, ty: view.ty().clone() })?;
    }
    Ok(view)
}

/// Follows the `.field` or `[index]` that `path` begins with.
#[inline(never)]
fn step<'a, 'p>(view: &View<'a>, path: &'p str) -> Option<(View<'a>, &'p str)> {
    if let Type::Array { low, .. } = *view.ty() {
        let (index, rest) = path.strip_prefix('[')?.split_once(']')?;
        let position = index.parse::<i32>().ok()?.checked_sub(low)?;
        return Some((view.at(position.try_into().ok()?).ok()?, rest));
    }
    let (field, rest) = split_name(path.strip_prefix('.')?);
    Some((view.field(field).ok()?, rest))
}

fn split_name(path: &str) -> (&str, &str) {
    path.split_at(path.bytes().position(|byte| matches!(byte, b'.' | b'[')).unwrap_or(path.len()))
}

fn is_setting(ty: &Type<'_>) -> bool {
    ty.is_scalar() || <str as ToScript>::fits(ty)
}

/// How a request does not suit the script's variables.
pub enum Mismatch<'a> {
    NoVariable(&'a str),
    /// What follows `reached` is no part of its type.
    Path {
        reached: &'a str,
        rest: &'a str,
        ty: Type<'a>,
    },
    Value {
        path: &'a str,
        ty: Type<'a>,
    },
}

impl fmt::Display for Mismatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoVariable(name) => write!(f, "the script exports no variable `{name}`"),
            Self::Path { reached, rest, ty } if is_setting(ty) => {
                write!(f, "`{reached}` is one value: it has no part `{rest}`")
            }
            Self::Path { reached, ty, .. } => write!(f, "`{reached}` has parts; {}", Choices(ty)),
            Self::Value { path, ty } => write!(f, "`{path}` takes {}", Choices(ty)),
        }
    }
}

/// The values that a type has, or its parts.
struct Choices<'a>(&'a Type<'a>);

impl fmt::Display for Choices<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |position| if position == 0 { "" } else { ", " };
        match self.0.clone() {
            Type::Integer { low, high } => write!(f, "{low}..{high}"),
            Type::Unsigned { low, high } => write!(f, "{low}..{high}"),
            Type::Real => f.write_str("a finite real"),
            Type::Boolean => f.write_str("true or false"),
            Type::Char { low, high } => write!(f, "'{}'..'{}'", low.escape_ascii(), high.escape_ascii()),
            Type::Enumeration { names, .. } => {
                names.enumerate().try_for_each(|(at, name)| write!(f, "{}{name}", comma(at)))
            }
            Type::String { capacity } => write!(f, "at most {capacity} characters"),
            Type::Array { low, high, .. } if is_setting(self.0) => {
                write!(f, "exactly {} characters", i64::from(high) - i64::from(low) + 1)
            }
            Type::Array { low, high, .. } => write!(f, "name an element, from [{low}] to [{high}]"),
            Type::Record { fields, .. } => {
                f.write_str("name a field: ")?;
                fields.enumerate().try_for_each(|(at, field)| write!(f, "{}.{}", comma(at), field.name))
            }
            _ => f.write_str("nothing that can be sent"),
        }
    }
}
