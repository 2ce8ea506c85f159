//! A script's strings: one that the firmware holds, and one that it may change where it lies.

use core::fmt;
use core::ops::Deref;

/// A `string[N]` in a record or an array. It reads as its bytes.
///
/// ```
/// use pmachine_core::bindings::FixedString;
///
/// let name = FixedString::<8>::new("pump").unwrap();
/// assert_eq!(&*name, b"pump");
/// assert_eq!(FixedString::<3>::new("pump"), None);
/// ```
#[derive(Clone, Copy)]
pub struct FixedString<const N: usize> {
    length: u16,
    bytes: [u8; N],
}

impl<const N: usize> FixedString<N> {
    /// A copy of `text`, unless that is too long.
    pub fn new(text: impl AsRef<[u8]>) -> Option<Self> {
        let text = text.as_ref();
        (text.len() <= N).then(|| Self::filled(|bytes| copy(bytes, text)))
    }

    /// `fill` writes the characters, and says how many they are.
    pub(super) fn filled(fill: impl FnOnce(&mut [u8]) -> usize) -> Self {
        let mut bytes = [0; N];
        Self { length: fill(&mut bytes) as u16, bytes }
    }
}

/// Copies what fits, and says how much that is.
fn copy(to: &mut [u8], from: &[u8]) -> usize {
    to.iter_mut().zip(from).map(|(to, &byte)| *to = byte).count()
}

impl<const N: usize> Default for FixedString<N> {
    fn default() -> Self {
        Self::filled(|_| 0)
    }
}

impl<const N: usize> Deref for FixedString<N> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.bytes.get(..self.length.into()).unwrap_or_default()
    }
}

impl<const N: usize> PartialEq for FixedString<N> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<const N: usize> Eq for FixedString<N> {}

impl<const N: usize> fmt::Debug for FixedString<N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.escape_ascii())
    }
}

/// A `var` string of an import, or the string that it gives. It reads as its bytes, and `write!` appends to it.
pub struct StringMut<'a> {
    length: &'a mut [u8],
    room: &'a mut [u8],
}

impl<'a> StringMut<'a> {
    /// Of the length and the room, as they lie in STORE.
    pub(super) fn new(bytes: &'a mut [u8]) -> Self {
        let places = super::glue::length_places(bytes.len().saturating_sub(1));
        let (length, room) = bytes.split_at_mut_checked(places).unwrap_or_default();
        Self { length, room }
    }

    /// The most bytes that it can hold.
    pub fn capacity(&self) -> usize {
        self.room.len()
    }

    /// Makes it empty.
    pub fn clear(&mut self) {
        self.set_len(0);
    }

    /// Gives it a length, as `setlength` does, unless that is beyond its capacity. It says whether it could.
    pub fn set_len(&mut self, length: usize) -> bool {
        (length <= self.capacity()).then(|| copy(self.length, &(length as u16).to_le_bytes())).is_some()
    }

    /// Appends as much of `text` as fits, as Pascal does, and says whether that was all.
    pub fn push(&mut self, text: impl AsRef<[u8]>) -> bool {
        let (text, length) = (text.as_ref(), self.len());
        let added = copy(self.room.get_mut(length..).unwrap_or_default(), text);
        self.set_len(length + added) && added == text.len()
    }

    /// The same, in place of what it held.
    pub fn set(&mut self, text: impl AsRef<[u8]>) -> bool {
        self.clear();
        self.push(text)
    }
}

impl Deref for StringMut<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        let length = self.length.iter().rfold(0, |length, &byte| length << 8 | usize::from(byte));
        self.room.get(..length).unwrap_or(self.room)
    }
}

impl fmt::Write for StringMut<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text).then_some(()).ok_or(fmt::Error)
    }
}
