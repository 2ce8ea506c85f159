//! The syntax tree to the checked tree: names, types and the standard's other static rules.
//!
//! A function that gives `None` has reported why, or has met something that was reported before.

mod access;
mod arithmetic;
mod arrays;
mod build;
mod bytes;
mod calls;
mod constants;
mod conversion;
mod declarations;
mod denoters;
mod expressions;
mod functions;
mod heap;
mod interface;
mod labels;
mod library;
mod loops;
mod names;
mod probes;
mod procedures;
mod routines;
mod scope;
mod sets;
mod statements;
mod strings;
mod transput;
mod variant_probes;

use std::collections::{HashMap, HashSet};

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::source::{Source, Span};

use super::directives::Switches;
use super::parser::Parsed;
use super::syntax::Name;
use super::token::{Symbol, Symbols};
use super::tree::{self, MAIN, Program, RoutineId, VariableId};
use super::types::{Range, TypeId, Types};
use super::{Dialect, not_standard};
use crate::Options;
use library::Library;
use scope::{Entity, Scope};

/// A source and its syntax tree.
type Unit<'a> = (&'a Source, &'a Parsed);

/// A typed constant that turns out to be assigned to must be a variable, so the check then starts again.
pub fn check(
    program: Unit,
    library: Unit,
    options: &Options,
    mut symbols: Symbols,
) -> Result<Program, Vec<Diagnostic>> {
    let mut written = HashSet::new();
    loop {
        let known = written.len();
        let mut checker = Checker::new(program, library, options, symbols, written);
        checker.declare_required();
        checker.program(&program.1.program);
        if checker.written_constants.len() == known {
            if checker.errors.is_empty() {
                checker.link_library();
            }
            return if checker.errors.is_empty() { Ok(checker.tree) } else { Err(checker.errors) };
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
    /// Only for `--check`.
    probes: Option<probes::Probes>,
    symbols: Symbols,
    errors: Vec<Diagnostic>,
    tree: Program,
    /// The names that need no declaration.
    required: HashMap<Symbol, Entity>,
    scopes: Vec<Scope>,
    /// The routines that are being checked, outermost first.
    frames: Vec<Frame>,
    /// Names that were reported as undeclared.
    unknown: HashSet<Symbol>,
    /// Under the standard, every name so far: the fields of a record hide those that it uses.
    names_used: Vec<Name>,
    /// Within a `type` part, the pointer types whose domains are looked up at its end.
    pointers: Option<Vec<(TypeId, Name)>>,
    /// For an array type with run-time bounds, the variable that holds them.
    descriptors: HashMap<TypeId, VariableId>,
    /// The names of each enumeration that is written, and the cells from one to the next.
    name_tables: HashMap<TypeId, (tree::Expr, u32)>,
    /// `byte`, `word` and the others that wrap.
    sized_integers: Vec<TypeId>,
    /// The control variables of the `for` statements around here, and their values.
    counters: HashMap<VariableId, (Span, Option<Range>)>,
    /// Where an inner routine or the host may change a variable.
    threats: HashMap<VariableId, Span>,
    /// Where each typed constant is declared that may be assigned to, and each that is.
    typed_constants: HashSet<u32>,
    written_constants: HashSet<u32>,
    /// The routines that change nothing but their own variables.
    pure: HashSet<RoutineId>,
    /// The greatest member of any set type so far, which bounds a constructor that nothing else does.
    widest_set: i64,
    /// The cells of all tables so far.
    table_cells: usize,
    import_indices: HashMap<String, usize>,
}

/// What is kept about a routine while its block is checked.
struct Frame {
    routine: RoutineId,
    result: Option<access::Access>,
    result_is_set: bool,
    labels: HashMap<i64, labels::LabelUse>,
    loop_depth: usize,
    /// Whether the body may change anything but its own variables.
    has_effects: bool,
    /// The temporaries of the statements around here.
    temporaries: Vec<VariableId>,
    /// Free temporaries, by their cells and whether they are scalars.
    spare: HashMap<(u32, bool), Vec<VariableId>>,
}

impl Frame {
    fn new(routine: RoutineId) -> Self {
        Self {
            routine,
            result: None,
            result_is_set: false,
            labels: HashMap::new(),
            loop_depth: 0,
            has_effects: false,
            temporaries: Vec::new(),
            spare: HashMap::new(),
        }
    }
}

impl<'a> Checker<'a> {
    fn new(
        program: Unit<'a>,
        library: Unit<'a>,
        options: &Options,
        symbols: Symbols,
        written_constants: HashSet<u32>,
    ) -> Self {
        Self {
            user: program,
            library: Library::new(library),
            dialect: options.dialect,
            probes: options.check.then(probes::Probes::default),
            symbols,
            errors: Vec::new(),
            tree: Program {
                types: Types::new(),
                routines: vec![tree::Routine::default()],
                variables: Vec::new(),
                labels: Vec::new(),
                tables: Vec::new(),
                imports: probes::imports().filter(|_| options.check).collect(),
                exports: Vec::new(),
            },
            required: HashMap::new(),
            scopes: vec![Scope::default()],
            frames: vec![Frame::new(MAIN)],
            unknown: HashSet::new(),
            names_used: Vec::new(),
            pointers: None,
            descriptors: HashMap::new(),
            name_tables: HashMap::new(),
            sized_integers: Vec::new(),
            counters: HashMap::new(),
            threats: HashMap::new(),
            written_constants,
            typed_constants: HashSet::new(),
            pure: HashSet::new(),
            widest_set: 255,
            table_cells: 0,
            import_indices: HashMap::new(),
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

    fn line(&self, span: Span) -> u32 {
        if self.library.is_current { 0 } else { self.user.0.line_of(span.start) }
    }

    fn switches(&self, span: Span) -> Switches {
        self.unit().1.directives.switches_at(span.start)
    }

    /// Whether the user's text has this name anywhere.
    fn mentions(&self, name: &str) -> bool {
        self.symbols.find(name).is_some_and(|symbol| symbol.number() < self.user.1.symbol_count)
    }

    fn types(&self) -> &Types {
        &self.tree.types
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the main program's frame stays")
    }

    fn current(&self) -> RoutineId {
        self.frames.last().map_or(MAIN, |frame| frame.routine)
    }

    fn routine(&mut self) -> &mut tree::Routine {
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
        format!("`{}`", self.types().show(ty))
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
