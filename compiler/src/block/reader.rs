//! Reads text into nested lists of words.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::{MAX_NESTING, Span};

pub struct Form<'a> {
    pub span: Span,
    pub kind: Kind<'a>,
}

pub enum Kind<'a> {
    Word(&'a str),
    List(Box<[Form<'a>]>),
}

impl<'a> Form<'a> {
    pub fn word(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Word(word) => Some(word),
            Kind::List(_) => None,
        }
    }

    pub fn list(&self) -> Option<&[Form<'a>]> {
        match &self.kind {
            Kind::Word(_) => None,
            Kind::List(items) => Some(items),
        }
    }

    /// The first word of a list, and the items after it.
    pub fn headed(&self) -> Option<(&'a str, &[Form<'a>])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.word()?, rest))
    }
}

struct Token<'a> {
    text: &'a str,
    span: Span,
    /// The white space before the first token of its line.
    indentation: usize,
    starts_line: bool,
}

fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut next_line = 0;
    text.split_inclusive('\n').flat_map(move |line| {
        let start = next_line;
        next_line += line.len();
        let code = line.split_once(';').map_or(line, |(code, _comment)| code);
        let mut rest = code.trim_start();
        let indentation = code.len() - rest.len();
        std::iter::from_fn(move || {
            let at = code.len() - rest.len();
            let end = rest.find(|c: char| c == '(' || c == ')' || c.is_whitespace());
            let (text, after) = rest.split_at_checked(end.unwrap_or(rest.len()).max(1))?;
            rest = after.trim_start();
            let span = Span::new(start + at, start + at + text.len());
            Some(Token { text, span, indentation, starts_line: at == indentation })
        })
    })
}

/// The one form that a file holds.
pub fn read(text: &str) -> Result<Form<'_>, Vec<Diagnostic>> {
    // Each open list, with where its items start among those of all.
    let (mut open, mut items): (Vec<(Token<'_>, usize)>, Vec<Form<'_>>) = Default::default();
    let mut program: Option<Form<'_>> = None;
    // The first list that the layout shows as ended while it is open: where a `)` is likely missing.
    let mut outdented = None;
    for token in tokens(text) {
        if let Some(program) = &program {
            let message = match token.text {
                ")" => "this `)` closes nothing",
                _ => "there is more text after the end of the program",
            };
            let end = Span { start: program.span.end - 1, ..program.span };
            return Err(vec![Diagnostic::error(token.span, message).related(end, "the program ends here")]);
        }
        if let Some((opener, _)) = open.last()
            && token.starts_line
            && token.text != ")"
            && token.indentation <= opener.indentation
        {
            outdented.get_or_insert(opener.span);
        }
        let form = match token.text {
            "(" if open.len() == MAX_NESTING => {
                let message = format!("parentheses are nested deeper than the limit of {MAX_NESTING}");
                return Err(vec![Diagnostic::error(token.span, message)]);
            }
            "(" => {
                open.push((token, items.len()));
                continue;
            }
            ")" if let Some((opener, first)) = open.pop() => {
                Form { span: opener.span.to(token.span), kind: Kind::List(items.drain(first..).collect()) }
            }
            word if open.is_empty() => {
                let message = format!("expected a program, `(block …)`, found `{word}`");
                return Err(vec![Diagnostic::error(token.span, message).help("a comment starts with `;`")]);
            }
            word => Form { span: token.span, kind: Kind::Word(word) },
        };
        if open.is_empty() { program = Some(form) } else { items.push(form) }
    }
    program.ok_or_else(|| {
        let Some((opener, _)) = open.last() else {
            return vec![Diagnostic::error(
                Span::default(),
                "expected a program, `(block …)`, found only comments",
            )];
        };
        let error = Diagnostic::error(opener.span, "this `(` is never closed");
        vec![match outdented.filter(|&span| span != opener.span) {
            Some(span) => error.related(span, "by the indentation, it is this one that lacks its `)`"),
            None => error,
        }]
    })
}
