//! A `double`, or a `qword` beyond the signed range, as a setting.
//!
//! It travels and is stored as a [`Setting::Name`] that spells the number, which no name of an enumeration does. So a
//! command or a firmware that knows nothing of these types can still show it, keep it and pass it on.

use crate::Setting;

/// Every integer up to this is a double too.
const EXACT: u64 = 1 << 53;

/// The most digits after a point. Ten to this power is a double.
const MAX_PLACES: usize = 18;

const FRACTION_BITS: u32 = 52;
const BIAS: i64 = 1023;

/// The exact spelling of a `qword` or a `double`, to send as a [`Setting`].
///
/// ```
/// use pmachine_update::{Numeral, Setting};
///
/// assert_eq!(Numeral::from(21.5).setting(), Setting::Name("21.5"));
/// assert_eq!(Numeral::from(1e300).setting().as_double(), Some(1e300));
/// assert_eq!(Numeral::from(u64::MAX).setting().as_qword(), Some(u64::MAX));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numeral(heapless::Vec<u8, 24>);

impl Numeral {
    /// The setting that stands for it.
    pub fn setting(&self) -> Setting<'_> {
        as_setting(&self.0)
    }

    /// The same, in a buffer that outlives it.
    pub(crate) fn setting_in<'a>(&self, text: &'a mut heapless::VecView<u8>) -> Setting<'a> {
        self.0.iter().for_each(|&byte| _ = text.push(byte));
        as_setting(text)
    }

    /// There is room for the longest spelling.
    #[inline(never)]
    fn text(&mut self, text: &[u8]) -> &mut Self {
        text.iter().for_each(|&byte| _ = self.0.push(byte));
        self
    }

    /// With zeros before it, up to `width` digits.
    #[inline(never)]
    fn digits(&mut self, mut number: u64, radix: u64, width: usize) -> &mut Self {
        let start = self.0.len();
        for place in 0.. {
            if number == 0 && place >= width {
                break;
            }
            let digit = (number % radix) as u8;
            self.text(&[digit + if digit < 10 { b'0' } else { b'a' - 10 }]);
            number /= radix;
        }
        self.0.get_mut(start..).unwrap_or_default().reverse();
        self
    }

    fn sign(&mut self, is_negative: bool) -> &mut Self {
        self.text(if is_negative { b"-" } else { b"" })
    }
}

fn as_setting(text: &[u8]) -> Setting<'_> {
    Setting::Name(text.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
}

impl From<u64> for Numeral {
    fn from(unsigned: u64) -> Self {
        let mut numeral = Self(heapless::Vec::new());
        numeral.digits(unsigned, 10, 1);
        numeral
    }
}

/// In decimal where a few digits are exact, and otherwise as C's `%.13a` has it. No device takes one that is not
/// finite.
impl From<f64> for Numeral {
    fn from(double: f64) -> Self {
        let (mut numeral, size) = (Self(heapless::Vec::new()), double.abs());
        numeral.sign(double.is_sign_negative());
        let decimal = (1..=MAX_PLACES).find_map(|places| {
            let scale = 10u64.pow(places as u32);
            let digits = (size * scale as f64 + 0.5) as u64;
            (quotient(digits, scale) == Some(size)).then_some((digits, scale, places))
        });
        match (decimal, size.to_bits() >> FRACTION_BITS) {
            (Some((digits, scale, places)), _) => {
                numeral.digits(digits / scale, 10, 1).text(b".").digits(digits % scale, 10, places)
            }
            (None, biased) => {
                let (fraction, exponent) =
                    (size.to_bits() % (1 << FRACTION_BITS), biased.max(1) as i64 - BIAS);
                numeral.text(if biased == 0 { b"0x0." } else { b"0x1." }).digits(fraction, 16, 13);
                numeral.text(if exponent < 0 { b"p-" } else { b"p+" }).digits(exponent.unsigned_abs(), 10, 1)
            }
        };
        numeral
    }
}

/// One division of exact operands, which is correctly rounded.
fn quotient(digits: u64, scale: u64) -> Option<f64> {
    (digits <= EXACT).then(|| digits as f64 / scale as f64)
}

/// `start`, with these digits after it.
#[inline(never)]
fn number(start: u64, digits: &[u8], radix: u32) -> Option<u64> {
    let add = |sum: u64, &digit: &u8| {
        sum.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    };
    digits.iter().try_fold(start, add).filter(|_| !digits.is_empty())
}

fn decimal(text: &[u8]) -> Option<f64> {
    let Some(point) = text.iter().position(|&byte| byte == b'.') else {
        return quotient(number(0, text, 10)?, 1);
    };
    let (whole, places) = (text.get(..point)?, text.get(point + 1..).filter(|it| it.len() <= MAX_PLACES)?);
    quotient(number(number(0, whole, 10)?, places, 10)?, 10u64.pow(places.len() as u32))
}

/// What follows the `0x`.
fn hexadecimal(text: &[u8]) -> Option<f64> {
    let ([first, b'.', fraction @ .., b'p', sign], exponent) = text.split_first_chunk::<17>()? else {
        return None;
    };
    let exponent = i64::from(u16::try_from(number(0, exponent, 10)?).ok()?);
    let biased = match (first, sign) {
        (b'0', b'-') if exponent == BIAS - 1 => 0,
        (b'1', b'-') if exponent < BIAS => BIAS - exponent,
        (b'1', b'+') if exponent <= BIAS => BIAS + exponent,
        _ => return None,
    };
    Some(f64::from_bits((biased as u64) << FRACTION_BITS | number(0, fraction, 16)?))
}

impl Setting<'_> {
    /// Its value as a `qword`: that of an integer from 0, or of a [`Numeral`] of one.
    pub fn as_qword(&self) -> Option<u64> {
        match *self {
            Self::Integer(integer) => integer.try_into().ok(),
            Self::Name(text) => number(0, text.as_bytes(), 10),
            _ => None,
        }
    }

    /// Its value as a `double`: that of a real, of an integer up to 2⁵³ in size, or of a [`Numeral`] of one.
    pub fn as_double(&self) -> Option<f64> {
        let (is_negative, size) = match *self {
            Self::Real(real) => return Some(real.into()),
            Self::Integer(integer) => (integer < 0, quotient(integer.unsigned_abs(), 1)?),
            Self::Name(text) => {
                let digits = text.as_bytes().strip_prefix(b"-");
                match digits.unwrap_or(text.as_bytes()) {
                    [b'0', b'x', rest @ ..] => (digits.is_some(), hexadecimal(rest)?),
                    rest => (digits.is_some(), decimal(rest)?),
                }
            }
            _ => return None,
        };
        Some(if is_negative { -size } else { size })
    }
}
