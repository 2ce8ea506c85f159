//! The arguments that say which script to open, and how to compile it.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmachine_compiler::{Dialect, Language, Options};
use pmachine_desktop::{OpenError, Script, ScriptFile};

use crate::failure::{Failure, Outcome};

#[derive(clap::Args)]
pub struct SourceArgs {
    /// A source file or an image; `-` reads standard input
    pub file: PathBuf,
    /// The language, where the extension does not say
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    lang: Option<Language>,
    /// `-O0` keeps the book's stack code; `-O1`, the default, makes fast slot code
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=1))]
    optimisation: Option<u8>,
    /// `iso` refuses all that is not ISO 7185 Pascal
    #[arg(long = "std", value_name = "STANDARD", value_parser = ["iso"], ignore_case = true)]
    standard: Option<String>,
}

fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::name))
        .try_map(|name| Language::from_name(&name).ok_or("unknown language"))
}

impl SourceArgs {
    pub fn is_standard_input(&self) -> bool {
        self.file == Path::new("-")
    }

    /// Whether to optimise, if the user said.
    pub fn optimisation(&self) -> Option<bool> {
        self.optimisation.map(|level| level > 0)
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.optimise = self.optimisation().unwrap_or(true);
        options.dialect = self.standard.as_ref().map_or(Dialect::Extended, |_| Dialect::Iso);
        options
    }

    pub fn read(&self) -> Outcome<ScriptFile> {
        if !self.is_standard_input() {
            return Ok(ScriptFile::open(&self.file, self.lang)?);
        }
        ScriptFile::read("<stdin>", std::io::stdin().lock(), self.lang).map_err(|error| match error {
            OpenError::UnknownLanguage(_) => Failure::usage("source on standard input needs --lang"),
            error => error.into(),
        })
    }

    pub fn open(&self) -> Outcome<Script> {
        Ok(self.read()?.build(&self.options())?)
    }
}
