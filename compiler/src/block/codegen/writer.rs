//! Appends P-code with its source lines, and keeps each routine's traps out of its way, at its end.

use pmachine_assembler::pcode::{Instruction, Item, Label, Program, TrapKind};

/// A name for a trap's message. A long one is cut, since each message lies in the image.
pub fn quoted(name: &str) -> String {
    const LONGEST: usize = 64;
    let kept = &name[..name.floor_char_boundary(LONGEST)];
    format!("`{kept}{}`", if kept.len() < name.len() { "…" } else { "" })
}

struct Trap {
    label: Label,
    line: u32,
    /// Pushes the value that the message shows.
    shown: Option<Instruction>,
    raise: Instruction,
}

pub struct Writer {
    pub program: Program,
    /// The line of the instructions to come.
    pub line: u32,
    written_line: Option<u32>,
    traps: Vec<Trap>,
    /// Where the routine's `ssp`s are. Its size is known only at its end.
    ssps: Vec<usize>,
}

impl Writer {
    pub fn new(source: &str, line: u32) -> Self {
        let mut program = Program::new(source);
        program.strict = true;
        Self { program, line, written_line: None, traps: vec![], ssps: vec![] }
    }

    pub fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        if self.written_line.replace(self.line) != Some(self.line) {
            self.program.items.push(Item::Line(self.line));
        }
        instructions.into_iter().for_each(|instruction| self.program.emit(instruction));
    }

    /// The routine's `ssp`.
    pub fn set_sp(&mut self) {
        self.emit([Instruction::Ssp(0)]);
        self.ssps.push(self.program.items.len() - 1);
    }

    pub fn trap(&mut self, kind: TrapKind, message: &str) {
        let raise = self.program.trap(kind, 0, message);
        self.emit([raise]);
    }

    pub fn trap_if_false(&mut self, kind: TrapKind, message: &str) {
        self.guard(self.line, kind, None, message);
    }

    /// The trap has the line of the call.
    pub fn trap_caller_if_false(&mut self, message: &str) {
        self.guard(0, TrapKind::Error, None, message);
    }

    /// The message shows the value that `shown` pushes.
    pub fn trap_showing_if_false(&mut self, shown: Instruction, message: &str) {
        self.guard(self.line, TrapKind::Error, Some(shown), message);
    }

    fn guard(&mut self, line: u32, kind: TrapKind, shown: Option<Instruction>, message: &str) {
        let (label, raise) = (self.program.label(), self.program.trap(kind, shown.is_some().into(), message));
        self.emit([Instruction::Fjp(label)]);
        self.traps.push(Trap { label, line, shown, raise });
    }

    pub fn end_routine(&mut self, frame_cells: i32) {
        for at in self.ssps.drain(..) {
            self.program.items[at] = Item::Instruction(Instruction::Ssp(frame_cells));
        }
        for trap in std::mem::take(&mut self.traps) {
            self.program.place(trap.label);
            self.line = trap.line;
            self.emit(trap.shown.into_iter().chain([trap.raise]));
        }
    }
}
