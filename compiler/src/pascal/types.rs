//! Types: their structure, their sizes in cells, and their names in messages.

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::pcode::Type as Letter;

use super::token::Symbol;

/// The cells of a file variable before its buffer; see `stream` in `library/files.pas`.
pub const FILE_HEADER: u32 = 6;

/// No STORE is larger.
pub const MAX_CELLS: u32 = 1 << 28;

pub const MAX_STRING: u8 = 255;

/// The least and the greatest of some ordinal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range(pub i64, pub i64);

impl Range {
    pub const INTEGER: Self = Self(i32::MIN as i64, i32::MAX as i64);
    pub const NATURAL: Self = Self(0, i32::MAX as i64);
    pub const CARDINAL: Self = Self(0, u32::MAX as i64);
    pub const BYTE: Self = Self(0, 255);

    pub fn contains(self, other: Self) -> bool {
        self.0 <= other.0 && other.1 <= self.1
    }

    pub fn has(self, value: i64) -> bool {
        self.0 <= value && value <= self.1
    }

    pub fn join(self, other: Self) -> Self {
        Self(self.0.min(other.0), self.1.max(other.1))
    }

    /// The part that lies within `bounds`, or all of `bounds` if there is none.
    pub fn within(self, bounds: Self) -> Self {
        let common = Self(self.0.max(bounds.0), self.1.min(bounds.1));
        if common.0 <= common.1 { common } else { bounds }
    }

    /// Whether a cell with such a value must be read as unsigned.
    pub fn is_unsigned(self) -> bool {
        self.1 > Self::INTEGER.1
    }

    pub fn count(self) -> i64 {
        self.1 - self.0 + 1
    }
}

/// Two types are the same when their ids are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

/// The type of something whose declaration was refused.
pub const INVALID: TypeId = TypeId(0);
pub const VOID: TypeId = TypeId(1);
pub const INTEGER: TypeId = TypeId(2);
pub const CARDINAL: TypeId = TypeId(3);
pub const REAL: TypeId = TypeId(4);
pub const BOOLEAN: TypeId = TypeId(5);
pub const CHAR: TypeId = TypeId(6);
pub const NIL: TypeId = TypeId(7);
pub const TEXT: TypeId = TypeId(8);
/// A string constant, which fits both the standard's string types and `string`.
pub const LITERAL: TypeId = TypeId(9);

#[derive(Clone)]
pub enum Type {
    /// One of the constants above.
    Basic,
    Enumeration(Rc<[String]>),
    Subrange(TypeId, Range),
    Pointer(TypeId),
    Array(Array),
    Record(Rc<Record>),
    Set(Set),
    File(TypeId),
    String(u8),
}

#[derive(Clone, Copy)]
pub struct Array {
    pub index: TypeId,
    pub element: TypeId,
    pub packed: bool,
    pub extent: Extent,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// That of the index type.
    Fixed,
    /// In a descriptor, of which this is a dimension, counted from 0.
    Described { dimension: u32, rank: u32 },
    /// From 0, for as many elements as the caller passes.
    Open,
}

#[derive(Clone, Copy)]
pub struct Set {
    /// None for `[]`.
    pub base: Option<TypeId>,
    /// None for a constructor, which is whichever it needs to be.
    pub packed: Option<bool>,
    /// Member n is bit n mod 32 of cell n div 32.
    pub members: Range,
}

#[derive(Default)]
pub struct Record {
    pub fields: Vec<Field>,
    pub by_name: HashMap<Symbol, usize>,
    pub variant_part: Option<VariantPart>,
    pub packed: bool,
    pub cells: u32,
}

pub struct Field {
    pub name: String,
    pub ty: TypeId,
    pub offset: u32,
    pub is_tag: bool,
    pub in_variant: bool,
}

pub struct VariantPart {
    pub tag_type: TypeId,
    pub has_tag: bool,
    /// Where its variants begin.
    pub offset: u32,
    /// For each variant, how many fields of the record come before it.
    pub first_fields: Vec<usize>,
    /// The labels of each variant, and the variant part within it.
    pub variants: Vec<(Vec<Range>, Option<VariantPart>)>,
}

