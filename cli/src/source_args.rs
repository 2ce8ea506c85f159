//! The arguments that say which script to open, and how to compile it.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pmachine_compiler::{Dialect, Language, NEWEST_MACHINE, Options, PcodeDialect, Source};
use pmachine_desktop::{OpenError, Script, ScriptFile};
use pmachine_remote::{Error, read_script, read_script_from};
use pmachine_update::Package;

use crate::failure::{Failure, Outcome, warn};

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
        let language = self.language()?;
        let (file, package) = match self.is_standard_input() {
            false => read_script(&self.file, language)?,
            true => match read_script_from("<stdin>", std::io::stdin().lock(), language) {
                Err(Error::Script(OpenError::UnknownLanguage(_))) => {
                    return Err(Failure::usage("source on standard input needs --lang"));
                }
                read => read.map(|(file, package)| (file.detached(), package))?,
            },
        };
        file.warnings(&self.options()).into_iter().for_each(warn);
        Ok((file, package.map(PackageFile)))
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
