//! `pmachine device set`, whose value comes as text, and stored settings in words.

use pmachine_assembler::diagnostic::printable;
use pmachine_remote::{Connection, StoredSetting, Value};

use crate::failure::{Failure, Outcome, print};

pub const DROPPED: &str = "the script has no such variable, or its type does not take the value";

pub fn set(device: &mut Connection, name: &str, text: &str, temporary: bool) -> Outcome {
    // The present value says what kind of value the text is meant to be. A string may be too long
    // to be sent, and any other refusal will come again.
    let present = device.variable(name)?.value.unwrap_or(Value::Text(Vec::new()));
    let value = parse(&present, text).map_err(|expected| {
        Failure::refused(format_args!("`{}` takes {expected}, not `{}`", printable(name), printable(text)))
    })?;
    Ok(device.set(name, &value, temporary)?)
}

pub fn equation(setting: &StoredSetting) -> String {
    printable(&format!("{} = {}", setting.name, setting.value))
}

/// After a change of script, says which settings did not carry over.
pub fn report_dropped(device: &mut Connection) -> Outcome {
    let line = |setting| format!("dropped {}: {DROPPED}\n", equation(setting));
    print(String::from_iter(device.dropped()?.iter().map(line)))
}

/// A value of the same kind as `like`, or what the text should have been.
fn parse(like: &Value, text: &str) -> Result<Value, &'static str> {
    match like {
        Value::Integer(_) | Value::Qword(_) => {
            text.parse().map(Value::Integer).or(text.parse().map(Value::Qword)).or(Err("an integer"))
        }
        Value::Double(_) => {
            let double = text.parse().ok().filter(|double: &f64| double.is_finite());
            double.map(Value::Double).ok_or("a finite double")
        }
        Value::Real(_) => {
            text.parse().ok().filter(|real: &f32| real.is_finite()).map(Value::Real).ok_or("a finite real")
        }
        Value::Boolean(_) => text.to_lowercase().parse().map(Value::Boolean).or(Err("true or false")),
        Value::Char(_) => {
            let byte = text.parse::<char>().ok().and_then(|character| u8::try_from(character).ok());
            byte.map(Value::Char).ok_or("one character")
        }
        Value::Name(_) => Ok(Value::Name(text.into())),
        Value::Text(_) => Ok(Value::Text(text.into())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_numbers_are_shown_as_they_were_typed() {
        let (small, qword, double) = (&Value::Integer(0), &Value::Qword(u64::MAX), &Value::Double(f64::NAN));
        for (like, typed, shown) in [
            (small, "18446744073709551615", Ok("18446744073709551615")),
            (small, "18446744073709551616", Err("an integer")),
            (qword, "+7", Ok("7")),
            (qword, "0.5", Err("an integer")),
            (double, "100", Ok("100")),
            (double, "-0.30000000000000004", Ok("-0.30000000000000004")),
            (double, "1e300", Ok("1e300")),
            (double, "1e400", Err("a finite double")),
            (&Value::Name("eco".into()), "boost", Ok("boost")),
        ] {
            assert_eq!(parse(like, typed).map(|value| value.to_string()), shown.map(String::from));
        }
    }
}
