//! What an instruction does, in the words of the core's table.

use pmachine_core::isa::wide::Operation;
use pmachine_core::isa::{self, Kind, stack};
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
        let operands = info.operands[..info.written].iter().map(|&(name, kind)| match (name, kind) {
            (_, Kind::AddressType) => "a",
            (_, Kind::RealType) => "r",
            (_, Kind::IntegerType) => "i",
            (_, Kind::Results) => "",
            ("t", _) => "T",
            ("low", _) => "q",
            ("high", _) => "",
            _ => name,
        });
        let words =
            Vec::from_iter([info.mnemonic].into_iter().chain(operands).filter(|word| !word.is_empty()));

        let pairs = words.iter().zip(text.splitn(words.len(), ' ')).skip(1);

        let operands =
            pairs.filter(|(name, value)| *name != value).map(|(name, value)| binding(name, value)).collect();
        Some(Self {
            text,
            operands,
            form: words.join(" "),
            effect: info.effect.into(),
            meaning: unlinked(info.meaning),
        })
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
