//! Prints symbolic P-code.

use std::fmt::Write;

use pmachine_core::isa::Kind;

use super::literal::{constant_text, quote};
use crate::diagnostic::printable;
use crate::pcode::{Data, Exported, Instruction, Item, Label, Program, TrapKind, Type, Variable};

/// The text of a program. It parses back to one that assembles to the same image.
pub fn print(program: &Program) -> String {
    let mut text = format!(".source {}\n", quote(program.source.as_bytes()));
    for name in &program.distinct_files()[1..] {
        let _ = writeln!(text, ".file {}", quote(name.as_bytes()));
    }
    let mut lines = Lines::new(program);
    text += &declarations(&mut lines);
    // Without any `.line`, the lines would be those of this text.
    if !program.items.iter().any(|item| matches!(item, Item::Line(_))) {
        text += ".line 0\n";
    }
    for item in &program.items {
        let _ = match item {
            Item::Instruction(instruction) => {
                writeln!(text, "        {}", program.instruction_text(*instruction))
            }
            Item::Label(label) => writeln!(text, "{}:", program.label_name(*label)),
            Item::Line(line) => {
                let (change, line) = lines.go_to(*line);
                writeln!(text, "{change}.line {line}")
            }
            Item::Comment(comment) => writeln!(text, "; {}", printable(comment)),
        };
    }
    text + &super::symbols::print(program, |line| lines.go_to(line))
}

/// The file that the text so far has left its lines in.
struct Lines<'a> {
    program: &'a Program,
    file: &'a str,
}

impl<'a> Lines<'a> {
    fn new(program: &'a Program) -> Self {
        Self { program, file: &program.source }
    }

    /// The `.source` that must come before a line, if any, and the line's number in its file.
    fn go_to(&mut self, line: u32) -> (String, u32) {
        let (file, line) = self.program.locate(line);
        let is_same = line == 0 || std::mem::replace(&mut self.file, file) == file;
        (if is_same { String::new() } else { format!(".source {}\n", quote(file.as_bytes())) }, line)
    }
}

/// The directives that stand before the code.
pub(crate) fn print_declarations(program: &Program) -> String {
    declarations(&mut Lines::new(program))
}

fn declarations(places: &mut Lines<'_>) -> String {
    let program = places.program;
    let name = |label: Label| program.label_name(label);
    let mut variable = |Variable { name, offset, cells, line }: &_| {
        let (change, line) = places.go_to(*line);
        let line = if line == 0 { String::new() } else { format!(" {line}") };
        format!("{change}.var {} {offset} {cells}{line}", quote(name.as_bytes()))
    };
    let mut lines = Vec::new();
    lines.extend(program.strict.then(|| ".strict".into()));
    lines.extend(program.imports.iter().map(|import| format!(".import {}{}", import.name, import.signature)));
    lines.extend(program.exports.iter().map(|export| match &export.item {
        Exported::Function(signature, entry) => {
            format!(".export {}{signature} = {}", export.name, name(*entry))
        }
        Exported::Variable(ty, address) => format!(".export {}: {ty} = {address}", export.name),
    }));
    lines.extend(program.tasks.iter().map(|task| {
        let cells = task.cells.map(|cells| format!(" {cells}")).unwrap_or_default();
        format!(".task {} {}{cells}", name(task.entry), quote(task.name.as_bytes()))
    }));
    lines.extend(program.globals.iter().map(&mut variable));
    for procedure in &program.procedures {
        let parent = procedure.parent.map(|parent| format!(" {}", name(parent))).unwrap_or_default();
        let (entry, title) = (name(procedure.entry), quote(procedure.name.as_bytes()));
        lines.push(format!(".proc {entry} {title} {}{parent}", procedure.parameters));
        lines.extend(procedure.variables.iter().map(&mut variable));
    }
    lines.extend(program.data.iter().map(|(label, data)| match data {
        Data::Bytes(bytes) => format!(".bytes {} {}", name(*label), quote(bytes)),
        Data::Words(words) => {
            words.iter().fold(format!(".words {}", name(*label)), |line, word| line + &format!(" {word}"))
        }
    }));
    lines.into_iter().map(|line| line + "\n").collect()
}

impl Program {
    /// One instruction as text.
    pub fn instruction_text(&self, instruction: Instruction) -> String {
        let (info, (_, operands)) = (instruction.info(), instruction.parts());
        if let Some(text) = super::wide::text(info.opcode, &operands) {
            return text;
        }
        let mut text = info.mnemonic.to_owned();
        for (&(_, kind), &operand) in info.operands[..info.written].iter().zip(&operands) {
            let shown = match kind {
                Kind::Target | Kind::Labelled | Kind::Message => self.label_name(Label(operand as u32)),
                Kind::Import => {
                    self.imports.get(operand as usize).map_or("?".into(), |import| import.name.clone())
                }
                _ => operand_text(kind, operand, operands[0]),
            };
            if !shown.is_empty() {
                text = text + " " + &shown;
            }
        }
        text
    }
}

/// The letters that an operand of this kind may be, and the one meant if it is left out.
pub(crate) fn type_letters(kind: Kind) -> Option<(&'static str, Option<Type>)> {
    Some(match kind {
        Kind::Any => (Type::LETTERS, None),
        Kind::Unchecked => (Type::LETTERS, Some(Type::Integer)),
        Kind::Number => ("iuwra", None),
        Kind::Whole => ("iuw", Some(Type::Integer)),
        Kind::Bits => ("biuw", Some(Type::Boolean)),
        Kind::AddressType => ("a", None),
        Kind::RealType => ("r", None),
        Kind::IntegerType => ("i", None),
        _ => return None,
    })
}

/// An operand that names no label or import. `first` is the instruction's first operand.
pub(crate) fn operand_text(kind: Kind, operand: i32, first: i32) -> String {
    let ty = Type::from_byte(operand as u8);
    match kind {
        Kind::Bits if ty == Type::Boolean => String::new(),
        Kind::Unchecked if ty == Type::Integer => String::new(),
        _ if type_letters(kind).is_some() => Type::LETTERS[ty as usize..][..1].into(),
        Kind::Numeric => crate::pcode::Numeric::from_byte(operand as u8).letter().into(),
        Kind::Constant => constant_text(Type::from_byte(first as u8), operand),
        Kind::Unsigned => (operand as u32).to_string(),
        Kind::Results => ["", "p", "f"].get(operand as usize).copied().unwrap_or_default().into(),
        Kind::Fault => TrapKind::from_byte(operand as u8).name().into(),
        _ => operand.to_string(),
    }
}
