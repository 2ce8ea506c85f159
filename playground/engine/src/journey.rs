//! Moving a run to where the debugger says that it should stop, forwards or backwards.

use pmachine_debugger::{Goal, Stepper, Stop};

use crate::loaded::Loaded;
use crate::request::Stride;

/// The work of one slice, which takes a few milliseconds.
const SLICE: u64 = 20_000;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Motion {
    #[default]
    Still,
    AtBreakpoint,
    UnderWay,
    /// It goes on once the user has typed.
    Starved,
}

#[derive(Default)]
pub struct Journey {
    stepper: Stepper,
    lines: Vec<u32>,
    pub motion: Motion,
}

impl Journey {
    /// Replaces the breakpoints. For each line it gives the one at which the run will stop, if there is one.
    pub fn set_breakpoints(&mut self, loaded: &Loaded<'_>, lines: Vec<u32>) -> Vec<Option<u32>> {
        let (debugger, file) = (&loaded.debugger, loaded.script.name());
        self.stepper.clear_breakpoints(debugger, file);
        self.lines = lines;
        let add = |&line: &u32| {
            loaded.script.source_for(&loaded.debug)?;
            self.stepper.add_breakpoint(debugger, file, line, None).ok().map(|(_, line)| line)
        };
        self.lines.iter().map(add).collect()
    }

    pub fn set_out(&mut self, loaded: &Loaded<'_>, stride: Stride) {
        let state = loaded.run.now();
        if state.steps == 0 && stride == Stride::Run && self.motion != Motion::AtBreakpoint {
            // A stepper that has not stood anywhere also stops before the very first instruction.
            let lines = std::mem::take(self).lines;
            self.set_breakpoints(loaded, lines);
        } else {
            self.stepper.stand(&state.machine);
        }
        self.stepper.set_goal(&loaded.debugger, &state.machine, state.machine.task(), goal(loaded, stride));
        self.motion = Motion::UnderWay;
    }

    /// Runs for a slice, and says whether there is more to do.
    pub fn advance(&mut self, Loaded { debugger, run, .. }: &mut Loaded<'_>) -> bool {
        let end = run.now().work + SLICE;
        while self.motion == Motion::UnderWay && run.now().work < end {
            self.motion = match self.stepper.check(debugger, &run.now().machine) {
                Some(Stop::Goal) => Motion::Still,
                Some(_) => Motion::AtBreakpoint,
                None if run.step() => Motion::UnderWay,
                None if run.now().waits_for_input() => Motion::Starved,
                None => Motion::Still,
            };
        }
        self.motion == Motion::UnderWay
    }
}

fn goal(loaded: &Loaded<'_>, stride: Stride) -> Goal {
    match stride {
        Stride::Instruction => Goal::Instruction,
        // A step follows the turn from task to task, so that none is missed.
        Stride::Line if loaded.program.tasks().len() > 0 => Goal::AnyLine,
        Stride::Line => Goal::In,
        Stride::Over => Goal::Over,
        Stride::Out => Goal::Out,
        Stride::Run => Goal::Breakpoint,
    }
}

/// Goes back to the last place before this one at which stepping by `stride` would have stopped.
pub fn go_back(loaded: &mut Loaded<'_>, stride: Stride) {
    let mut end = loaded.run.now().steps.saturating_sub(1).max(loaded.run.earliest());
    while stride != Stride::Instruction && end > loaded.run.earliest() {
        loaded.run.rewind_to_checkpoint(end - 1);
        let start = loaded.run.now().steps;
        if let Some(stop) = last_stop(loaded, stride, end) {
            end = stop;
            break;
        }
        end = start;
    }
    loaded.run.rewind(end);
}

/// Steps by `stride` until the run has made `end` steps, and gives the number that it had made at its last stop.
fn last_stop(loaded: &mut Loaded<'_>, stride: Stride, end: u64) -> Option<u64> {
    let (goal, Loaded { debugger, run, .. }) = (goal(loaded, stride), loaded);
    let (mut stepper, mut last, mut is_still) = (Stepper::default(), None, true);
    stepper.stand(&run.now().machine);
    loop {
        let state = run.now();
        if is_still {
            stepper.set_goal(debugger, &state.machine, state.machine.task(), goal);
        }
        is_still = stepper.check(debugger, &state.machine).is_some();
        if is_still {
            last = Some(state.steps);
        } else if state.steps >= end || !run.step() {
            return last;
        }
    }
}
