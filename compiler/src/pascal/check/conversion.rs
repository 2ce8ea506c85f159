//! Compatibility of types, and the checks and conversions between compatible ones.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use std::rc::Rc;

use super::Checker;
use super::arithmetic::signed_difference;
use super::build::{constant, ordinal, unary};
use super::doubles::{to_firm_real, to_real};
use super::sets::members_within;
use crate::pascal::typed::{Access, Assignment, Constant, Expr, Unary};
use crate::pascal::types::{
    BOOLEAN, CHAR, DOUBLE, Extent, INVALID, NIL, REAL, Range, SIZED_INTEGERS, Type, TypeId,
};

/// The value that is equal to `value` modulo the size of `range`, a power of two, and lies in it.
pub fn wrapped(value: Expr, range: Range) -> Expr {
    let ty = value.ty();
    match value.as_ordinal() {
        Some(constant) => ordinal(ty, range.wrap(constant)),
        None if range.contains(value.range()) => value,
        None if range.count() == Range::CARDINAL.count() => value.known(range),
        None => unary(Unary::Wrap(range), value, ty).known(range),
    }
}

/// An ordinal value as it is to be understood where one in `range` is wanted.
pub fn aimed_at(value: Expr, range: Range) -> Expr {
    match value.facts.is_bits {
        true if range.is_unsigned() => wrapped(value, Range::CARDINAL),
        true if range == Range::INTEGER => wrapped(value, Range::INTEGER),
        _ if range.0 < 0 => signed_difference(value),
        _ => value,
    }
}

/// An operand that its operation checks, and its range once that is done.
pub fn checked_facts(value: Expr, range: Range) -> (Expr, Range) {
    let value = aimed_at(value, range);
    let known = value.range().within(range);
    (value, known)
}

/// An ordinal value that traps unless it lies in `range`.
pub fn checked(value: Expr, range: Range) -> Expr {
    let (value, known) = checked_facts(value, range);
    let ty = value.ty();
    if range.contains(value.range()) {
        value.bits(false)
    } else {
        unary(Unary::Check(range), value, ty).known(known)
    }
}

/// A constant in a structured type.
pub fn spelt_out(value: Constant, ty: TypeId) -> Expr {
    constant(Constant::Typed(Rc::new(value)), ty)
}

