//! `new` and `dispose`.

use pmachine_assembler::pcode::Instruction;

use super::Checker;
use super::build::{integer, perform};
use crate::pascal::syntax::Expression;
use crate::pascal::tree::Statement;
use crate::pascal::types::{Type, TypeId};

/// A free block holds two links and its size; see `library/heap.pas`.
const LEAST_CELLS: u32 = 3;

impl Checker<'_> {
    /// Scheme 22, unless the program may give cells back: then the library keeps the heap.
    pub(super) fn allocate(&mut self, pointer: &Expression, tags: &[&Expression]) -> Option<Statement> {
        let access = self.changed_variable(pointer)?;
        let domain = self.domain(access.ty, pointer, tags)?;
        let cells = self.types().cells(domain).max(1);
        if !self.mentions("dispose") {
            return Some(perform([self.reference(access), integer(cells)], Instruction::New()));
        }
        let address =
            self.library_function("allocate", [integer(cells.max(LEAST_CELLS) + 1)]).typed(access.ty);
        self.store(access, address, pointer.span)
    }

    pub(super) fn dispose(&mut self, pointer: &Expression, tags: &[&Expression]) -> Option<Statement> {
        let value = self.expression(pointer)?;
        self.domain(value.ty, pointer, tags)?;
        self.frame().has_effects = true;
        Some(self.library_procedure("release", [value]))
    }

    /// What a pointer leads to. Each of `tags` must pick a variant within that of the one before.
    fn domain(&mut self, ty: TypeId, pointer: &Expression, tags: &[&Expression]) -> Option<TypeId> {
        let &Type::Pointer(domain) = self.types().get(ty) else {
            return self.expected(pointer.span, "a pointer", ty);
        };
        let record =
            if let Type::Record(record) = self.types().get(domain) { Some(record.clone()) } else { None };
        let mut part = record.as_ref().and_then(|record| record.variant_part.as_ref());
        for tag in tags {
            let Some(variants) = part else {
                return self.error(tag.span, "there is no variant part for this value to choose from");
            };
            let (_, value) = self.ordinal_constant(tag, Some(variants.tag_type))?;
            match variants.variants.iter().find(|(labels, _)| labels.iter().any(|range| range.has(value))) {
                Some((_, inner)) => part = inner.as_ref(),
                None => return self.error(tag.span, "no variant has this label"),
            }
        }
        Some(domain)
    }
}
