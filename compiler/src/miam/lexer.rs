//! Splits the text at `;` and `,`, dropping comments and blanks, which mean nothing even inside a word (2.0).

use std::iter::Peekable;
use std::str::CharIndices;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

/// A mnemonic or an argument, without its blanks.
#[derive(Debug)]
pub struct Field {
    pub text: String,
    pub span: Span,
    /// Where its first line ends, if it goes on to another: the sign of a forgotten `;`.
    pub line_break: Option<Span>,
}

/// One instruction as it is written.
#[derive(Debug)]
pub struct Statement {
    pub mnemonic: Field,
    pub arguments: Vec<Field>,
}

pub struct Lexer<'a> {
    characters: Peekable<CharIndices<'a>>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { characters: text.char_indices().peekable() }
    }

    /// Takes the next mark if it is `brace`.
    fn doubled(&mut self, brace: char) -> bool {
        while self.characters.next_if(|(_, c)| c.is_whitespace()).is_some() {}
        self.characters.next_if(|&(_, c)| c == brace).is_some()
    }

    /// Skips a comment whose `{{` has been taken. Comments nest, as the paper's remarks do.
    fn comment(&mut self, start: usize) -> Result<(), Diagnostic> {
        let mut depth = 1usize;
        while let Some((_, c)) = self.characters.next() {
            match c {
                '{' if self.doubled('{') => depth += 1,
                '}' if self.doubled('}') => depth -= 1,
                _ => {}
            }
            if depth == 0 {
                // A comment may end in a set, such as `{<KEY, 0>}`.
                while self.characters.next_if(|&(_, c)| c == '}').is_some() {}
                return Ok(());
            }
        }
        Err(Diagnostic::error(Span::new(start, start + 1), "this comment has no `}}`")
            .help("comments nest, so each `{{` inside it needs a `}}` too"))
    }

    /// A field, and the `,` or `;` after it unless the text ends first.
    fn field(&mut self) -> Result<(Field, Option<char>), Diagnostic> {
        let mut field = Field { text: String::new(), span: Span::default(), line_break: None };
        let mut line_end = None;
        while let Some((at, c)) = self.characters.next() {
            let here = Span::new(at, at + c.len_utf8());
            match c {
                '{' if self.doubled('{') => self.comment(at)?,
                ',' | ';' => {
                    if field.text.is_empty() {
                        field.span = here;
                    }
                    return Ok((field, Some(c)));
                }
                '\n' if !field.text.is_empty() => line_end = Some(field.span),
                _ if c.is_whitespace() => {}
                _ => {
                    field.span = if field.text.is_empty() { here } else { field.span.to(here) };
                    field.line_break = field.line_break.or(line_end);
                    field.text.push(c);
                }
            }
        }
        Ok((field, None))
    }

    fn statement(&mut self) -> Result<Option<Statement>, Diagnostic> {
        let (mnemonic, mut separator) = self.field()?;
        if mnemonic.text.is_empty() && separator.is_none() {
            return Ok(None);
        }
        let (mut arguments, mut last) = (Vec::new(), mnemonic.span);
        while separator == Some(',') {
            let argument;
            (argument, separator) = self.field()?;
            if !argument.text.is_empty() {
                last = argument.span;
            }
            arguments.push(argument);
        }
        match separator {
            Some(_) => Ok(Some(Statement { mnemonic, arguments })),
            None => Err(Diagnostic::error(last, "the last instruction does not end with `;` (section 3)")),
        }
    }
}

impl Iterator for Lexer<'_> {
    type Item = Result<Statement, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        self.statement().transpose()
    }
}
