//! A script's memory as one import or export sees it, and the values that are copied in and out.

use super::{Cursor, Fault, Shape, Span};
use crate::isa::BYTES;
use crate::{Caller, Machine, Program, STORE_MARGIN};

/// The room that a value takes.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Extent {
    /// Its scalars and characters, with two for a number of 64 bits.
    pub units: u32,
    /// Its cells where parts of it are packed.
    pub cells: u32,
    /// Whether it can be packed as a whole.
    pub is_packed: bool,
}

impl Extent {
    /// That of an element of a byte array, or a character of a string.
    pub const BYTE: Self = Self { units: 1, cells: 1, is_packed: true };
}

/// STORE as bytes, and the image's constants.
pub struct Memory<'a> {
    /// STORE, and its margin. No cell of the margin is alive while the machine pauses, so it takes copies.
    pub(super) bytes: &'a mut [u8],
    pub(super) program: &'a Program<'a>,
    pub(super) packs: bool,
    /// The first byte of the margin that has no copy.
    pub(super) spare: usize,
    /// The cell at hand: the next argument of an import, the next copy of a call, or a variable.
    pub(super) next: usize,
    /// The cells that open arrays have taken of those copies.
    pub(super) open: usize,
    heap: usize,
    caller: Caller,
}

impl<'a> Memory<'a> {
    #[inline]
    pub(crate) fn of(
        machine: &'a mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        packs: bool,
        next: usize,
    ) -> Result<Self, Fault> {
        // The lowest byte of a cell comes first, and only then are packed bytes a slice.
        const { assert!(cfg!(target_endian = "little"), "bindings need a little-endian processor") };
        let (size, heap, caller) =
            (machine.state.size as usize, machine.state.np as usize, machine.state.caller());
        let cells = size.checked_add(STORE_MARGIN).and_then(|end| machine.store.as_mut().get_mut(..end));
        let bytes = bytemuck::try_cast_slice_mut(cells.ok_or(Fault::NoProgram)?).unwrap_or_default();
        let program = machine.program.as_ref().ok_or(Fault::NoProgram)?;
        Ok(Self { bytes, program, packs, spare: 4 * size, next, open: 0, heap, caller })
    }

    /// The task that calls the import.
    pub fn caller(&self) -> Caller {
        self.caller
    }

    /// Reads the cell at hand, and goes on to the next.
    #[inline(never)]
    pub fn cell(&mut self) -> i32 {
        let cell = self.bytes.as_chunks().0.get(self.next).map_or(0, |&cell| i32::from_le_bytes(cell));
        self.next = self.next.wrapping_add(1);
        cell
    }

    /// Gives the address of `count` values that begin with the cell at hand, and goes past them.
    pub fn pass(&mut self, extent: Extent, count: usize) -> i32 {
        let (first, is_packed) = (self.next, self.packs && extent.is_packed);
        let size =
            count.saturating_mul(if self.packs && !is_packed { extent.cells } else { extent.units } as usize);
        self.next = first.saturating_add(if is_packed { size.div_ceil(4) } else { size });
        (first as i32) << if is_packed { 2 } else { 0 }
    }

    /// As [`Self::pass`], for an argument or the result of a call that is to begin. `open` is the length of an open
    /// array.
    ///
    /// # Errors
    /// STORE has no room for it.
    pub fn reserve(&mut self, extent: Extent, open: Option<usize>) -> Result<i32, Fault> {
        let first = self.next;
        self.next = first.saturating_add(open.is_some().into());
        let address = self.pass(extent, open.unwrap_or(1));
        if self.next > self.heap {
            return Err(Fault::StoreSize);
        }
        if let Some((length, cell)) = open.zip(self.bytes.as_chunks_mut().0.get_mut(first)) {
            *cell = (length as u32).to_le_bytes();
            self.open += self.next - first;
        }
        Ok(address)
    }

