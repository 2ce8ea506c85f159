//! From an image back to text. Stack form reads back as the same code.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use pmachine_core::format::section;
use pmachine_core::interface as stored;
use pmachine_core::isa::{self, BYTES, FETCH, Info, Kind, WORDS};

use super::debug::DebugInfo;
use super::stream::read_operand;
use crate::diagnostic::printable;
use crate::pcode::{
    Data, Export, Exported, Import, Instruction, Item, Label, Program, Signature, Task, ValueType,
};
use crate::source::{Source, Span};
use crate::text::{operand_text, print_declarations};

/// An instruction of an image. One whose opcode is unknown has no row, and is one byte long.
struct Decoded {
    offset: u32,
    info: Option<&'static Info>,
    operands: Vec<i32>,
}

/// What an operand points to.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Pointee {
    Code(u32),
    Constant(i32),
}

/// The code of an image, decoded, with a name for each place that it points to.
pub struct Disassembly<'a> {
    image: pmachine_core::Program<'a>,
    debug: Option<DebugInfo>,
    instructions: Vec<Decoded>,
    /// The image's declarations and labels, with no code.
    symbolic: Program,
    labels: BTreeMap<Pointee, Label>,
    /// The P-code that the image was made of, if it is known and has the same instructions.
    written: Option<Written>,
}

struct Written {
    program: Program,
    instructions: Vec<Instruction>,
    /// Each label of code, after the number of its instruction.
    labels: BTreeSet<(usize, Label)>,
}

impl<'a> Disassembly<'a> {
    /// Decodes a program. What is malformed is shown as far as it can be.
    pub fn new(image: pmachine_core::Program<'a>) -> Self {
        let instructions = decode(image.section(section::CODE).unwrap_or_default());
        let debug = DebugInfo::of(&image);
        let (symbolic, labels) = (Program::default(), BTreeMap::new());
        let mut this = Self { image, debug, instructions, symbolic, labels, written: None };
        this.name_places();
        this.read_interface();
        this
    }

    /// Uses the labels and declarations of the P-code that was assembled to this image, one instruction to one.
    #[doc(hidden)]
    pub fn take_names(&mut self, program: Program) {
        let (mut instructions, mut labels) = (Vec::new(), BTreeSet::new());
        for item in &program.items {
            match *item {
                Item::Instruction(instruction) => instructions.push(instruction),
                Item::Label(label) => _ = labels.insert((instructions.len(), label)),
                _ => {}
            }
        }
        let is_its_own = instructions.len() == self.instructions.len();
        self.written = is_its_own.then_some(Written { program, instructions, labels });
    }

    /// The number of the instruction at an offset in the code.
    #[doc(hidden)]
    pub fn number(&self, offset: u32) -> Option<usize> {
        self.instructions.binary_search_by_key(&offset, |decoded| decoded.offset).ok()
    }

    /// The number of the instruction that has a byte at an offset, as those of a backtrace are within their calls.
    #[doc(hidden)]
    pub fn number_around(&self, offset: u32) -> Option<usize> {
        let number = self.instructions.partition_point(|decoded| decoded.offset <= offset).checked_sub(1)?;
        let Decoded { offset: start, info, .. } = self.instructions[number];
        (offset - start < info.map_or(1, |info| info.size as u32)).then_some(number)
    }

    /// The text of the instruction at an offset in the code.
    #[doc(hidden)]
    pub fn instruction(&self, offset: u32) -> Option<String> {
        self.number(offset).map(|number| self.text(number))
    }

