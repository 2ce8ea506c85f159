//! A type for each Pascal type, which says how its values cross.

use core::marker::PhantomData;

use super::cursor::length_places;
use super::{Cursor, Extent, Fault};
use crate::bindings::FixedString;

/// How a value lies in a script's memory.
pub trait Shape {
    /// What the firmware sees.
    type Value;

    /// Its room.
    const EXTENT: Extent;

    /// Reads it. What lies outside the type gives its least value.
    fn read(cursor: &mut Cursor, bytes: &[u8]) -> Self::Value;

    /// Writes it.
    ///
    /// # Errors
    /// A part is not of its type. Those before it have been written.
    fn write(value: &Self::Value, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault>;
}

/// The value that has zeros, or else the least, in all its parts.
pub fn least<S: Shape>() -> S::Value {
    S::read(&mut { Cursor::NOWHERE }, &[])
}

/// A shape of one cell, which crosses by value.
pub trait Scalar: Shape {
    /// The value of a cell.
    ///
    /// # Errors
    /// It lies outside the type.
    fn value(cell: i32) -> Result<Self::Value, Fault>;

    /// The cell for a value.
    ///
    /// # Errors
    /// The same.
    fn cell(value: Self::Value) -> Result<i32, Fault>;
}

/// Checks that a cell lies between the bounds. They may be the bits of two cardinals.
///
/// # Errors
/// It does not.
#[inline(always)]
pub fn within(cell: i32, low: i32, high: i32) -> Result<i32, Fault> {
    if cell.wrapping_sub(low) as u32 <= high.wrapping_sub(low) as u32 {
        Ok(cell)
    } else {
        Err(Fault::OutOfRange)
    }
}

const CELL: Extent = Extent { units: 1, cells: 1, is_packed: false };

/// A Rust type whose values are ordinals.
pub trait Cellular: Copy {
    /// The bounds of the type, if any cell gives some value of it.
    const WHOLE: Option<(i64, i64)> = None;

    /// The value of a cell that has been checked.
    fn from_cell(cell: i32) -> Self;

    /// Its cell.
    fn to_cell(self) -> i32;
}

macro_rules! cellular {
    ($($rust:ty: $low:expr, $high:expr, $from_cell:expr;)*) => {$(
        impl Cellular for $rust {
            const WHOLE: Option<(i64, i64)> = Some(($low as i64, $high as i64));

            #[inline(always)]
            fn from_cell(cell: i32) -> Self {
                $from_cell(cell)
            }

            #[inline(always)]
            fn to_cell(self) -> i32 {
                self as i32
            }
        }
    )*};
}

cellular! {
    i8: i8::MIN, i8::MAX, |cell| cell as i8;
    i16: i16::MIN, i16::MAX, |cell| cell as i16;
    i32: i32::MIN, i32::MAX, |cell| cell;
    u8: 0, u8::MAX, |cell| cell as u8;
    u16: 0, u16::MAX, |cell| cell as u16;
    u32: 0, u32::MAX, |cell| cell as u32;
    bool: 0, 1, |cell| cell != 0;
}

/// An integer, character, boolean or enumeration between two bounds.
pub struct Ordinal<T, const LOW: i64, const HIGH: i64>(PhantomData<T>);

impl<T: Cellular, const LOW: i64, const HIGH: i64> Ordinal<T, LOW, HIGH> {
    #[inline(always)]
    fn check(cell: i32) -> Result<i32, Fault> {
        if T::WHOLE == Some((LOW, HIGH)) { Ok(cell) } else { within(cell, LOW as i32, HIGH as i32) }
    }
}

impl<T: Cellular, const LOW: i64, const HIGH: i64> Shape for Ordinal<T, LOW, HIGH> {
    type Value = T;

    const EXTENT: Extent = CELL;

    fn read(cursor: &mut Cursor, bytes: &[u8]) -> T {
        T::from_cell(Self::check(cursor.take(bytes)).unwrap_or(LOW as i32))
    }

