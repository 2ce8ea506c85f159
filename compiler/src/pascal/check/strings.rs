//! Text: constants, characters, arrays of them, and `string`, which is a length and then its characters.

use std::rc::Rc;

use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Access, Designated, Use};
use super::build::{
    ADDRESS, address, after, apply, assign, boolean, choose, compare, integer, load, node, ordinal, perform,
    place_of, prepared, sequence,
};
use crate::pascal::syntax::{Expression, Relation};
use crate::pascal::tree::{Expr, ExprKind, Place, Statement, Step};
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

impl Checker<'_> {
    pub(super) fn is_char(&self, ty: TypeId) -> bool {
        self.types().host(ty) == CHAR
    }

    pub(super) fn is_char_array(&self, ty: TypeId) -> bool {
        self.types().array(ty).is_some_and(|array| self.is_char(array.element))
    }

    pub(super) fn is_text(&self, ty: TypeId) -> bool {
        ty == LITERAL || self.is_char(ty) || self.is_char_array(ty) || self.types().capacity(ty).is_some()
    }

    /// The length of what the standard calls a string type.
    fn standard_length(&self, ty: TypeId) -> Option<i64> {
        let array = self.types().array(ty)?;
        let Range(low, high) = self.types().range(array.index);
        let is_string = array.packed && array.element == CHAR && array.extent == Extent::Fixed;
        (is_string && self.types().is_integer(array.index) && low == 1 && high > 1).then_some(high)
    }

    /// The length of what the standard calls a string.
    pub(super) fn standard_string(&self, value: &Expr) -> Option<i64> {
        value.as_literal().map(|bytes| bytes.len() as i64).or(self.standard_length(value.ty))
    }

    pub(super) fn constant_text(&self, value: &Expr) -> Option<Rc<[u8]>> {
        match &value.kind {
            ExprKind::Ordinal(code) if self.is_char(value.ty) => Some([*code as u8].into()),
            ExprKind::Literal(bytes) => Some(bytes.clone()),
            _ => None,
        }
    }

    /// The most characters that a text can have as a `string`.
    pub(super) fn room(&self, value: &Expr) -> u8 {
        let most = match self.types().array(value.ty) {
            Some(_) => self.length(value.ty).range.1,
            None => self
                .types()
                .capacity(value.ty)
                .map_or(value.as_literal().map_or(1, <[u8]>::len) as i64, i64::from),
        };
        most.min(MAX_STRING.into()) as u8
    }

    pub(super) fn text_expression(&mut self, expression: &Expression) -> Option<Expr> {
        let value = self.expression(expression)?;
        if self.is_text(value.ty) {
            Some(value)
        } else {
            self.expected(expression.span, "a string", value.ty)
        }
    }

    pub(super) fn string_expression(&mut self, expression: &Expression) -> Option<Expr> {
        self.text_expression(expression).map(|value| self.string_value(value))
    }

    /// An argument that is a `string` to be changed, and its capacity.
    pub(super) fn string_variable(&mut self, expression: &Expression) -> Option<[Expr; 2]> {
        let access = self.changed_variable(expression)?;
        match self.types().capacity(access.ty) {
            Some(capacity) => Some([address(access.place), integer(capacity)]),
            None => self.expected(expression.span, "a variable of type `string`", access.ty),
        }
    }

    pub(super) fn string_value(&mut self, value: Expr) -> Expr {
        self.string_within(value, MAX_STRING)
    }

    /// Any text as a `string`, cut to `capacity`.
    pub(super) fn string_within(&mut self, value: Expr, capacity: u8) -> Expr {
        let room = self.room(&value);
        let ty = self.tree.types.string(room.min(capacity));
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
                ([address(string.clone()), integer(capacity)], self.types().capacity(part.ty).is_some());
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
                _ if self.is_char(part.ty) => ("append_char", vec![part]),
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
                .all(|part| part.as_literal().is_some() || self.is_char(part.ty) && part.is_simple())
        {
            return sequence(self.filled(&target, capacity, self::parts(value)));
        }
        let is_string =
            self.types().capacity(value.ty).is_some() && !matches!(value.kind, ExprKind::Joined(_));
        let value = if is_string { value } else { self.string_within(value, capacity) };
        self.library_procedure("assign_string", [address(target), integer(capacity), value])
    }

    pub(super) fn join(&mut self, left: Expr, right: Expr) -> Expr {
        let ty = self.tree.types.string(self.room(&left).saturating_add(self.room(&right)));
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
        let array = self.types().array(value.ty);
        // As in Free Pascal, an array from index 0 ends at its first #0.
        let is_terminated = array
            .is_some_and(|array| array.extent == Extent::Fixed && self.types().range(array.index).0 == 0);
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
    pub(super) fn char_array_value(&mut self, value: Expr, ty: TypeId, span: Span) -> Option<Expr> {
        let (wanted, found) = (self.standard_length(ty), self.standard_string(&value));
        if wanted.is_some() && wanted == found {
            let [start, _] = self.characters(value);
            return Some(start.typed(ty));
        }
        let room = self.length(ty).as_ordinal();
        if let (Some(room), Some(found)) = (room, found)
            && (found > room || self.is_iso() && wanted.is_some())
        {
            return self.error(span, format!("expected a string of {room} characters, found one of {found}"));
        } else if self.is_iso() || room.is_none() || self.is_char_array(value.ty) {
            return self.mismatch(span, ty, value.ty);
        }
        let (array, text) = (self.temporary(ty), self.characters(value));
        let pad = self
            .library_procedure("pad_chars", [address(array.clone()), self.size(ty)].into_iter().chain(text));
        Some(after(vec![pad], load(array, ty)))
    }

    pub(super) fn compare_texts(
        &mut self,
        left: Expr,
        relation: Relation,
        right: Expr,
        at: Span,
    ) -> Option<Expr> {
        let length =
            self.standard_string(&left).filter(|&length| Some(length) == self.standard_string(&right));
        if self.is_iso() && length.is_none() {
            return self.wrong_operands(
                &left,
                &right,
                at,
                "the standard compares only packed arrays `[1..n]` of one length",
            );
        } else if let Some((left, right)) = self.constant_text(&left).zip(self.constant_text(&right)) {
            return Some(boolean(relation.holds(left, right)));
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
        Some(compare(order, relation, integer(0), Letter::Integer))
    }

    /// `s[i]`, where 0 is the index of the length.
    pub(super) fn character(
        &mut self,
        string: Access,
        index: &Expression,
        wanted: Use,
    ) -> Option<Designated> {
        self.extension(index.span, "indexing a string constant")?;
        let index = self.ordinal_expression(index, Some(INTEGER))?;
        let (capacity, may_be_shorter) = (self.types().capacity(string.ty)?, string.may_be_shorter);
        let room = Range(0, capacity.into());
        if !may_be_shorter || wanted != Use::Value {
            let index = self.checked(index, room);
            return Some(Designated::Variable(
                string.part(CHAR, false, |place| place.then(Step::Index(index, 0, 1))),
            ));
        }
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
        Some(Designated::Value(after(before, choose(is_inside, inside, beyond))))
    }
}
