//! `--check`: runs the machine one instruction at a time, and keeps a state for each of its cells.
//!
//! [`instructions`] makes the states follow the values, and holds P-code to the book's conditions.
//! A Pascal program's code is taken to be right, and its [`probes`] ask about its variables.

mod bytes;
mod finding;
mod heap;
mod imports;
mod instructions;
mod links;
mod probes;
mod shadow;
mod variants;
mod wide;

use std::collections::BTreeMap;
use std::ops::Range;

use pmachine_assembler::pcode::{Signature, ValueType};
use pmachine_compiler::probe::Probe;
use pmachine_compiler::{Language, PcodeDialect};
use pmachine_core::format::section;
use pmachine_core::interface::{Export, Exported};
use pmachine_core::isa::frame::{MARK, RESULT};
use pmachine_core::{Event, Program, Registers, Trap, TrapKind};

use self::finding::Finding;
use self::heap::Heap;
use self::instructions::Frame;
use self::probes::Holds;
use self::shadow::{Run, Shadow, State, UNWRITTEN};
use self::variants::Variants;
use crate::Script;

type Machine<'a> = pmachine_core::Machine<'a, Vec<i32>>;

#[derive(Clone)]
enum Import {
    /// With whether it counts bytes.
    Probe(Probe, bool),
    Host(Signature),
}

/// Watches one machine. It must be told of all that the host does to that machine, but answering requests.
#[derive(Clone)]
pub struct Checker<'a> {
    script: &'a Script,
    program: Program<'a>,
    code: &'a [u8],
    imports: Vec<Import>,
    /// Whether the book's conditions apply.
    is_pcode: bool,
    /// Whether its type letters are the author's.
    is_typed: bool,
    shadow: Shadow,
    /// The frames that are known, in the order of their addresses. Only P-code needs them.
    frames: Vec<Frame>,
    /// Whether the last instruction was `dpl i` of an address, with which the book reads a descriptor.
    has_descriptor: bool,
    heap: Heap,
    variants: Variants,
    holds: Holds,
    /// The task that `frames` are of, and those of each other stack that has run. Standard Pascal has no tasks, and
    /// nothing else has `holds`.
    task: Option<usize>,
    set_aside: BTreeMap<Option<usize>, Vec<Frame>>,
    /// The message of the trap that the checker caused.
    finding: Option<String>,
}

impl<'a> Checker<'a> {
    /// The checker for a machine at the start of `script`, if that was compiled for one. The code of the
    /// block language, of MIAM and of Haifa's P-code reads cells untyped and does its own checking, so it gets none.
    pub fn new(script: &'a Script, machine: &Machine<'a>) -> Option<Self> {
        let (is_pcode, is_typed) = match script.checked_as()? {
            Language::Pascal => (false, true),
            Language::Pcode => match script.listing().dialect()? {
                PcodeDialect::Plain | PcodeDialect::Namur => (true, true),
                PcodeDialect::Madrid => (true, false),
                _ => return None,
            },
            _ => return None,
        };
        let program = machine.program()?;
        let imports = program.imports().map(|import| match Probe::named(import.name) {
            Some((probe, in_bytes)) if !is_pcode => Import::Probe(probe, in_bytes),
            _ => Import::Host(Signature::from_stored(import.signature).unwrap_or_default()),
        });
        Some(Self {
            script,
            program,
            code: program.section(section::CODE)?,
            imports: imports.collect(),
            is_pcode,
            is_typed,
            shadow: Shadow::new(machine.store().len(), if is_pcode { UNWRITTEN } else { State::Set }),
            frames: vec![Frame::new(0, 0, 0)],
            has_descriptor: false,
            heap: Heap::default(),
            variants: Variants::default(),
            holds: Holds::default(),
            task: None,
            set_aside: BTreeMap::new(),
            finding: None,
        })
    }

    /// As [`pmachine_core::Machine::run`].
    ///
    /// # Errors
    /// The machine's own trap, or one for which [`Self::finding`] has the words.
    pub fn run(&mut self, machine: &mut Machine<'a>, fuel: u32) -> Result<Event, Trap> {
        let end = machine.fuel_used().saturating_add(fuel.into());
        loop {
            match self.step(machine) {
                Ok(Event::OutOfFuel) if machine.fuel_used() <= end => {}
                outcome => return outcome,
            }
        }
    }

