//! Where an exported variable, or a part of one, lies in STORE.
//!
//! A [`View`](pmachine_core::View) does this for any Rust type, and says what went wrong. A setting needs neither,
//! and this takes a fraction of the flash.

use core::cell::Cell;

use pmachine_core::Program;
use pmachine_core::interface::{Export, Exported, Field, Packed, Type};

use crate::variables::same_name;

/// It starts as a whole variable, and is narrowed to a part. Its units are bytes if it is packed, or else cells.
pub struct Place<'a> {
    pub ty: Type<'a>,
    store: &'a [Cell<i32>],
    /// In bytes, also if it is not packed. Beyond STORE it saturates.
    start: usize,
    is_packed: bool,
}

/// How a string or an array of characters is kept.
#[derive(Clone, Copy)]
pub struct Characters {
    /// The units before them that hold the length. An array has none.
    pub length_units: usize,
    pub capacity: usize,
    pub low: u8,
    pub high: u8,
}

impl<'a> Place<'a> {
    pub fn of_variable(program: &Program<'a>, store: &'a mut [i32], name: &str) -> Option<Self> {
        let Export { address, packed: Packed(is_packed), item: Exported::Variable(ty), .. } =
            program.exports().find(|export| same_name(export.name, name))?
        else {
            return None;
        };
        let (store, start) =
            (Cell::from_mut(store).as_slice_of_cells(), (address as u32 as usize).saturating_mul(4));
        Some(Self { ty, store, start, is_packed })
    }

    /// Goes to the element with this index, if it is an array and has one.
    pub fn enter_element(&mut self, index: i32) -> Option<()> {
        let Type::Array { low, high, stride, .. } = self.ty else { return None };
        self.ty = self.ty.element().filter(|_| (low..=high).contains(&index))?;
        self.start = self.byte_of((index.abs_diff(low) as usize).saturating_mul(stride as usize));
        Some(())
    }

    /// Goes to the field with this name, if it is a record and has one.
    pub fn enter_field(&mut self, name: &str) -> Option<()> {
        let Type::Record { fields, .. } = &self.ty else { return None };
        let Field { offset, packed, ty, .. } = fields.clone().find(|field| same_name(field.name, name))?;
        // A field that is marked as packed begins on a cell.
        let is_packed = self.is_packed | packed.0;
        self.is_packed &= !packed.0;
        (self.start, self.is_packed, self.ty) = (self.byte_of(offset as usize), is_packed, ty);
        Some(())
    }

    #[inline(never)]
    pub fn characters(&self) -> Option<Characters> {
        let (length_units, capacity) = match self.ty {
            Type::String { capacity } => (1, capacity.into()),
            Type::LongString { capacity } => (2, capacity.into()),
            Type::Array { low, high, .. } if low <= high => {
                (0, high.abs_diff(low).saturating_add(1) as usize)
            }
            _ => (0, 0),
        };
        let Type::Char { low, high } = self.ty.element()? else { return None };
        Some(Characters { length_units, capacity, low, high })
    }

    /// The units of a value that a setting can hold. Anything else has parts.
    #[inline(never)]
    pub fn setting_units(&self) -> Option<usize> {
        match self.characters() {
            Some(characters) => Some(characters.length_units + characters.capacity),
            None => self.ty.is_single().then(|| 1 + usize::from(self.ty.is_wide())),
        }
    }

    /// Whether so many of its units lie in STORE.
    pub fn has_room(&self, units: usize) -> bool {
        self.byte_of(units) <= size_of_val(self.store)
    }

    #[inline(never)]
    fn byte_of(&self, unit: usize) -> usize {
        let size = if self.is_packed { 1 } else { 4 };
        self.start.saturating_add(unit.saturating_mul(size))
    }

    /// The cell of a unit, and the shift and the mask of its bits there.
    #[inline(always)]
    fn bits(&self, unit: usize) -> Option<(&Cell<i32>, usize, i32)> {
        let at = self.byte_of(unit);
        Some((self.store.get(at / 4)?, at % 4 * 8, if self.is_packed { 0xff } else { -1 }))
    }

    #[inline(never)]
    pub fn get(&self, unit: usize) -> i32 {
        self.bits(unit).map_or(0, |(cell, shift, mask)| cell.get() >> shift & mask)
    }

    #[inline(never)]
    pub fn put(&self, unit: usize, value: i32) {
        if let Some((cell, shift, mask)) = self.bits(unit) {
            cell.set(cell.get() & !(mask << shift) | (value & mask) << shift);
        }
    }
}
