//! The instruction set. Each instruction is one row of [`stack`] or [`slot`]; the decoder, the
//! assembler, the disassembler and the manual's tables all come from those rows.
//!
//! ```text
//! ┌────────┬───────────┬─────┬───────────┐   Operands are little-endian, unaligned, and
//! │ opcode │ operand 1 │  …  │ operand n │   1, 2 or 4 bytes wide, as their kind says.
//! └────────┴───────────┴─────┴───────────┘
//! 0x00 the end of the code   0x01–0x57 stack form   0x58–0xf8 slot form
//! 0xf9–0xfb stack form for tasks   0xfc–0xfe stack form on 64-bit values   0xff kept as a prefix
//! ```

/// How many bytes are fetched for an instruction. The code ends in this many zeros.
pub const FETCH: usize = 16;

/// The most bytes of code. The interpreter adds to code offsets without checking for overflow.
pub const MAX_CODE_BYTES: usize = 1 << 30;

/// How many cells of a frame slot-form code can name.
pub const WINDOW: usize = 256;

/// The lowest slot-form opcode.
pub const FIRST_SLOT_OPCODE: u8 = 0x58;

/// Whether an opcode is one of stack form, or the end of the code.
#[inline(always)]
pub const fn is_stack_form(opcode: u8) -> bool {
    opcode < FIRST_SLOT_OPCODE || is_for_tasks(opcode) || is_wide(opcode)
}

/// Whether an opcode is one of stack form for tasks.
#[inline(always)]
pub const fn is_for_tasks(opcode: u8) -> bool {
    matches!(opcode, stack::Yield::OPCODE..=stack::Halt::OPCODE)
}

/// Whether an opcode is one of stack form on 64-bit values.
#[inline(always)]
pub const fn is_wide(opcode: u8) -> bool {
    matches!(opcode, stack::LdcWide::OPCODE..=stack::Wide::OPCODE)
}

/// Whether an opcode is one of those that need the feature `fused`.
pub const fn is_fused(opcode: u8) -> bool {
    matches!(opcode, slot::SetTwo::OPCODE..=slot::ForBy::OPCODE)
}

/// The address of the first constant word. No STORE reaches this high.
pub const WORDS: i32 = 0x2000_0000;

/// The address of the first constant byte, each of which reads as one cell.
pub const BYTES: i32 = 0x4000_0000;

/// The byte address of the first byte of the cell at `address`.
///
/// Byte addresses number the bytes of STORE and of the constant words four to a cell, the lowest first. That
/// leaves just the addresses from [`BYTES`] unused, so a constant byte has the same address in both numberings.
pub const fn byte_address(address: i32) -> i32 {
    if address >= BYTES { address } else { address.wrapping_mul(4) }
}

/// The address of the cell of STORE that a byte address lies in.
#[inline(always)]
pub const fn cell_of_byte(address: i32) -> usize {
    (address as u32 / 4) as usize
}

/// How many bits of its cell lie below the byte at a byte address.
#[inline(always)]
pub const fn lane_shift(address: i32) -> u32 {
    (address as u32).wrapping_mul(8) % 32
}

/// The return address of an export, which leads back to the host.
pub const HOST_LINK: i32 = -1;

/// The cells that begin every frame.
pub mod frame {
    /// A function's result.
    pub const RESULT: usize = 0;
    /// The frame of the enclosing procedure.
    pub const STATIC_LINK: usize = 1;
    /// The caller's frame.
    pub const DYNAMIC_LINK: usize = 2;
    /// The caller's EP. Slot form does not use it.
    pub const SAVED_EP: usize = 3;
    /// Where the caller goes on.
    pub const RETURN_ADDRESS: usize = 4;
    /// How many cells these are; the parameters follow.
    pub const MARK: usize = 5;
}

/// The type letter of an instruction. Cells themselves are untagged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Type {
    /// `i`: signed; overflow traps.
    Integer,
    /// `u`: unsigned; overflow traps.
    Unsigned,
    /// `w`: signed; overflow wraps.
    Wrapping,
    /// `r`: IEEE binary32; a result that is not finite traps.
    Real,
    /// `b`: 0 or 1.
    Boolean,
    /// `c`: a byte.
    Char,
    /// `a`: an address; overflow wraps.
    Address,
}

impl Type {
    /// The letters, in the order of the variants.
    pub const LETTERS: &str = "iuwrbca";

    /// The type with this number. The interpreter takes any other number for an address.
    pub const fn from_byte(byte: u8) -> Self {
        match byte {
            0 => Self::Integer,
            1 => Self::Unsigned,
            2 => Self::Wrapping,
            3 => Self::Real,
            4 => Self::Boolean,
            5 => Self::Char,
            _ => Self::Address,
        }
    }
}

/// Declares the kinds of operand, each with the integer type that encodes it.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident: $encoding:ty,)*) => {
        /// What an operand means.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($(#[$doc])* $kind,)* }

        impl Kind {
            /// The width in bytes.
            pub const fn size(self) -> usize {
                match self { $(Self::$kind => size_of::<$encoding>(),)* }
            }

            /// Whether the encoding is two's complement.
            pub const fn is_signed(self) -> bool {
                match self { $(Self::$kind => <$encoding>::MIN != 0,)* }
            }
        }

        mod encoding { $(pub type $kind = $encoding;)* }
    };
}

