//! A script's exported variables, as the desktop reads and changes them.

use pmachine_core::interface::{Exported, Type};
use pmachine_core::words::{Put, Word, say};
use pmachine_core::{Features, Machine, Program, ToScript, Value, View};

use crate::{Numeral, Reason, Setting};

/// Room for the characters of any string that a frame can carry, and one more.
pub type Text = heapless::Vec<u8, 255>;

/// Every integer up to this size is a real too.
const EXACT_REALS: i64 = 1 << 24;

/// Without these, the code for their types is not linked.
const HAS_INT64: bool = Features::SUPPORTED.contains(Features::INT64);
const HAS_DOUBLE: bool = Features::SUPPORTED.contains(Features::DOUBLE);

pub fn name<'a>(program: &Program<'a>, index: u32) -> Option<&'a str> {
    let mut variables = program.exports().filter(|export| matches!(export.item, Exported::Variable(_)));
    variables.nth(index as usize).map(|export| export.name)
}

#[inline(never)]
pub fn get<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &str,
    text: &'a mut Text,
) -> Result<Setting<'a>, Reason> {
    let view = find(machine, path)?;
    if let Ok(characters) = view.text() {
        characters.bytes().for_each(|byte| _ = text.push(byte));
        return Ok(Setting::Text(text));
    }
    if let Some(bits) = view.wide_bits() {
        return Ok(match view.ty() {
            Type::Double if HAS_DOUBLE => Numeral::from(f64::from_bits(bits)).setting_in(text),
            Type::Qword if HAS_INT64 && bits > i64::MAX as u64 => Numeral::from(bits).setting_in(text),
            _ => Setting::Integer(bits as i64),
        });
    }
    Ok(match (view.get().ok(), view.ty().clone()) {
        (Some(Value::Integer(cell)), Type::Enumeration { low, mut names, .. }) => names
            .nth(cell.wrapping_sub(low) as u32 as usize)
            .map_or(Setting::Integer(cell.into()), Setting::Name),
        (Some(Value::Integer(integer)), _) => Setting::Integer(integer.into()),
        (Some(Value::Unsigned(unsigned)), _) => Setting::Integer(unsigned.into()),
        (Some(Value::Real(real)), _) => Setting::Real(real),
        (Some(Value::Boolean(boolean)), _) => Setting::Boolean(boolean),
        (Some(Value::Char(byte)), _) => Setting::Char(byte),
        (_, ty) => return Err(choices("`%` takes ", path, &ty)),
    })
}

/// Whether [`set`] changes the variable, or only says whether it could.
#[derive(Clone, Copy, PartialEq)]
pub enum Effect {
    Check,
    Change,
}

/// As in Pascal, a real takes an integer, and a string a character.
#[inline(never)]
pub fn set<S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &mut Machine<'_, S>,
    path: &str,
    value: &Setting<'_>,
    effect: Effect,
) -> Result<(), Reason> {
    let mut view = find(machine, path)?;
    if effect == Effect::Check {
        view = view.dry();
    }
    write(&view, value).ok_or_else(|| choices("`%` takes ", path, view.ty()))
}

fn write(view: &View<'_>, value: &Setting<'_>) -> Option<()> {
    let scalar = match (value, view.ty().clone()) {
        (&Setting::Integer(integer), Type::Int64) if HAS_INT64 => return view.set(integer).ok(),
        (_, Type::Qword) if HAS_INT64 => return view.set(value.as_qword()?).ok(),
        (_, Type::Double) if HAS_DOUBLE => return view.set(value.as_double()?).ok(),
        (Setting::Name(_), Type::Real) if HAS_DOUBLE => {
            Value::Real(value.as_double().filter(|&double| f64::from(double as f32) == double)? as f32)
        }
        (Setting::Text(bytes), ty) if !ty.is_scalar() => return view.set(*bytes).ok(),
        (Setting::Char(byte), ty) if !ty.is_scalar() => return view.set(core::slice::from_ref(byte)).ok(),
        (&Setting::Integer(integer), Type::Real) if (-EXACT_REALS..=EXACT_REALS).contains(&integer) => {
            Value::Real(integer as i32 as f32)
        }
        (&Setting::Integer(integer), _) => match u32::try_from(integer) {
            Ok(unsigned) => Value::Unsigned(unsigned),
            Err(_) => Value::Integer(integer.try_into().ok()?),
        },
        (&Setting::Real(real), _) => Value::Real(real),
        (&Setting::Boolean(boolean), _) => Value::Boolean(boolean),
        (&Setting::Char(byte), _) => Value::Char(byte),
        (Setting::Name(wanted), Type::Enumeration { low, mut names, .. }) => {
            Value::Integer(low.checked_add(names.position(|name| same_name(name, wanted))? as i32)?)
        }
        _ => return None,
    };
    view.set(scalar).ok()
}

