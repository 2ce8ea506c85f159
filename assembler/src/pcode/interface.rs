//! Imports and exports, with the types of what crosses between host and script.

use pmachine_core::Features;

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
    /// A signed integer of 64 bits. Like the next two it takes two cells, the low half first, and crosses by address.
    Int64,
    /// An unsigned integer of 64 bits.
    Qword,
    /// Binary64.
    Double,
    /// Named values; the first name stands for the number given.
    Enumeration(i32, Vec<String>),
    /// The length, then room for this many characters. Above 255 the length takes two places, the low byte first.
    String(u16),
    /// The bounds of the index, and the type of an element.
    Array(i32, i32, Box<ValueType>),
    /// An array of any length. Only a parameter can be one.
    OpenArray(Box<ValueType>),
    /// Named fields, one after the other.
    Record(Vec<(String, ValueType)>),
    /// A type that [can be packed](Self::can_be_packed), with a byte for each of its cells.
    Packed(Box<ValueType>),
}

impl ValueType {
    /// Every signed integer.
    pub const INTEGER: Self = Self::Integer(i32::MIN, i32::MAX);

    /// Whether a value is one cell, and crosses by value.
    pub fn is_scalar(&self) -> bool {
        !self.is_wide()
            && !matches!(
                self.unpacked(),
                Self::String(_) | Self::Array(..) | Self::OpenArray(_) | Self::Record(_)
            )
    }

    /// Whether it is a number of two cells.
    pub fn is_wide(&self) -> bool {
        matches!(self, Self::Int64 | Self::Qword | Self::Double)
    }

    /// Whether it is an array of any length.
    pub fn is_open(&self) -> bool {
        matches!(self.unpacked(), Self::OpenArray(_))
    }

    /// Whether it is packed as a whole.
    pub fn is_packed(&self) -> bool {
        matches!(self, Self::Packed(_))
    }

    /// Itself, or what it packs.
    pub fn unpacked(&self) -> &Self {
        if let Self::Packed(ty) = self { ty } else { self }
    }

    /// Whether it is a string, a scalar within 0..255, or an array or a record of such.
    pub fn can_be_packed(&self) -> bool {
        match *self {
            Self::Integer(low, high) => low >= 0 && high <= 255,
            Self::Boolean | Self::Char(..) | Self::String(_) => true,
            Self::Array(_, _, ref element) | Self::OpenArray(ref element) => element.can_be_packed(),
            Self::Record(ref fields) => fields.iter().all(|(_, ty)| ty.can_be_packed() && !ty.is_packed()),
            _ => false,
        }
    }

    /// The same type as a host sees it, with nothing packed.
    #[must_use]
    pub fn plain(&self) -> Self {
        match self.unpacked() {
            Self::Array(low, high, element) => Self::Array(*low, *high, element.plain().into()),
            Self::OpenArray(element) => Self::OpenArray(element.plain().into()),
            Self::Record(fields) => {
                Self::Record(fields.iter().map(|(name, ty)| (name.clone(), ty.plain())).collect())
            }
            ty => ty.clone(),
        }
    }

    /// The bits of the features that a machine needs to pass it. Release 1 has none of them.
    pub fn features(&self) -> u16 {
        match self {
            Self::Packed(_) | Self::String(256..) => Features::PACKED.bits(),
            Self::Int64 | Self::Qword => Features::INT64.bits(),
            Self::Double => Features::DOUBLE.bits(),
            Self::Array(_, _, element) | Self::OpenArray(element) => element.features(),
            Self::Record(fields) => fields.iter().fold(0, |bits, (_, ty)| bits | ty.features()),
            _ => 0,
        }
    }

    /// Whether it needs a machine that has packed bytes.
    pub fn needs_packed(&self) -> bool {
        self.features() & Features::PACKED.bits() != 0
    }

    /// How many cells a value takes, or `u32::MAX` if more. An open array counts as empty.
    pub fn cells(&self) -> u32 {
        match self {
            Self::String(capacity) => u32::from(*capacity) + if *capacity > 255 { 2 } else { 1 },
            Self::Packed(ty) => ty.cells().div_ceil(4),
            Self::Array(low, high, element) => {
                high.abs_diff(*low).saturating_add(1).saturating_mul(element.cells())
            }
            Self::OpenArray(_) => 0,
            Self::Int64 | Self::Qword | Self::Double => 2,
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
    /// The types of its parameters and of its result.
    pub fn types(&self) -> impl Iterator<Item = &ValueType> {
        self.parameters.iter().map(|parameter| &parameter.ty).chain(&self.result)
    }

    /// The same as a host sees it, with nothing packed.
    #[must_use]
    pub fn plain(&self) -> Self {
        let plain = |parameter: &Parameter| Parameter { ty: parameter.ty.plain(), ..parameter.clone() };
        Self {
            parameters: self.parameters.iter().map(plain).collect(),
            result: self.result.as_ref().map(ValueType::plain),
        }
    }

    /// How many cells the arguments take on the stack.
    pub fn argument_cells(&self) -> usize {
        let cells = |parameter: &Parameter| 1 + usize::from(parameter.ty.is_open());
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
