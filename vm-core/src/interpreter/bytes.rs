//! Packed bytes, which lie four to a cell.

use core::cell::Cell;

use super::Cpu;
use crate::isa::{cell_of_byte, lane_shift};

/// Replaces the bits of `mask` in a cell.
#[inline(always)]
fn merge(cell: &Cell<i32>, bits: i32, mask: i32) {
    cell.set(cell.get() & !mask | bits & mask);
}

/// The byte of a cell that a byte address names.
#[inline(always)]
pub(super) fn byte_in(cell: i32, address: i32) -> i32 {
    i32::from(cell.rotate_right(lane_shift(address)) as u8)
}

#[inline(always)]
pub(super) fn set_byte_in(cell: &Cell<i32>, address: i32, value: i32) {
    let shift = lane_shift(address);
    merge(cell, value << shift, 0xff << shift);
}

impl Cpu<'_> {
    /// The four bytes around a byte address, as a cell. Those that do not exist are zero.
    #[inline(never)]
    pub(super) fn cell_around(&self, address: i32) -> i32 {
        match self.store.get(cell_of_byte(address)) {
            Some(cell) => cell.get(),
            None => {
                let bytes = self.program.constants_from(address & !3).iter().take(4);
                bytes.rfold(0, |cell, &byte| cell << 8 | i32::from(byte))
            }
        }
    }

    /// `copyb` or `fillb`, of runs that were checked. It writes whole cells, and then puts back the bytes
    /// of the first and the last that lie outside the run.
    #[inline(never)]
    pub(super) fn put_bytes(&self, to: i32, from: i32, count: i32, fills: bool) {
        let last = to.wrapping_add(count - 1);
        let (Some(head), Some(tail)) = (self.store.get(cell_of_byte(to)), self.store.get(cell_of_byte(last))) else {
            return;
        };
        let (before, after, distance) = (head.get(), tail.get(), from.wrapping_sub(to));
        // A copy to above its source begins at the end.
        let (mut at, step) = if distance < 0 { (last & !3, -4) } else { (to & !3, 4) };
        while (at >> 2).wrapping_sub(to >> 2) as u32 <= (last >> 2).wrapping_sub(to >> 2) as u32
            && let Some(cell) = self.store.get(cell_of_byte(at))
        {
            let (source, shift) = (at.wrapping_add(distance), lane_shift(distance));
            cell.set(match fills {
                true => i32::from(from as u8).wrapping_mul(0x0101_0101),
                false => {
                    (self.cell_around(source) as u32 >> shift) as i32
                        | self.cell_around(source.wrapping_add(4)) << 1 << (31 - shift)
                }
            });
            at += step;
        }
        merge(head, before, !(-1 << lane_shift(to)));
        merge(tail, after, -1 << 8 << lane_shift(last));
    }
}