kinds! {
    /// Any type letter.
    Any: u8,
    /// Any type letter; it may be left out.
    Unchecked: u8,
    /// `i`, `u`, `w`, `r` or `a`.
    Number: u8,
    /// `i`, `u` or `w`; `i` if left out.
    Whole: u8,
    /// `b`, `i`, `u` or `w`; `b` if left out.
    Bits: u8,
    /// The letter `a`.
    AddressType: u8,
    /// The letter `r`.
    RealType: u8,
    /// The letter `i`.
    IntegerType: u8,
    /// The number of a [`wide::Numeric`].
    Numeric: u8,
    /// The number of a [`wide::Operation`].
    WideOperation: u8,
    /// A value of the type that the operand before it names.
    Constant: i32,
    /// A signed number.
    Int: i32,
    /// A number up to 2³² − 1.
    Unsigned: i32,
    /// A number that is not negative.
    Count: i32,
    /// How many static links to follow.
    Level: u16,
    /// A number up to 3.
    Few: u8,
    /// Whether the callee is a procedure (1) or a function (2); 0 if the text does not say.
    Results: u8,
    /// A kind of trap.
    Fault: u8,
    /// The offset of an instruction in the code.
    Target: u32,
    /// The address of code or of constants, as a script sees it.
    Labelled: i32,
    /// The address of constant bytes.
    Message: i32,
    /// The index of an import.
    Import: u16,
    /// A number in one byte.
    Byte: u8,
    /// A signed number in one byte.
    Small: i8,
    /// A number in two bytes.
    Short: u16,
    /// A stack-form opcode.
    Operation: u8,
    /// A distance in bytes from the end of this instruction.
    Offset: i16,
    /// A slot that is read.
    In: u8,
    /// A slot that is written, after all others were read.
    Out: u8,
    /// A slot that is read and written.
    InOut: u8,
    /// The place of a slot.
    Slot: u8,
}

/// One row of an instruction table.
#[derive(Debug)]
pub struct Info {
    /// The first byte.
    pub opcode: u8,
    /// The name in text.
    pub mnemonic: &'static str,
    /// The name and kind of each operand.
    pub operands: &'static [(&'static str, Kind)],
    /// How many operands the text has. The assembler derives the rest.
    pub written: usize,
    /// The length in bytes.
    pub size: usize,
    /// What it takes from the stack, and what it leaves.
    pub effect: &'static str,
    /// What it does.
    pub meaning: &'static str,
}

/// The row of an opcode.
pub fn info(opcode: u8) -> Option<&'static Info> {
    let table = if is_stack_form(opcode) { stack::TABLE } else { slot::TABLE };
    table.binary_search_by_key(&opcode, |row| row.opcode).ok().map(|row| &table[row])
}

/// Reads an operand at `*at` and steps over it.
trait Read {
    fn read(bytes: &[u8; FETCH], at: &mut usize) -> Self;
}

macro_rules! readable {
    ($($integer:ty),*) => {$(
        impl Read for $integer {
            #[inline(always)]
            fn read(bytes: &[u8; FETCH], at: &mut usize) -> Self {
                let value = bytes[*at..].first_chunk().map_or(0, |&operand| Self::from_le_bytes(operand));
                *at += size_of::<Self>();
                value
            }
        }
    )*};
}

readable! { u8, i8, u16, i16, u32, i32 }

/// Turns rows into `TABLE`, and a type for each instruction with its opcode, size and decoder.
macro_rules! declare {
    ($($opcode:literal $name:ident $mnemonic:literal ($($written:ident: $kind:ident),*)
        [$($derived:ident: $derived_kind:ident),*] $effect:literal $meaning:literal;)*) => {
        use super::{FETCH, Info, Kind, Read, encoding};

        /// Every instruction of this form, in the order of their opcodes.
        pub const TABLE: &[Info] = &[$(Info {
            opcode: $opcode,
            mnemonic: $mnemonic,
            operands: &[
                $((stringify!($written), Kind::$kind),)*
                $((stringify!($derived), Kind::$derived_kind),)*
            ],
            written: <[Kind]>::len(&[$(Kind::$kind),*]),
            size: $name::SIZE,
            effect: $effect,
            meaning: $meaning,
        }),*];

        $(
            #[doc = concat!("`", $mnemonic, "`")]
            pub struct $name;

            impl $name {
                /// The first byte.
                pub const OPCODE: u8 = $opcode;
                /// The length in bytes.
                pub const SIZE: usize = 1 $(+ Kind::$kind.size())* $(+ Kind::$derived_kind.size())*;

                /// Decodes the operands.
                #[inline(always)]
                #[allow(unused_variables, unused_mut, clippy::unused_unit)]
                pub fn operands(bytes: &[u8; FETCH]) -> ($(encoding::$kind,)* $(encoding::$derived_kind,)*) {
                    const { assert!(Self::SIZE <= FETCH) };
                    let mut at = 1;
                    (
                        $(encoding::$kind::read(bytes, &mut at),)*
                        $(encoding::$derived_kind::read(bytes, &mut at),)*
                    )
                }
            }
        )*
    };
}

pub mod slot;
pub mod stack;
pub mod wide;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opcodes_ascend_and_keep_to_their_form() {
        assert!([stack::TABLE, slot::TABLE].iter().all(|rows| rows.is_sorted_by(|a, b| a.opcode < b.opcode)));
        assert!(stack::TABLE.iter().all(|row| row.opcode != 0 && is_stack_form(row.opcode)));
        assert!(slot::TABLE.iter().all(|row| row.opcode != 0xff && !is_stack_form(row.opcode)));
    }

    #[test]
    fn each_operation_has_the_mnemonic_of_its_row() {
        for opcode in wide::Operation::ALL.iter().map(|&it| it as u8).chain(1..=stack::Ln::OPCODE) {
            assert_eq!(stack::mnemonic(opcode), info(opcode).unwrap().mnemonic);
        }
        assert_eq!([0, 0xff].map(stack::mnemonic), ["?"; 2]);
    }
}
