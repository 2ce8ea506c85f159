//! Runs a machine and answers its imports from Rust functions.

use core::marker::PhantomData;
use core::task::Poll;

use super::binding::Bound;
use super::{Polling, Then};
use crate::{Arguments, Error, Event, FromScript, ImportFn, Imports, Machine, Output, Program, RunError};

/// The firmware's side of a script: Rust functions, bound to its imports by name.
///
/// Each function is given a `&mut C`, the context that the run was given. `E` is the error that they
/// may fail with. A host holds no state of a run, so one can serve many machines and programs.
///
#[doc = example!("function sample(channel: byte): integer; external; begin assert(sample(1) = 215) end.")]
/// let mut host = Host::new().import("sample", |adc: &mut [i32; 2], channel: u8| adc[usize::from(channel & 1)]);
/// host.finish(&mut machine, &mut [0, 215], 1000)?;
/// # Ok::<(), RunError>(())
/// ```
pub struct Host<C, I = (), E = Error> {
    imports: I,
    output: Option<fn(&mut C, Output<'_>)>,
    /// Which load `imports` are linked to, and the address of its image.
    linked: Option<(u32, usize)>,
    error: PhantomData<fn() -> E>,
}

impl<C> Host<C> {
    /// A host with no imports. Those that it is given may fail with this crate's [`Error`].
    pub const fn new() -> Self {
        Self::with_error()
    }

    /// A host with no imports. Those that it is given may fail with an `E`.
    ///
    #[doc = example!("function read_bus: byte; external; begin write(read_bus) end.")]
    /// #[derive(Debug, PartialEq)]
    /// struct Nack;
    ///
    /// let mut host = Host::with_error::<Nack>().import("read_bus", |_: &mut ()| Err::<u8, _>(Nack));
    /// assert_eq!(host.finish(&mut machine, &mut (), 100), Err(RunError::Import(Nack)));
    /// # Ok::<(), RunError>(())
    /// ```
    pub const fn with_error<E>() -> Host<C, (), E> {
        Host { imports: (), output: None, linked: None, error: PhantomData }
    }
}

impl<C> Default for Host<C> {
    fn default() -> Self {
        Self::new()
    }
}

impl<C, I: Imports<C, E>, E> Host<C, I, E> {
    /// Binds a function to the import of this name, in any letter case. A script need not use it.
    /// [`ImportFn`] says what it may take and return, and has an example.
    #[must_use]
    pub fn import<Shape, F: ImportFn<C, E, Shape>>(
        self,
        name: &'static str,
        function: F,
    ) -> Host<C, Bound<F, Shape, I>, E> {
        let imports = Bound::new(name, function, self.imports);
        Host { imports, output: self.output, linked: None, error: PhantomData }
    }

    /// Sends what the script writes to a function. Without one, it is dropped.
    ///
    #[doc = example!("begin write(6 * 7) end.")]
    /// let mut host = Host::new().output(|uart: &mut Vec<u8>, text| text.write(|byte| uart.push(byte)));
    /// let mut uart = Vec::new();
    /// host.finish(&mut machine, &mut uart, 1000)?;
    /// assert!(uart.ends_with(b"42"));
    /// # Ok::<(), RunError>(())
    /// ```
    #[must_use]
    pub fn output(self, write: fn(&mut C, Output<'_>)) -> Self {
        Self { output: Some(write), ..self }
    }

    /// Checks that each import of `program` has a function that suits it. Every run does this first.
    ///
    #[doc = example!("procedure beep(pitch: integer); external; begin beep(440) end.")]
    /// let mut host = Host::new().import("beep", |_: &mut (), _pitch: u8| ());
    /// assert!(matches!(host.link(&program), Err(Error::WrongSignature { .. })));
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::MissingImport`] or [`Error::WrongSignature`], with the import's name.
    pub fn link(&mut self, program: &Program<'_>) -> Result<(), Error> {
        let load = Some(program.load_mark());
        if self.linked != load {
            self.linked = None;
            self.imports.unlink();
            for (index, import) in (0..=u16::MAX).zip(program.imports()) {
                self.imports.link(index, import)?;
            }
            self.linked = load;
        }
        Ok(())
    }

    /// Runs the main program or the call in progress, serving imports and output, until it is
    /// [done](Event::Done), has spent `fuel`, reads input, or meets an import that answers later.
    ///
    #[doc = example!()]
    /// let mut host = Host::new();
    /// machine.start("gather", (100,))?;
    /// while host.run(&mut machine, &mut (), 10)? == Event::OutOfFuel { /* feed the watchdog */ }
    /// assert_eq!(machine.result::<i32>()?, 482);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The imports do not [link](Self::link), and nothing has run. Or the script trapped, or an
    /// import failed or gave a result outside its declared range; each of those ends the run.
    pub fn run(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
    ) -> Result<Event, RunError<E>> {
        self.run_until(machine, context, fuel, |_| false)
    }

    /// As [`Self::run`], but after each output and each import it asks `is_time`, and on true comes back
    /// with [`Event::Paused`]. Neither costs fuel, so this is how to keep a deadline.
    ///
    #[doc = example!("procedure beep; external; begin beep; beep; beep end.")]
    /// let mut host = Host::new().import("beep", |millis: &mut u32| *millis += 40);
    /// let mut millis = 0;
    /// assert_eq!(host.run_until(&mut machine, &mut millis, 1000, |millis| *millis >= 50)?, Event::Paused);
    /// assert_eq!(millis, 80);
    /// assert_eq!((host.run(&mut machine, &mut millis, 1000)?, millis), (Event::Done, 120));
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Self::run`].
    #[inline]
    pub fn run_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
        is_time: impl FnMut(&mut C) -> bool,
    ) -> Result<Event, RunError<E>> {
        self.drive(machine, context, fuel, is_time, false)
    }

