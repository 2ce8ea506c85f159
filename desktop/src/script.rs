//! Opens a script, be it source or image.

use std::io::{self, Read};
use std::path::Path;

use pmachine_assembler::DebugInfo;
use pmachine_assembler::diagnostic::printable;
use pmachine_assembler::source::MAX_SOURCE_BYTES;
use pmachine_compiler::probe::Probe;
use pmachine_compiler::{Diagnostics, Language, Listing, Options, PcodeDialect, Source};
use pmachine_core::{Features, LoadError, Program, format};

/// The image of the largest source is far smaller than this.
const MAX_IMAGE_BYTES: u64 = 1 << 30;

/// Why a script could not be opened.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error("{}: cannot read it: {cause}", printable(name))]
    Unreadable { name: String, cause: io::Error },
    #[error("{}: unknown extension; name the file {}, or give the language", printable(.0), extensions())]
    UnknownLanguage(String),
    #[error(transparent)]
    Source(#[from] Diagnostics),
    #[error("{}: {cause}", printable(name))]
    Image { name: String, cause: LoadError },
    #[error("{}: an image cannot be checked; give its source", printable(.0))]
    Uncheckable(String),
    #[error(
        "{}: the image has {what}, which machine 1 does not have; build it from its source",
        printable(name)
    )]
    TooNew { name: String, what: &'static str },
}

fn extensions() -> String {
    let known = Language::all().map(|language| format!(".{}", language.extensions()[0]));
    known.collect::<Vec<_>>().join(", ") + " or .pmi"
}

