//! Runs a [`Device`]'s script in short turns, holds it to its budget, and passes the verdict on it.

use pmachine_core::interface::{Exported, Type};
use pmachine_core::words::Word;
use pmachine_core::{Driver, Event, Features, Linker, Program, Resumed, RunError};

use crate::refusal::Refusal;
use crate::variables::same_name;
use crate::{Crash, Device, Guard, Memory, Reason};

/// The usual way to run a script: its main program once, and then one exported procedure again and again. Each of
/// those runs is a tick, and one that passes a limit stops the script.
///
/// With the feature `tasks`, the script's tasks are polled between the ticks, and a script that has any needs no such
/// procedure. From each waking until all of them wait again, they have the limits of one tick.
///
/// ```
/// use pmachine_update::Schedule;
///
/// const SCHEDULE: Schedule = Schedule::new("tick", 100).fuel(20_000).time_ms(5000).trial_ticks(10);
/// ```
#[derive(Clone, Debug)]
pub struct Schedule {
    export: &'static str,
    period_ms: u32,
    fuel: u32,
    time_ms: u32,
    slice: u32,
    stall_ms: u32,
    trial_ticks: u32,
    /// The load that the rest is about.
    load: u32,
    /// Whether the device withheld the machine at the last turn.
    is_held: bool,
    ticks: u32,
    began_at: u32,
    fuel_used: u32,
    time_used: u32,
    /// When the script last asked for an import that answers later.
    waits_since: Option<u32>,
    #[cfg(feature = "tasks")]
    job: Job,
    /// The export that the firmware has asked for.
    #[cfg(feature = "tasks")]
    raised: Option<&'static str>,
}

/// What the machine is running, or last ran.
#[cfg(feature = "tasks")]
#[derive(Clone, Copy, Debug, PartialEq)]
enum Job {
    Tick,
    Handler,
    Tasks,
}

/// What came of one turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Progress {
    /// There is nothing to do yet, so the chip may sleep.
    Waiting,
    /// There is more to do at once.
    Working,
    /// The tick with this number has ended. The main program is tick 0.
    Ticked(u32),
    /// The script was stopped, and [`Device::crash`] says why. Make the outputs safe.
    Stopped,
}

impl Schedule {
    /// Calls `export` every `period_ms`, or as soon as the last tick has ended.
    pub const fn new(export: &'static str, period_ms: u32) -> Self {
        Self {
            export,
            period_ms,
            fuel: 20_000,
            time_ms: 5000,
            slice: 8,
            stall_ms: 2000,
            trial_ticks: 10,
            load: 0,
            is_held: false,
            ticks: 0,
            began_at: 0,
            fuel_used: 0,
            time_used: 0,
            waits_since: None,
            #[cfg(feature = "tasks")]
            job: Job::Tick,
            #[cfg(feature = "tasks")]
            raised: None,
        }
    }

    /// The fuel for a tick. The default is 20,000.
    #[must_use]
    pub const fn fuel(mut self, fuel: u32) -> Self {
        self.fuel = fuel;
        self
    }

    /// The time for a tick, its imports and its waits for them included. The default is 5 s.
    ///
    /// What the firmware itself does between turns is not counted, so that a slow erase or a flood of requests
    /// cannot stop a good script. Of a wait, at most a period is counted between any two turns.
    #[must_use]
    pub const fn time_ms(mut self, ms: u32) -> Self {
        self.time_ms = ms;
        self
    }

    /// The clock is read after each output, each import, and each `fuel` units. A script that keeps the
    /// processor for `stall_ms` between two readings is stopped, since the link is not served meanwhile. The
    /// default is 8 units, and 2 s.
    #[must_use]
    pub const fn slice(mut self, fuel: u32, stall_ms: u32) -> Self {
        (self.slice, self.stall_ms) = (fuel, stall_ms);
        self
    }

    /// An upload is confirmed when it has ended this many ticks within the limits. The default is 10.
    #[must_use]
    pub const fn trial_ticks(mut self, ticks: u32) -> Self {
        self.trial_ticks = ticks;
        self
    }

