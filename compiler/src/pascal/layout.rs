//! The layout: how much room each type takes, where a record's fields lie, and how an argument is passed.
//!
//! A type that is *packed* has a byte wherever it would have had a cell, and is reached by a byte address.

use std::collections::HashSet;

use pmachine_assembler::diagnostic::Diagnostic;

use super::terms::Mode;
use super::typed::Packing;
use super::types::{
    BOOLEAN, CHAR, Extent, INTEGER, MAX_STRING, Range, Record, Type, TypeId, Types, VariantPart,
};

/// The cells of a file variable before its buffer; see `stream` in `library/files.pas`.
pub const FILE_HEADER: u32 = 6;

/// No STORE is larger.
pub const MAX_CELLS: u32 = 1 << 28;

/// A larger value is passed by its address, so that the scalars of a frame stay near its start.
pub const LARGEST_PUSHED: u32 = 16;

/// What the caller pushes.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Cell,
    Cells(u32),
    Address,
    AddressAndCount,
    Descriptor { rank: u32 },
}

/// Where a field begins in its record.
#[derive(Clone, Copy)]
pub enum Offset {
    Cells(u32),
    Bytes(u32),
}

#[derive(Default)]
struct Shape {
    /// In bytes if it is packed, and otherwise in cells.
    size: u32,
    is_scalar: bool,
    is_packed: bool,
    /// Whether it or any part of it is packed.
    has_bytes: bool,
    /// Whether a field of a variant in it is.
    has_overlay: bool,
    /// For a record, where each field begins, and the cell at which the variants of each variant part do.
    fields: Vec<Offset>,
    variants: Vec<u32>,
}

/// The shape of each type.
#[derive(Default)]
pub struct Layout {
    shapes: Vec<Shape>,
    packs: bool,
    /// The same types in cells, if these are packed.
    unpacked: Option<Box<Layout>>,
    /// The arrays of booleans that are packed.
    packed_rows: HashSet<TypeId>,
    /// The ordinal types, by host and range, of which a variable that is given as `var` may be a byte.
    lent_bytes: HashSet<(TypeId, Range)>,
}

/// How many places the length of a string takes. If two, the low byte is first.
pub fn length_places(capacity: u16) -> u32 {
    if capacity > MAX_STRING { 2 } else { 1 }
}

/// Whether a scalar is a byte wherever it can be. A boolean is one only where the source says `packed`.
fn is_byte(types: &Types, ty: TypeId) -> bool {
    types.is_char(ty) || types.host(ty) == INTEGER && Range::BYTE.contains(types.range(ty))
}

/// The arrays of booleans that are declared `packed` or cross to the host, and all that must be laid out like one of them.
fn packed_rows(types: &Types, packing: &Packing) -> HashSet<TypeId> {
    let mut alike = [packing.alike.clone(), packing.alike.iter().map(|&(a, b)| (b, a)).collect()].concat();
    alike.sort_unstable();
    let is_packed = |&ty: &TypeId| types.array(ty).is_some_and(|array| array.packed);
    let (mut rows, mut work) = (HashSet::new(), Vec::from_iter(types.ids_from(0).filter(is_packed)));
    let (mut seen, mut crossing) =
        (HashSet::new(), Vec::from_iter(packing.crossing.iter().map(|&(_, ty)| ty)));
    while let Some(ty) = crossing.pop() {
        if seen.insert(ty) {
            work.extend(types.array(ty).map(|_| ty));
            crossing.extend(types.get(ty).parts());
        }
    }
    while let Some(row) = work.pop() {
        if rows.insert(row) {
            let others = &alike[alike.partition_point(|&(one, _)| one < row)..];
            work.extend(others.iter().take_while(|(one, _)| *one == row).map(|(_, other)| other));
        }
    }
    rows
}

impl Layout {
    /// The layout in which each scalar and character has a cell.
    pub fn in_cells(types: &Types) -> Self {
        let mut layout = Self::default();
        layout.extend(types);
        layout
    }

