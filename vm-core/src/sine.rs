//! Sine and cosine, in integers. Those of `libm` work in binary64, which on a chip costs 6 KiB of
//! flash and more native stack than all the rest of the interpreter.
//!
//! A `u64` here is a fraction: it stands for itself ÷ 2⁶⁴.

/// The bits of 1 ÷ 2π, after two words of zeros for the bits before the point.
const TURNS_PER_RADIAN: [u32; 9] =
    [0, 0, 0x28be_60db, 0x9391_054a, 0x7f09_d5f4, 0x7d4d_3770, 0x36d8_a566, 0x4f10_e410, 0x7f94_58ea];

const QUARTER_PI: u64 = 0xc90f_daa2_2168_c234;
const QUARTER_TURN: u64 = 1 << 62;

/// Below this, the second term of either series is too small to change the first.
const TINY: f32 = 1.0 / 4096.0;

/// 1 ÷ n! for n from 2, in pairs: a term of the cosine, and one of the sine.
const TERMS: [[u64; 2]; 7] = {
    let (mut terms, mut term, mut n) = ([[0; 2]; 7], u64::MAX, 2);
    while n < 16 {
        term /= n as u64;
        terms[n / 2 - 1][n % 2] = term;
        n += 1;
    }
    terms
};

pub fn sin(x: f32) -> f32 {
    if x.abs() < TINY { x } else { sine(x, (x.is_sign_negative() as u64) << 63) }
}

pub fn cos(x: f32) -> f32 {
    if x.abs() < TINY { 1.0 } else { sine(x, QUARTER_TURN) }
}

/// The sine of |x| radians and `phase` turns.
#[inline(never)]
fn sine(x: f32, phase: u64) -> f32 {
    if !x.is_finite() {
        return f32::NAN;
    }
    let turn = turns(x).wrapping_add(phase);
    // The nearest quarter turn, and the angle from there, which is at most π/4.
    let (quarter, rest) = (turn.wrapping_add(QUARTER_TURN / 2) >> 62, (turn << 2) as i64);
    let angle = product(rest.unsigned_abs(), QUARTER_PI) << 1;
    let (is_sine, square) = (quarter % 2 == 0, product(angle, angle));
    let series = TERMS.iter().rev().fold(0, |sum, term| product(square, term[usize::from(is_sine)] - sum));
    let first = if is_sine { angle } else { u64::MAX };
    let size = (first - product(first, series)) as f32 / u64::MAX as f32;
    if (quarter >= 2) != (is_sine && rest < 0) { -size } else { size }
}

/// |x| ÷ 2π, without its whole turns, by Payne and Hanek's method: the bits of 1 ÷ 2π that would
/// give only whole turns are skipped.
fn turns(x: f32) -> u64 {
    // |x| is `mantissa` × 2^(`first` − 64).
    let mantissa = u64::from(x.to_bits() & 0x7f_ffff | 0x80_0000);
    let first = (x.to_bits() >> 23 & 0xff).saturating_sub(150 - 64) as usize;
    let word = |index: usize| u64::from(TURNS_PER_RADIAN.get(first / 32 + index).copied().unwrap_or(0));
    let times = |index| mantissa * ((word(index) << 32 | word(index + 1)) << (first % 32) >> 32);
    (times(0) << 32).wrapping_add(times(1)).wrapping_add(times(2) >> 32)
}

fn product(x: u64, y: u64) -> u64 {
    ((u128::from(x) * u128::from(y)) >> 64) as u64
}

#[cfg(test)]
mod tests {
    use core::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI};

    use super::*;

    #[test]
    fn they_are_the_binary64_results_rounded() {
        // The last two lie extremely near a multiple of π/2.
        let edges = [0.0, TINY, TINY.next_down(), FRAC_PI_4, FRAC_PI_2, PI, f32::MAX, 252.89821, 7.729179e28];
        for x in (0..0x7f80_0000).step_by(10_007).map(f32::from_bits).chain(edges).flat_map(|x| [x, -x]) {
            assert_eq!(sin(x).to_bits(), (libm::sin(x.into()) as f32).to_bits(), "sin {x:e}");
            assert_eq!(cos(x).to_bits(), (libm::cos(x.into()) as f32).to_bits(), "cos {x:e}");
        }
    }

    #[test]
    fn what_is_not_finite_has_no_sine() {
        assert!(
            [f32::NAN, f32::INFINITY, -f32::INFINITY].iter().all(|&x| sin(x).is_nan() && cos(x).is_nan())
        );
    }
}