    /// For a [`Config`](crate::Config)'s `accept`: checks that the script fits `host`, and that it exports the
    /// procedure or has tasks. `host` is the `Links::default()` of generated bindings, or a [`Host`](pmachine_core::Host).
    ///
    /// # Errors
    /// One of them is lacking.
    pub fn accept(&self, program: &Program<'_>, mut host: impl Linker) -> Result<(), Reason> {
        host.link(program)?;
        if const { Features::SUPPORTED.contains(Features::TASKS) && !cfg!(feature = "tasks") }
            && program.features().contains(Features::TASKS)
        {
            return Err("the script has tasks, and `pmachine-update` lacks that feature".into());
        }
        match procedure(program, self.export) {
            Some(Ok(_)) => Ok(()),
            #[cfg(feature = "tasks")]
            None if program.tasks().len() > 0 => Ok(()),
            _ => Err(Reason::of(
                "the script must export a procedure `%` with no parameters",
                &[Word::Text(self.export)],
            )),
        }
    }

    /// Has the exported procedure `handler`, which takes no arguments, called as soon as nothing else is running. It has
    /// the limits of a tick. A script need not export it.
    ///
    /// Only one call can be waiting. This says whether there was room for it.
    #[cfg(feature = "tasks")]
    pub fn raise(&mut self, handler: &'static str) -> bool {
        self.raised.is_none() && self.raised.replace(handler).is_none()
    }

    /// Gives the script one turn, which ends when `clock` has gone on to the next millisecond. An import that is
    /// pending is called again at each turn.
    #[inline(never)] // Its frame would otherwise stay on the stack while the link is served.
    pub fn poll<C, S: AsRef<[i32]> + AsMut<[i32]>, const SETTINGS: usize>(
        &mut self,
        device: &mut Device<S, impl Memory, impl Guard, SETTINGS>,
        host: &mut impl Driver<C>,
        context: &mut C,
        clock: impl Fn() -> u32,
    ) -> Progress {
        let load = device.loads();
        self.is_held = true;
        // The machine is used where it lies: each move of it is a copy.
        let outcome = match &mut device.machine() {
            None => return Progress::Waiting,
            Some(machine) => {
                self.is_held = false;
                if core::mem::replace(&mut self.load, load) != load {
                    self.begin_tick(0, clock());
                    #[cfg(feature = "tasks")]
                    self.raised.take();
                }
                self.turn(machine, host, context, &clock)
            }
        };
        match outcome {
            Ok(progress) => {
                if matches!(progress, Progress::Ticked(ticks) if ticks >= self.trial_ticks) {
                    device.confirm();
                }
                progress
            }
            Err(crash) => {
                device.stop(crash);
                Progress::Stopped
            }
        }
    }

    /// After [`Progress::Waiting`], the milliseconds until the next turn is due. The chip may sleep for the least
    /// of this, [`Device::due_in`], and the time until an import that is pending can answer.
    pub fn due_in(&self, now: u32) -> u32 {
        match self.waits_since {
            _ if self.is_held => u32::MAX,
            Some(_) => self.period_ms,
            #[cfg(feature = "tasks")]
            None if self.raised.is_some() => 0,
            None => self.period_ms.saturating_sub(now.wrapping_sub(self.began_at)),
        }
    }

    fn begin_tick(&mut self, number: u32, now: u32) {
        (self.ticks, self.began_at, self.fuel_used, self.time_used, self.waits_since) =
            (number, now, 0, 0, None);
        #[cfg(feature = "tasks")]
        {
            self.job = Job::Tick;
        }
    }

    /// Begins what is to run before the next tick, if anything is. The tasks have a turn after each call, so that
    /// ticks which follow each other closely cannot keep them waiting.
    #[cfg(feature = "tasks")]
    fn begin_between_ticks(&mut self, machine: &mut Resumed<'_>, is_tick_due: bool) -> bool {
        self.job = if self.job != Job::Tasks && machine.wake() {
            Job::Tasks
        } else if self.raised.take().is_some_and(|handler| start(machine, handler)) {
            Job::Handler
        } else if !is_tick_due && machine.wake() {
            Job::Tasks
        } else {
            return false;
        };
        (self.fuel_used, self.time_used, self.waits_since) = (0, 0, None);
        true
    }

    #[cfg(not(feature = "tasks"))]
    fn begin_between_ticks(&self, _: &Resumed<'_>, _: bool) -> bool {
        false
    }

