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

/// Writes a value of any type that `conv` has, as `out` does.
#[cfg(any(feature = "int64", feature = "double"))]
pub(crate) fn write_wide(ty: crate::isa::wide::Numeric, [low, high]: [i32; 2], put: &mut dyn FnMut(u8)) {
    use crate::isa::wide::{Numeric, join};
    let value = join(low, high);
    let mut rest = match ty {
        _ if ty.cells() == 1 => return write(Type::from_byte(ty as u8), low, put),
        #[cfg(feature = "double")]
        Numeric::Double => return real::write_double(value, put),
        Numeric::Long | Numeric::Modular if value < 0 => {
            put(b'-');
            value.unsigned_abs()
        }
        _ => value as u64,
    };
    let (mut digits, mut count) = ([0; 20], 0);
    for digit in &mut digits {
        (*digit, rest, count) = (b'0' + (rest % 10) as u8, rest / 10, count + 1);
        if rest == 0 {
            break;
        }
    }
    digits.iter().take(count).rev().for_each(|&digit| put(digit));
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
    /// What a limb counts up to: it holds four digits.
    const BASE: u32 = 10_000;

    /// A binary32 has at most 149 digits after the point, and 39 before it.
    type Single = Decimal<{ 149usize.div_ceil(4) }, { 149usize.div_ceil(4) + 39usize.div_ceil(4) }>;

    /// A binary64 has at most 1074 digits after the point, and 309 before it.
    #[cfg(feature = "double")]
    type Double = Decimal<{ 1074usize.div_ceil(4) }, { 1074usize.div_ceil(4) + 309usize.div_ceil(4) }>;

    /// The most doublings in one pass, for the range of [`split`], and the most halvings, for 32 bits.
    const MAX_DOUBLINGS: i32 = 14;
    const MAX_HALVINGS: i32 = 18;

    /// The quotient and remainder by `BASE` of a value under `BASE << MAX_DOUBLINGS`. It multiplies by
    /// a reciprocal within 32 bits, because a Cortex-M0 has neither a divider nor a wider product.
    fn split(value: u32) -> (u32, u16) {
        // What is shifted out of the value, and cut from the reciprocal, is worth less than one.
        let estimate = ((value >> 12) * ((1 << 29) / BASE)) >> 17;
        let rest = value - estimate * BASE;
        if rest < BASE { (estimate, rest as u16) } else { (estimate + 1, (rest - BASE) as u16) }
    }

    /// The quotient and remainder by ten of a value under `BASE`, in the same way.
    fn split_digit(value: u32) -> (u32, u8) {
        let tens = (value * (1u32 << 16).div_ceil(10)) >> 16;
        (tens, (value - tens * 10) as u8)
    }

    /// A number in fixed point, with its least significant limb first.
    struct Decimal<const FRACTION_LIMBS: usize, const LIMBS: usize>([u16; LIMBS]);

    impl<const FRACTION_LIMBS: usize, const LIMBS: usize> Decimal<FRACTION_LIMBS, LIMBS> {
        /// The place of the lowest digit.
        const LOWEST: i32 = -4 * FRACTION_LIMBS as i32;

        /// Adds `mantissa`, and then multiplies by 2^`power` exactly. It works in place, to save stack.
        fn add_and_scale(&mut self, mantissa: u32, mut power: i32) {
            self.multiply_add(FRACTION_LIMBS, 1, mantissa);
            while power != 0 {
                let step = if power < 0 { power.max(-MAX_HALVINGS) } else { power.min(MAX_DOUBLINGS) };
                if step < 0 {
                    self.halve(step.unsigned_abs());
                } else {
                    self.multiply_add(FRACTION_LIMBS, 1 << step, 0);
                }
                power -= step;
            }
        }

        /// Multiplies the limbs from index `from` up, and adds `carry` to them.
        #[inline(never)] // A copy for each caller costs flash.
        fn multiply_add(&mut self, from: usize, factor: u32, mut carry: u32) {
            for limb in self.0.get_mut(from..).unwrap_or_default() {
                (carry, *limb) = split(u32::from(*limb) * factor + carry);
            }
        }

        /// Long division by 2^`times`, which takes only a shift and a mask.
        fn halve(&mut self, times: u32) {
            let mut rest = 0;
            for limb in self.0.iter_mut().rev() {
                rest = rest * BASE + u32::from(*limb);
                *limb = (rest >> times) as u16;
                rest &= (1 << times) - 1;
            }
        }

        /// The digit that stands for 10^`place`.
        #[inline(never)] // A copy for each caller costs flash.
        fn digit(&self, place: i32) -> u8 {
            let at = (place - Self::LOWEST) as usize;
            let Some(&limb @ 1..) = self.0.get(at / 4) else { return 0 };
            let (mut rest, mut digit) = (limb.into(), 0);
            for _ in 0..at % 4 + 1 {
                (rest, digit) = split_digit(rest);
            }
            digit
        }

        /// The place of the first digit that is not zero; 0 for zero.
        fn leading_place(&self) -> i32 {
            let Some(at) = self.0.iter().rposition(|&limb| limb != 0) else { return 0 };
            let mut place = Self::LOWEST + 4 * at as i32 + 3;
            while self.digit(place) == 0 {
                place -= 1;
            }
            place
        }

        /// Rounds, halves to even, so that the digits from `place` up are right.
        fn round(&mut self, place: i32) {
            let over_half = || (Self::LOWEST..place - 1).rev().any(|lower| self.digit(lower) != 0);
            let next = self.digit(place - 1);
            if next > 5 || next == 5 && (self.digit(place) % 2 == 1 || over_half()) {
                let at = (place - Self::LOWEST) as usize;
                self.multiply_add(at / 4, 1, [1u16, 10, 100, 1000].get(at % 4).map_or(0, |&one| one.into()));
            }
        }
    }

    /// Writes the real with these bits: `%.Nf` with a precision, and otherwise `%g`.
    pub(crate) fn write(bits: i32, precision: Option<u16>, put: &mut dyn FnMut(u8)) {
        if bits < 0 {
            put(b'-');
        }
        let fraction = bits as u32 & 0x7f_ffff;
        let (mantissa, power) = match (bits >> 23) & 0xff {
            0xff => return if fraction == 0 { b"inf" } else { b"nan" }.iter().for_each(|&byte| put(byte)),
            0 => (fraction, -149),
            biased => (fraction | 0x80_0000, biased - 150),
        };
        let mut number: Single = Decimal([0; _]);
        number.add_and_scale(mantissa, if mantissa == 0 { 0 } else { power });
        write_decimal::<_, _, 6>(&mut number, precision, put);
    }

    /// Writes the double with these bits as `%.15g`.
    #[cfg(feature = "double")]
    #[inline(never)] // Only this has the digits of a double on its stack.
    pub(crate) fn write_double(bits: i64, put: &mut dyn FnMut(u8)) {
        if bits < 0 {
            put(b'-');
        }
        let fraction = bits & ((1 << 52) - 1);
        let (mantissa, power) = match (bits >> 52) as i32 & 0x7ff {
            0x7ff => return if fraction == 0 { b"inf" } else { b"nan" }.iter().for_each(|&byte| put(byte)),
            0 => (fraction, -1074),
            biased => (fraction | 1 << 52, biased - 1075),
        };
        let mut number: Double = Decimal([0; _]);
        // Each part is within the range of `split`.
        number.add_and_scale((mantissa >> 26) as u32, 26);
        number.add_and_scale(mantissa as u32 & ((1 << 26) - 1), power);
        write_decimal::<_, _, 15>(&mut number, None, put);
    }

    /// `%.Nf` with a precision, and otherwise `%g` with `DIGITS` digits.
    #[inline(always)]
    fn write_decimal<const FRACTION_LIMBS: usize, const LIMBS: usize, const DIGITS: i32>(
        number: &mut Decimal<FRACTION_LIMBS, LIMBS>,
        precision: Option<u16>,
        put: &mut dyn FnMut(u8),
    ) {
        let mut last = precision.map_or(number.leading_place() - (DIGITS - 1), |digits| -i32::from(digits));
        number.round(last);
        let leading = number.leading_place();
        let scientific = precision.is_none() && !(-4..DIGITS).contains(&leading);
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
            let (tens, ones) = split_digit(leading.unsigned_abs());
            let sign = if leading < 0 { b'-' } else { b'+' };
            if DIGITS > 6 && tens >= 10 {
                let (hundreds, tens) = split_digit(tens);
                return [b'e', sign, b'0' + hundreds as u8, b'0' + tens, b'0' + ones]
                    .into_iter()
                    .for_each(put);
            }
            [b'e', sign, b'0' + tens as u8, b'0' + ones].into_iter().for_each(put);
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
        fn general_form_is_exactly_rounded() {
            let halves = [100_000.5, 100_001.5, 1_000_005.0, 1_000_015.0, 0.001_953_125].map(f32::to_bits);
            let ends = (0..255).flat_map(|biased| [0, 1, 0x7f_ffff].map(|fraction| biased << 23 | fraction));
            for bits in (0..0x7f80_0000).step_by(200_003).chain(halves).chain(ends) {
                let value = f32::from_bits(bits);
                // Numerals of six digits are the same number if they are the same binary64.
                assert_eq!(text(value, None).parse::<f64>(), format!("{value:.5e}").parse(), "{value:e}");
            }
        }

        #[test]
        fn reciprocals_divide_exactly() {
            use super::{BASE, MAX_DOUBLINGS, split, split_digit};
            for limb in 0..BASE {
                assert_eq!(split_digit(limb), (limb / 10, (limb % 10) as u8));
            }
            // The estimate never falls as the value rises, so the ends of each quotient's range will do.
            for quotient in 0..1 << MAX_DOUBLINGS {
                for rest in [0, BASE - 1] {
                    assert_eq!(split(quotient * BASE + rest), (quotient, rest as u16));
                }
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
