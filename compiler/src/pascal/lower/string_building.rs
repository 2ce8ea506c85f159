//! Making strings. A join is a list of parts until it is known where they are to be put.

use super::Lowerer;
use super::access::Access;
use super::build::{address, after, assign, boolean, copy, fill, integer, load, node, sequence};
use super::overlap::Overlap;
use super::strings::{character_at, length_of, literal, spelt_string};
use crate::pascal::layout::length_places;
use crate::pascal::low::{Expr, ExprKind, Place, Statement, StatementKind};
use crate::pascal::typed::{self, Assignment, Unary};
use crate::pascal::types::{MAX_LONG_STRING, MAX_STRING, Range, TypeId, UNLIMITED_STRING};

/// Constants are joined up to this length.
const LONGEST_FOLDED: usize = 1 << 12;

/// How many characters a string may get.
#[derive(Clone, Copy)]
pub struct Limit {
    capacity: u16,
    /// Whether more is a trap. Otherwise it is cut off.
    traps: bool,
}

impl Limit {
    /// The capacity as the library takes it.
    fn argument(self) -> Expr {
        integer(if self.traps { -i64::from(self.capacity) } else { self.capacity.into() })
    }

    /// For a text that has at most `most` characters. The length keeps its number of places.
    fn fitted(self, most: i64) -> Self {
        let least = if self.capacity > MAX_STRING { MAX_STRING + 1 } else { 0 };
        let capacity = most.clamp(least.into(), self.capacity.into()) as u16;
        Self { capacity, traps: self.traps && most > self.capacity.into() }
    }
}

/// The string of at most `most` characters that a procedure of the library appends.
pub fn appended(procedure: &'static str, most: i64, arguments: Vec<Expr>, ty: TypeId) -> Expr {
    let part = node(ExprKind::Appended(procedure, arguments), ty).known(Range(0, most.max(0)));
    node(ExprKind::Joined(vec![part]), ty)
}

fn parts(value: Expr) -> Vec<Expr> {
    if let ExprKind::Joined(parts) = value.kind { parts } else { vec![value] }
}

/// A string that is to be changed, as the library takes it: the place before its first character, and its capacity.
fn target(string: Place, limit: Limit) -> [Expr; 2] {
    [address(character_at(string, limit.capacity, integer(0))), limit.argument()]
}

