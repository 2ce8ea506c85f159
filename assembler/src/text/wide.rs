//! The text of the instructions on 64-bit values. They borrow the mnemonics of those on cells, and are told
//! from them by a type letter.

use pmachine_core::isa::stack;
use pmachine_core::isa::wide::{Numeric, Operation, halves, join};

use super::fields::Field;
use super::literal::expected;
use crate::diagnostic::Diagnostic;
use crate::pcode::Instruction;

fn letter(field: &Field<'_>) -> Option<Numeric> {
    let at = Numeric::LETTERS.find(&field.text.to_ascii_lowercase()).filter(|_| field.text.len() == 1)?;
    Some(Numeric::from_byte(at as u8))
}

fn one_of(letters: &str, field: Field<'_>) -> Result<Numeric, Diagnostic> {
    letter(&field).filter(|ty| letters.contains(ty.letter())).ok_or_else(|| {
        let letters: Vec<_> = letters.chars().map(|letter| format!("`{letter}`")).collect();
        expected(field, &format!("a type ({})", letters.join(", ")))
    })
}

/// Reads an instruction, if it is one of these.
pub fn parse(mnemonic: Field<'_>, fields: &[Field<'_>]) -> Option<Result<Instruction, Diagnostic>> {
    let is_wide = |at: usize| fields.get(at).and_then(letter).is_some_and(|ty| ty.cells() == 2);
    let is = |name: &str| mnemonic.text.eq_ignore_ascii_case(name);
    let field = |at: usize, what: &str| {
        let span = fields.last().map_or(mnemonic.span, |last| mnemonic.span.to(last.span));
        let lacking = || Diagnostic::error(span, format!("`{}` lacks its {what}", mnemonic.text));
        fields.get(at).copied().ok_or_else(lacking)
    };
    let ty = |at: usize, letters: &str| one_of(letters, field(at, "type")?);
    let (instruction, written) = if is("conv") && (is_wide(0) || is_wide(1)) {
        (
            ty(0, Numeric::LETTERS)
                .and_then(|from| Ok(Instruction::ConvWide(from, ty(1, Numeric::LETTERS)?))),
            2,
        )
    } else if is("ldc") && is_wide(0) {
        let ty = letter(&fields[0])?;
        let cells = field(1, "operand q").and_then(|field| constant(ty, field)).map(halves);
        (cells.map(|[low, high]| Instruction::LdcWide(ty, low, high)), 2)
    } else {
        let &operation = is_wide(0).then(|| Operation::ALL.iter().find(|known| is(known.mnemonic())))??;
        (ty(0, operation.letters()).map(|ty| Instruction::Wide(operation, ty)), 1)
    };
    Some(instruction.and_then(|instruction| match fields.get(written) {
        Some(extra) => {
            let message = format!("`{}` is an operand too many for `{}`", extra.text, mnemonic.text);
            Err(Diagnostic::error(extra.span, message))
        }
        None => Ok(instruction),
    }))
}

/// The bits of a constant. Those of a double may be given in hexadecimal.
fn constant(ty: Numeric, field: Field<'_>) -> Result<i64, Diagnostic> {
    let too_large = |label: String| {
        Diagnostic::error(field.span, format!("the literal `{}` is out of range", field.text)).label(label)
    };
    let digits = field.text.strip_prefix(['-', '+']).unwrap_or(field.text);
    let (radix, digits) =
        digits.strip_prefix("0x").or(digits.strip_prefix("0X")).map_or((10, digits), |hex| (16, hex));
    if ty == Numeric::Double && radix == 10 {
        return match field.text.parse::<f64>() {
            Ok(double) if double.is_finite() => Ok(double.to_bits() as i64),
            Ok(_) if digits.contains(|c: char| c.is_ascii_digit()) => {
                Err(too_large("the largest double is about 1.8e308".into()))
            }
            _ => Err(expected(field, "a real")),
        };
    }
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return Err(expected(field, "an integer"));
    }
    let size = i128::from_str_radix(digits, radix).unwrap_or(i128::MAX);
    let value = if field.text.starts_with('-') { -size } else { size };
    let least = if let Numeric::Long | Numeric::Modular = ty { i64::MIN.into() } else { 0 };
    let greatest = if ty == Numeric::Long { i64::MAX.into() } else { u64::MAX.into() };
    match (least..=greatest).contains(&value) {
        true => Ok(value as i64),
        false => Err(too_large(format!("it must be in {least}..{greatest}"))),
    }
}

/// The text of an instruction, if it is one of these.
pub fn text(opcode: u8, operands: &[i32]) -> Option<String> {
    let ty = |number: i32| Numeric::from_byte(number as u8);
    Some(match (opcode, operands) {
        (stack::Wide::OPCODE, &[operation, letter, ..]) => {
            format!("{} {}", stack::mnemonic(operation as u8), ty(letter).letter())
        }
        (stack::LdcWide::OPCODE, &[letter, low, high]) => {
            let (bits, double) = (join(low, high), f64::from_bits(join(low, high) as u64));
            match ty(letter) {
                Numeric::Double if double.is_finite() => format!("ldc d {double:?}"),
                Numeric::Double => format!("ldc d {bits:#x}"),
                Numeric::Quad => format!("ldc q {}", bits as u64),
                ty => format!("ldc {} {bits}", ty.letter()),
            }
        }
        _ => return None,
    })
}
