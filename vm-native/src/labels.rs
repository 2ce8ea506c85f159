//! Finds the offsets that instructions jump to. It has room for one page of the code at a time.

use pmachine_core::isa::slot;

use crate::script::Script;

const PAGE: usize = 1024;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Labels {
    /// The last offset of the page, or 0 if there is none yet.
    last: usize,
    /// Two bits for each offset of the page.
    marks: [u8; PAGE / 4],
}

impl Labels {
    /// Something jumps here.
    pub const TARGET: u32 = 1;
    /// Something jumps back here.
    pub const LOOP: u32 = 2;

    pub const NEW: Self = Self { last: 0, marks: [0; _] };

    /// The marks of an offset.
    #[inline(never)]
    pub fn at(&mut self, script: &Script<'_>, offset: usize) -> u32 {
        if offset | (PAGE - 1) != self.last {
            self.find(script, offset | (PAGE - 1));
        }
        u32::from(self.marks[offset % PAGE / 4]) >> (offset % 4 * 2) & 3
    }

    fn find(&mut self, script: &Script<'_>, last: usize) {
        (self.last, self.marks) = (last, [0; _]);
        let mut at = 0;
        while at < script.end {
            let to = script.target(at);
            if to | (PAGE - 1) == self.last {
                let is_loop = to <= at && script.fetch(at)[0] != slot::Call::OPCODE;
                let marks = if is_loop { Self::LOOP } else { Self::TARGET };
                self.marks[to % PAGE / 4] |= (marks << (to % 4 * 2)) as u8;
            }
            at = script.next(at);
        }
    }
}
