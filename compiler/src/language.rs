//! The languages, and how a file's name or an option picks one.

use std::path::Path;

use pmachine_assembler::Source;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// ISO 7185 Pascal, with the everyday extensions of Free Pascal.
    Pascal,
    /// P-code text, in any [dialect](crate::PcodeDialect).
    Pcode,
    /// The block language of Lao's combinator-based compiler.
    Block,
    /// The code of Meertens's abstract ALGOL 68 machine.
    Miam,
}

/// Each language with its name and its extensions.
const LANGUAGES: &[(Language, &str, &[&str])] = &[
    (Language::Pascal, "pascal", &["pas", "pp"]),
    (Language::Pcode, "pcode", &["p", "pcode", "pm"]),
    (Language::Block, "blk", &["blk"]),
    (Language::Miam, "miam", &["miam"]),
];

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Self> {
        LANGUAGES.iter().map(|&(language, ..)| language)
    }

    fn row(self) -> &'static (Language, &'static str, &'static [&'static str]) {
        LANGUAGES.iter().find(|row| row.0 == self).expect("every language has a row")
    }

    /// Its name for `--lang`.
    pub fn name(self) -> &'static str {
        self.row().1
    }

    /// The extensions of its files, without the dot.
    pub fn extensions(self) -> &'static [&'static str] {
        self.row().2
    }

    /// Whether the lines in the image of `source` are its own, so that a trap may quote them.
    #[doc(hidden)]
    pub fn has_own_lines(self, source: &Source) -> bool {
        self != Self::Miam || !crate::miam::names_other_lines(source)
    }

    /// The language with this name, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that a file's extension stands for, in any letter case.
    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::all()
            .find(|language| language.extensions().iter().any(|known| extension.eq_ignore_ascii_case(known)))
    }
}