    /// As [`Self::pass`], for the copy of an open array that a call has left.
    ///
    /// # Errors
    /// It does not have `length` elements.
    pub fn pass_open(&mut self, element: Extent, length: Option<usize>) -> Result<i32, Fault> {
        let stored = self.cell() as u32 as usize;
        match length {
            Some(length) if length != stored => Err(Fault::WrongLength),
            _ => Ok(self.pass(element, stored)),
        }
    }

    /// The bytes of STORE without the margin.
    fn size(&self) -> usize {
        self.bytes.len().saturating_sub(4 * STORE_MARGIN)
    }

    /// Where `count` values at one of the script's addresses lie.
    ///
    /// # Errors
    /// That is outside STORE and, unless they are to be written, outside the constants.
    #[inline]
    pub fn span(
        &self,
        mut address: i32,
        extent: Extent,
        count: i32,
        is_written: bool,
    ) -> Result<Span, Fault> {
        let (mut step, mut size) = (1, extent.units);
        // A constant whose scalars are all bytes has a byte for each, also where it is not packed.
        if !(self.packs && extent.is_packed) && (address as u32) < BYTES as u32 {
            (address, step, size) = (address << 2, 4, (if self.packs { extent.cells } else { size }) << 2);
        }
        let length = size.checked_mul(count.max(0) as u32).ok_or(Fault::BadAddress)?;
        let room = match self.size().checked_sub(address as u32 as usize) {
            Some(room @ 1..) => room,
            _ if is_written => 0,
            _ => self.program.constants_from(address).len(),
        };
        let span = Span { address, length, home: address, step, is_written: is_written.into() };
        if length as usize <= room { Ok(span) } else { Err(Fault::BadAddress) }
    }

    /// The place of the first scalar of a span.
    pub fn cursor(&self, span: &Span) -> Cursor {
        Cursor { at: 0, step: if span.step == 1 { 1 } else { 4 }, packs: self.packs }
    }

    /// Copies a value out. A part that was never set, and so lies outside its type, gives the least value.
    ///
    /// # Errors
    /// As for [`Self::span`].
    pub fn read<S: Shape>(&self, address: i32) -> Result<S::Value, Fault> {
        let span = self.span(address, S::EXTENT, 1, false)?;
        Ok(S::read(&mut self.cursor(&span), self.bytes(&span)))
    }

    /// Copies the elements of an array out.
    ///
    /// # Errors
    /// The same.
    pub fn read_all<S: Shape>(&self, address: i32, values: &mut [S::Value]) -> Result<(), Fault> {
        let span = self.span(address, S::EXTENT, values.len() as i32, false)?;
        let (mut cursor, bytes) = (self.cursor(&span), self.bytes(&span));
        values.iter_mut().for_each(|value| *value = S::read(&mut cursor, bytes));
        Ok(())
    }

    /// Copies a value in: wholly, or not at all.
    ///
    /// # Errors
    /// The same, or a part is not of its type.
    pub fn write<S: Shape>(&mut self, address: i32, value: &S::Value) -> Result<(), Fault> {
        self.write_all::<S>(address, core::slice::from_ref(value))
    }

    /// Copies the elements of an array in, likewise.
    ///
    /// # Errors
    /// The same.
    pub fn write_all<S: Shape>(&mut self, address: i32, values: &[S::Value]) -> Result<(), Fault> {
        let span = self.span(address, S::EXTENT, values.len() as i32, true)?;
        let start = self.cursor(&span);
        [&mut [], self.bytes_mut(&span)].into_iter().try_for_each(|bytes| {
            let mut cursor = start;
            values.iter().try_for_each(|value| S::write(value, &mut cursor, bytes))
        })
    }

    /// Copies a string in.
    ///
    /// # Errors
    /// The same, or it is too long.
    pub fn write_string(&mut self, address: i32, capacity: u16, text: &[u8]) -> Result<(), Fault> {
        let capacity = usize::from(capacity);
        let span = self.span(
            address,
            Extent::BYTE,
            (super::cursor::length_places(capacity) + capacity) as i32,
            true,
        )?;
        self.cursor(&span).put_string(self.bytes_mut(&span), capacity, text)
    }
}
