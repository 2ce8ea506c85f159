//! The Rust types that cross between host and script.

use super::scalar::{Domain, Scalar, class};
use super::wide::{self, Number};
use crate::interface::Type;
use crate::{Error, Value, View};

/// A Rust value that can be given to a script.
///
/// | Rust | script |
/// | --- | --- |
/// | any integer up to 64 bits | an integer, `int64`, `qword`, subrange or enumeration whose range has the value |
/// | `f32`, `f64` | `real` or `double`, if finite |
/// | `bool` | `boolean` |
/// | `char`, `u8` | `char` |
/// | `str` | a string with room for its bytes, or an array of as many characters |
/// | `[T]`, `[T; N]` | an array of that length, or an open array |
/// | a tuple | a record, field by field |
/// | [`Value`] | the value that it is |
/// | `()` | the result of a procedure |
///
#[doc = example!()]
/// struct Reading { channel: u8, level: i32 }
///
/// impl ToScript for Reading {
///     fn write(&self, place: &View) -> Result<(), Error> {
///         place.field("channel")?.set(self.channel)?;
///         place.field("level")?.set(self.level)
///     }
/// }
/// machine.set("last", Reading { channel: 2, level: 40 })?;
/// assert_eq!(machine.get::<(u8, i32)>("last")?, (2, 40));
/// # Ok::<(), RunError>(())
/// ```
pub trait ToScript {
    /// Writes the value. It may be called twice: first to check it, with a view that stores nothing.
    ///
    /// # Errors
    /// It does not suit the place.
    fn write(&self, place: &View<'_>) -> Result<(), Error>;

    /// Whether a value could suit this type. An import whose result cannot is refused before the run.
    fn fits(_ty: &Type<'_>) -> bool {
        true
    }

    /// How many elements it has as an open array.
    fn elements(&self) -> usize {
        0
    }

    /// Whether it stands for no value.
    #[doc(hidden)]
    const NOTHING: bool = false;

    /// A scalar can be checked and stored without a view.
    #[doc(hidden)]
    fn scalar(&self) -> Option<Scalar> {
        None
    }
}

/// A Rust value that can be read from a script.
///
/// The types are the owned ones of [`ToScript`], but for `isize` and `usize`. `i64` and `u64` need the feature
/// `int64`, and `f64` needs `double`. `()` reads nothing from anything.
///
/// As a parameter of an import, an integer type must hold the whole declared range.
///
#[doc = example!()]
/// struct Level(i32);
///
/// impl FromScript for Level {
///     fn read(view: &View) -> Result<Self, Error> {
///         view.field("level")?.get().map(Level)
///     }
/// }
/// assert_eq!(machine.get::<Level>("last")?.0, 0);
/// # Ok::<(), RunError>(())
/// ```
pub trait FromScript: Sized {
    /// Reads the value.
    ///
    /// # Errors
    /// The view holds no such value.
    fn read(view: &View<'_>) -> Result<Self, Error>;

    /// Whether every value of this type can be read. An import whose parameter cannot is refused
    /// before the run.
    fn fits(_ty: &Type<'_>) -> bool {
        true
    }

    /// Whether it stands for no value.
    #[doc(hidden)]
    const NOTHING: Option<Self> = None;

    /// How to read a scalar that is known to fit, without a view.
    #[doc(hidden)]
    const FROM_CELL: Option<fn(i32) -> Self> = None;
}

macro_rules! to_scalar {
    ($($rust:ty: $classes:expr, $value:expr, $number:expr;)*) => {$(
        impl ToScript for $rust {
            fn write(&self, place: &View<'_>) -> Result<(), Error> {
                match place.ty().is_wide() {
                    true => place.put_wide($number(*self)),
                    false => self.scalar().map_or(Ok(()), |scalar| place.put_scalar(scalar)),
                }
            }

            fn fits(ty: &Type<'_>) -> bool {
                Domain::of(ty).class & $classes != 0 || wide::takes(ty, $classes)
            }

            #[inline]
            fn scalar(&self) -> Option<Scalar> {
                Some(Scalar { classes: $classes, value: $value(*self) })
            }
        }
    )*};
}

/// No range of one cell reaches the greatest `i64`, so a greater value is still refused.
fn saturated(integer: impl TryInto<i64>) -> i64 {
    integer.try_into().unwrap_or(i64::MAX)
}

fn signed(integer: impl Into<i64>) -> Number {
    Number::Signed(integer.into())
}

to_scalar! {
    i8: class::INTEGER, i64::from, signed;
    i16: class::INTEGER, i64::from, signed;
    i32: class::INTEGER, i64::from, signed;
    i64: class::INTEGER, i64::from, signed;
    isize: class::INTEGER, saturated, |integer| Number::Signed(integer as i64);
    u8: class::INTEGER | class::CHAR, i64::from, signed;
    u16: class::INTEGER, i64::from, signed;
    u32: class::INTEGER, i64::from, signed;
    u64: class::INTEGER, saturated, Number::Unsigned;
    usize: class::INTEGER, saturated, |unsigned| Number::Unsigned(unsigned as u64);
    bool: class::BOOLEAN, i64::from, |_| Number::Other;
    char: class::CHAR, |character| i64::from(character as u32), |_| Number::Other;
    f32: class::REAL, |real: f32| i64::from(real.to_bits()), |real: f32| Number::Real(real.into());
    f64: class::REAL, |real| i64::from((real as f32).to_bits()), Number::Real;
}

macro_rules! from_scalar {
    ($($rust:ty: $class:expr, $low:expr, $high:expr, $from_cell:expr;)*) => {$(
        impl FromScript for $rust {
            fn read(view: &View<'_>) -> Result<Self, Error> {
                view.scalar_within(&Domain { class: $class, low: $low as i64, high: $high as i64 }).map($from_cell)
            }

            fn fits(ty: &Type<'_>) -> bool {
                let declared = Domain::of(ty);
                declared.class & $class != 0 && declared.low >= $low as i64 && declared.high <= $high as i64
            }

            const FROM_CELL: Option<fn(i32) -> Self> = Some($from_cell);
        }
    )*};
}

from_scalar! {
    i8: class::INTEGER, i8::MIN, i8::MAX, |cell| cell as i8;
    i16: class::INTEGER, i16::MIN, i16::MAX, |cell| cell as i16;
    i32: class::INTEGER, i32::MIN, i32::MAX, |cell| cell;
    u8: class::INTEGER | class::CHAR, 0, u8::MAX, |cell| cell as u8;
    u16: class::INTEGER, 0, u16::MAX, |cell| cell as u16;
    u32: class::INTEGER, 0, u32::MAX, |cell| cell as u32;
    bool: class::BOOLEAN, 0, 1, |cell| cell != 0;
    char: class::CHAR, 0, u8::MAX, |cell| char::from(cell as u8);
    f32: class::REAL, 0, u32::MAX, |cell| f32::from_bits(cell as u32);
}

impl ToScript for Value {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        if place.ty().is_wide() { place.put_wide((*self).into()) } else { place.put_scalar((*self).into()) }
    }

