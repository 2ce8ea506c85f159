//! What is compiled, and how its instructions are read.

use pmachine_core::Program;
use pmachine_core::format::section;
use pmachine_core::isa::{FETCH, slot, stack};

use crate::templates;

pub struct Script<'a> {
    pub code: &'a [u8],
    /// The constants.
    pub words: &'a [u8],
    pub bytes: &'a [u8],
    /// STORE has at least this many cells.
    pub cells: u32,
    /// The instructions from this offset on are interpreted.
    pub end: usize,
}

impl<'a> Script<'a> {
    /// All of a program, unless it is all stack form.
    pub fn new(program: &Program<'a>) -> Option<Self> {
        let (code, words) = (content(program, section::CODE), content(program, section::WORDS));
        content(program, section::NUMBERS).is_empty().then_some(Self {
            code,
            words: words.as_chunks::<4>().0.as_flattened(),
            bytes: content(program, section::BYTES),
            cells: program.layout().globals,
            end: code.len().saturating_sub(FETCH),
        })
    }

    /// The bytes that are fetched for the instruction at an offset.
    #[inline(never)]
    pub fn fetch(&self, at: usize) -> &'a [u8; FETCH] {
        self.code.get(at..).and_then(<[u8]>::first_chunk).unwrap_or(&[0; FETCH])
    }

    /// The offset after the instruction at `at`.
    #[inline(never)]
    pub fn next(&self, at: usize) -> usize {
        at + templates::size(self.fetch(at)[0])
    }

    /// Where the instruction at `at` jumps to, or calls. If it does neither, that is beyond any code.
    #[inline(never)]
    pub fn target(&self, at: usize) -> usize {
        let bytes = self.fetch(at);
        if bytes[0] == slot::Call::OPCODE {
            return slot::Call::operands(bytes).2 as usize;
        } else if bytes[0] == stack::Ujp::OPCODE {
            // The optimiser leaves one where a `jump` does not reach.
            return stack::Ujp::operands(bytes).0 as usize;
        } else if !templates::jumps(bytes[0]) {
            return usize::MAX;
        }
        let next = self.next(at);
        let &[low, high, ..] = self.fetch(next.wrapping_sub(2));
        next.wrapping_add_signed(i16::from_le_bytes([low, high]).into())
    }
}

#[inline(never)]
fn content<'a>(program: &Program<'a>, tag: u8) -> &'a [u8] {
    program.section(tag).unwrap_or_default()
}
