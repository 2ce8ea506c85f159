//! Tokens to the syntax tree, by recursive descent. After an error the parser goes on at the next
//! statement or declaration.

mod damage;
mod declarations;
mod denoters;
mod expressions;
mod lacking;
mod statements;
mod units;

use std::collections::HashSet;

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::source::{MAX_NESTING, Source, Span};

use self::damage::Damage;
pub use self::damage::merged;
use super::directives::Directives;
use super::files::{File, Files};
use super::lexer::{Comments, Tokens, tokenize};
use super::syntax::{Name, Program};
use super::token::{Kind, Symbol, Symbols, Token};
use super::{Dialect, fitted, not_standard};

/// A program, less what its syntax errors have cost.
#[derive(Default)]
pub struct Parsed {
    pub program: Program,
    pub directives: Directives,
    pub damage: Damage,
    /// Each name that stands before `:=`, as its number and its offset, in order.
    assigned: Vec<(u32, u32)>,
}

impl Parsed {
    /// Whether `name :=` is written somewhere in `span`.
    pub fn assigns(&self, name: Symbol, span: Span) -> bool {
        let first = self.assigned.partition_point(|&entry| entry < (name.number(), span.start));
        self.assigned.get(first).is_some_and(|&entry| entry < (name.number(), span.end))
    }
}

/// Comments are read the standard's way first, so that a standard program keeps its meaning.
pub fn parse(file: &File, files: &mut Files, dialect: Dialect, symbols: &mut Symbols) -> Parsed {
    let standard = parse_with(file, files, dialect, Comments::Standard, symbols);
    if standard.damage.errors.is_empty() || dialect == Dialect::Iso {
        return standard;
    }
    let nested = parse_with(file, files, dialect, Comments::Nested, symbols);
    if nested.damage.errors.len() < standard.damage.errors.len() { nested } else { standard }
}

fn parse_with(
    file: &File,
    files: &mut Files,
    dialect: Dialect,
    comments: Comments,
    symbols: &mut Symbols,
) -> Parsed {
    let Tokens { tokens, strings, directives, errors, has_lost_text, .. } =
        tokenize(file, files, dialect, comments, symbols);
    units::intern_dotted_names(&tokens, symbols);
    let mut parser = Parser {
        source: &files.whole,
        dialect,
        symbols,
        directives: &directives,
        tokens,
        strings,
        damage: Damage { errors, has_lost_text, ..Damage::default() },
        defined: HashSet::new(),
        bit_packed: None,
        has_variants: false,
        part_of_unit: None,
        at: 0,
        depth: 0,
        quiet_until: 0,
    };
    let program = parser.program();
    parser.refuse_visible_bit_packing();
    let targets = parser.tokens.array_windows().filter_map(|[name, next]| match name.kind {
        Kind::Name(symbol) if next.kind == Kind::Becomes => Some((symbol.number(), name.span.start)),
        _ => None,
    });
    let mut assigned: Vec<_> = targets.collect();
    assigned.sort_unstable();
    let damage = parser.damage;
    Parsed { program, directives, damage, assigned }
}

/// An error has been reported, and the construct is given up.
struct Reported;

type Parse<T> = Result<T, Reported>;

struct Parser<'a> {
    source: &'a Source,
    dialect: Dialect,
    symbols: &'a Symbols,
    directives: &'a Directives,
    tokens: Vec<Token>,
    strings: Vec<Vec<u8>>,
    damage: Damage,
    /// The types and constants so far: a standard program may call one `class`.
    defined: HashSet<&'a str>,
    /// The first `packed` that `{$bitpacking on}` applies to.
    bit_packed: Option<Span>,
    has_variants: bool,
    part_of_unit: Option<units::Part>,
    at: usize,
    depth: usize,
    /// An error before this token is likely to follow from the last one, and is not reported.
    quiet_until: usize,
}

impl<'a> Parser<'a> {
    fn ahead(&self, count: usize) -> Kind {
        self.tokens.get(self.at + count).map_or(Kind::EndOfText, |token| token.kind)
    }

    fn peek(&self) -> Kind {
        self.ahead(0)
    }

    fn span(&self) -> Span {
        self.tokens[self.at].span
    }

