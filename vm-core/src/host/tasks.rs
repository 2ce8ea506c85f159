//! A script's tasks as the host sees them: polling them, and asking where each is.

use crate::format::task::{RECORD, waits};
use crate::interface::List;
use crate::state::Status;
use crate::turns::{Phase, Record, stir};
use crate::{Event, Host, Imports, Machine, Program, RunError};

/// A task, as its program declares it.
///
#[doc = example!("procedure blink; task(40); begin yield end; begin end.")]
/// let Task { name, cells, .. } = program.tasks().next().unwrap();
/// assert_eq!((name, cells), ("blink", 40));
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Task<'a> {
    /// The name of its procedure.
    pub name: &'a str,
    /// The cells of its stack. It takes [`Self::OWN_CELLS`] more.
    pub cells: usize,
    /// The offset of its procedure in the code, for the disassembler.
    #[doc(hidden)]
    pub entry: u32,
}

impl Task<'_> {
    /// The cells that hold a task's registers between its turns.
    pub const OWN_CELLS: usize = RECORD;
}

/// What a task is doing.
///
#[doc = example!("procedure idle; task; begin await(false) end; begin end.")]
/// Host::new().poll(&mut machine, &mut (), 100)?;
/// assert_eq!(machine.task_state(0), TaskState::Awaiting);
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum TaskState {
    /// It has not begun, or has yielded.
    Ready,
    /// It has the turn, or had it when it trapped.
    Running,
    /// The condition of its `await` was false.
    Awaiting,
    /// It waits for the import with this index.
    Import(usize),
    /// It has ended or was stopped, or there is no such task.
    Ended,
}

impl<'a> Program<'a> {
    /// The tasks, in the order of their turns. [`Task`] has an example.
    pub fn tasks(&self) -> impl ExactSizeIterator<Item = Task<'a>> + use<'a> {
        let section = self.section(crate::format::section::TASKS).unwrap_or_default();
        let mut names = List::new(section.get(1 + size_of_val(self.tasks)..).unwrap_or_default());
        self.tasks.iter().map(move |row| Task {
            name: names.next().unwrap_or_default(),
            cells: (row.end() - row.record()) as usize - RECORD,
            entry: row.entry(),
        })
    }
}

