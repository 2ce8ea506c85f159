//! The templates, packed into a byte for each word while the firmware is built.

mod steps;
mod table;

use pmachine_core::isa::{FETCH, FIRST_SLOT_OPCODE, Info, Kind, slot, stack};
pub use steps::{Operation, Step};

/// A word of a template, with its operand read from the instruction.
#[derive(Clone, Copy, PartialEq)]
pub enum Word {
    Step(Step),
    Operation(Operation),
    Number(i32),
    Read(u32),
    Write(u32),
}

// A byte below this is a step, and one from here up an operation.
const OPERATIONS: u8 = Step::NAMES.len() as u8;

// A byte from these up is an operand, and its low four bits are where that lies in the instruction.
const READ: u8 = 0x80;
const WRITE: u8 = 0x90;
const BYTE: u8 = 0xa0;
const SMALL: u8 = 0xb0;
const SHORT: u8 = 0xc0;
const INT: u8 = 0xd0;

/// The packed word that writes the first operand.
pub const FIRST_RESULT: u8 = WRITE | 1;

/// For each opcode, four bits for the words of its template, and then four for the bytes of its operands.
static SHAPES: [u8; 256] = PACKED.shapes;
/// A bit for each opcode that ends in the distance of a jump.
static JUMPS: [u8; 32] = PACKED.jumps;
/// The words of all templates, in the order of their opcodes.
static WORDS: [u8; PACKED.length] = *PACKED.words.first_chunk().unwrap();

struct Packed {
    shapes: [u8; 256],
    jumps: [u8; 32],
    words: [u8; 2048],
    length: usize,
}

const PACKED: Packed = {
    let (mut packed, mut row) = (Packed { shapes: [0; _], jumps: [0; _], words: [0; _], length: 0 }, 0);
    while row < stack::TABLE.len() + slot::TABLE.len() {
        let info = match row.checked_sub(stack::TABLE.len()) {
            Some(row) => &slot::TABLE[row],
            None => &stack::TABLE[row],
        };
        assert!(row <= stack::TABLE.len() || slot::TABLE[row - stack::TABLE.len() - 1].opcode < info.opcode);
        let (opcode, mut template) = (info.opcode as usize, template(info.opcode));
        assert!(template.len() < 16 && info.size <= 16, "a shape does not fit in a byte");
        packed.shapes[opcode] = (template.len() << 4 | (info.size - 1)) as u8;
        packed.jumps[opcode / 8] |= (matches!(info.operands, [.., (_, Kind::Offset)]) as u8) << (opcode % 8);
        while let [word, rest @ ..] = template {
            packed.words[packed.length] = pack(word, info);
            (packed.length, template) = (packed.length + 1, rest);
        }
        row += 1;
    }
    packed
};

const fn template(opcode: u8) -> &'static [&'static str] {
    let mut groups = table::GROUPS.as_slice();
    while let [(is_supported, group), later @ ..] = groups {
        let mut templates = *group;
        while let [(its_opcode, words), rest @ ..] = templates {
            if *is_supported && *its_opcode == opcode {
                return words;
            }
            templates = rest;
        }
        groups = later;
    }
    &[]
}

const fn pack(word: &str, info: &Info) -> u8 {
    let (mut operands, mut at) = (info.operands, 1);
    while let [(name, kind), rest @ ..] = operands {
        if is_same(name.as_bytes(), word.as_bytes()) {
            return at
                | match (kind, kind.size(), kind.is_signed()) {
                    (Kind::In | Kind::InOut, ..) => READ,
                    (Kind::Out, ..) => WRITE,
                    (_, 1, false) => BYTE,
                    (_, 1, true) => SMALL,
                    (_, 2, false) => SHORT,
                    (_, 4, _) => INT,
                    _ => panic!("a template cannot push an operand of this kind"),
                };
        }
        (operands, at) = (rest, at + kind.size() as u8);
    }
    assert!(OPERATIONS as usize + Operation::NAMES.len() <= READ as usize);
    match (position(Step::NAMES, word), position(Operation::NAMES, word)) {
        (Some(step), _) => step,
        (_, Some(operation)) => OPERATIONS + operation,
        _ => panic!("a word of a template is no operand, step or operation"),
    }
}

const fn position(mut names: &[&str], word: &str) -> Option<u8> {
    while let [rest @ .., name] = names {
        if is_same(name.as_bytes(), word.as_bytes()) {
            return Some(rest.len() as u8);
        }
        names = rest;
    }
    None
}

const fn is_same(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        ([x, first @ ..], [y, second @ ..]) => *x == *y && is_same(first, second),
        _ => first.is_empty() && second.is_empty(),
    }
}

/// The bytes of an instruction. A byte that is no opcode has the size 1.
pub fn size(opcode: u8) -> usize {
    usize::from(SHAPES[usize::from(opcode)] & 0xf) + 1
}

/// Whether an instruction ends in the distance of a jump.
pub fn jumps(opcode: u8) -> bool {
    JUMPS[usize::from(opcode) / 8] >> (opcode % 8) & 1 != 0
}

/// The packed words of an opcode's template, or none.
#[inline(never)]
pub fn of(opcode: u8) -> &'static [u8] {
    let length = |opcode: usize| usize::from(SHAPES[opcode] >> 4);
    let start: usize = (FIRST_SLOT_OPCODE.into()..opcode.into()).map(length).sum();
    let rest = &WORDS[start.min(WORDS.len())..];
    &rest[..length(opcode.into()).min(rest.len())]
}

/// What a packed word is for the instruction in `bytes`.
#[inline(never)]
pub fn unpack(packed: u32, bytes: &[u8; FETCH]) -> Word {
    if let Some(step) = Step::at(packed) {
        return Word::Step(step);
    } else if let Some(operation) = Operation::at(packed - u32::from(OPERATIONS)) {
        return Word::Operation(operation);
    }
    let at = packed as usize & 0xf;
    let start = at.min(FETCH - 4);
    let number =
        bytes[start..].first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes)) >> (8 * (at - start));
    match packed as u8 & 0xf0 {
        READ => Word::Read(number & 0xff),
        WRITE => Word::Write(number & 0xff),
        BYTE => Word::Number((number as u8).into()),
        SMALL => Word::Number((number as i8).into()),
        SHORT => Word::Number((number as u16).into()),
        _ => Word::Number(number as i32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_are_in_the_order_of_their_opcodes() {
        for row in stack::TABLE {
            let name = Operation::of_opcode(row.opcode.into(), false).map(|it| Operation::NAMES[it as usize]);
            let mnemonic = if row.mnemonic == "mod" { "rem" } else { row.mnemonic };
            assert!(name.is_none_or(|name| name.eq_ignore_ascii_case(mnemonic)), "{mnemonic}");
            assert_eq!(name.is_some(), (stack::Add::OPCODE..=stack::Shr::OPCODE).contains(&row.opcode));
        }
    }

    #[test]
    fn every_slot_instruction_but_new_has_one_template() {
        for row in slot::TABLE {
            let templates = table::GROUPS.iter().flat_map(|group| group.1).filter(|it| it.0 == row.opcode);
            assert_eq!(templates.count(), usize::from(row.opcode != slot::New::OPCODE), "{}", row.mnemonic);
        }
    }
}
