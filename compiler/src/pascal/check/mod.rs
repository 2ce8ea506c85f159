//! The syntax tree to the typed tree: names, types and the standard's other static rules.
//!
//! A function that gives `None` has reported why, or has met something that was reported before.

mod access;
mod arithmetic;
mod arrays;
mod build;
mod bytes;
mod calls;
mod casts;
mod constants;
mod conversion;
mod declarations;
mod denoters;
mod doubles;
mod expected;
mod expressions;
mod folding;
mod format;
mod functions;
mod interface;
mod labels;
mod library;
mod lifetime;
mod linking;
mod longs;
mod loops;
mod names;
mod overloads;
mod packing;
mod places;
mod procedural;
mod procedures;
mod routines;
mod runs;
mod scope;
mod sets;
mod statements;
mod string_functions;
mod strings;
mod tasks;
mod transput;
mod units;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::source::{Source, Span};

use super::directives::Switches;
use super::parser::Parsed;
use super::syntax::Name;
use super::token::{Symbol, Symbols};
use super::typed::{Author, Checked, MAIN, Program, Routine, RoutineId, VariableId};
use super::types::{Range, TypeId, Types};
use super::units::Units;
use super::{Dialect, not_standard};
use library::Library;
pub use names::is_required;
use scope::{Entity, Scope};

/// A source and its syntax tree.
type Unit<'a> = (&'a Source, &'a Parsed);

/// A typed constant that turns out to be assigned to must be a variable, so the check then starts again.
pub fn check(
    source: &Source,
    units: &Units,
    library: Unit,
    dialect: Dialect,
    mut symbols: Symbols,
) -> (Checked, Vec<Diagnostic>) {
    let mut written = HashSet::new();
    loop {
        let known = written.len();
        let mut checker = Checker::new(source, units, library, dialect, symbols, written);
        checker.declare_required();
        checker.whole_program();
        if checker.written_constants.len() == known {
            let mut users = units.all[..units.first_own].iter();
            checker.tree.uses.unlimited_strings |= users.any(|unit| unit.directives.has_unlimited_strings());
            checker.tree.uses.free_pascal_input = units.all[0].directives.has_free_pascal_input;
            checker.drop_unused();
            checker.check_library();
            checker.tree.packing.alike = checker.alike.take();
            return (Checked { program: checker.tree, types: checker.types }, checker.errors);
        }
        // Only an error can have hidden a constant from the first pass, and a third pass must be the last.
        (symbols, written) =
            (checker.symbols, if known == 0 { checker.written_constants } else { checker.typed_constants });
    }
}

struct Checker<'a> {
    /// The text of the program and of all its units.
    source: &'a Source,
    units: units::Open<'a>,
    links: linking::Links,
    /// Only if the program has to finalize units.
    ending: Option<lifetime::Ending>,
    library: Library<'a>,
    dialect: Dialect,
    symbols: Symbols,
    errors: Vec<Diagnostic>,
    tree: Program,
    types: Types,
    /// The names that need no declaration.
    required: HashMap<Symbol, Entity>,
    scopes: Vec<Scope>,
    /// The routines that are being checked, outermost first.
    frames: Vec<Frame>,
    /// Names that were reported as undeclared, or whose declarations may have been lost.
    unknown: HashSet<Symbol>,
    /// Under the standard, every name so far: the fields of a record hide those that it uses.
    names_used: Vec<Name>,
    /// Within a `type` part, the pointer types whose domains are looked up at its end.
    pointers: Option<Vec<(TypeId, Name)>>,
    /// The control variables of the `for` statements around here, and their values.
    counters: HashMap<VariableId, (Span, Option<Range>)>,
    /// Where an inner routine or the host may change a variable.
    threats: HashMap<VariableId, Span>,
    /// Where each typed constant is declared that may be assigned to, and each that is.
    typed_constants: HashSet<u32>,
    written_constants: HashSet<u32>,
    /// The greatest member of any set type so far, which bounds a constructor that nothing else does.
    widest_set: i64,
    import_indices: HashMap<String, usize>,
    /// See [`Packing::alike`](super::typed::Packing::alike).
    alike: RefCell<Vec<(TypeId, TypeId)>>,
    /// Whether the expression at hand must be a constant.
    wants_constant: bool,
    /// The fewest bytes that each enumeration has in Free Pascal.
    enumeration_bytes: HashMap<TypeId, i64>,
    /// The arguments of overloaded routines so far, so that nested calls do not take exponential time.
    shapes: overloads::Shapes,
    exported: HashSet<Symbol>,
    expectations: HashMap<Symbol, expected::Expectation>,
    /// The first use of each routine before its body, whose heading may yet make it a task.
    early_uses: HashMap<RoutineId, Span>,
}

