//! Writes halfwords to a memory in whole blocks, and keeps a checksum of them.

use crate::{BLOCK_WORDS, Memory};

/// The checksum after more words. Any change of one word changes it.
#[inline(never)]
pub fn checksum(sum: u32, words: &[u32]) -> u32 {
    words.iter().fold(sum, |sum, word| (sum ^ word).wrapping_mul(0x9e37_79b1).rotate_left(15))
}

#[repr(C)]
pub struct Output<'a> {
    /// The block that is being filled.
    block: [u32; BLOCK_WORDS],
    /// How many halfwords have been put.
    pub length: usize,
    pub sum: u32,
    /// It is 0 for as long as all is as expected.
    faults: usize,
    memory: &'a mut dyn Memory,
}

impl<'a> Output<'a> {
    pub const BLOCK_HALFWORDS: usize = 2 * BLOCK_WORDS;

    pub fn new(memory: &'a mut dyn Memory) -> Self {
        Self { memory, block: [0; _], length: 0, sum: 0, faults: 0 }
    }

    /// Unless the two are equal, what is written must not be run.
    pub fn expect(&mut self, found: usize, expected: usize) {
        self.faults |= found ^ expected;
    }

    pub fn fail(&mut self) {
        self.faults = 1;
    }

    pub fn has_failed(&self) -> bool {
        self.faults != 0
    }

    /// How many halfwords fit.
    pub fn room(&self) -> usize {
        self.memory.words().len() / BLOCK_WORDS * Self::BLOCK_HALFWORDS
    }

    pub fn erase(&mut self, halfwords: usize) {
        if !self.memory.erase(halfwords.next_multiple_of(Self::BLOCK_HALFWORDS) / 2) {
            self.fail();
        }
    }

    #[inline(never)]
    pub fn put(&mut self, halfword: u16) {
        let word = &mut self.block[self.length / 2 % BLOCK_WORDS];
        *word = *word >> 16 | u32::from(halfword) << 16;
        self.length += 1;
        if self.length.is_multiple_of(Self::BLOCK_HALFWORDS) {
            self.sum = checksum(self.sum, &self.block);
            if !self.has_failed() && !self.memory.write(self.length / 2 - BLOCK_WORDS, &self.block) {
                self.fail();
            }
        }
    }

    pub fn put_word(&mut self, word: u32) {
        self.put(word as u16);
        self.put((word >> 16) as u16);
    }

    pub fn put_all(&mut self, halfwords: &[u16]) {
        halfwords.iter().for_each(|&halfword| self.put(halfword));
    }

    /// A halfword that was put, in a word that is complete.
    #[inline(never)]
    pub fn get(&self, at: usize) -> usize {
        let word = match at / Self::BLOCK_HALFWORDS == self.length / Self::BLOCK_HALFWORDS {
            true => self.block[at / 2 % BLOCK_WORDS],
            false => self.memory.words().get(at / 2).copied().unwrap_or(0),
        };
        (word >> (at % 2 * 16) & 0xffff) as usize
    }
}