    /// The layout with bytes.
    ///
    /// A file holds its components as they are laid out in cells. There is no telling how the bytes of
    /// variants would lie there, so a program that has a file of them is laid out in cells.
    pub fn packed(types: &Types, packing: &Packing) -> Self {
        let (packed_rows, unpacked) = (packed_rows(types, packing), Some(Box::default()));
        let mut layout = Self { packs: true, packed_rows, unpacked, ..Self::default() };
        layout.extend(types);
        if types.ids_from(0).filter_map(|ty| types.component(ty)).any(|ty| layout.shape(ty).has_overlay) {
            return Self::in_cells(types);
        }
        for &(whole, field, part) in &packing.lent {
            if field.map_or(layout.is_packed(whole), |field| {
                matches!(layout.field(whole, field), Offset::Bytes(_))
            }) {
                layout.lent_bytes.insert((types.host(part), types.range(part)));
            }
        }
        for &(mode, ty) in &packing.crossing {
            if mode == Mode::Var && (is_byte(types, ty) || types.host(ty) == BOOLEAN) {
                layout.lent_bytes.insert((types.host(ty), types.range(ty)));
            }
        }
        layout
    }

    /// The types that no STORE could hold. They are laid out all the same.
    pub fn too_large(&self, types: &Types) -> Vec<Diagnostic> {
        let is_too_large = |ty| self.size(ty) > MAX_CELLS;
        let is_cause =
            |&ty: &TypeId| is_too_large(ty) && !types.get(ty).parts().into_iter().any(is_too_large);
        let error = |ty| {
            let label = match self.is_packed(ty) {
                true => format!("more than the {MAX_CELLS} bytes that a packed type may have"),
                false => format!("more than the {MAX_CELLS} cells of the largest STORE"),
            };
            Some(Diagnostic::error(types.span(ty)?, "this type is too large").label(label))
        };
        types.ids_from(0).filter(is_cause).filter_map(error).collect()
    }

    /// Lays out the types that were added since.
    pub fn extend(&mut self, types: &Types) {
        if let Some(unpacked) = &mut self.unpacked {
            unpacked.extend(types);
        }
        for ty in types.ids_from(self.shapes.len()) {
            let mut shape = Shape { is_packed: self.packs && self.can_pack(types, ty), ..Shape::default() };
            let size = match types.get(ty) {
                Type::Array(array) if array.extent == Extent::Fixed => {
                    types.range(array.index).count() * i64::from(self.size(array.element))
                }
                Type::Array(_) => 0,
                Type::Record(record) => {
                    shape.fields = vec![Offset::Cells(0); record.fields.len()];
                    let (all, part) = (0..record.fields.len(), record.variant_part.as_ref());
                    let bytes = self.place_fields(types, record, all, part, 0, &mut shape);
                    (if shape.is_packed { bytes } else { bytes.div_ceil(4) }).into()
                }
                // Member n is bit n mod 32 of cell n div 32.
                Type::Set(set) => set.members.1 / 32 + 1,
                Type::File(CHAR) => i64::from(FILE_HEADER) + 1,
                Type::File(component) => (FILE_HEADER + self.cells(*component).max(1)).into(),
                Type::String(capacity) => (u32::from(*capacity) + length_places(*capacity)).into(),
                _ if types.is_wide(ty) => 2,
                _ => 1,
            };
            shape.size = size.min(i64::from(MAX_CELLS) + 1) as u32;
            shape.is_scalar = types.is_simple(ty) || types.set(ty).is_some() && size == 1;
            let parts = types.get(ty).parts();
            shape.has_overlay |= parts.iter().any(|&part| self.shape(part).has_overlay);
            shape.has_bytes =
                shape.is_packed || shape.has_overlay || parts.iter().any(|&part| self.has_bytes(part));
            self.shapes.push(shape);
        }
    }

    fn can_pack(&self, types: &Types, ty: TypeId) -> bool {
        let has_bytes = |part, packed: bool| {
            self.is_packed(part) || is_byte(types, part) || packed && types.host(part) == BOOLEAN
        };
        match types.get(ty) {
            Type::String(_) => true,
            Type::Array(array) => has_bytes(array.element, array.packed || self.packed_rows.contains(&ty)),
            Type::Record(record) => {
                let is_plain = record.packed && record.variant_part.is_none() && !record.fields.is_empty();
                is_plain && record.fields.iter().all(|field| has_bytes(field.ty, true))
            }
            _ => false,
        }
    }

