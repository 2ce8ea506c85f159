//! `sizeof`, `hi` and `lo`, which speak of the bytes that a value has in Free Pascal.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{integer, node};
use crate::pascal::syntax::{Expression, Operator};
use crate::pascal::typed::{Expr, ExprKind};
use crate::pascal::types::{BOOLEAN, Extent, INTEGER, MAX_STRING, REAL, Range, SIZED_INTEGERS, Type, TypeId};

impl Checker<'_> {
    /// The bytes of a simple value.
    pub(super) fn width(&self, ty: TypeId) -> Option<u8> {
        let (types, range) = (&self.types, self.types.range(ty));
        let fits = |bytes: &u8| {
            let bits = 8 * bytes;
            Range(0, (1 << bits) - 1).contains(range)
                || Range(-1 << (bits - 1), (1 << (bits - 1)) - 1).contains(range)
        };
        let least = self.enumeration_bytes.get(&types.host(ty)).copied().unwrap_or(1);
        match ty {
            REAL => Some(4),
            _ if types.is_wide(ty) => Some(8),
            _ if types.is_ordinal(ty) => {
                [1, 2, 4].into_iter().filter(|&bytes| i64::from(bytes) >= least).find(fits)
            }
            _ => None,
        }
    }

    /// Adds the type of each kind of simple value or string in a type. Gives false if Free Pascal may leave gaps
    /// between them, or if this layout does.
    pub(super) fn gather_parts(&self, ty: TypeId, parts: &mut Vec<TypeId>) -> bool {
        let ty = self.types.innermost(ty);
        let Some(record) = self.types.record(ty) else {
            parts.extend(Some(ty).filter(|ty| !parts.contains(ty)));
            return self.width(ty).is_some() || self.types.capacity(ty).is_some();
        };
        let is_plain_byte = |field: TypeId| {
            let (inner, is_loose) =
                (self.types.innermost(field), self.types.array(field).is_some_and(|it| !it.packed));
            let is_byte = self.types.is_char(inner)
                || self.types.is_integer(inner) && Range::BYTE.contains(self.types.range(inner));
            is_byte || self.types.host(inner) == BOOLEAN && !is_loose || !self.types.is_simple(inner)
        };
        let mut own = Vec::new();
        let mut kinds: Vec<_> = record.fields.iter().map(|field| field.ty).collect();
        kinds.sort_unstable();
        kinds.dedup();
        let has_parts =
            record.variant_part.is_none() && kinds.iter().all(|&kind| self.gather_parts(kind, &mut own));
        let is_dense = match self.common_width(&own) {
            Some(1) => record.packed && kinds.into_iter().all(is_plain_byte),
            width => width.is_some(),
        };
        own.retain(|part| !parts.contains(part));
        parts.extend(own);
        has_parts && is_dense
    }

    /// The bytes that each of these has, or each of its characters, if that is the same for all.
    pub(super) fn common_width(&self, parts: &[TypeId]) -> Option<u8> {
        let mut widths = parts.iter().map(|&part| self.width(part).unwrap_or(1));
        widths.next().filter(|&first| widths.all(|width| width == first))
    }

    /// How many simple values or characters a type of a fixed size has, with the length of a string as one.
    fn count_parts(&self, ty: TypeId, known: &mut Vec<(TypeId, i64)>) -> i64 {
        if let Some(&(_, count)) = known.iter().find(|(counted, _)| *counted == ty) {
            return count;
        }
        let count = match self.types.get(ty) {
            Type::Array(array) => {
                self.types.range(array.index).count().saturating_mul(self.count_parts(array.element, known))
            }
            Type::Record(record) => record
                .fields
                .iter()
                .fold(0, |sum: i64, field| sum.saturating_add(self.count_parts(field.ty, known))),
            &Type::String(capacity) => i64::from(capacity) + 1 + i64::from(capacity > MAX_STRING),
            _ => 1,
        };
        known.push((ty, count));
        count
    }

    pub(super) fn size_in_bytes(&mut self, operand: &Expression) -> Option<Expr> {
        let (ty, mut parts) = (self.type_of(operand)?, Vec::new());
        let Some(width) = self.gather_parts(ty, &mut parts).then(|| self.common_width(&parts)).flatten()
        else {
            return self.not_bytes(
                operand.span,
                format!("`sizeof` of {} is not supported", self.show(ty)),
                DENSE_TYPES,
            );
        };
        // A wide value is two of the components that a size at run time counts.
        let (count, each) = match self.types.array(ty).filter(|array| array.extent != Extent::Fixed) {
            Some(_) => (node(ExprKind::Components(ty), INTEGER), width.min(4)),
            None => (integer(self.count_parts(ty, &mut Vec::new()).min(Range::INTEGER.1)), width),
        };
        Some(self.integer_arithmetic(count, Operator::Multiply, integer(each), operand.span))
    }

    /// `hi` and `lo`.
    pub(super) fn half(&mut self, operand: &Expression, upper: bool) -> Option<Expr> {
        let value = self.whole_expression(operand)?;
        let bytes = match value.as_ordinal() {
            Some(constant) if value.ty() == INTEGER => [1, 2]
                .into_iter()
                .find(|bytes| Range(-1 << (8 * bytes - 1), (1 << (8 * bytes)) - 1).has(constant)),
            _ => self.width(value.ty()),
        };
        let bits = 4 * bytes.unwrap_or(4);
        let shifted = if upper { self.bitwise(value, Operator::ShiftRight, integer(bits)) } else { value };
        let half = Range(0, (1 << bits) - 1);
        let ty = SIZED_INTEGERS.iter().find(|&&ty| self.types.range(ty) == half.join(Range::BYTE));
        Some(self.low_bits(shifted, half).typed(*ty?).bits(false))
    }

    pub(super) fn not_bytes<T>(&mut self, span: Span, message: String, help: &str) -> Option<T> {
        self.report(
            Diagnostic::error(span, message)
                .help(format!("memory is not laid out as in Free Pascal: {help}")),
        )
    }
}

pub const DENSE_TYPES: &str = "it takes ordinals, numbers, strings, arrays of them, packed records of bytes, and records whose fields have one size";
