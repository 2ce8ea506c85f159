//! Namur's P-code: typed like the plain one, with other words for labels, `lda`, input and output.

use std::collections::HashSet;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::pcode::{Instruction, Item, Type};
use pmachine_assembler::text::{self, Field};
use pmachine_assembler::{Diagnostics, Source};

use super::reading::{Reading, joined};
use super::statement::{Checked, is_type_letter};
use super::{PcodeDialect, detour};

pub fn read(source: &Source) -> Result<Reading, Diagnostics> {
    let (mut written, mut prints) = (Vec::new(), HashSet::new());
    let mut program = text::parse_with(source, &mut |words| {
        if words[0].text.eq_ignore_ascii_case("define") {
            return defined_label(words).map(Some);
        }
        prints.extend(words[0].text.eq_ignore_ascii_case("prin").then_some(written.len()));
        written.push(joined(words));
        respell(words).map(|()| None)
    })?;
    let roles = detour::make(&mut program, |_, number, out| {
        let line = [out, Instruction::Ldc(Type::Char, b'\n'.into()), Instruction::Out(Type::Char)];
        prints.contains(&number).then(|| line.map(Item::Instruction).into())
    });
    Ok(Reading { dialect: PcodeDialect::Namur, program, written, roles })
}

fn defined_label<'a>(words: &[Field<'a>]) -> Checked<Field<'a>> {
    match *words {
        [_, label] => Ok(label),
        _ => Err(Diagnostic::error(words[0].span, "`define` takes one label, on a line of its own")
            .help("it is written `define @name`")),
    }
}

/// Turns the words of an instruction into those of plain P-code.
fn respell(words: &mut Vec<Field<'_>>) -> Checked<()> {
    let mnemonic = words[0];
    let plain = match (&*mnemonic.text.to_ascii_lowercase(), &words[1..]) {
        ("lda", [ty, _, _, ..]) if is_type_letter(ty.text) => {
            words.remove(1);
            return Ok(());
        }
        ("lda", [ty, ..]) if is_type_letter(ty.text) => {
            return Err(Diagnostic::error(mnemonic.span, format!("`{}` lacks an operand", mnemonic.text))
                .help("it is written `lda TYPE p q`"));
        }
        ("read", []) => "in",
        ("prin", []) => "out",
        ("read" | "prin", [extra, ..]) => {
            let message = format!("`{}` is an operand too many for `{}`", extra.text, mnemonic.text);
            return Err(Diagnostic::error(extra.span, message).help("it has none, and works on an integer"));
        }
        _ => return Ok(()),
    };
    *words = [plain, "i"].map(|text| Field { text, ..mnemonic }).into();
    Ok(())
}
