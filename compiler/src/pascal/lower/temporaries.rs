//! Temporaries, and the sharing of their cells.
//!
//! One lasts to the end of its statement, unless it is taken [briefly](Lowerer::briefly). Code is not always
//! lowered in the order in which it runs, so what was taken briefly is used again only by what is just as brief.

use std::collections::{BTreeSet, HashMap};

use super::Lowerer;
use super::build::{address, assign, load};
use crate::pascal::low::{Expr, ExprKind, Place, Statement, VariableId};
use crate::pascal::types::TypeId;

/// A smaller one may end up in slots, unless it shares its cells with one that cannot.
const LARGEST_KEPT_APART: u32 = 4;

/// Free temporaries that can grow, by their cells.
#[derive(Default)]
struct Pool(BTreeSet<(u32, usize)>);

impl Pool {
    /// The smallest that is large enough, or else the largest.
    fn take(&mut self, cells: u32) -> Option<VariableId> {
        let best = *self.0.range((cells, 0)..).next().or(self.0.last())?;
        self.0.take(&best).map(|(_, id)| VariableId(id))
    }
}

/// Those of one frame.
#[derive(Default)]
pub struct Temporaries {
    /// Those of the statements around here, each with whether it can grow.
    held: Vec<(VariableId, bool)>,
    /// The free ones that keep their size, by their cells and whether they are scalars.
    small: HashMap<(u32, bool), Vec<VariableId>>,
    large: Pool,
    brief: Brief,
}

/// Those that the current statement takes briefly.
#[derive(Default)]
struct Brief {
    depth: usize,
    in_use: Vec<VariableId>,
    /// For each depth, those that were given back.
    free: HashMap<usize, Pool>,
}

impl Lowerer<'_> {
    pub(super) fn temporary(&mut self, ty: TypeId) -> Place {
        let (cells, is_scalar) = (self.layout.cells(ty), self.layout.is_scalar(ty));
        let can_grow =
            cells > LARGEST_KEPT_APART || self.layout.is_packed(ty) || self.types.capacity(ty).is_some();
        let Temporaries { brief, small, large, .. } = &mut self.frame().temporaries;
        let again = brief.free.get_mut(&brief.depth).filter(|_| can_grow).and_then(|pool| pool.take(cells));
        let spare = match again {
            Some(_) => again,
            None if can_grow => large.take(cells),
            None => small.get_mut(&(cells, is_scalar)).and_then(Vec::pop),
        };
        let (id, line) = (spare.unwrap_or_else(|| self.local("", ty)), self.frame().line);
        let variable = &mut self.tree.variables[id.0];
        if variable.cells < cells {
            (variable.cells, variable.line) = (cells, line);
        }
        let Temporaries { brief, held, .. } = &mut self.frame().temporaries;
        held.extend(again.is_none().then_some((id, can_grow)));
        brief.in_use.extend((can_grow && brief.depth > 0).then_some(id));
        self.laid(Place::of(id), ty)
    }

    /// Lowers what runs in one piece, and leaves nothing in its temporaries that is wanted once the next such
    /// piece begins.
    pub(super) fn briefly<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let brief = &mut self.frame().temporaries.brief;
        brief.depth += 1;
        let mark = brief.in_use.len();
        let result = lower(self);
        let done = self.frame().temporaries.brief.in_use.split_off(mark);
        let done = Vec::from_iter(done.into_iter().map(|id| (self.tree.variables[id.0].cells, id.0)));
        let brief = &mut self.frame().temporaries.brief;
        if !done.is_empty() {
            brief.free.entry(brief.depth).or_default().0.extend(done);
        }
        brief.depth -= 1;
        result
    }

    /// Runs `lower`, and then frees the temporaries that it took.
    pub(super) fn with_temporaries<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let Temporaries { brief, held, .. } = &mut self.frame().temporaries;
        let (outer, mark) = (std::mem::take(brief), held.len());
        let result = lower(self);
        self.frame().temporaries.brief = outer;
        for (id, can_grow) in self.frame().temporaries.held.split_off(mark).into_iter().rev() {
            let variable = &self.tree.variables[id.0];
            let (cells, is_scalar) = (variable.cells, self.layout.is_scalar(variable.ty));
            let Temporaries { small, large, .. } = &mut self.frame().temporaries;
            match can_grow {
                true => _ = large.0.insert((cells, id.0)),
                false => small.entry((cells, is_scalar)).or_default().push(id),
            }
        }
        result
    }

    /// Evaluates a scalar now, and gives an expression for what it was.
    pub(super) fn snapshot(&mut self, value: Expr, before: &mut Vec<Statement>) -> Expr {
        if matches!(value.kind, ExprKind::Ordinal(_) | ExprKind::Real(_) | ExprKind::Wide(_)) {
            return value;
        }
        let place = self.temporary(value.ty);
        let kept = Expr { is_bits: value.is_bits, ..load(place.clone(), value.ty).known(value.range) };
        before.push(assign(place, value));
        kept
    }

    /// A scalar that can be used twice in a row.
    pub(super) fn reusable(&mut self, value: Expr, before: &mut Vec<Statement>) -> Expr {
        if value.is_simple() { value } else { self.snapshot(value, before) }
    }

    /// A place that can be used many times, and stays the same.
    pub(super) fn pinned(&mut self, place: Place, before: &mut Vec<Statement>) -> Place {
        let in_bytes = place.in_bytes;
        if place.is_simple() {
            place
        } else {
            Place::at_either(self.snapshot(address(place), before), in_bytes)
        }
    }
}
