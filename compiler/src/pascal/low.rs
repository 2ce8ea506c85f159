//! The low tree. Every conversion and check is explicit, and sets, strings and
//! files have become operations on cells and calls of the library.

use std::rc::Rc;

use pmachine_assembler::pcode::symbols::{DataType, Role, TypeNumber};
use pmachine_assembler::pcode::{self, Data, Instruction, Numeric, TrapKind, Type as Letter, ValueType};
use pmachine_assembler::source::Span;

use super::types::{Range, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RoutineId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LabelId(pub usize);

/// An index into [`Program::tables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TableId(pub usize);

pub const MAIN: RoutineId = RoutineId(0);

#[derive(Default)]
pub struct Program {
    pub types: Kinds,
    pub routines: Vec<Routine>,
    pub variables: Vec<Variable>,
    pub labels: Vec<Label>,
    /// Constants that stay in the image.
    pub tables: Vec<Data>,
    pub imports: Vec<pcode::Import>,
    pub exports: Vec<(String, Export)>,
    /// Each with the cells that it states, and where it is declared.
    pub tasks: Vec<(RoutineId, Option<u32>, Span)>,
    /// For a debugger: the user's names, and their types.
    pub names: Vec<Name>,
    pub described: Vec<DataType>,
    /// How many [marks](StatementKind::Mark) there are.
    pub marks: usize,
}

/// What a debugger is told of a name.
pub struct Name {
    pub name: String,
    pub owner: RoutineId,
    /// An index into [`Program::described`].
    pub ty: TypeNumber,
    pub role: Role,
    pub line: u32,
    /// The mark from which it holds, up to the next one.
    pub from: Option<usize>,
    pub home: Home,
}

/// Where the value of a [`Name`] is.
pub enum Home {
    Place(Place),
    Table(TableId),
    Cells(Vec<i32>),
}

/// For each type, its letter, whether it is a scalar, and its letter as one of two cells if it is such.
#[derive(Default)]
pub struct Kinds(pub Vec<(Letter, bool, Option<Numeric>)>);

impl Kinds {
    pub fn letter(&self, ty: TypeId) -> Letter {
        self.0[ty.index()].0
    }

    pub fn is_scalar(&self, ty: TypeId) -> bool {
        self.0[ty.index()].1
    }

    pub fn wide(&self, ty: TypeId) -> Option<Numeric> {
        self.0[ty.index()].2
    }

    /// The cells that an expression leaves on the stack.
    pub fn pushed(&self, ty: TypeId) -> i64 {
        1 + i64::from(self.wide(ty).is_some())
    }
}

pub enum Export {
    Routine(pcode::Signature, RoutineId),
    Variable(ValueType, VariableId),
}

/// The main program, a procedure or a function.
#[derive(Default)]
pub struct Routine {
    pub name: String,
    pub parent: Option<RoutineId>,
    /// How many routines lie around it.
    pub level: u16,
    pub is_library: bool,
    pub parameters: Vec<VariableId>,
    pub locals: Vec<VariableId>,
    /// A result of one cell, which lies in the first cell of the frame unless it is among the locals.
    pub result: Option<VariableId>,
    /// Copies of parameters, initial values, and arrays with run-time bounds.
    pub prologue: Vec<Statement>,
    /// What comes before each return.
    pub epilogue: Vec<Statement>,
    /// Whether the prologue puts arrays on the stack.
    pub grows: bool,
    /// Whether an inner routine goes to one of its labels.
    pub has_far_labels: bool,
    pub body: Vec<Statement>,
    pub first_line: u32,
    pub last_line: u32,
}

pub struct Variable {
    /// Empty for the compiler's own.
    pub name: String,
    pub owner: RoutineId,
    pub ty: TypeId,
    pub cells: u32,
    /// Whether it must be cleared when its routine is entered.
    pub starts_as_zero: bool,
    /// Where it is declared, or for a temporary where all of it is needed.
    pub line: u32,
}

pub struct Label {
    pub owner: RoutineId,
    /// Whether a `goto` in an inner routine leads here.
    pub is_far: bool,
}

#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    /// 0 for that of the statement around it.
    pub line: u32,
}

#[derive(Clone)]
pub enum StatementKind {
    /// Of a scalar.
    Assign(Place, Expr),
    /// An expression that leaves no value.
    Do(Expr),
    Sequence(Vec<Statement>),
    If(Vec<(Expr, Statement)>, Option<Box<Statement>>),
    While(Expr, Box<Statement>),
    Repeat(Box<Statement>, Expr),
    /// Runs `body` for each value from the one that `variable` has to `limit`, so at least once.
    For {
        variable: Box<Expr>,
        limit: Box<Expr>,
        upward: bool,
        body: Box<Statement>,
        /// What follows the last round, unless that is left by `break` or `goto`.
        ending: Option<Box<Statement>>,
    },
    Case(Box<Case>),
    Label(LabelId),
    /// A place in the code that only a debugger knows of.
    Mark(usize),
    Goto(LabelId),
    Break,
    Continue,
    Exit,
    Trap(TrapKind, String, Vec<Expr>),
    /// Copies the array of a value parameter, given its descriptor.
    CopyDescribed(VariableId),
}

impl From<StatementKind> for Statement {
    fn from(kind: StatementKind) -> Self {
        Self { kind, line: 0 }
    }
}

#[derive(Clone)]
pub struct Case {
    /// Can be evaluated many times.
    pub selector: Expr,
    /// In order and disjoint, each with the index of its arm.
    pub labels: Vec<(Range, usize)>,
    pub arms: Vec<Statement>,
    pub otherwise: Statement,
}

