//! Reads what postcard wrote: an image's metadata, and the numbers of a snapshot.
//!
//! A derived `Deserialize` checks and passes on an error after every field, which takes three times
//! the flash. Here a failure is remembered, later reads give zeros, and the caller asks once.

use crate::format::Layout;
use crate::interface::{Export, Exported, Field, Import, List, Packed, Parameter, Signature, Type};

/// The bytes that are left, or `None` after a failure.
#[derive(Clone)]
pub struct Reader<'a>(Option<&'a [u8]>);

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(Some(bytes))
    }

    /// What follows, if all has gone well.
    pub(crate) fn rest(&self) -> Option<&'a [u8]> {
        self.0
    }

    fn fail<T>(&mut self, stand_in: T) -> T {
        self.0 = None;
        stand_in
    }

    #[inline(never)]
    fn unsigned(&mut self) -> u32 {
        let Ok((number, rest)) = postcard::take_from_bytes(self.0.unwrap_or_default()) else {
            return self.fail(0);
        };
        self.0 = Some(rest);
        number
    }

    #[inline(never)]
    pub(crate) fn signed(&mut self) -> i32 {
        let zigzag = self.unsigned();
        (zigzag >> 1) as i32 ^ -((zigzag & 1) as i32)
    }

    #[inline(never)]
    fn byte(&mut self) -> u8 {
        let Some(&[byte, ref rest @ ..]) = self.0 else { return self.fail(0) };
        self.0 = Some(rest);
        byte
    }

    fn flag(&mut self) -> bool {
        match self.byte() {
            byte @ ..=1 => byte == 1,
            _ => self.fail(false),
        }
    }

    /// A length, and that many bytes.
    #[inline(never)]
    fn bytes(&mut self) -> &'a [u8] {
        let length = self.unsigned() as usize;
        let parts = self.0.and_then(|bytes| bytes.split_at_checked(length));
        self.0 = parts.map(|(_, rest)| rest);
        parts.unwrap_or_default().0
    }

    fn list<T>(&mut self) -> List<'a, T> {
        List::new(self.bytes())
    }

    #[inline(always)]
    pub(crate) fn read<T: Stored<'a>>(&mut self) -> T {
        T::read(self)
    }
}

/// What can be read. Fields and variants are in the order of their declaration, as `Serialize` has them.
pub trait Stored<'a> {
    fn read(from: &mut Reader<'a>) -> Self;
}

impl<'a> Stored<'a> for &'a str {
    #[inline(never)]
    fn read(from: &mut Reader<'a>) -> Self {
        // Unlike `str::from_utf8`, this has no fast path to pay for.
        match from.bytes().utf8_chunks().next() {
            None => "",
            Some(chunk) if chunk.invalid().is_empty() => chunk.valid(),
            Some(_) => from.fail(""),
        }
    }
}

impl Stored<'_> for Packed {
    #[inline(never)]
    fn read(from: &mut Reader<'_>) -> Self {
        let Some([Self::MARK, rest @ ..]) = from.0 else { return Self(false) };
        from.0 = Some(rest);
        Self(true)
    }
}

impl Stored<'_> for Layout {
    #[inline]
    fn read(from: &mut Reader<'_>) -> Self {
        let mut next = || from.unsigned();
        Self { id: next(), globals: next(), store_bound: next(), live_above_window: next() }
    }
}

impl<'a> Stored<'a> for Type<'a> {
    #[inline(never)]
    fn read(from: &mut Reader<'a>) -> Self {
        match from.unsigned() {
            0 => Self::Integer { low: from.signed(), high: from.signed() },
            1 => Self::Unsigned { low: from.unsigned(), high: from.unsigned() },
            2 => Self::Boolean,
            3 => Self::Char { low: from.byte(), high: from.byte() },
            4 => Self::Real,
            5 => Self::Enumeration { low: from.signed(), high: from.signed(), names: from.list() },
            6 => Self::String { capacity: from.byte() },
            7 => Self::Array {
                low: from.signed(),
                high: from.signed(),
                stride: from.unsigned(),
                element: from.list(),
            },
            8 => Self::OpenArray { stride: from.unsigned(), element: from.list() },
            9 => Self::Record { cells: from.unsigned(), fields: from.list() },
            10 => Self::LongString { capacity: from.unsigned() as u16 },
            11 if cfg!(feature = "int64") => Self::Int64,
            12 if cfg!(feature = "int64") => Self::Qword,
            13 if cfg!(feature = "double") => Self::Double,
            _ => from.fail(Self::Boolean),
        }
    }
}