    fn fits(ty: &Type<'_>) -> bool {
        ty.is_single()
    }

    fn scalar(&self) -> Option<Scalar> {
        Some((*self).into())
    }
}

impl FromScript for Value {
    fn read(view: &View<'_>) -> Result<Self, Error> {
        view.value()
    }

    fn fits(ty: &Type<'_>) -> bool {
        ty.is_single()
    }
}

impl ToScript for () {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        Err(place.wrong_type())
    }

    fn fits(_: &Type<'_>) -> bool {
        false
    }

    const NOTHING: bool = true;
}

impl FromScript for () {
    fn read(_: &View<'_>) -> Result<Self, Error> {
        Ok(())
    }

    const NOTHING: Option<Self> = Some(());
}

impl<T: ToScript + ?Sized> ToScript for &T {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        T::write(self, place)
    }

    fn fits(ty: &Type<'_>) -> bool {
        T::fits(ty)
    }

    fn elements(&self) -> usize {
        T::elements(self)
    }

    const NOTHING: bool = T::NOTHING;

    fn scalar(&self) -> Option<Scalar> {
        T::scalar(self)
    }
}

impl<T: ToScript> ToScript for [T] {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        place.ty().element().filter(T::fits).ok_or_else(|| place.wrong_type())?;
        place.expect_len(self.len(), true)?;
        self.iter().enumerate().try_for_each(|(position, element)| element.write(&place.part(position)?))
    }

    fn fits(ty: &Type<'_>) -> bool {
        ty.element().is_some_and(|element| T::fits(&element))
    }

    fn elements(&self) -> usize {
        self.len()
    }
}

impl<T: ToScript, const N: usize> ToScript for [T; N] {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        self.as_slice().write(place)
    }

    fn fits(ty: &Type<'_>) -> bool {
        <[T]>::fits(ty) && if ty.length_places() > 0 { N <= ty.parts() } else { N == ty.parts() }
    }

    fn elements(&self) -> usize {
        N
    }
}

impl<T: FromScript + Copy + Default, const N: usize> FromScript for [T; N] {
    fn read(view: &View<'_>) -> Result<Self, Error> {
        view.ty().element().ok_or_else(|| view.wrong_type())?;
        view.expect_len(N, false)?;
        let mut elements = [T::default(); N];
        for (position, element) in elements.iter_mut().enumerate() {
            *element = view.part(position)?.get()?;
        }
        Ok(elements)
    }

    fn fits(ty: &Type<'_>) -> bool {
        matches!(ty, Type::Array { .. }) && ty.parts() == N && ty.element().is_some_and(|ty| T::fits(&ty))
    }
}

impl ToScript for str {
    fn write(&self, place: &View<'_>) -> Result<(), Error> {
        if Self::fits(place.ty()) { self.as_bytes().write(place) } else { Err(place.wrong_type()) }
    }

    fn fits(ty: &Type<'_>) -> bool {
        <[char]>::fits(ty)
    }

    fn elements(&self) -> usize {
        self.len()
    }
}

macro_rules! record {
    ($count:literal: $($field:ident $position:tt),*) => {
        impl<$($field: ToScript),*> ToScript for ($($field,)*) {
            fn write(&self, place: &View<'_>) -> Result<(), Error> {
                place.expect_len($count, true)?;
                $(self.$position.write(&place.part($position)?)?;)*
                Ok(())
            }

            fn fits(ty: &Type<'_>) -> bool {
                ty.parts() == $count $(&& ty.part($position).is_some_and(|part| $field::fits(&part.ty)))*
            }
        }

        impl<$($field: FromScript),*> FromScript for ($($field,)*) {
            fn read(view: &View<'_>) -> Result<Self, Error> {
                view.expect_len($count, false)?;
                Ok(($(view.part($position)?.get::<$field>()?,)*))
            }

            fn fits(ty: &Type<'_>) -> bool {
                ty.parts() == $count $(&& ty.part($position).is_some_and(|part| $field::fits(&part.ty)))*
            }
        }
    };
}

for_tuples!(record);
