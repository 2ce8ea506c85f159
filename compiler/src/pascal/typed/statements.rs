//! Statements of the typed tree.

use std::rc::Rc;

use pmachine_assembler::source::Span;

use super::{Access, Expr, File, LabelId, Run};
use crate::pascal::types::{Longs, Range, TypeId};

pub struct Statement {
    pub label: Option<LabelId>,
    pub kind: StatementKind,
    /// The head of a structured statement, or all of a simple one.
    pub span: Span,
}

pub enum StatementKind {
    Invalid,
    Empty,
    Assign(Box<Assignment>),
    /// `+=`, `inc` and their like. The value is made from the old one, which is `Given`.
    Update(Box<Assignment>),
    /// Of a procedure, or of a function whose result is dropped.
    Call(Box<Expr>),
    Compound(Vec<Statement>),
    If(Vec<(Expr, Statement)>, Option<Box<Statement>>),
    Case(Box<Case>),
    While(Box<Expr>, Box<Statement>),
    Repeat(Vec<Statement>, Box<Expr>),
    For(Box<For>),
    ForIn(Box<ForIn>),
    With(Vec<Access>, Box<Statement>),
    Goto(LabelId),
    Break,
    Continue,
    /// With the assignment of the result, if it has a value.
    Exit(Option<Box<Assignment>>),
    Procedure(Box<Procedure>),
}

/// The value is assignment-compatible with the target.
pub struct Assignment {
    pub target: Access,
    pub value: Expr,
}

pub struct Case {
    pub selector: Expr,
    pub labels: Labels,
    pub arms: Vec<Statement>,
    pub otherwise: Option<Vec<Statement>>,
}

pub enum Labels {
    /// In order and disjoint, each with the index of its arm.
    Ordinal(Vec<(Range, usize)>),
    /// Those of each arm.
    Long(Vec<Vec<Longs>>),
    Text(Vec<Vec<Rc<[u8]>>>),
}

pub struct For {
    pub counter: Access,
    pub first: Expr,
    pub last: Expr,
    pub upward: bool,
    pub body: Statement,
}

pub struct ForIn {
    /// Each item is `Given`.
    pub next: Assignment,
    pub items: Items,
    pub body: Statement,
}

pub enum Items {
    OfType(TypeId),
    /// Of a set, an array or a string.
    OfValue(Expr),
}

/// A call of a built-in procedure.
pub enum Procedure {
    /// What is read is `Given`. A string or an array of characters is read in place.
    Read {
        file: File,
        targets: Vec<Assignment>,
        ends_line: bool,
    },
    Write {
        file: File,
        items: Vec<Item>,
        ends_line: bool,
    },
    File(FileOperation, File),
    /// With the variant that each tag picks, within that of the one before.
    New(Access, Vec<i32>),
    Dispose(Expr, Vec<i32>),
    /// `pack` or `unpack`, with the text of the array that is read.
    Transfer {
        unpacked: Access,
        start: Expr,
        packed: Access,
        packs: bool,
        source: Span,
    },
    Halt(Option<Expr>),
    Yield,
    Await(Expr),
    /// With the words of its trap.
    Assert(Expr, String),
    /// `include` or `exclude`.
    ChangeMember {
        set: Access,
        member: Expr,
        includes: bool,
    },
    SetLength(Access, Expr),
    Insert {
        source: Expr,
        string: Access,
        at: Expr,
    },
    Delete {
        string: Access,
        at: Expr,
        count: Expr,
    },
    /// `fillchar` of a whole variable, with a byte.
    Fill(Access, Expr),
    /// `fillchar` of so many bytes.
    FillBytes {
        run: Run,
        count: Expr,
        byte: Expr,
    },
    Move {
        from: Run,
        to: Run,
        count: Expr,
    },
    Str(Item, Access),
    /// The number, and then the position of a fault, are `Given`.
    Val {
        text: Expr,
        number: Assignment,
        position: Assignment,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum FileOperation {
    Get,
    Put,
    Reset,
    Rewrite,
    Page,
}

/// What `write` is given.
pub struct Item {
    pub value: Expr,
    pub width: Option<Expr>,
    pub decimals: Option<Expr>,
}
