//! Rust functions as imports: a list of them in the type system, so that it needs no heap.

use core::marker::PhantomData;
use core::task::Poll;

use super::request::Request;
use super::scalar::Domain;
use crate::interface::{Import, Signature};
use crate::{Error, ImportParameter, Name, RunError, ToScript};

/// The cell that answers an import, unless it is to be answered later.
type Served<E> = Result<Poll<i32>, RunError<E>>;

/// What an [`ImportFn`] returns. Only this crate implements it.
///
/// | Rust | meaning |
/// | --- | --- |
/// | any [`ToScript`] | the result, or `()` for a procedure |
/// | `Result<R, E>` | `Err` ends the run, and comes back as [`RunError::Import`] |
/// | `Poll<R>` | `Pending` suspends the script. The next run calls the function again, unless [`Machine::answer`](crate::Machine::answer) came first |
///
#[doc = example!("procedure sleep_until(time: integer); external; begin sleep_until(100) end.")]
/// use core::task::Poll;
///
/// let sleep_until = |now: &mut i32, time: i32| if *now < time { Poll::Pending } else { Poll::Ready(()) };
/// let mut host = Host::new().import("sleep_until", sleep_until);
/// assert_eq!(host.run(&mut machine, &mut 99, 1000)?, Event::Import(0));
/// assert_eq!(host.run(&mut machine, &mut 100, 1000)?, Event::Done);
/// # Ok::<(), RunError>(())
/// ```
pub trait Reply<E> {
    #[doc(hidden)]
    type Value: ToScript;

    #[doc(hidden)]
    fn value(self) -> Result<Poll<Self::Value>, Failed<E>>;
}

/// The error of an import. That it cannot be named elsewhere seals [`Reply`].
pub struct Failed<E>(E);

impl<T: ToScript, E> Reply<E> for T {
    type Value = T;

    fn value(self) -> Result<Poll<T>, Failed<E>> {
        Ok(Poll::Ready(self))
    }
}

impl<R: Reply<E>, E, Cause: Into<E>> Reply<E> for Result<R, Cause> {
    type Value = R::Value;

    fn value(self) -> Result<Poll<R::Value>, Failed<E>> {
        self.map_err(|cause| Failed(cause.into()))?.value()
    }
}

impl<R: Reply<E>, E> Reply<E> for Poll<R> {
    type Value = R::Value;

    fn value(self) -> Result<Poll<R::Value>, Failed<E>> {
        if let Poll::Ready(reply) = self { reply.value() } else { Ok(Poll::Pending) }
    }
}

/// A closure or function that can serve an import: it takes `&mut C`, then up to eight
/// [`ImportParameter`]s, and returns a [`Reply`]. `Shape` is inferred. Only this crate implements it.
///
#[doc = example!("function add(a, b: integer): integer; external; begin assert(add(1, 2) = 3) end.")]
/// fn add(_: &mut (), a: i32, b: i32) -> i32 {
///     a.saturating_add(b)
/// }
/// Host::new().import("add", add).finish(&mut machine, &mut (), 100)?;
/// # Ok::<(), RunError>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "this function cannot serve an import",
    note = "it takes `&mut {C}` and then the script's parameters; give each of a closure's parameters its type",
    note = "if it returns a `Result`, the error must convert to `{E}`: see `Host::with_error`"
)]
pub trait ImportFn<C, E, Shape> {
    #[doc(hidden)]
    fn accepts(signature: Signature<'_>) -> bool;

    #[doc(hidden)]
    fn serve(&mut self, context: &mut C, request: &Request<'_>, result: &Domain) -> Served<E>;
}

macro_rules! import_fn {
    ($count:literal: $($parameter:ident $position:tt),*) => {
        // The first bound on `F` lets the parameters be inferred; the second lets them borrow.
        impl<C, E, F, R, $($parameter: ImportParameter),*> ImportFn<C, E, fn($($parameter),*) -> R> for F
        where
            F: FnMut(&mut C, $($parameter),*) -> R,
            F: for<'a> FnMut(&mut C, $($parameter::Borrowing<'a>),*) -> R,
            R: Reply<E>,
        {
            fn accepts(Signature { mut parameters, result, .. }: Signature<'_>) -> bool {
                $((!$parameter::IS_ARGUMENT || parameters.next().is_some_and(|it| $parameter::accepts(&it))) &&)*
                    parameters.next().is_none()
                    && result.map_or(R::Value::NOTHING, |ty| R::Value::fits(&ty))
            }

            #[inline]
            fn serve(&mut self, context: &mut C, request: &Request<'_>, result: &Domain) -> Served<E> {
                #[allow(non_snake_case, clippy::too_many_arguments)]
                fn call<C, R, $($parameter),*>(
                    function: &mut impl FnMut(&mut C, $($parameter),*) -> R,
                    context: &mut C,
                    $($parameter: $parameter),*
                ) -> R {
                    function(context, $($parameter),*)
                }
                let (_cell, mut _skipped) = (&mut 0, 0);
                let reply = call::<C, R, $($parameter::Borrowing<'_>),*>(
                    self,
                    context,
                    $({
                        let position = $position - _skipped;
                        _skipped += usize::from(!$parameter::IS_ARGUMENT);
                        $parameter::take(request, position, _cell)?
                    }),*
                );
                match reply.value().map_err(|Failed(error)| RunError::Import(error))? {
                    Poll::Ready(value) => Ok(Poll::Ready(request.deliver(result, value)?)),
                    Poll::Pending => Ok(Poll::Pending),
                }
            }
        }
    };
}

