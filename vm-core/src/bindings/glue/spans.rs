//! Runs of a script's memory that are lent to the firmware as slices.
//!
//! They are STORE itself, or the image. Only two cases need a copy, which is made in the margin: bytes that have a
//! cell each, and an argument that overlaps a `var` one.

use super::cursor::length_places;
use super::{Cursor, Extent, Fault, Memory, Shape};
use crate::bindings::{Elements, ElementsMut, StringMut};
use crate::isa::BYTES;

/// A run of bytes that has been checked.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Span {
    /// A byte address.
    pub(super) address: i32,
    pub(super) length: u32,
    /// Where the script has it, if `address` is that of a copy.
    pub(super) home: i32,
    /// The bytes of a scalar there.
    pub(super) step: u32,
    /// 0 or 1. With a `bool` here, a `Result` of a span would be put together byte by byte.
    pub(super) is_written: u32,
}

impl Span {
    fn is_constant(&self) -> bool {
        self.address as u32 >= BYTES as u32
    }

    /// Its place in STORE, which is empty for a constant.
    fn range(&self) -> core::ops::Range<usize> {
        let start = self.address as usize;
        if self.is_constant() || self.length == 0 {
            0..0
        } else {
            start..start.wrapping_add(self.length as usize)
        }
    }
}

impl<'a> Memory<'a> {
    /// The bytes of a span.
    #[inline(never)]
    pub fn bytes(&self, span: &Span) -> &[u8] {
        let from = match span.is_constant() {
            true => self.program.constants_from(span.address),
            false => self.bytes.get(span.address as usize..).unwrap_or_default(),
        };
        from.get(..span.length as usize).unwrap_or_default()
    }

    /// One of them, or 0.
    #[inline(never)]
    fn byte(&self, span: &Span, offset: usize) -> u8 {
        self.bytes(span).get(offset).copied().unwrap_or(0)
    }

    /// The bytes of a span, to be written. A constant has none.
    #[inline]
    pub fn bytes_mut(&mut self, span: &Span) -> &mut [u8] {
        let from = self.bytes.get_mut(span.address as u32 as usize..).unwrap_or_default();
        from.get_mut(..span.length as usize).unwrap_or_default()
    }

