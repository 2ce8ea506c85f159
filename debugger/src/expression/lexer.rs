//! The tokens of an expression.

use crate::Outcome;
use crate::datum::{Datum, Kind};

const SYMBOLS: [&str; 18] =
    ["<>", "<=", ">=", "..", "<", ">", "=", "+", "-", "*", "/", "(", ")", "[", "]", ",", ".", "^"];

/// A word, a symbol or a constant, as it was written.
pub struct Token<'a> {
    pub text: &'a str,
    pub constant: Option<Datum>,
}

pub fn tokens(mut rest: &str) -> Outcome<Vec<Token<'_>>> {
    let mut tokens = Vec::new();
    loop {
        rest = rest.trim_start();
        let (length, constant) = match rest.chars().next() {
            None => return Ok(tokens),
            Some('\'' | '#') => text(rest).map(|(length, datum)| (length, Some(datum)))?,
            Some('0'..='9' | '$' | '%' | '&') => number(rest).map(|(length, datum)| (length, Some(datum)))?,
            Some('a'..='z' | 'A'..='Z' | '_') => (word_length(rest), None),
            Some('@') if let length @ 1.. = word_length(&rest[1..]) => {
                (1 + length, Some(Datum::Routine(Some(rest[1..=length].into()))))
            }
            Some(stray) => {
                let symbol = SYMBOLS.iter().find(|&symbol| rest.starts_with(symbol));
                (symbol.ok_or_else(|| format!("{stray:?} has no place in an expression"))?.len(), None)
            }
        };
        tokens.push(Token { text: &rest[..length], constant });
        rest = &rest[length..];
    }
}

fn word_length(text: &str) -> usize {
    text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len())
}

/// The number that a text begins with, and its length.
fn number(text: &str) -> Outcome<(usize, Datum)> {
    let radix =
        [("$", 16), ("%", 2), ("&", 8)].into_iter().find(|(sign, _)| text.starts_with(sign)).map(|it| it.1);
    let start = usize::from(radix.is_some());
    let mut length = start + word_length(&text[start..]);
    // A fraction, and then the sign of an exponent, each before a digit.
    for marks in [".", "+-"].into_iter().filter(|_| radix.is_none()) {
        let digits = text[length..]
            .strip_prefix(|c| marks.contains(c))
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if let Some(digits) = digits.filter(|_| marks == "." || text[..length].ends_with(['e', 'E'])) {
            length += 1 + word_length(digits);
        }
    }
    let numeral = &text[..length];
    let whole = u64::from_str_radix(&numeral[start..], radix.unwrap_or(10)).ok().map(Datum::integer);
    let real =
        || numeral.parse::<f64>().ok().filter(|it| it.is_finite() && numeral.contains(['.', 'e', 'E']));
    let datum = whole.or_else(|| real().map(|real| Datum::Real(real, !(real as f32).is_finite())));
    Ok((length, datum.ok_or_else(|| format!("`{numeral}` is not a number that Pascal has"))?))
}

/// The same for quoted text and codes of characters.
fn text(all: &str) -> Outcome<(usize, Datum)> {
    let (mut rest, mut bytes) = (all, Vec::new());
    loop {
        if let Some(quoted) = rest.strip_prefix('\'') {
            let (inside, after) = quoted.split_once('\'').ok_or("a string lacks its closing quote")?;
            bytes.extend(inside.bytes().chain(after.starts_with('\'').then_some(b'\'')));
            rest = after;
        } else if let Some(code) = rest.strip_prefix('#') {
            let Ok((length, Datum::Ordinal(_, byte @ 0..=255))) = number(code) else {
                return Err("`#` must have a code from 0 to 255".into());
            };
            bytes.push(byte as u8);
            rest = &code[length..];
        } else {
            let datum = if let [byte] = bytes[..] {
                Datum::Ordinal(Kind::Char, byte.into())
            } else {
                Datum::Text(bytes)
            };
            return Ok((all.len() - rest.len(), datum));
        }
    }
}
