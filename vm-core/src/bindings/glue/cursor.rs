//! A place within a value, which is read or written one scalar after the other.

use super::Fault;

/// Where the next scalar lies among the bytes of a value. Beyond their end it reads 0 and writes nothing.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub(crate) at: usize,
    /// The bytes of a scalar here: 1 or 4.
    pub(super) step: u8,
    /// Whether the parts that can be packed are.
    pub(super) packs: bool,
}

impl Cursor {
    /// For no bytes at all: every read gives 0, and a write only checks.
    pub const NOWHERE: Self = Self { at: 0, step: 1, packs: false };

    /// Reads a scalar.
    #[inline]
    pub fn take(&mut self, bytes: &[u8]) -> i32 {
        let rest = bytes.get(self.at..).unwrap_or_default();
        self.at += usize::from(self.step);
        match self.step {
            1 => rest.first().map_or(0, |&byte| byte.into()),
            _ => rest.first_chunk().map_or(0, |&cell| i32::from_le_bytes(cell)),
        }
    }

    /// Writes a scalar.
    #[inline]
    pub fn put(&mut self, bytes: &mut [u8], cell: i32) {
        match (self.step, bytes.get_mut(self.at..).unwrap_or_default()) {
            (1, [byte, ..]) => *byte = cell as u8,
            (_, [a, b, c, d, ..]) => [*a, *b, *c, *d] = cell.to_le_bytes(),
            _ => {}
        }
        self.at += usize::from(self.step);
    }

    /// Crosses a part that can be packed. One that is begins and ends on a cell.
    #[inline]
    pub fn packed<T>(&mut self, cross: impl FnOnce(&mut Self) -> T) -> T {
        let step = self.step;
        self.step = if self.packs { 1 } else { step };
        let result = cross(self);
        (self.step, self.at) = (step, self.at.wrapping_add(usize::from(step) - 1) & !(usize::from(step) - 1));
        result
    }

    /// Reads a string whose capacity is the length of `text`, and gives its length.
    pub fn take_string(&mut self, bytes: &[u8], text: &mut [u8]) -> usize {
        let mut length = usize::from(self.take(bytes) as u8);
        if length_places(text.len()) > 1 {
            length |= usize::from(self.take(bytes) as u8) << 8;
        }
        text.iter_mut().for_each(|byte| *byte = self.take(bytes) as u8);
        length.min(text.len())
    }

    /// Writes a string.
    ///
    /// # Errors
    /// It is too long.
    pub fn put_string(&mut self, bytes: &mut [u8], capacity: usize, text: &[u8]) -> Result<(), Fault> {
        if text.len() > capacity {
            return Err(Fault::WrongLength);
        }
        let length = (text.len() as u16).to_le_bytes();
        length
            .iter()
            .take(length_places(capacity))
            .chain(text)
            .for_each(|&byte| self.put(bytes, byte.into()));
        self.at += (capacity - text.len()) * usize::from(self.step);
        Ok(())
    }
}

/// How many places the length of a string takes.
pub(crate) const fn length_places(capacity: usize) -> usize {
    if capacity > u8::MAX as usize { 2 } else { 1 }
}
