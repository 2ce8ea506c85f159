//! Symbolic P-code: what every front end makes, and what the assembler takes.
//!
//! `docs/pcode.md` gives the meaning of each instruction and directive.

mod instruction;
mod interface;
pub mod symbols;

use std::collections::{HashMap, HashSet};

pub use instruction::{Callee, Instruction};
pub use interface::{Export, Exported, Import, Parameter, Signature, ValueType};
pub use pmachine_core::TrapKind;
pub use pmachine_core::isa::Type;
pub use pmachine_core::isa::wide::{Numeric, Operation};

use crate::source::{Source, Span, file_and_line};

/// A name for a place in the code, or for constant data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub(crate) u32);

/// An index into [`Program::imports`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ImportId(pub u32);

/// One line of P-code.
#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    /// An instruction.
    Instruction(Instruction),
    /// `label:` names the next instruction.
    Label(Label),
    /// `.line`: the source line of the instructions that follow. With 0 they have none, and a trap
    /// in them is put down to their caller.
    Line(u32),
    /// A line of comment, without its `;`.
    Comment(Box<str>),
}

/// `.proc`: a procedure or function.
#[derive(Clone, Debug, PartialEq)]
pub struct Procedure {
    /// Its first instruction.
    pub entry: Label,
    /// Its name in backtraces.
    pub name: String,
    /// How many cells its parameters take.
    pub parameters: u32,
    /// The entry of the procedure that its static link leads to; none for the main program.
    pub parent: Option<Label>,
    /// The variables and parameters in its frame.
    pub variables: Vec<Variable>,
}

/// `.task`: a procedure that runs on its own stack once the main program has ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Task {
    /// Its first instruction.
    pub entry: Label,
    /// The name that the host knows it by.
    pub name: String,
    /// The cells of its stack, if they are not to be proven.
    pub cells: Option<u32>,
    /// Where [`Program::text`] declares it.
    pub span: Span,
}

impl Task {
    /// The cells that a task may state: at least its own frame's links.
    pub const CELLS: std::ops::RangeInclusive<i64> =
        pmachine_core::isa::frame::MARK as i64..=pmachine_core::MAX_STORE_CELLS as i64;

    /// The most tasks of a program.
    pub const MAX: usize = pmachine_core::format::task::MAX;
}

/// `.var`: cells of a frame that belong together.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// Its name in the source; empty for a compiler's own.
    pub name: String,
    /// Its first cell, from the start of the frame.
    pub offset: u32,
    /// How many cells it has.
    pub cells: u32,
    /// The line that declares it, or that needs it if it has no name; 0 if that is not known.
    pub line: u32,
}

/// `.bytes` or `.words`: constants that stay in the image. Each reads as one cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Data {
    /// Values up to 255.
    Bytes(Vec<u8>),
    /// Any values.
    Words(Vec<i32>),
}

/// A whole program. It starts at its first instruction.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Program {
    /// `.source`: the file that the lines are in.
    pub source: String,
    /// `.file`: further files, such as units. A line in one is numbered by [`crate::source::line_in`], where the first
    /// of these has the index 1.
    pub files: Vec<String>,
    /// The source with those files appended, if a front end read them or it has tasks. It is no part of the image.
    pub text: Option<Source>,
    /// `.strict`: the program keeps the promises that let the optimiser rearrange its frames.
    pub strict: bool,
    /// The code.
    pub items: Vec<Item>,
    /// The variables of the main program.
    pub globals: Vec<Variable>,
    /// The procedures that are declared. Only a strict program must declare them.
    pub procedures: Vec<Procedure>,
    /// The constants.
    pub data: Vec<(Label, Data)>,
    /// What the host provides.
    pub imports: Vec<Import>,
    /// What the host may use.
    pub exports: Vec<Export>,
    /// The tasks, in the order of their turns.
    pub tasks: Vec<Task>,
    /// The types and names for a debugger. Without any, each `.var` is shown as integers.
    pub symbols: symbols::Symbols,
    /// The name of each label; empty for one that is named by its number.
    label_names: Vec<String>,
    /// How often each name was asked for.
    name_counts: HashMap<String, u32>,
    /// The label of each constant made by [`Self::constant`].
    shared_data: HashMap<Data, Label>,
}

impl Program {
    /// An empty program whose lines are in the file `source`.
    pub fn new(source: &str) -> Self {
        Self { source: source.to_owned(), ..Self::default() }
    }