impl Lowerer<'_> {
    /// That of a string type.
    pub(super) fn limit(&self, ty: TypeId) -> Limit {
        Limit {
            capacity: self.types.capacity(ty).expect("the caller saw a string"),
            traps: ty == UNLIMITED_STRING,
        }
    }

    /// That of a text which no variable is to hold, and which is of type `ty` as a string.
    fn own_limit(&self, ty: TypeId) -> Limit {
        let longest = if self.program.has_long_strings { MAX_LONG_STRING } else { MAX_STRING };
        let capacity = self.types.capacity(ty).unwrap_or(longest);
        Limit {
            capacity,
            traps: capacity == MAX_STRING && self.program.uses.unlimited_strings
                || capacity == MAX_LONG_STRING,
        }
    }

    /// The most characters that a text has before any are cut off.
    fn most_characters(&self, value: &Expr) -> i64 {
        match (&value.kind, self.types.capacity(value.ty)) {
            (ExprKind::Joined(parts), _) => parts.iter().map(|part| self.most_characters(part)).sum(),
            (ExprKind::Appended(..), _) => value.range.1,
            (ExprKind::Literal(bytes), _) => bytes.len() as i64,
            (_, Some(capacity)) => capacity.into(),
            _ if self.types.array(value.ty).is_some() => self.length(value.ty).range.1,
            _ => 1,
        }
    }

    /// The capacity of a value that lies somewhere as a `string`.
    fn stored_capacity(&self, value: &Expr) -> Option<u16> {
        let is_stored =
            !matches!(value.kind, ExprKind::Joined(_) | ExprKind::Appended(..) | ExprKind::Literal(_));
        self.types.capacity(value.ty).filter(|_| is_stored)
    }

    /// A `string` that is to be changed, as the library takes it.
    pub(super) fn string_variable(&mut self, string: &typed::Access) -> [Expr; 2] {
        let access = self.access(string);
        self.string_target(access)
    }

    pub(super) fn string_target(&self, string: Access) -> [Expr; 2] {
        target(string.place, self.limit(string.ty))
    }

    /// Any text as a `string`.
    pub(super) fn string_value(&mut self, value: Expr) -> Expr {
        if self.stored_capacity(&value).is_some() {
            return value;
        }
        let (limit, most) = (self.own_limit(value.ty), self.most_characters(&value));
        self.string_within(
            value,
            if most > MAX_STRING.into() {
                limit
            } else {
                Limit { capacity: limit.capacity.min(MAX_STRING), ..limit }
            },
        )
    }

    /// The text that `val` is given, as a plain `string`.
    pub(super) fn numeral(&mut self, text: &typed::Expr) -> Expr {
        let value = self.value(text);
        let traps = self.program.has_long_strings || self.program.uses.unlimited_strings;
        self.string_within(value, Limit { capacity: MAX_STRING, traps })
    }

    /// Any text as a `string` that can stand for one with this limit.
    pub(super) fn string_within(&mut self, value: Expr, limit: Limit) -> Expr {
        let limit = limit.fitted(self.most_characters(&value));
        let ty = self.string_type(limit.capacity);
        if let Some(bytes) = self.constant_text(&value).filter(|_| !limit.traps) {
            return self.table(spelt_string(&bytes, limit.capacity), ty);
        } else if self.stored_capacity(&value) == Some(limit.capacity) {
            return value;
        }
        let string = self.temporary(ty);
        after(self.filled(&string, limit, parts(value)), load(string, ty))
    }

    /// Makes a simple place hold the parts, of which only the first may lie there.
    fn filled(&mut self, string: &Place, limit: Limit, parts: Vec<Expr>) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            let capacity = self.stored_capacity(&part);
            if index == 0 && capacity.is_some() {
                if !part.as_place().is_some_and(|place| place.is_same(string)) {
                    statements.push(self.assign_string(string.clone(), limit, part));
                }
                continue;
            } else if index == 0 {
                statements.push(match length_places(limit.capacity) {
                    1 => assign(string.clone(), integer(0)),
                    places => fill(string.clone(), integer(0), integer(places)),
                });
            }
            let (name, text) = match part.kind {
                ExprKind::Appended(procedure, arguments) => (procedure, arguments),
                _ if capacity.is_some_and(|capacity| capacity <= MAX_STRING) => ("append_string", vec![part]),
                _ if self.types.is_char(part.ty) => ("append_char", vec![part]),
                _ => ("append_chars", self.characters(part).into()),
            };
            statements
                .push(self.library_procedure(name, target(string.clone(), limit).into_iter().chain(text)));
        }
        statements
    }

    /// Copies a `string`.
    pub(super) fn assign_string(&mut self, string: Place, limit: Limit, value: Expr) -> Statement {
        let (name, source) = match self.stored_capacity(&value) {
            Some(..=MAX_STRING) if limit.capacity <= MAX_STRING => ("assign_string", vec![value]),
            _ => ("assign_chars", self.characters(value).into()),
        };
        self.library_procedure(name, target(string, limit).into_iter().chain(source))
    }

    /// The way to the string has been lowered, and the value has not.
    pub(super) fn string_assignment(&mut self, string: Access, assignment: &Assignment) -> Statement {
        let overlap = self.overlap(assignment);
        if let typed::ExprKind::Call(call) = &assignment.value.kind
            && overlap == Overlap::None
            && call.signature.result.and_then(|ty| self.types.capacity(ty)) == self.types.capacity(string.ty)
            && string.place.is_simple()
        {
            return StatementKind::Do(self.call_into(call, Some(string.place))).into();
        }
        if let typed::ExprKind::Unary(Unary::Recase { upper }, operand) = &assignment.value.kind
            && overlap == Overlap::None
            && string.place.is_simple()
        {
            let (recase, value) = (self.recase(string.place.clone(), string.ty, *upper), self.value(operand));
            return sequence(vec![self.store_string(string, value, overlap), recase]);
        }
        let value = self.value(&assignment.value);
        self.store_string(string, value, overlap)
    }

    pub(super) fn store_string(&mut self, string: Access, value: Expr, overlap: Overlap) -> Statement {
        let (place, limit) = (string.place, self.limit(string.ty));
        if let Some(bytes) =
            self.constant_text(&value).filter(|bytes| !limit.fitted(bytes.len() as i64).traps)
        {
            let spelt = spelt_string(&bytes, limit.capacity);
            if let [length] = spelt[..] {
                return assign(place, integer(length));
            }
            let size = integer(spelt.len() as i64);
            return copy(place, self.table(spelt, string.ty), size);
        }
        let is_first = |parts: &[Expr]| {
            self.stored_capacity(&parts[0]).is_some()
                && parts[0].as_place().is_some_and(|first| first.is_same(&place))
        };
        match &value.kind {
            ExprKind::Joined(all) if overlap == Overlap::First && is_first(all) => {
                sequence(self.filled(&place, limit, parts(value)))
            }
            _ if self.stored_capacity(&value).is_some() => self.assign_string(place, limit, value),
            _ if overlap == Overlap::None => {
                let mut statements = Vec::new();
                let place = self.pinned(place, &mut statements);
                statements.extend(self.filled(&place, limit, parts(value)));
                sequence(statements)
            }
            _ => {
                // A short text needs no long temporary.
                let most = self.most_characters(&value);
                let short = Limit { capacity: limit.capacity.min(MAX_STRING), traps: false };
                let value = self.string_within(value, if most > MAX_STRING.into() { limit } else { short });
                self.assign_string(place, limit, value)
            }
        }
    }

    pub(super) fn join(&mut self, left: Expr, right: Expr, ty: TypeId) -> Expr {
        let mut all = parts(left);
        for part in parts(right) {
            let last = all.last().and_then(|last| self.constant_text(last));
            match last.zip(self.constant_text(&part)) {
                Some((first, second)) if first.len() + second.len() <= LONGEST_FOLDED => {
                    *all.last_mut().expect("there is one") = literal(&[first, second].concat())
                }
                _ => all.push(part),
            }
        }
        <[Expr; 1]>::try_from(all).map_or_else(|all| node(ExprKind::Joined(all), ty), |[constant]| constant)
    }

    /// The address of the first character of a text as a `string`, and then their number.
    pub(super) fn string_characters(&mut self, value: Expr) -> [Expr; 2] {
        let is_cut = self.most_characters(&value) > self.own_limit(value.ty).capacity.into();
        let value = if is_cut { self.string_value(value) } else { value };
        self.characters(value)
    }

    /// `copy`.
    pub(super) fn copy_function(&mut self, operands: &[typed::Expr], ty: TypeId) -> Expr {
        let source = self.value_before(&operands[0], |test| operands[1..].iter().any(|it| it.touches(&test)));
        let mut arguments = Vec::from(self.string_characters(source));
        arguments.extend(operands[1..].iter().map(|operand| self.value(operand)));
        appended("append_part", self.limit(ty).capacity.into(), arguments, ty)
    }

    /// `pos`.
    pub(super) fn pos_function(&mut self, operands: &[typed::Expr]) -> Expr {
        let is_character = self.types.is_char(operands[0].ty());
        let mut arguments = Vec::new();
        for (at, operand) in operands.iter().enumerate() {
            let value =
                self.value_before(operand, |test| operands[at + 1..].iter().any(|it| it.touches(&test)));
            match at {
                0 if is_character => arguments.push(value),
                0 | 1 => arguments.extend(self.string_characters(value)),
                _ => arguments.push(value),
            }
        }
        self.library_function(if is_character { "character_position" } else { "position" }, arguments)
    }

    /// `upcase` or `lowercase` of a string. The result is of type `ty`.
    pub(super) fn recased(&mut self, value: Expr, upper: bool, ty: TypeId) -> Expr {
        let (string, limit) = (self.temporary(ty), self.own_limit(ty).fitted(self.most_characters(&value)));
        let mut statements = self.filled(&string, limit, parts(value));
        statements.push(self.recase(string.clone(), ty, upper));
        after(statements, load(string, ty))
    }

    fn recase(&mut self, string: Place, ty: TypeId, upper: bool) -> Statement {
        let capacity = self.limit(ty).capacity;
        let first = address(character_at(string.clone(), capacity, integer(1)));
        self.library_procedure("recase_chars", [first, length_of(string, capacity), boolean(upper)])
    }
}
