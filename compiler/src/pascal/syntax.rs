//! The syntax tree. What may be long without nesting, such as a sum or a chain of `else if`, is a
//! list, so the depth of the tree is bounded by the limit on nesting.

use pmachine_assembler::source::Span;

pub use super::terms::{Demand, Manner, Mode, Operator, Relation};
use super::token::Symbol;

#[derive(Clone, Copy)]
pub struct Name {
    pub symbol: Symbol,
    pub span: Span,
    /// The `a` of `a.b`, where that can only be a unit.
    pub unit: Option<Symbol>,
}

impl Name {
    /// `unit.self`.
    #[must_use]
    pub fn in_unit(self, unit: Name) -> Name {
        Name { symbol: self.symbol, span: unit.span.to(self.span), unit: Some(unit.symbol) }
    }
}

#[derive(Clone, Copy)]
pub struct Label {
    pub value: i64,
    pub span: Span,
}

/// A program or a unit.
#[derive(Default)]
pub struct Program {
    pub name: Option<Name>,
    pub parameters: Vec<Name>,
    /// For a unit, those of its interface.
    pub uses: Vec<Used>,
    /// For a unit, the declarations of its interface.
    pub block: Block,
    pub unit: Option<Implementation>,
}

impl Program {
    pub fn all_uses(&self) -> impl Iterator<Item = &Used> {
        self.uses.iter().chain(self.unit.iter().flat_map(|unit| &unit.uses))
    }
}

/// A name after `uses`.
#[derive(Clone)]
pub struct Used {
    pub symbol: Symbol,
    pub span: Span,
    /// What `in` says.
    pub path: Option<String>,
}

#[derive(Default)]
pub struct Implementation {
    pub uses: Vec<Used>,
    pub declarations: Vec<Declaration>,
    pub initialization: Block,
    pub finalization: Block,
}

#[derive(Default)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    pub body: Vec<Statement>,
    pub begin: Span,
    pub end: Span,
}

pub enum Declaration {
    Labels(Vec<Label>),
    Constant(Name, Option<Denoter>, Expression),
    /// A whole `type` part, within which pointers may refer ahead.
    Types(Vec<(Name, Denoter)>),
    Variables(Vec<Name>, Denoter, Option<Expression>, Option<Demand>),
    Routine(Box<Routine>),
    Exports(Vec<Name>),
}

pub struct Routine {
    pub heading: Heading,
    /// Whether it says `overload`, and so does not hide the routines of its name further out.
    pub overloads: bool,
    pub task: Option<Task>,
    pub body: Body,
}

/// `task`, or `task(cells)`.
pub struct Task {
    pub span: Span,
    pub cells: Option<Expression>,
}

pub enum Body {
    Block(Block),
    Forward,
    /// With the host's name for it, if that differs.
    External(Option<String>, Manner),
    /// The program is to have it.
    Asked(Demand),
}

pub struct Heading {
    pub name: Name,
    pub is_function: bool,
    pub parameters: Option<Vec<Section>>,
    pub result: Option<Denoter>,
}

pub enum Section {
    /// With the default value.
    Data(Mode, Vec<Name>, Denoter, Option<Expression>),
    Routine(Heading),
}

pub struct Denoter {
    pub kind: DenoterKind,
    pub span: Span,
}

pub enum DenoterKind {
    Named(Name),
    Enumeration(Vec<Name>),
    Subrange(Box<Expression>, Box<Expression>),
    Array {
        packed: bool,
        indices: Vec<Denoter>,
        element: Box<Denoter>,
    },
    Conformant {
        packed: bool,
        bounds: Vec<Bounds>,
        element: Box<Denoter>,
    },
    OpenArray(Box<Denoter>),
    Record {
        packed: bool,
        fields: Fields,
    },
    Set {
        packed: bool,
        base: Box<Denoter>,
    },
    File(Box<Denoter>),
    Pointer(Name),
    String(Box<Expression>),
    /// The name of the heading is its first word.
    Routine(Box<Heading>),
}

/// `low..high: index`, in a conformant array schema.
pub struct Bounds {
    pub low: Name,
    pub high: Name,
    pub index: Name,
}

pub struct Fields {
    pub fixed: Vec<(Vec<Name>, Denoter)>,
    pub variant_part: Option<VariantPart>,
}

pub struct VariantPart {
    pub tag: Option<Name>,
    pub tag_type: Name,
    pub variants: Vec<(Vec<Member>, Fields)>,
}

/// One value or a range of them, in a set constructor or before a `case` arm.
pub struct Member {
    pub first: Expression,
    pub last: Option<Expression>,
}

pub struct Statement {
    pub label: Option<Label>,
    pub kind: StatementKind,
    /// The head of a structured statement, or all of a simple one.
    pub span: Span,
}

pub enum StatementKind {
    Empty,
    /// With the operator of `+=` and the like.
    Assign(Designator, Option<Operator>, Expression),
    Call(Designator),
    Compound(Vec<Statement>),
    If(Vec<(Expression, Statement)>, Option<Box<Statement>>),
    Case(Expression, Vec<(Vec<Member>, Statement)>, Option<Vec<Statement>>),
    While(Expression, Box<Statement>),
    Repeat(Vec<Statement>, Expression),
    For {
        variable: Name,
        first: Expression,
        last: Box<Expression>,
        upward: bool,
        body: Box<Statement>,
    },
    ForIn(Name, Expression, Box<Statement>),
    With(Vec<Designator>, Box<Statement>),
    Goto(Label),
}

pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

pub enum ExpressionKind {
    Integer(u64),
    /// As a `real`, which may not be finite, and as a `double`.
    Real(f32, f64),
    String(Vec<u8>),
    Nil,
    Designator(Designator),
    /// `@`.
    Address(Designator),
    Set(Vec<Member>),
    Not(Box<Expression>),
    Signed {
        negative: bool,
        operand: Box<Expression>,
    },
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(Operator, Span, Expression)>),
    /// A parenthesised expression, or the value of an array constant.
    List(Vec<Expression>),
    /// The value of a record constant.
    Record(Vec<(Name, Expression)>),
}

pub struct Designator {
    pub name: Name,
    pub selectors: Vec<(Selector, Span)>,
}

impl Designator {
    pub fn span(&self) -> Span {
        self.selectors.last().map_or(self.name.span, |(_, span)| self.name.span.to(*span))
    }
}

pub enum Selector {
    Index(Expression),
    Slice(Box<[Expression; 2]>),
    Field(Name),
    Dereference,
    Arguments(Vec<Argument>),
}

pub struct Argument {
    pub value: Expression,
    /// The field width and the number of decimals.
    pub format: Vec<Expression>,
}

impl Expression {
    /// The name, if the expression is nothing more.
    pub fn as_name(&self) -> Option<Name> {
        match &self.kind {
            ExpressionKind::Designator(Designator { name, selectors }) if selectors.is_empty() => Some(*name),
            _ => None,
        }
    }
}