struct Entry {
    ty: Type,
    name: Option<String>,
    cells: u32,
    has_file: bool,
    depth: usize,
}

pub struct Types {
    entries: Vec<Entry>,
    strings: HashMap<u8, TypeId>,
}

impl Types {
    pub fn new() -> Self {
        let mut types = Self { entries: Vec::new(), strings: HashMap::new() };
        for name in
            ["?", "no value", "integer", "cardinal", "real", "boolean", "char", "nil", "text", "string"]
        {
            let id = types.add(if name == "text" { Type::File(CHAR) } else { Type::Basic });
            types.christen(id, name);
        }
        let string = types.string(MAX_STRING);
        types.christen(string, "string");
        types
    }

    pub fn add(&mut self, ty: Type) -> TypeId {
        let (cells, parts) = match &ty {
            Type::Array(array) if array.extent == Extent::Fixed => {
                (self.range(array.index).count() * i64::from(self.cells(array.element)), vec![array.element])
            }
            Type::Array(array) => (0, vec![array.element]),
            Type::Record(record) => {
                (record.cells.into(), record.fields.iter().map(|field| field.ty).collect())
            }
            Type::Set(set) => (set.members.1 / 32 + 1, vec![]),
            Type::File(CHAR) => (i64::from(FILE_HEADER) + 1, vec![]),
            Type::File(component) => ((FILE_HEADER + self.cells(*component).max(1)).into(), vec![*component]),
            Type::String(capacity) => (i64::from(*capacity) + 1, vec![]),
            _ => (1, vec![]),
        };
        let has_file = matches!(ty, Type::File(_)) || parts.iter().any(|&part| self.has_file(part));
        let depth = parts.iter().map(|&part| self.depth(part) + 1).max().unwrap_or(0);
        let cells = cells.min(i64::from(MAX_CELLS) + 1) as u32;
        self.entries.push(Entry { ty, name: None, cells, has_file, depth });
        TypeId(self.entries.len() as u32 - 1)
    }

    pub fn string(&mut self, capacity: u8) -> TypeId {
        self.strings.get(&capacity).copied().unwrap_or_else(|| {
            let id = self.add(Type::String(capacity));
            self.strings.insert(capacity, id);
            id
        })
    }

    /// Gives a type the name that messages will use, unless it has one.
    pub fn christen(&mut self, id: TypeId, name: &str) {
        self.entries[id.0 as usize].name.get_or_insert_with(|| name.to_owned());
    }

    pub fn point(&mut self, pointer: TypeId, domain: TypeId) {
        self.entries[pointer.0 as usize].ty = Type::Pointer(domain);
    }