    #[expect(clippy::result_large_err, reason = "there is no heap to box a crash in")]
    fn turn<C>(
        &mut self,
        machine: &mut Resumed<'_>,
        host: &mut impl Driver<C>,
        context: &mut C,
        clock: &impl Fn() -> u32,
    ) -> Result<Progress, Crash> {
        let start = clock();
        let is_tick_due = start.wrapping_sub(self.began_at) >= self.period_ms;
        if !machine.is_busy() && !self.begin_between_ticks(machine, is_tick_due) {
            if !is_tick_due {
                return Ok(Progress::Waiting);
            }
            self.begin_tick(self.ticks.saturating_add(1), start);
            if !self::start(machine, self.export) {
                #[cfg(feature = "tasks")]
                if machine
                    .program()
                    .is_some_and(|it| it.tasks().len() > 0 && procedure(&it, self.export).is_none())
                {
                    return Ok(Progress::Ticked(self.ticks));
                }
                let why = Reason::of(
                    "`%` is not exported, or STORE has no room to call it",
                    &[Word::Text(self.export)],
                );
                return Err(Crash::because(machine, &why));
            }
        }
        let waited =
            self.waits_since.take().map_or(0, |since| start.wrapping_sub(since).min(self.period_ms.max(1)));
        let (event, took) = loop {
            let before = machine.fuel_used();
            #[cfg_attr(not(feature = "tasks"), expect(unused_mut))]
            let mut event = host.run_until(machine, context, self.slice.max(1), |_| clock() != start);
            #[cfg(feature = "tasks")]
            if let Ok(event @ Event::Import(_)) = &mut event
                && machine.defer()
            {
                *event = if machine.is_busy() { Event::OutOfFuel } else { Event::Done };
            }
            self.fuel_used = self.fuel_used.saturating_add((machine.fuel_used() - before) as u32);
            let took = clock().wrapping_sub(start);
            if !matches!(event, Ok(Event::OutOfFuel)) || took > 0 || self.fuel_used > self.fuel {
                break (event, took);
            }
        };
        self.time_used = self.time_used.saturating_add(waited).saturating_add(took);
        let limit = |words, limit| Refusal(words, [limit, 0]).into();
        // The limits come before `Done`: the overrun may lie in a tick's last slice.
        let why: Reason = match &event {
            Err(RunError::Trap(trap)) => return Err(Crash::trap(machine, trap)),
            Err(RunError::Refused(error)) => Reason::of_error(error),
            Err(_) => "an import failed".into(),
            #[cfg(feature = "tasks")]
            _ if self.fuel_used > self.fuel && self.job == Job::Tasks => {
                limit("out of fuel: the tasks may use % units before all of them wait", self.fuel)
            }
            _ if self.fuel_used > self.fuel => limit("out of fuel: a tick may use % units", self.fuel),
            _ if self.time_used > self.time_ms => limit("out of time: a tick may take % ms", self.time_ms),
            _ if took > self.stall_ms => {
                limit("out of time: it kept the processor for over % ms on end", self.stall_ms)
            }
            #[cfg(feature = "tasks")]
            Ok(Event::Done) if self.job != Job::Tick => {
                let is_due = self.job == Job::Handler || self.due_in(start.wrapping_add(took)) == 0;
                return Ok(if is_due { Progress::Working } else { Progress::Waiting });
            }
            Ok(Event::Done) => return Ok(Progress::Ticked(self.ticks)),
            Ok(Event::Import(_)) => {
                self.waits_since = Some(start.wrapping_add(took));
                return Ok(Progress::Waiting);
            }
            Ok(Event::Input(_)) => "the device has no input to read".into(),
            Ok(_) => return Ok(Progress::Working),
        };
        Err(Crash::because(machine, &why))
    }
}

/// The index and the address of the export with this name, if there is one. It is an error unless the export can be
/// called with no cell of arguments, which spares the firmware the code for any other call.
#[inline(never)]
fn procedure(program: &Program<'_>, name: &str) -> Option<Result<(usize, i32), ()>> {
    for (index, ref export) in program.exports().enumerate() {
        if same_name(export.name, name) {
            let Exported::Function(signature) = &export.item else { return Some(Err(())) };
            let is_plain = signature.parameters.clone().next().is_none()
                && signature.result.as_ref().is_none_or(Type::is_scalar);
            return Some(if is_plain { Ok((index, export.address)) } else { Err(()) });
        }
    }
    None
}

/// Begins a call of such an export, and says whether it could.
#[inline(never)]
fn start(machine: &mut Resumed<'_>, name: &str) -> bool {
    let found = machine.program().and_then(|program| procedure(&program, name)?.ok());
    found.is_some_and(|(index, address)| machine.start_with_cells(index, address, &[]).is_ok())
}
