//! Types and their structure.

mod range;
mod show;

use std::collections::HashMap;
use std::rc::Rc;

use pmachine_assembler::source::Span;

pub use self::range::{Longs, Range};
use super::token::Symbol;

/// The capacity of a plain `string`.
pub const MAX_STRING: u16 = 255;

/// The greatest capacity that can be declared.
pub const MAX_LONG_STRING: u16 = u16::MAX;

/// Two types are the same when their ids are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(u32);

impl TypeId {
    /// Types are numbered from 0, and a structure after its parts.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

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
pub const BYTE: TypeId = TypeId(10);
pub const WORD: TypeId = TypeId(11);
pub const SHORTINT: TypeId = TypeId(12);
pub const SMALLINT: TypeId = TypeId(13);
/// `string` where Free Pascal gives it no limit. It holds what a plain one does, and is never cut.
pub const UNLIMITED_STRING: TypeId = TypeId(14);
/// These two and their subranges are *long*. With `double` they are *wide*. None of them counts as an ordinal.
pub const INT64: TypeId = TypeId(15);
pub const QWORD: TypeId = TypeId(16);
pub const DOUBLE: TypeId = TypeId(17);

/// The integer types that have a size of their own, and wrap at it.
pub const SIZED_INTEGERS: [TypeId; 6] = [INTEGER, CARDINAL, BYTE, WORD, SHORTINT, SMALLINT];

#[derive(Clone)]
pub enum Type {
    /// One of the constants above.
    Basic,
    Enumeration(Rc<[String]>),
    Subrange(TypeId, Range),
    LongSubrange(TypeId, Longs),
    /// A procedural type. Those with congruent headings are one type.
    Routine {
        is_function: bool,
    },
    Pointer(TypeId),
    Array(Array),
    Record(Rc<Record>),
    Set(Set),
    File(TypeId),
    String(u16),
}

impl Type {
    /// The types that a structure is made of.
    pub fn parts(&self) -> Vec<TypeId> {
        match self {
            Self::Array(array) => vec![array.element],
            Self::Record(record) => record.fields.iter().map(|field| field.ty).collect(),
            Self::File(component) if *component != CHAR => vec![*component],
            _ => Vec::new(),
        }
    }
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
    /// Known only at run time. This is a dimension, counted from 0, of an array that has `rank` such.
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
    pub members: Range,
}

#[derive(Default)]
pub struct Record {
    pub fields: Vec<Field>,
    pub by_name: HashMap<Symbol, usize>,
    pub variant_part: Option<VariantPart>,
    pub packed: bool,
}

pub struct Field {
    pub name: String,
    pub ty: TypeId,
    pub is_tag: bool,
    pub in_variant: bool,
}

pub struct VariantPart {
    pub tag_type: TypeId,
    pub has_tag: bool,
    /// Numbers the variant parts of a record, outer before inner.
    pub number: usize,
    /// For each variant, how many fields of the record come before it.
    pub first_fields: Vec<usize>,
    /// The labels of each variant, and the variant part within it.
    pub variants: Vec<(Vec<Range>, Option<VariantPart>)>,
}

struct Entry {
    ty: Type,
    name: Option<String>,
    /// Where the user wrote it.
    span: Option<Span>,
    has_file: bool,
    depth: usize,
}

pub struct Types {
    entries: Vec<Entry>,
    strings: HashMap<u16, TypeId>,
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
        for (name, range) in [
            ("byte", Range::BYTE),
            ("word", Range(0, 65535)),
            ("shortint", Range(-128, 127)),
            ("smallint", Range(-32768, 32767)),
        ] {
            let id = types.add(Type::Subrange(INTEGER, range));
            types.christen(id, name);
        }
        for name in ["string", "int64", "qword", "double"] {
            let id = types.add(if name == "string" { Type::String(MAX_STRING) } else { Type::Basic });
            types.christen(id, name);
        }
        let string = types.string(MAX_STRING);
        types.christen(string, "string");
        types
    }

    pub fn add(&mut self, ty: Type) -> TypeId {
        let parts = ty.parts();
        let has_file = matches!(ty, Type::File(_)) || parts.iter().any(|&part| self.has_file(part));
        let depth = parts.iter().map(|&part| self.depth(part) + 1).max().unwrap_or(0);
        self.entries.push(Entry { ty, name: None, span: None, has_file, depth });
        TypeId(self.entries.len() as u32 - 1)
    }

