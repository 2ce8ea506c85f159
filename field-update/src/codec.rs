//! Postcard's bytes, as a device reads and writes them. The desktop's end uses the derived `serde` code.
//!
//! That code checks and passes on an error after every field, which takes four times the flash. Here a failure
//! is remembered, and the caller asks once.

/// What can be written. Fields and variants are in the order of their declaration, as `Serialize` has them.
pub trait Encode {
    fn encode(&self, to: &mut Writer<'_>);
}

/// What can be read. After a failure, any value will do.
pub trait Decode<'a> {
    fn decode(from: &mut Reader<'a>) -> Self;
}

/// Writes a value at the start of `buffer`, and gives its length if it fits.
#[inline(never)]
pub fn encode(value: &dyn Encode, buffer: &mut [u8]) -> Option<usize> {
    let mut writer = Writer { buffer, length: 0 };
    value.encode(&mut writer);
    (writer.length <= writer.buffer.len()).then_some(writer.length)
}

/// The value at the start of `bytes`. What follows it may be a later release's, and is passed over.
pub fn decode<'a, T: Decode<'a>>(bytes: &'a [u8]) -> Option<T> {
    let mut reader = Reader::new(bytes);
    let value = reader.read();
    reader.rest().map(|_| value)
}

/// Copies as many bytes as both have.
#[inline(never)]
pub fn copy(to: &mut [u8], from: &[u8]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
}

pub struct Writer<'a> {
    buffer: &'a mut [u8],
    /// It goes on counting past the end.
    length: usize,
}

impl Writer<'_> {
    #[inline(never)]
    pub fn byte(&mut self, byte: u8) -> &mut Self {
        self.buffer.get_mut(self.length).into_iter().for_each(|place| *place = byte);
        self.length += 1;
        self
    }

    #[inline(never)]
    pub fn number(&mut self, mut number: u32) -> &mut Self {
        while number > 0x7f {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8)
    }

    pub fn wide(&mut self, number: i64) -> &mut Self {
        let mut zigzag = (number << 1 ^ number >> 63) as u64;
        while zigzag > 0x7f {
            self.byte(zigzag as u8 | 0x80);
            zigzag >>= 7;
        }
        self.byte(zigzag as u8)
    }

    /// The bytes alone.
    #[inline(never)]
    pub fn raw(&mut self, bytes: &[u8]) -> &mut Self {
        bytes.iter().fold(self, |writer, &byte| writer.byte(byte))
    }

    /// Their length, and the bytes.
    #[inline(never)]
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.number(bytes.len() as u32).raw(bytes)
    }

    pub fn option(&mut self, value: Option<&impl Encode>) -> &mut Self {
        self.byte(value.is_some().into());
        value.into_iter().for_each(|value| value.encode(self));
        self
    }
}

/// The bytes that are left, or `None` after a failure.
pub struct Reader<'a>(Option<&'a [u8]>);

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self(Some(bytes))
    }

    /// What follows, if all has gone well.
    pub fn rest(&self) -> Option<&'a [u8]> {
        self.0
    }

    pub fn fail<T>(&mut self, stand_in: T) -> T {
        self.0 = None;
        stand_in
    }

    /// A number, or a run of bytes of a fixed length.
    pub fn primitive<T: serde::Deserialize<'a> + Default>(&mut self) -> T {
        let taken = postcard::take_from_bytes(self.0.unwrap_or_default()).ok();
        self.0 = taken.as_ref().map(|&(_, rest)| rest);
        taken.unwrap_or_default().0
    }

    #[inline(never)]
    pub fn byte(&mut self) -> u8 {
        self.primitive()
    }

    #[inline(never)]
    pub fn number(&mut self) -> u32 {
        self.primitive()
    }

    #[inline(never)]
    pub fn flag(&mut self) -> bool {
        match self.byte() {
            byte @ ..=1 => byte == 1,
            _ => self.fail(false),
        }
    }

    #[inline(never)]
    pub fn bytes(&mut self) -> &'a [u8] {
        let length = self.number() as usize;
        let parts = self.0.and_then(|bytes| bytes.split_at_checked(length));
        self.0 = parts.map(|(_, rest)| rest);
        parts.unwrap_or_default().0
    }

    #[inline(never)]
    pub fn text(&mut self) -> &'a str {
        match self.bytes().utf8_chunks().next() {
            None => "",
            Some(chunk) if chunk.invalid().is_empty() => chunk.valid(),
            Some(_) => self.fail(""),
        }
    }

    pub fn read<T: Decode<'a>>(&mut self) -> T {
        T::decode(self)
    }

    pub fn option<T: Decode<'a>>(&mut self) -> Option<T> {
        self.flag().then(|| self.read())
    }
}

impl Encode for u32 {
    fn encode(&self, to: &mut Writer<'_>) {
        to.number(*self);
    }
}

impl Decode<'_> for u32 {
    fn decode(from: &mut Reader<'_>) -> Self {
        from.number()
    }
}

impl Encode for &str {
    fn encode(&self, to: &mut Writer<'_>) {
        to.bytes(self.as_bytes());
    }
}

/// A message that `serde` has written.
pub struct Raw<'a>(pub &'a [u8]);

impl Encode for Raw<'_> {
    fn encode(&self, to: &mut Writer<'_>) {
        to.raw(self.0);
    }
}
