//! A script's exported variables, as the desktop reads and changes them.

use core::fmt;

use pmachine_core::interface::{Exported, Type};
use pmachine_core::{Machine, Program, Value, View};

use crate::{Reason, Setting};

/// Room for the characters of any string.
pub type Text = heapless::Vec<u8, 255>;

pub fn names<'a>(program: &Program<'a>) -> impl Iterator<Item = &'a str> + use<'a> {
    program.exports().filter(|export| matches!(export.item, Exported::Variable(_))).map(|export| export.name)
}

pub fn get<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &str,
    text: &'a mut Text,
) -> Result<Setting<'a>, Reason> {
    let view = find(machine, path)?;
    if let Ok(characters) = view.text() {
        text.extend(characters.bytes().take(text.capacity()));
        return Ok(Setting::Text(text));
    }
    Ok(match (view.get().map_err(Reason::new)?, view.ty().clone()) {
        (Value::Integer(cell), Type::Enumeration { low, names, .. }) => {
            let name = (i64::from(low)..).zip(names).find(|&(value, _)| value == cell.into());
            name.map_or(Setting::Integer(cell.into()), |(_, name)| Setting::Name(name))
        }
        (Value::Integer(integer), _) => Setting::Integer(integer.into()),
        (Value::Unsigned(unsigned), _) => Setting::Integer(unsigned.into()),
        (Value::Real(real), _) => Setting::Real(real),
        (Value::Boolean(boolean), _) => Setting::Boolean(boolean),
        (Value::Char(byte), _) => Setting::Char(byte),
        _ => return Err(Reason::new("its type cannot be sent")),
    })
}

pub fn set<S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &mut Machine<'_, S>,
    path: &str,
    value: Setting<'_>,
) -> Result<(), Reason> {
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
    written.ok_or_else(|| Reason::new(format_args!("`{path}` takes {}", Choices(&view))))
}

/// The scalar or the text that a path such as `week[2].start` leads to.
fn find<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &str,
) -> Result<View<'a>, Reason> {
    let (name, mut rest) = split_name(path);
    let variable = machine.variable(name);
    let mut view =
        variable.map_err(|_| Reason::new(format_args!("the script exports no variable `{name}`")))?;
    while !(rest.is_empty() && is_setting(&view)) {
        let reached = path.strip_suffix(rest).unwrap_or(path);
        (view, rest) = step(&view, rest).ok_or_else(|| match is_setting(&view) {
            true => Reason::new(format_args!("`{reached}` is one value: it has no part `{rest}`")),
            false => Reason::new(format_args!("`{reached}` has parts; {}", Choices(&view))),
        })?;
    }
    Ok(view)
}

/// Follows the `.field` or `[index]` that `path` begins with.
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

fn is_setting(view: &View<'_>) -> bool {
    view.ty().is_scalar() || view.text().is_ok()
}

/// The values that a variable takes, or the parts that it has.
struct Choices<'a>(&'a View<'a>);

impl fmt::Display for Choices<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |position| if position == 0 { "" } else { ", " };
        match self.0.ty().clone() {
            Type::Integer { low, high } => write!(f, "{low}..{high}"),
            Type::Unsigned { low, high } => write!(f, "{low}..{high}"),
            Type::Real => f.write_str("a finite real"),
            Type::Boolean => f.write_str("true or false"),
            Type::Char { low, high } => write!(f, "'{}'..'{}'", low.escape_ascii(), high.escape_ascii()),
            Type::Enumeration { names, .. } => {
                names.enumerate().try_for_each(|(at, name)| write!(f, "{}{name}", comma(at)))
            }
            Type::String { capacity } => write!(f, "at most {capacity} characters"),
            Type::Array { .. } if is_setting(self.0) => write!(f, "exactly {} characters", self.0.len()),
            Type::Array { low, high, .. } => write!(f, "name an element, from [{low}] to [{high}]"),
            Type::Record { fields, .. } => {
                f.write_str("name a field: ")?;
                fields.enumerate().try_for_each(|(at, field)| write!(f, "{}.{}", comma(at), field.name))
            }
            _ => f.write_str("nothing that can be sent"),
        }
    }
}