    fn previous(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span.start as usize..span.end as usize]
    }

    fn advance(&mut self) -> Span {
        let span = self.span();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    /// The next token in lower case if it is a name, which may be a word of the extensions.
    fn word(&self) -> &'a str {
        if let Kind::Name(symbol) = self.peek() { self.symbols.text(symbol) } else { "" }
    }

    fn expect(&mut self, kind: Kind) -> Parse<Span> {
        if self.peek() == kind {
            Ok(self.advance())
        } else {
            Err(self.expected(&format!("`{}`", kind.spelling())))
        }
    }

    /// Reports a missing or mistaken token, but reads on as if it were right.
    fn insist(&mut self, kind: Kind) {
        if self.expect(kind).is_err() {
            let mistaken = match (kind, self.peek()) {
                (Kind::Then, Kind::Do) | (Kind::Do, Kind::Then) => true,
                (Kind::Becomes, Kind::Equal) | (Kind::Equal, Kind::Becomes) => true,
                _ => self.misspelt_word() == Some(kind.spelling()),
            };
            if mistaken {
                self.advance();
            }
        }
    }

    fn misspelt_word(&self) -> Option<&'static str> {
        let is_used = matches!(self.ahead(1), Kind::Becomes | Kind::Colon | Kind::Comma | Kind::OpenBracket);
        let words = Kind::WORDS.iter().copied().filter(|_| self.word().len() > 2 && !is_used);
        pmachine_assembler::diagnostic::nearest(self.word(), words)
    }

    /// A missing `;` is shown where it belongs, at the end of what comes before it.
    fn semicolon(&mut self) {
        if !self.eat(Kind::Semicolon) {
            let end = self.previous().end;
            let error =
                Diagnostic::error(Span { start: end, end }, format!("expected `;`, found {}", self.found()));
            self.report(error.label("add `;` here"));
        }
    }

    fn found(&self) -> String {
        match self.peek() {
            Kind::EndOfText => "the end of the file".into(),
            _ => format!("`{}`", self.text(self.span())),
        }
    }

    fn expected(&mut self, what: &str) -> Reported {
        if let Some(error) = self.bare_point() {
            return self.report(error);
        }
        let message = format!("expected {what}, found {}", self.found());
        let mut error = Diagnostic::error(self.span(), message).label(format!("expected {what}"));
        if let Some(word) = self.misspelt_word().filter(|word| what.contains(&format!("`{word}`"))) {
            error = error.help(format!("did you mean `{word}`?"));
        } else if what == "a name" && Kind::WORDS.contains(&self.peek().spelling()) {
            error = error.help(format!("{} is a reserved word", self.found()));
        }
        self.report(error)
    }

    fn report(&mut self, error: Diagnostic) -> Reported {
        let near_invalid =
            self.tokens[self.at.saturating_sub(1)..].iter().take(3).any(|t| t.kind == Kind::Invalid);
        if self.at >= self.quiet_until && !near_invalid {
            self.damage.errors.push(error);
        }
        self.quiet_until = self.quiet_until.max(self.at + 3);
        if self.damage.errors.len() > MAX_ERRORS {
            self.abandon();
        }
        Reported
    }

    /// Gives up the rest of the text.
    fn abandon(&mut self) -> Reported {
        self.damage.mentioned.extend(self.tokens[self.at..].iter().filter_map(|token| match token.kind {
            Kind::Name(symbol) => Some(symbol),
            _ => None,
        }));
        self.at = self.tokens.len() - 1;
        self.quiet_until = usize::MAX;
        Reported
    }

    /// Ends a round of a loop that goes on after errors. If the round took no token since `start`, the next
    /// would take none either, so the rest of the text is given up.
    fn end_round(&mut self, start: usize) {
        let is_stuck = self.at == start && self.peek() != Kind::EndOfText;
        debug_assert!(!is_stuck, "the parser is stuck at {}", self.found());
        if is_stuck {
            self.damage.errors.push(Diagnostic::error(self.span(), format!("unexpected {}", self.found())));
            self.abandon();
        }
    }

    /// Names a feature of other Pascals. What follows it cannot be parsed.
    fn unsupported(&mut self, features: &str, help: &str) -> Reported {
        let error = Diagnostic::error(self.span(), format!("{features} are not supported"));
        self.report(if help.is_empty() { error } else { error.help(help) });
        self.abandon()
    }

    /// Reports a habit from another language, with what Pascal has for it.
    fn foreign(&mut self, span: Span, message: &str, help: &str) -> Reported {
        self.report(Diagnostic::error(span, message).help(help))
    }

    /// The next two tokens, if both are of this kind.
    fn doubled(&self, kind: Kind) -> Option<Span> {
        (self.peek() == kind && self.ahead(1) == kind).then(|| self.span().to(self.tokens[self.at + 1].span))
    }

    fn extension(&mut self, span: Span, what: &str) {
        if self.dialect == Dialect::Iso && self.at >= self.quiet_until {
            self.damage.errors.push(not_standard(span, what));
        }
    }

    fn deepen(&mut self) -> Parse<()> {
        self.depth += 1;
        if self.depth <= MAX_NESTING {
            return Ok(());
        }
        self.quiet_until = self.quiet_until.min(self.at);
        self.damage
            .errors
            .push(Diagnostic::error(self.span(), format!("this is nested more than {MAX_NESTING} deep")));
        Err(self.abandon())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| parse(self));
        self.depth = depth;
        result
    }

    /// Skips to a token that `stop` accepts, over whole `begin … end`s and the like.
    fn skip_to(&mut self, stop: impl Fn(Kind) -> bool) {
        let mut open = Vec::new();
        while self.peek() != Kind::EndOfText && !(open.is_empty() && stop(self.peek())) {
            match self.peek() {
                Kind::Case if open.last() == Some(&Kind::Record) => {}
                opener @ (Kind::Begin | Kind::Case | Kind::Record | Kind::Repeat) => open.push(opener),
                Kind::End | Kind::Until => _ = open.pop(),
                _ => {}
            }
            self.advance();
        }
        self.quiet_until = self.quiet_until.max(self.at + 2);
    }

    fn name(&mut self) -> Parse<Name> {
        match self.peek() {
            Kind::Name(symbol) => Ok(Name { symbol, span: self.advance(), unit: None }),
            _ => Err(self.expected("a name")),
        }
    }

    /// A name that may have that of its unit before it.
    fn qualified_name(&mut self) -> Parse<Name> {
        let first = self.name()?;
        if self.dialect == Dialect::Iso || !self.eat(Kind::Dot) {
            return Ok(first);
        }
        self.name().map(|name| name.in_unit(first))
    }

    fn separated<T>(&mut self, by: Kind, mut item: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(by) {
            items.push(item(self)?);
        }
        Ok(fitted(items))
    }

    fn names(&mut self) -> Parse<Vec<Name>> {
        self.separated(Kind::Comma, Self::name)
    }
}
