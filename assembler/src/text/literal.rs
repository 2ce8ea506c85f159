//! Literals of P-code: numbers, booleans, characters and strings, read and written.

use std::fmt::Write;
use std::ops::RangeInclusive;

use super::fields::Field;
use crate::diagnostic::Diagnostic;
use crate::pcode::Type;
use crate::source::Source;

pub const INT: RangeInclusive<i64> = i32::MIN as i64..=i32::MAX as i64;
pub const COUNT: RangeInclusive<i64> = 0..=i32::MAX as i64;
pub const UNSIGNED: RangeInclusive<i64> = 0..=u32::MAX as i64;

/// The error for a field that is not `what`.
pub fn expected(field: Field<'_>, what: &str) -> Diagnostic {
    Diagnostic::error(field.span, format!("expected {what}, found `{}`", field.text))
}

/// A decimal or hexadecimal integer. One too large for any operand comes back as the largest.
pub fn any_integer(text: &str) -> Option<i64> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (radix, digits) =
        digits.strip_prefix("0x").or(digits.strip_prefix("0X")).map_or((10, digits), |hex| (16, hex));
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return None;
    }
    let size = i64::from_str_radix(digits, radix).unwrap_or(i64::MAX);
    Some(if text.starts_with('-') { -size } else { size })
}

/// An integer within `range`, as the bits of a cell.
pub fn integer(field: Field<'_>, range: RangeInclusive<i64>) -> Result<i32, Diagnostic> {
    match any_integer(field.text) {
        Some(value) if range.contains(&value) => Ok(value as i32),
        Some(_) => {
            Err(Diagnostic::error(field.span, format!("the literal `{}` is out of range", field.text))
                .label(format!("it must be in {}..{}", range.start(), range.end())))
        }
        None => Err(expected(field, "an integer")),
    }
}

/// The cell for a constant of type `ty`.
pub fn constant(ty: Type, field: Field<'_>) -> Result<i32, Diagnostic> {
    match ty {
        Type::Integer | Type::Address => integer(field, INT),
        Type::Unsigned => integer(field, UNSIGNED),
        Type::Wrapping => integer(field, *INT.start()..=*UNSIGNED.end()),
        Type::Boolean => match field.text.to_ascii_lowercase().as_str() {
            "t" | "true" | "1" => Ok(1),
            "f" | "false" | "0" => Ok(0),
            _ => Err(expected(field, "`t`, `f`, `true` or `false`")),
        },
        Type::Char if any_integer(field.text).is_some() => integer(field, 0..=255),
        Type::Char => character(field),
        Type::Real => match field.text.parse::<f32>() {
            Ok(real) if real.is_finite() => Ok(real.to_bits() as i32),
            Ok(_) if field.text.contains(|c: char| c.is_ascii_digit()) => {
                Err(Diagnostic::error(field.span, format!("the literal `{}` is out of range", field.text))
                    .label("the largest real is about 3.4e38"))
            }
            _ => Err(expected(field, "a real")),
        },
    }
}

fn character(field: Field<'_>) -> Result<i32, Diagnostic> {
    let wrong = || expected(field, "one character in single quotes, or its code");
    let inner = field.text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')).ok_or_else(wrong)?;
    let mut chars = inner.chars();
    let code = match chars.next().ok_or_else(wrong)? {
        '\\' if inner.len() > 1 => escape(&mut chars).ok_or_else(wrong)?,
        c => u8::try_from(c).map_err(|_| {
            Diagnostic::error(field.span, format!("the literal {} is out of range", field.text))
                .label("a character is one byte")
        })?,
    };
    if chars.next().is_some() { Err(wrong()) } else { Ok(code.into()) }
}

/// The byte for what follows a backslash.
fn escape(chars: &mut std::str::Chars<'_>) -> Option<u8> {
    Some(match chars.next()? {
        'n' => b'\n',
        't' => b'\t',
        'r' => b'\r',
        '0' => 0,
        'a' => 7,
        'b' => 8,
        'v' => 11,
        'f' => 12,
        'e' => 27,
        'x' => (chars.next()?.to_digit(16)? * 16 + chars.next()?.to_digit(16)?) as u8,
        c @ ('\\' | '\'' | '"') => c as u8,
        _ => return None,
    })
}

/// The bytes of a string in double quotes.
pub fn string(field: Field<'_>, source: &Source) -> Result<Vec<u8>, Diagnostic> {
    let wrong = || expected(field, "a string in double quotes");
    let mut rest = field.text.strip_prefix('"').and_then(|text| text.strip_suffix('"')).ok_or_else(wrong)?;
    let mut bytes = Vec::new();
    while let Some((plain, escaped)) = rest.split_once('\\') {
        bytes.extend(source.literal_bytes(plain));
        let mut chars = escaped.chars();
        bytes.push(escape(&mut chars).ok_or_else(|| wrong().label("it has an unknown escape"))?);
        rest = chars.as_str();
    }
    bytes.extend(source.literal_bytes(rest));
    Ok(bytes)
}

/// `bytes` in double quotes, as [`string`] reads them.
pub fn quote(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        let _ = if byte == b'\'' { text.write_char('\'') } else { write!(text, "{}", byte.escape_ascii()) };
    }
    text + "\""
}

/// A cell, as [`constant`] reads it.
pub fn constant_text(ty: Type, cell: i32) -> String {
    match (ty, u8::try_from(cell)) {
        (Type::Boolean, Ok(0)) => "f".into(),
        (Type::Boolean, Ok(1)) => "t".into(),
        (Type::Char, Ok(byte @ (b' '..=b'~' | b'\n' | b'\t'))) => format!("'{}'", byte.escape_ascii()),
        (Type::Real, _) => format!("{:?}", f32::from_bits(cell as u32)),
        (Type::Unsigned, _) => (cell as u32).to_string(),
        _ => cell.to_string(),
    }
}