    /// Lays out a field list from the byte `end`, and gives its end. Its variants share their cells.
    ///
    /// Within a variant bytes follow each other closely, so that they can lie over a number in another.
    fn place_fields(
        &self,
        types: &Types,
        record: &Record,
        fields: std::ops::Range<usize>,
        part: Option<&VariantPart>,
        mut end: u32,
        shape: &mut Shape,
    ) -> u32 {
        for index in
            fields.start..part.and_then(|part| part.first_fields.first().copied()).unwrap_or(fields.end)
        {
            let field = &record.fields[index];
            let overlays = self.packs
                && field.in_variant
                && !field.is_tag
                && (self.is_packed(field.ty) || is_byte(types, field.ty));
            shape.has_overlay |= overlays;
            let start = if overlays || shape.is_packed { end } else { end.next_multiple_of(4) };
            let (offset, bytes) = match overlays || shape.is_packed || self.is_packed(field.ty) {
                true => (Offset::Bytes(start), self.size(field.ty)),
                false => (Offset::Cells(start / 4), 4 * self.size(field.ty)),
            };
            (shape.fields[index], end) = (offset, (start + bytes).min(4 * (MAX_CELLS + 1)));
        }
        let Some(part) = part else { return end };
        let start = end.next_multiple_of(4);
        shape.variants.resize(shape.variants.len().max(part.number + 1), 0);
        shape.variants[part.number] = start / 4;
        let ends = part.first_fields.iter().skip(1).copied().chain([fields.end]);
        let variants = part.first_fields.iter().zip(ends).zip(&part.variants);
        variants.fold(start, |longest, ((&first, end), (_, inner))| {
            longest.max(self.place_fields(types, record, first..end, inner.as_ref(), start, shape))
        })
    }

    fn shape(&self, ty: TypeId) -> &Shape {
        &self.shapes[ty.index()]
    }

    /// The layout of the same types in which nothing is packed.
    pub fn unpacked(&self) -> &Self {
        self.unpacked.as_deref().unwrap_or(self)
    }

    /// Whether a character in a string or an array is a byte.
    pub fn packs(&self) -> bool {
        self.packs
    }

    /// Whether a structured type has a byte for each scalar and character.
    pub fn is_packed(&self, ty: TypeId) -> bool {
        self.shape(ty).is_packed
    }

    /// Whether a type or any part of it is packed.
    pub fn has_bytes(&self, ty: TypeId) -> bool {
        self.shape(ty).has_bytes
    }

    /// The bytes of a packed type, or the cells of any other. It is more than [`MAX_CELLS`] if the type
    /// is too large, and 0 if it is known only at run time.
    pub fn size(&self, ty: TypeId) -> u32 {
        self.shape(ty).size
    }

    /// The cells of a variable.
    pub fn cells(&self, ty: TypeId) -> u32 {
        if self.is_packed(ty) { self.size(ty).div_ceil(4) } else { self.size(ty) }
    }

    /// Whether an expression of this type gives its value. Any other gives an address.
    pub fn is_scalar(&self, ty: TypeId) -> bool {
        self.shape(ty).is_scalar
    }

    /// Whether it is a scalar that fits the cell which a frame has for a result.
    pub fn is_one_cell(&self, ty: TypeId) -> bool {
        self.is_scalar(ty) && self.size(ty) == 1
    }

    pub fn field(&self, record: TypeId, field: usize) -> Offset {
        self.shape(record).fields[field]
    }

    pub fn variants(&self, record: TypeId, part: &VariantPart) -> u32 {
        self.shape(record).variants[part.number]
    }

    /// Whether what is passed is a byte address. For a scalar it is only if some caller needs that: a variable
    /// that has a whole cell is then the first byte of it.
    pub fn passes_bytes(&self, types: &Types, mode: Mode, ty: TypeId) -> bool {
        self.is_packed(ty)
            || mode == Mode::Var
                && types.is_ordinal(ty)
                && self.lent_bytes.contains(&(types.host(ty), types.range(ty)))
    }

    pub fn passing(&self, types: &Types, mode: Mode, ty: TypeId) -> Passing {
        // A later argument can change a value that is not pushed, so both layouts must push the same ones.
        let is_small = self.unpacked().cells(ty) <= LARGEST_PUSHED;
        match types.array(ty).map(|array| array.extent) {
            Some(Extent::Open) => Passing::AddressAndCount,
            Some(Extent::Described { rank, .. }) => Passing::Descriptor { rank },
            _ if mode == Mode::Var || self.is_packed(ty) => Passing::Address,
            _ if self.is_one_cell(ty) => Passing::Cell,
            _ if self.is_scalar(ty) => Passing::Cells(self.cells(ty)),
            _ if mode == Mode::Value && is_small && types.capacity(ty).is_none() => {
                Passing::Cells(self.cells(ty))
            }
            _ => Passing::Address,
        }
    }
}