    pub fn string(&mut self, capacity: u16) -> TypeId {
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

    pub fn name(&self, id: TypeId) -> Option<&str> {
        self.entry(id).name.as_deref()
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

    pub fn ids_from(&self, first: usize) -> impl Iterator<Item = TypeId> + use<> {
        (first as u32..self.entries.len() as u32).map(TypeId)
    }

    pub fn span(&self, id: TypeId) -> Option<Span> {
        self.entry(id).span
    }

    pub fn place(&mut self, id: TypeId, span: Span) {
        self.entries[id.index()].span = Some(span);
    }

    pub fn has_file(&self, id: TypeId) -> bool {
        self.entry(id).has_file
    }

    /// How many structured types lie one within another here.
    pub fn depth(&self, id: TypeId) -> usize {
        self.entry(id).depth
    }

    pub fn host(&self, id: TypeId) -> TypeId {
        if let Type::Subrange(host, _) | Type::LongSubrange(host, _) = self.get(id) { *host } else { id }
    }

    pub fn is_integer(&self, id: TypeId) -> bool {
        matches!(self.host(id), INTEGER | CARDINAL)
    }

    pub fn is_long(&self, id: TypeId) -> bool {
        matches!(self.host(id), INT64 | QWORD)
    }

    pub fn is_wide(&self, id: TypeId) -> bool {
        id == DOUBLE || self.is_long(id)
    }

    /// Whether it is an integer of any size.
    pub fn is_whole(&self, id: TypeId) -> bool {
        matches!(self.host(id), INTEGER | CARDINAL | INT64 | QWORD)
    }

    pub fn is_real(&self, id: TypeId) -> bool {
        matches!(id, REAL | DOUBLE)
    }

    pub fn is_number(&self, id: TypeId) -> bool {
        self.is_real(id) || self.is_whole(id)
    }

    pub fn is_routine(&self, id: TypeId) -> bool {
        matches!(self.get(id), Type::Routine { .. })
    }

    pub fn is_ordinal(&self, id: TypeId) -> bool {
        matches!(id, INTEGER | CARDINAL | BOOLEAN | CHAR)
            || matches!(self.get(id), Type::Enumeration(_) | Type::Subrange(..))
    }

    /// Whether a value may be `nil`.
    pub fn is_pointer(&self, id: TypeId) -> bool {
        id == NIL || matches!(self.get(id), Type::Pointer(_) | Type::Routine { .. })
    }

    /// Whether a value has no parts: it is an ordinal, a number, a pointer or a routine.
    pub fn is_simple(&self, id: TypeId) -> bool {
        id != LITERAL
            && !matches!(
                self.get(id),
                Type::Array(_) | Type::Record(_) | Type::Set(_) | Type::File(_) | Type::String(_)
            )
    }

    pub fn is_char(&self, id: TypeId) -> bool {
        self.host(id) == CHAR
    }

    pub fn is_char_array(&self, id: TypeId) -> bool {
        self.array(id).is_some_and(|array| self.is_char(array.element))
    }

    pub fn is_text(&self, id: TypeId) -> bool {
        id == LITERAL || self.is_char(id) || self.is_char_array(id) || self.capacity(id).is_some()
    }

    /// The length of what the standard calls a string type.
    pub fn standard_length(&self, id: TypeId) -> Option<i64> {
        let array = self.array(id)?;
        let Range(low, high) = self.range(array.index);
        let is_string = array.packed && array.element == CHAR && array.extent == Extent::Fixed;
        (is_string && self.is_integer(array.index) && low == 1 && high > 1).then_some(high)
    }

    pub fn ordinals_agree(&self, one: TypeId, other: TypeId) -> bool {
        self.is_integer(one) && self.is_integer(other)
            || self.is_ordinal(one) && self.host(one) == self.host(other)
    }

    /// What an array of any rank is made of, or else the type itself.
    pub fn innermost(&self, mut id: TypeId) -> TypeId {
        while let Some(array) = self.array(id) {
            id = array.element;
        }
        id
    }

    /// An array type with run-time bounds and those of its rows, and then the type of its elements.
    pub fn rows(&self, mut id: TypeId) -> (Vec<TypeId>, TypeId) {
        let mut rows = Vec::new();
        while let Some(Array { extent: Extent::Described { .. }, element, .. }) = self.array(id) {
            rows.push(std::mem::replace(&mut id, element));
        }
        (rows, id)
    }

    pub fn fixed_array(&mut self, indices: Range, element: TypeId, packed: bool) -> TypeId {
        let index = self.add(Type::Subrange(INTEGER, indices));
        self.add(Type::Array(Array { index, element, packed, extent: Extent::Fixed }))
    }

    pub fn record(&self, id: TypeId) -> Option<Rc<Record>> {
        if let Type::Record(record) = self.get(id) { Some(record.clone()) } else { None }
    }

    pub fn component(&self, file: TypeId) -> Option<TypeId> {
        if let Type::File(component) = self.get(file) { Some(*component) } else { None }
    }

    pub fn array(&self, id: TypeId) -> Option<Array> {
        if let Type::Array(array) = self.get(id) { Some(*array) } else { None }
    }

    pub fn set(&self, id: TypeId) -> Option<Set> {
        if let Type::Set(set) = self.get(id) { Some(*set) } else { None }
    }

    pub fn capacity(&self, id: TypeId) -> Option<u16> {
        if let Type::String(capacity) = self.get(id) { Some(*capacity) } else { None }
    }

    /// The values of an ordinal type.
    pub fn range(&self, id: TypeId) -> Range {
        match (id, self.get(id)) {
            (BOOLEAN, _) => Range(0, 1),
            (CHAR, _) => Range::BYTE,
            (CARDINAL, _) => Range::CARDINAL,
            (INVALID, _) => Range(0, 0),
            (INT64 | QWORD, _) | (_, Type::LongSubrange(..)) => Range::of_longs(self.longs(id)),
            (_, Type::Enumeration(names)) => Range(0, names.len() as i64 - 1),
            (_, Type::Subrange(_, range)) => *range,
            _ => Range::INTEGER,
        }
    }

    /// The values of an ordinal or long type.
    pub fn longs(&self, id: TypeId) -> Longs {
        match (id, self.get(id)) {
            (INT64, _) => Longs::INT64,
            (QWORD, _) => Longs::QWORD,
            (_, Type::LongSubrange(_, values)) => *values,
            _ => Longs(self.range(id).0.into(), self.range(id).1.into()),
        }
    }
}