    fn write(value: &T, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault> {
        Self::cell(*value).map(|cell| cursor.put(bytes, cell))
    }
}

impl<T: Cellular, const LOW: i64, const HIGH: i64> Scalar for Ordinal<T, LOW, HIGH> {
    #[inline(always)]
    fn value(cell: i32) -> Result<T, Fault> {
        Self::check(cell).map(T::from_cell)
    }

    #[inline(always)]
    fn cell(value: T) -> Result<i32, Fault> {
        Self::check(value.to_cell())
    }
}

/// A `real`.
pub struct Real;

impl Shape for Real {
    type Value = f32;

    const EXTENT: Extent = CELL;

    fn read(cursor: &mut Cursor, bytes: &[u8]) -> f32 {
        f32::from_bits(cursor.take(bytes) as u32)
    }

    fn write(value: &f32, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault> {
        Self::cell(*value).map(|cell| cursor.put(bytes, cell))
    }
}

impl Scalar for Real {
    #[inline(always)]
    fn value(cell: i32) -> Result<f32, Fault> {
        Ok(f32::from_bits(cell as u32))
    }

    #[inline(always)]
    fn cell(value: f32) -> Result<i32, Fault> {
        // By its bits, which needs no routine for reals.
        let cell = value.to_bits() as i32;
        if cell >> 23 & 0xff == 0xff { Err(Fault::NotFinite) } else { Ok(cell) }
    }
}

/// An `int64`, a `qword` or a `double`.
pub struct Wide<T>(PhantomData<T>);

macro_rules! wide {
    ($($rust:ty: $is_finite:expr;)*) => {$(
        impl Shape for Wide<$rust> {
            type Value = $rust;

            const EXTENT: Extent = Extent { units: 2, cells: 2, is_packed: false };

            fn read(cursor: &mut Cursor, bytes: &[u8]) -> $rust {
                bytemuck::cast([cursor.take(bytes), cursor.take(bytes)])
            }

            fn write(value: &$rust, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault> {
                let halves: [i32; 2] = bytemuck::cast(*value);
                $is_finite(halves[1]).then(|| halves.into_iter().for_each(|half| cursor.put(bytes, half))).ok_or(Fault::NotFinite)
            }
        }
    )*};
}

wide! {
    i64: |_| true;
    u64: |_| true;
    f64: |high: i32| high >> 20 & 0x7ff != 0x7ff;
}

/// A `string[N]`.
pub struct Str<const N: usize>;

impl<const N: usize> Shape for Str<N> {
    type Value = FixedString<N>;

    const EXTENT: Extent = {
        let units = (length_places(N) + N) as u32;
        Extent { units, cells: units, is_packed: false }
    };

    fn read(cursor: &mut Cursor, bytes: &[u8]) -> FixedString<N> {
        FixedString::filled(|text| cursor.take_string(bytes, text))
    }

    fn write(value: &FixedString<N>, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault> {
        cursor.put_string(bytes, N, value)
    }
}

/// An array of `N` elements.
pub struct Array<S, const N: usize>(PhantomData<S>);

impl<S: Shape, const N: usize> Shape for Array<S, N> {
    type Value = [S::Value; N];

    const EXTENT: Extent =
        Extent { units: S::EXTENT.units * N as u32, cells: S::EXTENT.cells * N as u32, is_packed: false };

    fn read(cursor: &mut Cursor, bytes: &[u8]) -> Self::Value {
        core::array::from_fn(|_| S::read(cursor, bytes))
    }

    fn write(value: &Self::Value, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault> {
        value.iter().try_for_each(|element| S::write(element, cursor, bytes))
    }
}

/// What has a byte for each scalar, unless the script is for machine 1.
pub struct Packed<S>(PhantomData<S>);

impl<S: Shape> Shape for Packed<S> {
    type Value = S::Value;

    const EXTENT: Extent =
        Extent { units: S::EXTENT.units, cells: S::EXTENT.units.div_ceil(4), is_packed: true };

    fn read(cursor: &mut Cursor, bytes: &[u8]) -> S::Value {
        cursor.packed(|cursor| S::read(cursor, bytes))
    }

    fn write(value: &S::Value, cursor: &mut Cursor, bytes: &mut [u8]) -> Result<(), Fault> {
        cursor.packed(|cursor| S::write(value, cursor, bytes))
    }
}
