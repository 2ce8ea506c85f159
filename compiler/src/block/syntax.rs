//! The syntax tree of Table 1, with labels.

use std::rc::Rc;

use pmachine_assembler::source::Span;

/// The variable that holds a function's value.
pub const RESULT: &str = "result";

/// An identifier at one place in the source.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
    pub line: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub line: u32,
    pub variables: Vec<Name>,
    /// A block that has one has no variables.
    pub function: Option<Box<Function>>,
    /// Those of the `label` statements that are in no inner block.
    pub labels: Vec<Name>,
    pub statements: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<(Name, Mode)>,
    /// It declares nothing but labels.
    pub body: Rc<Block>,
}

/// How a parameter is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Var,
    Value,
    Result,
    Fun,
    Label,
}

impl Mode {
    pub const ALL: [Self; 5] = [Self::Var, Self::Value, Self::Result, Self::Fun, Self::Label];

    pub fn name(self) -> &'static str {
        match self {
            Self::Var => "var",
            Self::Value => "value",
            Self::Result => "result",
            Self::Fun => "fun",
            Self::Label => "label",
        }
    }
}

#[derive(Clone, Debug)]
pub enum Statement {
    Skip,
    Assign(Name, Expression),
    If(Operation, Box<Statement>, Box<Statement>),
    While(Operation, Box<Statement>),
    Read(Name),
    /// With its line.
    Print(Expression, u32),
    Block(Rc<Block>),
    Label(Name),
    Goto(Name),
}

#[derive(Clone, Debug)]
pub enum Expression {
    /// As an argument it stands for what it denotes; anywhere else, for a variable's value.
    Name(Name),
    /// With its line.
    Constant(i32, u32),
    Operation(Operation),
    Call(Name, Vec<Expression>),
}

/// An operator with as many operands as it takes. It is a predicate if, and only if, it is a condition.
#[derive(Clone, Debug)]
pub struct Operation {
    pub operator: Operator,
    pub operands: Vec<Expression>,
    pub line: u32,
}

macro_rules! operators {
    ($($operator:ident $name:literal $operands:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Operator { $($operator,)* }

        impl Operator {
            pub const ALL: &[Self] = &[$(Self::$operator),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$operator => $name,)* }
            }

            pub fn operands(self) -> usize {
                match self { $(Self::$operator => $operands,)* }
            }
        }
    };
}

operators! {
    Plus "plus" 2,
    Minus "minus" 2,
    Times "times" 2,
    Quotient "quotient" 2,
    Remainder "remainder" 2,
    Plus1 "plus1" 1,
    Minus1 "minus1" 1,
    Negate "negate" 1,
    Equal "equal?" 2,
    Less "less?" 2,
    Greater "greater?" 2,
    Zero "zero?" 1,
    Positive "positive?" 1,
    Negative "negative?" 1,
}

impl Operator {
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|operator| operator.name() == name)
    }

    pub fn is_predicate(self) -> bool {
        self.name().ends_with('?')
    }
}
