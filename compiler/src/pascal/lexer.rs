//! Source text to tokens.

mod inclusion;
mod outline;
mod strays;

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::source::{Source, Span};

use super::directives::Directives;
use super::files::{File, Files};
use super::token::{Kind, Symbols, Token};
use super::{Dialect, not_standard};

/// How a comment ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Comments {
    /// At the first `}` or `*)`.
    Standard,
    /// At the bracket that matches its own, as in Free Pascal.
    Nested,
}

#[derive(Default)]
pub struct Tokens {
    /// Ends with [`Kind::EndOfText`].
    pub tokens: Vec<Token>,
    pub strings: Vec<Vec<u8>>,
    pub directives: Directives,
    pub errors: Vec<Diagnostic>,
    /// Whether a file could not be included, so that any name may be missing.
    pub has_lost_text: bool,
    has_ended: bool,
    /// The names of the file at hand and of those that include it.
    open_files: Vec<String>,
    outline: outline::Outline,
}

pub fn tokenize(
    file: &File,
    files: &mut Files,
    dialect: Dialect,
    comments: Comments,
    symbols: &mut Symbols,
) -> Tokens {
    let mut out = Tokens::default();
    Lexer::new(file, files, dialect, comments, symbols, &mut out).run();
    if out.directives.is_skipping() {
        out.errors.extend(out.directives.unclosed());
    }
    let end = out.tokens.last().map_or(file.start, |token| token.span.end);
    out.tokens.push(Token { kind: Kind::EndOfText, span: Span { start: end, end } });
    out
}

struct Lexer<'a> {
    source: &'a Source,
    /// Where its text begins in the whole source.
    start: usize,
    text: &'a str,
    at: usize,
    files: &'a mut Files,
    dialect: Dialect,
    comments: Comments,
    symbols: &'a mut Symbols,
    out: &'a mut Tokens,
}

impl<'a> Lexer<'a> {
    fn new(
        file: &'a File,
        files: &'a mut Files,
        dialect: Dialect,
        comments: Comments,
        symbols: &'a mut Symbols,
        out: &'a mut Tokens,
    ) -> Self {
        let (source, start) = (&*file.source, file.start as usize);
        Self { source, start, text: source.text(), at: 0, files, dialect, comments, symbols, out }
    }

    fn run(&mut self) {
        self.out.open_files.push(self.source.name().into());
        let mut lowercase = String::new();
        while self.at < self.text.len() && self.out.errors.len() <= MAX_ERRORS && !self.out.has_ended {
            let start = self.at;
            let kind = match (self.byte(0), self.byte(1)) {
                (b' ' | b'\t'..=b'\r', _) => {
                    self.at += 1;
                    continue;
                }
                (b'{', _) | (b'(', b'*') | (b'/', b'/') => {
                    self.comment();
                    continue;
                }
                _ if self.out.directives.is_skipping() => {
                    self.skip_character();
                    continue;
                }
                (b'a'..=b'z' | b'A'..=b'Z' | b'_', _) => self.word(&mut lowercase),
                (b'0'..=b'9', _) => self.number(),
                (b'$', digit) if digit.is_ascii_hexdigit() => self.radix_number(16),
                (b'%', b'0'..=b'9') => self.radix_number(2),
                (b'&', b'0'..=b'9') => self.radix_number(8),
                (b'\'', _) | (b'#', b'0'..=b'9' | b'$') => self.string(),
                _ => self.sign(),
            };
            self.out.has_ended =
                kind == Kind::Dot && self.out.tokens.last().is_some_and(|t| t.kind == Kind::End);
            self.out.tokens.push(Token { kind, span: self.since(start) });
        }
        self.out.open_files.pop();
    }

    fn byte(&self, ahead: usize) -> u8 {
        self.text.as_bytes().get(self.at + ahead).copied().unwrap_or(0)
    }

