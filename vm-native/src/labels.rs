//! Finds the offsets that instructions jump to. It has room for one page of the code at a time.

use pmachine_core::isa::{FETCH, slot};

use crate::templates;

const PAGE: usize = 1024;

/// The bytes that are fetched for the instruction at an offset.
#[inline(never)]
pub fn fetch(code: &[u8], at: usize) -> &[u8; FETCH] {
    code.get(at..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; FETCH])
}

/// Where the instruction at `at` jumps to, or calls.
#[inline(never)]
pub fn target(code: &[u8], at: usize) -> Option<usize> {
    let bytes = fetch(code, at);
    if bytes[0] == slot::Call::OPCODE {
        return Some(slot::Call::operands(bytes).2 as usize);
    }
    let next = at + templates::size(bytes[0]);
    let &[low, high, ..] = fetch(code, next.wrapping_sub(2));
    templates::jumps(bytes[0]).then(|| next.wrapping_add_signed(i16::from_le_bytes([low, high]).into()))
}

pub struct Labels<'a> {
    code: &'a [u8],
    /// The instructions from here on are not compiled.
    end: usize,
    page: usize,
    /// Two bits for each offset of the page.
    marks: [u8; PAGE / 4],
}

impl<'a> Labels<'a> {
    /// Something jumps here.
    pub const TARGET: u8 = 1;
    /// Something jumps back here.
    pub const LOOP: u8 = 2;

    pub fn new(code: &'a [u8], end: usize) -> Self {
        Self { code, end, page: usize::MAX, marks: [0; _] }
    }

    /// The marks of an offset.
    #[inline(never)]
    pub fn at(&mut self, offset: usize) -> u8 {
        if offset / PAGE != self.page {
            (self.page, self.marks) = (offset / PAGE, [0; _]);
            let mut at = 0;
            while at < self.end {
                let opcode = fetch(self.code, at)[0];
                if let Some(to) = target(self.code, at).filter(|to| to / PAGE == self.page) {
                    let marks = if to <= at && templates::jumps(opcode) { Self::LOOP } else { Self::TARGET };
                    self.marks[to % PAGE / 4] |= marks << (to % 4 * 2);
                }
                at += templates::size(opcode);
            }
        }
        self.marks[offset % PAGE / 4] >> (offset % 4 * 2) & 3
    }
}
