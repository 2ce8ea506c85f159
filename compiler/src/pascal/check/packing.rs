//! What a layout must know of how a program uses its types, before it can pack them.

use super::Checker;
use crate::pascal::typed::{Access, ParameterKind, Signature};
use crate::pascal::types::{BOOLEAN, TypeId};

impl Checker<'_> {
    /// A variable of one type stands for one of the other, which has the same structure.
    pub(super) fn note_alike(&self, mut one: TypeId, mut other: TypeId) {
        while let Some((a, b)) = self.types.array(one).zip(self.types.array(other)).filter(|_| one != other) {
            if self.types.host(a.element) == BOOLEAN {
                self.alike.borrow_mut().push((one, other));
            }
            (one, other) = (a.element, b.element);
        }
    }

    /// Two headings name one routine of the host.
    pub(super) fn note_alike_headings(&self, one: &Signature, other: &Signature) {
        for pair in one.parameters.iter().zip(&other.parameters) {
            if let (ParameterKind::Data(_, a), ParameterKind::Data(_, b)) = (&pair.0.kind, &pair.1.kind) {
                self.note_alike(*a, *b);
            }
        }
        one.result.zip(other.result).inspect(|&(a, b)| self.note_alike(a, b));
    }

    /// A variable is given as `var`. `whole` is what it is a component of, with the field that it is.
    pub(super) fn note_lent(&mut self, access: &Access, whole: Option<(TypeId, Option<usize>)>) {
        if let Some((whole, field)) = whole.filter(|_| self.types.is_ordinal(access.ty)) {
            self.tree.packing.lent.push((whole, field, access.ty));
        }
    }
}
