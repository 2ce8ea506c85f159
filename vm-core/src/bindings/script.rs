//! A machine, together with what its program's imports and exports are in an interface.

use super::glue::{Interface, NO_EXPORT, Serve};
use super::serving::Never;
use super::{Failure, Fault, Links, Refusal};
use crate::{Event, Machine, Program, Resumed};

/// What a [`Script`] keeps its machine in: a [`Machine`], a reference to one, or a [`Resumed`] one.
pub trait Holder<'a> {
    /// The machine's STORE.
    type Store: AsRef<[i32]> + AsMut<[i32]>;

    /// The machine.
    fn machine(&self) -> &Machine<'a, Self::Store>;

    /// The same, to be changed.
    fn machine_mut(&mut self) -> &mut Machine<'a, Self::Store>;
}

macro_rules! holders {
    ($([$($generics:tt)*] $holder:ty, $store:ty;)*) => {$(
        impl<'a, $($generics)*> Holder<'a> for $holder {
            type Store = $store;

            #[inline(always)]
            fn machine(&self) -> &Machine<'a, $store> {
                self
            }

            #[inline(always)]
            fn machine_mut(&mut self) -> &mut Machine<'a, $store> {
                self
            }
        }
    )*};
}

holders! {
    [S: AsRef<[i32]> + AsMut<[i32]>] Machine<'a, S>, S;
    [S: AsRef<[i32]> + AsMut<[i32]>] &mut Machine<'a, S>, S;
    [] Resumed<'a>, &'a mut [i32];
}

/// What every generated `Script` can do. `M` is its [`Holder`], and each `imports` implements the generated trait.
///
/// Its program is checked against the interface before anything runs, and again if another has been loaded.
#[repr(C)]
pub struct Script<M, I> {
    pub(super) machine: M,
    pub(super) links: Links<I>,
}

impl<M, I> Script<M, I> {
    /// For generated code. It adds only zeros to the machine.
    pub const fn new(machine: M, interface: I) -> Self {
        Self { machine, links: Links::with(interface) }
    }
}

impl<'a, M: Holder<'a>, I: Interface> Script<M, I> {
    /// The machine, for its backtrace, its snapshot or its tasks.
    pub fn machine(&self) -> &Machine<'a, M::Store> {
        self.machine.machine()
    }

    /// The same, to abandon a run, restore a snapshot, give input, or use what the interface does not declare.
    pub fn machine_mut(&mut self) -> &mut Machine<'a, M::Store> {
        self.machine.machine_mut()
    }

    /// The name of the import or export that was last used. After [`Failure::Import`], it is the one that failed.
    pub fn last_name(&self) -> &'static [u8] {
        self.links.refusal(Fault::NoResult).name
    }

    /// Goes to the start of `program`, whatever was running.
    ///
    /// # Errors
    /// Those of [`Self::link`], or STORE is smaller than the program's bound. The script that was running is then as it was.
    pub fn load(&mut self, program: Program<'a>) -> Result<(), Refusal<'a>> {
        self.links.check(Some(&program))?;
        self.machine_mut().load(program).or(Err(Refusal { fault: Fault::StoreSize, name: &[] }))
    }

    /// Checks that the program fits the interface. It may use any part of it.
    ///
    /// # Errors
    /// [`Fault::MissingImport`] or [`Fault::WrongSignature`], with the name; or there is no program.
    #[inline]
    pub fn link(&mut self) -> Result<(), Refusal<'a>> {
        self.links.check(self.machine.machine().program.as_ref())
    }

    /// Runs the main program or the call in progress, until it is [done](Event::Done), has spent `fuel`, reads
    /// input, or meets an import that answers later. The next run asks that import again.
    ///
    /// # Errors
    /// The program does not [fit](Self::link), and nothing has run. Or the script trapped, an import failed, or one
    /// of its values was not of its type; each of those ends the run.
    pub fn run<H>(&mut self, imports: &mut H, fuel: u32) -> Result<Event, Failure<I::Error>>
    where
        I: Serve<H>,
    {
        self.links.run(self.machine.machine_mut(), imports, fuel, Never, false)
    }

    /// As [`Self::run`], but after each output and each import it asks `is_time`, and on true comes back with
    /// [`Event::Paused`]. Neither costs fuel, so this is how to keep a deadline.
    ///
    /// # Errors
    /// The same.
    pub fn run_until<H>(
        &mut self,
        imports: &mut H,
        fuel: u32,
        is_time: impl FnMut(&mut H) -> bool,
    ) -> Result<Event, Failure<I::Error>>
    where
        I: Serve<H>,
    {
        self.links.run(self.machine.machine_mut(), imports, fuel, is_time, false)
    }

    /// As [`Self::run`], for a run that should reach its end.
    ///
    /// # Errors
    /// The same, and [`Failure::Unfinished`] for a pause. Then run again, or [abandon](Machine::abandon) it.
    #[inline(always)]
    pub fn finish<H>(&mut self, imports: &mut H, fuel: u32) -> Result<(), Failure<I::Error>>
    where
        I: Serve<H>,
    {
        self.complete(imports, NO_EXPORT, &[], fuel)
            .map_err(|stop| self.links.failure(self.machine.machine(), stop))
    }

    /// Runs the main program or the call in progress, and then the tasks, as [`Host::poll`](crate::Host::poll) does.
    ///
    /// # Errors
    /// Those of [`Self::run`].
    #[cfg(feature = "tasks")]
    pub fn poll<H>(&mut self, imports: &mut H, fuel: u32) -> Result<Event, Failure<I::Error>>
    where
        I: Serve<H>,
    {
        self.links.run(self.machine.machine_mut(), imports, fuel, Never, true)
    }

    /// As [`Self::poll`], with a deadline as [`Self::run_until`] has.
    ///
    /// # Errors
    /// The same.
    #[cfg(feature = "tasks")]
    pub fn poll_until<H>(
        &mut self,
        imports: &mut H,
        fuel: u32,
        is_time: impl FnMut(&mut H) -> bool,
    ) -> Result<Event, Failure<I::Error>>
    where
        I: Serve<H>,
    {
        self.links.run(self.machine.machine_mut(), imports, fuel, is_time, true)
    }
}
