//! Traps: how a run ends when the script does something wrong.

#[cfg(any(feature = "int64", feature = "double"))]
mod wide;

use core::fmt;

use crate::Program;
use crate::isa::Type;
use crate::words::{self, Put, Word, say};

/// Declares the kinds, each with its number in images and snapshots, its name and its words.
macro_rules! trap_kinds {
    ($($(#[doc = $doc:literal])* $(#[cfg($cfg:meta)])? $number:literal $kind:ident $name:literal $words:literal,)*) => {
        /// What went wrong.
        ///
        #[doc = example!("begin assert(false) end.")]
        /// assert_eq!(machine.run(100).unwrap_err().kind(), TrapKind::Assertion);
        /// # Ok::<(), RunError>(())
        /// ```
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[cfg_attr(feature = "defmt", derive(defmt::Format))]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum TrapKind { $($(#[doc = $doc])* $(#[cfg($cfg)])? $kind = $number,)* }

        impl TrapKind {
            #[doc(hidden)]
            pub const ALL: &[Self] = &[$($(#[cfg($cfg)])? Self::$kind),*];

            /// The kind with this number. One that this release does not know is [`Self::Error`].
            #[doc(hidden)]
            pub const fn from_byte(byte: u8) -> Self {
                match byte { $($(#[cfg($cfg)])? $number => Self::$kind,)* _ => Self::Error }
            }

            /// The one-word name that P-code's `err` and the Lua binding use, such as `range`.
            pub const fn name(self) -> &'static str {
                match self { $($(#[cfg($cfg)])? Self::$kind => $name,)* }
            }

            const fn words(self) -> &'static str {
                match self { $($(#[cfg($cfg)])? Self::$kind => $words,)* }
            }
        }

        impl fmt::Display for TrapKind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.words())
            }
        }
    };
}

trap_kinds! {
    /// The script's own message says what.
    0 Error "error" "error",
    /// The stack would meet the heap. Values: the cells needed, and the size of STORE.
    /// Or a task would pass its own stack. Value: by how many cells.
    1 StoreOverflow "store" "store overflow",
    /// Values: the value, and the bounds that it should lie between.
    2 OutOfRange "range" "value out of range",
    /// An integer result does not fit. Values: the operands.
    3 Overflow "overflow" "integer overflow",
    /// Values: the dividend.
    4 DivisionByZero "division" "division by zero",
    /// A real result is infinite or not a number. Values: the bits of the operands.
    5 NotFinite "real" "real result is not finite",
    /// A nil pointer was followed.
    6 NilPointer "nil" "nil pointer",
    /// A cell outside STORE was read or written. Values: its address.
    7 BadAddress "address" "address outside STORE",
    /// More was popped than the stack holds.
    8 StackUnderflow "underflow" "stack underflow",
    /// A jump or a return led outside the code. Values: the code address.
    9 BadJump "jump" "jump to a bad code address",
    /// The run went past the last instruction.
    10 EndOfCode "end" "ran past the last instruction without `stp`",
    /// This machine does not have the instruction. Values: its opcode.
    11 BadInstruction "instruction" "unknown instruction",
    /// An indexed jump or a `case` has no arm for the value. Values: the index and its bounds.
    12 NoCase "case" "no case for the value",
    /// The input is not the value asked for, or has ended.
    13 BadInput "input" "bad input",
    /// An import failed. Values: its index.
    14 Host "host" "the host failed",
    /// An assertion does not hold.
    15 Assertion "assertion" "assertion failed",
    /// A file was used wrongly.
    16 File "file" "file error",
    /// The script waits for what nothing can bring about.
    #[cfg(feature = "tasks")]
    17 Deadlock "deadlock" "deadlock",
}

/// Why and where a run stopped short. The machine stays usable.
///
#[doc = example!("var i: integer; d: 1..9; begin i := 12; d := i end.")]
/// let trap = machine.run(100).unwrap_err();
/// assert_eq!((trap.kind(), trap.kind().name()), (TrapKind::OutOfRange, "range"));
/// assert_eq!(trap.values(), [12, 1, 9]);
/// assert_eq!(machine.backtrace().next(), Some(trap.address()));
/// assert_eq!(trap.to_string(), "value out of range: 12 is not in 1..9");
/// # Ok::<(), RunError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Trap {
    pub(crate) kind: TrapKind,
    pub(crate) address: u32,
    pub(crate) count: u8,
    pub(crate) values: [i32; MAX_VALUES],
    pub(crate) detail: Detail,
}

/// Two 64-bit operands are four cells.
const MAX_VALUES: usize = if crate::isa::wide::ENABLED { 4 } else { 3 };

/// The values of a trap that has no more than three.
#[inline(always)]
pub(crate) fn padded([x, y, z]: [i32; 3]) -> [i32; MAX_VALUES] {
    [x, y, z, 0].first_chunk().copied().unwrap_or_default()
}

/// What is needed, beyond the kind and the values, to put a trap into words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) enum Detail {
    None,
    /// The stack-form opcode and type of the operation that failed.
    Operation(u8, u8),
    /// The script's own message, among the image's constant bytes.
    Message {
        address: i32,
        length: u16,
    },
    /// The number, the type and the type of the result of the operation on 64-bit values that failed.
    #[cfg(any(feature = "int64", feature = "double"))]
    Wide([u8; 3]),
}

impl Trap {
    /// What went wrong.
    pub fn kind(&self) -> TrapKind {
        self.kind
    }

    /// The offset in the code of the instruction that trapped.
    pub fn address(&self) -> u32 {
        self.address
    }

    /// The offending values, as [`TrapKind`] lists them or as the script gave them to `err`.
    /// One of 64 bits is two cells, the low half first.
    pub fn values(&self) -> &[i32] {
        self.values.get(..self.count.into()).unwrap_or_default()
    }

    /// The stack-form opcode of the operation that failed, if one did.
    #[doc(hidden)]
    pub fn operation(&self) -> Option<u8> {
        if let Detail::Operation(opcode, _) = self.detail { Some(opcode) } else { None }
    }

    /// The same trap of another operation, with up to three operands.
    #[doc(hidden)]
    #[must_use]
    pub fn with_operation(self, opcode: u8, operands: &[i32]) -> Self {
        let Detail::Operation(_, ty) = self.detail else { return self };
        let values = core::array::from_fn(|at| operands.get(at).copied().unwrap_or(0));
        Self { count: operands.len().min(3) as u8, values, detail: Detail::Operation(opcode, ty), ..self }
    }

    /// The trap in words. Unlike `Display`, this has the script's own message, which is in the image.
    ///
    #[doc = example!("begin assert(false, 'too hot') end.")]
    /// let trap = machine.run(100).unwrap_err();
    /// assert!(trap.message(&program).to_string().contains("too hot"));
    /// # Ok::<(), RunError>(())
    /// ```
    pub fn message<'a>(&self, program: &Program<'a>) -> impl fmt::Display + use<'a> {
        let (trap, program) = (*self, *program);
        fmt::from_fn(move |f| words::display(f, |put| trap.say(Some(&program), put)))
    }

    /// [`Self::message`], without `core::fmt`.
    #[doc(hidden)]
    pub fn say(&self, program: Option<&Program<'_>>, put: Put<'_>) {
        if let Detail::Message { address, length } = self.detail
            && let Some(template) = program.and_then(|program| program.constant_bytes(address, length.into()))
        {
            return fill_in(put, template, self.values());
        }
        #[cfg(any(feature = "int64", feature = "double"))]
        if let Detail::Wide(operation) = self.detail {
            return self.say_wide(operation, put);
        }
        let (name, ty) = match self.detail {
            Detail::Operation(opcode, ty) => (crate::isa::stack::mnemonic(opcode), Type::from_byte(ty)),
            _ => ("", Type::Integer),
        };
        let [x, y, z, ..] = self.values.map(|cell| Word::Cell(ty, cell));
        let (template, words) = match (self.kind, self.detail, self.values()) {
            #[cfg(feature = "tasks")]
            (TrapKind::Deadlock, Detail::None, _) => (": only a task can wait in `await`", [x, y, z]),
            #[cfg(feature = "tasks")]
            (TrapKind::StoreOverflow, Detail::None, [_]) => {
                (": the stack is short of cells, by at least %", [x, y, z])
            }
            (_, _, []) => ("", [x, y, z]),
            (TrapKind::OutOfRange | TrapKind::NoCase, Detail::None | Detail::Operation(..), [_, _, _]) => {
                (": % is not in %..%", [x, y, z])
            }
            (TrapKind::StoreOverflow, Detail::None, &[needed, _]) => {
                (": % cells are needed, and STORE has %", [Word::unsigned(needed as u32), y, z])
            }
            (_, Detail::Operation(..), [_, _]) => (": `%` of % and %", [Word::Text(name), x, y]),
            (_, Detail::Operation(..), _) => (": `%` of %", [Word::Text(name), x, y]),
            (_, _, values) => (": %: %: %".get(..3 * values.len()).unwrap_or_default(), [x, y, z]),
        };
        say(put, self.kind.words(), &[]);
        say(put, template, &words);
    }
}

impl fmt::Display for Trap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        words::display(f, |put| self.say(None, put))
    }
}

impl core::error::Error for Trap {}

/// Writes a message with `{i}`, `{u}`, `{r}`, `{b}` and `{c}` replaced by the values, in order.
fn fill_in(put: Put<'_>, template: &[u8], values: &[i32]) {
    let mut values = values.iter();
    for chunk in template.utf8_chunks() {
        let mut rest = chunk.valid().chars();
        while let Some(first) = words::next_character(&mut rest) {
            if let ('{', &[letter, b'}', ..]) = (first, rest.as_str().as_bytes())
                && let Some(ty) = Type::LETTERS.bytes().position(|known| known == letter)
                && let Some(&value) = values.next()
            {
                match Type::from_byte(ty as u8) {
                    Type::Char => Word::Quoted(value as u8).say(put),
                    ty => Word::Cell(ty, value).say(put),
                }
                (0..2).for_each(|_| _ = words::next_character(&mut rest));
            } else {
                words::escape(first, put);
            }
        }
        chunk.invalid().iter().for_each(|&byte| words::escape_byte(byte, put));
    }
}
