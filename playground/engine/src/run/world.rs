//! The host of a run. It works each answer out once, and gives the same one when a step is repeated.

use std::collections::{HashSet, VecDeque};

use pmachine_assembler::DebugInfo;
use pmachine_core::{Event, InputKind, TrapKind, Value};
use pmachine_debugger::Machine;
use pmachine_desktop::{DropWatch, Dropped, Files, Input, Script, Stall};

use super::keyboard::Keyboard;
use super::transcript::Voice;

#[derive(Clone, Copy)]
pub enum Answer {
    Input(Option<Value>),
    /// The result of an import.
    Cell(i32),
    /// The import has failed.
    Failure,
    /// All tasks wait, and are to have another turn.
    Wake,
    Deadlock,
}

/// What goes with an answer, for the user to read.
#[derive(Default)]
pub struct Remarks {
    pub said: Vec<(Voice, Vec<u8>)>,
    /// The words for the trap that the answer leads to.
    pub complaint: Option<String>,
}

pub struct Entry {
    pub answer: Answer,
    pub remarks: Option<Box<Remarks>>,
}

pub struct World<'a> {
    script: &'a Script,
    journal: VecDeque<Entry>,
    /// How many answers came before the journal's first.
    forgotten: u64,
    input: Input<Keyboard>,
    files: Files,
    /// The index of the import that writes a byte to the standard error.
    error_import: Option<usize>,
    drops: DropWatch,
    stall: Stall,
    /// The lines whose `readln` has been warned of.
    warned_at: HashSet<Option<u32>>,
    debug: Option<DebugInfo>,
    /// Those of the answer that is being worked out.
    remarks: Option<Box<Remarks>>,
}

impl<'a> World<'a> {
    pub fn new(script: &'a Script) -> Self {
        let program = script.program();
        Self {
            script,
            journal: VecDeque::new(),
            forgotten: 0,
            input: Input::new(Keyboard::default()),
            files: Files::new(&program, Vec::new()),
            error_import: program.imports().position(|import| import.name == "file.error"),
            drops: DropWatch::default(),
            stall: Stall::default(),
            warned_at: HashSet::new(),
            debug: DebugInfo::of(&program),
            remarks: None,
        }
    }

    pub fn keyboard(&mut self) -> &mut Keyboard {
        self.input.reader_mut()
    }

    /// No step before the answer with this number will be repeated.
    pub fn forget_before(&mut self, number: u64) {
        self.journal.drain(..(number - self.forgotten) as usize);
        self.forgotten = number;
    }

    /// The answer with this number, or none if it is input that has not been typed.
    pub fn answer(
        &mut self,
        number: u64,
        request: Event,
        machine: &Machine<'a>,
        in_task: bool,
    ) -> Option<&Entry> {
        let index = (number - self.forgotten) as usize;
        if index == self.journal.len() {
            let answer = match request {
                Event::Input(kind) => Answer::Input(self.read(kind, machine)?),
                Event::Import(import) => self.serve_file(import, machine),
                _ if in_task && self.stall.is_final(machine) => Answer::Deadlock,
                _ => Answer::Wake,
            };
            self.journal.push_back(Entry { answer, remarks: self.remarks.take() });
        }
        self.journal.get(index)
    }

    fn remarks(&mut self) -> &mut Remarks {
        self.remarks.get_or_insert_default()
    }

    fn read(&mut self, kind: InputKind, machine: &Machine<'a>) -> Option<Option<Value>> {
        let Ok(value) = self.input.read(kind) else {
            self.keyboard().wind_back();
            return None;
        };
        if let Some(lines) = self.keyboard().commit() {
            self.remarks().said.push((Voice::Input, lines));
        }
        if value.is_some() {
            self.stall.note_input();
        }
        if kind == InputKind::Byte {
            let byte = if let Some(Value::Char(byte)) = value { Some(byte) } else { None };
            let stack = machine.store().get(..(machine.registers().sp + 1) as usize);
            let dropped = self.drops.input_byte(stack.unwrap_or_default(), byte);
            self.tell_of(dropped, machine);
        } else if value.is_none() {
            self.remarks().complaint =
                Some(format!("{}: {}", TrapKind::BadInput, self.input.complaint(kind)));
        }
        Some(value)
    }

    fn serve_file(&mut self, import: usize, machine: &Machine<'a>) -> Answer {
        if self.error_import == Some(import) {
            let byte = machine.argument_cells().first().map_or(0, |&cell| cell as u8);
            self.remarks().said.push((Voice::Error, vec![byte]));
            return Answer::Cell(0);
        }
        match self.files.result(import, machine.argument_cells()) {
            Ok(None) => Answer::Failure,
            Ok(Some(cell)) => {
                let read = self.files.last_read();
                let dropped = read.and_then(|(file, byte)| self.drops.file_byte(machine.store(), file, byte));
                self.tell_of(dropped, machine);
                Answer::Cell(cell)
            }
            Err(error) => {
                self.remarks().complaint = Some(error.to_string());
                Answer::Failure
            }
        }
    }

    fn tell_of(&mut self, dropped: Option<Dropped>, machine: &Machine<'a>) {
        let Some(Dropped { message, is_refused }) = dropped else { return };
        if is_refused {
            self.remarks().complaint = Some(format!("{}: {message}", TrapKind::BadInput));
            return;
        }
        let line = machine.backtrace().find_map(|offset| self.debug.as_ref()?.line(offset));
        if self.warned_at.insert(line) {
            let line = line.map(|line| format!(":{line}")).unwrap_or_default();
            let warning = format!("warning: {}{line}: {message}\n", self.script.name());
            self.remarks().said.push((Voice::Error, warning.into()));
        }
    }
}