/// What is kept about a routine while its block is checked.
struct Frame {
    routine: RoutineId,
    result: Option<TypeId>,
    result_is_set: bool,
    labels: HashMap<i64, labels::LabelUse>,
    loop_depth: usize,
}

impl Frame {
    fn new(routine: RoutineId) -> Self {
        Self { routine, result: None, result_is_set: false, labels: HashMap::new(), loop_depth: 0 }
    }
}

impl<'a> Checker<'a> {
    fn new(
        source: &'a Source,
        units: &'a Units,
        library: Unit<'a>,
        dialect: Dialect,
        symbols: Symbols,
        written_constants: HashSet<u32>,
    ) -> Self {
        Self {
            source,
            units: units::Open::new(units),
            links: linking::Links::default(),
            ending: None,
            library: Library::new(library),
            dialect,
            symbols,
            errors: Vec::new(),
            tree: Program { routines: vec![Routine::default()], ..Program::default() },
            types: Types::new(),
            required: HashMap::new(),
            scopes: vec![Scope::default()],
            frames: vec![Frame::new(MAIN)],
            unknown: units.all.iter().flat_map(|unit| &unit.damage.mentioned).copied().collect(),
            names_used: Vec::new(),
            pointers: None,
            counters: HashMap::new(),
            threats: HashMap::new(),
            written_constants,
            typed_constants: HashSet::new(),
            widest_set: 255,
            import_indices: HashMap::new(),
            alike: RefCell::default(),
            wants_constant: false,
            enumeration_bytes: HashMap::new(),
            shapes: overloads::Shapes::new(),
            exported: HashSet::new(),
            expectations: HashMap::new(),
            early_uses: HashMap::new(),
        }
    }

    fn unit(&self) -> Unit<'a> {
        if self.library.is_current { self.library.unit } else { (self.source, self.units.current()) }
    }

    fn author(&self) -> Author {
        match self.library.is_current {
            true => Author::Library,
            false if self.units.is_supplied(self.units.at) => Author::Supplied,
            false => Author::User,
        }
    }

    /// Runs `check` for its result alone. What it checks is checked again, and its errors are reported then.
    fn quietly<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let (errors, unknown) = (self.errors.len(), std::mem::take(&mut self.unknown));
        let result = check(self);
        self.errors.truncate(errors);
        self.unknown = unknown;
        result
    }

    fn is_iso(&self) -> bool {
        self.dialect == Dialect::Iso && !self.library.is_current
    }

    fn text(&self, span: Span) -> &'a str {
        &self.unit().0.text()[span.start as usize..span.end as usize]
    }

    fn switches(&self, span: Span) -> Switches {
        self.unit().1.directives.switches_at(span.start)
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the main program's frame stays")
    }

    fn current(&self) -> RoutineId {
        self.frames.last().map_or(MAIN, |frame| frame.routine)
    }

    fn routine(&mut self) -> &mut Routine {
        let current = self.current();
        &mut self.tree.routines[current.0]
    }

    fn report<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.complain(error);
        None
    }

    fn complain(&mut self, error: Diagnostic) {
        if self.library.is_current {
            let errors = pmachine_assembler::diagnostic::Diagnostics::new(self.library.unit.0, vec![error]);
            unreachable!("the library is wrong: {errors}");
        }
        if self.has_room_for_errors() {
            self.errors.push(error);
        }
    }

    /// Reports that something is missing, unless a syntax error may have cost it.
    fn miss(&mut self, error: Diagnostic) {
        if self.unit().1.damage.errors.is_empty() {
            self.complain(error);
        }
    }

    fn has_room_for_errors(&self) -> bool {
        self.errors.len() <= MAX_ERRORS
    }

    fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Option<T> {
        self.report(Diagnostic::error(span, message))
    }

    /// Reports `message` unless `rule` holds.
    fn require(&mut self, rule: bool, span: Span, message: &str) -> Option<()> {
        if rule { Some(()) } else { self.error(span, message) }
    }

    fn extension(&mut self, span: Span, what: &str) -> Option<()> {
        if self.is_iso() { self.report(not_standard(span, what)) } else { Some(()) }
    }

    fn show(&self, ty: TypeId) -> String {
        format!("`{}`", self.types.show(ty))
    }

    /// Reports that something of type `found` stands where `wanted` should.
    fn expected<T>(&mut self, span: Span, wanted: &str, found: TypeId) -> Option<T> {
        if found == super::types::INVALID {
            return None;
        }
        let found = self.show(found);
        self.report(
            Diagnostic::error(span, format!("expected {wanted}, found {found}"))
                .label(format!("this is {found}")),
        )
    }
}
