//! RAM that keeps the rules of flash, and can tear a write without saying so.

use pmachine_native::{BLOCK_WORDS, Memory};

pub struct Flash<'a> {
    words: &'a mut [u32],
    erased: usize,
    written: usize,
    sum: u32,
    /// The block that loses a bit.
    weak: Option<usize>,
}

fn sum(sum: u32, word: &u32) -> u32 {
    sum.rotate_left(5).wrapping_add(*word)
}

impl<'a> Flash<'a> {
    pub fn new(words: &'a mut [u32], weak: Option<usize>) -> Self {
        Self { words, erased: 0, written: 0, sum: 0, weak }
    }

    pub fn has_torn(&self) -> bool {
        self.weak.is_some_and(|block| block * BLOCK_WORDS < self.written)
    }

    pub fn is_as_written(&self) -> bool {
        self.words[..self.written].iter().fold(0, sum) == self.sum
    }
}

impl Memory for Flash<'_> {
    fn words(&self) -> &[u32] {
        self.words
    }

    fn erase(&mut self, words: usize) -> bool {
        self.words[..words].fill(u32::MAX);
        (self.erased, self.written, self.sum) = (words, 0, 0);
        true
    }

    fn write(&mut self, at: usize, block: &[u32; BLOCK_WORDS]) -> bool {
        if at != self.written || at + BLOCK_WORDS > self.erased {
            crate::fail(format_args!("word {at} is written out of order, or was not erased"));
        }
        let place = &mut self.words[at..][..BLOCK_WORDS];
        place.copy_from_slice(block);
        place[3] ^= u32::from(self.weak == Some(at / BLOCK_WORDS)) << 9;
        (self.written, self.sum) = (at + BLOCK_WORDS, place.iter().fold(self.sum, sum));
        true
    }
}
