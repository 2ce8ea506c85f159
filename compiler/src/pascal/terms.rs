//! Pascal's words for operators and parameters, which every stage up to lowering uses.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Value,
    Var,
    Const,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Power,
    /// `><`.
    SymmetricDifference,
    In,
    Compare(Relation),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Relation {
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Less => left < right,
            Self::LessEqual => left <= right,
            Self::Greater => left > right,
            Self::GreaterEqual => left >= right,
        }
    }
}

/// What a unit says of an export that it asks of the program.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Expected,
    Optional,
}

/// What an `external` routine may do beside giving its result. Only its bindings are told.
#[derive(Clone, Copy, Default)]
pub struct Manner {
    pub waits: bool,
    pub fails: bool,
}
