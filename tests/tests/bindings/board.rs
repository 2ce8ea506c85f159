//! The firmware's side of `everything`. `host-c/tests/board.c` is the same in C.

use std::task::Poll;

use pmachine_core::bindings::{Elements, ElementsMut, FixedString, StringMut};
use pmachine_core::{Caller, Output};

use crate::everything::{Imports, Mode, Pixel, Reading};

#[derive(Default)]
pub struct Board {
    pub lines: Vec<Vec<u8>>,
    /// Where each of those lay.
    pub places: Vec<usize>,
    pub output: Vec<u8>,
    pub calls: u32,
    pub dial: u8,
    pub received: Option<u8>,
    pub callers: Vec<Option<usize>>,
}

#[derive(Debug, PartialEq)]
pub struct Timeout;

impl Imports for Board {
    type Error = Timeout;

    fn add(&mut self, a: i32, b: i8) -> i32 {
        self.calls += 1;
        a.wrapping_add(b.into())
    }

    fn pick(&mut self, share: u8, how: Mode) -> Mode {
        assert!(share <= 100 && how != Mode::Off);
        if share > 0 { how } else { Mode::Off }
    }

    fn scale(&mut self, x: f32, negate: bool, letter: u8, big: u32) -> f32 {
        if (negate, letter, big) == (true, 200, 4_000_000_000) { -2.0 * x } else { f32::NAN }
    }

    fn dial(&mut self) -> u8 {
        self.dial
    }

    fn widen(&mut self, n: i64, x: f64) -> u64 {
        (n.unsigned_abs() as f64 / x) as u64
    }

    fn board_log(&mut self, line: &[u8]) {
        self.lines.push(line.into());
        self.places.push(line.as_ptr().addr());
    }

    fn rename(&mut self, mut name: StringMut<'_>) {
        assert!(name.capacity() == 8 && !name.push(" house, by the river"));
    }

    fn title(&mut self, length: i32, mut result: StringMut<'_>) {
        assert!(result.is_empty());
        result.set("x".repeat(length.clamp(0, 1000) as usize));
    }

    fn transfer(&mut self, sent: &[u8], received: &mut [u8]) {
        received.iter_mut().zip(sent).for_each(|(to, from)| *to = from.wrapping_add(1));
    }

    fn exchange(&mut self, a: &mut [u8; 6], b: &mut [u8; 6]) {
        std::mem::swap(a, b);
    }

    fn sum(&mut self, values: Elements<'_, i32>) -> i32 {
        assert!(
            values.get(values.len()).is_none()
                && values.iter().last() == values.get(values.len().wrapping_sub(1))
        );
        values.iter().fold(0, i32::wrapping_add)
    }

    fn brighten(&mut self, mut dots: ElementsMut<'_, Pixel>) {
        for at in 0..dots.len() {
            let dot = dots.get(at).unwrap();
            dots.set(at, Pixel { red: dot.red.wrapping_add(10), lit: true, ..dot }).unwrap();
        }
        assert!(dots.set(dots.len(), Pixel::default()).is_err());
    }

    fn latest(&mut self, count: &mut u8, before: &Reading) -> Reading {
        assert!((1..=8).contains(&before.channel));
        *count = count.wrapping_add(1);
        let (name, dot) = (FixedString::new("probe").unwrap(), Pixel { lit: true, ..Pixel::default() });
        Reading {
            channel: before.channel + 1,
            name,
            total: 5_000_000_000,
            dot,
            flags: [false, false, true],
            ..*before
        }
    }

    fn negate(&mut self, g: &mut [[i16; 3]; 2], extra: &[[i16; 3]; 2]) {
        g.as_flattened_mut()
            .iter_mut()
            .zip(extra.as_flattened())
            .for_each(|(cell, extra)| *cell = extra.wrapping_sub(*cell));
    }

    fn receive(&mut self, caller: Caller, ms: u16) -> Poll<Result<u8, Timeout>> {
        self.callers.push(caller.task());
        if ms == 0 {
            Poll::Ready(Err(Timeout))
        } else {
            self.received.take().map_or(Poll::Pending, |byte| Poll::Ready(Ok(byte)))
        }
    }

    fn output(&mut self, text: Output<'_>) {
        text.write(|byte| self.output.push(byte));
    }
}
