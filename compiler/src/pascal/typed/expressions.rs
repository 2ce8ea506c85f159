//! Expressions and variable accesses of the typed tree.

use std::rc::Rc;

use pmachine_assembler::source::Span;

use super::{RoutineId, Signature, VariableId};
use crate::pascal::terms::{Operator, Relation};
use crate::pascal::types::{Range, TypeId};

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub facts: Facts,
    /// `None` for one that the user did not write, such as a conversion.
    pub span: Option<Span>,
}

/// What is known of a value.
#[derive(Clone, Copy)]
pub struct Facts {
    pub ty: TypeId,
    /// The values that an ordinal may have. A range that lies within a type spares the check for it.
    pub range: Range,
    /// Whether this is a pattern of bits, which passes unchanged between signed and unsigned.
    pub is_bits: bool,
}

#[derive(Clone)]
pub enum ExprKind {
    Invalid,
    Constant(Constant),
    Variable(Box<Access>),
    /// The value that the statement around it supplies: the old one of an update, or what was read.
    Given,
    /// The lower or upper bound, known only at run time, of an array type.
    Bound(TypeId, Side),
    /// How many elements such a type has.
    Length(TypeId),
    /// How many simple values or characters it has in all.
    Components(TypeId),
    /// A character of a string that may have less room than its type. Beyond its length it is #0.
    Character(Box<Access>, Box<Expr>),
    Call(Box<Call>),
    Set(Vec<Member>),
    Unary(Unary, Box<Expr>),
    /// Operations that are applied from the left.
    Chain(Box<Expr>, Vec<Link>),
    Function(Function, Vec<Expr>),
    /// `eof`, `eoln`, `seekeof` or `seekeoln`.
    AtEnd {
        file: Box<File>,
        of_line: bool,
        skips_blanks: bool,
    },
    /// `comparebyte`, with the number of bytes.
    CompareBytes(Box<[Run; 2]>, Box<Expr>),
    Format(Box<Format>),
    /// In the library, a name that it does not declare: a question about the program if it has no arguments.
    Intrinsic(Rc<str>, Option<Vec<Expr>>),
}

