//! Names the cause of errors in text that is not what it looks like: pasted from a PDF, or not P-code at all.

use crate::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::source::{Source, Span};

/// The errors of a text of P-code, with each replaced that has such a cause.
pub fn explain(source: &Source, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    if is_pascal(source.text()) {
        let error = Diagnostic::without_span("this is Pascal, not P-code");
        return vec![error.help("name the file .pas, or give `--lang pascal`")];
    }
    let words = source.text().split(|c: char| c.is_whitespace() || c == ':');
    let disguised = Vec::from_iter(words.filter(|word| word.contains(is_invisible)).take(MAX_ERRORS));
    let cause = |error: &Diagnostic| {
        let span = error.span()?;
        let text = source.text().get(span.start as usize..span.end as usize)?;
        typeset(text, span).or_else(|| line_number(source, text, span)).or_else(|| {
            // A label cannot be found because its definition has such a character.
            let word = disguised.iter().find(|word| word.replace(is_invisible, "") == text)?;
            let start = word.as_ptr().addr() - source.text().as_ptr().addr();
            Some(
                typeset(word, Span::new(start, start + word.len()))?.related(span, "so this is another word"),
            )
        })
    };
    errors.into_iter().map(|error| cause(&error).unwrap_or(error)).collect()
}

fn is_pascal(text: &str) -> bool {
    let has_word = |wanted: &str| {
        let mut lines = text.lines().filter_map(|line| line.split_whitespace().next());
        lines.any(|first| first.eq_ignore_ascii_case(wanted))
    };
    let mut words =
        text.lines().filter(|line| !line.trim_start().starts_with(';')).flat_map(str::split_whitespace);
    words.any(|word| word.rsplit([';', ')']).next().is_some_and(|last| last.eq_ignore_ascii_case("end.")))
        && ["program", "unit", "uses", "const", "type", "var", "procedure", "function", "begin"]
            .into_iter()
            .any(has_word)
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

/// The error for the first character of `text` that a typesetter put in the place of another.
fn typeset(text: &str, span: Span) -> Option<Diagnostic> {
    // A string may hold any character.
    if text.len() > 1 && text.starts_with('"') && text.ends_with('"') {
        return None;
    }
    let (c, what, cure) = text.chars().find_map(|c| {
        let (what, cure) = match c {
            '\u{2212}' | '\u{2010}'..='\u{2014}' => ("a typeset minus or dash", "write `-`"),
            '\u{2018}' | '\u{2019}' | '\u{b4}' | '\u{2032}' => ("a curly quote", "write `'`"),
            '\u{201c}' | '\u{201d}' | '\u{201e}' => ("a curly quote", "write `\"`"),
            '\u{fb00}'..='\u{fb04}' => ("a ligature", "write its letters"),
            _ if is_invisible(c) => ("an invisible character", "delete it, or type the word again"),
            _ => return None,
        };
        Some((c, what, cure))
    })?;
    let message = format!("`{}` has {what}, U+{:04X}", text.replace(is_invisible, ""), u32::from(c));
    Some(
        Diagnostic::error(span, message)
            .help(format!("text that is copied from a PDF often has these; {cure}")),
    )
}

/// The error for a number that begins a line, and stands where the mnemonic should.
fn line_number(source: &Source, text: &str, span: Span) -> Option<Diagnostic> {
    let digits = text.trim_start_matches(['(', '[']).trim_end_matches(['.', ')', ']']);
    let line = source.line_span(source.line_of(span.start))?;
    let is_first = source.text().get(line.start as usize..span.start as usize)?.trim().is_empty();
    (is_first && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| {
        Diagnostic::error(span, format!("the line begins with the number `{text}`, not with an instruction"))
            .help("delete the line numbers of a listing")
    })
}
