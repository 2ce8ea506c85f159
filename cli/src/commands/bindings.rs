//! `pmachine bindings`.

use std::fs::File;
use std::path::{Path, PathBuf};

use pmachine_compiler::{Interface, Language};
use pmachine_desktop::{OpenError, ScriptFile};

use crate::failure::{Failure, Outcome, named};
use crate::output_file::{self, Depfile};
use crate::source_args::FolderArgs;

/// Make the bindings of the Pascal unit that declares an interface
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pmachine bindings examples/embedded/sensors.pas -o sensors.h")]
pub struct Bindings {
    /// The unit
    unit: PathBuf,
    /// What to make [default: by the extension of OUT: .rs, .h or .lua]
    #[arg(long = "for", value_enum, value_name = "LANGUAGE", ignore_case = true)]
    language: Option<For>,
    /// Where to write; `-`, the default, is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    folders: FolderArgs,
    #[command(flatten)]
    depfile: Depfile,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum For {
    /// The items of a module
    Rust,
    /// A header for C99 and C++
    C,
    /// Annotations for LuaLS
    Lua,
    /// A Lua file to fill in, with a function for each import
    Simulation,
}

impl Bindings {
    pub fn execute(self) -> Outcome {
        let output = self.output.as_deref().filter(|&path| path != Path::new("-"));
        let language =
            self.language.or_else(|| match output?.extension()?.to_ascii_lowercase().to_str()? {
                "rs" => Some(For::Rust),
                "h" | "hpp" => Some(For::C),
                "lua" => Some(For::Lua),
                _ => None,
            });
        let language = language
            .ok_or_else(|| Failure::usage("say what to make, with --for rust, c, lua or simulation"))?;
        if let Some(path) = output.filter(|path| language == For::Simulation && path.is_file()) {
            let message = "it exists, and may have been filled in; remove it, or name another with -o";
            return Err(Failure::usage(format_args!("{}: {message}", named(path))));
        }
        let name = self.unit.to_string_lossy();
        let file = File::open(&self.unit)
            .map_err(|cause| OpenError::Unreadable { name: name.to_string(), cause })?;
        let ScriptFile::Source(source, _) = ScriptFile::read(&name, file, Some(Language::Pascal))? else {
            return Err(Failure::usage(format_args!(
                "{} is an image; bindings are made of a unit",
                named(&self.unit)
            )));
        };
        let (interface, whole) =
            Interface::read(&source, &self.folders.options()).map_err(OpenError::from)?;
        let text = interface.bindings(match language {
            For::Rust => pmachine_compiler::Bindings::Rust,
            For::C => pmachine_compiler::Bindings::C,
            For::Lua => pmachine_compiler::Bindings::Lua,
            For::Simulation => pmachine_compiler::Bindings::Simulation,
        });
        let inputs = Vec::from_iter(whole.files().map(PathBuf::from));
        output_file::write(output, text.as_bytes(), None, &inputs)?;
        self.depfile.write(output, &inputs)
    }
}
