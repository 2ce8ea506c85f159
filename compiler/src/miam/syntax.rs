//! The syntax of arguments (2.1). Each function reads the whole of a text that has no blanks.

use super::program::Locale;

/// A `dec` without its leading zeros. As a name, it may have any length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dec<'a>(pub &'a str);

/// A `jtp`: `U`, `A`, or a `dec` without its leading zeros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jtp<'a>(pub &'a str);

/// An `off`: the terms of its sum.
pub type Off<'a> = Vec<Jtp<'a>>;

/// A `tok`. Integers of all sizes are one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tok<'a> {
    G,
    E,
    Key,
    Ptr,
    Ans,
    Lab,
    Int,
    Par(Dec<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typ<'a> {
    Tok(Tok<'a>),
    Jtp(Jtp<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lit<'a> {
    Sin { negative: bool, dec: Dec<'a> },
    Answer(bool),
    Label(Dec<'a>),
    Abortive(Dec<'a>),
    Nix,
    Shift(Typ<'a>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rec<'a> {
    /// `&Toff`
    Address(Locale, Off<'a>),
    /// `Toff`
    Resident(Locale, Off<'a>),
    /// `Ioff.off`
    Indirect(Off<'a>, Off<'a>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Arg<'a> {
    Lit(Lit<'a>),
    /// A `*` before any `rec` but an address.
    Ins(Rec<'a>),
    Rec(Rec<'a>),
}

pub fn dec(text: &str) -> Option<Dec<'_>> {
    let significant = text.trim_start_matches('0');
    let is_dec = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    is_dec.then_some(Dec(if significant.is_empty() { "0" } else { significant }))
}

fn sin(text: &str) -> Option<Lit<'_>> {
    // Text copied from print has a true minus sign.
    let magnitude = text.strip_prefix(['-', '−']);
    Some(Lit::Sin { negative: magnitude.is_some(), dec: dec(magnitude.unwrap_or(text))? })
}

pub fn jtp(text: &str) -> Option<Jtp<'_>> {
    if let "U" | "A" = text { Some(Jtp(text)) } else { dec(text).map(|Dec(digits)| Jtp(digits)) }
}

pub fn off(text: &str) -> Option<Off<'_>> {
    text.split('+').map(jtp).collect()
}

pub fn tok(text: &str) -> Option<Tok<'_>> {
    Some(match text {
        "G" => Tok::G,
        "E" => Tok::E,
        "KEY" => Tok::Key,
        "PTR" => Tok::Ptr,
        "ANS" => Tok::Ans,
        "LAB" => Tok::Lab,
        // The example in 1.7.1.b leaves the size out.
        "INT" => Tok::Int,
        _ if text.strip_prefix("INT").and_then(sin).is_some() => Tok::Int,
        _ => Tok::Par(dec(text.strip_prefix("PAR")?)?),
    })
}

pub fn typ(text: &str) -> Option<Typ<'_>> {
    tok(text).map(Typ::Tok).or_else(|| jtp(text).map(Typ::Jtp))
}

pub fn label(text: &str) -> Option<Dec<'_>> {
    dec(text.strip_prefix('L')?)
}

pub fn lit(text: &str) -> Option<Lit<'_>> {
    match text.split_at_checked(1) {
        Some(("Y", "")) => Some(Lit::Answer(true)),
        Some(("N", "")) => Some(Lit::Answer(false)),
        Some(("X", "")) => Some(Lit::Nix),
        Some(("L", rest)) => dec(rest).map(Lit::Label),
        Some(("A", rest)) => dec(rest).map(Lit::Abortive),
        Some(("H", rest)) => typ(rest).map(Lit::Shift),
        _ => sin(text),
    }
}

fn in_locale(text: &str) -> Option<(Locale, Off<'_>)> {
    let (letter, rest) = text.split_at_checked(1)?;
    let locale = match letter {
        "C" => Locale::C,
        "T" => Locale::T,
        "S" => Locale::S,
        _ => return None,
    };
    Some((locale, off(rest)?))
}

pub fn rec(text: &str) -> Option<Rec<'_>> {
    match text.split_at_checked(1)? {
        ("&", rest) => in_locale(rest).map(|(locale, off)| Rec::Address(locale, off)),
        ("I", rest) => {
            let (pointer, field) = rest.split_once('.')?;
            Some(Rec::Indirect(off(pointer)?, off(field)?))
        }
        _ => in_locale(text).map(|(locale, off)| Rec::Resident(locale, off)),
    }
}

pub fn arg(text: &str) -> Option<Arg<'_>> {
    match text.strip_prefix('*') {
        Some(rest) => rec(rest).filter(|rec| !matches!(rec, Rec::Address(..))).map(Arg::Ins),
        None => lit(text).map(Arg::Lit).or_else(|| rec(text).map(Arg::Rec)),
    }
}
