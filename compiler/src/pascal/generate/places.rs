//! Variable access: every load, store and address of the program is made here.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{Operation, Type as Letter};

use super::Generator;
use crate::pascal::low::{Base, Expr, MAIN, Place, Step, VariableId, descriptor};
use crate::pascal::types::TypeId;

impl Generator<'_> {
    /// The difference in nesting depth, none for a global, and the relative address.
    pub(super) fn locate(&self, variable: VariableId, cell: u32) -> (Option<u16>, i32) {
        let owner = self.tree.variables[variable.0].owner;
        ((owner != MAIN).then(|| self.distance(owner)), (self.offsets[variable.0] + cell) as i32)
    }

    /// A scalar of two cells has its low half first, on the stack as in STORE.
    pub(super) fn load_scalar(&mut self, place: &Place, ty: TypeId) {
        match (self.tree.types.wide(ty), place.as_cell()) {
            (None, _) => self.load(place, self.tree.types.letter(ty)),
            (Some(_), Some((variable, cell))) => {
                (cell..cell + 2).for_each(|half| self.load(&Place::cell(variable, half), Letter::Integer));
            }
            (Some(_), None) => {
                self.address(place);
                self.emit(Movs(2), 1);
            }
        }
    }

    /// Around the code that `value` makes.
    pub(super) fn store_scalar(&mut self, place: &Place, ty: TypeId, value: impl FnOnce(&mut Self)) {
        match (self.tree.types.wide(ty), place.as_cell()) {
            (None, _) => self.store(place, self.tree.types.letter(ty), value),
            (Some(_), Some((variable, cell))) => {
                self.store(&Place::cell(variable, cell + 1), Letter::Integer, value);
                self.store(&Place::cell(variable, cell), Letter::Integer, |_| {});
            }
            (Some(numeric), None) => {
                self.address(place);
                value(self);
                self.emit(Wide(Operation::Sto, numeric), -3);
            }
        }
    }

    /// Scheme 8. A plain variable needs no address.
    fn load(&mut self, place: &Place, letter: Letter) {
        match place.as_cell().map(|(variable, cell)| self.locate(variable, cell)) {
            Some((None, address)) => self.emit(Ldo(letter, address), 1),
            Some((Some(distance), offset)) => self.emit(Lod(letter, distance, offset), 1),
            None => {
                self.address(place);
                self.emit(if place.in_bytes { Ldb() } else { Ind(letter) }, 0);
            }
        }
    }

    /// Scheme 10, around the code that `value` makes.
    fn store(&mut self, place: &Place, letter: Letter, value: impl FnOnce(&mut Self)) {
        let cell = place.as_cell().map(|(variable, cell)| self.locate(variable, cell));
        if cell.is_none() {
            self.address(place);
        }
        value(self);
        match cell {
            Some((None, address)) => self.emit(Sro(letter, address), -1),
            Some((Some(distance), offset)) => self.emit(Str(letter, distance, offset), -1),
            None => self.emit(if place.in_bytes { Stb() } else { Sto(letter) }, -2),
        }
    }

    /// The book's code_L: schemes 11, 17, 18, 21, 23 to 27, 35 and 36.
    pub(super) fn address(&mut self, place: &Place) {
        match &place.base {
            Base::Variable(variable, cell) => self.variable_address(*variable, *cell),
            Base::At(address) => self.value(address),
            Base::Described { descriptor, rank, size, indices } => {
                self.described(*descriptor, *rank, *size, indices)
            }
        }
        let (mut steps, mut subtracted) = (place.steps.iter().peekable(), 0i32);
        while let Some(step) = steps.next() {
            let is_distance = |step: &&Step| matches!(step, Step::Field(_) | Step::Index(_, _, 1));
            let (step, scaling) = match step {
                Step::Bytes => (steps.next_if(is_distance).unwrap_or(&Step::Field(0)), Some(Ixb())),
                _ => (step, None),
            };
            match (step, scaling) {
                (Step::Field(offset), Some(scaling)) => {
                    self.emit(Ldc(Letter::Integer, *offset as i32), 1);
                    self.emit(scaling, -1);
                }
                (Step::Field(0) | Step::Bytes, _) => {}
                (Step::Field(offset), None) => self.emit(Inc(Letter::Address, *offset as i32), 0),
                (Step::Index(index, low, size), _) => {
                    self.value(index);
                    self.emit(scaling.unwrap_or(Ixa(*size as i32)), -1);
                    subtracted = subtracted.wrapping_add(low.wrapping_mul(*size as i32));
                }
            }
            if subtracted != 0 && !matches!(steps.peek(), Some(Step::Index(..))) {
                self.emit(Dec(Letter::Address, std::mem::take(&mut subtracted)), 0);
            }
        }
    }

    fn variable_address(&mut self, variable: VariableId, cell: u32) {
        match self.locate(variable, cell) {
            (None, address) => self.emit(Ldc(Letter::Address, address), 1),
            (Some(distance), offset) => self.emit(Lda(distance, offset), 1),
        }
    }

    /// Schemes 19 and 20. The sum wraps, because bounds near `maxint` put the fictitious start far away.
    fn described(&mut self, variable: VariableId, rank: u32, size: u32, indices: &[Expr]) {
        if indices.is_empty() {
            self.load(&Place::cell(variable, descriptor::FICTITIOUS_START), Letter::Address);
            self.load(&Place::cell(variable, descriptor::SUBTRACTED), Letter::Integer);
            return self.emit(Ixa(1), -1);
        }
        self.variable_address(variable, 0);
        self.emit(Dpl(Letter::Integer), 1);
        self.emit(Ind(Letter::Integer), 0);
        self.emit(Ldc(Letter::Integer, 0), 1);
        for dimension in 0..rank {
            if dimension > 0 {
                self.emit(Ldd(descriptor::count(dimension, rank) as i32), 1);
                self.emit(Mul(Letter::Wrapping), -1);
            }
            match indices.get(dimension as usize) {
                Some(index) => self.value(index),
                None => self.emit(Ldd(descriptor::lower_bound(dimension) as i32), 1),
            }
            self.emit(Add(Letter::Wrapping), -1);
        }
        self.emit(Ixa(size as i32), -1);
        self.emit(Sli(Letter::Address), -1);
    }
}
