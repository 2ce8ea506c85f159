//! Values as Pascal writes them.

use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::pcode::symbols::Form;

use crate::datum::{Datum, Kind};
use crate::place::{Held, Value};
use crate::{Inspector, Shape};

/// After so many bytes, the rest of a record or an array is left out.
const LONGEST: usize = 200;

/// The same for a string or a set, which have no parts to look at.
const LONGEST_WHOLE: usize = 2000;

/// Parts that lie deeper are left out.
const DEEPEST: usize = 8;

/// A string constant, with `#10` and the like for what cannot be seen.
fn quoted(bytes: &[u8]) -> String {
    let (mut text, mut is_open) = (String::new(), false);
    let mut put = |piece: &str, is_visible: bool| {
        if std::mem::replace(&mut is_open, is_visible) != is_visible {
            text.push('\'');
        }
        text += piece;
    };
    let codes = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("#{byte}")));
    for chunk in bytes[..bytes.len().min(LONGEST_WHOLE)].utf8_chunks() {
        for character in chunk.valid().chars().map(String::from) {
            match character.as_str() {
                "'" => put("''", true),
                seen if !seen.contains(char::is_control) && printable(seen) == seen => put(seen, true),
                unseen => put(&codes(unseen.as_bytes()), false),
            }
        }
        if !chunk.invalid().is_empty() {
            put(&codes(chunk.invalid()), false);
        }
    }
    put(if bytes.len() > LONGEST_WHOLE { "…" } else { "" }, false);
    if text.is_empty() { "''".into() } else { text }
}

fn real_text(number: f64, is_double: bool) -> String {
    match if is_double { number } else { (number as f32).into() } {
        number if number.is_nan() => "Nan".into(),
        f64::INFINITY => "+Inf".into(),
        f64::NEG_INFINITY => "-Inf".into(),
        number if is_double => format!("{number:?}"),
        number => format!("{:?}", number as f32),
    }
}

impl Inspector<'_> {
    /// A value on one line, as a constant of its type is written. A pointer is `@` and its address. A long value is cut.
    pub fn text(&self, value: &Value) -> String {
        let mut text = String::new();
        self.write(value, 0, &mut text);
        text
    }

    /// The name of a value's type.
    pub fn type_name(&self, value: &Value) -> String {
        let named = |&ty| self.debugger.ty(ty).name.as_str();
        printable(match &value.0 {
            Held::Place(place) => named(&place.ty),
            Held::Lost(ty, _) | Held::Datum(Datum::Ordinal(Kind::Enumeration(ty), _)) => named(ty),
            Held::Datum(Datum::Ordinal(Kind::Char, _)) => "char",
            Held::Datum(Datum::Real(_, true)) => "double",
            Held::Datum(datum) => datum.sort().split_once(' ').map_or("", |(_, noun)| noun),
        })
    }

    fn write(&self, value: &Value, depth: usize, text: &mut String) {
        let (separator, has_names) = match (self.read(value), self.shape(value), &value.0) {
            // In a list, a long string gives way as the list does.
            (Ok(Datum::Text(bytes)), ..) if depth > 0 && bytes.len() > LONGEST => {
                return *text += &(quoted(&bytes[..LONGEST]) + "…");
            }
            (Ok(datum), ..) => return *text += &self.datum_text(&datum),
            (_, Shape::Record, _) => ("; ", true),
            (_, Shape::Array(_), _) => (", ", false),
            (_, _, Held::Place(place)) if self.debugger.ty(place.ty).form == Form::Opaque => {
                return *text += &format!("<{}>", self.type_name(value));
            }
            (Err(cause), ..) => return *text += &format!("<{}>", printable(&cause)),
        };
        text.push('(');
        for (position, part) in self.parts(value, 0, LONGEST).iter().enumerate() {
            *text += if position > 0 { separator } else { "" };
            if text.len() >= LONGEST || depth == DEEPEST {
                text.push('…');
                break;
            } else if has_names {
                *text += &format!("{}: ", printable(&part.name));
            }
            self.write(&part.value, depth + 1, text);
        }
        text.push(')');
    }

    /// The name of a value of an enumeration.
    pub fn name_of(&self, kind: Kind, number: i128) -> Option<&str> {
        let Kind::Enumeration(ty) = kind else { return None };
        let Form::Enumeration(names) = &self.debugger.ty(ty).form else { return None };
        names.get(usize::try_from(number).ok()?).map(String::as_str)
    }

    pub(crate) fn datum_text(&self, datum: &Datum) -> String {
        match *datum {
            Datum::Ordinal(Kind::Integer, number) => number.to_string(),
            Datum::Ordinal(Kind::Boolean, number @ (0 | 1)) => (number == 1).to_string(),
            Datum::Ordinal(Kind::Char, byte @ 0..=255) => quoted(&[byte as u8]),
            Datum::Ordinal(kind, number) => match self.name_of(kind, number) {
                Some(name) => printable(name),
                None => format!("{}({number})", self.type_name(&datum.clone().into())),
            },
            Datum::Real(number, is_double) => real_text(number, is_double),
            Datum::Text(ref bytes) => quoted(bytes),
            Datum::Set(kind, ref runs) => {
                let member = |number| self.datum_text(&Datum::Ordinal(kind.unwrap_or(Kind::Integer), number));
                let shown = runs.iter().take(LONGEST).map(|&(first, last)| match last - first {
                    0 => member(first),
                    1 => format!("{}, {}", member(first), member(last)),
                    _ => format!("{}..{}", member(first), member(last)),
                });
                format!(
                    "[{}{}]",
                    Vec::from_iter(shown).join(", "),
                    if runs.len() > LONGEST { ", …" } else { "" }
                )
            }
            Datum::Pointer(_, 0) | Datum::Routine(None) => "nil".into(),
            Datum::Pointer(_, address) => format!("@{address}"),
            Datum::Routine(Some(ref name)) => format!("@{}", printable(name)),
        }
    }
}
