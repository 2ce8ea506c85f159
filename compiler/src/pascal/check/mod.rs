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
mod enumerations;
mod expressions;
mod folding;
mod functions;
mod interface;
mod labels;
mod library;
mod loops;
mod names;
mod packing;
mod procedures;
mod routines;
mod scope;
mod sets;
mod statements;
mod string_functions;
mod strings;
mod transput;

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::source::{Source, Span};

use super::directives::Switches;
use super::parser::Parsed;
use super::syntax::Name;
use super::token::{Symbol, Symbols};
use super::typed::{Checked, MAIN, Program, Routine, RoutineId, VariableId};
use super::types::{Range, TypeId, Types};
use super::{Dialect, not_standard};
use library::Library;
use scope::{Entity, Scope};

/// A source and its syntax tree.
type Unit<'a> = (&'a Source, &'a Parsed);

/// A typed constant that turns out to be assigned to must be a variable, so the check then starts again.
pub fn check(
    program: Unit,
    library: Unit,
    dialect: Dialect,
    mut symbols: Symbols,
) -> (Checked, Vec<Diagnostic>) {
    let mut written = HashSet::new();
    loop {
        let known = written.len();
        let mut checker = Checker::new(program, library, dialect, symbols, written);
        checker.declare_required();
        checker.program(&program.1.program);
        if checker.written_constants.len() == known {
            checker.tree.uses.unlimited_strings = program.1.directives.has_unlimited_strings();
            checker.tree.uses.free_pascal_input = program.1.directives.has_free_pascal_input;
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
    user: Unit<'a>,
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
        program: Unit<'a>,
        library: Unit<'a>,
        dialect: Dialect,
        symbols: Symbols,
        written_constants: HashSet<u32>,
    ) -> Self {
        Self {
            user: program,
            library: Library::new(library),
            dialect,
            symbols,
            errors: Vec::new(),
            tree: Program { routines: vec![Routine::default()], ..Program::default() },
            types: Types::new(),
            required: HashMap::new(),
            scopes: vec![Scope::default()],
            frames: vec![Frame::new(MAIN)],
            unknown: program.1.damage.mentioned.clone(),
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
        }
    }

    fn unit(&self) -> Unit<'a> {
        if self.library.is_current { self.library.unit } else { self.user }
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
