//! `pmachine build`.

use std::path::PathBuf;

use pmachine_assembler::diagnostic::printable;
use pmachine_compiler::block::{self, Stage};
use pmachine_compiler::{Language, Source};
use pmachine_desktop::OpenError;

use crate::failure::{Failure, Outcome, named};
use crate::output_file;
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
    #[command(flatten)]
    depfile: output_file::Depfile,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Emit {
    /// The bytes that a machine runs
    Image,
    /// A header with the image as a C array, and its bound
    C,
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
        let mut inputs = self.source.inputs(None);
        let file = self.source.read()?;
        let bytes = match (self.emit, file.source(&options)) {
            (Emit::Image | Emit::C, _) => {
                let script = file.build(&options)?;
                inputs = self.source.inputs(script.source());
                let name = self.source.file.file_stem().filter(|_| !self.source.is_standard_input());
                let name = name.map_or("script".into(), |name| name.to_string_lossy());
                match self.emit {
                    Emit::C => pmachine_compiler::image_as_c(&name, &script.program()).into(),
                    _ => script.program().image().to_vec(),
                }
            }
            (Emit::Pcode, Some((source, language, options))) => {
                let program =
                    pmachine_compiler::to_pcode(source, language, &options).map_err(OpenError::from)?;
                inputs = self.source.inputs(program.text.as_ref());
                pmachine_assembler::print(&program).into()
            }
            (Emit::Combinators, Some((source, language, _))) => {
                block_stage(source, language, Stage::Combinators)?
            }
            (Emit::Rotated, Some((source, language, _))) => block_stage(source, language, Stage::Rotated)?,
            (Emit::Distributed, Some((source, language, _))) => {
                block_stage(source, language, Stage::Distributed)?
            }
            (_, None) => {
                let name =
                    if self.source.is_standard_input() { "<stdin>".into() } else { named(&self.source.file) };
                return Err(Failure::usage(format_args!("{name} is an image; `pmachine dis` lists it")));
            }
        };
        let binary = (self.emit == Emit::Image).then_some("an image");
        let is_beside = binary.is_some() && !self.source.is_standard_input();
        let path = self.output.or_else(|| is_beside.then(|| self.source.file.with_extension("pmi")));
        output_file::write(path.as_deref(), &bytes, binary, &inputs)?;
        self.depfile.write(path.as_deref(), &inputs)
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
