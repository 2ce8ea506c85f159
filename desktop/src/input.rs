//! Answers a script's requests for input from a stream of bytes.

use std::io::{self, BufRead};

use pmachine_core::{InputKind, Value};

/// No number is longer, and no more of a wrong one is quoted.
const MAX_TOKEN: usize = 4096;
pub(crate) const MAX_QUOTED: usize = 40;

const BYTE_ORDER_MARK: [u8; 3] = [0xef, 0xbb, 0xbf];

/// A script's input. It reads no further than it must, so that a prompt can come first.
pub struct Input<R> {
    reader: R,
    /// What was read of the value at hand.
    token: Vec<u8>,
    ended: bool,
    has_begun: bool,
    /// A byte that was taken to see the one after it, and is the next to be read.
    held: Option<u8>,
}

impl<R: BufRead> Input<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, token: Vec::new(), ended: false, has_begun: false, held: None }
    }

    pub fn reader(&self) -> &R {
        &self.reader
    }

    pub fn reader_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// Whether the next byte to be read has left the reader already.
    pub fn is_ahead(&self) -> bool {
        self.held.is_some()
    }

    /// The answer for [`pmachine_core::Machine::give_input`]. If it is `None`, [`Self::complaint`] says why.
    ///
    /// A byte-order mark before the first value is skipped. A script that asks for bytes gets them all.
    pub fn read(&mut self, kind: InputKind) -> io::Result<Option<Value>> {
        self.token.clear();
        self.ended = false;
        // After an error the caller may wind its reader back, and ask again.
        let held = self.held;
        let value = self.value(kind).inspect_err(|_| self.held = held)?;
        self.has_begun = true;
        Ok(value)
    }

    fn value(&mut self, kind: InputKind) -> io::Result<Option<Value>> {
        if kind != InputKind::Byte && !self.has_begun && !self.skip_mark()? {
            if kind == InputKind::Char {
                self.held = self.token.get(1).copied();
                return Ok(Some(Value::Char(self.token[0])));
            }
            return self.take_all(|byte| !byte.is_ascii_whitespace()).map(|()| None);
        }
        while kind != InputKind::Byte && self.take(|byte| byte.is_ascii_whitespace() || byte == 0x0b)? {
            self.token.clear();
        }
        let value = match kind {
            InputKind::Byte | InputKind::Char => self.take(|_| true)?.then(|| Value::Char(self.token[0])),
            InputKind::Boolean => {
                self.take_all(|byte| byte.is_ascii_alphanumeric())?;
                match &self.token.to_ascii_lowercase()[..] {
                    b"t" | b"true" | b"1" => Some(Value::Boolean(true)),
                    b"f" | b"false" | b"0" => Some(Value::Boolean(false)),
                    _ => None,
                }
            }
            InputKind::Real => {
                self.take_digits()?;
                if self.take(|byte| byte == b'.')? {
                    self.take_all(|byte| byte.is_ascii_digit())?;
                }
                if self.take(|byte| byte.eq_ignore_ascii_case(&b'e'))? {
                    self.take_digits()?;
                }
                let real = self.number::<f32>()?.filter(|real| real.is_finite());
                if real.is_some() && self.has_decimal_comma()? { None } else { real.map(Value::Real) }
            }
            InputKind::Unsigned => self.take_digits().and_then(|()| self.number())?.map(Value::Unsigned),
            _ => self.take_digits().and_then(|()| self.number())?.map(Value::Integer),
        };
        if value.is_none() {
            self.take_all(|byte| !byte.is_ascii_whitespace())?;
        }
        Ok(value)
    }

    /// Why the last [`Self::read`] gave no value.
    pub fn complaint(&self, kind: InputKind) -> String {
        let quoted = String::from_utf8_lossy(&self.token[..self.token.len().min(MAX_QUOTED)]);
        match self.token.len() {
            0 => format!("expected {kind}, found the end of the input"),
            1..=MAX_QUOTED => format!("expected {kind}, found {quoted:?}"),
            _ => format!("expected {kind}, found {quoted:?}…"),
        }
    }

    /// Gives false if the input only begins like a byte-order mark. Those bytes are then the token.
    fn skip_mark(&mut self) -> io::Result<bool> {
        for wanted in BYTE_ORDER_MARK {
            if !self.take(|byte| byte == wanted)? {
                return Ok(self.token.is_empty());
            }
        }
        self.token.clear();
        Ok(true)
    }

    /// The token as a number, unless it runs on into a word or a fraction, as `12abc` and `1.5` do.
    fn number<T: std::str::FromStr>(&mut self) -> io::Result<Option<T>> {
        let runs_on = self.peek()?.is_some_and(|byte| byte.is_ascii_alphanumeric() || byte == b'.');
        Ok(str::from_utf8(&self.token).ok().filter(|_| !runs_on).and_then(|text| text.parse().ok()))
    }

    /// Whether a token of digits alone goes on as `3,5` does. Any other comma is left to be read.
    fn has_decimal_comma(&mut self) -> io::Result<bool> {
        let is_whole = self.token.iter().all(|byte| byte.is_ascii_digit() || b"+-".contains(byte));
        if !is_whole || !self.take(|byte| byte == b',')? {
            return Ok(false);
        }
        let is_decimal = self.peek()?.is_some_and(|byte| byte.is_ascii_digit());
        self.held = (!is_decimal).then_some(b',');
        Ok(is_decimal)
    }

    fn peek(&mut self) -> io::Result<Option<u8>> {
        if self.held.is_some() {
            return Ok(self.held);
        }
        // A terminal says only once that its input has ended.
        while !self.ended {
            match self.reader.fill_buf() {
                Ok([first, ..]) => return Ok(Some(*first)),
                Ok([]) => self.ended = true,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(None)
    }

    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> io::Result<bool> {
        let byte = self.peek()?.filter(|&byte| wanted(byte) && self.token.len() < MAX_TOKEN);
        self.token.extend(byte);
        if byte.is_some() && self.held.take().is_none() {
            self.reader.consume(1);
        }
        Ok(byte.is_some())
    }

    fn take_all(&mut self, wanted: fn(u8) -> bool) -> io::Result<()> {
        while self.take(wanted)? {}
        Ok(())
    }

    fn take_digits(&mut self) -> io::Result<()> {
        self.take(|byte| byte == b'-' || byte == b'+')?;
        self.take_all(|byte| byte.is_ascii_digit())
    }
}
