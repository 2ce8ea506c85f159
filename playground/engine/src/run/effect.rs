//! Which cells an instruction writes, and as what.

use pmachine_core::Registers;
use pmachine_core::isa::frame::STATIC_LINK;
use pmachine_core::isa::stack::*;
use pmachine_core::isa::wide::{Numeric, Operation};
use pmachine_core::isa::{FETCH, Type, WORDS};
use pmachine_debugger::Machine;

use super::kinds::{ADDRESS, INTEGER, Kind};
use crate::author::Author;

/// What an instruction does to the kinds, found while its operands are still on the stack.
#[derive(Clone, Copy)]
pub enum Effect {
    Nothing,
    /// It leaves this on top.
    Result(Kind),
    /// It loads the cell at an address.
    Load(i32, Kind),
    /// It stores the cell at `from`.
    Store {
        to: i32,
        from: i32,
        kind: Kind,
    },
    Copy {
        to: i32,
        from: i32,
        count: i32,
    },
    /// It stores the cell at `from` so many times.
    Fill {
        to: i32,
        from: i32,
        count: i32,
    },
    /// It takes cells into the stack, from this address up.
    Grow(i32),
    Mark(i32),
    /// It makes a block of the heap, and stores its address.
    New {
        pointer: i32,
        count: i32,
    },
}

impl Effect {
    /// That of one of Haifa's instructions. Its cells say what they hold, but not which are links or addresses.
    pub fn of_tagged(author: &Author<'_>, machine: &Machine<'_>) -> Self {
        let (Registers { pc, sp, .. }, cell) =
            (author.registers(machine), |address| author.bits(machine, address));
        match author.listing.mnemonic(pc).unwrap_or_default() {
            "mst" | "mstf" => Self::Mark(sp + 1),
            "ssp" => Self::Grow(sp + 1),
            "lda" | "ixa" => Self::Result(ADDRESS),
            "sto" => Self::Copy { to: cell(sp - 1), from: sp, count: 1 },
            "new" => Self::New { pointer: cell(sp - 1), count: cell(sp) },
            "ldc" | "ind" | "dpl" | "movs" => Self::Result(INTEGER),
            _ => Self::Nothing,
        }
    }

    #[inline]
    pub fn of_next(code: &[u8], machine: &Machine<'_>) -> Self {
        let (Registers { pc, sp, mp, .. }, store) = (machine.registers(), machine.store());
        let Some(bytes) = code.get(pc as usize..).and_then(<[u8]>::first_chunk::<FETCH>) else {
            return Self::Nothing;
        };
        let cell = |address: i32| store.get(address as usize).copied().unwrap_or(0);
        let base = |level: u16| (0..level).fold(mp, |frame, _| cell(frame.wrapping_add(STATIC_LINK as i32)));
        let local = |(_, level, offset): (u8, u16, i32)| base(level).wrapping_add(offset);
        let global =
            |(_, address): (u8, i32)| if address < 0 { address + store.len() as i32 } else { address };
        let typed = |at: usize| Kind::Cell(Type::from_byte(bytes[at]));
        let stored = |to: i32| Self::Store { to, from: sp, kind: typed(1) };
        match bytes[0] {
            Add::OPCODE..=Shr::OPCODE | Neg::OPCODE..=Not::OPCODE => Self::Result(typed(1)),
            Inc::OPCODE | Dec::OPCODE | Ldc::OPCODE | In::OPCODE => Self::Result(typed(1)),
            Equ::OPCODE..=Geq::OPCODE => Self::Result(Kind::Cell(Type::Boolean)),
            Conv::OPCODE => Self::Result(typed(2)),
            Sqrt::OPCODE..=Ln::OPCODE => Self::Result(Kind::Cell(Type::Real)),
            Round::OPCODE | Ldd::OPCODE | Cmp::OPCODE | Inb::OPCODE => Self::Result(INTEGER),
            Ixb::OPCODE | Ldb::OPCODE | Cmpb::OPCODE => Self::Result(INTEGER),
            LdcLabel::OPCODE if LdcLabel::operands(bytes).1 < WORDS => Self::Result(INTEGER),
            Ixa::OPCODE | LdcLabel::OPCODE | Lda::OPCODE | Lnp::OPCODE => Self::Result(ADDRESS),
            Host::OPCODE if Host::operands(bytes).2 > 0 => Self::Result(INTEGER),
            Ldo::OPCODE => Self::Load(global(Ldo::operands(bytes)), typed(1)),
            Lod::OPCODE => Self::Load(local(Lod::operands(bytes)), typed(1)),
            Ind::OPCODE => Self::Load(cell(sp), typed(1)),
            Dpl::OPCODE | Sli::OPCODE => Self::Load(sp, typed(1)),
            Sro::OPCODE => stored(global(Sro::operands(bytes))),
            Str::OPCODE => stored(local(Str::operands(bytes))),
            Sto::OPCODE => stored(cell(sp - 1)),
            Movs::OPCODE => Self::Copy { to: sp, from: cell(sp), count: Movs::operands(bytes).0 },
            Copy::OPCODE => Self::Copy { to: cell(sp - 2), from: cell(sp - 1), count: cell(sp) },
            Fill::OPCODE => Self::Fill { to: cell(sp - 2), from: sp - 1, count: cell(sp) },
            Ssp::OPCODE | Ent::OPCODE | Movd::OPCODE => Self::Grow(sp + 1),
            Alloc::OPCODE => Self::Grow(sp),
            Mst::OPCODE | Mstf::OPCODE => Self::Mark(sp + 1),
            New::OPCODE => Self::New { pointer: cell(sp - 1), count: cell(sp) },
            LdcWide::OPCODE => Self::Result(wide(bytes[1])),
            ConvWide::OPCODE => Self::Result(wide(bytes[2])),
            Wide::OPCODE => match Operation::from_byte(bytes[1]) {
                Some(Operation::Sto) => Self::Copy { to: cell(sp - 2), from: sp - 1, count: 2 },
                Some(Operation::Round) => Self::Result(Kind::Low(Numeric::Long)),
                Some(operation) if operation.cells().1 == 2 => Self::Result(wide(bytes[2])),
                Some(operation) if operation.cells().1 == 1 => Self::Result(Kind::Cell(Type::Boolean)),
                _ => Self::Nothing,
            },
            _ => Self::Nothing,
        }
    }
}

/// The kind for a type letter of an instruction on 64-bit values. The first four are those of cells.
fn wide(letter: u8) -> Kind {
    let numeric = Numeric::from_byte(letter);
    if numeric.cells() == 2 { Kind::Low(numeric) } else { Kind::Cell(Type::from_byte(numeric as u8)) }
}