import_fn!(0:);
for_tuples!(import_fn);

/// The functions that a [`Host`](crate::Host) has bound. It lets a function return a host, whose
/// full type cannot be written. Only this crate implements it.
///
/// ```
/// use pmachine_core::{Host, Imports};
///
/// struct Board { heater: bool }
///
/// fn host() -> Host<Board, impl Imports<Board>> {
///     Host::new().import("heater", |board: &mut Board, on: bool| board.heater = on)
/// }
/// # host();
/// ```
pub trait Imports<C, E = Error> {
    /// Forgets which import each function serves.
    #[doc(hidden)]
    fn unlink(&mut self);

    /// Has the function of that name serve the import with this index.
    #[doc(hidden)]
    fn link(&mut self, index: u16, import: Import<'_>) -> Result<(), Error>;

    #[doc(hidden)]
    fn serve(&mut self, context: &mut C, request: &Request<'_>) -> Served<E>;
}

impl<C, E> Imports<C, E> for () {
    fn unlink(&mut self) {}

    fn link(&mut self, _: u16, import: Import<'_>) -> Result<(), Error> {
        Err(Error::MissingImport { name: Name::new(import.name) })
    }

    /// Only code that calls an import which its image does not declare comes here.
    fn serve(&mut self, _: &mut C, _: &Request<'_>) -> Served<E> {
        Err(Error::MissingImport { name: Name::new("") }.into())
    }
}

/// A function, and those that were bound before it.
pub struct Bound<F, Shape, Rest> {
    name: &'static str,
    function: F,
    /// The import that it serves in the linked program.
    index: Option<u16>,
    result: Domain,
    rest: Rest,
    shape: PhantomData<Shape>,
}

impl<F, Shape, Rest> Bound<F, Shape, Rest> {
    pub(crate) fn new(name: &'static str, function: F, rest: Rest) -> Self {
        Self { name, function, index: None, result: Domain::NONE, rest, shape: PhantomData }
    }
}

impl<C, E, Shape, F: ImportFn<C, E, Shape>, Rest: Imports<C, E>> Imports<C, E> for Bound<F, Shape, Rest> {
    fn unlink(&mut self) {
        self.index = None;
        self.rest.unlink();
    }

    fn link(&mut self, index: u16, import: Import<'_>) -> Result<(), Error> {
        if self.index.is_some() || !import.is_named(self.name) {
            return self.rest.link(index, import);
        }
        self.index = Some(index);
        self.result = import.signature.result.as_ref().map_or(Domain::NONE, Domain::of);
        match F::accepts(import.signature) {
            true => Ok(()),
            false => Err(Error::WrongSignature { name: Name::new(import.name) }),
        }
    }

    #[inline]
    fn serve(&mut self, context: &mut C, request: &Request<'_>) -> Served<E> {
        match self.index == Some(request.index) {
            true => self.function.serve(context, request, &self.result),
            false => self.rest.serve(context, request),
        }
    }
}