    /// As [`pmachine_core::Machine::step`].
    ///
    /// # Errors
    /// As for [`Self::run`].
    #[inline]
    pub fn step(&mut self, machine: &mut Machine<'a>) -> Result<Event, Trap> {
        self.follow_turn(machine);
        if machine.is_busy()
            && !machine.is_waiting()
            && let Err(finding) = self.watch(machine.registers(), machine.store())
        {
            self.stop(machine, &finding);
        }
        let event = machine.step()?;
        if let Event::Import(index) = event
            && let Some(Import::Probe(..)) = self.imports.get(index)
        {
            let first = machine.argument_cells().first().copied().unwrap_or(0);
            machine.answer_cell(first).expect("the machine has just asked");
            return Ok(Event::OutOfFuel);
        }
        Ok(event)
    }

    #[inline]
    fn follow_turn(&mut self, machine: &Machine<'a>) {
        if machine.task() != self.task {
            self.switch(machine);
        }
    }

    #[cold]
    fn switch(&mut self, machine: &Machine<'a>) {
        let (Registers { pc, mp, .. }, next) = (machine.registers(), machine.task());
        let frames = self.set_aside.remove(&next).unwrap_or_else(|| {
            self.shadow.fill(mp.saturating_add(RESULT as i32 + 1), MARK as i32 - 1, State::Set);
            let own = next.map(|_| Frame::new(mp, mp.saturating_add(MARK as i32), pc));
            own.inspect(|_| self.protect_links(mp));
            self.frames.iter().take(1).copied().chain(own).collect()
        });
        let left = std::mem::replace(&mut self.frames, frames);
        self.set_aside.insert(std::mem::replace(&mut self.task, next), left);
    }

    #[cold]
    fn stop(&mut self, machine: &mut Machine<'a>, finding: &Finding) {
        self.finding = Some(finding.message(self.script, machine.registers().pc));
        machine.trap_before_next(TrapKind::Error);
    }

    /// The message of the machine's trap, if that is a finding.
    pub fn finding(&self) -> Option<&str> {
        self.finding.as_deref()
    }

    /// The host has started a call of an export, whose arguments lie between the globals and the top of the stack.
    pub fn called(&mut self, machine: &Machine<'a>) {
        self.follow_turn(machine);
        let (Registers { pc, sp, mp, .. }, globals) = (machine.registers(), self.program.layout().globals);
        self.written(globals as i32, sp + 1 - globals as i32);
        self.shadow.set(mp + RESULT as i32, UNWRITTEN);
        self.protect_links(mp);
        self.frames.truncate(1);
        self.frames.push(Frame::new(mp, mp + MARK as i32, pc));
        (self.holds, self.finding) = (Holds::default(), None);
    }

    /// The host has set those of an exported variable's bytes that are in this range.
    pub fn variable_written(&mut self, name: &str, bytes: Range<usize>) {
        let export = self.program.exports().find(|export| export.name.eq_ignore_ascii_case(name));
        if let Some(Export { address, packed, item: Exported::Variable(ty), .. }) = export {
            let size = ValueType::from_stored(ty, packed).map_or(0, |ty| ty.cells() as usize * 4);
            let (start, end) = (bytes.start.min(size) as i32, bytes.end.min(size) as i32);
            self.run_written(Run::bytes(
                address.wrapping_mul(4).wrapping_add(start),
                end.wrapping_sub(start),
            ));
        }
    }

    /// The host has written cells.
    pub fn written(&mut self, address: i32, cells: i32) {
        self.shadow.fill(address, cells, State::Set);
        self.variants.forget(address, cells);
    }

    fn run_written(&mut self, run: Run) {
        match run.in_bytes {
            true => self.shadow.fill_run(run, State::Set),
            false => self.written(run.address, run.count),
        }
    }

    /// The host has restored a snapshot. That holds no states, so all that is in it counts as set.
    pub fn restored(&mut self, machine: &Machine<'a>) {
        let (Registers { sp, np, .. }, cells) = (machine.registers(), machine.store().len());
        self.shadow = Shadow::new(cells, State::Set);
        if self.is_pcode {
            let live = (sp + 1).max(self.program.layout().globals as i32);
            self.shadow.fill(live, np - live, UNWRITTEN);
        }
        self.frames = vec![Frame::new(0, 0, 0)];
        (self.heap, self.variants, self.holds, self.task, self.set_aside, self.finding) = Default::default();
    }
}
