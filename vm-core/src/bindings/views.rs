//! Open arrays whose elements are not bytes. An element is copied only when it is asked for.

use super::glue::{Cursor, Fault};

type Read<T> = fn(&mut Cursor, &[u8]) -> T;
type Write<T> = fn(&T, &mut Cursor, &mut [u8]) -> Result<(), Fault>;

/// An open array that an import is given.
pub struct Elements<'a, T> {
    bytes: &'a [u8],
    first: Cursor,
    count: usize,
    read: Read<T>,
}

impl<'a, T> Elements<'a, T> {
    pub(super) fn new(bytes: &'a [u8], first: Cursor, count: i32, read: Read<T>) -> Self {
        Self { bytes, first, count: count.max(0) as usize, read }
    }

    /// How many it has.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    fn cursor(&self, position: usize) -> Option<Cursor> {
        let mut cursor = self.first;
        cursor.at = self.bytes.len().checked_div(self.count).filter(|_| position < self.count)? * position;
        Some(cursor)
    }

    /// The element at a position from 0.
    pub fn get(&self, position: usize) -> Option<T> {
        Some((self.read)(&mut self.cursor(position)?, self.bytes))
    }

    /// All of them, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T> + use<'a, T> {
        let Self { bytes, first: mut cursor, count, read } = *self;
        (0..count).map(move |_| read(&mut cursor, bytes))
    }
}

/// A `var` open array that an import is given.
pub struct ElementsMut<'a, T> {
    bytes: &'a mut [u8],
    first: Cursor,
    count: i32,
    cross: (Read<T>, Write<T>),
}

impl<'a, T> ElementsMut<'a, T> {
    pub(super) fn new(bytes: &'a mut [u8], first: Cursor, count: i32, cross: (Read<T>, Write<T>)) -> Self {
        Self { bytes, first, count, cross }
    }

    /// It as it is now, to be read.
    pub fn elements(&self) -> Elements<'_, T> {
        Elements::new(self.bytes, self.first, self.count, self.cross.0)
    }

    /// How many elements it has.
    pub fn len(&self) -> usize {
        self.elements().len()
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The element at a position from 0.
    pub fn get(&self, position: usize) -> Option<T> {
        self.elements().get(position)
    }

    /// Changes that element: wholly, or not at all.
    ///
    /// # Errors
    /// There is none, or the value is not of the declared type and range.
    pub fn set(&mut self, position: usize, value: T) -> Result<(), Fault> {
        let cursor = self.elements().cursor(position).ok_or(Fault::WrongLength)?;
        let write = |bytes| (self.cross.1)(&value, &mut { cursor }, bytes);
        [&mut [], &mut *self.bytes].into_iter().try_for_each(write)
    }
}
