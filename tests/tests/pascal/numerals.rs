//! Numbers to and from text, against Rust's: `write`, `str`, `read` and `val` of reals, doubles and 64-bit integers.
//!
//! A case is the input of a fixed program, with one number on each line.

use std::fmt::Write;

use pmachine_compiler::Dialect;
use pmachine_tests::pcode::wide::bits;
use pmachine_tests::{Dice, End, Generator, Run, for_all, same};

use crate::compile;

/// Runs `body` for each line that `line` makes, optimised and not. It must write what `expected` gives for the line.
fn for_all_lines(
    variables: &str,
    body: &str,
    line: impl Fn(&mut Dice) -> String,
    expected: impl Fn(&str) -> String,
) {
    let text = format!("var {variables}; begin while not eof do begin {body} end end.");
    let images = [false, true].map(|optimise| compile(&text, Dialect::Extended, optimise).unwrap());
    let generate = |dice: &mut Dice| {
        let mut input = String::new();
        for _ in 0..20 {
            dice.maybe(90, |dice| writeln!(input, "{}", line(dice)).unwrap());
        }
        input
    };
    for_all(40, generate, |input| {
        images.iter().try_for_each(|image| {
            let outcome = Run { input: input.as_bytes(), ..Run::default() }.image(image);
            let rusts = input.lines().map(|line| expected(line) + "\n").collect();
            same(("ours", (outcome.output, outcome.end)), ("Rust's", (rusts, End::Done)))
        })
    });
}

/// How one of the two types of real is written.
struct Form {
    name: &'static str,
    /// The integer that holds its bits.
    bits: &'static str,
    value_of: fn(i64) -> f64,
    nearest: fn(f64) -> i64,
    parse: fn(&str) -> Option<i64>,
    exponent_digits: usize,
    /// Any more digits are written as zeros, or left out in the floating form.
    most_digits: usize,
}

const SINGLE: Form = Form {
    name: "single",
    bits: "cardinal",
    value_of: |bits| f32::from_bits(bits as u32).into(),
    nearest: |x| (x as f32).to_bits().into(),
    parse: |text| text.parse::<f32>().ok().filter(|x| x.is_finite()).map(|x| x.to_bits().into()),
    exponent_digits: 2,
    most_digits: 1000,
};

const DOUBLE: Form = Form {
    name: "double",
    bits: "int64",
    value_of: |bits| f64::from_bits(bits as u64),
    nearest: |x| x.to_bits() as i64,
    parse: |text| text.parse::<f64>().ok().filter(|x| x.is_finite()).map(|x| x.to_bits() as i64),
    exponent_digits: 3,
    most_digits: 17,
};

/// The digits before and after the point that hold any double, and half of it, exactly.
const WHOLES: usize = 310;
const DECIMALS: usize = 1080;

fn exact_digits(x: f64) -> Vec<u8> {
    format!("{:01$.DECIMALS$}", x.abs(), WHOLES + 1 + DECIMALS).replace('.', "").into_bytes()
}

fn first_significant(digits: &[u8]) -> Option<usize> {
    digits.iter().position(|&digit| digit != b'0')
}

/// Keeps so many digits and clears the rest. A half goes away from zero, where Rust's goes to the even digit.
fn rounded(mut digits: Vec<u8>, kept: usize) -> String {
    if digits[kept] >= b'5' {
        let raised = digits[..kept].iter().rposition(|&digit| digit != b'9').unwrap();
        digits[raised] += 1;
        digits[raised + 1..].fill(b'0');
    }
    digits[kept..].fill(b'0');
    String::from_utf8(digits).unwrap()
}

