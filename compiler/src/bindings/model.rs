//! An interface, as every language's bindings see it. Names are still Pascal's.

use pmachine_assembler::pcode::{self, ValueType};
use pmachine_core::bindings::glue::{Extent, fingerprint};

/// What a Pascal unit declares between firmware and scripts. [`Interface::read`] gives one.
pub struct Interface {
    pub(crate) name: String,
    pub(crate) constants: Vec<(String, Constant)>,
    /// Each after those that it is made of.
    pub(crate) types: Vec<Named>,
    pub(crate) imports: Vec<Import>,
    pub(crate) exports: Vec<Export>,
}

pub(crate) enum Constant {
    Integer(i128),
    Boolean(bool),
    Char(u8),
    Real(f32),
    Double(f64),
    Text(Vec<u8>),
    /// An enumeration among the types, and one of its values.
    Member(usize, usize),
}

pub(crate) struct Named {
    pub name: String,
    pub definition: Definition,
}

pub(crate) enum Definition {
    Enumeration(Vec<String>),
    Record(Vec<(String, Ty)>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Ty {
    Integer(i64, i64),
    Boolean,
    Char(u8, u8),
    Real,
    Int64,
    Qword,
    Double,
    /// One of the types, and the bounds within it.
    Enumeration(usize, i64, i64),
    String(u16),
    /// With its length.
    Array(u32, Box<Ty>),
    Open(Box<Ty>),
    Record(usize),
    Packed(Box<Ty>),
}

pub(crate) struct Import {
    pub routine: Routine,
    pub waits: bool,
    pub fails: bool,
}

pub(crate) struct Export {
    pub item: Item,
    pub is_optional: bool,
}

pub(crate) enum Item {
    Routine(Routine),
    Variable(Variable),
}

pub(crate) struct Routine {
    pub name: String,
    /// In Pascal, on one line. It has only names, numbers and punctuation.
    pub heading: String,
    pub parameters: Vec<Parameter>,
    pub result: Option<Ty>,
    pub laid: pcode::Signature,
}

pub(crate) struct Parameter {
    pub name: String,
    pub is_var: bool,
    pub ty: Ty,
}

pub(crate) struct Variable {
    pub name: String,
    pub heading: String,
    pub ty: Ty,
    pub laid: ValueType,
}

/// How a value reaches the firmware.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form<'a> {
    /// In its cell.
    Scalar,
    /// A string, as a slice. With its capacity.
    Text(u16),
    /// An array of bytes or characters, as a slice. With its length, unless it is open.
    Bytes(Option<u32>),
    /// Any other open array, of these elements.
    Elements(&'a Ty),
    /// Anything else is copied.
    Copy,
}

impl Ty {
    pub fn unpacked(&self) -> &Self {
        if let Self::Packed(ty) = self { ty } else { self }
    }

    /// The bounds of an ordinal.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        match *self {
            Self::Integer(low, high) | Self::Enumeration(_, low, high) => Some((low, high)),
            Self::Char(low, high) => Some((low.into(), high.into())),
            Self::Boolean => Some((0, 1)),
            _ => None,
        }
    }

    /// For an integer or a character: the bits of the least type that holds it, and whether that has a sign.
    pub fn width(&self) -> Option<(u32, bool)> {
        let (low, high) = self.bounds().filter(|_| matches!(self, Self::Integer(..) | Self::Char(..)))?;
        let holds = |&(bits, is_signed): &(u32, bool)| match is_signed {
            true => -(1 << (bits - 1)) <= low && high < 1 << (bits - 1),
            false => 0 <= low && high < 1 << bits,
        };
        [(8, false), (8, true), (16, false), (16, true), (32, true), (32, false)].into_iter().find(holds)
    }

    /// What an array of any rank is made of, or else the type itself.
    pub fn innermost(&self) -> &Self {
        if let Self::Array(_, ty) | Self::Open(ty) | Self::Packed(ty) = self { ty.innermost() } else { self }
    }

    pub fn is_wide(&self) -> bool {
        matches!(self, Self::Int64 | Self::Qword | Self::Double)
    }

    /// The type of an open array's elements, which are packed if it is.
    pub fn open_element(&self) -> Option<Self> {
        match self {
            Self::Open(element) => Some((**element).clone()),
            Self::Packed(ty) => ty.open_element().map(|element| Self::Packed(element.into())),
            _ => None,
        }
    }

