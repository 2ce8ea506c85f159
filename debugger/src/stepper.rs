//! Where to stop: breakpoints, and the end of a step.

use pmachine_core::isa::HOST_LINK;
use pmachine_core::isa::frame::RETURN_ADDRESS;
use pmachine_core::{Registers, TaskState};

use crate::{Debugger, Expression, Machine, Outcome};

/// How far to go, unless a breakpoint comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Only as far as a breakpoint.
    Breakpoint,
    /// One instruction.
    Instruction,
    /// One instruction, and all of a call that it makes.
    InstructionOver,
    /// To the start of any line, in any task.
    AnyLine,
    /// To the next line, which may be in a routine that is called.
    In,
    /// To the next line of this routine.
    Over,
    /// Back to the caller.
    Out,
}

/// Why the machine should stand still before its next instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The [`Goal`] is reached.
    Goal,
    /// The breakpoint with this number is.
    Breakpoint(usize),
    /// So is this one, whose condition could not be evaluated, for this reason.
    BadCondition(usize, String),
}

#[derive(Clone)]
struct Breakpoint {
    number: usize,
    place: u32,
    condition: Option<Expression>,
}

#[derive(Clone, Copy, PartialEq)]
struct Point {
    pc: u32,
    mp: i32,
    task: Option<usize>,
}

impl Point {
    #[inline]
    fn of(machine: &Machine<'_>) -> Self {
        let Registers { pc, mp, .. } = machine.registers();
        Self { pc, mp, task: machine.task() }
    }
}

/// Says when one machine should stop. Ask it before each instruction.
#[derive(Clone, Default)]
pub struct Stepper {
    breakpoints: Vec<Breakpoint>,
    added: usize,
    /// For each place, whether it has a breakpoint.
    armed: Vec<bool>,
    /// With where it began.
    goal: Option<(Goal, Point)>,
    /// Where it was last asked.
    before: Option<Point>,
    /// Whether the machine has stood still before the instruction that is next.
    has_stood: bool,
}

impl Stepper {
    /// Adds a breakpoint on the first line from this one on that has code. Gives its number, from 1, and that line.
    ///
    /// # Errors
    /// There is no such line, or the condition is no expression.
    pub fn add_breakpoint(
        &mut self,
        debugger: &Debugger,
        file: &str,
        line: u32,
        condition: Option<&str>,
    ) -> Outcome<(usize, u32)> {
        let found = debugger.map.place_from(&debugger.info, file, line);
        let (place, line) = found.ok_or_else(|| format!("{file} has no code from line {line} on"))?;
        let condition = condition.map(Expression::parse).transpose()?;
        self.added += 1;
        self.breakpoints.push(Breakpoint { number: self.added, place, condition });
        self.armed.resize(debugger.map.places.len() + 1, false);
        self.armed[place as usize] = true;
        Ok((self.added, line))
    }

    /// Removes the breakpoints of a file.
    pub fn clear_breakpoints(&mut self, debugger: &Debugger, file: &str) {
        let file = debugger.files().position(|known| known == file);
        for gone in
            self.breakpoints.extract_if(.., |it| Some(debugger.map.places[it.place as usize - 1].0) == file)
        {
            self.armed[gone.place as usize] = false;
        }
    }

    /// Sets out from where a task is, or the main program or a call of an export.
    pub fn set_goal(&mut self, debugger: &Debugger, machine: &Machine<'_>, task: Option<usize>, goal: Goal) {
        let frame = debugger.inspect(machine).innermost(task).map(|frame| Point {
            pc: frame.offset,
            mp: frame.mp,
            task,
        });
        self.goal = match (goal, frame) {
            (Goal::Breakpoint, _) => None,
            (Goal::InstructionOver, _) if machine.task() == task => Some((goal, Point::of(machine))),
            (Goal::Instruction | Goal::InstructionOver, _) => Some((Goal::Instruction, Point::of(machine))),
            _ if !debugger.has_lines() => Some((Goal::Instruction, Point::of(machine))),
            (_, Some(from)) => Some((goal, from)),
            (_, None) => Some((Goal::AnyLine, Point::of(machine))),
        };
    }