impl Form {
    /// The bits of a finite value, which is often of an ordinary size, and at or beside a short decimal or a tie.
    fn value(&self, dice: &mut Dice) -> i64 {
        let whole = bits(dice, 'l') as f64;
        let x = match dice.below(5) {
            0 => f64::from(dice.range(-99_999..=99_999)) / 10f64.powi(dice.range(0..=9)),
            1 => f64::from(dice.range(-9999..=9999)) / 2f64.powi(dice.range(0..=24)),
            2 => 10f64.powi(dice.range(-6..=10)) - 0.5 / 10f64.powi(dice.range(0..=17)),
            3 => whole / 2f64.powi(dice.range(0..=80)),
            _ => f64::from_bits(bits(dice, 'd') as u64),
        };
        let near = (self.nearest)(x).wrapping_add(dice.pick(&[0, 0, 1, -1]));
        if (self.value_of)(near).is_finite() { near } else { 0 }
    }

    fn fixed(&self, x: f64, width: usize, decimals: usize) -> String {
        let digits = exact_digits(x);
        let limit = first_significant(&digits).map_or(usize::MAX, |first| first + self.most_digits);
        let digits = rounded(digits, limit.min(WHOLES + decimals));
        let first = first_significant(digits.as_bytes());
        let sign = if x < 0.0 && first.is_some() { "-" } else { "" };
        let whole = &digits[first.unwrap_or(WHOLES).min(WHOLES - 1)..WHOLES];
        let point = if decimals > 0 { "." } else { "" };
        format!("{:>width$}", format!("{sign}{whole}{point}{}", &digits[WHOLES..][..decimals]))
    }

    fn floating(&self, x: f64, width: usize) -> String {
        let decimals = width.saturating_sub(5 + self.exponent_digits).clamp(1, self.most_digits - 1);
        let first = |digits: &[u8]| first_significant(digits).unwrap_or(WHOLES - 1);
        let digits = exact_digits(x);
        let kept = first(&digits) + 1 + decimals;
        let digits = rounded(digits, kept);
        let first = first(digits.as_bytes());
        let (sign, exponent) = (if x < 0.0 { '-' } else { ' ' }, WHOLES as i32 - 1 - first as i32);
        let (units, fraction) = digits[first..][..=decimals].split_at(1);
        format!("{:>width$}", format!("{sign}{units}.{fraction}E{exponent:+00$}", self.exponent_digits + 1))
    }

    fn is_written_correctly_rounded(&self) {
        let line = |dice: &mut Dice| {
            let most = dice.pick(&[4, 10, 30]);
            format!("{} {} {}", self.value(dice), dice.below(40), dice.below(most))
        };
        let expected = |line: &str| {
            let numbers: Vec<i64> = line.split(' ').map(|number| number.parse().unwrap()).collect();
            let (x, width, decimals) =
                ((self.value_of)(numbers[0]), numbers[1] as usize, numbers[2] as usize);
            let (fixed, floating) = (self.fixed(x, width, decimals), self.floating(x, width));
            format!("{fixed}|{floating}|{fixed:.255}|{floating}|{fixed:.7}")
        };
        let body = format!(
            "readln(n, w, d); {}(x) := n; write(x:w:d, '|', x:w);
            str(x:w:d, s); write('|', s); str(x:w, s); write('|', s); str(x:w:d, cut); writeln('|', cut)",
            self.bits
        );
        // With a `text` in the program, output goes a character at a time.
        for more in ["", "; f: text"] {
            let variables =
                format!("n: {}; x: {}; w, d: integer; s: string; cut: string[7]{more}", self.bits, self.name);
            for_all_lines(&variables, &body, line, expected);
        }
    }

    /// A numeral of at most `length` significant digits, which is often at or beside the middle between two values.
    fn numeral(&self, dice: &mut Dice, length: usize) -> String {
        let value = self.value(dice);
        let [x, next] = [value, value + 1].map(self.value_of);
        match dice.below(4) {
            0 => format!("{x:e}"),
            1 => format!("{x:.*E}", dice.below(25)),
            2 if next.is_finite() => {
                let (mut digits, other, mut carry) = (exact_digits(x), exact_digits(next), 0);
                // Five times the sum is ten times the mean.
                for (digit, other) in digits.iter_mut().zip(other).rev() {
                    carry += 5 * (*digit - b'0' + other - b'0');
                    (*digit, carry) = (b'0' + carry % 10, carry / 10);
                }
                let first = first_significant(&digits).unwrap();
                let middle = std::str::from_utf8(&digits[first..]).unwrap().trim_end_matches('0');
                let (tail, exponent) = (dice.pick(&["", "", "0000000001"]), WHOLES as i32 - 1 - first as i32);
                format!("0.{:.length$}e{exponent}", format!("{middle}{tail}"))
            }
            _ => format!("{}.{}e{}", bits(dice, 'l'), dice.below(1000), dice.range(-345..=310)),
        }
    }

