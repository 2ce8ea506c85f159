//! Constants, and the tables that structured ones become.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_core::isa::wide::halves;

use super::Lowerer;
use super::arithmetic::number;
use super::build::{integer, node, ordinal, real};
use super::sets::{is_constant_set, set_bits};
use super::strings::{literal, spelt_string};
use super::wide::wide;
use crate::pascal::layout::Offset;
use crate::pascal::low::{Expr, ExprKind, Members};
use crate::pascal::typed::{self, Constant};
use crate::pascal::types::{DOUBLE, LITERAL, MAX_STRING, Range, Type, TypeId, UNLIMITED_STRING};

/// A typed constant is spelt out cell by cell, so its size is limited like that of a source.
const MAX_CONSTANT_CELLS: u32 = 1 << 22;

/// A few bytes of source can stand for a large table, so all of them together are limited.
const MAX_TABLE_CELLS: usize = 1 << 25;

pub fn is_constant(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Ordinal(_)
        | ExprKind::Real(_)
        | ExprKind::Wide(_)
        | ExprKind::Literal(_)
        | ExprKind::Table(_) => true,
        _ => is_constant_set(value),
    }
}

impl Lowerer<'_> {
    /// Once the tables are too large, what stands for any value that would add much to them.
    pub(super) fn beyond_the_limit(&mut self, expression: &typed::Expr) -> Option<Expr> {
        let ty = expression.ty();
        if self.table_cells <= MAX_TABLE_CELLS || !self.is_users() {
            return None;
        }
        if let Some(span) = expression.span.filter(|_| self.errors.is_empty()) {
            let message = format!("the constants up to here take more than {MAX_TABLE_CELLS} cells");
            self.errors.push(Diagnostic::error(span, message));
        }
        let is_large = !self.types.is_simple(ty) && !self.errors.is_empty();
        is_large.then(|| if ty == LITERAL { literal(b"") } else { ordinal(ty, 0) })
    }

    pub(super) fn constant(&mut self, constant: &Constant, expression: &typed::Expr) -> Expr {
        match constant {
            Constant::Ordinal(value) => ordinal(expression.ty(), *value),
            Constant::Long(value) => wide(expression.ty(), *value as i64),
            Constant::Real(_, value) if expression.ty() == DOUBLE => wide(DOUBLE, value.to_bits() as i64),
            Constant::Real(value, _) => real(*value),
            Constant::Text(bytes) => node(ExprKind::Literal(bytes.clone()), LITERAL),
            Constant::Set(ranges) => {
                let part = |&Range(first, last): &Range| match first == last {
                    true => Members::One(number(first)),
                    false => Members::Between(number(first), number(last)),
                };
                node(ExprKind::Union(Rc::new(ranges.iter().map(part).collect())), expression.ty())
            }
            Constant::Typed(value) => {
                if !self.constants.contains_key(&Rc::as_ptr(value)) {
                    let spelt = self.spelt_out(value, expression);
                    self.constants.insert(Rc::as_ptr(value), spelt);
                }
                self.constants[&Rc::as_ptr(value)].clone()
            }
            Constant::Array(_) | Constant::Record(_) => {
                unreachable!("these stand only within a typed constant")
            }
        }
    }

    fn spelt_out(&mut self, value: &Constant, expression: &typed::Expr) -> Expr {
        let (ty, size) = (expression.ty(), self.layout.size(expression.ty()));
        if let Some(span) = expression.span.filter(|_| size > MAX_CONSTANT_CELLS) {
            self.errors.push(Diagnostic::error(
                span,
                format!("a constant may have at most {MAX_CONSTANT_CELLS} cells"),
            ));
            return ordinal(ty, 0);
        }
        let is_packed = self.is_packed(ty);
        let mut bytes = vec![0; size as usize * if is_packed { 1 } else { 4 }];
        if !self.fill_constant(ty, value, &mut bytes, is_packed) {
            let message = format!(
                "a `string` holds at most {MAX_STRING} characters, and this constant has a longer one"
            );
            self.errors.push(
                Diagnostic::error(expression.span.unwrap_or_default(), message).help("declare a `string[N]`"),
            );
        }
        let cells: Vec<_> = match is_packed {
            true => bytes.into_iter().map(i32::from).collect(),
            false => bytes.as_chunks().0.iter().map(|&cell| i32::from_le_bytes(cell)).collect(),
        };
        if self.layout.is_scalar(ty) { integer(cells[0]) } else { self.table(cells, ty) }
    }

    /// `bytes` begins where the value does, which has one of them or a cell for each scalar and character.
    /// Gives false if it had to cut a string that must not be cut.
    fn fill_constant(&self, ty: TypeId, value: &Constant, bytes: &mut [u8], in_bytes: bool) -> bool {
        let width = if in_bytes { 1 } else { 4 };
        let mut put = |values: &mut dyn Iterator<Item = i32>| {
            for (place, value) in bytes.chunks_exact_mut(width).zip(values) {
                place.copy_from_slice(&value.to_le_bytes()[..width]);
            }
        };
        match (value, self.types.get(ty)) {
            (Constant::Ordinal(value), _) => put(&mut [*value as i32].into_iter()),
            (Constant::Long(value), _) => put(&mut halves(*value as i64).into_iter()),
            (Constant::Real(_, value), _) if ty == DOUBLE => {
                put(&mut halves(value.to_bits() as i64).into_iter())
            }
            (Constant::Real(value, _), _) => put(&mut [value.to_bits() as i32].into_iter()),
            (Constant::Set(ranges), _) => {
                let mut cells = vec![0; self.layout.cells(ty) as usize];
                set_bits(&mut cells, &Range::merged(ranges.to_vec()));
                put(&mut cells.into_iter())
            }
            (Constant::Typed(value), _) => return self.fill_constant(ty, value, bytes, in_bytes),
            (Constant::Text(text), &Type::String(capacity)) => {
                put(&mut spelt_string(text, capacity).into_iter());
                return ty != UNLIMITED_STRING || text.len() <= capacity.into();
            }
            (Constant::Text(text), _) => put(&mut text.iter().map(|&byte| byte.into())),
            (Constant::Array(elements), Type::Array(array)) => {
                let size = self.layout.size(array.element) as usize * width;
                let mut elements = elements.iter().enumerate();
                return elements.all(|(at, element)| {
                    self.fill_constant(array.element, element, &mut bytes[at * size..], in_bytes)
                });
            }
            (Constant::Record(fields), Type::Record(record)) => {
                return fields.iter().all(|(index, value)| {
                    let (start, in_bytes) = match self.layout.field(ty, *index) {
                        Offset::Cells(cells) => (4 * cells, false),
                        Offset::Bytes(bytes) => (bytes, true),
                    };
                    self.fill_constant(
                        record.fields[*index].ty,
                        value,
                        &mut bytes[start as usize..],
                        in_bytes,
                    )
                });
            }
            _ => unreachable!("a constant suits its type"),
        }
        true
    }
}
