//! What an instruction does, in the words of the core's table.

use pmachine_core::isa::wide::Operation;
use pmachine_core::isa::{self, Info, Kind, stack};
use serde::Serialize;

/// The type letters in words.
const TYPES: [(&str, &str); 11] = [
    ("i", "integer"),
    ("u", "unsigned"),
    ("w", "wrapping"),
    ("r", "real"),
    ("b", "boolean"),
    ("c", "character"),
    ("a", "address"),
    ("l", "int64"),
    ("q", "qword"),
    ("m", "wrapping int64"),
    ("d", "double"),
];

/// The courses' names for instructions of ours.
const ALIASES: [(&str, &str); 3] = [("print", "out"), ("prin", "out"), ("read", "in")];

#[derive(Serialize)]
pub struct Meaning {
    /// As it stands in the program: `lod i 0 5`.
    text: String,
    /// As it stands in the table: `lod T p q`.
    form: String,
    /// What the letters of the form stand for here: `p = 0`.
    operands: Vec<String>,
    effect: String,
    /// Code is between backticks.
    meaning: String,
}

impl Meaning {
    /// The meaning of the instruction that `code` begins with.
    pub fn of(code: &[u8], text: String) -> Option<Self> {
        let info = isa::info(*code.first()?)?;
        if info.opcode == stack::Wide::OPCODE {
            return Some(Self::wide(Operation::from_byte(*code.get(1)?)?, text));
        }
        Some(Self::of_row(info, &form(info), text))
    }

    /// A course's instruction has the meaning of ours with its name, and may lack the type letter.
    pub fn of_course(text: String) -> Self {
        let mnemonic = text.split(' ').next().unwrap_or_default().to_ascii_lowercase();
        let ours =
            ALIASES.iter().find(|&&(theirs, _)| theirs == mnemonic).map_or(&*mnemonic, |&(_, ours)| ours);
        let Some(info) = stack::TABLE.iter().find(|row| row.mnemonic == ours) else {
            let meaning = "the book has no such instruction".into();
            return Self { form: mnemonic, text, operands: Vec::new(), effect: "→".into(), meaning };
        };
        let (mut words, written) = (form(info), text.split(' ').count());
        words[0] = &mnemonic;
        if words.len() > written {
            words.retain(|&word| word != "T");
        } else if words.len() < written {
            words.insert(1, "T");
        }
        Self::of_row(info, &words, text)
    }

    fn of_row(info: &Info, form: &[&str], text: String) -> Self {
        let pairs =
            form.iter().zip(text.splitn(form.len(), ' ')).skip(1).filter(|(name, value)| *name != value);
        let operands = pairs.map(|(name, value)| binding(name, value)).collect();
        Self {
            text,
            operands,
            form: form.join(" "),
            effect: info.effect.into(),
            meaning: unlinked(info.meaning),
        }
    }

    /// As in the manual, a capital is two cells.
    fn wide(operation: Operation, text: String) -> Self {
        let ([x, y], z) = operation.cells();
        let name = |cells: u8, names: [&'static str; 3]| names[usize::from(cells)];
        let effect = [name(x, ["", "x ", "X "]), name(y, ["", "y ", "Y "]), "→", name(z, ["", " z", " Z"])];
        let form = format!("{} T", operation.mnemonic());
        let operands = Vec::from_iter(text.split(' ').nth(1).map(|letter| binding("T", letter)));
        Self { text, form, operands, effect: effect.concat(), meaning: operation.meaning().into() }
    }
}

/// The mnemonic, and a name for each operand.
fn form(info: &Info) -> Vec<&'static str> {
    let operands = info.operands[..info.written].iter().filter_map(|&(name, kind)| match (name, kind) {
        (_, Kind::AddressType) => Some("a"),
        (_, Kind::RealType) => Some("r"),
        (_, Kind::IntegerType) => Some("i"),
        (_, Kind::Results) | ("high", _) => None,
        ("t", _) => Some("T"),
        ("low", _) => Some("q"),
        _ => Some(name),
    });
    [info.mnemonic].into_iter().chain(operands).collect()
}

fn binding(name: &str, value: &str) -> String {
    let word = TYPES.iter().find(|&&(letter, _)| letter == value && ["T", "from", "to"].contains(&name));
    format!("{name} = {}", word.map_or(value, |&(_, word)| word))
}

/// `[task](#tasks)` becomes `task`.
fn unlinked(markdown: &str) -> String {
    let parts =
        markdown.split_once("](#").and_then(|(head, tail)| head.rsplit_once('[').zip(tail.split_once(')')));
    parts.map_or(markdown.into(), |((before, words), (_, after))| [before, words, after].concat())
}