    fn entry(&self, id: TypeId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    pub fn get(&self, id: TypeId) -> &Type {
        &self.entry(id).ty
    }

    /// More than [`MAX_CELLS`] if the type is too large; 0 if its size is known only at run time.
    pub fn cells(&self, id: TypeId) -> u32 {
        self.entry(id).cells
    }

    pub fn has_file(&self, id: TypeId) -> bool {
        self.entry(id).has_file
    }

    /// How many structured types lie one within another here.
    pub fn depth(&self, id: TypeId) -> usize {
        self.entry(id).depth
    }

    pub fn host(&self, id: TypeId) -> TypeId {
        if let Type::Subrange(host, _) = self.get(id) { *host } else { id }
    }

    pub fn is_integer(&self, id: TypeId) -> bool {
        matches!(self.host(id), INTEGER | CARDINAL)
    }

    pub fn is_number(&self, id: TypeId) -> bool {
        id == REAL || self.is_integer(id)
    }

    pub fn is_ordinal(&self, id: TypeId) -> bool {
        matches!(id, INTEGER | CARDINAL | BOOLEAN | CHAR)
            || matches!(self.get(id), Type::Enumeration(_) | Type::Subrange(..))
    }

    pub fn is_pointer(&self, id: TypeId) -> bool {
        id == NIL || matches!(self.get(id), Type::Pointer(_))
    }

    /// Whether an expression of this type gives its value. Any other gives an address.
    pub fn is_scalar(&self, id: TypeId) -> bool {
        match self.get(id) {
            Type::Basic => id != LITERAL,
            Type::Enumeration(_) | Type::Subrange(..) | Type::Pointer(_) => true,
            Type::Set(_) => self.cells(id) == 1,
            Type::Array(_) | Type::Record(_) | Type::File(_) | Type::String(_) => false,
        }
    }

    pub fn array(&self, id: TypeId) -> Option<Array> {
        if let Type::Array(array) = self.get(id) { Some(*array) } else { None }
    }

    pub fn set(&self, id: TypeId) -> Option<Set> {
        if let Type::Set(set) = self.get(id) { Some(*set) } else { None }
    }

    pub fn capacity(&self, id: TypeId) -> Option<u8> {
        if let Type::String(capacity) = self.get(id) { Some(*capacity) } else { None }
    }

    /// The values of an ordinal type.
    pub fn range(&self, id: TypeId) -> Range {
        match (id, self.get(id)) {
            (BOOLEAN, _) => Range(0, 1),
            (CHAR, _) => Range::BYTE,
            (CARDINAL, _) => Range::CARDINAL,
            (INVALID, _) => Range(0, 0),
            (_, Type::Enumeration(names)) => Range(0, names.len() as i64 - 1),
            (_, Type::Subrange(_, range)) => *range,
            _ => Range::INTEGER,
        }
    }

    /// The type letter of instructions on this type.
    pub fn letter(&self, id: TypeId) -> Letter {
        match self.host(id) {
            CARDINAL => Letter::Unsigned,
            REAL => Letter::Real,
            BOOLEAN => Letter::Boolean,
            CHAR => Letter::Char,
            _ if self.is_pointer(id) || !self.is_scalar(id) => Letter::Address,
            _ => Letter::Integer,
        }
    }

    /// A value of an ordinal type, as the user would write it.
    pub fn show_value(&self, id: TypeId, value: i64) -> String {
        let host = self.host(id);
        match (host, self.get(host)) {
            (BOOLEAN, _) => (value != 0).to_string(),
            (CHAR, _) if (32..127).contains(&value) => format!("'{}'", char::from(value as u8)),
            (CHAR, _) => format!("#{value}"),
            (_, Type::Enumeration(names)) if self.range(host).has(value) => names[value as usize].clone(),
            _ => value.to_string(),
        }
    }

    /// The user's name for a type, or else its structure.
    pub fn show(&self, id: TypeId) -> String {
        if let Some(name) = &self.entry(id).name {
            return name.clone();
        }
        let packed = |packed: bool| if packed { "packed " } else { "" };
        match self.get(id) {
            Type::Basic => String::new(),
            Type::Enumeration(names) if names.len() > 4 => format!("({}, …)", names[..3].join(", ")),
            Type::Enumeration(names) => format!("({})", names.join(", ")),
            Type::Subrange(_, Range(low, high)) => {
                format!("{}..{}", self.show_value(id, *low), self.show_value(id, *high))
            }
            Type::Pointer(domain) => format!("^{}", self.show(*domain)),
            Type::Array(array) => {
                let bounds = match array.extent {
                    Extent::Fixed => format!("[{}]", self.show(array.index)),
                    Extent::Described { .. } => format!("[…: {}]", self.show(array.index)),
                    Extent::Open => String::new(),
                };
                format!("{}array{bounds} of {}", packed(array.packed), self.show(array.element))
            }
            Type::Record(_) => "record … end".into(),
            Type::Set(Set { base: None, .. }) => "[]".into(),
            Type::Set(Set { base: Some(base), packed: is, .. }) => {
                format!("{}set of {}", packed(*is == Some(true)), self.show(*base))
            }
            Type::File(component) => format!("file of {}", self.show(*component)),
            Type::String(capacity) => format!("string[{capacity}]"),
        }
    }
}
