//! Compatibility of types, and the checks and conversions between compatible ones.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Access, Role};
use super::arithmetic::signed_difference;
use super::build::{address, apply, assign, bits, compare, integer, offset, ordinal, perform, real};
use crate::pascal::syntax::{Argument, Relation};
use crate::pascal::tree::{Expr, Statement};
use crate::pascal::types::{BOOLEAN, CHAR, Extent, INVALID, NIL, REAL, Range, Type, TypeId};

/// The value that is equal to `value` modulo the size of `range`, a power of two, and lies in it.
pub fn wrapped(value: Expr, range: Range) -> Expr {
    let (ty, mask) = (value.ty, range.count() - 1);
    if let Some(constant) = value.as_ordinal() {
        return ordinal(ty, ((constant - range.0) & mask) + range.0);
    } else if range.contains(value.range) {
        return value;
    } else if mask == Range::CARDINAL.1 {
        return value.known(range);
    }
    let from_zero = bits(offset(value, Instruction::Sub, integer(range.0)), Instruction::And, integer(mask));
    offset(from_zero, Instruction::Add, integer(range.0)).typed(ty).known(range)
}

pub fn to_real(value: Expr) -> Expr {
    let from = if value.range.is_unsigned() { Letter::Unsigned } else { Letter::Integer };
    match value.as_ordinal() {
        _ if value.ty == REAL => value,
        Some(constant) => real(constant as f32),
        None => apply([value], Instruction::Conv(from, Letter::Real), REAL),
    }
}

