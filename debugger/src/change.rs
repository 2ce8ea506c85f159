//! Setting a variable: wholly and within its type, or not at all.

use pmachine_assembler::pcode::symbols::Form;
use pmachine_core::isa::lane_shift;

use crate::datum::{Datum, Kind};
use crate::place::{Held, Place, Value, length_places};
use crate::{Inspector, Machine, Outcome};

/// New contents for some cells of STORE.
pub struct Change {
    address: usize,
    cells: Vec<i32>,
}

impl Change {
    /// Writes it to the machine that it was made for. Gives the address of the cells, and how many they are.
    pub fn apply(self, machine: &mut Machine<'_>) -> (usize, usize) {
        let store = machine.store_mut().iter_mut().skip(self.address);
        store.zip(&self.cells).for_each(|(cell, new)| *cell = *new);
        (self.address, self.cells.len())
    }
}

fn halves(bits: u64, cells: u32) -> Vec<i32> {
    [bits as i32, (bits >> 32) as i32].into_iter().take(cells as usize).collect()
}

impl Inspector<'_> {
    /// What it takes to assign `value` to `target`.
    ///
    /// # Errors
    /// The target is no variable, or the value is not one of its type.
    pub fn change(&self, target: &Value, value: &Value) -> Outcome<Change> {
        let (Held::Place(place), Some((address, count))) = (&target.0, self.cells(target)) else {
            return Err("only a variable in STORE can be set".into());
        };
        if self.debugger.is_optimised && self.machine.is_busy() {
            return Err(
                "optimised code may have a copy of the variable, so it cannot be set while that runs".into(),
            );
        }
        let units = match &value.0 {
            Held::Place(from)
                if from.ty == place.ty && from.bounds == place.bounds && self.read(value).is_err() =>
            {
                let size = self
                    .array(from)
                    .map_or(self.debugger.ty(from.ty).size.into(), |it| it.len().saturating_mul(it.stride));
                (0..size).map(|distance| self.unit(from, distance)).collect::<Outcome<_>>()?
            }
            _ => self.units(place, &self.read(value)?)?,
        };
        let mut cells = self.machine.store()[address..][..count].to_vec();
        for (position, unit) in units.into_iter().enumerate() {
            let byte = place.address as usize % 4 + position;
            let (at, shift) =
                if place.in_bytes { (byte / 4, lane_shift(byte as i32)) } else { (position, 0) };
            let mask = if place.in_bytes { 0xff << shift } else { -1 };
            let cell = cells.get_mut(at).ok_or("the value is larger than its place")?;
            *cell = *cell & !mask | unit << shift & mask;
        }
        Ok(Change { address, cells })
    }

    /// The cells or bytes that a value has in a place.
    fn units(&self, place: &Place, datum: &Datum) -> Outcome<Vec<i32>> {
        let ty = self.debugger.ty(place.ty);
        let misfit = || format!("{} is not a value of `{}`", self.datum_text(datum), ty.name);
        let within = |ty, kind: Kind, first: i128, last: i128| {
            self.debugger
                .ordinal(ty)
                .is_some_and(|(wanted, low, high)| wanted == kind && low <= first && last <= high)
        };
        let text = datum.as_text().map(|bytes| Vec::from_iter(bytes.into_iter().map(i32::from)));
        let units = match (&ty.form, datum) {
            (Form::Real, _) if ty.size == 2 => datum.as_real().map(|(number, _)| halves(number.to_bits(), 2)),
            (Form::Real, _) => datum
                .as_real()
                .map(|(number, _)| number as f32)
                .filter(|it| it.is_finite())
                .map(|it| vec![it.to_bits() as i32]),
            (Form::Pointer(domain), &Datum::Pointer(to, address)) => {
                to.is_none_or(|to| to == *domain).then(|| vec![address])
            }
            (Form::Routine(_), Datum::Pointer(None, 0) | Datum::Routine(None)) => Some(vec![0]),
            (Form::Routine(members), Datum::Routine(Some(name))) => {
                members.iter().find(|it| it.1.eq_ignore_ascii_case(name)).map(|it| vec![it.0])
            }
            (&Form::String(capacity), _) => text.filter(|text| text.len() <= capacity.into()).map(|text| {
                let length = (0..length_places(capacity)).map(|byte| text.len() as i32 >> (8 * byte) & 0xff);
                length.chain(text.iter().copied()).collect()
            }),
            (&Form::Set(base), Datum::Set(kind, runs)) => {
                let fits = |&(first, last): &(i128, i128)| {
                    kind.is_some_and(|kind| within(base, kind, first, last))
                        && first >= 0
                        && last < 32 * i128::from(ty.size)
                };
                runs.iter().all(fits).then(|| {
                    let mut cells = vec![0; ty.size as usize];
                    runs.iter()
                        .flat_map(|&(first, last)| first..=last)
                        .for_each(|it| cells[it as usize / 32] |= 1 << (it % 32));
                    cells
                })
            }
            (_, &Datum::Ordinal(kind, number)) if within(place.ty, kind, number, number) => {
                Some(halves(number as u64, ty.size))
            }
            _ => text.filter(|text| self.characters(place) == Some(text.len() as i64)),
        };
        units.ok_or_else(misfit)
    }
}
