//! Which task calls an import.

use super::request::Request;
use crate::interface::Parameter;
use crate::{Error, ImportParameter};

/// Tells an import which task calls it, so that it can keep a timer for each. An import that `waits` is given one. In
/// an [`ImportFn`](crate::ImportFn) it is a parameter that stands for none of the script's.
///
#[doc = example!("procedure mark; external; procedure a; task; begin mark end; begin mark end.")]
/// let mut host = Host::new().import("mark", |seen: &mut Vec<_>, caller: Caller| seen.push(caller.task()));
/// let mut seen = Vec::new();
/// host.poll(&mut machine, &mut seen, 100)?;
/// assert_eq!(seen, [None, Some(0)]);
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caller(pub(crate) Option<u8>);

impl Caller {
    /// Its index among the program's tasks. The main program and the exports have none.
    pub fn task(self) -> Option<usize> {
        self.0.map(usize::from)
    }
}

impl ImportParameter for Caller {
    type Borrowing<'a> = Self;

    const IS_ARGUMENT: bool = false;

    fn accepts(_: &Parameter<'_>) -> bool {
        true
    }

    fn take(request: &Request<'_>, _: usize, _: &mut usize) -> Result<Self, Error> {
        Ok(request.caller)
    }
}
