//! Imports and exports, with the types of what crosses between host and script.

use super::Label;

/// The type of a parameter, a result or an exported variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ValueType {
    /// A signed integer between the bounds.
    Integer(i32, i32),
    /// An unsigned integer between the bounds.
    Unsigned(u32, u32),
    /// 0 or 1.
    Boolean,
    /// A byte between the bounds.
    Char(u8, u8),
    /// Binary32.
    Real,
    /// Named values; the first name stands for the number given.
    Enumeration(i32, Vec<String>),
    /// A cell with the length, then this many cells for characters.
    String(u8),
    /// The bounds of the index, and the type of an element.
    Array(i32, i32, Box<ValueType>),
    /// An array of any length. Only a parameter can be one.
    OpenArray(Box<ValueType>),
    /// Named fields, one after the other.
    Record(Vec<(String, ValueType)>),
}

impl ValueType {
    /// Every signed integer.
    pub const INTEGER: Self = Self::Integer(i32::MIN, i32::MAX);

    /// Whether a value is one cell, and crosses by value.
    pub fn is_scalar(&self) -> bool {
        !matches!(self, Self::String(_) | Self::Array(..) | Self::OpenArray(_) | Self::Record(_))
    }

    /// How many cells a value takes, or `u32::MAX` if more. An open array counts as empty.
    pub fn cells(&self) -> u32 {
        match self {
            Self::String(capacity) => u32::from(*capacity) + 1,
            Self::Array(low, high, element) => {
                high.abs_diff(*low).saturating_add(1).saturating_mul(element.cells())
            }
            Self::OpenArray(_) => 0,
            Self::Record(fields) => fields.iter().fold(0, |sum, (_, ty)| sum.saturating_add(ty.cells())),
            _ => 1,
        }
    }
}

/// A parameter of an import or an export.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its name, for messages.
    pub name: String,
    /// Whether the callee may change it.
    pub var: bool,
    /// Its type.
    pub ty: ValueType,
}

/// The parameters and result of an import or an export.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Signature {
    /// In the order in which they are pushed.
    pub parameters: Vec<Parameter>,
    /// None for a procedure.
    pub result: Option<ValueType>,
}

impl Signature {
    /// How many cells the arguments take on the stack.
    pub fn argument_cells(&self) -> usize {
        let cells = |parameter: &Parameter| if let ValueType::OpenArray(_) = parameter.ty { 2 } else { 1 };
        let result_address = self.result.as_ref().is_some_and(|ty| !ty.is_scalar());
        self.parameters.iter().map(cells).sum::<usize>() + usize::from(result_address)
    }

    /// How many cells the call leaves on the stack.
    pub fn result_cells(&self) -> usize {
        usize::from(self.result.as_ref().is_some_and(ValueType::is_scalar))
    }
}

/// A function that the host provides.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Import {
    /// The name that it is bound by.
    pub name: String,
    /// Its type.
    pub signature: Signature,
}

/// Something that the host may use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Export {
    /// The name that it is found by.
    pub name: String,
    /// What it is.
    pub item: Exported,
}

/// What an export is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Exported {
    /// A procedure or function of the outermost level, and its entry.
    Function(Signature, Label),
    /// A variable of the main program, and its address.
    Variable(ValueType, i32),
}
