//! Runs a script: its main program once, then its `tick` ten times a second, each in short slices.

use pmachine_core::interface::Exported;
use pmachine_core::{Event, Host, Imports, Machine, Program, RunError, Store};
use pmachine_update::{Crash, Reason};

use crate::STORE_CELLS;
use crate::imports::{self, Context};
use crate::room::Room;

const TICK_MS: u32 = 100;

/// The fuel for one tick, or for the main program. A script that needs more counts as hanging.
const FUEL_BUDGET: u64 = 20_000;

/// The time for the same. Fuel alone would let a script sleep for weeks.
const TIME_BUDGET_MS: u32 = 5000;

/// The fuel for one turn of the main loop. A unit buys at most one pass through the script's code.
const SLICE: u32 = 8;

type ScriptMachine<'a, 'b> = Machine<'a, &'b mut Store<STORE_CELLS>>;

/// Refuses a script that wants what this firmware lacks, or lacks what it wants.
pub fn accept(program: &Program<'_>) -> Result<(), Reason> {
    imports::host().link(program).map_err(Reason::new)?;
    match program.exports().find(|export| export.name.eq_ignore_ascii_case("tick")).map(|export| export.item)
    {
        Some(Exported::Function(tick)) if tick.parameters.clone().next().is_none() => Ok(()),
        _ => Err(Reason::new("the script must export a procedure `tick` with no parameters")),
    }
}

/// What came of one slice.
pub enum Progress {
    /// There is more to do at once.
    Working,
    /// There is nothing to do yet.
    Waiting,
    /// The main program has ended.
    Started,
    /// The tick with this number has ended.
    Ticked(u32),
}

/// The schedule and the budget of a script.
pub struct Script<'a, I> {
    host: Host<Context<'a>, I>,
    context: Context<'a>,
    ticks: u32,
    /// When the last tick began, and the fuel that had been used by then.
    began_at: u32,
    fuel_before: u64,
    stopped: bool,
}

impl<'a, I: Imports<Context<'a>>> Script<'a, I> {
    pub fn new(host: Host<Context<'a>, I>, room: &'a mut Room) -> Self {
        Self {
            host,
            context: Context::new(room),
            ticks: 0,
            began_at: board::millis(),
            fuel_before: 0,
            stopped: false,
        }
    }

    /// Runs one slice, if one is due. After an error the heater is off, and the script runs no more.
    #[inline(never)] // Its frame would otherwise stay on the stack while the link is served.
    pub fn poll(&mut self, machine: &mut ScriptMachine<'_, '_>) -> Result<Progress, Crash> {
        if self.stopped {
            return Ok(Progress::Waiting);
        }
        self.run_slice(machine).inspect_err(|_| {
            self.stopped = true;
            self.context.room.make_safe();
        })
    }

    fn run_slice(&mut self, machine: &mut ScriptMachine<'_, '_>) -> Result<Progress, Crash> {
        if !machine.is_busy() {
            if self.elapsed() < TICK_MS {
                return Ok(Progress::Waiting);
            }
            (self.began_at, self.fuel_before) = (board::millis(), machine.fuel_used());
            self.ticks = self.ticks.saturating_add(1);
            self.context.log.begin_tick();
            machine.start("tick", ()).map_err(|error| Crash::halted(machine, error))?;
        }
        match self.host.run(machine, &mut self.context, SLICE) {
            Ok(Event::Done) if self.ticks == 0 => Ok(Progress::Started),
            Ok(Event::Done) => Ok(Progress::Ticked(self.ticks)),
            Ok(_) if machine.fuel_used() - self.fuel_before > FUEL_BUDGET => {
                Err(Crash::halted(machine, format_args!("out of fuel: a tick may use {FUEL_BUDGET} units")))
            }
            Ok(_) if self.elapsed() > TIME_BUDGET_MS => {
                Err(Crash::halted(machine, format_args!("out of time: a tick may take {TIME_BUDGET_MS} ms")))
            }
            Ok(Event::OutOfFuel) => Ok(Progress::Working),
            Ok(Event::Import(_)) => Ok(Progress::Waiting),
            Ok(_) => Err(Crash::halted(machine, "the device has no input to read")),
            Err(RunError::Trap(trap)) => Err(Crash::trap(machine, &trap)),
            Err(error) => Err(Crash::halted(machine, error)),
        }
    }

    fn elapsed(&self) -> u32 {
        board::millis().wrapping_sub(self.began_at)
    }
}
