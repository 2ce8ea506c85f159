//! From the editor's text to the book's stack code.

use pmachine_compiler::{Language, Options, PcodeDialect, Source, miam};
use pmachine_desktop::{OpenError, Script, ScriptFile};

use crate::problems::Problem;
use crate::request::Setup;

/// No more warnings are shown.
const MOST_WARNINGS: usize = 20;

pub struct Compiled {
    pub script: Script,
    pub language: Language,
    pub warnings: Vec<String>,
}

pub fn compile(setup: &Setup) -> Result<Compiled, Vec<Problem>> {
    let mut options = Options::default();
    (options.optimise, options.check) = (false, setup.check);
    options.pcode_dialect = PcodeDialect::from_name(&setup.language);
    let language = options.pcode_dialect.map(|_| Language::Pcode).or(Language::from_name(&setup.language));
    let language =
        language.ok_or_else(|| vec![Problem::new(&format!("there is no language `{}`", setup.language))])?;
    build(&setup.source, language, &options).map_err(|error| match error {
        OpenError::Source(diagnostics) => Problem::all(&diagnostics, &setup.source),
        other => vec![Problem::new(&other.to_string())],
    })
}

fn build(text: &str, language: Language, options: &Options) -> Result<Compiled, OpenError> {
    let text = if language == Language::Miam { &miam::with_own_lines(text) } else { text };
    let source = Source::decode(&format!("program.{}", language.extensions()[0]), text.as_bytes())?;
    let file = ScriptFile::Source(source, language).detached();
    let warnings = file.warnings(options).into_iter().take(MOST_WARNINGS).collect();
    Ok(Compiled { script: file.build(options)?, language, warnings })
}
