//! A machine's state as a row of numbers, in the order that `docs/snapshot.md` gives.

use crate::isa::Type;
use crate::state::{State, Status, Text};
use crate::trap::{Detail, padded};
use crate::{InputKind, Trap, TrapKind};

/// The registers, then the status.
pub type Row = [i32; 23];

const INPUT_KINDS: [InputKind; 6] = {
    use InputKind::*;
    [Byte, Integer, Unsigned, Real, Boolean, Char]
};

pub fn encode(state: &State) -> Row {
    let short = |tag, x, y, z| [tag, x, y, z, 0, 0, 0, 0, 0, 0];
    let status = match state.status {
        Status::Idle => short(0, 0, 0, 0),
        Status::Running => short(1, 0, 0, 0),
        Status::Output(Text::Cell(ty, cell)) => short(2, ty as i32, cell, 0),
        Status::Output(Text::Fixed { real, digits }) => short(3, real, digits.into(), 0),
        Status::Output(Text::Characters { address, length, packed }) => {
            short(4, address, length, packed.into())
        }
        #[cfg(any(feature = "int64", feature = "double"))]
        Status::Output(Text::Wide(ty, [low, high])) => short(8, ty as i32, low, high),
        Status::Input(kind) => short(5, kind as i32, 0, 0),
        Status::Import { index, arguments, results } => {
            short(6, index.into(), arguments.into(), results.into())
        }
        Status::Trapped(Trap { kind, address, count, values: _values @ [x, y, z, ..], detail }) => {
            let (tag, first, second) = match detail {
                Detail::None => (0, 0, 0),
                Detail::Operation(opcode, ty) => (1, opcode.into(), ty.into()),
                Detail::Message { address, length } => (2, address, length.into()),
                #[cfg(any(feature = "int64", feature = "double"))]
                Detail::Wide([opcode, ty, to]) => (3, i32::from_le_bytes([opcode, ty, to, 0]), _values[3]),
            };
            [7, kind as i32, address as i32, count.into(), x, y, z, tag, first, second]
        }
    };
    let State { size, pc, at, sp, mp, window, ep, np, limit, fuel, fuel_used, call, in_export, .. } = *state;
    let (low, high, call) =
        (fuel_used as i32, (fuel_used >> 32) as i32, (call << 1 | u32::from(in_export)) as i32);
    let registers = [size, pc as i32, at as i32, sp, mp, window, ep, np, limit, fuel, low, high, call];
    let mut row = [0; _];
    row.iter_mut().zip(registers.iter().chain(&status)).for_each(|(to, &number)| *to = number);
    row
}

/// The state, unless it breaks an invariant that no script could break.
pub fn decode(row: &Row) -> Option<State> {
    let [size, pc, at, sp, mp, window, ep, np, limit, fuel, low, high, call, ref status @ ..] = *row;
    let status = match *status {
        [0, ..] => Status::Idle,
        [1, ..] => Status::Running,
        [2, ty, cell, ..] => Status::Output(Text::Cell(Type::from_byte(ty as u8), cell)),
        [3, real, digits, ..] => Status::Output(Text::Fixed { real, digits: digits as u16 }),
        [4, address, length, packed, ..] => {
            Status::Output(Text::Characters { address, length, packed: packed != 0 })
        }
        [5, kind, ..] => Status::Input(*INPUT_KINDS.get(kind as usize)?),
        [6, index, arguments, results, ..] => {
            Status::Import { index: index as u16, arguments: arguments as u8, results: results as u8 }
        }
        #[cfg(any(feature = "int64", feature = "double"))]
        [8, ty, low, high, ..] => {
            Status::Output(Text::Wide(crate::isa::wide::Numeric::from_byte(ty as u8), [low, high]))
        }
        #[cfg(any(feature = "int64", feature = "double"))]
        [7, kind, address, count, x, y, z, 3, operation, last] => Status::Trapped(Trap {
            kind: TrapKind::from_byte(kind as u8),
            address: address as u32,
            count: count as u8,
            values: [x, y, z, last],
            detail: Detail::Wide([0, 8, 16].map(|shift| (operation >> shift) as u8)),
        }),
        [7, kind, address, count, x, y, z, tag, first, second] => Status::Trapped(Trap {
            kind: TrapKind::from_byte(kind as u8),
            address: address as u32,
            count: count as u8,
            values: padded([x, y, z]),
            detail: match tag {
                0 => Detail::None,
                1 => Detail::Operation(first as u8, second as u8),
                _ => Detail::Message { address: first, length: second as u16 },
            },
        }),
        _ => return None,
    };
    let (fuel_used, in_export) = ((high as u64) << 32 | u64::from(low as u32), call & 1 != 0);
    let (pc, at, call) = (pc as u32, at as u32, call as u32 >> 1);
    (0 <= limit && limit <= np && np <= size && fuel <= 0 && high >= 0).then_some(State {
        status,
        size,
        pc,
        at,
        sp,
        mp,
        window,
        ep,
        np,
        limit,
        fuel,
        fuel_used,
        call,
        in_export,
        #[cfg(feature = "tasks")]
        turns: crate::turns::Turns::BEFORE,
    })
}
