//! What a debugger needs to show variables: their names, types and places. None of it changes the code.

use serde::{Deserialize, Serialize};

use super::Label;

/// An index into [`Symbols::types`].
pub type TypeNumber = u32;

/// `.type`, `.scope` and `.name`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Symbols {
    /// The types, which may name later ones.
    pub types: Vec<DataType>,
    /// The names that each procedure declares, by its entry. The main program has no entry.
    pub scopes: Vec<(Option<Label>, Vec<Name<Label>>)>,
}

/// `.type`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DataType {
    /// As the source would write it.
    pub name: String,
    /// In bytes if it is packed, and otherwise in cells.
    pub size: u32,
    /// Whether it has a byte for each scalar and character, and so is reached by a byte address.
    pub is_packed: bool,
    /// What its values are.
    pub form: Form,
}

/// What the values of a type are. An image numbers the variants in this order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Form {
    /// Signed, of one cell or two.
    Integer,
    /// Unsigned, of one cell or two.
    Unsigned,
    /// Of one cell or two.
    Real,
    /// 0 or 1.
    Boolean,
    /// A byte.
    Char,
    /// The names of the values, from 0.
    Enumeration(Vec<String>),
    /// The values of a host type from the first to the last.
    Subrange(TypeNumber, i128, i128),
    /// The address of a cell, or 0 for `nil`.
    Pointer(TypeNumber),
    /// A number that stands for a routine, or 0 for `nil`.
    Routine(Vec<(i32, String)>),
    /// A code address.
    Code,
    /// The length, and then room for so many characters.
    String(u16),
    /// Member n is bit n mod 32 of cell n div 32.
    Set(TypeNumber),
    /// The types of the index and of an element.
    Array(TypeNumber, TypeNumber),
    /// The address of the first element, and then how many there are.
    Open(TypeNumber),
    /// The book's descriptor, with the types of the index and of an element. A row of it is `Described` too.
    Described(TypeNumber, TypeNumber),
    /// The fields, and the variants that they may belong to.
    Record(Vec<Field>, Vec<Variant>),
    /// Nothing that can be shown, such as a file.
    Opaque,
}

/// `.field`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Field {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: TypeNumber,
    /// From the start of the record.
    pub offset: u32,
    /// Whether the offset counts bytes, so that a scalar there is one byte.
    pub in_bytes: bool,
    /// The number of the variant that it belongs to.
    pub variant: Option<u32>,
}

/// `.variant`: the values of a tag for which some fields exist.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Variant {
    /// The number of the tag among the fields.
    pub tag: u32,
    /// Each from the first to the last.
    pub labels: Vec<(i64, i64)>,
}

/// `.name`. `At` is a label in P-code, and an address in an image.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Name<At> {
    /// As it is declared.
    pub name: String,
    /// Its type.
    pub ty: TypeNumber,
    /// What it is to its procedure.
    pub role: Role,
    /// The line that declares it, or 0.
    pub line: u32,
    /// The code in which it holds, from the first up to the second, if that is not all of the procedure's body.
    pub range: Option<(At, At)>,
    /// Where the way to its value starts.
    pub base: Base<At>,
    /// The rest of the way.
    pub steps: Vec<Step>,
}

/// What a name is to its procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    /// A variable that it declares.
    Variable,
    /// A parameter.
    Parameter,
    /// The function's result.
    Result,
    /// It cannot be changed.
    Constant,
    /// A record whose fields are named without it.
    With,
    /// No name at all: its range is code that the source does not show, which a debugger passes over.
    Hidden,
}

/// Where the way to a value starts.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Base<At> {
    /// After so many static links, at a cell of that frame.
    Frame(u16, u32),
    /// At constants of the image.
    Data(At),
    /// At these cells, which the image does not otherwise have.
    Literal(Vec<i32>),
}

/// A step on the way to a value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    /// To the cell whose address is here.
    Follow,
    /// To the byte whose byte address is here.
    FollowToByte,
    /// To the first byte of this cell.
    Bytes,
    /// On by so many cells, or bytes once it has come to a byte.
    Add(u32),
}

impl Form {
    /// The types that it names.
    pub fn parts(&self) -> Vec<TypeNumber> {
        match *self {
            Self::Subrange(ty, ..) | Self::Pointer(ty) | Self::Set(ty) | Self::Open(ty) => vec![ty],
            Self::Array(index, element) | Self::Described(index, element) => vec![index, element],
            Self::Record(ref fields, _) => fields.iter().map(|field| field.ty).collect(),
            _ => Vec::new(),
        }
    }
}

impl<At> Name<At> {
    /// The same with other places in the code and the constants, unless one of them has none.
    pub fn placed<To>(&self, place: impl Fn(&At) -> Option<To>) -> Option<Name<To>> {
        let base = match &self.base {
            Base::Frame(links, cell) => Base::Frame(*links, *cell),
            Base::Data(at) => Base::Data(place(at)?),
            Base::Literal(cells) => Base::Literal(cells.clone()),
        };
        let range = match &self.range {
            Some((from, to)) => Some((place(from)?, place(to)?)),
            None => None,
        };
        let Self { name, ty, role, line, steps, .. } = self;
        Some(Name {
            name: name.clone(),
            ty: *ty,
            role: *role,
            line: *line,
            range,
            base,
            steps: steps.clone(),
        })
    }
}
