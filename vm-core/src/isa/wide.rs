//! The operations on 64-bit values, which share one opcode, and their type letters.
//!
//! Such a value is two cells. The low half has the lower address, and is pushed first.

use super::stack;

/// Whether this build has any instruction on 64-bit values.
pub const ENABLED: bool = cfg!(any(feature = "int64", feature = "double"));

/// The bit of `if.l` and `if.d` for a first operand that is less than the second.
pub const LESS: u8 = 1;
/// That for one that is equal.
pub const EQUAL: u8 = 2;
/// That for one that is greater.
pub const GREATER: u8 = 4;
/// That for doubles of which one is not a number.
pub const UNORDERED: u8 = 8;

/// A type letter of an instruction on 64-bit values. Only `conv` has those of one cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Numeric {
    /// `i`: 32 bits, signed.
    Integer,
    /// `u`: 32 bits, unsigned.
    Unsigned,
    /// `w`: 32 bits, signed; a conversion to it wraps.
    Wrapping,
    /// `r`: IEEE binary32.
    Real,
    /// `l`: 64 bits, signed; overflow traps.
    Long,
    /// `q`: 64 bits, unsigned; overflow traps.
    Quad,
    /// `m`: 64 bits, signed; overflow wraps.
    Modular,
    /// `d`: IEEE binary64; a result that is not finite traps.
    Double,
}

impl Numeric {
    /// The letters, in the order of the variants.
    pub const LETTERS: &str = "iuwrlqmd";

    /// The type with this number. The interpreter ignores the higher bits.
    #[inline(always)]
    pub const fn from_byte(byte: u8) -> Self {
        match byte % 8 {
            0 => Self::Integer,
            1 => Self::Unsigned,
            2 => Self::Wrapping,
            3 => Self::Real,
            4 => Self::Long,
            5 => Self::Quad,
            6 => Self::Modular,
            _ => Self::Double,
        }
    }

    /// Its letter.
    pub const fn letter(self) -> char {
        Self::LETTERS.as_bytes()[self as usize] as char
    }

    /// How many cells a value has.
    pub const fn cells(self) -> u8 {
        if self as u8 >= Self::Long as u8 { 2 } else { 1 }
    }
}

/// Declares the operations. A row is: the stack-form instruction that lends its mnemonic and its number, the
/// letters, the cells of each operand and of the result, and the meaning.
macro_rules! operations {
    ($($name:ident $letters:literal [$($operand:literal)*] $result:literal $meaning:literal;)*) => {
        /// What is done to 64-bit values.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub enum Operation { $(#[doc = $meaning] $name = stack::$name::OPCODE,)* }

        impl Operation {
            /// All of them, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The one with this number.
            #[inline(always)]
            pub const fn from_byte(byte: u8) -> Option<Self> {
                match byte { $(stack::$name::OPCODE => Some(Self::$name),)* _ => None }
            }

            /// The type letters that it may have.
            pub const fn letters(self) -> &'static str {
                match self { $(Self::$name => $letters,)* }
            }

            /// The cells of its first operand and of its second, and of its result.
            pub const fn cells(self) -> ([u8; 2], u8) {
                match self { $(Self::$name => ({ let cells = [$($operand,)* 0]; [cells[0], cells[1]] }, $result),)* }
            }

            /// What it does.
            pub const fn meaning(self) -> &'static str {
                match self { $(Self::$name => $meaning,)* }
            }
        }
    };
}

operations! {
    Add "lqmd" [2 2] 2 "x + y";
    Sub "lqmd" [2 2] 2 "x − y";
    Mul "lqmd" [2 2] 2 "x × y";
    Div "lqmd" [2 2] 2 "x ÷ y; integers truncate";
    Mod "lqm" [2 2] 2 "the remainder of `div`, with the sign of x";
    Emod "lqm" [2 2] 2 "Pascal's `mod`: z is in 0..y−1, and y must be positive";
    And "lqm" [2 2] 2 "x and y, bit by bit";
    Or "lqm" [2 2] 2 "x or y, bit by bit";
    Xor "lqm" [2 2] 2 "x xor y, bit by bit";
    Shl "lqm" [2 1] 2 "x shifted left by y mod 64 bits";
    Shr "lqm" [2 1] 2 "x shifted right by y mod 64 bits, filling with zeros";
    Equ "lqmd" [2 2] 1 "x = y";
    Neq "lqmd" [2 2] 1 "x ≠ y";
    Les "lqmd" [2 2] 1 "x < y";
    Leq "lqmd" [2 2] 1 "x ≤ y";
    Grt "lqmd" [2 2] 1 "x > y";
    Geq "lqmd" [2 2] 1 "x ≥ y";
    Neg "lqmd" [2] 2 "−x";
    Abs "lqmd" [2] 2 "the absolute value of x";
    Not "lqm" [2] 2 "every bit inverted";
    Round "d" [2] 2 "the nearest `l`; halves go away from zero";
    Sqrt "d" [2] 2 "the square root";
    Sin "d" [2] 2 "the sine";
    Cos "d" [2] 2 "the cosine";
    Atan "d" [2] 2 "the arc tangent";
    Exp "d" [2] 2 "e to the power x";
    Ln "d" [2] 2 "the natural logarithm";
    Sto "lqmd" [1 2] 0 "stores y in the two cells at the address x";
    Out "lqmd" [2] 0 "writes x";
}

impl Operation {
    /// Its name in text.
    pub fn mnemonic(self) -> &'static str {
        stack::mnemonic(self as u8)
    }

    /// Whether it may have this type letter.
    pub fn takes(self, ty: Numeric) -> bool {
        self.letters().contains(ty.letter())
    }
}

/// The value that two cells hold.
#[inline(always)]
pub const fn join(low: i32, high: i32) -> i64 {
    (high as i64) << 32 | low as u32 as i64
}

/// The cells of a value, the low half first.
#[inline(always)]
pub const fn halves(value: i64) -> [i32; 2] {
    [value as i32, (value >> 32) as i32]
}
