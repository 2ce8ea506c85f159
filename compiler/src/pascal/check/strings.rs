//! Text: constants, characters, arrays of them, and `string`.

use std::rc::Rc;

use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Designated, Use};
use super::build::{link, literal, node};
use super::places::Place;
use crate::pascal::syntax::{Expression, Name};
use crate::pascal::typed::{Access, Expr, ExprKind, Facts, Operation, Selector};
use crate::pascal::types::{CHAR, INTEGER, MAX_LONG_STRING, MAX_STRING, Range, TypeId};

/// Constants are joined up to this length. A longer one is joined when it is used.
const LONGEST_FOLDED: usize = 1 << 12;

impl Checker<'_> {
    /// The length of what the standard calls a string.
    pub(super) fn standard_string(&self, value: &Expr) -> Option<i64> {
        value.as_literal().map(|bytes| bytes.len() as i64).or(self.types.standard_length(value.ty()))
    }

    pub(super) fn constant_text(&self, value: &Expr) -> Option<Rc<[u8]>> {
        match value.as_ordinal() {
            Some(code) if self.types.is_char(value.ty()) => Some([code as u8].into()),
            _ => value.as_literal().cloned(),
        }
    }

    /// Where a string is cut that no variable is to hold. Once there are long strings, only at their limit.
    pub(super) fn longest_string(&self) -> u16 {
        if self.tree.has_long_strings { MAX_LONG_STRING } else { MAX_STRING }
    }

    /// Whether a type's name is `string`, at a place where Free Pascal gives that no limit.
    pub(super) fn is_unlimited_string(&self, name: Name, ty: TypeId) -> bool {
        self.symbols.text(name.symbol) == "string"
            && self.types.capacity(ty) == Some(MAX_STRING)
            && self.switches(name.span).strings_are_unlimited()
    }

    /// The most characters that a text can have as a `string`.
    pub(super) fn room(&self, value: &Expr) -> u16 {
        let most = match (self.types.array(value.ty()), self.types.capacity(value.ty())) {
            (Some(_), _) => self.length(value.ty()).range().1,
            (_, Some(capacity)) => capacity.into(),
            _ => value.as_literal().map_or(1, |bytes| bytes.len() as i64),
        };
        most.min(self.longest_string().into()) as u16
    }

    /// The type that a text has as a `string`.
    pub(super) fn string_type(&mut self, value: &Expr) -> TypeId {
        self.types.string(self.room(value))
    }

    pub(super) fn text_expression(&mut self, expression: &Expression) -> Option<Expr> {
        let value = self.expression(expression)?;
        if self.types.is_text(value.ty()) {
            Some(value)
        } else {
            self.expected(expression.span, "a string", value.ty())
        }
    }

    /// An argument that is a `string` to be changed.
    pub(super) fn string_variable(&mut self, expression: &Expression) -> Option<Access> {
        let access = self.changed_variable(expression)?.access;
        match self.types.capacity(access.ty) {
            Some(_) => Some(access),
            None => self.expected(expression.span, "a variable of type `string`", access.ty),
        }
    }

    pub(super) fn join(&mut self, left: Expr, right: Expr) -> Expr {
        match self.constant_text(&left).zip(self.constant_text(&right)) {
            Some((first, second)) if first.len() + second.len() <= LONGEST_FOLDED => {
                literal(&[first, second].concat())
            }
            _ => {
                let ty = self
                    .types
                    .string(self.room(&left).saturating_add(self.room(&right)).min(self.longest_string()));
                link(left, Operation::Join, right, Facts::of(ty))
            }
        }
    }

    /// Checks that a text suits an array of characters. Free Pascal cuts it, or fills up with #0.
    pub(super) fn suits_char_array(&mut self, value: &Expr, ty: TypeId, span: Span) -> Option<()> {
        let (wanted, found) = (self.types.standard_length(ty), self.standard_string(value));
        if wanted.is_some() && wanted == found {
            return Some(());
        }
        let room = self.length(ty).as_ordinal();
        if let (Some(room), Some(found)) = (room, found)
            && (found > room || self.is_iso() && wanted.is_some())
        {
            return self.error(span, format!("expected a string of {room} characters, found one of {found}"));
        } else if self.is_iso() || room.is_none() || self.types.is_char_array(value.ty()) {
            return self.mismatch(span, ty, value.ty());
        }
        Some(())
    }

    pub(super) fn texts_compare(&mut self, left: &Expr, right: &Expr, at: Span) -> Option<()> {
        let length = self.standard_string(left).filter(|&length| Some(length) == self.standard_string(right));
        if self.is_iso() && length.is_none() {
            return self.wrong_operands(
                left,
                right,
                at,
                "the standard compares only packed arrays `[1..n]` of one length",
            );
        }
        Some(())
    }

    /// `s[i]`.
    pub(super) fn character(&mut self, string: Place, index: &Expression, wanted: Use) -> Option<Designated> {
        self.extension(index.span, "indexing a string constant")?;
        let index = self.ordinal_expression(index, Some(INTEGER))?;
        Some(if string.may_be_shorter && wanted == Use::Value {
            let kind = ExprKind::Character(Box::new(string.access), Box::new(index));
            Designated::Value(node(kind, CHAR).known(Range::BYTE))
        } else {
            Designated::Variable(string.part(CHAR, false, Selector::Index(index)))
        })
    }
}