/// Tasks. [`Host::poll`] is the usual way to run them, and these are its parts.
impl<S: AsRef<[i32]> + AsMut<[i32]>> Machine<'_, S> {
    /// Gives the tasks their turns, if they [are waiting](Self::has_waiting_tasks), and says whether it did.
    /// Running the machine carries the turns out, and is [done](Event::Done) when all tasks wait again or have ended.
    /// The result or trap of the last call is forgotten.
    ///
    #[doc = example!("procedure beep; external; procedure alarm; task; begin beep end; begin end.")]
    /// assert_eq!(machine.run(100)?, Event::Done);
    /// assert!(machine.wake());
    /// assert_eq!((machine.run(100)?, machine.task()), (Event::Import(0), Some(0)));
    /// assert!(machine.defer());
    /// assert_eq!(machine.run(100)?, Event::Done);
    /// assert!(machine.has_waiting_tasks());
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn wake(&mut self) -> bool {
        self.has_waiting_tasks() && self.pass_turn()
    }

    /// Ends the turn of the task that waits for an import, which will be asked for again. It says whether there
    /// was one: the main program and the exports can only wait. [`Self::wake`] has an example.
    pub fn defer(&mut self) -> bool {
        matches!(self.state.status, Status::Import { .. }) && self.state.has_turn() && self.pass_turn()
    }

    #[inline(never)]
    pub(super) fn pass_turn(&mut self) -> bool {
        self.cpu().map(|mut cpu| cpu.pass_turn()).is_some()
    }

    /// Whether some tasks have not ended, and nothing is running. Any export can then be called.
    pub fn has_waiting_tasks(&self) -> bool {
        self.state.turns.phase == Phase::Waiting && !self.is_busy()
    }

    /// The index among [`Program::tasks`] of the one that has the turn, or that has trapped.
    pub fn task(&self) -> Option<usize> {
        self.state.caller().task()
    }

    /// What the task with this index is doing. [`TaskState`] has an example.
    pub fn task_state(&self, index: usize) -> TaskState {
        let exists = self.program.is_some_and(|program| index < program.tasks.len());
        match self.record(index).map(|record| record[0]) {
            _ if self.task() == Some(index) => TaskState::Running,
            None if exists && self.state.turns.phase == Phase::Before => TaskState::Ready,
            None | Some(waits::ENDED) => TaskState::Ended,
            Some(waits::TURN) => TaskState::Ready,
            Some(cell) if cell & waits::IMPORT != 0 => TaskState::Import((cell as u32 >> 16) as usize),
            Some(_) => TaskState::Awaiting,
        }
    }

    /// As [`Self::backtrace`], for the task with this index. It is empty before the main program has ended, and
    /// after the task has.
    ///
    #[doc = example!("procedure idle; task; begin await(false) end; begin end.")]
    /// Host::new().poll(&mut machine, &mut (), 100)?;
    /// assert_eq!((machine.backtrace().count(), machine.task_backtrace(0).count()), (0, 1));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn task_backtrace(&self, index: usize) -> impl Iterator<Item = u32> {
        self.calls_from(match self.record(index) {
            _ if self.task() == Some(index) => self.innermost(),
            None | Some([waits::ENDED, ..]) => None,
            Some(&[_, _, at, _, mp, ..]) => Some((at as u32, mp)),
        })
    }

    /// Whether any task has got past what it waited for since they were last woken.
    #[doc(hidden)]
    pub fn have_tasks_moved(&self) -> bool {
        self.state.turns.this_round & stir::MOVED != 0
    }

    fn record(&self, index: usize) -> Option<&Record<i32>> {
        let has_records = matches!(self.state.turns.phase, Phase::Waiting | Phase::Turn);
        let row = self.program.as_ref()?.tasks.get(index).filter(|_| has_records)?;
        self.store().get(row.record() as usize..)?.first_chunk()
    }
}

/// Tasks.
impl<C, I: Imports<C, E>, E> Host<C, I, E> {
    /// Runs what there is to run: the main program or the call in progress, and then the tasks.
    ///
    /// | event | means |
    /// | --- | --- |
    /// | [`Event::Done`] | All tasks have ended, or the script has none. |
    /// | [`Event::Waiting`] | All are waiting. The chip may sleep, and any export can be called. |
    /// | [`Event::OutOfFuel`] | Poll again to go on. |
    /// | [`Event::Import`] | The main program or a call waits for an import, and the tasks wait for that. |
    ///
    #[doc = example!("var open: boolean; procedure door; task; begin await(open) end; exports open; begin end.")]
    /// let mut host = Host::new();
    /// assert_eq!(host.poll(&mut machine, &mut (), 1000)?, Event::Waiting);
    /// machine.set("open", true)?;
    /// assert_eq!(host.poll(&mut machine, &mut (), 1000)?, Event::Done);
    /// # Ok::<(), RunError>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Self::run`]. One in a task stops all the tasks, and [`Machine::task`] says whose it was.
    pub fn poll(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
    ) -> Result<Event, RunError<E>> {
        self.poll_until(machine, context, fuel, |_| false)
    }

    /// As [`Self::poll`], with a deadline as [`Self::run_until`] has.
    ///
    /// # Errors
    /// The same.
    pub fn poll_until(
        &mut self,
        machine: &mut Machine<'_, impl AsRef<[i32]> + AsMut<[i32]>>,
        context: &mut C,
        fuel: u32,
        is_time: impl FnMut(&mut C) -> bool,
    ) -> Result<Event, RunError<E>> {
        self.drive(machine, context, fuel, is_time, true)
    }
}
