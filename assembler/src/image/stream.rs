//! Machine instructions of either form, with marks for jump targets, and their encoding as bytes.

use pmachine_core::isa::{self, FETCH, Kind, slot, stack};

use super::debug::Position;
use crate::code::{Code, Labelled, Number};
use crate::pcode::Instruction;

/// A place in a [`Stream`]. The first ones stand for the instruction numbers of the P-code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark(pub u32);

impl Mark {
    pub fn of(number: Number) -> Self {
        Self(number as u32)
    }
}

/// No instruction has more operands.
pub const MAX_OPERANDS: usize = 9;

/// An operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    Number(i32),
    /// The kind of the operand says how the place is written.
    Code(Mark),
}

#[derive(Clone, Copy)]
struct Op {
    opcode: u8,
    operands: [Operand; MAX_OPERANDS],
    position: Position,
}

impl Op {
    fn info(&self) -> &'static isa::Info {
        isa::info(self.opcode).expect("only opcodes of the tables are emitted")
    }

    /// The mark of its relative jump, if it has one.
    fn relative_target(&mut self) -> Option<&mut Mark> {
        let at = self.info().operands.iter().position(|&(_, kind)| kind == Kind::Offset)?;
        match &mut self.operands[at] {
            Operand::Code(mark) => Some(mark),
            Operand::Number(_) => None,
        }
    }
}

/// The code of an image, in order.
pub struct Stream {
    ops: Vec<Op>,
    /// For each mark, the index of the instruction that it is on.
    marks: Vec<u32>,
    /// Whether code addresses are instruction numbers, which needs one op for each instruction.
    numbered: bool,
    /// Where the instructions now emitted come from.
    pub position: Position,
}

/// A [`Stream`] as bytes.
pub struct Encoded {
    pub code: Vec<u8>,
    /// The offset of each instruction, and of the end.
    pub offsets: Vec<u32>,
    pub positions: Vec<Position>,
    pub numbered: bool,
    marks: Vec<u32>,
}

impl Encoded {
    /// The code address of a mark, as a script sees it.
    pub fn address(&self, mark: Mark) -> i32 {
        (if self.numbered { self.marks[mark.0 as usize] } else { self.offset(mark) }) as i32
    }

    /// The offset of a mark in the code.
    pub fn offset(&self, mark: Mark) -> u32 {
        self.offsets[self.marks[mark.0 as usize] as usize]
    }
}

impl Stream {
    pub fn new(code: &Code<'_>, numbered: bool) -> Self {
        Self {
            ops: vec![],
            marks: vec![0; code.instructions.len() + 1],
            numbered,
            position: Position::default(),
        }
    }

    pub fn new_mark(&mut self) -> Mark {
        self.marks.push(0);
        Mark(self.marks.len() as u32 - 1)
    }

    /// Puts `mark` on the next instruction.
    pub fn place(&mut self, mark: Mark) {
        self.marks[mark.0 as usize] = self.ops.len() as u32;
    }

    pub fn emit(&mut self, opcode: u8, given: &[Operand]) {
        let operands = std::array::from_fn(|at| given.get(at).copied().unwrap_or(Operand::Number(0)));
        let op = Op { opcode, operands, position: self.position };
        debug_assert_eq!(op.info().operands.len(), given.len(), "operands of {}", op.info().mnemonic);
        self.ops.push(op);
    }

    /// Emits a stack-form instruction, deriving the operands that its text does not have.
    pub fn emit_stack(&mut self, code: &Code<'_>, instruction: Instruction) {
        let (opcode, written) = instruction.parts();
        let mut operands: Vec<_> =
            written[..instruction.info().written].iter().copied().map(Operand::Number).collect();
        if let (Some(label), Some(last)) = (instruction.label(), operands.last_mut()) {
            *last = match code.labelled(label) {
                Labelled::Code(number) => Operand::Code(Mark::of(number)),
                Labelled::Constant { address, .. } => Operand::Number(address),
            };
        }
        let number = |value: usize| Operand::Number(value as i32);
        match instruction {
            Instruction::Cup(..) | Instruction::Cupi(..) => {
                let after = self.new_mark();
                self.marks[after.0 as usize] = self.ops.len() as u32 + 1;
                operands.push(Operand::Code(after));
            }
            Instruction::Ixj(label) => {
                let (target, table) = (code.target(label), code.jump_table(label));
                let gap = code.instructions.get(target).map_or(0, |first| first.info().size);
                operands.extend([target - table.start(), table.end() - target, gap].map(number));
            }
            Instruction::Raise(_, _, label) => {
                let Labelled::Constant { length, .. } = code.labelled(label) else {
                    unreachable!("a message is data")
                };
                operands.push(number(length.min(u16::MAX.into()) as usize));
            }
            Instruction::Host(import) => {
                let signature = &code.program.imports[import.0 as usize].signature;
                operands.extend([signature.argument_cells(), signature.result_cells()].map(number));
            }
            _ => {}
        }
        self.emit(opcode, &operands);
    }

