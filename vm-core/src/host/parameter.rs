//! What a Rust function that serves an import can take: values, and typed views.

use core::fmt::{self, Write};
use core::marker::PhantomData;
use core::ops::Deref;

use super::request::Request;
use crate::interface::{Parameter, Type};
use crate::{Error, FromScript, ToScript, View};

/// A parameter of an [`ImportFn`](crate::ImportFn). Only this crate implements it.
///
/// | Rust | script |
/// | --- | --- |
/// | any [`FromScript`] | a value or `const` parameter, copied |
/// | [`Text`] | a string, or an array of characters |
/// | [`Array<T>`] | an array or open array of `T` |
/// | [`Var<T>`] | a `var` parameter |
/// | [`View`] | anything |
/// | [`Caller`](crate::Caller) | nothing: it tells which task calls |
///
#[doc = example!("procedure show(n: integer; b: boolean); external; begin show(3, true) end.")]
/// let mut host = Host::new().import("show", |sum: &mut i32, n: i32, b: View| b.get().map(|b: bool| *sum = n + b as i32));
/// let mut sum = 0;
/// host.finish(&mut machine, &mut sum, 100)?;
/// assert_eq!(sum, 4);
/// # Ok::<(), RunError>(())
/// ```
pub trait ImportParameter {
    #[doc(hidden)]
    type Borrowing<'a>;

    /// Whether it stands for a parameter of the script.
    #[doc(hidden)]
    const IS_ARGUMENT: bool = true;

    #[doc(hidden)]
    fn accepts(parameter: &Parameter<'_>) -> bool;

    /// The argument at `position`. `cell` is its first cell, and is moved past its last.
    #[doc(hidden)]
    fn take<'a>(
        request: &Request<'a>,
        position: usize,
        cell: &mut usize,
    ) -> Result<Self::Borrowing<'a>, Error>;
}

impl<T: FromScript> ImportParameter for T {
    type Borrowing<'a> = T;

    fn accepts(parameter: &Parameter<'_>) -> bool {
        !parameter.var && T::fits(&parameter.ty)
    }

    #[inline]
    fn take(request: &Request<'_>, position: usize, cell: &mut usize) -> Result<T, Error> {
        let Some(from_cell) = T::FROM_CELL else { return request.argument(position, cell)?.get() };
        *cell += 1;
        Ok(from_cell(request.cell(*cell - 1)))
    }
}

impl ImportParameter for View<'_> {
    type Borrowing<'a> = View<'a>;

    fn accepts(_: &Parameter<'_>) -> bool {
        true
    }

    fn take<'a>(request: &Request<'a>, position: usize, cell: &mut usize) -> Result<View<'a>, Error> {
        request.argument(position, cell)
    }
}

/// Makes a type that wraps a view a parameter, and lets it be used as that view.
macro_rules! typed_view {
    ($name:ident $(<$element:ident>)?, $accepts:expr) => {
        impl$(<$element: FromScript>)? ImportParameter for $name<'_, $($element)?> {
            type Borrowing<'a> = $name<'a, $($element)?>;

            fn accepts(parameter: &Parameter<'_>) -> bool {
                $accepts(parameter.var, &parameter.ty)
            }

            fn take<'a>(request: &Request<'a>, position: usize, cell: &mut usize) -> Result<Self::Borrowing<'a>, Error> {
                Ok($name(request.argument(position, cell)?, $(PhantomData::<$element>)?))
            }
        }

        impl<'a, $($element)?> Deref for $name<'a, $($element)?> {
            type Target = View<'a>;

            fn deref(&self) -> &View<'a> {
                &self.0
            }
        }
    };
}

/// A view of a string or an array of characters. `Display` reads its bytes as UTF-8.
///
#[doc = example!("procedure log(const line: string); external; begin log('warm') end.")]
/// let mut host = Host::new().import("log", |uart: &mut Vec<u8>, line: Text| uart.extend(line.bytes()));
/// let mut uart = Vec::new();
/// host.finish(&mut machine, &mut uart, 100)?;
/// assert_eq!(uart, b"warm");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Text<'a>(View<'a>);

typed_view!(Text, |_, ty| <str as ToScript>::fits(ty));

impl<'a> View<'a> {
    /// It as text.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.variable("name")?.text()?.to_string(), "pump");
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// It is neither a string nor an array of characters.
    pub fn text(&self) -> Result<Text<'a>, Error> {
        if <str as ToScript>::fits(self.ty()) { Ok(Text(self.clone())) } else { Err(self.wrong_type()) }
    }
}

impl<'a> Text<'a> {
    /// Its characters.
    pub fn bytes(&self) -> impl ExactSizeIterator<Item = u8> + Clone + use<'a> {
        self.0.part_cells().map(|cell| cell as u8)
    }

    /// Copies as much as fits into `buffer`, and gives that up to the first byte that is not UTF-8.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.variable("name")?.text()?.to_str(&mut [0; 16]), "pump");
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn to_str<'b>(&self, buffer: &'b mut [u8]) -> &'b str {
        let count = buffer.iter_mut().zip(self.bytes()).map(|(to, byte)| *to = byte).count();
        buffer.get(..count).and_then(|bytes| bytes.utf8_chunks().next()).map_or("", |chunk| chunk.valid())
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = self.bytes();
        while bytes.len() > 0 {
            let mut ahead = [0; 4];
            ahead.iter_mut().zip(bytes.clone()).for_each(|(to, byte)| *to = byte);
            let first = ahead.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            f.write_char(first.unwrap_or(char::REPLACEMENT_CHARACTER))?;
            bytes.nth(first.map_or(0, |first| first.len_utf8() - 1));
        }
        Ok(())
    }
}

/// A view of an array or open array of `T`. If the parameter is `var`, it can be written as a [`View`].
///
#[doc = example!("function sum(const a: array of integer): integer; external; begin assert(sum([1, 2]) = 3) end.")]
/// let mut host = Host::new().import("sum", |_: &mut (), a: Array<i32>| a.iter().sum::<Result<i32, _>>());
/// host.finish(&mut machine, &mut (), 100)?;
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Array<'a, T>(View<'a>, PhantomData<T>);

typed_view!(Array<T>, |_, ty: &Type<'_>| ty.element().is_some_and(|element| T::fits(&element)));

impl<T: FromScript> Array<'_, T> {
    /// Its elements. Reading one of this crate's scalars cannot fail.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Result<T, Error>> {
        let mut cells = self.0.part_cells();
        (0..self.0.len()).map(move |position| match T::FROM_CELL {
            Some(from_cell) => Ok(from_cell(cells.next().unwrap_or(0))),
            None => self.0.part(position)?.get(),
        })
    }
}

/// A view of a `var` parameter that holds a `T`; with no `T`, of any `var` parameter.
///
#[doc = example!("procedure bump(var n: integer); external; var x: integer; begin bump(x); assert(x = 1) end.")]
/// let mut host = Host::new().import("bump", |_: &mut (), n: Var<i32>| n.set(n.get()? + 1));
/// host.finish(&mut machine, &mut (), 100)?;
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Var<'a, T = ()>(View<'a>, PhantomData<T>);

typed_view!(Var<T>, |var, ty| var && T::fits(ty));

impl<T: FromScript> Var<'_, T> {
    /// Reads it.
    ///
    /// # Errors
    /// As for [`View::get`].
    pub fn get(&self) -> Result<T, Error> {
        self.0.get()
    }
}