#[derive(Clone)]
pub enum Constant {
    /// `nil` is 0.
    Ordinal(i64),
    Long(i128),
    /// As a `real`, and with the digits that it has where it meets a `double`.
    Real(f32, f64),
    Text(Rc<[u8]>),
    /// The members, as they were listed.
    Set(Rc<Vec<Range>>),
    /// A structured value, spelt out in the expression's type. All uses share one copy of it.
    Typed(Rc<Constant>),
    /// Only within `Typed`.
    Array(Vec<Constant>),
    /// Likewise: some of the fields, by their indices.
    Record(Vec<(usize, Constant)>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Lower,
    Upper,
}

#[derive(Clone)]
pub struct Member {
    pub first: Expr,
    pub last: Option<Expr>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unary {
    /// To the expression's type, as by assignment.
    Convert,
    /// It traps unless the value lies in the range.
    Check(Range),
    /// To the value that is equal modulo the size of the range.
    Wrap(Range),
    /// The same bits as the expression's type. A long keeps its low half, and an integer is extended by its sign.
    Reinterpret,
    Not,
    /// `not` on an integer, which keeps to the range if there is one.
    Invert(Option<Range>),
    Negate {
        wraps: bool,
    },
    Abs,
    /// The operand is evaluated once.
    Square(Operation),
    Real(RealFunction),
    Trunc,
    Round,
    Odd,
    /// Of a string.
    Length,
    Recase {
        upper: bool,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum RealFunction {
    Sin,
    Cos,
    Exp,
    Ln,
    Sqrt,
    Arctan,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Function {
    Min,
    Max,
    Copy,
    /// `stringofchar` and `space`: a character, and how many.
    Repeat,
    /// `hexstr` and its like: a number, how many digits, and the bits of each.
    Digits,
    Pos,
    Random,
}

/// An operation, its right operand, and what is known of its result.
#[derive(Clone)]
pub struct Link {
    pub operation: Operation,
    pub right: Expr,
    pub facts: Facts,
    /// The operator, if the user wrote one.
    pub at: Option<Span>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Integer(Operator, Arithmetic),
    /// The same in 64 bits, whatever size the operands have.
    Long(Operator, Arithmetic),
    /// In the type of the result.
    Real(Operator),
    /// `and`, `or`, `xor` and the shifts, on integers of the size of the result.
    Bits(Operator),
    /// `and` and `or`, which stop early, and `xor`.
    Boolean(Operator),
    Set(Operator),
    Join,
    Compare(Relation),
    In,
}

/// In what an integer operation is done.
#[derive(Clone, Copy, PartialEq)]
pub enum Arithmetic {
    /// In `integer`, which the operands and the result must fit.
    Signed,
    /// In `cardinal`, likewise.
    Unsigned,
    /// Modulo 2³².
    Wrapping,
    /// A cardinal, and a number that may be negative, give a cardinal.
    Mixed { is_left_signed: bool },
    /// Two cardinals give their difference as an `integer`.
    Difference,
}

#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub signature: Rc<Signature>,
    /// The name that is called.
    pub span: Span,
    /// The procedural value, if the callee is one.
    pub through: Option<Expr>,
    pub arguments: Vec<Argument>,
}

/// `format`, with the routines of `sysutils` that do it.
#[derive(Clone)]
pub struct Format {
    pub pattern: Expr,
    /// Each with its `format_put`.
    pub arguments: Vec<(Expr, RoutineId)>,
    pub begin: RoutineId,
    pub next: RoutineId,
    pub lacks: RoutineId,
}

/// The bytes that a variable has in Free Pascal, from one of its elements on.
#[derive(Clone)]
pub struct Run {
    pub whole: Access,
    /// The index at which it starts, unless that is the start of `whole`.
    pub from: Option<Expr>,
    /// How many bytes each simple value or character has. All have the same.
    pub width: u8,
    pub is_signed: bool,
    /// Whether `whole` is a string that may end at its length.
    pub may_be_shorter: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Routine(RoutineId),
    /// A procedural or functional parameter.
    Formal(VariableId),
    /// An index into [`Program::imports`](super::Program::imports).
    Host(usize),
    /// Any member of a procedural type.
    Indirect(TypeId),
}

#[derive(Clone)]
pub enum Argument {
    Value(Expr),
    Variable(Access),
    Routine(Callee),
    /// `[1, 2, 3]`, for an open array.
    Elements(Vec<Expr>),
    /// `a[i..j]`, likewise.
    Slice(Access, Box<[Expr; 2]>),
}

/// A variable or a part of one; or a part of a value.
#[derive(Clone)]
pub struct Access {
    pub root: Root,
    pub selectors: Vec<Selector>,
    pub ty: TypeId,
    /// Its text, if the user wrote it as a variable.
    pub span: Option<Span>,
}

#[derive(Clone)]
pub enum Root {
    Variable(VariableId),
    /// The result of this function.
    Result(RoutineId),
    File(StandardFile),
    /// The record of a `with` around here, counted from the outermost.
    With(usize),
    /// A constant, or the result of a call.
    Value(Box<Expr>),
}

#[derive(Clone)]
pub enum Selector {
    /// By its index in the record, with the text up to its name.
    Field(usize, Span),
    /// Of an array, or of a string, where 0 is the index of the length.
    Index(Expr),
    /// With the pointer's text, if it is a variable.
    Dereference(Option<Span>),
    /// `f^`.
    Buffer,
}

#[derive(Clone, Copy, PartialEq)]
pub enum StandardFile {
    Input,
    Output,
    Error,
}

/// The file of an operation.
#[derive(Clone)]
pub enum File {
    /// None was named.
    Default(StandardFile),
    /// `write` was given one of these by its own name.
    Standard(StandardFile),
    Variable(Access),
}

impl Expr {
    pub fn ty(&self) -> TypeId {
        self.facts.ty
    }

    pub fn range(&self) -> Range {
        self.facts.range
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        if let ExprKind::Constant(constant) = &self.kind { Some(constant) } else { None }
    }

    pub fn as_ordinal(&self) -> Option<i64> {
        if let Constant::Ordinal(value) = self.as_constant()? { Some(*value) } else { None }
    }

    pub fn as_real(&self) -> Option<f32> {
        if let Constant::Real(value, _) = self.as_constant()? { Some(*value) } else { None }
    }

    /// The value of an ordinal or long constant.
    pub fn as_whole(&self) -> Option<i128> {
        if let Constant::Long(value) = self.as_constant()? {
            Some(*value)
        } else {
            self.as_ordinal().map(i128::from)
        }
    }

    /// Any constant number, with all its digits.
    pub fn as_double(&self) -> Option<f64> {
        if let Constant::Real(_, value) = self.as_constant()? {
            Some(*value)
        } else {
            self.as_whole().map(|it| it as f64)
        }
    }

    pub fn as_literal(&self) -> Option<&Rc<[u8]>> {
        if let Constant::Text(bytes) = self.as_constant()? { Some(bytes) } else { None }
    }

    pub fn as_members(&self) -> Option<&[Range]> {
        if let Constant::Set(members) = self.as_constant()? { Some(members) } else { None }
    }
}