    #[inline]
    pub(super) fn drive(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
        mut is_time: impl FnMut(&mut C) -> bool,
        polls: bool,
    ) -> Result<Event, RunError<E>> {
        self.link(machine.program.as_ref().ok_or(Error::NoProgram)?)?;
        let (mut polling, end) = (Polling::begin(machine, polls), machine.fuel_used() + u64::from(fuel));
        loop {
            let (left, mut failure) = (end.saturating_sub(machine.fuel_used()) as u32, None);
            let mut last_answer = None;
            machine.advance(left, false, |request| match self.imports.serve(context, request) {
                Ok(Poll::Ready(cell)) if is_time(context) => {
                    last_answer = Some(cell);
                    None
                }
                Ok(Poll::Ready(cell)) => Some(cell),
                Ok(Poll::Pending) => None,
                Err(error) => {
                    failure = Some(error);
                    None
                }
            });
            if let Some(error) = failure {
                machine.fail_import()?;
                return Err(error);
            }
            if let Some(cell) = last_answer {
                machine.answer_cell(cell)?;
                return Ok(Event::Paused);
            }
            match polling.next(machine) {
                Then::Write => self.output.iter().for_each(|write| write(context, machine.output())),
                Then::Pause => {}
                Then::Run => continue,
                Then::Return => return Ok(machine.event()?),
                #[cfg(feature = "tasks")]
                Then::Wait => return Ok(Event::Waiting),
            }
            if is_time(context) {
                return Ok(Event::Paused);
            }
        }
    }

    /// As [`Self::run`], for a run that should reach its end. The example of [`Host`] shows it.
    ///
    /// # Errors
    /// Those of [`Self::run`], and [`RunError::Unfinished`] for a pause.
    pub fn finish(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
    ) -> Result<(), RunError<E>> {
        match self.run(machine, context, fuel)? {
            Event::Done => Ok(()),
            event => Err(RunError::Unfinished(event)),
        }
    }

    /// Calls an export: [`Machine::start`], [`Self::finish`] and [`Machine::result`] in one.
    ///
    #[doc = example!()]
    /// let total: i32 = Host::new().call(&mut machine, &mut (), "gather", (2,), 1000)?;
    /// assert_eq!(total, 150);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// Those of the three. After [`RunError::Unfinished`], resume the call or [abandon](Machine::abandon) it.
    pub fn call<R: FromScript>(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        name: &str,
        arguments: impl Arguments,
        fuel: u32,
    ) -> Result<R, RunError<E>> {
        self.link(machine.program.as_ref().ok_or(Error::NoProgram)?)?;
        machine.start(name, arguments)?;
        self.finish(machine, context, fuel)?;
        Ok(machine.result()?)
    }
}

/// What can tell whether it has a program's imports: a [`Host`], or the `Links` of generated bindings.
pub trait Linker {
    /// As [`Host::link`].
    ///
    /// # Errors
    /// The same.
    fn link(&mut self, program: &Program<'_>) -> Result<(), Error>;
}

/// What can run a machine, and answer its imports from a `C`: the same two.
pub trait Driver<C>: Linker {
    /// What an import may fail with.
    type Error;

    /// As [`Host::run_until`].
    ///
    /// # Errors
    /// The same.
    fn run_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
        is_time: impl FnMut(&mut C) -> bool,
    ) -> Result<Event, RunError<Self::Error>>;
}

impl<C, I: Imports<C, E>, E> Linker for Host<C, I, E> {
    fn link(&mut self, program: &Program<'_>) -> Result<(), Error> {
        Self::link(self, program)
    }
}

impl<C, I: Imports<C, E>, E> Driver<C> for Host<C, I, E> {
    type Error = E;

    fn run_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
        is_time: impl FnMut(&mut C) -> bool,
    ) -> Result<Event, RunError<E>> {
        Self::run_until(self, machine, context, fuel, is_time)
    }
}
