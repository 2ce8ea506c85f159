//! P-code as other courses write it. Each reader ends in ordinary P-code; `docs/dialects.md` has their rules.

mod detour;
mod haifa;
mod listing;
mod madrid;
mod namur;
mod reading;
mod recognise;
mod statement;
mod tokens;

pub use listing::{Cell, Listing};
use pmachine_assembler::diagnostic::{Diagnostic, printable};
use pmachine_assembler::{Diagnostics, Source, text};

use self::reading::Reading;

/// A way to write P-code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PcodeDialect {
    /// pmachine's own, with the book's type letters.
    Plain,
    /// That of one of Haifa's two courses, which the text must tell apart.
    Haifa,
    /// That of Haifa's course that compiles C.
    HaifaC,
    /// That of Haifa's course that compiles Pascal.
    HaifaPascal,
    /// Madrid's, with `;` after each instruction.
    Madrid,
    /// Namur's, with `define @label`.
    Namur,
}

const NAMES: [(PcodeDialect, &str); 6] = [
    (PcodeDialect::Plain, "plain"),
    (PcodeDialect::Haifa, "haifa"),
    (PcodeDialect::HaifaC, "haifa-c"),
    (PcodeDialect::HaifaPascal, "haifa-pascal"),
    (PcodeDialect::Madrid, "madrid"),
    (PcodeDialect::Namur, "namur"),
];

impl PcodeDialect {
    /// Every dialect.
    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.into_iter().map(|(dialect, _)| dialect)
    }

    /// Its name for `--dialect`.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|row| row.0 == self).expect("every dialect has a name").1
    }

    /// The dialect with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|dialect| dialect.name().eq_ignore_ascii_case(name))
    }

    /// The course whose P-code a text is, for a file whose name does not say its language. It is never
    /// [`Self::Plain`], and the text may still have errors.
    pub fn from_text(source: &Source) -> Option<Self> {
        recognise::course(source)
    }
}

/// Reads P-code in a dialect or, without one, in that of its text. What is right as plain P-code is plain.
pub fn read(source: &Source, dialect: Option<PcodeDialect>) -> Result<Reading, Diagnostics> {
    let explained = |errors| Diagnostics::new(source, text::explain(source, errors));
    match dialect {
        None => read(source, Some(PcodeDialect::Plain)).or_else(|as_plain| {
            recognise::course(source).map_or(Err(as_plain), |course| read(source, Some(course)))
        }),
        Some(PcodeDialect::Plain) => Reading::plain(source),
        Some(PcodeDialect::Namur) => namur::read(source),
        Some(PcodeDialect::Madrid) => madrid::read(source).map_err(explained),
        Some(course) => haifa::read(source, course).map_err(explained),
    }
}

/// What is right in P-code, but probably not what its author meant. Each begins with `FILE:LINE`.
pub fn warnings(source: &Source, dialect: Option<PcodeDialect>) -> Vec<String> {
    let is_typed = |dialect| matches!(dialect, PcodeDialect::Plain | PcodeDialect::Namur);
    let mut found = if dialect.is_none_or(is_typed) { text::warnings(source) } else { Vec::new() };
    found.extend(dialect.is_none().then(|| madrid::hidden_from_plain(source)).flatten());
    if found.is_empty() || !read(source, dialect).is_ok_and(|reading| is_typed(reading.dialect)) {
        return Vec::new();
    }
    found
        .into_iter()
        .map(|(line, message)| printable(&format!("{}:{line}: {message}", source.name())))
        .collect()
}

/// What a reader of an untyped dialect gives.
type Read<T> = Result<T, Vec<Diagnostic>>;
