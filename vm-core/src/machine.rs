//! The machine as its host sees it: start it, run it, and answer its requests.

use crate::host::Request;
use crate::interpreter::{Cpu, Imports};
use crate::isa::frame;
use crate::state::{State, Status};
use crate::trap::Detail;
use crate::{Error, InputKind, MAX_STORE_CELLS, Output, Program, STORE_MARGIN, Trap, TrapKind, Value};

/// Why [`Machine::run`] came back, if not for a trap.
///
#[doc = example!("begin write('hi') end.")]
/// let mut text = String::new();
/// loop {
///     match machine.run(100)? {
///         Event::Done => break,
///         Event::Output => text += &machine.output().to_string(),
///         Event::Input(_) => machine.give_input(None)?,
///         _ => {}
///     }
/// }
/// assert_eq!(text, "hi");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event {
    /// The run has ended.
    Done,
    /// The fuel is spent. Run again to go on.
    OutOfFuel,
    /// The script wrote something: [`Machine::output`] has it until the next run.
    Output,
    /// The script waits for [`Machine::give_input`].
    Input(InputKind),
    /// The script waits for the import with this index.
    Import(usize),
    /// [`Host::run_until`](crate::Host::run_until) was told to come back. Run again to go on.
    Paused,
    /// [`Host::poll`](crate::Host::poll) found all tasks waiting.
    #[cfg(feature = "tasks")]
    Waiting,
}

/// The registers, for students and debuggers. In optimised code only PC, MP and NP are kept up to date.
///
#[doc = example!("begin write('hi') end.")]
/// let Registers { pc, sp, np, .. } = machine.registers();
/// assert_eq!((pc, sp, np), (0, -1, 2000));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Registers {
    /// The offset in the code of the next instruction.
    pub pc: u32,
    /// The top of the stack.
    pub sp: i32,
    /// The current frame.
    pub mp: i32,
    /// The highest cell that the current procedure means to use.
    pub ep: i32,
    /// The lowest cell of the heap.
    pub np: i32,
    /// The address of slot 0.
    pub window: i32,
}

/// A P-machine, with the program that it runs and the STORE that it runs in.
///
/// `S` is a [`Store`](crate::Store), a slice or `Vec` of `i32`, or a mutable reference to one. The
/// interpreter is compiled once, whatever it is.
///
#[doc = example!()]
/// let mut store = Store::<2000>::new();
/// let mut machine = Machine::new(program, &mut store)?;
/// assert_eq!(machine.run(1000)?, Event::Done);
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone)]
#[repr(C)] // With STORE last, the other fields have short offsets, and so take less flash to reach.
pub struct Machine<'a, S> {
    pub(crate) state: State,
    pub(crate) program: Option<Program<'a>>,
    pub(crate) store: S,
    #[cfg(feature = "native")]
    pub(crate) native: crate::native::Given<'a>,
}

impl<'a, S> Machine<'a, S> {
    /// A machine with no program, which can be a `static`. [`Self::load`] gives it one.
    ///
    #[doc = example!()]
    /// static MACHINE: std::sync::Mutex<Machine<Store<2000>>> = std::sync::Mutex::new(Machine::empty(Store::new()));
    /// assert!(MACHINE.lock().unwrap().program().is_none());
    /// # Ok::<(), RunError>(())
    /// ```
    pub const fn empty(store: S) -> Self {
        Self {
            program: None,
            state: State::EMPTY,
            store,
            #[cfg(feature = "native")]
            native: crate::native::Given::NOTHING,
        }
    }

    /// The program, if one is loaded.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.program().map(|loaded| loaded.id()), Some(program.id()));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn program(&self) -> Option<Program<'a>> {
        self.program
    }

    /// The registers.
    ///
    #[doc = example!()]
    /// assert_eq!(machine.registers().np as usize, machine.store().len());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn registers(&self) -> Registers {
        let State { pc, sp, mp, ep, np, window, .. } = self.state;
        Registers { pc, sp, mp, ep, np, window }
    }

    /// The fuel used since the program was loaded.
    ///
    #[doc = example!("begin while true do end.")]
    /// machine.run(50)?;
    /// assert_eq!(machine.fuel_used(), 50);
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn fuel_used(&self) -> u64 {
        self.state.fuel_used
    }

    /// The trap that the last run ended in, until the next call begins or the run is abandoned.
    ///
    #[doc = example!("begin assert(false) end.")]
    /// let trap = machine.run(100).unwrap_err();
    /// assert_eq!(machine.trap(), Some(trap));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn trap(&self) -> Option<Trap> {
        self.event().err()
    }

    /// Why the last run came back.
    #[inline(always)]
    pub(crate) fn event(&self) -> Result<Event, Trap> {
        match &self.state.status {
            Status::Trapped(trap) => Err(*trap),
            status => Ok(status.event()),
        }
    }

    /// Gives the STORE back.
    ///
    #[doc = example!()]
    /// let mut second = Machine::new(program, machine.into_store())?;
    /// assert!(second.is_busy());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn into_store(self) -> S {
        self.store
    }
}