#[inline(never)]
pub fn same_name(one: &str, other: &str) -> bool {
    one.len() == other.len() && one.bytes().zip(other.bytes()).all(|(x, y)| x.eq_ignore_ascii_case(&y))
}

/// The scalar or the text that a path such as `week[2].start` leads to.
#[inline(never)]
fn find<'a, S: AsRef<[i32]> + AsMut<[i32]>>(
    machine: &'a mut Machine<'_, S>,
    path: &str,
) -> Result<View<'a>, Reason> {
    let (name, mut rest) = split_name(path);
    let Ok(mut view) = machine.variable(name) else {
        return Err(Reason::of("the script exports no variable `%`", &[Word::Text(name)]));
    };
    while !(rest.is_empty() && is_setting(view.ty())) {
        let reached = path.get(..path.len() - rest.len()).unwrap_or(path);
        (view, rest) = match step(&view, rest) {
            Some(part) => part,
            None if is_setting(view.ty()) => {
                let words = [Word::Text(reached), Word::Text(rest)];
                return Err(Reason::of("`%` is one value: it has no part `%`", &words));
            }
            None => return Err(choices("`%` has parts; ", reached, view.ty())),
        };
    }
    Ok(view)
}

/// Follows the `.field` or `[index]` that `path` begins with.
fn step<'a, 'p>(view: &View<'a>, path: &'p str) -> Option<(View<'a>, &'p str)> {
    let (name, rest) = split_name(path.get(1..)?);
    let part = match (path.as_bytes().first()?, view.ty()) {
        (b'[', &Type::Array { low, .. }) => {
            let position = index(name.as_bytes().strip_suffix(b"]")?)?.checked_sub(low)?;
            view.at(position.try_into().ok()?)
        }
        (b'.', _) => view.field(name),
        _ => return None,
    };
    Some((part.ok()?, rest))
}

/// As `str::parse`, in a fraction of its flash.
fn index(text: &[u8]) -> Option<i32> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let add = |sum: i32, digit: &u8| {
        sum.checked_mul(10)?.checked_add(sign * char::from(*digit).to_digit(10)? as i32)
    };
    digits.iter().try_fold(0, add).filter(|_| !digits.is_empty())
}

#[inline(never)]
fn split_name(path: &str) -> (&str, &str) {
    let end = path.bytes().position(|byte| matches!(byte, b'.' | b'['));
    end.and_then(|end| path.split_at_checked(end)).unwrap_or((path, ""))
}

fn is_setting(ty: &Type<'_>) -> bool {
    ty.is_single() || <str as ToScript>::fits(ty)
}

/// `opening`, of `path`, and then the values that its type has, or its parts.
#[inline(never)]
fn choices(opening: &str, path: &str, ty: &Type<'_>) -> Reason {
    Reason::saying(&|put| {
        say(put, opening, &[Word::Text(path)]);
        say_choices(put, ty);
    })
}

fn say_choices(put: Put<'_>, ty: &Type<'_>) {
    let signed = |low, high| [Word::signed(low), Word::signed(high)];
    let (template, words) = match ty.clone() {
        Type::Integer { low, high } => ("%..%", signed(low, high)),
        Type::Unsigned { low, high } => ("%..%", [Word::unsigned(low), Word::unsigned(high)]),
        Type::Real => ("a finite real", signed(0, 0)),
        Type::Int64 if HAS_INT64 => ("-9223372036854775808..9223372036854775807", signed(0, 0)),
        Type::Qword if HAS_INT64 => ("0..18446744073709551615", signed(0, 0)),
        Type::Double if HAS_DOUBLE => ("a finite double", signed(0, 0)),
        Type::Boolean => ("true or false", signed(0, 0)),
        Type::Char { low, high } => ("%..%", [Word::Quoted(low), Word::Quoted(high)]),
        Type::String { capacity } => ("at most % characters", signed(capacity.into(), 0)),
        Type::LongString { capacity } => ("at most % characters", signed(capacity.into(), 0)),
        Type::Array { low, high, .. } if is_setting(ty) => {
            ("exactly % characters", signed(high.wrapping_sub(low).wrapping_add(1), 0))
        }
        Type::Array { low, high, .. } => ("name an element, from [%] to [%]", signed(low, high)),
        Type::Enumeration { names, .. } => {
            let mut template = "%";
            return names
                .for_each(|name| say(put, core::mem::replace(&mut template, ", %"), &[Word::Text(name)]));
        }
        Type::Record { fields, .. } => {
            let mut template = "name a field: .%";
            return fields.for_each(|field| {
                say(put, core::mem::replace(&mut template, ", .%"), &[Word::Text(field.name)])
            });
        }
        _ => ("nothing that can be sent", signed(0, 0)),
    };
    say(put, template, &words);
}
