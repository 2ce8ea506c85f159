//! The generated description of a type, and copying its values between C and a script.

use pmachine_core::bindings::Fault;
use pmachine_core::bindings::glue::{Cursor, Extent, Memory, Real, Scalar, Shape, Wide, within};

/// For generated code: the kind of a `pm_type`.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
#[allow(missing_docs, dead_code)] // C makes them.
pub enum pm_glue_kind {
    PM_GLUE_SIGNED,
    PM_GLUE_UNSIGNED,
    PM_GLUE_BOOLEAN,
    PM_GLUE_REAL,
    PM_GLUE_LONG,
    PM_GLUE_DOUBLE,
    PM_GLUE_STRING,
    PM_GLUE_ARRAY,
    PM_GLUE_BYTES,
    PM_GLUE_RECORD,
}

use pm_glue_kind::*;

/// For generated code: a type, or the elements of an open array.
#[repr(C)]
pub struct pm_type {
    pub(crate) kind: pm_glue_kind,
    is_packed: bool,
    pub(crate) is_open: bool,
    pub(crate) is_var: bool,
    units: u32,
    cells: u32,
    /// The bounds of an ordinal. `high` is also a string's capacity, and the number of elements or of fields.
    low: i32,
    pub(crate) high: i32,
    /// In C. The offset is that of a field.
    pub(crate) size: usize,
    offset: usize,
    /// The element, or the fields.
    parts: *const pm_type,
}

/// In C, a string is a length of two bytes and then its characters, with room for a NUL.
const TEXT_AT: usize = 2;

impl pm_type {
    pub(crate) fn extent(&self) -> Extent {
        Extent { units: self.units, cells: self.cells, is_packed: self.is_packed }
    }

    /// Whether it crosses in its cell.
    pub(crate) fn is_scalar(&self) -> bool {
        self.kind as u8 <= PM_GLUE_REAL as u8 && !self.is_var && !self.is_open
    }

    /// Each element or field, and its offset in C.
    unsafe fn parts(&self) -> impl Iterator<Item = (&Self, usize)> {
        // SAFETY: the table has a row for each field, or one for the elements.
        (0..self.high as usize).map(|at| unsafe {
            if self.kind == PM_GLUE_RECORD {
                (&*self.parts.add(at), (*self.parts.add(at)).offset)
            } else {
                (&*self.parts, at * (*self.parts).size)
            }
        })
    }

    /// The cell for the C value of a scalar.
    pub(crate) unsafe fn cell(&self, value: *const u8) -> Result<i32, Fault> {
        // SAFETY: the value has this size.
        let cell = unsafe {
            match (self.size, self.kind == PM_GLUE_SIGNED) {
                (1, true) => value.cast::<i8>().read().into(),
                (1, false) => value.read().into(),
                (2, true) => value.cast::<i16>().read_unaligned().into(),
                (2, false) => value.cast::<u16>().read_unaligned().into(),
                _ => value.cast::<i32>().read_unaligned(),
            }
        };
        if self.kind == PM_GLUE_REAL {
            Real::cell(f32::from_bits(cell as u32))
        } else {
            within(cell, self.low, self.high)
        }
    }

    /// Gives a C scalar the value of a cell, or else the least.
    pub(crate) unsafe fn give(&self, cell: i32, value: *mut u8) -> Result<(), Fault> {
        let checked = match self.kind {
            PM_GLUE_REAL => Ok(cell),
            PM_GLUE_BOOLEAN => Ok((cell != 0).into()),
            _ => within(cell, self.low, self.high),
        };
        let bytes = checked.unwrap_or(self.low).to_le_bytes();
        // SAFETY: the value has this size, and the processor is little-endian.
        (0..self.size).zip(bytes).for_each(|(at, byte)| unsafe { value.add(at).write(byte) });
        checked.map(drop)
    }

