//! The value of a device's variable, with the numerals of the wire read as the numbers that they spell.

use std::fmt;

use pmachine_update::{Numeral, Setting};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Integer(i64),
    /// A `qword` that is too large for [`Self::Integer`].
    Qword(u64),
    Real(f32),
    Double(f64),
    Boolean(bool),
    Char(u8),
    /// A value of an enumeration.
    Name(String),
    Text(Vec<u8>),
}

impl Value {
    /// Lends it to `send` as the wire has it.
    pub(crate) fn with_setting<T>(&self, send: impl FnOnce(Setting<'_>) -> T) -> T {
        match *self {
            Self::Integer(integer) => send(Setting::Integer(integer)),
            Self::Qword(unsigned) => send(Numeral::from(unsigned).setting()),
            Self::Real(real) => send(Setting::Real(real)),
            Self::Double(double) => send(Numeral::from(double).setting()),
            Self::Boolean(boolean) => send(Setting::Boolean(boolean)),
            Self::Char(byte) => send(Setting::Char(byte)),
            Self::Name(ref name) => send(Setting::Name(name)),
            Self::Text(ref bytes) => send(Setting::Text(bytes)),
        }
    }
}

impl From<Setting<'_>> for Value {
    fn from(setting: Setting<'_>) -> Self {
        match setting {
            Setting::Integer(integer) => Self::Integer(integer),
            Setting::Real(real) => Self::Real(real),
            Setting::Boolean(boolean) => Self::Boolean(boolean),
            Setting::Char(byte) => Self::Char(byte),
            Setting::Name(name) if is_double(name) => {
                Self::Double(setting.as_double().unwrap_or_else(|| {
                    let is_spelt = |&infinity: &f64| Numeral::from(infinity).setting() == setting;
                    [f64::INFINITY, f64::NEG_INFINITY].into_iter().find(is_spelt).unwrap_or(f64::NAN)
                }))
            }
            Setting::Name(name) => setting.as_qword().map_or_else(|| Self::Name(name.into()), Self::Qword),
            Setting::Text(bytes) => Self::Text(bytes.into()),
            other => Self::Name(format!("{other:?}")),
        }
    }
}

/// Whether a [`Setting::Name`] is the numeral of a `double`, which always has a point.
fn is_double(name: &str) -> bool {
    name.starts_with(|first: char| first == '-' || first.is_ascii_digit()) && name.contains('.')
}

/// As a user would type it. A text may have control characters.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Qword(unsigned) => unsigned.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::Double(double) if double.is_finite() => format!("{double:?}").trim_end_matches(".0").fmt(f),
            Self::Double(_) => "not finite".fmt(f),
            Self::Boolean(boolean) => boolean.fmt(f),
            Self::Char(byte) => char::from(*byte).fmt(f),
            Self::Name(name) => name.fmt(f),
            Self::Text(bytes) => String::from_utf8_lossy(bytes).fmt(f),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numerals_come_back_as_their_numbers() {
        let back = |value: &Value| value.with_setting(|setting| Value::from(setting));
        let doubles =
            [100.0, -0.30000000000000004, 1e300, f64::INFINITY, f64::NEG_INFINITY].map(Value::Double);
        for value in doubles.into_iter().chain([Value::Qword(u64::MAX), Value::Name("eco".into())]) {
            assert_eq!(back(&value), value);
        }
        assert!(matches!(back(&Value::Double(f64::NAN)), Value::Double(double) if double.is_nan()));
    }
}
