//! Messages without `core::fmt`, for firmware that must send them in words and has no flash to spare.
//! This crate's `Display` and `pmachine-update` share it. It is not a stable interface.

use core::fmt;
use core::str::Chars;

use crate::isa::Type;
use crate::text;

/// Takes a message, a character at a time.
pub type Put<'a> = &'a mut dyn FnMut(char);

/// What stands for a `%` of a template.
#[derive(Clone, Copy)]
pub enum Word<'a> {
    /// As it is, except that control characters are escaped.
    Text(&'a str),
    /// A cell of this type. A character shows as its code, and a boolean as a word.
    Cell(Type, i32),
    /// A character as a literal, in quotes.
    Quoted(u8),
    /// `0x` and a number, with at least so many digits.
    Hexadecimal(u32, u8),
}

impl Word<'_> {
    /// A signed number.
    pub const fn signed(number: i32) -> Self {
        Self::Cell(Type::Integer, number)
    }

    /// An unsigned number.
    pub const fn unsigned(number: u32) -> Self {
        Self::Cell(Type::Unsigned, number as i32)
    }

    /// Writes it.
    #[inline(never)]
    pub fn say(self, put: Put<'_>) {
        match self {
            Self::Text(text) => characters(text).for_each(|character| escape(character, put)),
            Self::Cell(Type::Boolean, cell) => say(put, if cell == 0 { "false" } else { "true" }, &[]),
            Self::Cell(ty, cell) => {
                let ty = if ty == Type::Char { Type::Integer } else { ty };
                text::write(ty, cell, &mut |byte| put(byte.into()));
            }
            Self::Quoted(byte) => {
                put('\'');
                escape_byte(byte, put);
                put('\'');
            }
            Self::Hexadecimal(number, digits) => hexadecimal("0x", number, digits, put),
        }
    }
}

/// Writes `template`, with the next of `words` for each `%`.
#[inline(never)]
pub fn say(put: Put<'_>, template: &str, words: &[Word<'_>]) {
    let mut words = words.iter();
    for character in characters(template) {
        match if character == '%' { words.next() } else { None } {
            Some(word) => word.say(put),
            None => put(character),
        }
    }
}

/// Writes a character, as `char::escape_default` would if it is a control character.
#[inline(never)]
pub(crate) fn escape(character: char, put: Put<'_>) {
    match character {
        '\t' | '\n' | '\r' => escape_byte(character as u8, put),
        _ if character.is_control() => {
            hexadecimal("\\u{", character.into(), 1, put);
            put('}');
        }
        _ => put(character),
    }
}

/// As `u8::escape_ascii`, which has a table of 256 bytes.
#[inline(never)]
pub(crate) fn escape_byte(byte: u8, put: Put<'_>) {
    let letter = match byte {
        b'\t' => b't',
        b'\n' => b'n',
        b'\r' => b'r',
        b'\\' | b'\'' | b'"' => byte,
        b' '..=b'~' => return put(byte.into()),
        _ => return hexadecimal("\\x", byte.into(), 2, put),
    };
    put('\\');
    put(letter.into());
}

#[inline(never)]
fn hexadecimal(prefix: &str, number: u32, digits: u8, put: Put<'_>) {
    say(put, prefix, &[]);
    for place in (0..8).rev().filter(|&place| place < digits || number >> (4 * place) != 0) {
        let digit = (number >> (4 * place)) as u8 & 15;
        put((digit + if digit < 10 { b'0' } else { b'a' - 10 }).into());
    }
}

/// Gives a formatter what `message` says.
pub fn display(f: &mut fmt::Formatter<'_>, message: impl FnOnce(Put<'_>)) -> fmt::Result {
    let mut result = Ok(());
    message(&mut |character| result = result.and_then(|()| fmt::Write::write_char(f, character)));
    result
}

/// Out of line, so that one decoder of UTF-8 serves every message.
#[inline(never)]
pub(crate) fn next_character(rest: &mut Chars<'_>) -> Option<char> {
    rest.next()
}

fn characters(text: &str) -> impl Iterator<Item = char> {
    let mut rest = text.chars();
    core::iter::from_fn(move || next_character(&mut rest))
}

#[cfg(test)]
mod tests {
    extern crate std;
    use std::format;
    use std::string::{String, ToString};

    use super::*;

    fn said(template: &str, words: &[Word<'_>]) -> String {
        let mut text = String::new();
        say(&mut |character| text.push(character), template, words);
        text
    }

    #[test]
    fn escapes_are_those_of_rust() {
        for byte in 0..=u8::MAX {
            assert_eq!(said("%", &[Word::Quoted(byte)]), format!("'{}'", byte.escape_ascii()));
            let character = char::from(byte);
            let plain = character.to_string();
            let shown =
                if character.is_control() { character.escape_default().to_string() } else { plain.clone() };
            assert_eq!(said("%", &[Word::Text(&plain)]), shown);
        }
    }

    #[test]
    fn a_word_is_no_template() {
        let words =
            [Word::Text("5%"), Word::signed(-7), Word::unsigned(u32::MAX), Word::Hexadecimal(0xbeef, 8)];
        assert_eq!(said("% % % % %", &words), "5% -7 4294967295 0x0000beef %");
    }
}
