//! The typed tree: a program in Pascal's own terms, with its names resolved and its constants folded.
//!
//! A faulty program has one too, with `Invalid` for what could not be understood. What may be long without
//! nesting is a list here, as in the syntax tree.

mod crossings;
mod expressions;
mod statements;
mod uses;
mod walk;

use std::collections::HashMap;
use std::rc::Rc;

pub use crossings::*;
pub use expressions::*;
use pmachine_assembler::pcode::{self, ValueType};
use pmachine_assembler::source::Span;
pub use statements::*;
pub use uses::Uses;
pub use walk::Touch;

use super::terms::Mode;
use super::types::{TypeId, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoutineId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(pub usize);

pub const MAIN: RoutineId = RoutineId(0);

#[derive(Default)]
pub struct Program {
    pub routines: Vec<Routine>,
    pub variables: Vec<Variable>,
    pub labels: Vec<Label>,
    /// The user's named constants, and the bounds of conformant arrays.
    pub constants: Vec<NamedConstant>,
    /// The `external` routines, as the host sees them and as they are declared.
    pub imports: Vec<(pcode::Import, Rc<Signature>)>,
    pub crossings: Vec<Crossing>,
    pub offered: Offered,
    /// The files of the program's heading, other than `input` and `output`.
    pub files: Vec<VariableId>,
    /// What the library declares at its outermost level.
    pub library: HashMap<String, LibraryItem>,
    /// The procedural types, in the order in which they were first met.
    pub routine_types: Vec<RoutineType>,
    /// In the order of their declarations.
    pub tasks: Vec<Task>,
    pub uses: Uses,
    pub packing: Packing,
    /// Whether any string type holds more than a plain `string`.
    pub has_long_strings: bool,
}

pub struct NamedConstant {
    pub owner: RoutineId,
    pub name: Span,
    pub value: Expr,
}

pub struct Task {
    pub routine: RoutineId,
    /// The cells of its stack, if it states them.
    pub cells: Option<u32>,
    /// Its name in the heading that says `task`.
    pub span: Span,
}

/// A procedural type. Its value is the number of a member, or 0 for `nil`.
pub struct RoutineType {
    pub ty: TypeId,
    pub signature: Rc<Signature>,
    /// The routines whose addresses are taken, with their numbers in order.
    pub members: Vec<(i64, Callee)>,
}

impl Program {
    pub fn routine_type(&self, ty: TypeId) -> Option<&RoutineType> {
        self.routine_types.binary_search_by_key(&ty, |it| it.ty).ok().map(|at| &self.routine_types[at])
    }
}

/// Whose text something is.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Author {
    #[default]
    User,
    /// A unit that comes with the compiler. It is checked as it runs, and has no lines.
    Supplied,
    /// The run-time library, which is trusted, and has no lines either.
    Library,
}

/// What the program does with its types that bears on how they can be packed.
#[derive(Default)]
pub struct Packing {
    /// Arrays of booleans of which one stands for the other.
    pub alike: Vec<(TypeId, TypeId)>,
    /// The ordinal components that are given as `var`: their structure, which field if it is a record, and their type.
    pub lent: Vec<(TypeId, Option<usize>, TypeId)>,
    /// What crosses to the host, and how. Bindings are made without the script, so all of this that a program could
    /// pack is packed.
    pub crossing: Vec<(Mode, TypeId)>,
}

/// What checking gives.
pub struct Checked {
    pub program: Program,
    pub types: Types,
}

#[derive(Clone, Copy)]
pub enum LibraryItem {
    Routine(RoutineId),
    Import(usize),
    Variable(VariableId),
}

/// The main program, a procedure or a function.
#[derive(Default)]
pub struct Routine {
    pub name: String,
    /// The name in the heading before its body.
    pub span: Span,
    pub author: Author,
    /// Whether it is declared in another routine.
    pub is_nested: bool,
    pub signature: Rc<Signature>,
    /// A variable for each parameter.
    pub parameters: Vec<VariableId>,
    /// Whether it assigns to anything but its own variables.
    pub changes_others: bool,
    /// Whether an inner routine goes to one of its labels.
    pub has_far_labels: bool,
    pub block: Block,
}

#[derive(Default)]
pub struct Signature {
    pub parameters: Vec<Parameter>,
    pub result: Option<TypeId>,
    /// The name in its heading, unless that is in the library.
    pub declared: Option<Span>,
}

pub struct Parameter {
    pub span: Span,
    /// Whether it is the first of the names before a colon.
    pub opens_section: bool,
    pub kind: ParameterKind,
    /// The constant that stands in for a missing argument.
    pub default: Option<Expr>,
}

pub enum ParameterKind {
    Data(Mode, TypeId),
    Routine(Rc<Signature>),
}

pub struct Variable {
    pub name: String,
    pub span: Span,
    pub owner: RoutineId,
    pub ty: TypeId,
    /// Whether anything assigns to it, or to a part of it.
    pub is_changed: bool,
    /// Whether an inner routine does.
    pub is_changed_within: bool,
}

pub struct Label {
    pub owner: RoutineId,
    /// Whether a `goto` in an inner routine leads here.
    pub is_far: bool,
}

#[derive(Default)]
pub struct Block {
    /// Those that take room or have code, in the order of the source.
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub begin: Span,
    pub end: Span,
}

pub enum Declaration {
    /// With its initial value. A typed constant that is assigned to is a variable of the main program.
    Variable(VariableId, Option<Expr>),
    /// Local arrays of one type, with the bounds of each dimension.
    RunTimeArrays(Vec<VariableId>, Vec<[Expr; 2]>, Span),
    Heading(RoutineId),
    Body(RoutineId),
    Export(String, Export),
}

pub enum Export {
    Routine(pcode::Signature, RoutineId),
    Variable(ValueType, VariableId),
}
