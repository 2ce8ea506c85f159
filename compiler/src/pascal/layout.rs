//! The layout: how many cells each type takes, where a record's fields lie, and how an argument is passed.

use pmachine_assembler::diagnostic::Diagnostic;

use super::terms::Mode;
use super::types::{CHAR, Extent, Record, Type, TypeId, Types, VariantPart};

/// The cells of a file variable before its buffer; see `stream` in `library/files.pas`.
pub const FILE_HEADER: u32 = 6;

/// No STORE is larger.
pub const MAX_CELLS: u32 = 1 << 28;

/// A larger value is passed by its address, so that the scalars of a frame stay near its start.
const LARGEST_PUSHED: u32 = 16;

/// What the caller pushes.
#[derive(Clone, Copy, PartialEq)]
pub enum Passing {
    Cell,
    Cells(u32),
    Address,
    AddressAndCount,
    Descriptor { rank: u32 },
}

#[derive(Default)]
struct Shape {
    cells: u32,
    is_scalar: bool,
    /// For a record, where each field begins, and where the variants of each variant part do.
    fields: Vec<u32>,
    variants: Vec<u32>,
}

/// The shape of each type.
#[derive(Default)]
pub struct Layout(Vec<Shape>);

impl Layout {
    /// It has every type, even one that is reported as too large.
    pub fn new(types: &Types) -> (Self, Vec<Diagnostic>) {
        let mut layout = Self::default();
        layout.extend(types);
        let is_too_large = |ty| layout.cells(ty) > MAX_CELLS;
        let is_cause =
            |&ty: &TypeId| is_too_large(ty) && !types.get(ty).parts().into_iter().any(is_too_large);
        let error = |span| {
            Diagnostic::error(span, "this type is too large")
                .label(format!("more than the {MAX_CELLS} cells of the largest STORE"))
        };
        let errors = types.ids_from(0).filter(is_cause).filter_map(|ty| types.span(ty)).map(error).collect();
        (layout, errors)
    }

    /// Lays out the types that were added since.
    pub fn extend(&mut self, types: &Types) {
        for ty in types.ids_from(self.0.len()) {
            let mut shape = Shape::default();
            let cells = match types.get(ty) {
                Type::Array(array) if array.extent == Extent::Fixed => {
                    types.range(array.index).count() * i64::from(self.cells(array.element))
                }
                Type::Array(_) => 0,
                Type::Record(record) => {
                    shape.fields = vec![0; record.fields.len()];
                    self.place_fields(
                        record,
                        0..record.fields.len(),
                        record.variant_part.as_ref(),
                        0,
                        &mut shape,
                    )
                    .into()
                }
                // Member n is bit n mod 32 of cell n div 32.
                Type::Set(set) => set.members.1 / 32 + 1,
                Type::File(CHAR) => i64::from(FILE_HEADER) + 1,
                Type::File(component) => (FILE_HEADER + self.cells(*component).max(1)).into(),
                Type::String(capacity) => i64::from(*capacity) + 1,
                _ => 1,
            };
            shape.cells = cells.min(i64::from(MAX_CELLS) + 1) as u32;
            shape.is_scalar = types.is_simple(ty) || types.set(ty).is_some() && cells == 1;
            self.0.push(shape);
        }
    }

    /// Lays out a field list from `offset`, and gives its end. Its variants share their cells.
    fn place_fields(
        &self,
        record: &Record,
        fields: std::ops::Range<usize>,
        part: Option<&VariantPart>,
        mut offset: u32,
        shape: &mut Shape,
    ) -> u32 {
        for field in
            fields.start..part.and_then(|part| part.first_fields.first().copied()).unwrap_or(fields.end)
        {
            shape.fields[field] = offset;
            offset = (offset + self.cells(record.fields[field].ty)).min(MAX_CELLS + 1);
        }
        let Some(part) = part else { return offset };
        shape.variants.resize(shape.variants.len().max(part.number + 1), 0);
        shape.variants[part.number] = offset;
        let ends = part.first_fields.iter().skip(1).copied().chain([fields.end]);
        let variants = part.first_fields.iter().zip(ends).zip(&part.variants);
        variants.fold(offset, |longest, ((&first, end), (_, inner))| {
            longest.max(self.place_fields(record, first..end, inner.as_ref(), offset, shape))
        })
    }

    /// More than [`MAX_CELLS`] if the type is too large; 0 if its size is known only at run time.
    pub fn cells(&self, ty: TypeId) -> u32 {
        self.0[ty.index()].cells
    }

    /// Whether an expression of this type gives its value. Any other gives an address.
    pub fn is_scalar(&self, ty: TypeId) -> bool {
        self.0[ty.index()].is_scalar
    }

    pub fn field(&self, record: TypeId, field: usize) -> u32 {
        self.0[record.index()].fields[field]
    }

    pub fn variants(&self, record: TypeId, part: &VariantPart) -> u32 {
        self.0[record.index()].variants[part.number]
    }

    pub fn passing(&self, types: &Types, mode: Mode, ty: TypeId) -> Passing {
        let cells = self.cells(ty);
        match types.array(ty).map(|array| array.extent) {
            Some(Extent::Open) => Passing::AddressAndCount,
            Some(Extent::Described { rank, .. }) => Passing::Descriptor { rank },
            _ if mode == Mode::Var => Passing::Address,
            _ if self.is_scalar(ty) => Passing::Cell,
            _ if mode == Mode::Value && cells <= LARGEST_PUSHED && types.capacity(ty).is_none() => {
                Passing::Cells(cells)
            }
            _ => Passing::Address,
        }
    }
}