    fn since(&self, start: usize) -> Span {
        Span::new(self.start + start, self.start + self.at)
    }

    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        while self.at < self.text.len() && wanted(self.byte(0)) {
            self.at += 1;
        }
    }

    fn skip_character(&mut self) {
        self.at = self.text.ceil_char_boundary(self.at + 1);
    }

    fn invalid(&mut self, error: Diagnostic) -> Kind {
        self.out.errors.push(error);
        Kind::Invalid
    }

    fn extension(&mut self, start: usize, what: &str) {
        if self.dialect == Dialect::Iso {
            self.out.errors.push(not_standard(self.since(start), what));
        }
    }

    fn comment(&mut self) {
        let start = self.at;
        if self.byte(0) == b'/' {
            self.skip_while(|byte| byte != b'\n');
            return self.extension(start, "a `//` comment");
        }
        let (opener, closer): (&[u8], &[u8]) =
            if self.byte(0) == b'{' { (b"{", b"}") } else { (b"(*", b"*)") };
        self.at += opener.len();
        let (inside, mut depth) = (self.at, 1);
        let standard = self.comments == Comments::Standard;
        let end = loop {
            let (here, rest) = (self.at, &self.text.as_bytes()[self.at..]);
            let mut closers = [&b"}"[..], b"*)"].into_iter().filter(|&either| standard || either == closer);
            if let Some(closer) = closers.find(|closer| rest.starts_with(closer)) {
                self.at += closer.len();
                depth -= 1;
                if depth == 0 {
                    break here;
                }
            } else if rest.is_empty() {
                let span = Span::new(self.start + start, self.start + inside);
                self.out.errors.push(Diagnostic::error(span, "this comment is never closed"));
                return self.out.tokens.push(Token { kind: Kind::Invalid, span });
            } else {
                depth += usize::from(!standard && rest.starts_with(opener));
                self.at += 1;
            }
        };
        if let Some(directive) = self.text[inside..end].strip_prefix('$')
            && self.dialect != Dialect::Iso
        {
            self.directive(directive, self.since(start));
        }
    }

    fn word(&mut self, lowercase: &mut String) -> Kind {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        self.text[start..self.at].clone_into(lowercase);
        lowercase.make_ascii_lowercase();
        if lowercase.contains('_') && self.symbols.find(lowercase).is_none() {
            self.extension(start, "`_` in a name");
        }
        if let Some(defined) = self.out.directives.macro_named(lowercase) {
            let error = Diagnostic::error(self.since(start), "macros are not supported");
            let error = error.related(defined, "this makes it a macro");
            return self.invalid(error.help("declare a constant, a type or a routine"));
        }
        Kind::word(lowercase).unwrap_or_else(|| Kind::Name(self.symbols.intern(lowercase)))
    }

    fn number(&mut self) -> Kind {
        let start = self.at;
        self.skip_while(|byte| byte.is_ascii_digit());
        let whole_part_end = self.at;
        if self.byte(0) == b'.' && self.byte(1).is_ascii_digit() {
            self.at += 1;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        let sign = usize::from(matches!(self.byte(1), b'+' | b'-'));
        if matches!(self.byte(0), b'e' | b'E') && self.byte(1 + sign).is_ascii_digit() {
            self.at += 1 + sign;
            self.skip_while(|byte| byte.is_ascii_digit());
        }
        if self.byte(0).is_ascii_alphabetic() {
            self.extension(start, "a number with no space before the next word");
        }
        if self.at == whole_part_end {
            return self.integer(start, start, 10);
        }
        let digits = &self.text[start..self.at];
        let (name, help) = match (digits.parse::<f32>(), digits.parse::<f64>()) {
            (Ok(single), _) if self.dialect == Dialect::Iso && !single.is_finite() => {
                ("real", "the largest real is about 3.4e38")
            }
            (Ok(single), Ok(double)) if double.is_finite() => return Kind::Real(single, double),
            _ => ("double", "the largest double is about 1.8e308"),
        };
        self.invalid(
            Diagnostic::error(self.since(start), format!("this number is too large for `{name}`")).help(help),
        )
    }

    fn radix_number(&mut self, radix: u32) -> Kind {
        let start = self.at;
        self.at += 1;
        self.skip_while(|byte| char::from(byte).is_digit(radix.max(10)));
        self.extension(start, &format!("a number in base {radix}"));
        self.integer(start, start + 1, radix)
    }

    fn integer(&mut self, start: usize, digits: usize, radix: u32) -> Kind {
        let (span, digits) = (self.since(start), &self.text[digits..self.at]);
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return self.invalid(Diagnostic::error(span, format!("this is not a number in base {radix}")));
        }
        let (largest, help) = match self.dialect {
            Dialect::Iso => (i32::MAX as u64, "`maxint` is 2147483647"),
            _ => (u64::MAX, "the largest `qword` is 18446744073709551615"),
        };
        match u64::from_str_radix(digits, radix) {
            Ok(value) if value <= largest => Kind::Integer(value),
            _ => self.invalid(Diagnostic::error(span, "this integer is too large").help(help)),
        }
    }

    /// Quoted text and `#13` codes with nothing between them make one string.
    fn string(&mut self) -> Kind {
        let (start, mut bytes) = (self.at, Vec::new());
        loop {
            let part = self.at;
            match self.byte(0) {
                b'\'' => {
                    self.at += 1;
                    self.skip_while(|byte| byte != b'\'' && byte != b'\n');
                    if self.byte(0) != b'\'' {
                        let error =
                            Diagnostic::error(self.since(part), "this string is not closed on its line");
                        return self.invalid(error.help(match self.text[part..self.at].contains(['‘', '’'])
                        {
                            true => "a curly quote does not close a string: type `'`",
                            false => "inside a string, write `'` as `''`",
                        }));
                    }
                    bytes.extend(self.source.literal_bytes(&self.text[part + 1..self.at]));
                    self.at += 1;
                    if self.byte(0) == b'\'' {
                        bytes.push(b'\'');
                    }
                }
                b'#' => {
                    let (radix, digits) = if self.byte(1) == b'$' { (16, part + 2) } else { (10, part + 1) };
                    self.at = digits;
                    self.skip_while(|byte| char::from(byte).is_digit(radix));
                    self.extension(part, "a character code with `#`");
                    let Ok(code) = u8::from_str_radix(&self.text[digits..self.at], radix) else {
                        let message = "a character code must be a number from 0 to 255";
                        return self.invalid(Diagnostic::error(self.since(part), message));
                    };
                    bytes.push(code);
                }
                _ => break,
            }
        }
        if bytes.is_empty() {
            self.extension(start, "the empty string");
        }
        self.out.strings.push(bytes);
        Kind::String(self.out.strings.len() as u32 - 1)
    }

    fn sign(&mut self) -> Kind {
        let (kind, length) = match (self.byte(0), self.byte(1)) {
            (b':', b'=') => (Kind::Becomes, 2),
            (b'<', b'>') => (Kind::NotEqual, 2),
            (b'<', b'=') => (Kind::LessEqual, 2),
            (b'>', b'=') => (Kind::GreaterEqual, 2),
            (b'.', b'.') => (Kind::DotDot, 2),
            (b'(', b'.') => (Kind::OpenBracket, 2),
            (b'.', b')') => (Kind::CloseBracket, 2),
            (b'+', _) => (Kind::Plus, 1),
            (b'-', _) => (Kind::Minus, 1),
            (b'*', _) => (Kind::Star, 1),
            (b'/', _) => (Kind::Slash, 1),
            (b'=', _) => (Kind::Equal, 1),
            (b'<', _) => (Kind::Less, 1),
            (b'>', _) => (Kind::Greater, 1),
            (b'(', _) => (Kind::Open, 1),
            (b')', _) => (Kind::Close, 1),
            (b'[', _) => (Kind::OpenBracket, 1),
            (b']', _) => (Kind::CloseBracket, 1),
            (b'.', _) => (Kind::Dot, 1),
            (b',', _) => (Kind::Comma, 1),
            (b':', _) => (Kind::Colon, 1),
            (b';', _) => (Kind::Semicolon, 1),
            (b'^' | b'@', _) => (Kind::Arrow, 1),
            _ => return self.stray(),
        };
        self.at += length;
        kind
    }

    /// A run of characters that begin no token is one error, also with blanks between them.
    fn stray(&mut self) -> Kind {
        let start = self.at;
        let first = self.text[start..].chars().next().expect("the text goes on");
        self.skip_character();
        let mut span = self.since(start);
        if strays::is_quote(first) {
            let line = self.text[self.at..].split('\n').next().unwrap_or("");
            if let Some(quote) = line.find(strays::is_quote) {
                self.at += quote;
                self.skip_character();
            }
        } else {
            self.at += strays::rest_of_run(first, &self.text[self.at..]);
            span = self.since(start);
        }
        self.invalid(strays::error(first, span))
    }
}
