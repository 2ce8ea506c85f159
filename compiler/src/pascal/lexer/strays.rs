//! Characters that begin no token, and what was probably meant by them.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

const PASTED: &str = "text that is copied from a PDF or a word processor has these";

pub fn is_quote(character: char) -> bool {
    matches!(character, '"' | '`' | '´' | '‘' | '’' | '‚' | '“' | '”' | '„' | '′' | '″')
}

/// `#`, `$`, `%` and `&` are strays unless they begin a number.
fn begins_with_stray(text: &str) -> bool {
    match text.as_bytes() {
        [b'$', digit, ..] if digit.is_ascii_hexdigit() => false,
        [b'%' | b'&' | b'#', b'0'..=b'9', ..] | [b'#', b'$', ..] | [b'\t'..=b'\r', ..] | [] => false,
        _ if text.starts_with(is_quote) => false,
        [first, ..] => !first.is_ascii() || first.is_ascii_control() || b"!#$%&?\\|}~".contains(first),
    }
}

/// How many bytes at the start of `text` belong to the run that began with `first`. One that begins with a letter
/// takes the rest of its word.
pub fn rest_of_run(first: char, text: &str) -> usize {
    let mut rest = text;
    loop {
        if first.is_alphabetic() {
            rest = rest.trim_start_matches(|next: char| next.is_alphanumeric() || next == '_');
        }
        let after_blanks = rest.trim_start_matches([' ', '\t']);
        if !begins_with_stray(after_blanks) {
            return text.len() - rest.len();
        }
        rest = &after_blanks[after_blanks.ceil_char_boundary(1)..];
    }
}

/// What typesetting has made of plain text, and that text.
fn typeset(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{2212}' => ("a typeset minus sign", "-"),
        '\u{2010}'..='\u{2015}' => ("a typeset dash", "-"),
        '‘' | '’' | '‚' | '“' | '”' | '„' => ("a curly quote", "'"),
        '′' | '″' | '´' => ("a prime or an accent", "'"),
        '×' | '∗' | '·' | '⋅' => ("a typeset multiplication sign", "*"),
        '÷' | '⁄' | '∕' => ("a typeset division sign", "/"),
        '≤' | '⩽' => ("a typeset comparison", "<="),
        '≥' | '⩾' => ("a typeset comparison", ">="),
        '≠' => ("a typeset comparison", "<>"),
        '≔' | '←' => ("a typeset assignment", ":="),
        '↑' | 'ˆ' => ("a typeset pointer sign", "^"),
        '…' | '‥' => ("an ellipsis", ".."),
        'ﬀ' => ("a ligature", "ff"),
        'ﬁ' => ("a ligature", "fi"),
        'ﬂ' => ("a ligature", "fl"),
        'ﬃ' => ("a ligature", "ffi"),
        'ﬄ' => ("a ligature", "ffl"),
        _ => return None,
    })
}

/// What cannot be seen, and what to do about it.
fn invisible(character: char) -> Option<(&'static str, &'static str)> {
    const RETYPE: &str = "type an ordinary space in its place";
    Some(match character {
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", RETYPE),
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{feff}' => ("a zero-width space", "delete it"),
        '\u{ad}' => ("a soft hyphen", "delete it"),
        '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            ("an invisible mark of direction", "delete it")
        }
        _ if character.is_whitespace() => ("a typeset space", RETYPE),
        _ if character.is_control() => ("a control character", "delete it"),
        _ => return None,
    })
}

/// The error for a run that begins with `first`.
pub fn error(first: char, span: Span) -> Diagnostic {
    let code = format!("U+{:04X}", u32::from(first));
    if let Some((name, advice)) = invisible(first) {
        let error = Diagnostic::error(span, format!("unexpected character {code}, {name}"));
        return error.help(if first.is_control() { advice.into() } else { format!("{advice}; {PASTED}") });
    } else if let Some((name, plain)) = typeset(first) {
        let error = Diagnostic::error(span, format!("unexpected character `{first}` ({code}), {name}"));
        return error.help(format!("type `{plain}` in its place; {PASTED}"));
    }
    let error = Diagnostic::error(span, format!("unexpected character `{first}`"));
    match first {
        '"' | '`' => error.help("a string stands between single quotes: 'like this'"),
        '!' => error.help("Pascal writes `not`, and `<>` for \"is not equal to\""),
        '&' | '|' => error.help("Pascal writes `and` and `or`"),
        '%' => error.help("Pascal writes `mod` for the remainder"),
        '}' => error.help("no comment is open here"),
        _ if first.is_alphabetic() => error.help("a name has only the letters `a` to `z`, digits and `_`"),
        _ => error,
    }
}