/// Gives the value of a scalar type, and the address of a value of any other.
#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: TypeId,
    /// What is known of an ordinal value.
    pub range: Range,
    /// Whether this is a pattern of bits, which passes unchanged between signed and unsigned.
    pub is_bits: bool,
    /// 0 for that of the expression or statement around it.
    pub line: u32,
}

#[derive(Clone)]
pub enum ExprKind {
    /// An ordinal value, `nil`, or the bits of a small set.
    Ordinal(i64),
    Real(f32),
    /// The bits of a value of two cells.
    Wide(i64),
    Table(TableId),
    /// A string constant. Lowering replaces it where it is used.
    Literal(Rc<[u8]>),
    /// Strings to be joined. Lowering replaces it where it is used.
    Joined(Vec<Expr>),
    /// Only among those: what a procedure of the library appends, given these arguments. Its range is that of its length.
    Appended(&'static str, Vec<Expr>),
    /// A set constructor or a union. Lowering replaces it where it is used.
    Union(Rc<Vec<Members>>),
    Load(Place),
    Address(Place),
    /// Operands and instructions in postfix order, so that a long sum is not a deep tree.
    Operations(Vec<Operation>),
    /// `and`, which stops early.
    All(Vec<Expr>),
    /// `or`, which stops early.
    Any(Vec<Expr>),
    Not(Box<Expr>),
    /// A condition, the value if it holds, and the value if not.
    Choose(Box<[Expr; 3]>),
    Call(Callee, Vec<Argument>),
    /// Statements that prepare a value, and the value.
    After(Vec<Statement>, Box<Expr>),
}

#[derive(Clone)]
pub enum Operation {
    Push(Expr),
    /// With the number of its operands, each of one cell unless the instruction says otherwise.
    Apply(Instruction, u32),
}

/// A part of a union.
#[derive(Clone)]
pub enum Members {
    One(Expr),
    Between(Expr, Expr),
    Of(Expr),
}

#[derive(Clone, Copy)]
pub enum Callee {
    Routine(RoutineId),
    /// A procedural or functional parameter.
    Formal(VariableId),
    /// An index into [`Program::imports`].
    Host(usize),
}

#[derive(Clone)]
pub enum Argument {
    /// A scalar, even one of two cells.
    Cell(Expr),
    /// So many cells from an address.
    Cells(Expr, u32),
    Routine(RoutineId),
}

/// The way to some cells or bytes of STORE.
#[derive(Clone)]
pub struct Place {
    pub base: Base,
    pub steps: Vec<Step>,
    /// Whether it ends at a byte address. A scalar there is one byte.
    pub in_bytes: bool,
}

#[derive(Clone)]
pub enum Base {
    /// A variable, from one of its cells.
    Variable(VariableId, u32),
    /// The address that an expression gives.
    At(Box<Expr>),
    /// An element of the array with this descriptor. With fewer indices than its rank, the start of a row.
    Described { descriptor: VariableId, rank: u32, size: u32, indices: Vec<Expr> },
}

#[derive(Clone)]
pub enum Step {
    Field(u32),
    /// An index that has been checked, its lower bound, and the size of an element.
    Index(Expr, i32, u32),
    /// To the first byte of the cell. The steps after it count bytes.
    Bytes,
}

/// The cells of the book's descriptor of an array.
pub mod descriptor {
    /// Where the element with all indices 0 would be.
    pub const FICTITIOUS_START: u32 = 0;
    pub const SIZE: u32 = 1;
    /// The true start less the fictitious one.
    pub const SUBTRACTED: u32 = 2;

    /// The upper bound is in the next cell.
    pub fn lower_bound(dimension: u32) -> u32 {
        3 + 2 * dimension
    }

    /// How many indices a dimension other than the first has.
    pub fn count(dimension: u32, rank: u32) -> u32 {
        2 * rank + 2 + dimension
    }

    pub fn cells(rank: u32) -> u32 {
        3 * rank + 2
    }
}

impl Place {
    pub fn of(variable: VariableId) -> Self {
        Self::cell(variable, 0)
    }

    pub fn cell(variable: VariableId, cell: u32) -> Self {
        Self { base: Base::Variable(variable, cell), steps: Vec::new(), in_bytes: false }
    }

    pub fn at(address: Expr) -> Self {
        Self::at_either(address, false)
    }

    /// At the address of a cell, or at a byte address.
    pub fn at_either(address: Expr, in_bytes: bool) -> Self {
        Self { base: Base::At(Box::new(address)), steps: Vec::new(), in_bytes }
    }

    /// The same place by its byte address, if that is `wanted`.
    #[must_use]
    pub fn bytes_if(self, wanted: bool) -> Self {
        if wanted && !self.in_bytes { Self { in_bytes: true, ..self.then(Step::Bytes) } } else { self }
    }

    #[must_use]
    pub fn then(mut self, step: Step) -> Self {
        self.steps.reserve_exact(1);
        self.steps.push(step);
        self
    }

    /// The variable and its cell, if no address has to be computed.
    pub fn as_cell(&self) -> Option<(VariableId, u32)> {
        match self.base {
            Base::Variable(variable, cell) if self.steps.is_empty() => Some((variable, cell)),
            _ => None,
        }
    }
}

impl Expr {
    pub fn as_ordinal(&self) -> Option<i64> {
        if let ExprKind::Ordinal(value) = self.kind { Some(value) } else { None }
    }

    pub fn as_literal(&self) -> Option<&[u8]> {
        if let ExprKind::Literal(bytes) = &self.kind { Some(bytes) } else { None }
    }

    pub fn as_place(&self) -> Option<&Place> {
        if let ExprKind::Load(place) = &self.kind { Some(place) } else { None }
    }
}
