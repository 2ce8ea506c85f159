//! Where native code is put.

/// The words that are written at a time. Their 32 bytes are a multiple of the unit that flash is written in.
pub const BLOCK_WORDS: usize = 8;

/// RAM or flash that the processor can execute. An array or a slice of `u32` is RAM.
///
/// Blocks are written in order from the start, and each once. All of them are read back before any is run.
pub trait Memory {
    /// All of it, where the processor sees it.
    fn words(&self) -> &[u32];

    /// Makes so many words from the start ready to be written, and says whether that succeeded.
    fn erase(&mut self, words: usize) -> bool;

    /// Writes a block at the index of a word, and says whether that succeeded.
    fn write(&mut self, at: usize, block: &[u32; BLOCK_WORDS]) -> bool;
}

impl Memory for [u32] {
    fn words(&self) -> &[u32] {
        self
    }

    fn erase(&mut self, _: usize) -> bool {
        true
    }

    fn write(&mut self, at: usize, block: &[u32; BLOCK_WORDS]) -> bool {
        let Some(place) = self.get_mut(at..at.wrapping_add(BLOCK_WORDS)) else { return false };
        place.iter_mut().zip(block).for_each(|(place, word)| *place = *word);
        true
    }
}

impl<const WORDS: usize> Memory for [u32; WORDS] {
    fn words(&self) -> &[u32] {
        self
    }

    fn erase(&mut self, _: usize) -> bool {
        true
    }

    fn write(&mut self, at: usize, block: &[u32; BLOCK_WORDS]) -> bool {
        self[..].write(at, block)
    }
}

/// Makes a memory of any type, sized or not, a `dyn Memory`, so that the compiler is linked once.
pub(crate) struct Borrowed<'a, M: ?Sized>(pub &'a mut M);

impl<M: Memory + ?Sized> Memory for Borrowed<'_, M> {
    fn words(&self) -> &[u32] {
        self.0.words()
    }

    fn erase(&mut self, words: usize) -> bool {
        self.0.erase(words)
    }

    fn write(&mut self, at: usize, block: &[u32; BLOCK_WORDS]) -> bool {
        self.0.write(at, block)
    }
}