    /// Those of a variable or a result, for as long as the machine is borrowed.
    pub fn into_bytes(self, span: &Span) -> &'a [u8] {
        self.bytes.get(span.range()).unwrap_or_default()
    }

    /// An array of bytes or characters, with one byte for each.
    ///
    /// # Errors
    /// As for [`Self::span`], or there is no room for a copy.
    #[inline(never)]
    pub fn run(&mut self, address: i32, count: i32, is_written: bool) -> Result<Span, Fault> {
        let mut span = self.span(address, Extent::BYTE, count, is_written)?;
        if span.step > 1 {
            self.copy_to_margin(&mut span, 2)?;
        }
        Ok(span)
    }

    /// The characters of a string. It may be a literal, or a variable of less capacity.
    ///
    /// # Errors
    /// The same.
    #[inline]
    pub fn text(&mut self, address: i32, capacity: u16) -> Result<Span, Fault> {
        let mut length = 0;
        for place in (0..length_places(capacity.into()) as i32).rev() {
            let head = self.run(address.wrapping_add(place), 1, false)?;
            length = length << 8 | i32::from(self.byte(&head, 0));
        }
        self.run(
            address.wrapping_add(length_places(capacity.into()) as i32),
            length.min(capacity.into()),
            false,
        )
    }

    /// All the room of a string, with its length, to be written.
    ///
    /// # Errors
    /// The same.
    pub fn string(&mut self, address: i32, capacity: u16) -> Result<Span, Fault> {
        self.run(address, length_places(capacity.into()) as i32 + i32::from(capacity), true)
    }

    /// Makes `span` a copy of the first of every 2^`shift` of its bytes.
    #[inline(always)]
    fn copy_to_margin(&mut self, span: &mut Span, shift: u32) -> Result<(), Fault> {
        let (start, count) = (self.spare, span.length as usize >> shift);
        self.spare = start.wrapping_add(count);
        if count > 0 && (self.spare > self.bytes.len() || start >= BYTES as usize) {
            return Err(Fault::CannotLend);
        }
        for offset in 0..count {
            let byte = self.byte(span, offset << shift);
            if let Some(place) = self.bytes.get_mut(start + offset) {
                *place = byte;
            }
        }
        (span.address, span.length) = (start as i32, count as u32);
        Ok(())
    }

    /// Ends the loan of a span that was to be written.
    #[inline(never)]
    pub fn give_back(&mut self, span: &Span) {
        for offset in (0..span.length as usize).take_while(|_| span.address != span.home) {
            let byte = self.byte(span, offset);
            if let Some(cell) = self.bytes.as_chunks_mut().0.get_mut((span.home as usize >> 2) + offset) {
                *cell = u32::from(byte).to_le_bytes();
            }
        }
    }

    /// Lends several spans at once, of which some are to be written.
    ///
    /// # Errors
    /// Two of those overlap, or there is no room for a copy.
    pub fn lend<const N: usize>(&mut self, mut spans: [Span; N]) -> Result<[Lent<'_>; N], Fault> {
        for (at, original) in spans.into_iter().enumerate() {
            let (own, mut others) =
                (original.range(), spans.iter().enumerate().filter(|&(other, _)| other != at));
            let overlaps = others.any(|(_, it)| it.range().start < own.end && own.start < it.range().end);
            if let Some(span) = spans.get_mut(at).filter(|span| overlaps && span.is_written == 0) {
                self.copy_to_margin(span, 0)?;
            }
        }
        let (program, cursors) = (self.program, spans.map(|span| self.cursor(&span)));
        let parts = self.bytes.get_disjoint_mut(spans.map(|span| span.range())).or(Err(Fault::CannotLend))?;
        let mut rest = spans.into_iter().zip(cursors);
        Ok(parts.map(|bytes| match rest.next() {
            Some((span, cursor)) if span.is_constant() => {
                let constant = program.constants_from(span.address).get(..span.length as usize);
                Lent { bytes, constant, cursor }
            }
            other => {
                Lent { bytes, constant: None, cursor: other.map_or(Cursor::NOWHERE, |(_, cursor)| cursor) }
            }
        }))
    }

    /// Lends one span that is to be written.
    pub fn lend_one(&mut self, span: &Span) -> Lent<'_> {
        let cursor = self.cursor(span);
        Lent { bytes: self.bytes_mut(span), constant: None, cursor }
    }

    /// Lends a span that is only read. Any number can be lent so at once.
    pub fn show(&self, span: &Span) -> Lent<'_> {
        Lent { bytes: &mut [], constant: Some(self.bytes(span)), cursor: self.cursor(span) }
    }
}

/// A span as a slice, on its way to the type that the firmware sees.
pub struct Lent<'a> {
    bytes: &'a mut [u8],
    constant: Option<&'a [u8]>,
    cursor: Cursor,
}

impl<'a> Lent<'a> {
    /// As a string or an open array of bytes.
    pub fn bytes(self) -> &'a [u8] {
        self.constant.unwrap_or(self.bytes)
    }

    /// As a `var` open array of bytes.
    pub fn bytes_mut(self) -> &'a mut [u8] {
        self.bytes
    }

    /// As a `var` string.
    pub fn string(self) -> StringMut<'a> {
        StringMut::new(self.bytes)
    }

    /// As the string that is a function's result, and so starts empty.
    pub fn empty_string(self) -> StringMut<'a> {
        let mut string = self.string();
        string.clear();
        string
    }

    /// As an open array of `count` elements.
    pub fn elements<S: Shape>(self, count: i32) -> Elements<'a, S::Value> {
        let cursor = self.cursor;
        Elements::new(self.bytes(), cursor, count, S::read)
    }

    /// As a `var` open array.
    pub fn elements_mut<S: Shape>(self, count: i32) -> ElementsMut<'a, S::Value> {
        ElementsMut::new(self.bytes, self.cursor, count, (S::read, S::write))
    }
}
