//! The types in `.import` and `.export`, read and written.

use std::fmt;

use super::fields::Field;
use super::literal::{self, INT, UNSIGNED};
use crate::diagnostic::Diagnostic;
use crate::pcode::{Parameter, Signature, ValueType};
use crate::source::{MAX_NESTING, Span};

type Parsed<T> = Result<T, Diagnostic>;

/// Where a type stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Parameter,
    VarParameter,
    Other,
}

/// What is left of a directive.
pub struct Tokens<'a>(pub Field<'a>);

impl<'a> Tokens<'a> {
    fn peek(&self) -> Field<'a> {
        let rest = self.0.text.trim_start();
        let in_word = |c: char| c.is_alphanumeric() || "_.-$".contains(c);
        let word = &rest[..rest.find(|c| !in_word(c)).unwrap_or(rest.len())];
        let length = match word.find("..") {
            Some(0) => 2,
            Some(dots) => dots,
            None if word.is_empty() => rest.chars().next().map_or(0, char::len_utf8),
            None => word.len(),
        };
        let start = self.0.span.end as usize - rest.len();
        Field { text: &rest[..length], span: Span::new(start, start + length) }
    }

    fn next(&mut self) -> Field<'a> {
        let token = self.peek();
        self.0.text = &self.0.text.trim_start()[token.text.len()..];
        token
    }

    fn wrong(&self, what: &str) -> Diagnostic {
        match self.peek() {
            end if end.text.is_empty() => {
                Diagnostic::error(end.span, format!("expected {what}, found the end of the line"))
            }
            token => literal::expected(token, what),
        }
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text.eq_ignore_ascii_case(text);
        if found {
            self.next();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.wrong(&format!("`{text}`"))) }
    }

    /// Takes all that is left, which must be something.
    pub fn last(&mut self, what: &str) -> Parsed<Field<'a>> {
        let (start, text) = (self.peek().span.start as usize, self.0.text.trim());
        if text.is_empty() {
            Err(self.wrong(what))
        } else {
            Ok(Field { text, span: Span::new(start, start + text.len()) })
        }
    }

    pub fn end(&self) -> Parsed<()> {
        if self.peek().text.is_empty() { Ok(()) } else { Err(self.wrong("the end of the line")) }
    }

    pub fn name(&mut self) -> Parsed<Field<'a>> {
        match self.peek().text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
            true => Ok(self.next()),
            false => Err(self.wrong("a name")),
        }
    }

    /// Items with commas between them, up to `)`.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.wrong("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// What follows the `(` of a function.
    pub fn signature(&mut self) -> Parsed<Signature> {
        let parameters = self.list(|tokens| {
            let mut name = tokens.name()?;
            let var = name.text.eq_ignore_ascii_case("var") && tokens.peek().text != ":";
            if var {
                name = tokens.name()?;
            }
            tokens.expect(":")?;
            let place = if var { Place::VarParameter } else { Place::Parameter };
            Ok(Parameter { name: name.text.into(), var, ty: tokens.packable_type(0, place)? })
        })?;
        let result = if self.eat(":") { Some(self.value_type()?) } else { None };
        Ok(Signature { parameters, result })
    }

    pub fn value_type(&mut self) -> Parsed<ValueType> {
        self.packable_type(0, Place::Other)
    }

    /// A type that may begin with `packed`.
    fn packable_type(&mut self, depth: usize, place: Place) -> Parsed<ValueType> {
        let (first, is_packed) = (self.peek().span, self.eat("packed"));
        let ty = self.nested_type(depth, place != Place::Other)?;
        match is_packed {
            false => Ok(ty),
            true if ty.can_be_packed() && (place == Place::VarParameter || !ty.is_scalar()) => {
                Ok(ValueType::Packed(ty.into()))
            }
            true => Err(Diagnostic::error(first, format!("`{ty}` cannot be packed here"))
                .help("strings can, arrays and records of strings, characters, booleans or 0..255, and such a scalar if it is `var`")),
        }
    }

    fn range(&mut self, limits: std::ops::RangeInclusive<i64>) -> Parsed<(i32, i32)> {
        let first = self.next();
        let low = literal::integer(first, limits.clone())?;
        self.expect("..")?;
        let from = literal::any_integer(first.text).unwrap_or_default();
        Ok((low, literal::integer(self.next(), from..=*limits.end())?))
    }

    fn at_number(&self) -> bool {
        literal::any_integer(self.peek().text).is_some()
    }

    fn nested_type(&mut self, depth: usize, may_be_open: bool) -> Parsed<ValueType> {
        let first = self.peek();
        if depth >= MAX_NESTING {
            return Err(Diagnostic::error(first.span, format!("types nest more than {MAX_NESTING} deep")));
        }
        if self.at_number() {
            return self.range(INT).map(|(low, high)| ValueType::Integer(low, high));
        }
        let not_a_type = self.wrong("a type");
        Ok(match self.next().text.to_ascii_lowercase().as_str() {
            "integer" => ValueType::INTEGER,
            "boolean" => ValueType::Boolean,
            "real" => ValueType::Real,
            "int64" => ValueType::Int64,
            "qword" => ValueType::Qword,
            "double" => ValueType::Double,
            "cardinal" => {
                let (low, high) = if self.at_number() { self.range(UNSIGNED)? } else { (0, -1) };
                ValueType::Unsigned(low as u32, high as u32)
            }
            "char" => {
                let (low, high) = if self.at_number() { self.range(0..=255)? } else { (0, 255) };
                ValueType::Char(low as u8, high as u8)
            }
            "string" if self.eat("[") => {
                let capacity = literal::integer(self.next(), 0..=u16::MAX.into())?;
                self.expect("]")?;
                ValueType::String(capacity as u16)
            }
            "string" => ValueType::String(255),
            "array" if may_be_open && self.eat("of") => {
                ValueType::OpenArray(self.nested_type(depth + 1, false)?.into())
            }
            "array" => {
                self.expect("[")?;
                let (low, high) = self.range(INT)?;
                self.expect("]").and_then(|()| self.expect("of"))?;
                ValueType::Array(low, high, self.nested_type(depth + 1, false)?.into())
            }
            "record" => {
                self.expect("(")?;
                ValueType::Record(self.list(|tokens| {
                    let name = tokens.name()?.text.into();
                    tokens.expect(":")?;
                    Ok((name, tokens.packable_type(depth + 1, Place::Other)?))
                })?)
            }
            "(" if self.peek().text != ")" => {
                let mut low = None;
                let names = self.list(|tokens| {
                    let name = tokens.name()?.text.into();
                    if low.is_none() {
                        low = Some(if tokens.eat("=") {
                            literal::integer(tokens.next(), 0..=1 << 30)?
                        } else {
                            0
                        });
                    }
                    Ok(name)
                })?;
                ValueType::Enumeration(low.unwrap_or(0), names)
            }
            "packed" => {
                let error = Diagnostic::error(first.span, "the elements of an array are packed with it");
                return Err(error.help("write `packed` once, before the first `array`"));
            }
            _ => {
                let names = ["integer", "cardinal", "boolean", "char", "real", "string", "array", "record"];
                return Err(
                    not_a_type.suggest(first.text, names.into_iter().chain(["int64", "qword", "double"]))
                );
            }
        })
    }
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for ValueType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(i32::MIN, i32::MAX) => write!(f, "integer"),
            Self::Integer(low, high) => write!(f, "{low}..{high}"),
            Self::Unsigned(0, u32::MAX) => write!(f, "cardinal"),
            Self::Unsigned(low, high) => write!(f, "cardinal {low}..{high}"),
            Self::Boolean => write!(f, "boolean"),
            Self::Char(0, u8::MAX) => write!(f, "char"),
            Self::Char(low, high) => write!(f, "char {low}..{high}"),
            Self::Real => write!(f, "real"),
            Self::Int64 => write!(f, "int64"),
            Self::Qword => write!(f, "qword"),
            Self::Double => write!(f, "double"),
            Self::Enumeration(low, names) => {
                let mut names = names.clone();
                if let (Some(first), true) = (names.first_mut(), *low != 0) {
                    *first += &format!(" = {low}");
                }
                write!(f, "({})", names.join(", "))
            }
            Self::String(capacity) => write!(f, "string[{capacity}]"),
            Self::Array(low, high, element) => write!(f, "array[{low}..{high}] of {element}"),
            Self::Packed(ty) => write!(f, "packed {ty}"),
            Self::OpenArray(element) => write!(f, "array of {element}"),
            Self::Record(fields) => {
                write!(f, "record({})", list(fields, |(name, ty)| format!("{name}: {ty}")))
            }
        }
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parameter =
            |Parameter { name, var, ty }: &_| format!("{}{name}: {ty}", if *var { "var " } else { "" });
        write!(f, "({})", list(&self.parameters, parameter))?;
        self.result.iter().try_for_each(|ty| write!(f, ": {ty}"))
    }
}