impl Checker<'_> {
    /// An ordinal value that traps unless it lies in `range`.
    pub(super) fn checked(&self, value: Expr, range: Range) -> Expr {
        let value = match value.is_bits {
            true if range.is_unsigned() => wrapped(value, Range::CARDINAL),
            true if range == Range::INTEGER => wrapped(value, Range::INTEGER),
            _ if range.0 < 0 => signed_difference(value),
            _ => value,
        };
        let (ty, known) = (value.ty, value.range.within(range));
        if range.contains(value.range) {
            return Expr { is_bits: false, ..value };
        } else if self.library.is_current {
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

    /// Whether a variable of one type can stand for one of the other. Free Pascal goes by structure.
    pub(super) fn equivalent(&self, one: TypeId, other: TypeId) -> bool {
        let types = self.types();
        one == other
            || one == INVALID
            || other == INVALID
            || !self.is_iso()
                && match (types.get(one), types.get(other)) {
                    (Type::Subrange(a, x), Type::Subrange(b, y)) => (a, x) == (b, y),
                    (Type::Pointer(a), Type::Pointer(b)) => a == b,
                    (Type::Set(a), Type::Set(b)) => a.members == b.members && self.sets_agree(one, other),
                    (Type::Array(a), Type::Array(b)) => {
                        (a.extent, b.extent) == (Extent::Fixed, Extent::Fixed)
                            && types.range(a.index) == types.range(b.index)
                            && self.equivalent(a.element, b.element)
                    }
                    _ => false,
                }
    }

    pub(super) fn ordinals_agree(&self, one: TypeId, other: TypeId) -> bool {
        let types = self.types();
        types.is_integer(one) && types.is_integer(other)
            || types.is_ordinal(one) && types.host(one) == types.host(other)
    }

    pub(super) fn pointers_agree(&self, one: TypeId, other: TypeId) -> bool {
        let both = self.types().is_pointer(one) && self.types().is_pointer(other);
        both && (one == NIL || other == NIL || self.equivalent(one, other))
    }

    /// Checks that a value is ordinal, and compatible with `like` if that is given.
    pub(super) fn ordinal_like(&mut self, value: &Expr, like: Option<TypeId>, span: Span) -> Option<()> {
        match like {
            Some(like) if !self.ordinals_agree(like, value.ty) => {
                self.mismatch(span, self.types().host(like), value.ty)
            }
            None if !self.types().is_ordinal(value.ty) => self.expected(span, "an ordinal value", value.ty),
            _ => Some(()),
        }
    }

    pub(super) fn mismatch<T>(&mut self, span: Span, wanted: TypeId, found: TypeId) -> Option<T> {
        if wanted == INVALID || found == INVALID {
            return None;
        }
        let (wanted_name, found_name) = (self.show(wanted), self.show(found));
        let error = Diagnostic::error(span, format!("expected {wanted_name}, found {found_name}"));
        let types = self.types();
        let help = match () {
            _ if found == REAL && types.is_integer(wanted) => {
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

    /// A value that is assignment-compatible with `ty`, as one of that type. A string may have less room.
    pub(super) fn convert(&mut self, value: Expr, ty: TypeId, span: Span) -> Option<Expr> {
        let (types, found) = (self.types(), value.ty);
        if types.has_file(ty) && ty == found {
            return self.error(span, "a file, or what holds one, cannot be copied");
        } else if self.ordinals_agree(ty, found) {
            let wraps =
                (self.sized_integers.contains(&ty) || ty == CHAR) && self.switches(span).storing_wraps();
            let range = types.range(ty);
            return Some(self.checked(if wraps { wrapped(value, range) } else { value }, range).typed(ty));
        } else if ty == REAL && types.is_number(found) {
            return Some(to_real(value));
        } else if let Some(set) = types.set(ty).filter(|_| self.sets_agree(ty, found)) {
            return Some(self.set_within(value, set.members).typed(ty));
        } else if let Some(capacity) = types.capacity(ty).filter(|_| self.is_text(found)) {
            return Some(self.string_within(value, capacity));
        } else if self.pointers_agree(ty, found) || self.equivalent(ty, found) {
            return (ty != INVALID).then(|| value.typed(ty));
        } else if self.is_char_array(ty) && self.is_text(found) {
            return self.char_array_value(value, ty, span);
        }
        self.mismatch(span, ty, found)
    }

    /// An assignment. The caller has checked that the variable may be changed.
    pub(super) fn store(&mut self, target: Access, value: Expr, span: Span) -> Option<Statement> {
        if target.probed.name.is_some() {
            return self.probed_store(target, value, span);
        }
        let types = self.types();
        if let Some(capacity) = types.capacity(target.ty).filter(|_| self.is_text(value.ty)) {
            return Some(self.store_string(target.place, capacity, value));
        }
        // Only the zero that a variable starts as could fail the check, and the target starts so too.
        let range = types.range(target.ty);
        let is_copy = value.as_place().is_some()
            && self.ordinals_agree(target.ty, value.ty)
            && range.contains(types.range(value.ty))
            && range.join(Range(0, 0)).contains(value.range)
            && !target.may_hold_anything
            && !matches!(target.role, Role::Parameter(_));
        let value = if is_copy { value } else { self.convert(value, target.ty, span)? };
        if self.types().is_scalar(target.ty) {
            return Some(assign(target.place, value));
        }
        Some(perform([address(target.place), value, self.size(target.ty)], Instruction::Copy()))
    }

    /// `T(x)`.
    pub(super) fn cast(&mut self, ty: TypeId, arguments: &[Argument], span: Span) -> Option<Expr> {
        self.extension(span, "a cast")?;
        let [argument] = arguments else { return self.error(span, "a cast takes one value") };
        let argument = self.unformatted(argument)?;
        let value = self.expression(argument)?;
        let (types, range) = (self.types(), self.types().range(ty));
        if !types.is_ordinal(ty) || !types.is_ordinal(value.ty) {
            return self.convert(value, ty, argument.span);
        }
        Some(match ty {
            BOOLEAN => compare(value, Relation::NotEqual, integer(0), Letter::Integer),
            _ if ty == CHAR || self.sized_integers.contains(&ty) => {
                Expr { is_bits: false, ..wrapped(value, range).typed(ty) }
            }
            _ => self.checked(value, range).typed(ty),
        })
    }
}