    /// The file of a line, and its number there.
    pub fn locate(&self, line: u32) -> (&str, u32) {
        let (file, line) = file_and_line(line, self.files.len() + 1);
        (file.checked_sub(1).map_or(&self.source, |further| &self.files[further]), line)
    }

    /// The source and then the further files, each once, however often it was included.
    pub fn distinct_files(&self) -> Vec<&str> {
        let mut seen = HashSet::new();
        let all = std::iter::once(&self.source).chain(&self.files);
        all.map(String::as_str).filter(|&name| seen.insert(name)).collect()
    }

    /// A new label, which prints as `l` and a number.
    pub fn label(&mut self) -> Label {
        self.label_names.push(String::new());
        Label(self.label_names.len() as u32 - 1)
    }

    /// A new label that prints as `name`, or as something like it if that is taken or cannot be read back.
    pub fn named_label(&mut self, name: &str) -> Label {
        let mut name: String =
            name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
            name.insert(0, '_');
        }
        let like_a_numbered_one = name.strip_prefix('l').is_some_and(|rest| rest.parse::<u32>().is_ok());
        let count = self.name_counts.entry(name.clone()).or_insert(u32::from(like_a_numbered_one));
        *count += 1;
        let name = if *count > 1 { format!("{name}.{count}") } else { name };
        self.verbatim_label(name)
    }

    /// A new label with a name that the caller knows to be unique.
    pub fn verbatim_label(&mut self, name: String) -> Label {
        self.label_names.push(name);
        Label(self.label_names.len() as u32 - 1)
    }

    /// How `label` prints.
    pub fn label_name(&self, label: Label) -> String {
        match self.label_names.get(label.0 as usize) {
            Some(name) if !name.is_empty() => name.clone(),
            _ => format!("l{}", label.0),
        }
    }

    /// How many labels were made.
    pub fn label_count(&self) -> usize {
        self.label_names.len()
    }

    /// Appends an instruction.
    pub fn emit(&mut self, instruction: Instruction) {
        self.items.push(Item::Instruction(instruction));
    }

    /// Puts `label` on the next instruction.
    pub fn place(&mut self, label: Label) {
        self.items.push(Item::Label(label));
    }

    /// The label of a constant. Equal constants share one.
    pub fn constant(&mut self, data: Data) -> Label {
        if let Some(&label) = self.shared_data.get(&data) {
            return label;
        }
        let label = self.label();
        self.shared_data.insert(data.clone(), label);
        self.data.push((label, data));
        label
    }

    /// An `err` that pops `values` cells and traps with `message`.
    pub fn trap(&mut self, kind: TrapKind, values: u8, message: &str) -> Instruction {
        Instruction::Raise(kind, values, self.constant(Data::Bytes(message.into())))
    }

    /// The index of an import, which is added if none has its name.
    pub fn import(&mut self, import: Import) -> ImportId {
        let index = self.imports.iter().position(|known| known.name == import.name).unwrap_or_else(|| {
            self.imports.push(import);
            self.imports.len() - 1
        });
        ImportId(index as u32)
    }

    /// Whether it needs a machine that has packed bytes.
    pub fn needs_packed(&self) -> bool {
        self.instructions().any(Instruction::is_on_bytes) || self.crossing().any(|(_, ty)| ty.needs_packed())
    }

    /// Whether the host can run its code after the main program has ended.
    pub fn outlives_main(&self) -> bool {
        !self.tasks.is_empty()
            || self.exports.iter().any(|export| matches!(export.item, Exported::Function(..)))
    }

    /// Each type that crosses between script and host, with the name of its import or export.
    pub fn crossing(&self) -> impl Iterator<Item = (&str, &ValueType)> {
        let imports =
            self.imports.iter().map(|import| (&import.name, Vec::from_iter(import.signature.types())));
        let exports = self.exports.iter().map(|export| match &export.item {
            Exported::Function(signature, _) => (&export.name, signature.types().collect()),
            Exported::Variable(ty, _) => (&export.name, vec![ty]),
        });
        imports.chain(exports).flat_map(|(name, types)| types.into_iter().map(move |ty| (name.as_str(), ty)))
    }

    /// The instructions alone.
    pub fn instructions(&self) -> impl Iterator<Item = Instruction> {
        self.items.iter().filter_map(|item| match item {
            Item::Instruction(instruction) => Some(*instruction),
            _ => None,
        })
    }
}