impl<'a, S: AsRef<[i32]> + AsMut<[i32]>> Machine<'a, S> {
    /// A machine at the start of `program`.
    ///
    #[doc = example!()]
    /// assert!(matches!(Machine::new(program, Store::<4>::new()), Err(Error::StoreTooSmall { .. })));
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Self::load`].
    pub fn new(program: Program<'a>, store: S) -> Result<Self, Error> {
        let mut machine = Self::empty(store);
        machine.load(program)?;
        Ok(machine)
    }

    /// Zeroes STORE and goes to the start of `program`, whatever was running.
    ///
    #[doc = example!()]
    /// machine.set("total", 5)?;
    /// machine.load(program)?;
    /// assert_eq!(machine.get::<i32>("total")?, 0);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// STORE is smaller than the program's bound, or larger than the limit.
    pub fn load(&mut self, program: Program<'a>) -> Result<(), Error> {
        self.state = State::start(clear_for(&program, self.store.as_mut())?);
        self.program = Some(program);
        #[cfg(feature = "native")]
        self.native.follow(Some(&program));
        Ok(())
    }

    /// Runs until the script ends, needs the host, or has spent `fuel`.
    ///
    /// Any way of slicing a run gives the same result, for the same fuel in all. A request that is
    /// not answered is made again.
    ///
    #[doc = example!("begin while true do end.")]
    /// assert_eq!(machine.run(1000)?, Event::OutOfFuel);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The trap that ended the run.
    pub fn run(&mut self, fuel: u32) -> Result<Event, Trap> {
        self.advance(fuel, false, no_answer);
        self.event()
    }

    /// Runs one instruction. [`Event::OutOfFuel`] means that there are more.
    ///
    #[doc = example!("begin write('hi') end.")]
    /// assert_eq!(machine.step()?, Event::OutOfFuel);
    /// assert!(machine.registers().pc > 0);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The trap that ended the run.
    pub fn step(&mut self) -> Result<Event, Trap> {
        self.advance(i32::MAX as u32, true, no_answer);
        self.event()
    }

    pub(crate) fn advance(
        &mut self,
        fuel: u32,
        step: bool,
        mut serve: impl FnMut(&Request<'_>) -> Option<i32>,
    ) {
        if let Some(mut cpu) = self.cpu() {
            cpu.run(fuel, step, |cpu| serve(&cpu.request()?));
        }
    }

    /// As [`Self::run`], but it comes back for an import only if `imports` has been asked, and has no result.
    /// `answer` is the result of the one that it waits for, if that is known.
    #[inline(always)]
    pub(crate) fn run_with(&mut self, fuel: u32, imports: &mut dyn Imports, mut answer: Option<i32>) {
        if let Some(cpu) = self.cpu() {
            cpu.with_imports(imports)
                .run(fuel, false, |cpu| answer.take().or_else(|| cpu.call_awaited_import()));
        }
    }

    /// The text of the last [`Event::Output`]; empty after any other event.
    ///
    #[doc = example!("begin write('hi') end.")]
    /// assert_eq!(machine.run(100)?, Event::Output);
    /// assert_eq!(machine.output().to_string(), "hi");
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn output(&self) -> Output<'_> {
        let pending = match self.state.status {
            Status::Output(text) => self.program.as_ref().map(|program| (text, program)),
            _ => None,
        };
        Output { pending, store: self.store() }
    }

    /// Answers an [`Event::Input`]. `None` says that the input has ended or is not the value asked
    /// for, which is a trap unless the script asked for a byte.
    ///
    #[doc = example!("var c: char; begin read(c); assert(c = 'y') end.")]
    /// let mut input = "y".bytes();
    /// while let Event::Input(InputKind::Byte) = machine.run(1000)? {
    ///     machine.give_input(input.next().map(Value::Char))?;
    /// }
    /// assert!(!machine.is_busy());
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// The script is not waiting for such a value.
    pub fn give_input(&mut self, value: Option<Value>) -> Result<(), Error> {
        let Status::Input(kind) = self.state.status else { return Err(Error::NotAsked) };
        let cell = match value {
            Some(value) => Some(kind.cell(value).ok_or(Error::NotAsked)?),
            None => (kind == InputKind::Byte).then_some(-1),
        };
        match cell {
            Some(cell) => self.resume_with(0, Some(cell)),
            None => self.fail(TrapKind::BadInput, None),
        }
        Ok(())
    }

    /// The script's cells, without the margin.
    ///
    #[doc = example!()]
    /// machine.set("total", 1234)?;
    /// assert!(machine.store().contains(&1234));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn store(&self) -> &[i32] {
        self.store.as_ref().get(..self.state.size as usize).unwrap_or_default()
    }

    /// The script's cells, for a debugger. Optimised code may hold copies of what they were.
    ///
    #[doc = example!()]
    /// let total = program.exports().find(|export| export.name == "total").unwrap();
    /// machine.store_mut()[total.address as usize] = 9;
    /// assert_eq!(machine.get::<i32>("total")?, 9);
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn store_mut(&mut self) -> &mut [i32] {
        self.store.as_mut().get_mut(..self.state.size as usize).unwrap_or_default()
    }

    /// The most cells that stack and heap have needed together.
    ///
    #[doc = example!()]
    /// assert!(Some(machine.peak_store()) <= program.store_bound());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn peak_store(&self) -> usize {
        let unused = self.state.np.wrapping_sub(self.state.peak()) as usize;
        self.store().len().saturating_sub(unused)
    }

    /// Where the script is: the offset in the code of the current instruction, or of the one that
    /// trapped, and then an offset within each call that led there, innermost first.
    ///
    #[doc = example!("var i: integer; d: 1..9; begin i := 12; d := i end.")]
    /// let trap = machine.run(100).unwrap_err();
    /// assert_eq!(machine.backtrace().next(), Some(trap.address()));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn backtrace(&self) -> impl Iterator<Item = u32> {
        self.calls_from(self.innermost())
    }

    /// The offset of the current instruction, and its frame.
    #[inline(always)]
    pub(crate) fn innermost(&self) -> Option<(u32, i32)> {
        let at = match self.state.status {
            Status::Trapped(trap) => Some(trap.address),
            Status::Idle => None,
            Status::Running => Some(self.state.pc),
            _ => Some(self.state.at),
        };
        at.map(|at| (at, self.state.mp))
    }

    #[inline(always)]
    pub(crate) fn calls_from(&self, innermost: Option<(u32, i32)>) -> impl Iterator<Item = u32> {
        let (program, store) = (self.program.as_ref(), self.store());
        let caller = move |&(_, mp): &(u32, i32)| {
            let links = store.get(mp as usize..)?.first_chunk::<{ frame::MARK }>()?;
            let (caller, link) = (links[frame::DYNAMIC_LINK], links[frame::RETURN_ADDRESS]);
            // Frames that do not descend were overwritten, and could lead round in a circle.
            (0..mp).contains(&caller).then_some((program?.code_offset(link)?.checked_sub(1)?, caller))
        };
        core::iter::successors(innermost, caller).map(|(at, _)| at)
    }

    /// Ends the run in a trap at the instruction that would be next, for a host that watches each one.
    #[doc(hidden)]
    pub fn trap_before_next(&mut self, kind: TrapKind) {
        self.state.at = self.state.pc;
        self.fail(kind, None);
    }

    pub(crate) fn cpu(&mut self) -> Option<Cpu<'_>> {
        let cells = self.store.as_mut().get_mut(..(self.state.size as usize).checked_add(STORE_MARGIN)?)?;
        let cpu = Cpu::new(self.program.as_ref()?, cells, &mut self.state);
        #[cfg(feature = "native")]
        let cpu = cpu.with_native(&self.native);
        Some(cpu)
    }

    pub(crate) fn resume_with(&mut self, popped: u8, result: Option<i32>) {
        if let Some(mut cpu) = self.cpu() {
            cpu.resume_with(popped, result);
        }
    }

    pub(crate) fn fail(&mut self, kind: TrapKind, value: Option<i32>) {
        let (count, values) = (value.is_some().into(), [value.unwrap_or(0), 0, 0]);
        let trap = Trap {
            kind,
            address: self.state.at,
            count,
            values: crate::trap::padded(values),
            detail: Detail::None,
        };
        self.state.status = Status::Trapped(trap);
    }
}

/// Leaves an import to the caller of [`Machine::run`].
fn no_answer(_: &Request<'_>) -> Option<i32> {
    None
}

/// Checks the size of `store`, zeroes it, and gives the cells that `program` has of it.
pub(crate) fn clear_for(program: &Program<'_>, store: &mut [i32]) -> Result<i32, Error> {
    let (cells, needed) = (store.len().saturating_sub(STORE_MARGIN), program.store_bound().unwrap_or(1));
    if cells < needed {
        return Err(Error::StoreTooSmall { cells, needed });
    }
    if cells > MAX_STORE_CELLS {
        return Err(Error::StoreTooLarge);
    }
    crate::store::clear(store);
    Ok(cells as i32)
}
