//! Packed bytes, which lie four to a cell.

use core::cell::Cell;
use core::hint::cold_path;

use super::Cpu;
use crate::isa::{BYTES, cell_of_byte, lane_shift};

/// Replaces the bits of `mask` in a cell.
#[inline(always)]
fn merge(cell: &Cell<i32>, bits: i32, mask: i32) {
    cell.set(cell.get() ^ (cell.get() ^ bits) & mask);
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

/// `copyb` within STORE, or `fillb`, a cell at a time. The runs were checked, and are not empty.
///
/// Each cell of the source is turned so that its bytes are in the lanes that they go to. A cell of the target
/// then takes some lanes from one such cell, and the rest from the next.
#[inline(never)]
fn put_bytes(store: &[Cell<i32>], to: i32, from: i32, count: i32, fills: bool) {
    // A fill is a copy from outside STORE, where every byte is the value.
    let (outside, distance) =
        (i32::from(from as u8).wrapping_mul(0x0101_0101), if fills { BYTES } else { from.wrapping_sub(to) });
    let (last, shift) = (to.wrapping_add(count - 1), lane_shift(distance));
    let turned = |cell: i32| store.get(cell as usize).map_or(outside, Cell::get).rotate_right(shift);
    let (mut at, mut mask) = (to >> 2, -1 << lane_shift(to));
    let (mut end, mut end_mask) = (last >> 2, !(-1 << 8 << lane_shift(last)));
    let (mut step, mut ahead, mut lanes_ahead) = (1, (distance >> 2) + 1, !((u32::MAX >> shift) as i32));
    // A copy to above its source begins at the end.
    if distance < 0 {
        (at, mask, end, end_mask) = (end, end_mask, at, mask);
        (step, ahead, lanes_ahead) = (-1, ahead - 1, !lanes_ahead);
    }
    let mut behind = turned(at + ahead - step);
    while let Some(cell) = store.get(at as usize) {
        let next = turned(at + ahead);
        let bits = behind ^ (behind ^ next) & lanes_ahead;
        if at == end {
            return merge(cell, bits, mask & end_mask);
        }
        merge(cell, bits, mask);
        (at, mask, behind) = (at + step, -1, next);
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
                self.program.constant_byte(address).map(i32::from)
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
        for (&byte, address) in self.program.constants_from(from).iter().take(count as usize).zip(to..) {
            let Some(cell) = self.store.get(cell_of_byte(address)) else { break };
            set_byte_in(cell, address, byte.into());
        }
    }
}
