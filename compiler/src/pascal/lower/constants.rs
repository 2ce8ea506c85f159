//! Constants, and the tables that structured ones become.

use std::rc::Rc;

use pmachine_assembler::diagnostic::Diagnostic;

use super::Lowerer;
use super::arithmetic::number;
use super::build::{integer, node, ordinal, real};
use super::sets::{is_constant_set, set_bits};
use super::strings::literal;
use crate::pascal::low::{Expr, ExprKind, Members};
use crate::pascal::typed::{self, Constant};
use crate::pascal::types::{LITERAL, Range, Type, TypeId};

/// A typed constant is spelt out cell by cell, so its size is limited like that of a source.
const MAX_CONSTANT_CELLS: u32 = 1 << 22;

/// A few bytes of source can stand for a large table, so all of them together are limited.
const MAX_TABLE_CELLS: usize = 1 << 25;

pub fn is_constant(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Ordinal(_) | ExprKind::Real(_) | ExprKind::Literal(_) | ExprKind::Table(_) => true,
        _ => is_constant_set(value),
    }
}

impl Lowerer<'_> {
    /// Once the tables are too large, what stands for any value that would add much to them.
    pub(super) fn beyond_the_limit(&mut self, expression: &typed::Expr) -> Option<Expr> {
        let ty = expression.ty();
        if self.table_cells <= MAX_TABLE_CELLS || self.is_library {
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
            Constant::Real(value) => real(*value),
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
        let (ty, size) = (expression.ty(), self.layout.cells(expression.ty()));
        if let Some(span) = expression.span.filter(|_| size > MAX_CONSTANT_CELLS) {
            self.errors.push(Diagnostic::error(
                span,
                format!("a constant may have at most {MAX_CONSTANT_CELLS} cells"),
            ));
            return ordinal(ty, 0);
        }
        let mut cells = vec![0; size as usize];
        self.fill_constant(ty, value, &mut cells);
        if self.layout.is_scalar(ty) { integer(cells[0]) } else { self.table(cells, ty) }
    }

    /// `cells` begins where the value does.
    fn fill_constant(&self, ty: TypeId, value: &Constant, cells: &mut [i32]) {
        let widen =
            |cells: &mut [i32], bytes: &[u8]| cells.iter_mut().zip(bytes).for_each(|(c, b)| *c = (*b).into());
        match (value, self.types.get(ty)) {
            (Constant::Ordinal(value), _) => cells[0] = *value as i32,
            (Constant::Real(value), _) => cells[0] = value.to_bits() as i32,
            (Constant::Set(ranges), _) => set_bits(cells, &Range::merged(ranges.to_vec())),
            (Constant::Typed(value), _) => self.fill_constant(ty, value, cells),
            (Constant::Text(bytes), &Type::String(capacity)) => {
                let kept = &bytes[..bytes.len().min(capacity.into())];
                cells[0] = kept.len() as i32;
                widen(&mut cells[1..], kept);
            }
            (Constant::Text(bytes), _) => widen(cells, bytes),
            (Constant::Array(elements), Type::Array(array)) => {
                let size = self.layout.cells(array.element) as usize;
                for (index, element) in elements.iter().enumerate() {
                    self.fill_constant(array.element, element, &mut cells[index * size..]);
                }
            }
            (Constant::Record(fields), Type::Record(record)) => {
                for (index, value) in fields {
                    let start = self.layout.field(ty, *index) as usize;
                    self.fill_constant(record.fields[*index].ty, value, &mut cells[start..]);
                }
            }
            _ => unreachable!("a constant suits its type"),
        }
    }
}
