//! Where a script's data lies: in STORE or in the image, in cells or packed.

use core::cell::Cell;

use crate::Program;
use crate::interface::{Packed, Type};
use crate::isa::{BYTES, WORDS, lane_shift};

/// A run of cells: in STORE, or among the image's constants.
#[derive(Clone, Copy)]
pub(crate) enum Cells<'a> {
    Shared(&'a [i32]),
    Store(&'a [Cell<i32>]),
    Words(&'a [[u8; 4]]),
    Bytes(&'a [u8]),
}

impl<'a> Cells<'a> {
    pub fn store(cells: &'a mut [i32]) -> Self {
        Self::Store(Cell::from_mut(cells).as_slice_of_cells())
    }

    #[inline(never)]
    pub fn part(self, start: usize, count: usize) -> Option<Self> {
        let range = start..start.checked_add(count)?;
        Some(match self {
            Self::Shared(cells) => Self::Shared(cells.get(range)?),
            Self::Store(cells) => Self::Store(cells.get(range)?),
            Self::Words(words) => Self::Words(words.get(range)?),
            Self::Bytes(bytes) => Self::Bytes(bytes.get(range)?),
        })
    }

    #[inline(never)]
    pub fn get(self, index: usize) -> i32 {
        let cell = match self {
            Self::Shared(cells) => cells.get(index).copied(),
            Self::Store(cells) => cells.get(index).map(Cell::get),
            Self::Words(words) => words.get(index).map(|&word| i32::from_le_bytes(word)),
            Self::Bytes(bytes) => bytes.get(index).map(|&byte| byte.into()),
        };
        cell.unwrap_or(0)
    }
}

/// Where a value begins among some cells.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub cells: Cells<'a>,
    /// In bytes if it is packed, and otherwise in cells.
    pub start: usize,
    pub packed: Packed,
}

impl<'a> Place<'a> {
    /// For a value that begins with this cell.
    pub fn at(cells: Cells<'a>, cell: usize, packed: Packed) -> Self {
        Self { cells, start: packed.address(cell), packed }
    }

    /// The place among the constants that an address names, if any.
    pub fn among_constants(program: &Program<'a>, address: i32, packed: Packed) -> Option<Self> {
        let (cells, start) = match address {
            ..0 | BYTES.. if packed.0 => (Cells::Bytes(program.constants_from(address)), 0),
            BYTES.. => (Cells::Bytes(program.bytes), address - BYTES),
            WORDS.. if !packed.0 => (Cells::Words(program.words), address - WORDS),
            _ => return None,
        };
        Some(Self { cells, start: start as usize, packed: Packed(false) })
    }

    /// The cell that holds a character or scalar, the bits below that, and those that it has.
    pub fn bits(&self, index: usize) -> (usize, u32, u32) {
        let at = self.start.wrapping_add(index);
        if self.packed.0 { (at / 4, lane_shift(at as i32), 0xff) } else { (at, 0, u32::MAX) }
    }

    #[inline(never)]
    pub fn get(&self, index: usize) -> i32 {
        let (cell, shift, mask) = self.bits(index);
        (self.cells.get(cell) as u32 >> shift & mask) as i32
    }

    #[inline(never)]
    pub fn string_length(&self, ty: &Type<'_>) -> usize {
        let (places, capacity) = ty.string_form();
        let high = if places > 1 { self.get(1) << 8 } else { 0 };
        ((self.get(0) | high).max(0) as usize).min(capacity)
    }
}
