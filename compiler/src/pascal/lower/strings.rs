//! Text: constants, characters, arrays of them, and `string`, which is a length and then its characters.

use std::rc::Rc;

use pmachine_assembler::pcode::{Instruction, Type as Letter};

use super::Lowerer;
use super::build::{
    ADDRESS, address, after, apply, bits, boolean, choose, compare, integer, load, node, ordinal, perform,
    prepared,
};
use crate::pascal::layout::length_places;
use crate::pascal::low::{Expr, ExprKind, Place, Step};
use crate::pascal::terms::Relation;
use crate::pascal::typed;
use crate::pascal::types::{CHAR, Extent, INTEGER, LITERAL, Range, TypeId};

pub fn literal(bytes: &[u8]) -> Expr {
    node(ExprKind::Literal(bytes.into()), LITERAL)
}

/// The length and the characters that a string of this capacity keeps of a text.
pub fn spelt_string(text: &[u8], capacity: u16) -> Vec<i32> {
    let kept = &text[..text.len().min(capacity.into())];
    let length = &kept.len().to_le_bytes()[..length_places(capacity) as usize];
    length.iter().chain(kept).map(|&byte| byte.into()).collect()
}

/// The place of a long string must be simple.
pub fn length_of(string: Place, capacity: u16) -> Expr {
    let mut length = load(string.clone(), INTEGER);
    if length_places(capacity) > 1 {
        let high = bits(load(string.then(Step::Field(1)), INTEGER), Instruction::Shl, integer(8));
        length = bits(length, Instruction::Or, high);
    }
    length.known(Range(0, capacity.into()))
}

/// Those of a string. Unless it is long, the character at 0 is its length.
pub fn indices(capacity: u16) -> Range {
    Range(i64::from(length_places(capacity)) - 1, capacity.into())
}

pub fn character_at(string: Place, capacity: u16, index: Expr) -> Place {
    let extra = length_places(capacity) - 1;
    match index.as_ordinal() {
        Some(index @ 0..) => string.then(Step::Field(index as u32 + extra)),
        _ => string.then(Step::Index(index, -(extra as i32), 1)),
    }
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

    fn capacity(&self, string: TypeId) -> u16 {
        self.types.capacity(string).expect("the caller saw a string")
    }

    /// `length` of a text that is no array.
    pub(super) fn string_length(&mut self, text: &typed::Expr) -> Expr {
        let value = self.value(text);
        self.length_of_text(value)
    }

    fn length_of_text(&mut self, value: Expr) -> Expr {
        let (mut before, value) = prepared(self.string_value(value));
        let (capacity, mut place) = (self.capacity(value.ty), self.place_of(value));
        if length_places(capacity) > 1 {
            place = self.pinned(place, &mut before);
        }
        after(before, length_of(place, capacity))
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
        let (mut before, value) = prepared(if is_terminated { value } else { self.string_value(value) });
        let (ty, place) = (value.ty, self.pinned(self.place_of(value), &mut before));
        if is_terminated {
            let length =
                self.library_function("terminated_length", [address(place.clone()), self.length(ty)]);
            return [after(before, address(place)), length];
        }
        let capacity = self.capacity(ty);
        [
            after(before, address(character_at(place.clone(), capacity, integer(1)))),
            length_of(place, capacity),
        ]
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
            let instruction = if self.layout.packs() { Instruction::Cmpb() } else { Instruction::Cmp() };
            apply([left, right, integer(length)], instruction, INTEGER)
        } else if right.as_literal() == Some(&[]) {
            self.length_of_text(left)
        } else {
            let (left, right) = (self.characters(left), self.characters(right));
            self.library_function("compare_chars", left.into_iter().chain(right))
        };
        compare(order, relation, integer(0), Letter::Integer)
    }

    /// `s[i]` of a parameter.
    pub(super) fn character(&mut self, string: &typed::Access, index: &typed::Expr) -> Expr {
        let (capacity, string, index) = (self.capacity(string.ty), self.access(string), self.value(index));
        let (room, mut before) = (indices(capacity), Vec::new());
        // Beyond its length the caller's string may have no cells, so #0 stands for them.
        let index = if room.0 > 0 { self.checked(index, room) } else { index };
        let index = self.reusable(index, &mut before);
        let is_inside = compare(
            index.clone(),
            Relation::LessEqual,
            length_of(string.place.clone(), capacity),
            Letter::Unsigned,
        );
        let inside = load(character_at(string.place, capacity, index.clone()), CHAR).known(Range::BYTE);
        let beyond = after(
            vec![perform([self.checked(index, room)], Instruction::Pop(Letter::Integer))],
            ordinal(CHAR, 0),
        );
        after(before, choose(is_inside, inside, beyond))
    }
}
