//! Pascal: ISO 7185 at level 1, with the everyday extensions of Free Pascal.
//!
//! The stages are `lexer` (tokens), `parser` (a syntax tree for each of the `units`), `check` (typed tree),
//! `layout` (sizes), `lower` (low tree) and `generate` (P-code). What the machine has no instruction for is written
//! in Pascal, in `library/`.

mod check;
mod crossing;
mod declared;
mod directives;
mod files;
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
mod units;

use pmachine_assembler::diagnostic::{Diagnostic, Diagnostics};
use pmachine_assembler::pcode;
use pmachine_assembler::source::{Source, Span};

use crate::search::Search;
use crate::{Interface, Options};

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
    include_str!("library/bytes.pas"),
    include_str!("library/files.pas"),
    include_str!("library/text.pas"),
    include_str!("library/reals.pas"),
    include_str!("library/longs.pas"),
    include_str!("library/doubles.pas"),
    "begin end."
);

/// Enough for the deepest nesting that is allowed, even in a debug build.
const NATIVE_STACK_BYTES: usize = 64 << 20;

/// Compiles a program to P-code.
///
/// # Errors
/// The source is not a program of the dialect.
pub fn compile(source: &Source, options: &Options) -> Result<pcode::Program, Diagnostics> {
    after_layout(source, false, options, |checked, layout, whole, user_files| {
        let lowered = lower::lower(checked, layout, whole, options)?;
        let mut program = generate::generate(&lowered, whole);
        program.files = whole.files().take(user_files).skip(1).map(String::from).collect();
        program.text = (user_files > 1 || !program.tasks.is_empty()).then(|| whole.clone());
        Ok(program)
    })
}

/// Reads the unit that declares an interface, and gives it with the whole source.
pub fn read_interface(unit: &Source, options: &Options) -> Result<(Interface, Source), Diagnostics> {
    let options = Options { folders: options.folders, ..Options::default() };
    after_layout(unit, true, &options, |checked, layout, whole, _| {
        Ok((declared::interface(&checked, &layout, whole)?, whole.clone()))
    })
}

/// Runs the stages as far as the layout, and gives `rest` what they make, the whole source, and how many of its files
/// are the user's.
fn after_layout<T: Send>(
    source: &Source,
    is_interface: bool,
    options: &Options,
    rest: impl Fn(typed::Checked, layout::Layout, &Source, usize) -> Result<T, Vec<Diagnostic>> + Sync,
) -> Result<T, Diagnostics> {
    let stages = || {
        let mut symbols = token::Symbols::default();
        let mut files = files::Files::new(source, Search::new(source, options.folders), check::is_required);
        let units = units::read(source, is_interface, &mut files, options.dialect, &mut symbols);
        let (whole, user_files) = (&files.whole, units.user_files);
        check_and_lay_out(whole, units, symbols, options)
            .and_then(|(checked, layout)| rest(checked, layout, whole, user_files))
            .map_err(|errors| Diagnostics::new(whole, errors))
    };
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(NATIVE_STACK_BYTES).spawn_scoped(scope, stages) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => stages(),
        }
    })
}

fn parse_library(source: &Source, symbols: &mut token::Symbols) -> parser::Parsed {
    let mut files = files::Files::new(source, Search::default(), check::is_required);
    let file = files::File { source: source.clone().into(), start: 0 };
    let library = parser::parse(&file, &mut files, Dialect::Extended, symbols);
    assert!(library.damage.errors.is_empty(), "{}", Diagnostics::new(source, library.damage.errors));
    library
}

fn check_and_lay_out(
    source: &Source,
    units: units::Units,
    mut symbols: token::Symbols,
    options: &Options,
) -> Result<(typed::Checked, layout::Layout), Vec<Diagnostic>> {
    let damage = units.all.iter().map(|unit| &unit.damage);
    let syntax_errors =
        units.errors.iter().chain(damage.clone().flat_map(|it| &it.errors)).cloned().collect();
    // Any name might have been declared in what is missing.
    if !units.errors.is_empty() || damage.clone().any(|it| it.has_lost_text) {
        return Err(syntax_errors);
    }
    let library_source = Source::new("library", LIBRARY);
    let library = parse_library(&library_source, &mut symbols);
    let (checked, mut errors) =
        check::check(source, &units, (&library_source, &library), options.dialect, symbols);
    drop(units);
    let layout = match options.machine {
        1 => layout::Layout::in_cells(&checked.types),
        _ => layout::Layout::packed(&checked.types, &checked.program.packing),
    };
    errors.extend(layout.too_large(&checked.types));
    let errors = parser::merged(syntax_errors, errors, source);
    if errors.is_empty() { Ok((checked, layout)) } else { Err(errors) }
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
