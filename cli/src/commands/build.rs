//! `pmachine build`.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::block::{self, Stage};
use pmachine_compiler::{Language, Source};
use pmachine_desktop::{OpenError, ScriptFile};

use crate::failure::{Failure, Outcome, print};
use crate::source_args::SourceArgs;

/// Compile a script to an image
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pmachine build examples/fib.p -o fib.pmi --strip")]
pub struct Build {
    #[command(flatten)]
    source: SourceArgs,
    /// Where to write; `-` is standard output [default: FILE with .pmi for an image, standard output for text]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave lines and names out of the image
    #[arg(long)]
    strip: bool,
    /// What to make
    #[arg(long, value_enum, default_value = "image", value_name = "FORM")]
    emit: Emit,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Emit {
    /// The bytes that a machine runs
    Image,
    /// P-code text, which assembles to the same image
    Pcode,
    /// For .blk: the tree of combinators
    Combinators,
    /// For .blk: that tree, rotated
    Rotated,
    /// For .blk: the rotated code, with places in the display for its names
    Distributed,
}

impl Build {
    pub fn execute(self) -> Outcome {
        let mut options = self.source.options();
        options.strip = self.strip;
        let bytes = match (self.emit, self.source.read()?) {
            (Emit::Image, file) => file.build(&options)?.program().image().to_vec(),
            (Emit::Pcode, ScriptFile::Source(source, language)) => {
                let program =
                    pmachine_compiler::to_pcode(&source, language, &options).map_err(OpenError::from)?;
                pmachine_assembler::print(&program).into()
            }
            (Emit::Combinators, ScriptFile::Source(source, language)) => {
                block_stage(&source, language, Stage::Combinators)?
            }
            (Emit::Rotated, ScriptFile::Source(source, language)) => {
                block_stage(&source, language, Stage::Rotated)?
            }
            (Emit::Distributed, ScriptFile::Source(source, language)) => {
                block_stage(&source, language, Stage::Distributed)?
            }
            (_, ScriptFile::Image { name, .. }) => {
                return Err(Failure::usage(format_args!(
                    "{} is an image; `pmachine dis` lists it",
                    printable(&name)
                )));
            }
        };
        match self.destination()? {
            None if self.emit == Emit::Image && io::stdout().is_terminal() => {
                Err(Failure::usage("an image is not text; name a file with -o"))
            }
            None => print(bytes),
            Some(path) => replace(&path, &bytes).map_err(|error| {
                Failure::usage(format_args!(
                    "{}: cannot write it: {error}",
                    printable(&path.to_string_lossy())
                ))
            }),
        }
    }

    /// The file to write; none for standard output.
    fn destination(&self) -> Outcome<Option<PathBuf>> {
        let path = match &self.output {
            Some(path) if path == Path::new("-") => return Ok(None),
            Some(path) => path.clone(),
            None if self.emit != Emit::Image || self.source.is_standard_input() => return Ok(None),
            None => self.source.file.with_extension("pmi"),
        };
        if path
            .canonicalize()
            .is_ok_and(|path| self.source.file.canonicalize().is_ok_and(|input| input == path))
        {
            let name = printable(&path.to_string_lossy());
            return Err(Failure::usage(format_args!(
                "{name}: the output would overwrite the input; name another with -o"
            )));
        }
        Ok(Some(path))
    }
}

fn block_stage(source: &Source, language: Language, stage: Stage) -> Outcome<Vec<u8>> {
    if language != Language::Block {
        let name = printable(source.name());
        return Err(Failure::usage(format_args!(
            "{name}: only a .blk program has that stage; try `--emit pcode`"
        )));
    }
    Ok(block::print(source, stage).map_err(OpenError::from)?.into())
}

/// Writes a new file beside `path` and renames it, so that a full disk or a kill leaves the old one whole.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe must not be replaced by a file.
        return fs::write(path, bytes);
    }
    let path = path.canonicalize().unwrap_or_else(|_| path.into());
    let folder = path.parent().unwrap_or(Path::new("."));
    let create = |path: &Path| fs::File::create_new(path);
    let mut file = tempfile::Builder::new().prefix(".pmachine").make_in(folder, create)?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.as_file_mut().write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(&path).map(drop).map_err(|failure| failure.error)
}
