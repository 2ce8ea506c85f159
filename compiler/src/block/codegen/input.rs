//! `do-read`, as a P-code function. It reads bytes, because `in` cannot tell the end of the input from bad input.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{Label, Procedure, TrapKind, Type};

use super::frames::MARK;
use super::writer::Writer;

const I: Type = Type::Integer;
const BYTE: i32 = MARK;
const SIGN: i32 = MARK + 1;
const NUMBER: i32 = MARK + 2;

const NOT_AN_INTEGER: &str = "bad input: expected an integer";
const TOO_LARGE: &str = "bad input: the integer is not in -2147483648..2147483647";

pub fn routine(out: &mut Writer, entry: Label) {
    let [skip, not_minus, past_sign, digit] = [(); 4].map(|()| out.program.label());
    let next_byte = [Inb(), Str(I, 0, BYTE)];
    let compare = |comparison, byte: u8| [Lod(I, 0, BYTE), Ldc(I, byte.into()), comparison];
    let digit_value = [Lod(I, 0, BYTE), Dec(I, b'0'.into())];
    let (number, sign) = (Lod(I, 0, NUMBER), Lod(I, 0, SIGN));

    // With no line, its traps have the line of the `read`.
    out.line = 0;
    out.program.place(entry);
    out.set_sp();
    out.emit([Ldc(I, 0), Str(I, 0, NUMBER), Ldc(I, 1), Str(I, 0, SIGN)]);

    out.program.place(skip);
    out.emit(next_byte.into_iter().chain(compare(Geq(I), 0)));
    out.trap_if_false(TrapKind::BadInput, "eof encountered");
    out.emit(compare(Grt(I), b' ').into_iter().chain([Fjp(skip)]));

    out.emit(compare(Equ(I), b'-').into_iter().chain([
        Fjp(not_minus),
        Ldc(I, -1),
        Str(I, 0, SIGN),
        Ujp(past_sign),
    ]));
    out.program.place(not_minus);
    out.emit(compare(Equ(I), b'+').into_iter().chain([Fjp(digit)]));
    out.program.place(past_sign);
    out.emit(next_byte);

    out.program.place(digit);
    for (comparison, bound) in [(Geq(I), b'0'), (Leq(I), b'9')] {
        out.emit(compare(comparison, bound));
        out.trap_if_false(TrapKind::BadInput, NOT_AN_INTEGER);
    }
    // The number grows away from zero on the side of its sign. If it wraps, it lands on the other side.
    for (comparison, bound) in [(Geq(I), i32::MIN / 10), (Leq(I), i32::MAX / 10)] {
        out.emit([number, Ldc(I, bound), comparison]);
        out.trap_if_false(TrapKind::BadInput, TOO_LARGE);
    }
    out.emit([number, Ldc(I, 10), Mul(I)].into_iter().chain(digit_value).chain([
        sign,
        Mul(I),
        Add(Type::Wrapping),
    ]));
    out.emit([Str(I, 0, NUMBER), number, Ldc(I, 2), Div(I), sign, Mul(I), Ldc(I, 0), Geq(I)]);
    out.trap_if_false(TrapKind::BadInput, TOO_LARGE);
    out.emit(next_byte.into_iter().chain(compare(Leq(I), b' ')).chain([Fjp(digit)]));

    out.emit([number, Str(I, 0, 0), Retf()]);
    out.end_routine(NUMBER + 1);
    let name = "do-read".into();
    out.program.procedures.push(Procedure { entry, name, parameters: 0, parent: None, variables: vec![] });
}
