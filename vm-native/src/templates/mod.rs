//! The templates, packed into a byte for each word while the firmware is built.

mod steps;
mod table;

use pmachine_core::isa::{FETCH, FIRST_SLOT_OPCODE, Info, Kind, slot, stack};
pub use steps::Step;

/// A word of a template, with its operand read from the instruction.
#[derive(Clone, Copy, PartialEq)]
pub enum Word {
    Step(Step),
    Number(i32),
    Read(u32),
    Write(u32),
}

// A byte from these up is an operand, and its low four bits are where that lies in the instruction.
const READ: u8 = 0x80;
const WRITE: u8 = 0x90;
const BYTE: u8 = 0xa0;
const SMALL: u8 = 0xb0;
const SHORT: u8 = 0xc0;
const INT: u8 = 0xd0;

/// The packed word that writes the first operand.
pub const FIRST_RESULT: u8 = WRITE | 1;

/// The bit of [`SHAPES`] for an instruction that ends in the distance of a jump.
const JUMPS: u8 = 0x80;

const SLOT_OPCODES: usize = (slot::TABLE[slot::TABLE.len() - 1].opcode - FIRST_SLOT_OPCODE) as usize + 1;

/// The size of each instruction. A byte that is no opcode has the size 1.
static SHAPES: [u8; 256] = {
    let (mut shapes, mut row) = ([1; _], 0);
    while row < stack::TABLE.len() + slot::TABLE.len() {
        let info = if row < stack::TABLE.len() {
            &stack::TABLE[row]
        } else {
            &slot::TABLE[row - stack::TABLE.len()]
        };
        let jumps = matches!(info.operands, [.., (_, Kind::Offset)]);
        shapes[info.opcode as usize] = info.size as u8 | if jumps { JUMPS } else { 0 };
        row += 1;
    }
    shapes
};

/// The words of all templates, and where those of each opcode begin.
const PACKED: ([u8; 2048], [u16; SLOT_OPCODES + 1]) = {
    let (mut words, mut starts, mut row) = ([0; _], [0; _], 0);
    while row < SLOT_OPCODES {
        let (info, mut word) = (&slot::TABLE[row], 0);
        assert!(info.opcode == FIRST_SLOT_OPCODE + row as u8, "the opcodes of slot form have no gaps");
        let template = template(info.opcode);
        while word < template.len() {
            words[starts[row] as usize + word] = pack(template[word], info);
            word += 1;
        }
        starts[row + 1] = starts[row] + word as u16;
        row += 1;
    }
    (words, starts)
};

static STARTS: [u16; SLOT_OPCODES + 1] = PACKED.1;
static WORDS: [u8; PACKED.1[SLOT_OPCODES] as usize] = *PACKED.0.first_chunk().unwrap();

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
    let mut step = 0;
    while !is_same(Step::NAMES[step].as_bytes(), word.as_bytes()) {
        step += 1;
        assert!(step < Step::NAMES.len(), "a word of a template is neither an operand nor a step");
    }
    assert!(step < READ as usize);
    step as u8
}

const fn is_same(first: &[u8], second: &[u8]) -> bool {
    match (first, second) {
        ([x, first @ ..], [y, second @ ..]) => *x == *y && is_same(first, second),
        _ => first.is_empty() && second.is_empty(),
    }
}

/// The bytes of an instruction.
pub fn size(opcode: u8) -> usize {
    usize::from(SHAPES[usize::from(opcode)] & !JUMPS)
}

/// Whether an instruction ends in the distance of a jump.
pub fn jumps(opcode: u8) -> bool {
    SHAPES[usize::from(opcode)] & JUMPS != 0
}

/// The packed words of an opcode's template, or none.
#[inline(never)]
pub fn of(opcode: u8) -> &'static [u8] {
    match STARTS.get(usize::from(opcode.wrapping_sub(FIRST_SLOT_OPCODE))..) {
        Some(&[start, end, ..]) => WORDS.get(start.into()..end.into()).unwrap_or_default(),
        _ => &[],
    }
}

/// What a packed word is for the instruction in `bytes`.
#[inline(never)]
pub fn unpack(packed: u8, bytes: &[u8; FETCH]) -> Word {
    let byte = |offset: u8| bytes[usize::from(packed.wrapping_add(offset)) % FETCH];
    let number = i32::from_le_bytes([byte(0), byte(1), byte(2), byte(3)]);
    match (Step::ALL.get(usize::from(packed)), packed & 0xf0) {
        (Some(&step), _) => Word::Step(step),
        (_, READ) => Word::Read(number as u32 & 0xff),
        (_, WRITE) => Word::Write(number as u32 & 0xff),
        (_, BYTE) => Word::Number((number as u8).into()),
        (_, SMALL) => Word::Number((number as i8).into()),
        (_, SHORT) => Word::Number((number as u16).into()),
        _ => Word::Number(number),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_slot_instruction_but_new_has_one_template() {
        for row in slot::TABLE {
            let templates = table::GROUPS.iter().flat_map(|group| group.1).filter(|it| it.0 == row.opcode);
            assert_eq!(templates.count(), usize::from(row.opcode != slot::New::OPCODE), "{}", row.mnemonic);
        }
    }
}
