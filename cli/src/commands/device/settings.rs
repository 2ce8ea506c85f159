//! `pmachine device get` and `set`: exported variables, to and from text.

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{ClientError, Setting};

use super::Connection;
use crate::failure::{Failure, Outcome, print};

pub fn get(device: &mut Connection, name: &str) -> Outcome {
    print(printable(&text(device.ask(|client| client.get(name))?)) + "\n")
}

pub fn set(device: &mut Connection, name: &str, text: &str) -> Outcome {
    // The present value says what kind of value the text is meant to be. A string may be too long
    // to be sent, and any other refusal will come again.
    let present = device.ask(|client| match client.get(name) {
        Err(ClientError::Refused(_)) => Ok(Setting::Text(&[])),
        present => present,
    })?;
    let value = parse(present, text).map_err(|expected| {
        Failure::refused(format_args!("`{}` takes {expected}, not `{}`", printable(name), printable(text)))
    })?;
    device.ask(|client| client.set(name, value))
}

pub fn text(value: Setting<'_>) -> String {
    match value {
        Setting::Integer(integer) => integer.to_string(),
        Setting::Real(real) => real.to_string(),
        Setting::Boolean(boolean) => boolean.to_string(),
        Setting::Char(byte) => char::from(byte).into(),
        Setting::Name(name) => name.into(),
        Setting::Text(bytes) => String::from_utf8_lossy(bytes).into(),
        other => format!("{other:?}"),
    }
}

/// A value of the same kind as `like`, or what the text should have been.
fn parse<'a>(like: Setting<'_>, text: &'a str) -> Result<Setting<'a>, &'static str> {
    match like {
        Setting::Integer(_) => text.parse().map(Setting::Integer).or(Err("an integer")),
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