impl Checker<'_> {
    /// Whether a variable of one type can stand for one of the other. Free Pascal goes by structure.
    pub(super) fn equivalent(&self, one: TypeId, other: TypeId) -> bool {
        let types = &self.types;
        one == other
            || one == INVALID
            || other == INVALID
            || !self.is_iso()
                && match (types.get(one), types.get(other)) {
                    (Type::Subrange(a, x), Type::Subrange(b, y)) => (a, x) == (b, y),
                    (Type::LongSubrange(_, a), Type::LongSubrange(_, b)) => a == b,
                    (Type::Pointer(a), Type::Pointer(b)) => a == b,
                    (Type::Set(a), Type::Set(b)) => a.members == b.members && self.sets_agree(one, other),
                    (Type::String(a), Type::String(b)) => a == b,
                    (Type::Array(a), Type::Array(b)) => {
                        self.note_alike(one, other);
                        (a.extent, b.extent) == (Extent::Fixed, Extent::Fixed)
                            && types.range(a.index) == types.range(b.index)
                            && self.equivalent(a.element, b.element)
                    }
                    _ => false,
                }
    }

    pub(super) fn pointers_agree(&self, one: TypeId, other: TypeId) -> bool {
        let both = self.types.is_pointer(one) && self.types.is_pointer(other);
        both && (one == NIL || other == NIL || self.equivalent(one, other))
    }

    /// Checks that a value is ordinal, and compatible with `like` if that is given.
    pub(super) fn ordinal_like(&mut self, value: &Expr, like: Option<TypeId>, span: Span) -> Option<()> {
        match like {
            Some(like) if !self.types.ordinals_agree(like, value.ty()) => {
                self.mismatch(span, self.types.host(like), value.ty())
            }
            None if !self.types.is_ordinal(value.ty()) => self.expected(span, "an ordinal value", value.ty()),
            _ => Some(()),
        }
    }

    pub(super) fn mismatch<T>(&mut self, span: Span, wanted: TypeId, found: TypeId) -> Option<T> {
        if wanted == INVALID || found == INVALID {
            return None;
        }
        let (wanted_name, found_name) = (self.show(wanted), self.show(found));
        let error = Diagnostic::error(span, format!("expected {wanted_name}, found {found_name}"));
        let types = &self.types;
        let help = match () {
            _ if types.is_real(found) && types.is_whole(wanted) => {
                "use `round` or `trunc`; `div` divides integers"
            }
            _ if types.host(found) == CHAR && types.is_integer(wanted) => {
                "`ord` gives the code of a character"
            }
            _ if types.host(wanted) == CHAR && types.is_integer(found) => {
                "`chr` gives the character with a code"
            }
            _ if wanted == BOOLEAN && types.is_number(found) => "compare it, as in `n <> 0`",
            _ if types.capacity(wanted).is_some() && types.is_number(found) => {
                "`str(n, s)` makes a string of a number"
            }
            _ if wanted_name == found_name => {
                "types that are written twice are distinct: declare one, and use its name"
            }
            _ => "",
        };
        let error = error.label(format!("this is {found_name}"));
        self.report(if help.is_empty() { error } else { error.help(help) })
    }

    /// Checks that a value is assignment-compatible with `ty`.
    pub(super) fn assignable(&mut self, value: Expr, ty: TypeId, span: Span) -> Option<Expr> {
        let (types, found) = (&self.types, value.ty());
        if types.has_file(ty) && ty == found {
            return self.error(span, "a file, or what holds one, cannot be copied");
        } else if types.ordinals_agree(ty, found) || types.is_integer(ty) && types.is_long(found) {
            let wraps = (SIZED_INTEGERS.contains(&ty) || ty == CHAR) && self.switches(span).storing_wraps();
            let range = types.range(ty);
            return Some(aimed_at(
                if wraps { self.low_bits(value, range) } else { self.narrowed(value, range) },
                range,
            ));
        } else if types.is_long(ty) && types.is_whole(found) {
            return Some(self.lengthened(value, ty, self.switches(span).storing_wraps()));
        } else if ty == DOUBLE && types.is_number(found) {
            return Some(self.doubled(value));
        } else if ty == REAL && found == DOUBLE {
            return Some(to_real(value));
        } else if ty == REAL && types.is_number(found)
            || self.sets_agree(ty, found)
            || types.capacity(ty).is_some() && types.is_text(found)
            || self.pointers_agree(ty, found)
            || self.equivalent(ty, found)
        {
            return (ty != INVALID).then_some(value);
        } else if types.is_char_array(ty) && types.is_text(found) {
            return self.suits_char_array(&value, ty, span).map(|()| value);
        }
        self.mismatch(span, ty, found)
    }

    /// The caller has checked that the variable may be changed.
    pub(super) fn assignment_of(&mut self, target: Access, value: Expr, span: Span) -> Option<Assignment> {
        Some(Assignment { value: self.assignable(value, target.ty, span)?, target })
    }

    /// A value that is assignment-compatible with `ty`, as one of that type. A string may have less room.
    pub(super) fn convert(&mut self, value: Expr, mut ty: TypeId, span: Span) -> Option<Expr> {
        let value = self.assignable(value, ty, span)?;
        let folded = match *self.types.get(ty) {
            _ if self.types.is_ordinal(ty) => return Some(checked(value, self.types.range(ty)).typed(ty)),
            _ if ty == REAL => return Some(to_firm_real(value)),
            _ if self.types.is_wide(ty) && value.ty() == ty => return Some(value),
            _ if self.types.is_wide(ty) => {
                return Some(unary(Unary::Convert, value, ty).known(self.types.range(ty)));
            }
            Type::Set(set) => members_within(&value, set),
            Type::String(capacity) => {
                ty = self.types.string(self.room(&value).min(capacity));
                self.constant_text(&value).map(Constant::Text)
            }
            _ if self.types.is_pointer(ty) || self.equivalent(ty, value.ty()) => {
                return Some(value.typed(ty));
            }
            _ => value
                .as_literal()
                .filter(|_| self.types.standard_length(ty) == self.standard_string(&value))
                .cloned()
                .map(Constant::Text),
        };
        Some(folded.map_or_else(|| unary(Unary::Convert, value, ty), |folded| spelt_out(folded, ty)))
    }
}
