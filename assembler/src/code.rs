//! A program with its labels resolved: instructions by number, and constants laid out.

use pmachine_core::isa::{BYTES, WORDS};

use crate::pcode::{Data, Exported, Instruction, Item, Label, Program, Task};
use crate::source::line_in;

/// The number of an instruction. The one after the last stands for the end of the code.
pub type Number = usize;

/// What a label names.
#[derive(Clone, Copy, PartialEq)]
pub enum Labelled {
    Code(Number),
    Constant { address: i32, length: u32 },
}

pub struct Code<'a> {
    pub program: &'a Program,
    pub instructions: Vec<Instruction>,
    /// The source line of each instruction, or 0.
    pub lines: Vec<u32>,
    /// The files that those lines are numbered by.
    pub files: Vec<&'a str>,
    pub words: Vec<i32>,
    pub bytes: Vec<u8>,
    labels: Vec<Option<Labelled>>,
    /// For each instruction number, how many `ujp`s lie just before it, and how many just after.
    jump_runs: Vec<(u32, u32)>,
}

impl<'a> Code<'a> {
    /// Resolves a program. The parser reports all that is refused here, so only a front end's
    /// mistake or a limit gets this far.
    pub fn new(program: &'a Program) -> Result<Self, String> {
        let labels = vec![None; program.label_count()];
        let mut code = Self {
            program,
            instructions: vec![],
            lines: vec![],
            files: program.distinct_files(),
            words: vec![],
            bytes: vec![],
            labels,
            jump_runs: vec![],
        };
        let mut line = 0;
        for item in &program.items {
            match *item {
                Item::Instruction(instruction) => {
                    code.instructions.push(instruction);
                    code.lines.push(line);
                }
                Item::Label(label) => code.define(label, Labelled::Code(code.instructions.len()))?,
                Item::Line(next) => line = code.renumbered(next),
                Item::Comment(_) => {}
            }
        }
        for (label, data) in &program.data {
            let (address, length) = match data {
                Data::Bytes(bytes) => (BYTES as usize + code.bytes.len(), bytes.len()),
                Data::Words(words) => (WORDS as usize + code.words.len(), words.len()),
            };
            match data {
                Data::Bytes(bytes) => code.bytes.extend(bytes),
                Data::Words(words) => code.words.extend(words),
            }
            code.define(*label, Labelled::Constant { address: address as i32, length: length as u32 })?;
        }
        code.check()?;
        code.count_jump_runs();
        Ok(code)
    }

    /// A line of the program, numbered by [`Self::files`].
    pub fn renumbered(&self, line: u32) -> u32 {
        let (name, line) = self.program.locate(line);
        let file = self.files.iter().position(|&known| known == name).filter(|_| line != 0);
        line_in(file.unwrap_or(0), line)
    }

    fn define(&mut self, label: Label, what: Labelled) -> Result<(), String> {
        match self.labels.get_mut(label.0 as usize) {
            Some(slot @ None) => {
                *slot = Some(what);
                Ok(())
            }
            _ => Err(format!("the label `{}` is defined twice", self.program.label_name(label))),
        }
    }

    fn check(&self) -> Result<(), String> {
        const MAX_ARGUMENTS: usize = 200;
        let program = self.program;
        let check = |label: Label, code: Option<bool>| match self.labels.get(label.0 as usize) {
            Some(Some(what)) if code.is_none_or(|code| code == matches!(what, Labelled::Code(_))) => Ok(()),
            _ => Err(format!(
                "the label `{}` is not defined, or names the wrong thing",
                program.label_name(label)
            )),
        };
        for &instruction in &self.instructions {
            match instruction {
                _ if !instruction.is_well_typed() => {
                    return Err(format!(
                        "there is no instruction `{}`",
                        program.instruction_text(instruction)
                    ));
                }
                Instruction::LdcLabel(_, label) => check(label, None)?,
                Instruction::Raise(_, _, label) => check(label, Some(false))?,
                Instruction::Host(import) if import.0 as usize >= program.imports.len().min(1 << 16) => {
                    return Err("a program may call at most 65536 imports, all declared".into());
                }
                _ => instruction.label().map_or(Ok(()), |label| check(label, Some(true)))?,
            }
        }
        for procedure in &program.procedures {
            procedure
                .parent
                .into_iter()
                .chain([procedure.entry])
                .try_for_each(|label| check(label, Some(true)))?;
        }
        program.tasks.iter().try_for_each(|task| check(task.entry, Some(true)))?;
        for (entry, names) in &program.symbols.scopes {
            entry.map_or(Ok(()), |entry| check(entry, Some(true)))?;
            if let Some(name) = names.iter().find(|name| name.placed(|&at| check(at, None).ok()).is_none()) {
                return Err(format!("a label of the name `{}` is not defined", name.name));
            }
        }
        let is_sound = |task: &Task| task.cells.is_none_or(|cells| Task::CELLS.contains(&cells.into()));
        if program.tasks.len() > Task::MAX || !program.tasks.iter().all(is_sound) {
            return Err(format!(
                "a program may have at most {} tasks, each with room for a frame",
                Task::MAX
            ));
        }
        let mut signatures: Vec<_> =
            program.imports.iter().map(|import| (&import.name, &import.signature)).collect();
        for export in &program.exports {
            if let Exported::Function(signature, entry) = &export.item {
                check(*entry, Some(true))?;
                signatures.push((&export.name, signature));
            }
        }
        match signatures.iter().find(|(_, signature)| signature.argument_cells() > MAX_ARGUMENTS) {
            Some((name, _)) => Err(format!("`{name}` has more than {MAX_ARGUMENTS} parameters")),
            None => Ok(()),
        }
    }

    fn count_jump_runs(&mut self) {
        let end = self.instructions.len();
        let is_jump = |number: Number| matches!(self.instructions.get(number), Some(Instruction::Ujp(_)));
        let mut runs = vec![(0, 0); end + 1];
        for number in 1..=end {
            runs[number].0 = if is_jump(number - 1) { runs[number - 1].0 + 1 } else { 0 };
        }
        for number in (0..end).rev() {
            runs[number].1 = if is_jump(number + 1) { runs[number + 1].1 + 1 } else { 0 };
        }
        self.jump_runs = runs;
    }

    pub fn labelled(&self, label: Label) -> Labelled {
        self.labels[label.0 as usize].expect("`check` saw every label that is used")
    }

    /// The instruction at a label of code.
    pub fn target(&self, label: Label) -> Number {
        match self.labelled(label) {
            Labelled::Code(number) => number,
            Labelled::Constant { .. } => unreachable!("`check` saw that it is a label of code"),
        }
    }

    /// The instruction that one calls, or whose address it takes.
    pub fn code_named_by(&self, at: Number) -> Option<Number> {
        let (Instruction::Cup(_, label) | Instruction::LdcLabel(_, label)) = self.instructions[at] else {
            return None;
        };
        if let Labelled::Code(number) = self.labelled(label) { Some(number) } else { None }
    }

    /// The instructions that an `ixj` to `label` may reach.
    pub fn jump_table(&self, label: Label) -> std::ops::RangeInclusive<Number> {
        let target = self.target(label);
        let (before, after) = self.jump_runs[target];
        target - before as usize..=target + after as usize
    }

    /// The source line of an instruction. The end of the code has that of the last one.
    pub fn line(&self, number: Number) -> u32 {
        self.lines.get(number).or(self.lines.last()).copied().unwrap_or(0)
    }
}