    /// The machine stands still where this did not stop it, and is to go on from there.
    pub fn stand(&mut self, machine: &Machine<'_>) {
        (self.before, self.has_stood) =
            (Some(Point::of(machine)), machine.is_busy() && !machine.is_waiting());
    }

    /// Whether to stop before the next instruction. If not, that is taken to be run. After a stop there is no goal,
    /// and the next answer lets the instruction run.
    #[inline]
    pub fn check(&mut self, debugger: &Debugger, machine: &Machine<'_>) -> Option<Stop> {
        if !machine.is_busy() || machine.is_waiting() {
            return None;
        }
        let now = Point::of(machine);
        let before = self.before.replace(now);
        let is_armed = self.armed.get(debugger.map.spot(now.pc).place as usize) == Some(&true);
        if std::mem::take(&mut self.has_stood) || !is_armed && self.goal.is_none() {
            return None;
        }
        let stop = self.decide(debugger, machine, before, now)?;
        (self.has_stood, self.goal) = (true, None);
        Some(stop)
    }

    fn decide(
        &mut self,
        debugger: &Debugger,
        machine: &Machine<'_>,
        before: Option<Point>,
        now: Point,
    ) -> Option<Stop> {
        let (spot, arrives) = (debugger.map.spot(now.pc), comes_to_line(debugger, before, now));
        for Breakpoint { number, condition, .. } in
            self.breakpoints.iter().filter(|it| arrives && it.place == spot.place)
        {
            match condition.as_ref().map_or(Ok(true), |condition| debugger.inspect(machine).holds(condition))
            {
                Ok(true) => return Some(Stop::Breakpoint(*number)),
                Ok(false) => {}
                Err(cause) => return Some(Stop::BadCondition(*number, cause)),
            }
        }
        let (goal, from) = self.goal.as_mut()?;
        // A step that runs off the end of its call or task goes on to whatever the host starts next.
        let has_ended = match from.task {
            Some(task) => now.task != from.task && machine.task_state(task) == TaskState::Ended,
            None => now.task.is_some() || spot.is_entry && is_called_by_host(machine, now.mp),
        };
        if has_ended {
            *goal = if matches!(goal, Goal::Instruction | Goal::InstructionOver) {
                Goal::Instruction
            } else {
                Goal::AnyLine
            };
        }
        let has_returned = now.mp < from.mp && spot.is_stop();
        let is_new_line = arrives && spot.place != debugger.map.spot(from.pc).place;
        let is_reached = match goal {
            Goal::Instruction => true,
            Goal::AnyLine => arrives,
            _ if now.task != from.task => false,
            Goal::InstructionOver => now.mp <= from.mp,
            Goal::In => has_returned || is_new_line || arrives && now.mp > from.mp,
            Goal::Over => has_returned || is_new_line && now.mp == from.mp,
            Goal::Out | Goal::Breakpoint => has_returned,
        };
        is_reached.then_some(Stop::Goal)
    }
}

fn is_called_by_host(machine: &Machine<'_>, mp: i32) -> bool {
    machine.store().get((mp as usize).wrapping_add(RETURN_ADDRESS)) == Some(&HOST_LINK)
}

/// Whether the run comes to a line, or comes round to it again.
fn comes_to_line(debugger: &Debugger, before: Option<Point>, now: Point) -> bool {
    let spot = debugger.map.spot(now.pc);
    let from = match before {
        _ if !spot.is_stop() => return false,
        // A return comes from its call, and a task from where its turn ended.
        Some(before) if !spot.is_entry && (now.mp < before.mp || now.task != before.task) => {
            now.pc.wrapping_sub(1)
        }
        Some(before) if !spot.is_entry && before.pc < now.pc => before.pc,
        _ => return true,
    };
    let from = debugger.map.spot(from);
    from.place != spot.place || from.is_hidden
}
