//! `new` and `dispose`.

use pmachine_assembler::pcode::Instruction;

use super::Lowerer;
use super::build::{integer, perform};
use crate::pascal::low::Statement;
use crate::pascal::typed;
use crate::pascal::types::{Type, TypeId};

/// A free block holds two links and its size; see `library/heap.pas`.
const LEAST_CELLS: u32 = 3;

impl Lowerer<'_> {
    /// Scheme 22, unless the program may give cells back: then the library keeps the heap.
    pub(super) fn allocate(&mut self, pointer: &typed::Access, variants: &[i32]) -> Statement {
        let (access, domain) = (self.access(pointer), self.domain(pointer.ty));
        let cells = self.layout.cells(domain).max(1);
        let block = integer(cells.max(LEAST_CELLS) + 1);
        let address = match self.program.uses.dispose.then(|| self.library_function("allocate", [block])) {
            address if self.is_probing() => self.probed_new(address, domain, variants),
            Some(address) => address,
            None => return perform([self.reference(access), integer(cells)], Instruction::New()),
        };
        let address = address.typed(access.ty);
        self.store(access, address)
    }

    pub(super) fn dispose(&mut self, pointer: &typed::Expr, variants: &[i32]) -> Statement {
        let (value, domain) = (self.value(pointer), self.domain(pointer.ty()));
        let value = self.probed_dispose(value, domain, variants, pointer.span);
        self.frame().has_effects = true;
        self.library_procedure("release", [value])
    }

    fn domain(&self, pointer: TypeId) -> TypeId {
        let &Type::Pointer(domain) = self.types.get(pointer) else {
            unreachable!("the checker saw a pointer")
        };
        domain
    }
}