    /// Copies a value from a script.
    pub(crate) unsafe fn read(&self, cursor: &mut Cursor, bytes: &[u8], value: *mut u8) {
        // SAFETY: the value is of this type.
        self.laid(cursor, |cursor| unsafe {
            match self.kind {
                PM_GLUE_LONG | PM_GLUE_DOUBLE => {
                    value.cast::<u64>().write_unaligned(Wide::<u64>::read(cursor, bytes))
                }
                PM_GLUE_STRING => {
                    let text = value.add(TEXT_AT);
                    text.write_bytes(0, self.high as usize);
                    let length =
                        cursor.take_string(bytes, core::slice::from_raw_parts_mut(text, self.high as usize));
                    value.cast::<u16>().write_unaligned(length as u16);
                    text.add(length).write(0);
                }
                PM_GLUE_ARRAY | PM_GLUE_BYTES | PM_GLUE_RECORD => {
                    self.parts().for_each(|(part, offset)| part.read(cursor, bytes, value.add(offset)));
                }
                _ => _ = self.give(cursor.take(bytes), value),
            }
        })
    }

    unsafe fn write(&self, cursor: &mut Cursor, bytes: &mut [u8], value: *const u8) -> Result<(), Fault> {
        // SAFETY: the value is of this type, and a string's length is checked before its text is read.
        self.laid(cursor, |cursor| unsafe {
            match self.kind {
                PM_GLUE_LONG => Wide::<u64>::write(&value.cast::<u64>().read_unaligned(), cursor, bytes),
                PM_GLUE_DOUBLE => Wide::<f64>::write(&value.cast::<f64>().read_unaligned(), cursor, bytes),
                PM_GLUE_STRING => {
                    let (length, capacity) =
                        (value.cast::<u16>().read_unaligned().into(), self.high as usize);
                    let length =
                        Some(length).filter(|&length| length <= capacity).ok_or(Fault::WrongLength)?;
                    cursor.put_string(
                        bytes,
                        capacity,
                        core::slice::from_raw_parts(value.add(TEXT_AT), length),
                    )
                }
                PM_GLUE_ARRAY | PM_GLUE_BYTES | PM_GLUE_RECORD => {
                    self.parts().try_for_each(|(part, offset)| part.write(cursor, bytes, value.add(offset)))
                }
                _ => self.cell(value).map(|cell| cursor.put(bytes, cell)),
            }
        })
    }

    fn laid<T>(&self, cursor: &mut Cursor, cross: impl FnOnce(&mut Cursor) -> T) -> T {
        if self.is_packed { cursor.packed(cross) } else { cross(cursor) }
    }

    /// Copies `count` values that follow each other to a script: wholly, or not at all.
    pub(crate) unsafe fn write_all(
        &self,
        start: Cursor,
        bytes: &mut [u8],
        values: *const u8,
        count: usize,
    ) -> Result<(), Fault> {
        [&mut [], bytes].into_iter().try_for_each(|bytes| {
            let mut cursor = start;
            // SAFETY: there are so many values.
            (0..count)
                .try_for_each(|at| unsafe { self.write(&mut cursor, bytes, values.add(at * self.size)) })
        })
    }

    /// The same at one of the script's addresses.
    pub(crate) unsafe fn store(
        &self,
        memory: &mut Memory<'_>,
        address: i32,
        values: *const u8,
        count: usize,
    ) -> Result<(), Fault> {
        let span = memory.span(address, self.extent(), count as i32, true)?;
        // SAFETY: as above.
        unsafe { self.write_all(memory.cursor(&span), memory.bytes_mut(&span), values, count) }
    }

    /// The other way.
    pub(crate) unsafe fn fetch(
        &self,
        memory: &Memory<'_>,
        address: i32,
        values: *mut u8,
        count: usize,
    ) -> Result<(), Fault> {
        let span = memory.span(address, self.extent(), count as i32, false)?;
        let (mut cursor, bytes) = (memory.cursor(&span), memory.bytes(&span));
        // SAFETY: there is room for so many values.
        (0..count).for_each(|at| unsafe { self.read(&mut cursor, bytes, values.add(at * self.size)) });
        Ok(())
    }
}
