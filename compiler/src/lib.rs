//! Source languages, each compiled to symbolic P-code and from there to an image.
//!
//! ```
//! use pmachine_compiler::{Language, Options, Source, compile};
//!
//! let source = Source::new("two.p", "ldc i 2\nout i\nstp");
//! let image = compile(&source, Language::Pcode, &Options::default())?;
//! assert!(image.starts_with(b"\x7fPMI"));
//! # Ok::<(), pmachine_compiler::Diagnostics>(())
//! ```

mod bindings;
#[doc(hidden)]
pub mod block;
mod build_script;
mod dialects;
mod language;
mod machine;
#[doc(hidden)]
pub mod miam;
mod pascal;
#[doc(hidden)]
pub mod probe;
mod search;

pub use bindings::{Bindings, Interface, image_as_c};
pub use build_script::{bindings, bindings_with, build, build_with};
pub use dialects::{Cell, Listing, PcodeDialect};
pub use language::Language;
pub use pascal::Dialect;
use pmachine_assembler::pcode;
pub use pmachine_assembler::{Diagnostics, Source};

/// The machine of this release, for [`Options::machine`].
pub const NEWEST_MACHINE: u32 = 2;

/// How to compile.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Make fast slot form. On by default; off is `-O0`, the book's stack code.
    pub optimise: bool,
    /// Leave lines and names out of the image. Off by default.
    pub strip: bool,
    /// Which Pascal a source is in. Other languages pay it no heed.
    pub dialect: Dialect,
    /// Whose P-code a source is. By default its text says. Other languages pay it no heed.
    pub pcode_dialect: Option<PcodeDialect>,
    /// The oldest machine that must run the image: 1 for that of release 1, or [`NEWEST_MACHINE`], which is
    /// the default and has packed bytes and fused instructions.
    pub machine: u32,
    /// Compile for the checker of `pmachine run --check`, which no other host can stand in for.
    #[doc(hidden)]
    pub check: bool,
    folders: search::Folders,
}

impl Options {
    /// Adds a folder in which Pascal's units and included files are looked for, as `-I` does. The folder of the
    /// source comes first, and then these in order.
    #[must_use]
    pub fn with_folder(self, folder: impl AsRef<std::path::Path>) -> Self {
        self.with_folders(&[folder.as_ref().into()])
    }

    /// Adds each of these folders.
    #[doc(hidden)]
    #[must_use]
    pub fn with_folders(self, folders: &[std::path::PathBuf]) -> Self {
        Self { folders: self.folders.with(folders), ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            optimise: true,
            strip: false,
            dialect: Dialect::default(),
            pcode_dialect: None,
            machine: NEWEST_MACHINE,
            check: false,
            folders: search::Folders::default(),
        }
    }
}

/// Compiles a source to an image.
///
/// # Errors
/// All that is wrong with the source.
pub fn compile(source: &Source, language: Language, options: &Options) -> Result<Vec<u8>, Diagnostics> {
    compile_with_files(source, language, options).map(|(image, _)| image)
}

/// What is right in a source, but probably not what its author meant. Each begins with `FILE:LINE`, and can be
/// shown on a terminal. Only P-code has any, and only if it has no errors.
pub fn warnings(source: &Source, language: Language, options: &Options) -> Vec<String> {
    if language == Language::Pcode { dialects::warnings(source, options.pcode_dialect) } else { Vec::new() }
}

/// As [`compile`], and also gives the source with the files that were read for it, if it can have any.
#[doc(hidden)]
pub fn compile_with_files(
    source: &Source,
    language: Language,
    options: &Options,
) -> Result<(Vec<u8>, Option<Source>), Diagnostics> {
    let mut assembly = pmachine_assembler::Options::default();
    (assembly.optimise, assembly.strip) = (options.optimise && !options.check, options.strip);
    assembly.machine = options.machine;
    let program = to_pcode(source, language, options)?;
    Ok((pmachine_assembler::assemble(&program, &assembly)?, program.text))
}

/// Compiles a source as far as symbolic P-code.
#[doc(hidden)]
pub fn to_pcode(
    source: &Source,
    language: Language,
    options: &Options,
) -> Result<pcode::Program, Diagnostics> {
    let program = match language {
        Language::Pascal => pascal::compile(source, options),
        Language::Miam => miam::to_pcode(source, miam::Collect::WhenFull),
        Language::Block => block::compile(source),
        Language::Pcode => dialects::read(source, options.pcode_dialect).map(|reading| reading.program),
    }?;
    machine::check(&program, source, options.machine).map(|()| program)
}
