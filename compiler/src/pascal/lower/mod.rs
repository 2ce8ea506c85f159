//! The typed tree to the low tree: strings, sets and files become cells and calls of the library, every check
//! becomes explicit, and `--check` gets its probes. The program has no error of Pascal.

mod access;
mod arithmetic;
mod arrays;
mod build;
mod calls;
mod constants;
mod conversion;
mod declarations;
mod dispatch;
mod entries;
mod expressions;
mod facts;
mod files;
mod format;
mod functions;
mod heap;
mod library;
mod loops;
mod names;
mod overlap;
mod probes;
mod procedures;
mod routines;
mod runs;
mod sets;
mod statements;
mod string_building;
mod strings;
mod temporaries;
mod transput;
mod variant_probes;
mod wide;

use std::cell::Cell;
use std::collections::{HashMap, HashSet};

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::Type as Letter;
use pmachine_assembler::source::{Source, Span};

use self::access::Access;
use self::temporaries::Temporaries;
use super::Dialect;
use super::layout::Layout;
use super::low::{Expr, Kinds, Label, MAIN, Program, Routine, RoutineId, VariableId};
use super::typed::{self, Author, Checked, Constant};
use super::types::{BOOLEAN, CARDINAL, CHAR, REAL, Type, TypeId, Types};
use crate::Options;

/// Its only errors are of size.
pub fn lower(
    checked: Checked,
    layout: Layout,
    source: &Source,
    options: &Options,
) -> Result<Program, Vec<Diagnostic>> {
    let imports = probes::imports().filter(|_| options.check).collect();
    let mut lowerer = Lowerer {
        program: &checked.program,
        source,
        types: checked.types,
        layout,
        dialect: options.dialect,
        probes: options.check.then(probes::Probes::default),
        errors: Vec::new(),
        tree: Program { routines: vec![Routine::default()], imports, ..Program::default() },
        frames: vec![Frame::new(MAIN)],
        author: Author::User,
        waiting: Default::default(),
        dispatchers: Vec::new(),
        routines: HashMap::from([(typed::MAIN, MAIN)]),
        variables: vec![None; checked.program.variables.len()],
        imports: HashMap::new(),
        descriptors: HashMap::new(),
        name_tables: HashMap::new(),
        constants: HashMap::new(),
        pure: HashSet::new(),
        table_cells: 0,
        has_bytes: Cell::new(false),
        file_maps: HashMap::new(),
        is_watched: checked.program.routines[typed::MAIN.0]
            .block
            .declarations
            .iter()
            .any(|it| matches!(it, typed::Declaration::Export(..)))
            || !checked.program.tasks.is_empty(),
        references: HashSet::new(),
        numbered: names::Numbered::default(),
    };
    lowerer.main_program();
    lowerer.link_library();
    lowerer.finish_names();
    lowerer.finish()
}

struct Lowerer<'a> {
    program: &'a typed::Program,
    source: &'a Source,
    /// The program's types, and those of temporaries.
    types: Types,
    layout: Layout,
    dialect: Dialect,
    /// Only for `--check`.
    probes: Option<probes::Probes>,
    errors: Vec<Diagnostic>,
    tree: Program,
    /// The routines that are being lowered, outermost first.
    frames: Vec<Frame>,
    /// Whose they are.
    author: Author,
    waiting: library::Waiting,
    /// For each procedural type that is called, the routine that calls its members.
    dispatchers: Vec<(TypeId, RoutineId)>,
    /// What has become of the typed tree's routines, variables and imports so far.
    routines: HashMap<typed::RoutineId, RoutineId>,
    variables: Vec<Option<Access>>,
    imports: HashMap<usize, usize>,
    /// For an array type with run-time bounds, the variable that holds them.
    descriptors: HashMap<TypeId, VariableId>,
    /// The names of each enumeration that is written, and the cells from one to the next.
    name_tables: HashMap<TypeId, (Expr, u32)>,
    /// The structured constants that have been spelt out.
    constants: HashMap<*const Constant, Expr>,
    /// The routines that change nothing but their own variables.
    pure: HashSet<RoutineId>,
    /// The cells of all tables so far.
    table_cells: usize,
    /// Whether anything is reached by a byte address. If not, all text is constant, and the library needs no bytes.
    has_bytes: Cell<bool>,
    file_maps: files::Maps,
    /// Whether the host can see global variables, if only through exported routines or tasks.
    is_watched: bool,
    /// The parameters that stand for a variable of the caller, if only until they are copied.
    references: HashSet<typed::VariableId>,
    numbered: names::Numbered,
}

/// What is kept about a routine while its block is lowered.
struct Frame {
    routine: RoutineId,
    result: Option<Access>,
    /// The records of the `with` statements around here.
    records: Vec<Access>,
    /// What [`typed::ExprKind::Given`] stands for.
    given: Option<Expr>,
    /// Whether the body may change anything but its own variables.
    has_effects: bool,
    /// That of the current statement or declaration.
    line: u32,
    temporaries: Temporaries,
}

impl Frame {
    fn new(routine: RoutineId) -> Self {
        Self {
            routine,
            result: None,
            records: Vec::new(),
            given: None,
            has_effects: false,
            line: 0,
            temporaries: Temporaries::default(),
        }
    }
}

impl<'a> Lowerer<'a> {
    fn finish(mut self) -> Result<Program, Vec<Diagnostic>> {
        let label = |label: &typed::Label| Label {
            owner: self.routines.get(&label.owner).copied().unwrap_or(MAIN),
            is_far: label.is_far,
        };
        self.tree.labels = self.program.labels.iter().map(label).collect();
        self.tree.types = Kinds(
            self.types
                .ids_from(0)
                .map(|ty| (self.letter(ty), self.layout.is_scalar(ty), self.wide_letter(ty)))
                .collect(),
        );
        if self.errors.is_empty() { Ok(self.tree) } else { Err(self.errors) }
    }

    /// The type letter of instructions on this type.
    fn letter(&self, ty: TypeId) -> Letter {
        match self.types.host(ty) {
            CARDINAL => Letter::Unsigned,
            REAL => Letter::Real,
            BOOLEAN => Letter::Boolean,
            CHAR => Letter::Char,
            _ if self.types.is_routine(ty) => Letter::Integer,
            _ if self.types.is_pointer(ty) || !self.layout.is_scalar(ty) => Letter::Address,
            _ => Letter::Integer,
        }
    }

    fn new_type(&mut self, make: impl FnOnce(&mut Types) -> TypeId) -> TypeId {
        let ty = make(&mut self.types);
        self.layout.extend(&self.types);
        ty
    }

    fn add_type(&mut self, ty: Type) -> TypeId {
        self.new_type(|types| types.add(ty))
    }

    fn string_type(&mut self, capacity: u16) -> TypeId {
        self.new_type(|types| types.string(capacity))
    }

    /// Only for the user's program.
    fn text(&self, span: Span) -> &'a str {
        &self.source.text()[span.start as usize..span.end as usize]
    }

    fn line(&self, span: Span) -> u32 {
        if self.is_users() { self.source.line_of(span.start) } else { 0 }
    }

    fn has_tasks(&self) -> bool {
        !self.program.tasks.is_empty()
    }

    fn is_users(&self) -> bool {
        self.author == Author::User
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
}
