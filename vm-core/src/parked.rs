//! A machine that borrows its image only while it is used, so that the image's bytes can be replaced.

use core::ops::{Deref, DerefMut};

use crate::program::Identity;
use crate::state::{State, Status};
use crate::{Error, Machine, Program, STORE_MARGIN};

/// A [`Machine`] between its slices. It has no lifetime, so it can be a field of the same struct as the
/// buffer that holds its image.
///
#[doc = example!()]
/// struct Engine { image: Vec<u8>, machine: Parked<Store<2000>> }
///
/// let mut engine = Engine { image: image.clone(), machine: Parked::new(Store::new()) };
/// engine.machine.load(&Program::load(&engine.image)?)?;
/// assert_eq!(engine.machine.resume(&engine.image).unwrap().run(1000)?, Event::Done);
/// assert!(!engine.machine.is_busy());
/// assert_eq!(engine.machine.resume(&engine.image).unwrap().get::<i32>("total")?, 0);
/// assert!(engine.machine.resume(b"other bytes").is_none());
/// # Ok::<(), RunError>(())
/// ```
pub struct Parked<S> {
    identity: Option<Identity>,
    state: State,
    store: S,
}

impl<S> Parked<S> {
    /// A machine with no program.
    pub const fn new(store: S) -> Self {
        Self { identity: None, state: State::EMPTY, store }
    }

    /// As [`Machine::is_busy`].
    pub fn is_busy(&self) -> bool {
        !matches!(self.state.status, Status::Idle | Status::Trapped(_))
    }
}

impl<S: AsRef<[i32]> + AsMut<[i32]>> Parked<S> {
    /// The cells of its STORE, without the margin.
    pub fn cells(&self) -> usize {
        self.store.as_ref().len().saturating_sub(STORE_MARGIN)
    }

    /// As [`Machine::load`].
    ///
    /// # Errors
    /// The same.
    pub fn load(&mut self, program: &Program<'_>) -> Result<(), Error> {
        self.state = State::start(crate::machine::clear_for(program, self.store.as_mut())?);
        self.identity = Some(program.identity());
        Ok(())
    }

    /// The machine, for as long as `image` is borrowed. That takes a few hundred instructions, since the
    /// checksum is not worked out again: after changing the bytes, call [`Self::load`].
    ///
    /// It gives `None` if nothing is loaded, or if the header of `image` is not that of the program.
    pub fn resume<'a>(&'a mut self, image: &'a [u8]) -> Option<Resumed<'a>> {
        let program = Some(Program::reopen(image, self.identity?)?);
        let machine = Machine {
            program,
            state: self.state,
            store: self.store.as_mut(),
            #[cfg(feature = "native")]
            native: crate::native::Given::NOTHING,
        };
        Some(Resumed { machine, home: &mut self.state })
    }
}

/// A [`Parked`] machine in use. It is a [`Machine`], and is parked again when it is dropped.
pub struct Resumed<'a> {
    pub(crate) machine: Machine<'a, &'a mut [i32]>,
    pub(crate) home: &'a mut State,
}

impl<'a> Deref for Resumed<'a> {
    type Target = Machine<'a, &'a mut [i32]>;

    fn deref(&self) -> &Self::Target {
        &self.machine
    }
}

impl DerefMut for Resumed<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.machine
    }
}

impl Drop for Resumed<'_> {
    fn drop(&mut self) {
        // Only as parameters are the two known not to overlap; inline, this links `memmove`.
        #[inline(never)]
        fn copy(to: &mut State, from: &State) {
            *to = *from;
        }

        copy(self.home, &self.machine.state);
    }
}