    /// Its mnemonic alone.
    #[doc(hidden)]
    pub fn mnemonic(&self, offset: u32) -> Option<&'static str> {
        let Decoded { info, operands, .. } = &self.instructions[self.number(offset)?];
        match (*info)? {
            info if info.opcode == isa::stack::Wide::OPCODE => {
                isa::info(operands[0] as u8).map(|row| row.mnemonic)
            }
            info => Some(info.mnemonic),
        }
    }

    /// How many instructions are in stack form, and how many in slot form.
    #[doc(hidden)]
    pub fn counts(&self) -> (usize, usize) {
        let in_slot_form =
            |decoded: &&Decoded| decoded.info.is_some_and(|info| !isa::is_stack_form(info.opcode));
        let slots = self.instructions.iter().filter(in_slot_form).count();
        (self.instructions.len() - slots, slots)
    }

    /// The whole program. Each instruction has its code address in a comment, and each run of them
    /// its line, with that line's text if `source` is given.
    pub fn listing(&self, source: Option<&Source>) -> String {
        let declared = self.written.as_ref().map_or(&self.symbolic, |written| &written.program);
        let mut text: String =
            print_declarations(declared).lines().map(|line| printable(line) + "\n").collect();
        let numbered = self.image.section(section::NUMBERS).is_some();
        let label_lines = |text: &mut String, number, offset| {
            let labels = match &self.written {
                Some(written) => {
                    let here = written.labels.range((number, Label(0))..(number + 1, Label(0)));
                    here.map(|&(_, label)| label).collect()
                }
                None => Vec::from_iter(self.labels.get(&Pointee::Code(offset)).copied()),
            };
            text.extend(labels.into_iter().map(|label| printable(&declared.label_name(label)) + ":\n"));
        };
        let mut last_line = None;
        for (number, decoded) in self.instructions.iter().enumerate() {
            label_lines(&mut text, number, decoded.offset);
            let line = self.debug.as_ref().and_then(|debug| debug.place(decoded.offset));
            if let Some((file, number)) = line.filter(|_| line != last_line) {
                let is_first = self.debug.as_ref().is_some_and(|debug| debug.source() == file);
                let quoted = source.and_then(|source| {
                    source.line_of_file(if is_first { source.name() } else { file }, number)
                });
                let quoted = quoted.unwrap_or_default().trim();
                let quoted = &quoted[..quoted.floor_char_boundary(120)];
                let _ = writeln!(text, "{}", printable(&format!("; {file}:{number}  {quoted}")).trim_end());
            }
            last_line = line;
            let address = if numbered { number } else { decoded.offset as usize };
            let _ = writeln!(text, "        {:<39} ; {address}", self.text(number));
        }
        let end = self.image.section(section::CODE).map_or(0, |code| code.len() - FETCH);
        label_lines(&mut text, self.instructions.len(), end as u32);
        text
    }

    fn pointee(&self, decoded: &Decoded, kind: Kind, operand: i32) -> Option<Pointee> {
        let end = decoded.offset + decoded.info?.size as u32;
        match kind {
            Kind::Target => Some(Pointee::Code(operand as u32)),
            Kind::Offset => Some(Pointee::Code(end.wrapping_add_signed(operand))),
            Kind::Labelled | Kind::Message if operand >= WORDS => Some(Pointee::Constant(operand)),
            Kind::Labelled => self.image.code_offset(operand).map(Pointee::Code),
            _ => None,
        }
    }

    fn text(&self, number: usize) -> String {
        if let Some(Written { program, instructions, .. }) = &self.written {
            return printable(&program.instruction_text(instructions[number]));
        }
        let decoded = &self.instructions[number];
        let Some(info) = decoded.info else { return format!("unknown {}", decoded.operands[0]) };
        if let Some(text) = crate::text::wide::text(info.opcode, &decoded.operands) {
            return text;
        }
        let operand = |(&(_, kind), &operand): (&(&str, Kind), &i32)| {
            if let Some(pointee) = self.pointee(decoded, kind, operand) {
                return self.symbolic.label_name(self.labels[&pointee]);
            }
            match kind {
                Kind::In | Kind::Out | Kind::InOut | Kind::Slot => format!("s{operand}"),
                Kind::Operation => isa::info(operand as u8).map_or("?", |row| row.mnemonic).into(),
                Kind::Import => self
                    .symbolic
                    .imports
                    .get(operand as usize)
                    .map_or("?".into(), |import| printable(&import.name)),
                _ => operand_text(kind, operand, decoded.operands[0]),
            }
        };
        let operands = info.operands[..info.written].iter().zip(&decoded.operands).map(operand);
        let words: Vec<_> =
            std::iter::once(info.mnemonic.into()).chain(operands).filter(|word| !word.is_empty()).collect();
        words.join(" ")
    }

    /// Makes a label for all that is pointed to, and cuts the constants at those places.
    fn name_places(&mut self) {
        let (words, bytes) = (self.image.section(section::WORDS), self.image.section(section::BYTES));
        let (mut places, mut entries) = (BTreeSet::new(), BTreeSet::new());
        places.extend(
            words
                .map(|_| Pointee::Constant(WORDS))
                .into_iter()
                .chain(bytes.map(|_| Pointee::Constant(BYTES))),
        );
        for decoded in &self.instructions {
            let Some(info) = decoded.info else { continue };
            for (&(_, kind), &operand) in info.operands.iter().zip(&decoded.operands) {
                let pointee = self.pointee(decoded, kind, operand);
                places.extend(pointee);
                if matches!(info.opcode, isa::stack::Cup::OPCODE | isa::slot::Call::OPCODE) {
                    entries.extend(pointee);
                }
                // A message must keep its length, so it is cut at its end too.
                if let (Kind::Message, Some(&length)) = (kind, decoded.operands.last()) {
                    places.insert(Pointee::Constant(operand.wrapping_add(length)));
                }
            }
        }
        let functions =
            self.image.exports().filter(|export| matches!(export.item, stored::Exported::Function(_)));
        let offsets = functions.map(|export| self.image.code_offset(export.address).unwrap_or(0));
        entries.extend(offsets.chain(self.image.tasks().map(|task| task.entry)).map(Pointee::Code));
        for &place in places.union(&entries) {
            let name = match place {
                Pointee::Code(offset) if entries.contains(&place) => {
                    self.debug.as_ref().and_then(|debug| debug.procedure(offset))
                }
                _ => None,
            };
            let label = match name {
                Some(name) => self.symbolic.named_label(name),
                None => self.symbolic.label(),
            };
            self.labels.insert(place, label);
        }
        let words: Vec<i32> =
            words.unwrap_or_default().as_chunks().0.iter().copied().map(i32::from_le_bytes).collect();
        self.cut(WORDS, &words, Data::Words);
        self.cut(BYTES, bytes.unwrap_or_default(), Data::Bytes);
    }

    fn cut<T: Clone>(&mut self, base: i32, constants: &[T], data: fn(Vec<T>) -> Data) {
        let region =
            self.labels.range(Pointee::Constant(base)..=Pointee::Constant(base + constants.len() as i32));
        let start = |place: &Pointee| {
            if let Pointee::Constant(address) = place { (address - base) as usize } else { 0 }
        };
        let cuts: Vec<_> = region.map(|(place, &label)| (start(place), label)).collect();
        for (at, &(start, label)) in cuts.iter().enumerate() {
            let end = cuts.get(at + 1).map_or(constants.len(), |&(next, _)| next);
            self.symbolic.data.push((label, data(constants[start..end].to_vec())));
        }
    }

    fn read_interface(&mut self) {
        for pmachine_core::Task { name, cells, entry, .. } in self.image.tasks() {
            let entry = self.labels[&Pointee::Code(entry)];
            let cells = Some(cells as u32);
            self.symbolic.tasks.push(Task { entry, name: name.into(), cells, span: Span::default() });
        }
        for stored::Import { name, signature, .. } in self.image.imports() {
            let signature = Signature::from_stored(signature).unwrap_or_default();
            self.symbolic.imports.push(Import { name: name.into(), signature });
        }
        for stored::Export { name, address, packed, item, .. } in self.image.exports() {
            let item = match item {
                stored::Exported::Function(signature) => {
                    let entry = self.labels[&Pointee::Code(self.image.code_offset(address).unwrap_or(0))];
                    Signature::from_stored(signature).map(|signature| Exported::Function(signature, entry))
                }
                stored::Exported::Variable(ty) => {
                    ValueType::from_stored(ty, packed).map(|ty| Exported::Variable(ty, address))
                }
                _ => None,
            };
            self.symbolic.exports.extend(item.map(|item| Export { name: name.into(), item }));
        }
    }
}

fn decode(code: &[u8]) -> Vec<Decoded> {
    let (mut instructions, mut offset) = (Vec::new(), 0);
    while offset + FETCH < code.len() {
        let info = isa::info(code[offset]);
        let mut operands = if info.is_none() { vec![code[offset].into()] } else { vec![] };
        let mut at = offset + 1;
        for &(_, kind) in info.map_or(&[][..], |info| info.operands) {
            operands.push(read_operand(kind, &code[at..]));
            at += kind.size();
        }
        instructions.push(Decoded { offset: offset as u32, info, operands });
        offset = at;
    }
    instructions
}