    fn is_read_correctly_rounded(&self) {
        let variables = format!("x: {}; s: string; code: integer", self.name);
        let finite = |dice: &mut Dice| {
            Some(self.numeral(dice, 1000)).filter(|text| (self.parse)(text).is_some()).unwrap_or("0".into())
        };
        let expected = |line: &str| (self.parse)(line).map_or("refused".into(), |bits| bits.to_string());
        for_all_lines(&variables, &format!("readln(x); writeln({}(x))", self.bits), finite, expected);
        let body = format!(
            "readln(s); val(s, x, code); if code = 0 then writeln({}(x)) else writeln('refused')",
            self.bits
        );
        for_all_lines(&variables, &body, |dice| self.numeral(dice, 245), expected);
    }
}

#[test]
fn reals_are_written_correctly_rounded() {
    SINGLE.is_written_correctly_rounded();
}

#[test]
fn doubles_are_written_correctly_rounded() {
    DOUBLE.is_written_correctly_rounded();
}

#[test]
fn reals_are_read_correctly_rounded() {
    SINGLE.is_read_correctly_rounded();
}

#[test]
fn doubles_are_read_correctly_rounded() {
    DOUBLE.is_read_correctly_rounded();
}

#[test]
fn long_integers_are_read_and_written() {
    let line = |dice: &mut Dice| format!("{} {} {}", bits(dice, 'l'), bits(dice, 'q') as u64, dice.below(25));
    let expected = |line: &str| {
        let [l, q, width] = line.split(' ').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let width: usize = width.parse().unwrap();
        format!("{l}|{q}|{l:>width$}|{q:>width$}|{l:>width$}|{q}")
    };
    let body = "readln(l, q, w); write(l, '|', q, '|', l:w, '|', q:w);
        str(l:w, s); write('|', s); str(q, s); writeln('|', s)";
    for_all_lines("l: int64; q: qword; w: integer; s: string", body, line, expected);
}

#[test]
fn val_takes_just_the_long_integers_that_fit() {
    let line = |dice: &mut Dice| {
        let size = (u128::from(bits(dice, 'q') as u64) << dice.pick(&[0, 0, 1, 4])) + dice.pick(&[0, 1]);
        match dice.below(6) {
            0 | 1 => format!("{size:00$}", dice.below(25)),
            2 => format!("-{size}"),
            3 => format!("${size:x}"),
            4 => format!("&{size:o}"),
            _ => format!("%{size:b}"),
        }
    };
    let expected = |line: &str| {
        let base = [('$', 16), ('&', 8), ('%', 2)].into_iter().find(|(mark, _)| line.starts_with(*mark));
        let value =
            base.map_or_else(|| line.parse(), |(_, base)| i128::from_str_radix(&line[1..], base)).unwrap();
        let unsigned = u64::try_from(value).ok();
        // In another base, any 64 bits make an `int64`.
        let signed = if base.is_some() { unsigned.map(u64::cast_signed) } else { value.try_into().ok() };
        let shown = [signed.map(i128::from), unsigned.map(i128::from)];
        shown.map(|it| it.map_or("refused".into(), |it| it.to_string())).join(" ")
    };
    let body = "readln(s); val(s, l, code); if code = 0 then write(l, ' ') else write('refused ');
        val(s, q, code); if code = 0 then writeln(q) else writeln('refused')";
    for_all_lines("l: int64; q: qword; code: integer; s: string", body, line, expected);
}
