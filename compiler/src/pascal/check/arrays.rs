//! Arrays: indexing, and the descriptors of those whose bounds are known only at run time.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Instruction, Type as Letter};
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::{Access, Role};
use super::build::{
    ADDRESS, address, apply, assign, compare, integer, load, offset, ordinal, perform, place_of, sequence,
    when,
};
use super::constants::is_constant;
use super::scope::Entity;
use crate::pascal::syntax::{Denoter, DenoterKind, Expression, Name, Relation};
use crate::pascal::tree::{Base, Expr, MAIN, Place, Statement, Step, VariableId, descriptor};
use crate::pascal::types::{Array, Extent, INTEGER, INVALID, Range, Type, TypeId};

/// The index type of a dimension, and its bounds.
type Dimension = (TypeId, Expr, Expr);

pub fn count(low: Expr, high: Expr) -> Expr {
    offset(offset(high, Instruction::Sub, low), Instruction::Add, integer(1))
}

impl Checker<'_> {
    fn array(&self, ty: TypeId) -> Array {
        self.types().array(ty).expect("the caller saw an array")
    }

    /// The first and last index of an array type.
    pub(super) fn bounds(&self, ty: TypeId) -> (Expr, Expr) {
        let Array { index, extent, .. } = self.array(ty);
        let range = self.types().range(index);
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

    /// The cells of a value.
    pub(super) fn size(&self, ty: TypeId) -> Expr {
        match self.types().array(ty) {
            Some(Array { extent: Extent::Described { dimension: 0, .. }, .. }) => {
                load(Place::cell(self.descriptors[&ty], descriptor::SIZE), INTEGER)
            }
            Some(array) if array.extent != Extent::Fixed => {
                offset(self.length(ty), Instruction::Mul, self.size(array.element))
            }
            _ => integer(self.types().cells(ty)),
        }
    }

    pub(super) fn indexed(&mut self, whole: Access, index: &Expression) -> Option<Access> {
        let index = self.ordinal_expression(index, Some(self.array(whole.ty).index))?;
        let (low, high) = self.bounds(whole.ty);
        let index = self.bounded(index, low, high);
        Some(self.element(whole, index))
    }

    /// The element at an index that is within the bounds.
    pub(super) fn element(&self, whole: Access, index: Expr) -> Access {
        let (array, low) = (self.array(whole.ty), self.bounds(whole.ty).0);
        whole.part(array.element, array.packed, |mut place| match (&mut place.base, low.as_ordinal()) {
            (_, Some(low)) => place.then(Step::Index(index, low as i32, self.types().cells(array.element))),
            (Base::Described { indices, .. }, None) => {
                indices.push(index);
                place
            }
            _ => {
                let distance =
                    offset(offset(index, Instruction::Sub, low), Instruction::Mul, self.size(array.element));
                Place::at(offset(address(place), Instruction::Add, distance).typed(ADDRESS))
            }
        })
    }

    /// The type of a parameter. The names of a conformant array's bounds are added to `names`.
    pub(super) fn schema(&mut self, denoter: &Denoter, names: &mut Vec<Name>) -> TypeId {
        if let DenoterKind::OpenArray(element) = &denoter.kind {
            let element = self.denoter(element);
            let array = Array { index: INTEGER, element, packed: false, extent: Extent::Open };
            return if element == INVALID { INVALID } else { self.tree.types.add(Type::Array(array)) };
        }
        let (mut dimensions, mut inner) = (Vec::new(), denoter);
        while let DenoterKind::Conformant { packed, bounds, element } = &inner.kind {
            for bounds in bounds {
                names.extend([bounds.low, bounds.high]);
                let index = self.type_named(bounds.index);
                dimensions.push(self.ordinal_type(index, bounds.index.span).map(|index| (index, *packed)));
            }
            inner = element;
        }
        let element = self.valid_denoter(inner);
        let parts = element.zip(dimensions.into_iter().collect::<Option<Vec<_>>>());
        parts.map_or(INVALID, |(element, dimensions)| self.described_type(&dimensions, element))
    }

    fn described_type(&mut self, dimensions: &[(TypeId, bool)], element: TypeId) -> TypeId {
        let rank = dimensions.len() as u32;
        (0..rank).zip(dimensions).rev().fold(element, |element, (dimension, &(index, packed))| {
            self.tree.types.add(Type::Array(Array {
                index,
                element,
                packed,
                extent: Extent::Described { dimension, rank },
            }))
        })
    }

    /// A described array type and those of its rows, and then the type of its elements.
    fn rows(&self, mut ty: TypeId) -> (Vec<TypeId>, TypeId) {
        let mut rows = Vec::new();
        while let Some(Array { extent: Extent::Described { .. }, element, .. }) = self.types().array(ty) {
            rows.push(std::mem::replace(&mut ty, element));
        }
        (rows, ty)
    }

    pub(super) fn bind_descriptor(&mut self, ty: TypeId, variable: VariableId) {
        self.descriptors.extend(self.rows(ty).0.into_iter().map(|row| (row, variable)));
    }

    pub(super) fn declare_bounds(&mut self, ty: TypeId, names: &[Name]) {
        let bounds: Vec<_> =
            self.rows(ty).0.into_iter().flat_map(|row| <[Expr; 2]>::from(self.bounds(row))).collect();
        for (&name, bound) in names.iter().zip(bounds) {
            self.scope().names.remove(&name.symbol);
            self.declare(name, Entity::Value(bound));
        }
    }

    /// The array whose descriptor is `descriptor`.
    pub(super) fn described(&self, descriptor: VariableId, ty: TypeId) -> Access {
        let (rows, element) = self.rows(ty);
        let (rank, cells) = (rows.len() as u32, self.types().cells(element));
        let base = Base::Described { descriptor, rank, cells, indices: Vec::new() };
        Access::new(Place { base, steps: Vec::new() }, ty, Role::Elsewhere)
    }

    pub(super) fn grow_frame(&mut self, statement: Statement) {
        let routine = self.routine();
        routine.grows = true;
        routine.prologue.push(statement);
    }

    /// The cells of a descriptor for an array that is passed to a conformant array parameter.
    pub(super) fn conforming(&mut self, value: Expr, schema: TypeId, span: Span) -> Option<Vec<Expr>> {
        let (rows, element) = self.rows(schema);
        let (mut ty, mut dimensions) = (value.ty, Vec::new());
        for row in rows {
            let formal = self.array(row);
            let conforms = |actual: &Array| {
                (actual.packed == formal.packed || !self.is_iso())
                    && self.ordinals_agree(actual.index, formal.index)
            };
            let Some(actual) = self.types().array(ty).filter(conforms) else {
                return self.mismatch(span, schema, value.ty);
            };
            let ((low, high), range) = (self.bounds(ty), self.types().range(formal.index));
            dimensions.push((self.checked(low, range), self.checked(high, range), self.length(ty)));
            ty = actual.element;
        }
        if !self.equivalent(ty, element) {
            return self.mismatch(span, schema, value.ty);
        }
        let size = self.size(value.ty);
        let subtracted = self.subtracted(&dimensions, element);
        let start = offset(value, Instruction::Sub, subtracted.clone());
        let mut cells = vec![start, size, subtracted];
        cells.extend(dimensions.iter().flat_map(|(low, high, _)| [low.clone(), high.clone()]));
        cells.extend(dimensions.into_iter().skip(1).map(|(.., count)| count));
        Some(cells)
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

    /// Whether this is a local array type with a bound that is not a constant.
    pub(super) fn has_run_time_bounds(&mut self, denoter: &Denoter) -> bool {
        let DenoterKind::Array { indices, element, .. } = &denoter.kind else { return false };
        if self.is_iso() || self.current() == MAIN {
            return false;
        }
        // The bounds are checked again, and their errors reported then.
        let (errors, unknown) = (self.errors.len(), std::mem::take(&mut self.unknown));
        let varies = indices.iter().any(|index| {
            let DenoterKind::Subrange(low, high) = &index.kind else { return false };
            [low, high].into_iter().any(|bound| {
                self.with_temporaries(|c| c.expression(bound)).is_some_and(|value| !is_constant(&value))
            })
        });
        self.errors.truncate(errors);
        self.unknown = unknown;
        varies || self.has_run_time_bounds(element)
    }

    fn dimension(&mut self, index: &Denoter) -> Option<Dimension> {
        let (low, high) = if let DenoterKind::Subrange(low, high) = &index.kind {
            let low = self.ordinal_expression(low, None)?;
            let high = self.ordinal_expression(high, Some(low.ty))?;
            (low, high)
        } else {
            let ty = self.ordinal_denoter(index)?;
            let range = self.types().range(ty);
            (ordinal(ty, range.0), ordinal(ty, range.1))
        };
        let ty = if self.types().is_integer(low.ty) { INTEGER } else { self.types().host(low.ty) };
        Some((ty, self.checked(low, Range::INTEGER), self.checked(high, Range::INTEGER)))
    }

    /// Declares local arrays with run-time bounds: the prologue fills a descriptor for each, and allocates it.
    pub(super) fn run_time_arrays(&mut self, names: &[Name], denoter: &Denoter) -> Option<Vec<Access>> {
        let (mut dimensions, mut inner) = (Vec::new(), denoter);
        while let DenoterKind::Array { indices, element, .. } = &inner.kind {
            dimensions.extend(indices.iter().map(|index| self.dimension(index)));
            inner = element;
        }
        let element = self.valid_denoter(inner)?;
        let dimensions: Vec<Dimension> = dimensions.into_iter().collect::<Option<_>>()?;
        let ty = self.described_type(
            &dimensions.iter().map(|(index, ..)| (*index, false)).collect::<Vec<_>>(),
            element,
        );
        let cells = descriptor::cells(dimensions.len() as u32);
        let variables: Vec<_> =
            names.iter().map(|name| self.new_variable(self.text(name.span), INTEGER, cells)).collect();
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
            let start = apply([cell(descriptor::SIZE)], Instruction::Alloc(), ADDRESS);
            statements.push(assign(
                Place::of(variable),
                offset(start, Instruction::Sub, cell(descriptor::SUBTRACTED)),
            ));
        }
        self.grow_frame(Statement { line: self.line(denoter.span), ..sequence(statements) });
        Some(variables.into_iter().map(|variable| self.described(variable, ty)).collect())
    }

    /// Fills all of a descriptor but its start. A dimension whose bounds cross is empty, and ends just before it begins.
    fn fill_descriptor(
        &mut self,
        variable: VariableId,
        dimensions: Vec<Dimension>,
        element: TypeId,
    ) -> Vec<Statement> {
        let (place, rank) = (|cell| Place::cell(variable, cell), dimensions.len() as u32);
        let cell = |cell| load(place(cell), INTEGER);
        let (mut statements, mut filled, mut size) = (Vec::new(), Vec::new(), self.size(element));
        for (dimension, (_, low, high)) in (0..).zip(dimensions) {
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

    /// `pack` and `unpack`.
    pub(super) fn transfer(
        &mut self,
        unpacked: &Expression,
        start: &Expression,
        packed: &Expression,
        packs: bool,
    ) -> Option<Statement> {
        let (loose, tight) =
            (self.array_operand(unpacked, false, !packs), self.array_operand(packed, true, packs));
        let (loose, tight) = (loose?, tight?);
        let (one, other) = (self.array(loose.ty), self.array(tight.ty));
        if !self.equivalent(one.element, other.element) || self.types().has_file(one.element) {
            let message = format!(
                "elements of {} cannot be copied to or from {}",
                self.show(one.element),
                self.show(other.element)
            );
            return self.report(Diagnostic::error(packed.span, message));
        }
        let start = self.ordinal_expression(start, Some(one.index))?;
        let (low, high) = self.bounds(loose.ty);
        let last_start =
            offset(high, Instruction::Sub, offset(self.length(tight.ty), Instruction::Sub, integer(1)));
        let start = self.bounded(start, low, last_start);
        let (size, loose) = (self.size(tight.ty), self.element(loose, start));
        let (to, from, name) =
            if packs { (tight, loose, unpacked.span) } else { (loose, tight, packed.span) };
        let from = self.transferred(from.place, one.element, &size, name);
        Some(perform([address(to.place), from, size], Instruction::Copy()))
    }

    fn array_operand(&mut self, operand: &Expression, packed: bool, is_changed: bool) -> Option<Access> {
        let access = if is_changed || self.is_iso() {
            let access = self.variable(operand)?;
            if is_changed {
                self.change(&access, operand.span)?;
            }
            access
        } else {
            let value = self.expression(operand)?;
            Access::new(place_of(value.clone()), value.ty, Role::Elsewhere)
        };
        match self.types().array(access.ty) {
            Some(array) if array.packed == packed => Some(access),
            _ => self.expected(
                operand.span,
                if packed { "a packed array" } else { "an array that is not packed" },
                access.ty,
            ),
        }
    }
}
