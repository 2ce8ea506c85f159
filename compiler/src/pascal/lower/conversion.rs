//! The checks and conversions between compatible types, and assignment.

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{apply, assign, bits, copy, integer, offset, ordinal, real};
use super::overlap::Overlap;
use crate::pascal::low::{Expr, Statement};
use crate::pascal::typed::Author;
use crate::pascal::types::{REAL, Range, Type, TypeId};

/// The value that is equal to `value` modulo the size of `range`, a power of two, and lies in it.
pub fn wrapped(value: Expr, range: Range) -> Expr {
    let (ty, mask) = (value.ty, range.count() - 1);
    if let Some(constant) = value.as_ordinal() {
        return ordinal(ty, range.wrap(constant));
    } else if range.contains(value.range) {
        return value;
    } else if mask == Range::CARDINAL.1 {
        return value.known(range);
    }
    let from_zero = bits(offset(value, Instruction::Sub, integer(range.0)), Instruction::And, integer(mask));
    offset(from_zero, Instruction::Add, integer(range.0)).typed(ty).known(range)
}

impl Lowerer<'_> {
    pub(super) fn real_of(&self, value: Expr) -> Expr {
        let from = if value.range.is_unsigned() { Letter::Unsigned } else { Letter::Integer };
        match value.as_ordinal() {
            _ if value.ty == REAL => value,
            _ if self.types.is_wide(value.ty) => self.resized(value, REAL),
            Some(constant) => real(constant as f32),
            None => apply([value], Instruction::Conv(from, Letter::Real), REAL),
        }
    }

    /// An ordinal value that traps unless it lies in `range`.
    pub(super) fn checked(&self, value: Expr, range: Range) -> Expr {
        let value = match value.is_bits {
            true if range.is_unsigned() => wrapped(value, Range::CARDINAL),
            true if range == Range::INTEGER => wrapped(value, Range::INTEGER),
            _ => value,
        };
        let (ty, known) = (value.ty, value.range.within(range));
        if range.contains(value.range) {
            return Expr { is_bits: false, ..value };
        } else if self.author == Author::Library {
            return value.known(known);
        }
        let all = if value.range.is_unsigned() { Range::CARDINAL } else { Range::INTEGER };
        let (low, high) = (range.0.max(all.0), range.1.min(all.1));
        let check = match all == Range::CARDINAL {
            _ if !all.has(low) || !all.has(high) => Instruction::Chk(1, 0),
            true => Instruction::Chku(low as u32, high as u32),
            false => Instruction::Chk(low as i32, high as i32),
        };
        apply([value], check, ty).known(known)
    }

    /// The same, for bounds that may be known only at run time.
    pub(super) fn bounded(&self, value: Expr, low: Expr, high: Expr) -> Expr {
        if let (Some(low), Some(high)) = (low.as_ordinal(), high.as_ordinal()) {
            return self.checked(value, Range(low, high));
        }
        let ty = value.ty;
        apply([self.checked(value, Range::INTEGER), low, high], Instruction::Chkd(), ty)
    }

    /// A value that is assignment-compatible with `ty`, as one of that type. A string may have less room.
    pub(super) fn convert(&mut self, value: Expr, ty: TypeId) -> Expr {
        match *self.types.get(ty) {
            _ if self.types.is_wide(ty) => self.wide_value(value, ty),
            _ if self.types.is_ordinal(ty) && self.types.is_long(value.ty) => self.resized(value, ty),
            _ if self.types.is_ordinal(ty) => self.checked(value, self.types.range(ty)).typed(ty),
            _ if ty == REAL => self.real_of(value),
            Type::Set(set) => self.set_within(value, set.members).typed(ty),
            Type::String(_) => self.string_within(value, self.limit(ty)),
            Type::Array(_) if self.types.array(value.ty).is_none() => self.char_array_value(value, ty),
            _ => value.typed(ty),
        }
    }

    pub(super) fn store(&mut self, target: Access, value: Expr) -> Statement {
        if target.probed.name.is_some() {
            return self.probed_store(target, value);
        }
        let types = &self.types;
        if types.capacity(target.ty).is_some() && types.is_text(value.ty) {
            return self.store_string(target, value, Overlap::Any);
        }
        // Only the zero that a variable starts as could fail the check, and the target starts so too.
        let range = types.range(target.ty);
        let is_copy = value.as_place().is_some()
            && self.types.ordinals_agree(target.ty, value.ty)
            && range.contains(types.range(value.ty))
            && range.join(Range(0, 0)).contains(value.range)
            && !target.may_hold_anything
            && target.role != Role::Parameter;
        let value = if is_copy { value } else { self.convert(value, target.ty) };
        if self.layout.is_scalar(target.ty) {
            return assign(target.place, value);
        }
        copy(target.place, value, self.size(target.ty))
    }
}