/// What a program needs that the machine of release 1 lacks.
fn novelty(program: &Program<'_>) -> Option<&'static str> {
    let novelties = [
        (Features::INT64, "64-bit integers"),
        (Features::DOUBLE, "doubles"),
        (Features::PACKED, "packed bytes"),
        (Features::FUSED, "fused instructions"),
    ];
    novelties.into_iter().find(|&(feature, _)| program.features().contains(feature)).map(|(_, what)| what)
}

/// A file that was read but not yet compiled.
#[derive(Clone)]
pub enum ScriptFile {
    Source(Source, Language),
    /// A course's P-code, which was known by its text since its name says no language.
    Course(Source, PcodeDialect),
    Image {
        name: String,
        bytes: Vec<u8>,
    },
}

impl ScriptFile {
    /// Reads a file. Without `language`, its extension says what it is, or else its text.
    pub fn open(path: &Path, language: Option<Language>) -> Result<Self, OpenError> {
        let name = path.to_string_lossy();
        match std::fs::File::open(path) {
            Ok(file) => Self::read(&name, file, language),
            Err(cause) => Err(OpenError::Unreadable { name: name.into(), cause }),
        }
    }

    /// Reads what `reader` gives, as the file `name`.
    pub fn read(name: &str, mut reader: impl Read, language: Option<Language>) -> Result<Self, OpenError> {
        let mut bytes = Vec::new();
        let mut read_up_to = |limit: u64, bytes: &mut Vec<u8>| {
            let read = reader.by_ref().take(limit).read_to_end(bytes);
            read.map_err(|cause| OpenError::Unreadable { name: name.into(), cause })
        };
        read_up_to(MAX_SOURCE_BYTES as u64 + 1, &mut bytes)?;
        let path = Path::new(name);
        let named_an_image = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pmi"));
        if bytes.starts_with(&format::MAGIC) || named_an_image && language.is_none() {
            if bytes.len() > MAX_SOURCE_BYTES {
                read_up_to(MAX_IMAGE_BYTES, &mut bytes)?;
            }
            return Ok(Self::Image { name: name.into(), bytes });
        }
        match (Source::decode(name, &bytes), language.or(Language::from_path(path))) {
            (source, Some(language)) => Ok(Self::Source(source?, language)),
            (Ok(source), None) if let Some(dialect) = PcodeDialect::from_text(&source) => {
                Ok(Self::Course(source, dialect))
            }
            _ => Err(OpenError::UnknownLanguage(name.into())),
        }
    }

    /// The source and its language, with the options to compile it by. None for an image.
    pub fn source(&self, options: &Options) -> Option<(&Source, Language, Options)> {
        match self {
            Self::Source(source, language) => Some((source, *language, *options)),
            Self::Course(source, dialect) => {
                let mut options = *options;
                options.pcode_dialect.get_or_insert(*dialect);
                Some((source, Language::Pcode, options))
            }
            Self::Image { .. } => None,
        }
    }

    /// As [`pmachine_compiler::warnings`].
    pub fn warnings(&self, options: &Options) -> Vec<String> {
        let source = self.source(options).into_iter();
        source
            .flat_map(|(source, language, options)| pmachine_compiler::warnings(source, language, &options))
            .collect()
    }

    /// The same, known not to come from a file, so that it has no folder to read from.
    #[must_use]
    pub fn detached(self) -> Self {
        match self {
            Self::Source(source, language) => Self::Source(source.detached(), language),
            Self::Course(source, dialect) => Self::Course(source.detached(), dialect),
            image => image,
        }
    }

    /// Compiles a source, or checks an image.
    pub fn build(self, options: &Options) -> Result<Script, OpenError> {
        let (mut checked_as, mut is_pcode) = (None, false);
        let (name, mut image, source) = match self {
            Self::Image { name, .. } if options.check => return Err(OpenError::Uncheckable(name)),
            Self::Course(source, dialect) => {
                let mut options = *options;
                options.pcode_dialect.get_or_insert(dialect);
                return Self::Source(source, Language::Pcode).build(&options);
            }
            Self::Source(source, language) => {
                (checked_as, is_pcode) = (options.check.then_some(language), language == Language::Pcode);
                let (image, whole) = pmachine_compiler::compile_with_files(&source, language, options)?;
                let (name, has_lines) = (source.name().into(), language.has_own_lines(&source));
                (name, image, has_lines.then(|| whole.unwrap_or(source)))
            }
            Self::Image { name, bytes } => (name, bytes, None),
        };
        match Program::load(&image) {
            Ok(program) if let Some(what) = novelty(&program).filter(|_| options.machine == 1) => {
                return Err(OpenError::TooNew { name, what });
            }
            Ok(program) if options.strip => image = pmachine_assembler::strip(&program),
            Ok(_) => {}
            Err(cause) => return Err(OpenError::Image { name, cause }),
        }
        Ok(Script { name, image, source, checked_as, is_pcode, pcode_dialect: options.pcode_dialect })
    }
}

/// An image that is known to load, with its source if it was compiled here.
pub struct Script {
    name: String,
    image: Vec<u8>,
    source: Option<Source>,
    checked_as: Option<Language>,
    is_pcode: bool,
    /// As the options had it.
    pcode_dialect: Option<PcodeDialect>,
}

impl Script {
    /// The name of the file that was opened.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Loads the image, which takes time in proportion to its size.
    pub fn program(&self) -> Program<'_> {
        Program::load(&self.image).expect("it loaded when the script was built")
    }

    /// Its instructions and cells as their author knows them. P-code is read again for this.
    pub fn listing(&self) -> Listing<'_> {
        match self.source().filter(|_| self.is_pcode) {
            Some(source) => Listing::of_pcode(self.program(), source, self.pcode_dialect),
            None => self.program().into(),
        }
    }

    /// Its language, if it was compiled for the [`Checker`](crate::Checker).
    pub fn checked_as(&self) -> Option<Language> {
        self.checked_as
    }

    /// Whether the checker answers the import with this name, so that no host need know of it.
    pub fn is_probe(&self, import: &str) -> bool {
        self.checked_as == Some(Language::Pascal) && Probe::named(import).is_some()
    }

    /// With its units and included files.
    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }

    /// The source, if the lines of `debug` are its lines. With `.source`, P-code names another file.
    pub fn source_for(&self, debug: &DebugInfo) -> Option<&Source> {
        self.source().filter(|source| source.name() == debug.source())
    }
}
