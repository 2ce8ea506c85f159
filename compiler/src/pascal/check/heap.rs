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
        let (domain, variants) = self.domain(access.ty, pointer, tags)?;
        let cells = self.types().cells(domain).max(1);
        let block = integer(cells.max(LEAST_CELLS) + 1);
        let address = match self.mentions("dispose").then(|| self.library_function("allocate", [block])) {
            address if self.is_probing() => self.probed_new(address, domain, &variants),
            Some(address) => address,
            None => return Some(perform([self.reference(access), integer(cells)], Instruction::New())),
        };
        let address = address.typed(access.ty);
        self.store(access, address, pointer.span)
    }

    pub(super) fn dispose(&mut self, pointer: &Expression, tags: &[&Expression]) -> Option<Statement> {
        let value = self.expression(pointer)?;
        let (domain, variants) = self.domain(value.ty, pointer, tags)?;
        let value = self.probed_dispose(value, domain, &variants, pointer.span);
        self.frame().has_effects = true;
        Some(self.library_procedure("release", [value]))
    }

    /// What a pointer leads to, and the variant that each of `tags` picks within that of the one before.
    fn domain(
        &mut self,
        ty: TypeId,
        pointer: &Expression,
        tags: &[&Expression],
    ) -> Option<(TypeId, Vec<i32>)> {
        let &Type::Pointer(domain) = self.types().get(ty) else {
            return self.expected(pointer.span, "a pointer", ty);
        };
        let record =
            if let Type::Record(record) = self.types().get(domain) { Some(record.clone()) } else { None };
        let mut part = record.as_ref().and_then(|record| record.variant_part.as_ref());
        let mut picked = Vec::new();
        for tag in tags {
            let Some(variants) = part else {
                return self.error(tag.span, "there is no variant part for this value to choose from");
            };
            let (_, value) = self.ordinal_constant(tag, Some(variants.tag_type))?;
            let mut numbered = (0..).zip(&variants.variants);
            let Some((number, (_, inner))) =
                numbered.find(|(_, (labels, _))| labels.iter().any(|range| range.has(value)))
            else {
                return self.error(tag.span, "no variant has this label");
            };
            picked.push(number);
            part = inner.as_ref();
        }
        Some((domain, picked))
    }
}