    pub fn form(&self, is_var: bool) -> Form<'_> {
        let is_byte = |element: &Self| matches!(element, Self::Integer(0, 255) | Self::Char(0, 255));
        match self.unpacked() {
            Self::String(capacity) => Form::Text(*capacity),
            Self::Array(length, element) if is_byte(element) => Form::Bytes(Some(*length)),
            Self::Open(element) if is_byte(element) => Form::Bytes(None),
            Self::Open(element) => Form::Elements(element),
            ty if !is_var && (ty.bounds().is_some() || *ty == Self::Real) => Form::Scalar,
            _ => Form::Copy,
        }
    }
}

impl Parameter {
    pub fn form(&self) -> Form<'_> {
        self.ty.form(self.is_var)
    }
}

impl Routine {
    pub fn result_form(&self) -> Option<Form<'_>> {
        self.result.as_ref().map(|ty| ty.form(false))
    }

    pub fn has_only_scalars(&self) -> bool {
        self.parameters.iter().map(Parameter::form).chain(self.result_form()).all(|form| form == Form::Scalar)
    }
}

impl Import {
    /// Whether the interpreter can call it without leaving its loop.
    pub fn is_by_value(&self) -> bool {
        self.routine.has_only_scalars() && !self.waits
    }
}

impl Export {
    pub fn name(&self) -> &str {
        match &self.item {
            Item::Routine(Routine { name, .. }) | Item::Variable(Variable { name, .. }) => name,
        }
    }

    pub fn heading(&self) -> &str {
        match &self.item {
            Item::Routine(Routine { heading, .. }) | Item::Variable(Variable { heading, .. }) => heading,
        }
    }
}

impl Interface {
    /// The names of the imports and then of the exports, each with its length.
    pub(crate) fn names(&self) -> Vec<(u8, &str)> {
        let imports = self.imports.iter().map(|import| import.routine.name.as_str());
        imports.chain(self.exports.iter().map(Export::name)).map(|name| (name.len() as u8, name)).collect()
    }

    /// For each of those, its fingerprint in cells, and packed.
    pub(crate) fn fingerprints(&self) -> Vec<[u32; 2]> {
        use pmachine_assembler::entries::{function_bytes, import_bytes, variable_bytes};
        let import =
            |signature| fingerprint(&import_bytes(&pcode::Import { name: String::new(), signature }), false);
        let imports =
            self.imports.iter().map(|it| [it.routine.laid.plain(), it.routine.laid.clone()].map(import));
        let exports = self.exports.iter().map(|export| match &export.item {
            Item::Routine(Routine { laid, .. }) => [&laid.plain(), laid].map(|it| function_bytes("", 0, it)),
            Item::Variable(Variable { laid, .. }) => {
                [&laid.plain(), laid].map(|it| variable_bytes("", 0, it))
            }
        });
        imports.chain(exports.map(|entries| entries.map(|entry| fingerprint(&entry, true)))).collect()
    }

    /// The exports, each with its number.
    pub(crate) fn numbered_exports(&self) -> impl Iterator<Item = (usize, &Export)> {
        (self.imports.len()..).zip(&self.exports)
    }

    /// The room of a value. An open array has that of one element.
    pub(crate) fn extent(&self, ty: &Ty) -> Extent {
        let plain = |units, cells| Extent { units, cells, is_packed: false };
        match ty {
            Ty::Packed(ty) => {
                let units = self.extent(ty).units;
                Extent { units, cells: units.div_ceil(4), is_packed: true }
            }
            Ty::String(capacity) => {
                let units = ValueType::String(*capacity).cells();
                plain(units, units)
            }
            Ty::Array(length, element) => {
                let Extent { units, cells, .. } = self.extent(element);
                plain(length * units, length * cells)
            }
            Ty::Open(element) => self.extent(element),
            Ty::Record(number) => self
                .fields(*number)
                .iter()
                .map(|(_, ty)| self.extent(ty))
                .fold(plain(0, 0), |sum, it| plain(sum.units + it.units, sum.cells + it.cells)),
            _ if ty.is_wide() => plain(2, 2),
            _ => plain(1, 1),
        }
    }

    /// Those of one of the types, if it is a record.
    pub(crate) fn fields(&self, number: usize) -> &[(String, Ty)] {
        if let Definition::Record(fields) = &self.types[number].definition { fields } else { &[] }
    }
}
