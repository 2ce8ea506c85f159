//! A script's exported variables, as the desktop reads and changes them.

use pmachine_core::interface::{Exported, Type};
use pmachine_core::words::{Put, Word, say};
use pmachine_core::{Features, Machine, Program};

use crate::place::{Characters, Place};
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
    let place = find(machine, path)?;
    read(&place, text).ok_or_else(|| choices("`%` takes ", path, &place))
}

fn read<'a>(place: &Place<'a>, text: &'a mut Text) -> Option<Setting<'a>> {
    let cell = place.get(0);
    if let Some(Characters { length_units, capacity, .. }) = place.characters() {
        let length = match length_units {
            0 => capacity,
            1 => cell.max(0) as usize,
            _ => (cell | place.get(1) << 8).max(0) as usize,
        };
        (0..length.min(capacity)).for_each(|at| _ = text.push(place.get(length_units + at) as u8));
        return Some(Setting::Text(text));
    }
    let wide = || u64::from(cell as u32) | u64::from(place.get(1) as u32) << 32;
    Some(match &place.ty {
        Type::Enumeration { low, names, .. } => names
            .clone()
            .nth(cell.wrapping_sub(*low) as u32 as usize)
            .map_or(Setting::Integer(cell.into()), Setting::Name),
        Type::Integer { .. } => Setting::Integer(cell.into()),
        Type::Unsigned { .. } => Setting::Integer((cell as u32).into()),
        Type::Real => Setting::Real(f32::from_bits(cell as u32)),
        Type::Boolean => Setting::Boolean(cell != 0),
        Type::Char { .. } => Setting::Char(cell as u8),
        Type::Double if HAS_DOUBLE => Numeral::from(f64::from_bits(wide())).setting_in(text),
        Type::Qword if HAS_INT64 && wide() > i64::MAX as u64 => Numeral::from(wide()).setting_in(text),
        Type::Int64 | Type::Qword if HAS_INT64 => Setting::Integer(wide() as i64),
        _ => return None,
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
    let place = find(machine, path)?;
    write(&place, value, effect).ok_or_else(|| choices("`%` takes ", path, &place))
}

/// It writes all of the value, or nothing.
fn write(place: &Place<'_>, value: &Setting<'_>, effect: Effect) -> Option<()> {
    let put = |unit, cell| {
        if effect == Effect::Change {
            place.put(unit, cell);
        }
    };
    if let Some(Characters { length_units, capacity, low, high }) = place.characters() {
        let bytes = match value {
            Setting::Text(bytes) => bytes,
            Setting::Char(byte) => core::slice::from_ref(byte),
            _ => return None,
        };
        let fits = if length_units == 0 { bytes.len() == capacity } else { bytes.len() <= capacity };
        if !fits || !bytes.iter().all(|byte| (low..=high).contains(byte)) {
            return None;
        }
        (0..length_units).for_each(|unit| put(unit, (bytes.len() >> (8 * unit) & 0xff) as i32));
        bytes.iter().enumerate().for_each(|(at, &byte)| put(length_units + at, byte.into()));
    } else if place.ty.is_wide() {
        let bits = wide_bits(&place.ty, value)?;
        put(0, bits as i32);
        put(1, (bits >> 32) as i32);
    } else {
        put(0, cell(&place.ty, value)?);
    }
    Some(())
}

/// A value as a type of one cell has it, if it is of that type.
fn cell(ty: &Type<'_>, value: &Setting<'_>) -> Option<i32> {
    let finite = |real: f32| real.is_finite().then_some(real.to_bits() as i32);
    match (ty, value) {
        (
            &(Type::Integer { low, high } | Type::Enumeration { low, high, .. }),
            &Setting::Integer(integer),
        ) => integer.try_into().ok().filter(|cell| (low..=high).contains(cell)),
        (&Type::Unsigned { low, high }, &Setting::Integer(integer)) => {
            u32::try_from(integer).ok().filter(|cell| (low..=high).contains(cell)).map(u32::cast_signed)
        }
        (Type::Enumeration { low, high, names }, Setting::Name(wanted)) => {
            let position = names.clone().position(|name| same_name(name, wanted))?;
            low.checked_add(position as i32).filter(|cell| cell <= high)
        }
        (Type::Real, &Setting::Real(real)) => finite(real),
        (Type::Real, &Setting::Integer(integer)) if (-EXACT_REALS..=EXACT_REALS).contains(&integer) => {
            Some((integer as i32 as f32).to_bits() as i32)
        }
        (Type::Real, Setting::Name(_)) if HAS_DOUBLE => {
            finite(value.as_double().filter(|&double| f64::from(double as f32) == double)? as f32)
        }
        (Type::Boolean, &Setting::Boolean(boolean)) => Some(boolean.into()),
        (&Type::Char { low, high }, &Setting::Char(byte)) if (low..=high).contains(&byte) => {
            Some(byte.into())
        }
        _ => None,
    }
}

/// The same for a type of two cells.
fn wide_bits(ty: &Type<'_>, value: &Setting<'_>) -> Option<u64> {
    match (ty, value) {
        (Type::Int64, &Setting::Integer(integer)) if HAS_INT64 => Some(integer as u64),
        (Type::Qword, _) if HAS_INT64 => value.as_qword(),
        (Type::Double, _) if HAS_DOUBLE => {
            value.as_double().filter(|double| double.is_finite()).map(f64::to_bits)
        }
        _ => None,
    }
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
) -> Result<Place<'a>, Reason> {
    let (name, mut rest) = split_name(path);
    let missing = || Reason::of("the script exports no variable `%`", &[Word::Text(name)]);
    let Some(mut place) = machine.program().and_then(|it| Place::of_variable(&it, machine.store_mut(), name))
    else {
        return Err(missing());
    };
    loop {
        let units = place.setting_units();
        if let Some(units) = units.filter(|_| rest.is_empty()) {
            return if place.has_room(units) { Ok(place) } else { Err(missing()) };
        }
        let reached = path.get(..path.len() - rest.len()).unwrap_or(path);
        rest = match step(&mut place, rest) {
            Some(rest) => rest,
            None if units.is_some() => {
                let words = [Word::Text(reached), Word::Text(rest)];
                return Err(Reason::of("`%` is one value: it has no part `%`", &words));
            }
            None => return Err(choices("`%` has parts; ", reached, &place)),
        };
    }
}

/// Follows the `.field` or `[index]` that `path` begins with, and gives the rest.
fn step<'p>(place: &mut Place<'_>, path: &'p str) -> Option<&'p str> {
    let (name, rest) = split_name(path.get(1..)?);
    match path.as_bytes().first()? {
        b'[' => place.enter_element(index(name.as_bytes().strip_suffix(b"]")?)?)?,
        b'.' => place.enter_field(name)?,
        _ => return None,
    }
    Some(rest)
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

/// `opening`, of `path`, and then the values that its type has, or its parts.
#[inline(never)]
fn choices(opening: &str, path: &str, place: &Place<'_>) -> Reason {
    Reason::saying(&|put| {
        say(put, opening, &[Word::Text(path)]);
        say_choices(put, place);
    })
}

fn say_choices(put: Put<'_>, place: &Place<'_>) {
    let signed = |low, high| [Word::signed(low), Word::signed(high)];
    let (template, words) = match place.ty {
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
        Type::Array { low, high, .. } if place.characters().is_some() => {
            ("exactly % characters", signed(high.wrapping_sub(low).wrapping_add(1), 0))
        }
        Type::Array { low, high, .. } => ("name an element, from [%] to [%]", signed(low, high)),
        Type::Enumeration { ref names, .. } => {
            let mut template = "%";
            return names
                .clone()
                .for_each(|name| say(put, core::mem::replace(&mut template, ", %"), &[Word::Text(name)]));
        }
        Type::Record { ref fields, .. } => {
            let mut template = "name a field: .%";
            return fields.clone().for_each(|field| {
                say(put, core::mem::replace(&mut template, ", .%"), &[Word::Text(field.name)])
            });
        }
        _ => ("nothing that can be sent", signed(0, 0)),
    };
    say(put, template, &words);
}
