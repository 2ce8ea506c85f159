//! Splits a line of P-code into its fields: labels, the mnemonic, and operands.

use crate::source::Span;

/// A run of text with no space in it, or a quoted one.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    /// As it is written.
    pub text: &'a str,
    /// Where that is.
    pub span: Span,
}

/// What is left of one line.
pub struct Fields<'a> {
    rest: &'a str,
    /// Where `rest` ends in the source.
    end: usize,
}

impl<'a> Fields<'a> {
    pub fn new(line: &'a str, span: Span) -> Self {
        Self { rest: line, end: span.end as usize }
    }

    fn skip_space(&mut self) {
        self.rest = self.rest.trim_start();
        if self.rest.starts_with(';') {
            self.end -= self.rest.len();
            self.rest = "";
        }
    }

    fn take(&mut self, length: usize) -> Field<'a> {
        let start = self.end - self.rest.len();
        let (text, rest) = self.rest.split_at(length);
        self.rest = rest;
        Field { text, span: Span::new(start, start + length) }
    }

    fn word_length(&self) -> usize {
        self.rest.find(|c: char| c.is_whitespace() || c == ';').unwrap_or(self.rest.len())
    }

    /// Takes `name:`, if that comes next.
    pub fn label(&mut self) -> Option<Field<'a>> {
        self.skip_space();
        let length = self.rest.find(|c: char| c.is_whitespace() || ";:'\"".contains(c))?;
        let after = self.rest[length..].trim_start().strip_prefix(':').filter(|_| length > 0)?;
        let label = self.take(length);
        self.rest = after;
        Some(label)
    }

    /// Takes everything up to a comment.
    pub fn remainder(&mut self) -> Field<'a> {
        self.skip_space();
        self.take(self.rest.find(';').unwrap_or(self.rest.len()))
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    fn next(&mut self) -> Option<Field<'a>> {
        self.skip_space();
        let length = match self.rest.chars().next()? {
            // Compilers write a quote and a backslash without escaping them.
            '\'' if self.rest.starts_with("'''") => 3,
            '\'' if self.rest.starts_with("'\\'") && !self.rest[3..].starts_with('\'') => 3,
            quote @ ('\'' | '"') => quoted_length(self.rest, quote),
            _ => self.word_length(),
        };
        Some(self.take(length))
    }
}

/// Up to and including the closing quote, or all of `text` if there is none.
fn quoted_length(text: &str, quote: char) -> usize {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == quote && !escaped {
            return at + 1;
        }
        escaped = c == '\\' && !escaped;
    }
    text.len()
}
