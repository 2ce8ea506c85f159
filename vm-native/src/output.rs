//! Writes halfwords to a memory in whole blocks, and keeps a checksum of them.

use crate::{BLOCK_WORDS, Memory};

/// The checksum after one more word. Any change of one word changes it.
pub fn checksum(sum: u32, word: &u32) -> u32 {
    (sum ^ word).wrapping_mul(0x9e37_79b1).rotate_left(15)
}

pub struct Output<'a> {
    memory: &'a mut dyn Memory,
    /// The block that is being filled.
    block: [u32; BLOCK_WORDS],
    /// How many halfwords have been put.
    pub length: usize,
    pub sum: u32,
    pub has_failed: bool,
}

impl<'a> Output<'a> {
    pub const BLOCK_HALFWORDS: usize = 2 * BLOCK_WORDS;

    pub fn new(memory: &'a mut dyn Memory) -> Self {
        Self { memory, block: [0; _], length: 0, sum: 0, has_failed: false }
    }

    /// How many halfwords fit.
    pub fn room(&self) -> usize {
        self.memory.words().len() / BLOCK_WORDS * Self::BLOCK_HALFWORDS
    }

    pub fn erase(&mut self, halfwords: usize) {
        self.has_failed |= !self.memory.erase(halfwords.div_ceil(Self::BLOCK_HALFWORDS) * BLOCK_WORDS);
    }

    #[inline(never)]
    pub fn put(&mut self, halfword: u16) {
        let word = &mut self.block[self.length / 2 % BLOCK_WORDS];
        *word = *word >> 16 | u32::from(halfword) << 16;
        self.length += 1;
        if self.length.is_multiple_of(Self::BLOCK_HALFWORDS) {
            self.sum = self.block.iter().fold(self.sum, checksum);
            self.has_failed =
                self.has_failed || !self.memory.write(self.length / 2 - BLOCK_WORDS, &self.block);
        }
    }

    /// A halfword that was put, in a word that is complete.
    pub fn get(&self, at: usize) -> u16 {
        let word = match at / Self::BLOCK_HALFWORDS == self.length / Self::BLOCK_HALFWORDS {
            true => self.block[at / 2 % BLOCK_WORDS],
            false => self.memory.words().get(at / 2).copied().unwrap_or(0),
        };
        (word >> (at % 2 * 16)) as u16
    }
}
