//! Packed bytes, which lie four to a cell.

use core::cell::Cell;
use core::hint::cold_path;

use super::Cpu;
use crate::isa::{cell_of_byte, lane_shift};

/// Replaces the bits of `mask` in a cell.
#[inline(always)]
fn merge(cell: &Cell<i32>, bits: i32, mask: i32) {
    cell.set(cell.get() & !mask | bits & mask);
}

/// The byte of a cell that a byte address names.
#[inline(always)]
fn byte_in(cell: i32, address: i32) -> i32 {
    i32::from(cell.rotate_right(lane_shift(address)) as u8)
}

#[inline(always)]
pub(super) fn set_byte_in(cell: &Cell<i32>, address: i32, value: i32) {
    let shift = lane_shift(address);
    merge(cell, value << shift, 0xff << shift);
}

/// The four bytes from a byte address in STORE. Those that lie outside it are zero.
#[inline(always)]
fn four_bytes(store: &[Cell<i32>], address: i32) -> i32 {
    let cell = |at: i32| store.get(at as usize).map_or(0, Cell::get) as u32;
    let (first, shift) = (address >> 2, lane_shift(address));
    (cell(first) >> shift | cell(first + 1) << 1 << (31 - shift)) as i32
}

/// `copyb` within STORE, or `fillb`, a cell at a time. The runs were checked, and are not empty.
#[inline(always)]
fn put_bytes(store: &[Cell<i32>], to: i32, from: i32, count: i32, fills: bool) {
    let (last, distance) = (to.wrapping_add(count - 1), from.wrapping_sub(to));
    let (mut at, mut mask) = (to >> 2, -1 << lane_shift(to));
    let (mut end, mut end_mask, mut step) = (last >> 2, !(-1 << 8 << lane_shift(last)), 1);
    // A copy to above its source begins at the end.
    if distance < 0 {
        (at, mask, end, end_mask, step) = (end, end_mask, at, mask, -1);
    }
    while let Some(cell) = store.get(at as usize) {
        let bits = match fills {
            true => i32::from(from as u8).wrapping_mul(0x0101_0101),
            false => four_bytes(store, (4 * at).wrapping_add(distance)),
        };
        if at == end {
            return merge(cell, bits, mask & end_mask);
        }
        merge(cell, bits, mask);
        (at, mask) = (at + step, -1);
    }
}

impl Cpu<'_> {
    /// The byte at a byte address, if there is one.
    #[inline(always)]
    pub(super) fn byte(&self, store: &[Cell<i32>], address: i32) -> Option<i32> {
        match store.get(cell_of_byte(address)) {
            Some(cell) => Some(byte_in(cell.get(), address)),
            None => {
                cold_path();
                self.program.constants_from(address).first().map(|&byte| byte.into())
            }
        }
    }

    /// `copyb` or `fillb`, of runs that were checked.
    #[inline(always)]
    pub(super) fn write_bytes(&self, to: i32, from: i32, count: i32, fills: bool) {
        if fills || cell_of_byte(from) < self.store.len() {
            if count > 0 {
                put_bytes(self.store, to, from, count, fills);
            }
            return;
        }
        for (&byte, address) in self.program.constants_from(from).iter().zip(to..to.wrapping_add(count)) {
            let Some(cell) = self.store.get(cell_of_byte(address)) else { break };
            set_byte_in(cell, address, byte.into());
        }
    }
}
