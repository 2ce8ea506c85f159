//! Arrays: indexing, and the descriptors of those whose bounds are known only at run time.

use pmachine_assembler::pcode::{Instruction, Type as Letter, symbols};
use pmachine_assembler::source::Span;

use super::Lowerer;
use super::access::{Access, Role};
use super::build::{
    ADDRESS, address, after, apply, assign, bits, compare, copy, integer, load, offset, ordinal, perform,
    sequence, when,
};
use crate::pascal::low::{Base, Expr, Place, Statement, StatementKind, Step, VariableId, descriptor};
use crate::pascal::terms::Relation;
use crate::pascal::typed;
use crate::pascal::types::{Array, Extent, INTEGER, Range, TypeId};

fn count(low: Expr, high: Expr) -> Expr {
    offset(offset(high, Instruction::Sub, low), Instruction::Add, integer(1))
}

impl Lowerer<'_> {
    pub(super) fn array(&self, ty: TypeId) -> Array {
        self.types.array(ty).expect("the caller saw an array")
    }

    /// The first and last index of an array type.
    pub(super) fn bounds(&self, ty: TypeId) -> (Expr, Expr) {
        let Array { index, extent, .. } = self.array(ty);
        let range = self.types.range(index);
        let cell = |cell| load(Place::cell(self.descriptors[&ty], cell), index);
        match extent {
            Extent::Fixed => (ordinal(index, range.0), ordinal(index, range.1)),
            Extent::Open => {
                (integer(0), offset(cell(0), Instruction::Sub, integer(1)).known(Range(-1, range.1)))
            }
            Extent::Described { dimension, .. } => {
                let low = descriptor::lower_bound(dimension);
                (cell(low).known(range), cell(low + 1).known(range))
            }
        }
    }

    pub(super) fn length(&self, ty: TypeId) -> Expr {
        let cell = |cell| load(Place::cell(self.descriptors[&ty], cell), INTEGER).known(Range::NATURAL);
        match self.array(ty).extent {
            Extent::Open => cell(0),
            Extent::Described { dimension, rank } if dimension > 0 => {
                cell(descriptor::count(dimension, rank))
            }
            _ => {
                let (low, high) = self.bounds(ty);
                count(low, high)
            }
        }
    }

    /// The bytes of a packed value, or the cells of any other.
    pub(super) fn size(&self, ty: TypeId) -> Expr {
        match self.types.array(ty) {
            Some(Array { extent: Extent::Described { dimension: 0, .. }, .. }) => {
                load(Place::cell(self.descriptors[&ty], descriptor::SIZE), INTEGER)
            }
            Some(array) if array.extent != Extent::Fixed => {
                offset(self.length(ty), Instruction::Mul, self.size(array.element))
            }
            _ => integer(self.layout.size(ty)),
        }
    }

    /// The element at an index that is within the bounds.
    pub(super) fn element(&self, whole: Access, index: Expr) -> Access {
        let (array, low) = (self.array(whole.ty), self.bounds(whole.ty).0);
        whole.part(array.element, |mut place| match (&mut place.base, low.as_ordinal()) {
            (_, Some(low)) => place.then(Step::Index(index, low as i32, self.layout.size(array.element))),
            (Base::Described { indices, .. }, None) => {
                indices.push(index);
                place
            }
            _ => {
                let distance =
                    offset(offset(index, Instruction::Sub, low), Instruction::Mul, self.size(array.element));
                let in_bytes = place.in_bytes;
                Place::at_either(offset(address(place), Instruction::Add, distance).typed(ADDRESS), in_bytes)
            }
        })
    }

    /// The address of `a[i..j]`, and then its length. It is empty if `j` is just before `i`.
    pub(super) fn slice(&mut self, array: &typed::Access, ends: &[typed::Expr; 2]) -> [Expr; 2] {
        let (mut whole, (low, high), mut before) = (self.access(array), self.bounds(array.ty), Vec::new());
        self.probe_reach(&mut whole);
        let [first, last] = ends.each_ref().map(|end| self.value(end).typed(INTEGER));
        let first = self.bounded(first, low, offset(high.clone(), Instruction::Add, integer(1)));
        let first = self.snapshot(first, &mut before);
        let last = self.bounded(last, offset(first.clone(), Instruction::Sub, integer(1)), high);
        let last = self.reusable(last, &mut before);
        [after(before, address(self.element(whole, first.clone()).place)), count(first, last)]
    }

    pub(super) fn bind_descriptor(&mut self, ty: TypeId, variable: VariableId) {
        self.descriptors.extend(self.types.rows(ty).0.into_iter().map(|row| (row, variable)));
    }

    /// The array whose descriptor is `descriptor`.
    pub(super) fn described(&self, descriptor: VariableId, ty: TypeId) -> Access {
        let (rows, element) = self.types.rows(ty);
        let (rank, size) = (rows.len() as u32, self.layout.size(element));
        let base = Base::Described { descriptor, rank, size, indices: Vec::new() };
        Access::new(Place { base, steps: Vec::new(), in_bytes: self.is_packed(ty) }, ty, Role::Elsewhere)
    }

    pub(super) fn grow_frame(&mut self, statement: Statement) {
        let routine = self.routine();
        routine.grows = true;
        routine.prologue.push(statement);
    }

    /// The address of a new array on the stack, which holds zeros.
    pub(super) fn allocated(&self, size: Expr, ty: TypeId) -> Expr {
        if !self.is_packed(ty) {
            return apply([size], Instruction::Alloc(), ADDRESS);
        }
        let cells = bits(offset(size, Instruction::Add, integer(3)), Instruction::Shr, integer(2));
        address(Place::at(apply([cells], Instruction::Alloc(), ADDRESS)).bytes_if(true))
    }

    /// Copies the array of a value parameter, and points its descriptor to the copy.
    pub(super) fn copy_described(&mut self, variable: VariableId, ty: TypeId) {
        if !self.is_packed(ty) {
            return self.grow_frame(StatementKind::CopyDescribed(variable).into());
        }
        let cell = |cell| load(Place::cell(variable, cell), INTEGER);
        let (start, original) =
            (Place::of(self.local("", ADDRESS)), address(self.described(variable, ty).place));
        let copied = load(start.clone(), ADDRESS);
        self.grow_frame(sequence(vec![
            assign(start, self.allocated(cell(descriptor::SIZE), ty)),
            copy(Place::at_either(copied.clone(), true), original, cell(descriptor::SIZE)),
            assign(Place::of(variable), offset(copied, Instruction::Sub, cell(descriptor::SUBTRACTED))),
        ]));
    }

    /// The cells of a descriptor for an array that is passed to a conformant array parameter.
    pub(super) fn conforming(&mut self, value: Expr, schema: TypeId) -> Vec<Expr> {
        let (rows, element) = self.types.rows(schema);
        let (mut ty, mut dimensions) = (value.ty, Vec::new());
        for row in rows {
            let ((low, high), range) = (self.bounds(ty), self.types.range(self.array(row).index));
            dimensions.push((self.checked(low, range), self.checked(high, range), self.length(ty)));
            ty = self.array(ty).element;
        }
        let size = self.size(value.ty);
        let subtracted = self.subtracted(&dimensions, element);
        let start = offset(value, Instruction::Sub, subtracted.clone());
        let mut cells = vec![start, size, subtracted];
        cells.extend(dimensions.iter().flat_map(|(low, high, _)| [low.clone(), high.clone()]));
        cells.extend(dimensions.into_iter().skip(1).map(|(.., count)| count));
        cells
    }

    /// The book's d·g, from the bounds and the count of each dimension.
    fn subtracted(&self, dimensions: &[(Expr, Expr, Expr)], element: TypeId) -> Expr {
        let horner = |sum: Option<Expr>, (low, _, count): &(Expr, Expr, Expr)| {
            let rows = sum.map_or(integer(0), |sum| offset(sum, Instruction::Mul, count.clone()));
            Some(offset(rows, Instruction::Add, low.clone()))
        };
        offset(
            dimensions.iter().fold(None, horner).unwrap_or(integer(0)),
            Instruction::Mul,
            self.size(element),
        )
    }

    /// Local arrays with run-time bounds: the prologue fills a descriptor for each, and allocates it.
    pub(super) fn run_time_arrays(
        &mut self,
        declared: &[typed::VariableId],
        bounds: &[[typed::Expr; 2]],
        span: Span,
    ) {
        let dimensions: Vec<_> =
            bounds.iter().map(|pair| pair.each_ref().map(|bound| self.value(bound))).collect();
        let all = &self.program.variables;
        self.frame().line = self.line(span);
        let (ty, cells) = (all[declared[0].0].ty, descriptor::cells(dimensions.len() as u32));
        let element = self.types.rows(ty).1;
        let variables: Vec<_> =
            declared.iter().map(|id| self.new_variable(&all[id.0].name, INTEGER, cells)).collect();
        self.routine().locals.extend(&variables);
        self.bind_descriptor(ty, variables[0]);
        let mut statements = self.fill_descriptor(variables[0], dimensions, element);
        for &variable in &variables {
            self.tree.variables[variable.0].starts_as_zero = false;
            if variable != variables[0] {
                let [to, from] = [variable, variables[0]].map(|variable| address(Place::cell(variable, 1)));
                statements.push(perform([to, from, integer(cells - 1)], Instruction::Copy()));
            }
            let cell = |cell| load(Place::cell(variable, cell), INTEGER);
            let start = self.allocated(cell(descriptor::SIZE), ty);
            statements.push(assign(
                Place::of(variable),
                offset(start, Instruction::Sub, cell(descriptor::SUBTRACTED)),
            ));
        }
        self.grow_frame(Statement { line: self.line(span), ..sequence(statements) });
        for (id, variable) in declared.iter().zip(variables) {
            let access = self.described(variable, ty);
            self.probe_declaration(&access, all[id.0].span);
            self.name(&all[id.0].name, symbols::Role::Variable, &access);
            self.variables[id.0] = Some(access);
        }
    }

    /// Fills all of a descriptor but its start. A dimension whose bounds cross is empty, and ends just before it begins.
    fn fill_descriptor(
        &mut self,
        variable: VariableId,
        dimensions: Vec<[Expr; 2]>,
        element: TypeId,
    ) -> Vec<Statement> {
        let (place, rank) = (|cell| Place::cell(variable, cell), dimensions.len() as u32);
        let cell = |cell| load(place(cell), INTEGER);
        let (mut statements, mut filled, mut size) = (Vec::new(), Vec::new(), self.size(element));
        for (dimension, [low, high]) in (0..).zip(dimensions) {
            let at = descriptor::lower_bound(dimension);
            statements.extend([assign(place(at), low), assign(place(at + 1), high)]);
            let span = apply([cell(at + 1), cell(at)], Instruction::Sub(Letter::Integer), INTEGER);
            let is_empty = compare(cell(at + 1), Relation::Less, cell(at), Letter::Integer);
            statements
                .push(when(is_empty, assign(place(at + 1), offset(cell(at), Instruction::Sub, integer(1)))));
            let count = apply([span], Instruction::Inc(Letter::Integer, 1), INTEGER);
            let kept = if dimension == 0 { descriptor::SIZE } else { descriptor::count(dimension, rank) };
            statements.push(assign(place(kept), count));
            size = apply([size, cell(kept)], Instruction::Mul(Letter::Integer), INTEGER);
            filled.push((cell(at), cell(at + 1), cell(kept)));
        }
        statements.push(assign(place(descriptor::SUBTRACTED), self.subtracted(&filled, element)));
        statements.push(assign(place(descriptor::SIZE), size));
        statements
    }

    /// `pack` and `unpack`. `name` is that of the array that is read.
    pub(super) fn transfer(
        &mut self,
        loose: Access,
        start: Expr,
        tight: Access,
        packs: bool,
        name: Span,
    ) -> Statement {
        let (low, high) = self.bounds(loose.ty);
        let last_start =
            offset(high, Instruction::Sub, offset(self.length(tight.ty), Instruction::Sub, integer(1)));
        let start = self.bounded(start, low, last_start);
        let (size, loose) = (self.size(tight.ty), self.element(loose, start));
        let element = loose.ty;
        let (to, from) = if packs { (tight, loose) } else { (loose, tight) };
        let (from_bytes, from) = (from.place.in_bytes, self.transferred(from.place, element, &size, name));
        match (to.place.in_bytes, from_bytes) {
            (true, false) => self.library_procedure("pack_cells", [address(to.place), from, size]),
            (false, true) => self.library_procedure("unpack_bytes", [address(to.place), from, size]),
            _ => copy(to.place, from, size),
        }
    }
}
