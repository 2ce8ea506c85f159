//! Cuts the text of an untyped dialect into words and marks, and drops its comments.

use pmachine_assembler::Source;
use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;
use pmachine_assembler::text::Field;

/// What opens and what closes each kind of comment.
pub type Comments = &'static [(&'static str, &'static str)];

pub enum Token<'a> {
    Word(Field<'a>),
    Colon(Span),
    Semicolon(Span),
    /// The end of a line, or a comment that holds one.
    LineEnd,
    /// A comment that goes on to the end of the text.
    Unclosed(Diagnostic),
}

pub struct Tokens<'a> {
    text: &'a str,
    at: usize,
    comments: Comments,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source, comments: Comments) -> Self {
        Self { text: source.text(), at: 0, comments }
    }

    fn comment_at(&self, at: usize) -> Option<(&'static str, &'static str)> {
        self.comments.iter().copied().find(|(opening, _)| self.text[at..].starts_with(opening))
    }

    fn advance(&mut self, length: usize) -> Span {
        self.at += length;
        Span::new(self.at - length, self.at)
    }

    fn word(&mut self) -> Field<'a> {
        let rest = &self.text[self.at..];
        let ends = |&(offset, c): &(usize, char)| {
            c.is_whitespace() || c == ':' || c == ';' || self.comment_at(self.at + offset).is_some()
        };
        let length = rest.char_indices().find(ends).map_or(rest.len(), |(offset, _)| offset);
        Field { text: &rest[..length], span: self.advance(length) }
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        loop {
            let first = self.text[self.at..].chars().next()?;
            let skipped = match (first, self.comment_at(self.at)) {
                (_, Some((opening, closing))) => {
                    let start = self.advance(opening.len());
                    let Some(length) = self.text[self.at..].find(closing) else {
                        self.at = self.text.len();
                        let message = format!("this comment has no `{closing}`");
                        return Some(Token::Unclosed(Diagnostic::error(start, message)));
                    };
                    self.advance(length + closing.len())
                }
                (':', _) => return Some(Token::Colon(self.advance(1))),
                (';', _) => return Some(Token::Semicolon(self.advance(1))),
                _ if first.is_whitespace() => self.advance(first.len_utf8()),
                _ => return Some(Token::Word(self.word())),
            };
            if self.text[skipped.start as usize..self.at].contains('\n') {
                return Some(Token::LineEnd);
            }
        }
    }
}
