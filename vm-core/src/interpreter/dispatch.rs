//! The `match` on an opcode, with each arm's operands decoded as its row in the table says.

/// A `match` on the opcode at `$bytes[0]`, with an arm `Name(operands) => …` for each instruction
/// of the table `$form`.
///
/// With `sized`, it gives the size of the instruction. The last form is for the main loop.
/// Before an arm, it sets `$next` to the offset after the instruction at `$pc`.
macro_rules! dispatch {
    (sized $form:ident, $bytes:ident;
        $($(#[$attribute:meta])* $name:ident($($operand:pat),*) => $body:expr,)* _ => $other:expr,) => {
        dispatch! { $form, $bytes;
            $($(#[$attribute])* $name($($operand),*) => { $body; $form::$name::SIZE },)*
            _ => $other,
        }
    };
    ($form:ident, $bytes:ident;
        $($(#[$attribute:meta])* $name:ident($($operand:pat),*) => $body:expr,)* _ => $other:expr,) => {
        match $bytes[0] {
            $($(#[$attribute])* $form::$name::OPCODE => {
                let ($($operand,)*) = $form::$name::operands($bytes);
                $body
            })*
            _ => $other,
        }
    };
    ($form:ident, $bytes:ident, $pc:expr, $next:ident;
        $($(#[$attribute:meta])* $name:ident($($operand:pat),*) => $body:expr,)* _ => $other:expr,) => {
        match $bytes[0] {
            $($(#[$attribute])* $form::$name::OPCODE => {
                let ($($operand,)*) = $form::$name::operands($bytes);
                $next = $pc + $form::$name::SIZE;
                $body
            })*
            #[allow(unreachable_patterns)]
            any_byte!() => $other,
        }
    };
}

/// Makes a number a pattern.
pub struct Byte<const N: u8>;

impl<const N: u8> Byte<N> {
    pub const VALUE: u8 = N;
}

/// A pattern that names each of the 256 bytes. Unlike `_`, it gives every one an entry in the table
/// of jumps, whose index then needs no check.
macro_rules! any_byte {
    () => { any_byte!([0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15] [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15]) };
    ([$($high:literal)*] $lows:tt) => { $(any_byte!($high $lows))|* };
    ($high:literal [$($low:literal)*]) => { $(super::dispatch::Byte::<{ $high * 16 + $low }>::VALUE)|* };
}
