//! Arrays: their bounds and indices, and the types of those whose bounds are known only at run time.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::Checker;
use super::access::Designated;
use super::build::{integer, node, ordinal};
use super::conversion::{aimed_at, checked};
use super::places::Place;
use super::scope::Entity;
use crate::pascal::syntax::{Denoter, DenoterKind, Expression, Name};
use crate::pascal::typed::{
    Access, Declaration, Expr, ExprKind, MAIN, Procedure, Selector, Side, VariableId,
};
use crate::pascal::types::{Array, Extent, INTEGER, INVALID, Range, Type, TypeId};

/// The index type of a dimension, and its bounds.
type Dimension = (TypeId, [Expr; 2]);

impl Checker<'_> {
    fn array(&self, ty: TypeId) -> Array {
        self.types.array(ty).expect("the caller saw an array")
    }

    /// The first and last index of an array type.
    pub(super) fn bounds(&self, ty: TypeId) -> (Expr, Expr) {
        let Array { index, extent, .. } = self.array(ty);
        let range = self.types.range(index);
        let bound = |side, of| node(ExprKind::Bound(ty, side), of);
        match extent {
            Extent::Fixed => (ordinal(index, range.0), ordinal(index, range.1)),
            Extent::Open => (integer(0), bound(Side::Upper, INTEGER).known(Range(-1, range.1))),
            Extent::Described { .. } => {
                (bound(Side::Lower, index).known(range), bound(Side::Upper, index).known(range))
            }
        }
    }

    pub(super) fn length(&self, ty: TypeId) -> Expr {
        let Array { index, extent, .. } = self.array(ty);
        match extent {
            Extent::Fixed => integer(self.types.range(index).count() as i32),
            Extent::Described { dimension: 0, .. } => node(ExprKind::Length(ty), INTEGER),
            _ => node(ExprKind::Length(ty), INTEGER).known(Range::NATURAL),
        }
    }

    fn index(&mut self, array: Array, index: &Expression) -> Option<Expr> {
        let range =
            if array.extent == Extent::Fixed { self.types.range(array.index) } else { Range::INTEGER };
        Some(aimed_at(self.ordinal_expression(index, Some(array.index))?, range))
    }

    pub(super) fn indexed(&mut self, whole: Place, index: &Expression) -> Option<Place> {
        let array = self.array(whole.ty());
        Some(whole.part(array.element, array.packed, Selector::Index(self.index(array, index)?)))
    }

    /// The type of a parameter. The names of a conformant array's bounds are added to `names`.
    pub(super) fn schema(&mut self, denoter: &Denoter, names: &mut Vec<Name>) -> TypeId {
        if let DenoterKind::OpenArray(element) = &denoter.kind {
            let element = self.denoter(element);
            let array = Array { index: INTEGER, element, packed: false, extent: Extent::Open };
            return if element == INVALID { INVALID } else { self.types.add(Type::Array(array)) };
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
            self.types.add(Type::Array(Array {
                index,
                element,
                packed,
                extent: Extent::Described { dimension, rank },
            }))
        })
    }

    pub(super) fn declare_bounds(&mut self, ty: TypeId, names: &[Name]) {
        let bounds: Vec<_> =
            self.types.rows(ty).0.into_iter().flat_map(|row| <[Expr; 2]>::from(self.bounds(row))).collect();
        for (&name, bound) in names.iter().zip(bounds) {
            self.scope().names.remove(&name.symbol);
            self.declare(name, Entity::Value(bound));
        }
    }

    /// Checks that an array may be passed to a conformant array parameter.
    pub(super) fn conforms(&mut self, given: TypeId, schema: TypeId, span: Span) -> Option<()> {
        let (rows, element) = self.types.rows(schema);
        let row_of = |ty, row| {
            let (actual, formal) = (self.types.array(ty)?, self.array(row));
            let packs_alike = actual.packed == formal.packed || !self.is_iso();
            (packs_alike && self.types.ordinals_agree(actual.index, formal.index)).then_some(actual.element)
        };
        match rows.into_iter().try_fold(given, row_of) {
            Some(ty) if self.equivalent(ty, element) => Some(()),
            _ => self.mismatch(span, schema, given),
        }
    }

    /// Whether this is a local array type with a bound that is not a constant.
    pub(super) fn has_run_time_bounds(&mut self, denoter: &Denoter) -> bool {
        let DenoterKind::Array { indices, element, .. } = &denoter.kind else { return false };
        if self.is_iso() || self.current() == MAIN {
            return false;
        }
        let varies = indices.iter().any(|index| {
            let DenoterKind::Subrange(low, high) = &index.kind else { return false };
            [low, high].into_iter().any(|bound| {
                self.quietly(|it| it.expression(bound)).is_some_and(|value| value.as_constant().is_none())
            })
        });
        varies || self.has_run_time_bounds(element)
    }

    fn dimension(&mut self, index: &Denoter) -> Option<Dimension> {
        let (low, high) = if let DenoterKind::Subrange(low, high) = &index.kind {
            let low = self.ordinal_expression(low, None)?;
            let high = self.ordinal_expression(high, Some(low.ty()))?;
            (low, high)
        } else {
            let ty = self.ordinal_denoter(index)?;
            let range = self.types.range(ty);
            (ordinal(ty, range.0), ordinal(ty, range.1))
        };
        let ty = if self.types.is_integer(low.ty()) { INTEGER } else { self.types.host(low.ty()) };
        Some((ty, [low, high].map(|bound| checked(bound, Range::INTEGER))))
    }

    /// Declares local arrays with run-time bounds.
    pub(super) fn run_time_arrays(&mut self, names: &[Name], denoter: &Denoter) -> Option<Vec<VariableId>> {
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
        let variables: Vec<_> = names.iter().map(|name| self.new_variable(name.span, ty)).collect();
        let bounds = dimensions.into_iter().map(|(_, bounds)| bounds).collect();
        self.note(Declaration::RunTimeArrays(variables.clone(), bounds, denoter.span));
        Some(variables)
    }

    /// `pack` and `unpack`.
    pub(super) fn transfer(
        &mut self,
        unpacked: &Expression,
        start: &Expression,
        packed: &Expression,
        packs: bool,
    ) -> Option<Procedure> {
        let (loose, tight) =
            (self.array_operand(unpacked, false, !packs), self.array_operand(packed, true, packs));
        let (loose, tight) = (loose?, tight?);
        let (one, other) = (self.array(loose.ty), self.array(tight.ty));
        if !self.equivalent(one.element, other.element) || self.types.has_file(one.element) {
            let message = format!(
                "elements of {} cannot be copied to or from {}",
                self.show(one.element),
                self.show(other.element)
            );
            return self.report(Diagnostic::error(packed.span, message));
        }
        let source = if packs { unpacked.span } else { packed.span };
        Some(Procedure::Transfer {
            unpacked: loose,
            start: self.index(one, start)?,
            packed: tight,
            packs,
            source,
        })
    }

    fn array_operand(&mut self, operand: &Expression, packed: bool, is_changed: bool) -> Option<Access> {
        let access = if is_changed || self.is_iso() {
            let access = self.variable(operand)?;
            if is_changed {
                self.change(&access, operand.span)?;
            }
            access.access
        } else {
            let value = self.expression(operand)?;
            Access { ty: value.ty(), ..self.place_of(Designated::Value(value)).access }
        };
        match self.types.array(access.ty) {
            Some(array) if array.packed == packed => Some(access),
            _ => self.expected(
                operand.span,
                if packed { "a packed array" } else { "an array that is not packed" },
                access.ty,
            ),
        }
    }
}
