//! `pmachine device get` and `set`: exported variables and stored settings, to and from text.

use pmachine_assembler::diagnostic::printable;
use pmachine_update::{Client, ClientError, Setting};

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
    let value = parse(present, text).map_err(|expected| {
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
