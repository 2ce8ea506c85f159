//! Where a script in a slot runs from: the flash itself, or a copy in RAM.

use crate::codec;

/// Where a script in a slot runs from: [`InPlace`], [`InRam`], or a firmware's own choice between the two ways.
pub trait Memory {
    /// Whether fetching one image takes the place of another.
    fn is_copy(&self) -> bool;

    /// The size of the largest image.
    fn room(&self) -> u32;

    /// Takes the bytes that the driver has read, from this offset in the image.
    fn fill(&mut self, offset: u32, bytes: &[u8]);

    /// The image that was last filled in, which lies at this offset in the flash.
    fn image(&self, at: u32, length: u32) -> &[u8];
}

/// Scripts run where they lie, in flash that is mapped into memory.
///
/// ```ignore
/// // SAFETY: the flash is mapped there, and nothing but the device writes to its slots.
/// InPlace::new(|offset, length| unsafe { core::slice::from_raw_parts((0x0800_0000 + offset) as *const u8, length) })
/// ```
#[derive(Clone, Copy, Debug)]
pub struct InPlace(fn(u32, usize) -> &'static [u8]);

impl InPlace {
    /// `map` gives the `length` bytes at an offset of the driver's.
    ///
    /// The device asks only for bytes of a slot that the driver has read without an error, and it keeps no
    /// slice while it writes to that slot.
    pub const fn new(map: fn(u32, usize) -> &'static [u8]) -> Self {
        Self(map)
    }
}

impl Memory for InPlace {
    fn is_copy(&self) -> bool {
        false
    }

    fn room(&self) -> u32 {
        u32::MAX
    }

    fn fill(&mut self, _: u32, _: &[u8]) {}

    fn image(&self, at: u32, length: u32) -> &[u8] {
        self.0(at, length as usize)
    }
}

/// Scripts run from a copy in RAM, since the flash is not mapped. The built-in one needs no copy.
///
/// An upload is checked in the same buffer once all of it has come. So if it is refused then, a script that
/// ran from the buffer starts again.
///
/// ```
/// let memory = pmachine_update::InRam::new([0; 8192]);
/// ```
#[derive(Debug)]
pub struct InRam<B>(B);

impl<B: AsRef<[u8]> + AsMut<[u8]>> InRam<B> {
    /// `buffer` is an array, or a mutable reference to one. No larger image is accepted.
    pub const fn new(buffer: B) -> Self {
        Self(buffer)
    }
}

impl<B: AsRef<[u8]> + AsMut<[u8]>> Memory for InRam<B> {
    fn is_copy(&self) -> bool {
        true
    }

    fn room(&self) -> u32 {
        self.0.as_ref().len().try_into().unwrap_or(u32::MAX)
    }

    fn fill(&mut self, offset: u32, bytes: &[u8]) {
        codec::copy(self.0.as_mut().get_mut(offset as usize..).unwrap_or_default(), bytes);
    }

    fn image(&self, _: u32, length: u32) -> &[u8] {
        self.0.as_ref().get(..length as usize).unwrap_or_default()
    }
}
