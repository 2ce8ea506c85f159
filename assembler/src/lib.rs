//! Symbolic P-code: parse, print, optimise, encode, disassemble.
//!
//! ```
//! use pmachine_assembler::{Options, Source, assemble, parse};
//!
//! let source = Source::new("two.p", "ldc i 2\nout i\nstp");
//! let image = assemble(&parse(&source)?, &Options::default())?;
//! assert!(pmachine_core::Program::load(&image).is_ok());
//! # Ok::<(), pmachine_assembler::Diagnostics>(())
//! ```

mod bound;
mod code;
#[doc(hidden)]
pub mod diagnostic;
mod flow;
mod image;
mod optimise;
#[doc(hidden)]
pub mod pcode;
#[doc(hidden)]
pub mod source;
mod stack_form;
mod tasks;
#[doc(hidden)]
pub mod text;

pub use diagnostic::Diagnostics;
pub use image::debug::{DebugInfo, Frame};
pub use image::disassembler::Disassembly;
#[doc(hidden)]
pub use image::interface as entries;
pub use image::sizes::Occupant;
pub use image::spelling::as_written;
pub use image::strip;
#[doc(hidden)]
pub use image::variables;
pub use source::Source;
pub use text::{parse, print};

use crate::diagnostic::Diagnostic;

/// How to assemble.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Make slot form wherever that is sure to do the same. On by default; off is `-O0`.
    pub optimise: bool,
    /// Leave out lines and names. Off by default.
    pub strip: bool,
    /// The oldest machine that the optimiser must write for: 1 for that of release 1, which lacks the feature
    /// `fused`, or 2, which is the default.
    pub machine: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { optimise: true, strip: false, machine: 2 }
    }
}

/// Makes the image of a program. The same program always gives the same bytes.
///
/// # Errors
/// The program passes a limit of the image format, or a task has no bound and states none.
pub fn assemble(program: &pcode::Program, options: &Options) -> Result<Vec<u8>, Diagnostics> {
    let code = code::Code::new(program)
        .map_err(|message| Diagnostics::about_file(&program.source, Diagnostic::without_span(message)))?;
    let procedures = flow::Procedures::new(&code);
    let flow = flow::Flow::new(&code, &procedures);
    let optimised = flow
        .as_ref()
        .ok()
        .filter(|_| options.optimise)
        .and_then(|flow| optimise::assemble(flow, options.machine));
    let assembly = optimised
        .unwrap_or_else(|| stack_form::assemble(&code, &procedures, flow.as_ref().map_err(|odd| *odd)));
    let places = tasks::place(&code, &assembly.stacks, assembly.globals)?;
    Ok(image::write(&code, assembly, &places, (!options.strip).then_some(&procedures)))
}
