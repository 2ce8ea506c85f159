//! Pascal: ISO 7185 at level 1, with the everyday extensions of Free Pascal.
//!
//! The stages are `lexer` (tokens), `parser` (syntax tree), `check` (typed tree), `layout` (sizes), `lower`
//! (low tree) and `generate` (P-code). What the machine has no instruction for is written in Pascal, in `library/`.

mod check;
mod directives;
mod generate;
mod layout;
mod lexer;
mod low;
mod lower;
mod parser;
mod syntax;
mod terms;
mod token;
mod typed;
mod types;

use pmachine_assembler::diagnostic::{Diagnostic, Diagnostics};
use pmachine_assembler::pcode;
use pmachine_assembler::source::{Source, Span};

use crate::Options;

/// Which Pascal a source is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The standard and the extensions.
    #[default]
    Extended,
    /// ISO 7185 alone: every extension is refused.
    Iso,
}

const LIBRARY: &str = concat!(
    include_str!("library/heap.pas"),
    include_str!("library/sets.pas"),
    include_str!("library/strings.pas"),
    include_str!("library/numbers.pas"),
    include_str!("library/files.pas"),
    include_str!("library/text.pas"),
    include_str!("library/reals.pas"),
    "begin end."
);

/// Enough for the deepest nesting that is allowed, even in a debug build.
const NATIVE_STACK_BYTES: usize = 64 << 20;

/// Compiles a program to P-code.
///
/// # Errors
/// The source is not a program of the dialect.
pub fn compile(source: &Source, options: &Options) -> Result<pcode::Program, Diagnostics> {
    let result = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(NATIVE_STACK_BYTES);
        match thread.spawn_scoped(scope, || run_stages(source, options)) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => run_stages(source, options),
        }
    });
    result.map_err(|errors| Diagnostics::new(source, errors))
}

fn run_stages(source: &Source, options: &Options) -> Result<pcode::Program, Vec<Diagnostic>> {
    let mut symbols = token::Symbols::default();
    let parsed = parser::parse(source, options.dialect, &mut symbols);
    let library_source = Source::new("library", LIBRARY);
    let library = parser::parse(&library_source, Dialect::Extended, &mut symbols);
    assert!(library.damage.errors.is_empty(), "{}", Diagnostics::new(&library_source, library.damage.errors));
    let (checked, mut errors) =
        check::check((source, &parsed), (&library_source, &library), options.dialect, symbols);
    drop(parsed.program);
    let layout = match options.machine {
        1 => layout::Layout::in_cells(&checked.types),
        _ => layout::Layout::packed(&checked.types, &checked.program.packing),
    };
    errors.extend(layout.too_large(&checked.types));
    let errors = parsed.damage.with(errors, source);
    if !errors.is_empty() {
        return Err(errors);
    }
    let lowered = lower::lower(checked, layout, source, options)?;
    Ok(generate::generate(&lowered, source))
}

/// Most lists in a tree have one item, and the spare room of all of them would triple its size.
fn fitted<T>(mut items: Vec<T>) -> Vec<T> {
    if items.len() < 4 {
        items.shrink_to_fit();
    }
    items
}

fn not_standard(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error(span, format!("{what} is not standard Pascal"))
        .label("an extension, which `--std iso` refuses")
}
