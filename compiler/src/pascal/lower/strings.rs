//! Text: constants, characters, arrays of them, and `string`, which is a length and then its characters.

use std::rc::Rc;

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::build::{
    ADDRESS, address, after, apply, assign, boolean, choose, compare, integer, load, node, ordinal, perform,
    place_of, prepared, sequence,
};
use crate::pascal::low::{Expr, ExprKind, Place, Statement, Step};
use crate::pascal::terms::Relation;
use crate::pascal::typed;
use crate::pascal::types::{CHAR, Extent, INTEGER, LITERAL, MAX_STRING, Range, TypeId};

/// Constants are joined up to this length. No `string` is as long, but one that is only written may be.
const LONGEST_FOLDED: usize = 1 << 12;

pub fn literal(bytes: &[u8]) -> Expr {
    node(ExprKind::Literal(bytes.into()), LITERAL)
}

pub fn length_of(string: Place, capacity: u8) -> Expr {
    load(string, INTEGER).known(Range(0, capacity.into()))
}

fn parts(value: Expr) -> Vec<Expr> {
    if let ExprKind::Joined(parts) = value.kind { parts } else { vec![value] }
}

impl Lowerer<'_> {
    /// The length of what the standard calls a string.
    pub(super) fn standard_string(&self, value: &Expr) -> Option<i64> {
        value.as_literal().map(|bytes| bytes.len() as i64).or(self.types.standard_length(value.ty))
    }

    pub(super) fn constant_text(&self, value: &Expr) -> Option<Rc<[u8]>> {
        match &value.kind {
            ExprKind::Ordinal(code) if self.types.is_char(value.ty) => Some([*code as u8].into()),
            ExprKind::Literal(bytes) => Some(bytes.clone()),
            _ => None,
        }
    }

    /// The most characters that a text can have as a `string`.
    pub(super) fn room(&self, value: &Expr) -> u8 {
        let most = match self.types.array(value.ty) {
            Some(_) => self.length(value.ty).range.1,
            None => self
                .types
                .capacity(value.ty)
                .map_or(value.as_literal().map_or(1, <[u8]>::len) as i64, i64::from),
        };
        most.min(MAX_STRING.into()) as u8
    }

    pub(super) fn string_expression(&mut self, expression: &typed::Expr) -> Expr {
        let value = self.value(expression);
        self.string_value(value)
    }

    /// The address and the capacity of a `string` that is to be changed.
    pub(super) fn string_variable(&mut self, string: &typed::Access) -> [Expr; 2] {
        [address(self.access(string).place), integer(self.capacity(string))]
    }

    fn capacity(&self, string: &typed::Access) -> u8 {
        self.types.capacity(string.ty).expect("the checker saw a string")
    }

    pub(super) fn string_value(&mut self, value: Expr) -> Expr {
        self.string_within(value, MAX_STRING)
    }

    /// Any text as a `string`, cut to `capacity`.
    pub(super) fn string_within(&mut self, value: Expr, capacity: u8) -> Expr {
        let room = self.room(&value);
        let ty = self.string_type(room.min(capacity));
        if let Some(bytes) = self.constant_text(&value) {
            let kept = &bytes[..room.min(capacity).into()];
            return self.table(
                std::iter::once(kept.len() as u8).chain(kept.iter().copied()).map(i32::from).collect(),
                ty,
            );
        } else if value.ty == ty && !matches!(value.kind, ExprKind::Joined(_)) {
            return value;
        }
        let string = self.temporary(ty);
        after(self.filled(&string, room.min(capacity), parts(value)), load(string, ty))
    }

    /// Makes a simple place hold the parts, of which only the first may lie there.
    fn filled(&mut self, string: &Place, capacity: u8, parts: Vec<Expr>) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            let (target, is_string) =
                ([address(string.clone()), integer(capacity)], self.types.capacity(part.ty).is_some());
            if index == 0 && is_string {
                if !part.as_place().is_some_and(|place| place.is_same(string)) {
                    statements
                        .push(self.library_procedure("assign_string", target.into_iter().chain([part])));
                }
                continue;
            } else if index == 0 {
                statements.push(assign(string.clone(), integer(0)));
            }
            let (name, text) = match () {
                _ if is_string => ("append_string", vec![part]),
                _ if self.types.is_char(part.ty) => ("append_char", vec![part]),
                _ => ("append_chars", self.characters(part).into()),
            };
            statements.push(self.library_procedure(name, target.into_iter().chain(text)));
        }
        statements
    }

    pub(super) fn store_string(&mut self, target: Place, capacity: u8, value: Expr) -> Statement {
        if self.constant_text(&value).is_some() {
            let value = self.string_within(value, capacity);
            let size = self.size(value.ty);
            return perform([address(target), value, size], Instruction::Copy());
        }
        if let ExprKind::Joined(parts) = &value.kind
            && parts[0].as_place().is_some_and(|place| place.is_same(&target))
            && parts[2..]
                .iter()
                .all(|part| part.as_literal().is_some() || self.types.is_char(part.ty) && part.is_simple())
        {
            return sequence(self.filled(&target, capacity, self::parts(value)));
        }
        let is_string = self.types.capacity(value.ty).is_some() && !matches!(value.kind, ExprKind::Joined(_));
        let value = if is_string { value } else { self.string_within(value, capacity) };
        self.library_procedure("assign_string", [address(target), integer(capacity), value])
    }

    pub(super) fn join(&mut self, left: Expr, right: Expr, ty: TypeId) -> Expr {
        let mut all = parts(left);
        for part in parts(right) {
            let last = all.last().and_then(|last| self.constant_text(last));
            match last.zip(self.constant_text(&part)) {
                Some((first, _)) if all.len() > 1 && first.len() >= MAX_STRING.into() => {}
                Some((first, second)) if first.len() + second.len() <= LONGEST_FOLDED => {
                    *all.last_mut().expect("there is one") = literal(&[first, second].concat())
                }
                _ => all.push(part),
            }
        }
        <[Expr; 1]>::try_from(all).map_or_else(|all| node(ExprKind::Joined(all), ty), |[constant]| constant)
    }

    /// The address of a text's first character, and then their number. They are evaluated in that order.
    pub(super) fn characters(&mut self, value: Expr) -> [Expr; 2] {
        if let Some(bytes) = self.constant_text(&value) {
            return [
                self.table(bytes.iter().map(|&byte| byte.into()).collect(), ADDRESS),
                integer(bytes.len() as i64),
            ];
        }
        let array = self.types.array(value.ty);
        // As in Free Pascal, an array from index 0 ends at its first #0.
        let is_terminated =
            array.is_some_and(|array| array.extent == Extent::Fixed && self.types.range(array.index).0 == 0);
        if array.is_some() && !is_terminated {
            let length = self.length(value.ty);
            return [value, length];
        }
        let (room, ty) = (self.room(&value), value.ty);
        let (mut before, value) = prepared(if is_terminated { value } else { self.string_value(value) });
        let place = self.pinned(place_of(value), &mut before);
        if is_terminated {
            let length =
                self.library_function("terminated_length", [address(place.clone()), self.length(ty)]);
            return [after(before, address(place)), length];
        }
        [after(before, address(place.clone().then(Step::Field(1)))), length_of(place, room)]
    }

    /// A text as an array of characters. Free Pascal cuts it, or fills up with #0.
    pub(super) fn char_array_value(&mut self, value: Expr, ty: TypeId) -> Expr {
        let (wanted, found) = (self.types.standard_length(ty), self.standard_string(&value));
        if wanted.is_some() && wanted == found {
            let [start, _] = self.characters(value);
            return start.typed(ty);
        }
        let (array, text) = (self.temporary(ty), self.characters(value));
        let pad = self
            .library_procedure("pad_chars", [address(array.clone()), self.size(ty)].into_iter().chain(text));
        after(vec![pad], load(array, ty))
    }

    pub(super) fn compare_texts(&mut self, left: Expr, relation: Relation, right: Expr) -> Expr {
        let length =
            self.standard_string(&left).filter(|&length| Some(length) == self.standard_string(&right));
        if let Some((left, right)) = self.constant_text(&left).zip(self.constant_text(&right)) {
            return boolean(relation.holds(left, right));
        }
        let order = if let Some(length) = length {
            let ([left, _], [right, _]) = (self.characters(left), self.characters(right));
            apply([left, right, integer(length)], Instruction::Cmp(), INTEGER)
        } else if right.as_literal() == Some(&[]) {
            load(place_of(self.string_value(left)), INTEGER)
        } else {
            let (left, right) = (self.characters(left), self.characters(right));
            self.library_function("compare_chars", left.into_iter().chain(right))
        };
        compare(order, relation, integer(0), Letter::Integer)
    }

    /// `s[i]` of a parameter.
    pub(super) fn character(&mut self, string: &typed::Access, index: &typed::Expr) -> Expr {
        let (capacity, string, index) = (self.capacity(string), self.access(string), self.value(index));
        let room = Range(0, capacity.into());
        // Beyond its length the caller's string may have no cells, so #0 stands for them.
        let mut before = Vec::new();
        let index = self.reusable(index, &mut before);
        let is_inside = compare(
            index.clone(),
            Relation::LessEqual,
            length_of(string.place.clone(), capacity),
            Letter::Unsigned,
        );
        let inside = load(string.place.then(Step::Index(index.clone(), 0, 1)), CHAR).known(Range::BYTE);
        let beyond = after(
            vec![perform([self.checked(index, room)], Instruction::Pop(Letter::Integer))],
            ordinal(CHAR, 0),
        );
        after(before, choose(is_inside, inside, beyond))
    }
}