impl<'a> Stored<'a> for Field<'a> {
    fn read(from: &mut Reader<'a>) -> Self {
        Self { name: from.read(), offset: from.unsigned(), packed: from.read(), ty: from.read() }
    }
}

impl<'a> Stored<'a> for Parameter<'a> {
    fn read(from: &mut Reader<'a>) -> Self {
        Self { name: from.read(), var: from.flag(), packed: from.read(), ty: from.read() }
    }
}

impl<'a> Stored<'a> for Signature<'a> {
    #[inline(never)]
    fn read(from: &mut Reader<'a>) -> Self {
        Self { parameters: from.list(), packed: from.read(), result: from.flag().then(|| from.read()) }
    }
}

impl<'a> Stored<'a> for Import<'a> {
    fn read(from: &mut Reader<'a>) -> Self {
        Self { name: from.read(), signature: from.read() }
    }
}

impl<'a> Stored<'a> for Export<'a> {
    fn read(from: &mut Reader<'a>) -> Self {
        let (name, address, packed) = (from.read(), from.signed(), from.read());
        let item = match from.flag() {
            false => Exported::Function(from.read()),
            true => Exported::Variable(from.read()),
        };
        Self { name, address, packed, item }
    }
}

#[cfg(test)]
mod tests {
    use serde::Serialize;

    use super::*;

    /// Reading gives what was written, and fails on anything shorter.
    macro_rules! round_trip {
        ($kind:ident, $value:expr) => {{
            let (mut first, mut second) = ([0; 64], [0; 64]);
            let written = write(&$value, &mut first);
            let mut reader = Reader::new(written);
            assert_eq!(write(&reader.read::<$kind>(), &mut second), written);
            assert_eq!(reader.rest(), Some(&[][..]));
            assert!((0..written.len()).all(|end| List::<$kind>::new(&written[..end]).next().is_none()));
        }};
    }

    fn write<'a>(value: &impl Serialize, buffer: &'a mut [u8]) -> &'a [u8] {
        postcard::to_slice(value, buffer).unwrap()
    }

    #[test]
    fn it_reads_what_postcard_writes() {
        let (name, low, high, stride, parts) = ("größe", i32::MIN, 300, u32::MAX, &[1, 2, 3]);
        let types = [
            Type::Integer { low, high },
            Type::Unsigned { low: 1, high: u32::MAX },
            Type::Boolean,
            Type::Char { low: 1, high: 200 },
            Type::Real,
            Type::Enumeration { low, high, names: List::new(parts) },
            Type::String { capacity: 255 },
            Type::Array { low, high, stride, element: List::new(parts) },
            Type::OpenArray { stride, element: List::new(parts) },
            Type::Record { cells: 200, fields: List::new(parts) },
            Type::LongString { capacity: u16::MAX },
            #[cfg(feature = "int64")]
            Type::Int64,
            #[cfg(feature = "int64")]
            Type::Qword,
            #[cfg(feature = "double")]
            Type::Double,
        ];
        for (ty, packed) in types.iter().flat_map(|ty| [false, true].map(|is| (ty.clone(), Packed(is)))) {
            let signature = |result| Signature { parameters: List::new(parts), packed, result };
            round_trip!(Field, Field { name, offset: 128, packed, ty: ty.clone() });
            round_trip!(Parameter, Parameter { name: "", var: true, packed, ty: ty.clone() });
            round_trip!(Import, Import { name, signature: signature(Some(ty.clone())) });
            round_trip!(
                Export,
                Export { name, address: -1, packed, item: Exported::Function(signature(None)) }
            );
            round_trip!(Export, Export { name, address: 64, packed, item: Exported::Variable(ty) });
        }
        round_trip!(Layout, Layout { id: u32::MAX, globals: 1, store_bound: 200, live_above_window: 0 });
    }

    #[test]
    fn a_list_ends_at_a_malformed_item() {
        assert!(List::<&str>::new(b"\x01a\x02b\xff\x01c").eq(["a"]));
        assert_eq!(List::<Type>::new(&[2, 14, 2]).count(), 1);
        assert_eq!(List::<Parameter>::new(&[0, 1, 2, 0, 2, 2]).count(), 1);
    }
}
