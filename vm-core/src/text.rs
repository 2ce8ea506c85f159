//! Numbers as text, without `core::fmt`, so that firmware pays little for printing them.

use crate::isa::Type;

/// Writes a cell as `out` does.
pub(crate) fn write(ty: Type, cell: i32, put: &mut dyn FnMut(u8)) {
    match ty {
        Type::Char => put(cell as u8),
        Type::Boolean => put(if cell == 0 { b'f' } else { b't' }),
        Type::Unsigned => unsigned(cell as u32, put),
        #[cfg(feature = "real")]
        Type::Real => real::write(cell, None, put),
        _ => {
            if cell < 0 {
                put(b'-');
            }
            unsigned(cell.unsigned_abs(), put);
        }
    }
}

fn unsigned(mut value: u32, put: &mut dyn FnMut(u8)) {
    let mut digits = [0; 10];
    let mut count = 0;
    for digit in &mut digits {
        *digit = b'0' + (value % 10) as u8;
        value /= 10;
        count += 1;
        if value == 0 {
            break;
        }
    }
    digits.iter().take(count).rev().for_each(|&digit| put(digit));
}

/// C's `%g` and `%.Nf`, exactly rounded.
#[cfg(feature = "real")]
pub(crate) mod real {
    /// A binary32 has at most 112 significant decimal digits; one more takes a carry.
    const DIGITS: usize = 113;

    /// The digits, least significant first, times ten to the exponent.
    struct Decimal {
        digits: [u8; DIGITS],
        exponent: i32,
    }

    impl Decimal {
        /// The exact value of `mantissa` × 2^`power`. A half is five tenths.
        fn new(mantissa: u32, power: i32) -> Self {
            let mut number = Self { digits: [0; DIGITS], exponent: power.min(0) };
            number.multiply_add(0, 0, mantissa);
            for _ in 0..power.unsigned_abs() {
                number.multiply_add(0, if power < 0 { 5 } else { 2 }, 0);
            }
            number
        }

        /// Multiplies the digits from index `from` up, and adds `carry` to them.
        fn multiply_add(&mut self, from: usize, factor: u32, mut carry: u32) {
            for digit in self.digits.iter_mut().skip(from) {
                carry += u32::from(*digit) * factor;
                *digit = (carry % 10) as u8;
                carry /= 10;
            }
        }

        /// The digit that stands for 10^`place`.
        fn digit(&self, place: i32) -> u8 {
            self.digits.get(place.wrapping_sub(self.exponent) as usize).copied().unwrap_or(0)
        }

        /// The place of the first digit that is not zero; 0 for zero.
        fn leading_place(&self) -> i32 {
            self.digits.iter().rposition(|&digit| digit != 0).map_or(0, |at| at as i32 + self.exponent)
        }

        /// Rounds, halves to even, so that the digits from `place` up are right.
        fn round(&mut self, place: i32) {
            let over_half = (self.exponent..place - 1).any(|lower| self.digit(lower) != 0);
            let next = self.digit(place - 1);
            if next > 5 || next == 5 && (over_half || self.digit(place) % 2 == 1) {
                self.multiply_add((place - self.exponent) as usize, 1, 1);
            }
        }
    }

    /// Writes the real with these bits: `%.Nf` with a precision, and otherwise `%g`.
    pub(crate) fn write(bits: i32, precision: Option<u16>, put: &mut dyn FnMut(u8)) {
        if bits < 0 {
            put(b'-');
        }
        let fraction = bits as u32 & 0x7f_ffff;
        let mut number = match (bits >> 23) & 0xff {
            0xff => return if fraction == 0 { b"inf" } else { b"nan" }.iter().for_each(|&byte| put(byte)),
            0 => Decimal::new(fraction, -149),
            biased => Decimal::new(fraction | 0x80_0000, biased - 150),
        };
        let mut last = precision.map_or(number.leading_place() - 5, |digits| -i32::from(digits));
        number.round(last);
        let leading = number.leading_place();
        let scientific = precision.is_none() && !(-4..6).contains(&leading);
        let units = if scientific { leading } else { 0 };
        while precision.is_none() && last < units && number.digit(last) == 0 {
            last += 1;
        }
        for place in (last..leading.max(units) + 1).rev() {
            if place == units - 1 {
                put(b'.');
            }
            put(b'0' + number.digit(place));
        }
        if scientific {
            let size = leading.unsigned_abs() as u8;
            let sign = if leading < 0 { b'-' } else { b'+' };
            [b'e', sign, b'0' + size / 10, b'0' + size % 10].into_iter().for_each(put);
        }
    }

    #[cfg(test)]
    mod tests {
        extern crate std;
        use std::{format, string::String};

        fn text(value: f32, precision: Option<u16>) -> String {
            let mut text = String::new();
            super::write(value.to_bits() as i32, precision, &mut |byte| text.push(byte.into()));
            text
        }

        #[test]
        fn general_form_is_that_of_c() {
            let cases = [
                (0.0, "0"),
                (-0.0, "-0"),
                (100000.0, "100000"),
                (999999.5, "1e+06"),
                (1234567.0, "1.23457e+06"),
                (0.0001, "0.0001"),
                (0.00001234, "1.234e-05"),
                (2.0 / 3.0, "0.666667"),
                (9.999_999, "10"),
                (f32::MAX, "3.40282e+38"),
                (f32::from_bits(1), "1.4013e-45"),
                (f32::NEG_INFINITY, "-inf"),
            ];
            for (value, expected) in cases {
                assert_eq!(text(value, None), expected);
            }
        }

        #[test]
        fn fixed_form_is_exactly_rounded() {
            let halves = [0.5, 1.5, 2.5, 0.125, 0.375, 9.5, f32::from_bits(0xff_ffff)].map(f32::to_bits);
            for bits in (0..0x7f80_0000).step_by(2_000_003).chain(halves) {
                let value = f32::from_bits(bits);
                for digits in [0, 2, 9, 160] {
                    assert_eq!(text(value, Some(digits)), format!("{value:.*}", digits.into()));
                }
            }
        }
    }
}