    fn offsets(&self) -> Vec<u32> {
        let sizes = self.ops.iter().map(|op| op.info().size as u32);
        std::iter::once(0)
            .chain(sizes.scan(0, |offset, size| {
                *offset += size;
                Some(*offset)
            }))
            .collect()
    }

    /// Sends each relative jump that may not reach through a `ujp` nearby.
    fn lengthen_jumps(&mut self) {
        // Lengthening makes no instruction three times as long, so what is this near stays in reach.
        const NEAR: u32 = i16::MAX as u32 / 3;
        let offsets = self.offsets();
        if offsets.last().is_some_and(|&end| end <= NEAR) {
            return;
        }
        let (old_ops, old_marks) = (std::mem::take(&mut self.ops), self.marks.clone());
        let mut new_index = Vec::with_capacity(old_ops.len() + 1);
        let mut waiting = Vec::new();
        for (index, mut op) in old_ops.iter().copied().enumerate() {
            new_index.push(self.ops.len() as u32);
            if let Some(target) = op.relative_target()
                && offsets[old_marks[target.0 as usize] as usize].abs_diff(offsets[index]) > NEAR
            {
                let near = self.new_mark();
                waiting.push((near, std::mem::replace(target, near)));
            }
            self.ops.push(op);
            // Nothing may come between the entries of a `switch`.
            let is_jump = |op: &Op| op.opcode == slot::Jump::OPCODE;
            if waiting.is_empty()
                || is_jump(&op)
                    && old_ops.get(index + 1).is_some_and(is_jump)
                    && waiting.len() < super::MAX_SWITCH
            {
                continue;
            }
            self.position = op.position;
            let after = self.new_mark();
            if !is_jump(&op) {
                self.emit(slot::Jump::OPCODE, &[Operand::Code(after)]);
            }
            for (near, far) in waiting.drain(..) {
                self.place(near);
                self.emit(stack::Ujp::OPCODE, &[Operand::Code(far)]);
            }
            self.place(after);
        }
        new_index.push(self.ops.len() as u32);
        for (mark, old) in self.marks.iter_mut().zip(old_marks) {
            *mark = new_index[old as usize];
        }
    }

    pub fn encode(mut self) -> Encoded {
        self.lengthen_jumps();
        let (offsets, positions) = (self.offsets(), self.ops.iter().map(|op| op.position).collect());
        let mut encoded =
            Encoded { code: vec![], offsets, positions, numbered: self.numbered, marks: self.marks };
        for (index, op) in self.ops.iter().enumerate() {
            encoded.code.push(op.opcode);
            for (&(_, kind), &operand) in op.info().operands.iter().zip(&op.operands) {
                let offset = |mark: Mark| encoded.offset(mark) as i32;
                let value = match (operand, kind) {
                    (Operand::Number(number), _) => number,
                    (Operand::Code(mark), Kind::Target) => offset(mark),
                    (Operand::Code(mark), Kind::Offset) => offset(mark) - encoded.offsets[index + 1] as i32,
                    (Operand::Code(mark), _) => encoded.address(mark),
                };
                let bytes = &value.to_le_bytes()[..kind.size()];
                assert_eq!(
                    read_operand(kind, bytes),
                    value,
                    "an operand of `{}` does not fit",
                    op.info().mnemonic
                );
                encoded.code.extend(bytes);
            }
        }
        encoded.code.extend([0; FETCH]);
        encoded
    }
}

/// The value of an operand that begins `bytes`.
pub fn read_operand(kind: Kind, bytes: &[u8]) -> i32 {
    let unused_bits = 32 - 8 * kind.size() as u32;
    let value = bytes[..kind.size()].iter().rev().fold(0u32, |value, &byte| value << 8 | u32::from(byte));
    if kind.is_signed() { (value << unused_bits) as i32 >> unused_bits } else { value as i32 }
}
