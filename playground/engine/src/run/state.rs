//! All that a run is at one moment, and how one instruction changes it.

use std::rc::Rc;

use pmachine_core::format::section;
use pmachine_core::{Event, Trap, TrapKind};
use pmachine_debugger::Machine;
use pmachine_desktop::{Checker, Script, TrapReport};

use super::effect::Effect;
use super::kinds::Kinds;
use super::transcript::{Transcript, Voice};
use super::world::{Answer, World};
use crate::author::Author;

/// Filling or copying so many cells takes about as long as a step.
const CELLS_PER_STEP: u64 = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Done,
    Trap(Trap),
    Deadlock,
}

#[derive(Clone)]
pub struct State<'a> {
    pub machine: Machine<'a>,
    pub kinds: Kinds,
    pub transcript: Transcript,
    /// The instructions that have run, with the one that trapped.
    pub steps: u64,
    /// The same, with more for those that handled many cells. The time taken is in proportion to it.
    pub work: u64,
    /// How many answers it has had from the world.
    pub answers: u64,
    pub ending: Option<Ending>,
    pub author: Rc<Author<'a>>,
    pub(super) script: &'a Script,
    code: &'a [u8],
    checker: Option<Checker<'a>>,
    /// What is left to do of an instruction that has begun, and waits for input.
    interrupted: Option<Effect>,
    /// The host's words for the trap that is to come.
    complaint: Option<String>,
}

impl<'a> State<'a> {
    pub fn new(script: &'a Script, author: Rc<Author<'a>>, machine: Machine<'a>) -> Self {
        Self {
            author,
            kinds: Kinds::new(machine.store().len()),
            transcript: Transcript::default(),
            steps: 0,
            work: 0,
            answers: 0,
            ending: None,
            script,
            code: machine.program().and_then(|program| program.section(section::CODE)).unwrap_or_default(),
            checker: Checker::new(script, &machine),
            interrupted: None,
            complaint: None,
            machine,
        }
    }

    pub fn waits_for_input(&self) -> bool {
        self.interrupted.is_some()
    }

    /// The offset of the instruction that is next, that waits for input, or that has trapped.
    pub fn offset(&self) -> Option<u32> {
        match self.ending {
            Some(Ending::Trap(trap)) => Some(trap.address()),
            Some(_) => None,
            None if self.waits_for_input() => self.machine.backtrace().next(),
            None => Some(self.machine.registers().pc),
        }
    }

    /// Runs one of the author's instructions. It gives false if the run has ended, or waits for input.
    #[inline]
    pub fn step(&mut self, world: &mut World<'a>) -> bool {
        if self.ending.is_some() {
            return false;
        }
        let tagged = self.author.has_tags().then(|| Effect::of_tagged(&self.author, &self.machine));
        if !(self.step_machine(world) && self.finish_instruction(world)) {
            return false;
        }
        if let Some(effect) = tagged.filter(|_| self.ending.is_none()) {
            self.kinds.apply(effect, self.author.registers(&self.machine));
        }
        self.steps += 1;
        true
    }

    /// Runs on to where one of the author's instructions begins, or gives false if it must wait for input.
    #[inline]
    pub fn finish_instruction(&mut self, world: &mut World<'a>) -> bool {
        while !self.author.is_at_instruction(&self.machine) && self.ending.is_none() {
            if !self.step_machine(world) {
                return false;
            }
        }
        true
    }

    /// Runs one of the machine's instructions and answers what it asks, or gives false if that is input yet to be typed.
    fn step_machine(&mut self, world: &mut World<'a>) -> bool {
        let (sp, fuel, task) = (self.machine.registers().sp, self.machine.fuel_used(), self.machine.task());
        let effect = self.interrupted.take().unwrap_or_else(|| Effect::of_next(self.code, &self.machine));
        let event = match &mut self.checker {
            Some(checker) => checker.step(&mut self.machine),
            None => self.machine.step(),
        };
        match event {
            Ok(Event::OutOfFuel) | Err(_) => {}
            Ok(Event::Output) => {
                self.machine.output().write(|byte| self.transcript.push(Voice::Output, byte))
            }
            Ok(Event::Done) if !self.machine.has_waiting_tasks() => self.ending = Some(Ending::Done),
            Ok(request) if self.ask(world, request, task.is_some()) => {}
            Ok(_) => {
                self.interrupted = Some(effect);
                return false;
            }
        }
        let after = self.machine.registers();
        match self.machine.trap() {
            Some(trap) => self.ending = Some(Ending::Trap(trap)),
            None if self.author.has_tags() => {}
            None => self.kinds.apply(effect, after),
        }
        self.work +=
            1 + (self.machine.fuel_used() - fuel) + u64::from(after.sp.abs_diff(sp)) / CELLS_PER_STEP;
        true
    }

    /// Gives the machine the world's answer, or false if there is none yet.
    fn ask(&mut self, world: &mut World<'a>, request: Event, was_in_task: bool) -> bool {
        let Some(entry) = world.answer(self.answers, request, &self.machine, was_in_task) else {
            return false;
        };
        self.answers += 1;
        let given = match entry.answer {
            Answer::Input(value) => self.machine.give_input(value),
            Answer::Cell(cell) => self.machine.answer_cell(cell),
            Answer::Failure => self.machine.fail_import(),
            Answer::Wake => {
                self.work += self.machine.store().len() as u64 / CELLS_PER_STEP;
                self.machine.wake();
                Ok(())
            }
            Answer::Deadlock => {
                self.ending = Some(Ending::Deadlock);
                Ok(())
            }
        };
        given.expect("a run that is repeated asks the same questions");
        if let Some(remarks) = &entry.remarks {
            remarks.said.iter().for_each(|(voice, bytes)| self.transcript.say(*voice, bytes));
            self.complaint = remarks.complaint.clone().or(self.complaint.take());
        }
        true
    }

    /// What went wrong, if the run has ended so.
    pub fn report(&self) -> Option<TrapReport> {
        let trap = match self.ending? {
            Ending::Done => return None,
            Ending::Deadlock => return Some(TrapReport::deadlock(self.script, &self.machine)),
            Ending::Trap(trap) => trap,
        };
        let mut report =
            TrapReport::new(self.script, &trap, self.machine.backtrace()).with_tasks(&self.machine);
        if let Some(message) = self.checker.as_ref().and_then(Checker::finding).or(self.complaint.as_deref())
        {
            report.message = message.into();
        }
        Some(report)
    }

    /// What to change, if the run has ended for want of room.
    pub fn advice(&self) -> Option<&'static str> {
        let trap = self.machine.trap().filter(|trap| trap.kind() == TrapKind::StoreOverflow)?;
        Some(match trap.values().len() {
            1 => "`task(CELLS)`, or P-code's `.task`, sets the size of a task's stack.",
            _ => "Stack and heap would meet. Look for a recursion without end, or give STORE more cells.",
        })
    }
}
