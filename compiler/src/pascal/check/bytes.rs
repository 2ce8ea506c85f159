//! `sizeof`, `hi` and `lo`, which speak of the bytes that a value has in Free Pascal.

use std::collections::{BTreeSet, HashMap};

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::build::{integer, node};
use crate::pascal::syntax::{Expression, Operator};
use crate::pascal::typed::{Expr, ExprKind};
use crate::pascal::types::{
    BOOLEAN, CHAR, Extent, INTEGER, MAX_STRING, REAL, Range, Record, SIZED_INTEGERS, Type, TypeId,
};

/// A type whose simple values and characters all have one size, and follow each other without gaps.
#[derive(Clone)]
pub struct Dense {
    /// The bytes of each.
    pub width: u8,
    /// How many there are if the type has a fixed size, with the length of a string as one.
    count: i64,
    /// Their types.
    pub kinds: BTreeSet<TypeId>,
}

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

    /// The bytes of a type, unless Free Pascal may leave gaps between its parts or this layout does.
    pub(super) fn dense(&self, ty: TypeId) -> Option<Dense> {
        self.dense_part(ty, &mut HashMap::new())
    }

    fn dense_part(&self, ty: TypeId, known: &mut HashMap<TypeId, Option<Dense>>) -> Option<Dense> {
        if let Some(dense) = known.get(&ty) {
            return dense.clone();
        }
        let dense = match self.types.get(ty) {
            Type::Array(array) => self.dense_part(array.element, known).map(|element| Dense {
                count: element.count.saturating_mul(self.types.range(array.index).count()),
                ..element
            }),
            Type::Record(record) => self.dense_record(record, known),
            &Type::String(capacity) => Some(Dense {
                width: 1,
                count: i64::from(capacity) + 1 + i64::from(capacity > MAX_STRING),
                kinds: [CHAR].into(),
            }),
            _ => self.width(ty).map(|width| Dense { width, count: 1, kinds: [ty].into() }),
        };
        known.entry(ty).or_insert(dense).clone()
    }

    fn dense_record(&self, record: &Record, known: &mut HashMap<TypeId, Option<Dense>>) -> Option<Dense> {
        let mut fields = record.fields.iter().map(|field| self.dense_part(field.ty, known));
        let first = fields.next().flatten().filter(|_| record.variant_part.is_none())?;
        let all = fields.try_fold(first, |mut all, field| {
            let Dense { count, kinds, .. } = field.filter(|field| field.width == all.width)?;
            all.kinds.extend(kinds);
            Some(Dense { count: all.count.saturating_add(count), ..all })
        })?;
        (all.width > 1 || record.packed && record.fields.iter().all(|field| self.is_byte(field.ty, true)))
            .then_some(all)
    }

    /// Whether a dense part with bytes for its values has no more than that here. `is_packed` is what it lies in.
    fn is_byte(&self, ty: TypeId, is_packed: bool) -> bool {
        match self.types.array(ty) {
            Some(array) => self.is_byte(array.element, array.packed),
            None if self.types.host(ty) == BOOLEAN => is_packed,
            None => {
                !self.types.is_simple(ty)
                    || self.types.is_char(ty)
                    || self.types.is_integer(ty) && self.types.range(ty).0 >= 0
            }
        }
    }

    pub(super) fn size_in_bytes(&mut self, operand: &Expression) -> Option<Expr> {
        let ty = self.type_of(operand)?;
        let Some(Dense { width, count, .. }) = self.dense(ty) else {
            return self.not_bytes(
                operand.span,
                format!("`sizeof` of {} is not supported", self.show(ty)),
                DENSE_TYPES,
            );
        };
        // A wide value is two of the components that a size at run time counts.
        let (count, each) = match self.types.array(ty).filter(|array| array.extent != Extent::Fixed) {
            Some(_) => (node(ExprKind::Components(ty), INTEGER), width.min(4)),
            None => (integer(count.min(Range::INTEGER.1)), width),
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
