//! The arguments that say which script to open, and how to compile it.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::{Dialect, Language, NEWEST_MACHINE, Options, PcodeDialect, Source};
use pmachine_core::format;
use pmachine_desktop::{OpenError, Script, ScriptFile};
use pmachine_update::Package;

use crate::failure::{Failure, Outcome, warn};

/// No image is larger.
const MAX_PACKAGE_BYTES: u64 = 1 << 30;

#[derive(clap::Args)]
pub struct SourceArgs {
    /// A source file, an image or a package; `-` reads standard input
    pub file: PathBuf,
    /// The language, where the extension does not say
    #[arg(long, value_name = "LANGUAGE", value_parser = language(), ignore_case = true)]
    lang: Option<Language>,
    /// Whose P-code it is, where the text does not say
    #[arg(long, value_name = "DIALECT", value_parser = dialect(), ignore_case = true)]
    dialect: Option<PcodeDialect>,
    /// `-O0` keeps the book's stack code; `-O1`, the default, makes fast slot code
    #[arg(short = 'O', value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=1))]
    optimisation: Option<u8>,
    /// `iso` refuses all that is not ISO 7185 Pascal
    #[arg(long = "std", value_name = "STANDARD", value_parser = ["iso"], ignore_case = true)]
    standard: Option<String>,
    /// `1` builds an image that the machine of release 1 runs, with a cell for each character
    #[arg(long, value_name = "NUMBER", value_parser = clap::value_parser!(u32).range(1..=i64::from(NEWEST_MACHINE)))]
    machine: Option<u32>,
    #[command(flatten)]
    folders: FolderArgs,
}

#[derive(clap::Args)]
pub struct FolderArgs {
    /// A folder with Pascal units and included files, searched after that of the source; it may be repeated
    #[arg(short = 'I', value_name = "DIR", value_hint = clap::ValueHint::DirPath)]
    folders: Vec<PathBuf>,
}

impl FolderArgs {
    /// The default options, with these folders.
    pub fn options(&self) -> Options {
        Options::default().with_folders(&self.folders)
    }
}

fn language() -> impl TypedValueParser<Value = Language> {
    PossibleValuesParser::new(Language::all().map(Language::name))
        .try_map(|name| Language::from_name(&name).ok_or("unknown language"))
}

fn dialect() -> impl TypedValueParser<Value = PcodeDialect> {
    PossibleValuesParser::new(PcodeDialect::all().map(PcodeDialect::name))
        .try_map(|name| PcodeDialect::from_name(&name).ok_or("unknown dialect"))
}

impl SourceArgs {
    pub fn is_standard_input(&self) -> bool {
        self.file == Path::new("-")
    }

    /// Whether to optimise, if the user said.
    pub fn optimisation(&self) -> Option<bool> {
        self.optimisation.map(|level| level > 0)
    }

    /// The machine to build for, if the user said.
    pub fn machine(&self) -> Option<u32> {
        self.machine
    }

    pub fn options(&self) -> Options {
        let mut options = self.folders.options();
        options.optimise = self.optimisation().unwrap_or(true);
        options.dialect = self.standard.as_ref().map_or(Dialect::Extended, |_| Dialect::Iso);
        options.pcode_dialect = self.dialect;
        options.machine = self.machine.unwrap_or(NEWEST_MACHINE);
        options
    }

    /// The file that was named, and those that were read for it. `whole` is its source with them.
    pub fn inputs(&self, whole: Option<&Source>) -> Vec<PathBuf> {
        let further = whole.into_iter().flat_map(|whole| whole.files().skip(1));
        further.map(PathBuf::from).chain([self.file.clone()]).collect()
    }

    /// The source or image; of a package, the image in it.
    pub fn read(&self) -> Outcome<ScriptFile> {
        Ok(self.read_with_package()?.0)
    }

    pub fn open(&self) -> Outcome<Script> {
        Ok(self.open_with_package()?.0)
    }

    pub fn open_with_package(&self) -> Outcome<(Script, Option<PackageFile>)> {
        let (file, package) = self.read_with_package()?;
        Ok((file.build(&self.options())?, package))
    }

    pub fn read_with_package(&self) -> Outcome<(ScriptFile, Option<PackageFile>)> {
        let name = if self.is_standard_input() { "<stdin>".into() } else { self.file.to_string_lossy() };
        let unreadable = |cause| OpenError::Unreadable { name: name.to_string(), cause };
        let mut reader: Box<dyn Read> = match self.is_standard_input() {
            true => Box::new(std::io::stdin().lock()),
            false => Box::new(File::open(&self.file).map_err(unreadable)?),
        };
        let mut bytes = Vec::new();
        reader.by_ref().take(Package::MAGIC.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        let is_named = self.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pmp"));
        if bytes == Package::MAGIC || is_named && self.lang.is_none() && bytes != format::MAGIC {
            reader.take(MAX_PACKAGE_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
            let image =
                Package::open(&bytes).and_then(|package| package.verify().map(|()| package.image().into()));
            let image =
                image.map_err(|reason| Failure::refused(format_args!("{}: {reason}", printable(&name))))?;
            return Ok((ScriptFile::Image { name: name.into(), bytes: image }, Some(PackageFile(bytes))));
        }
        let file = match ScriptFile::read(&name, bytes.chain(reader), self.language()?) {
            Err(OpenError::UnknownLanguage(_)) if self.is_standard_input() => {
                return Err(Failure::usage("source on standard input needs --lang"));
            }
            file if self.is_standard_input() => file?.detached(),
            file => file?,
        };
        file.warnings(&self.options()).into_iter().for_each(warn);
        Ok((file, None))
    }

    /// The language, if the user said. Only P-code has a `--dialect`.
    fn language(&self) -> Outcome<Option<Language>> {
        match (self.lang, self.dialect) {
            (language, None) => Ok(language),
            (None | Some(Language::Pcode), Some(_)) => Ok(Some(Language::Pcode)),
            (Some(other), Some(_)) => Err(Failure::usage(format_args!(
                "--dialect is for P-code, so it cannot have --lang {}",
                other.name()
            ))),
        }
    }
}

/// The bytes of a package that is as its key signed it.
pub struct PackageFile(Vec<u8>);

impl PackageFile {
    pub fn package(&self) -> Package<'_> {
        Package::open(&self.0).expect("it opened when it was read")
    }
}
