//! `pmachine device get` and `set`: exported variables and stored settings, to and from text.

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{Client, ClientError, Numeral, Setting};

use super::Connection;
use crate::failure::{Failure, Outcome, print};

/// A device that never ends its list of settings is not followed further.
pub const MAX_SETTINGS: u32 = 10_000;

pub fn get(device: &mut Connection, name: &str) -> Outcome {
    print(printable(&text(device.ask(|client| client.get(name))?)) + "\n")
}

pub fn set(device: &mut Connection, name: &str, text: &str, temporary: bool) -> Outcome {
    let is_stored = device.ask(Client::details)?.is_some_and(|details| details.stores_settings);
    // The present value says what kind of value the text is meant to be. A string may be too long
    // to be sent, and any other refusal will come again.
    let present = device.ask(|client| match client.get(name) {
        Err(ClientError::Refused(_)) => Ok(Setting::Text(&[])),
        present => present,
    })?;
    let mut numeral = None;
    let value = parse(present, text, &mut numeral).map_err(|expected| {
        Failure::refused(format_args!("`{}` takes {expected}, not `{}`", printable(name), printable(text)))
    })?;
    device.ask(|client| match (is_stored, temporary) {
        (true, false) => client.store(name, value),
        (true, true) => client.set_temporarily(name, value),
        (false, _) => client.set(name, value),
    })
}

/// Each stored setting as `name = value`, and whether the script drops it.
pub fn stored(device: &mut Connection) -> Outcome<Vec<(String, bool)>> {
    let mut all = Vec::new();
    for index in 0..MAX_SETTINGS {
        let Some(stored) = device.ask_if_allowed(|client| client.stored(index))?.flatten() else { break };
        all.push((printable(&format!("{} = {}", stored.name, text(stored.value))), stored.is_dropped));
    }
    Ok(all)
}

pub const DROPPED: &str = "the script has no such variable, or its type does not take the value";

/// After a change of script, says which settings did not carry over.
pub fn report_dropped(device: &mut Connection) -> Outcome {
    let dropped = stored(device)?.into_iter().filter(|&(_, is_dropped)| is_dropped);
    print(String::from_iter(dropped.map(|(setting, _)| format!("dropped {setting}: {DROPPED}\n"))))
}

pub fn text(value: Setting<'_>) -> String {
    match value {
        Setting::Integer(integer) => integer.to_string(),
        Setting::Real(real) => real.to_string(),
        Setting::Boolean(boolean) => boolean.to_string(),
        Setting::Char(byte) => char::from(byte).into(),
        Setting::Name(name) => match value.as_double().filter(|_| is_double(name)) {
            Some(double) => format!("{double:?}").trim_end_matches(".0").into(),
            None if is_double(name) => "not finite".into(),
            None => name.into(),
        },
        Setting::Text(bytes) => String::from_utf8_lossy(bytes).into(),
        other => format!("{other:?}"),
    }
}

/// Whether a [`Setting::Name`] is the numeral of a `double`, which always has a point.
fn is_double(name: &str) -> bool {
    name.starts_with(|first: char| first == '-' || first.is_ascii_digit()) && name.contains('.')
}

/// A value of the same kind as `like`, or what the text should have been. It may borrow `numeral`.
fn parse<'a>(
    like: Setting<'_>,
    text: &'a str,
    numeral: &'a mut Option<Numeral>,
) -> Result<Setting<'a>, &'static str> {
    match like {
        _ if matches!(like, Setting::Integer(_)) || like.as_qword().is_some() => {
            match (text.parse(), text.parse::<u64>()) {
                (Ok(integer), _) => Ok(Setting::Integer(integer)),
                (_, Ok(unsigned)) => Ok(numeral.insert(unsigned.into()).setting()),
                _ => Err("an integer"),
            }
        }
        Setting::Name(name) if is_double(name) => {
            let double = text.parse().ok().filter(|double: &f64| double.is_finite());
            Ok(numeral.insert(double.ok_or("a finite double")?.into()).setting())
        }
        Setting::Real(_) => {
            text.parse().ok().filter(|real: &f32| real.is_finite()).map(Setting::Real).ok_or("a finite real")
        }
        Setting::Boolean(_) => text.to_lowercase().parse().map(Setting::Boolean).or(Err("true or false")),
        Setting::Char(_) => {
            let byte = text.parse::<char>().ok().and_then(|character| u8::try_from(character).ok());
            byte.map(Setting::Char).ok_or("one character")
        }
        Setting::Name(_) => Ok(Setting::Name(text)),
        _ => Ok(Setting::Text(text.as_bytes())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_numbers_are_shown_as_they_were_typed() {
        let (qword, double) = (Numeral::from(u64::MAX), Numeral::from(f64::NAN));
        let (small, qword, double) = (Setting::Integer(0), qword.setting(), double.setting());
        for (like, typed, shown) in [
            (small, "18446744073709551615", Ok("18446744073709551615")),
            (small, "18446744073709551616", Err("an integer")),
            (qword, "+7", Ok("7")),
            (qword, "0.5", Err("an integer")),
            (double, "100", Ok("100")),
            (double, "-0.30000000000000004", Ok("-0.30000000000000004")),
            (double, "1e300", Ok("1e300")),
            (double, "1e400", Err("a finite double")),
            (Setting::Name("eco"), "boost", Ok("boost")),
        ] {
            assert_eq!(parse(like, typed, &mut None).map(text), shown.map(String::from));
        }
    }
}
