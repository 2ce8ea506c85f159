//! From a mnemonic to its row of the table, or to advice on what was meant.

use pmachine_core::isa::{self, Info, stack};

use super::fields::Field;
use super::type_letters;
use crate::diagnostic::{Diagnostic, nearest};

/// What other machines call our instructions. By spelling alone, `jmp` is nearest to `cmp`.
const FOREIGN: [(&str, &str); 9] = [
    ("jmp", "ujp"),
    ("jz", "fjp"),
    ("call", "cup"),
    ("ret", "retp"),
    ("push", "ldc"),
    ("dup", "dpl"),
    ("print", "out"),
    ("read", "in"),
    ("stop", "stp"),
];

fn is(field: &Field<'_>, text: &str) -> bool {
    field.text.eq_ignore_ascii_case(text)
}

/// The rows with a mnemonic of their own.
fn rows() -> impl Iterator<Item = &'static Info> {
    stack::TABLE.iter().filter(|row| !isa::is_wide(row.opcode))
}

/// Whether a word, in lower case, is the mnemonic of an instruction.
pub fn is_mnemonic(word: &str) -> bool {
    word == "hlt" || rows().any(|row| row.mnemonic == word)
}

/// The row for a mnemonic. Two of them have a second row, told apart by the operands.
pub fn row(mnemonic: Field<'_>, fields: &[Field<'_>]) -> Result<&'static Info, Diagnostic> {
    let like_a_label =
        |field: &Field<'_>| !field.text.starts_with(|c: char| c.is_ascii_digit() || "+-'\"".contains(c));
    let special = match fields {
        _ if is(&mnemonic, "hlt") => Some(stack::Stp::OPCODE),
        [ty, value, ..] if is(&mnemonic, "ldc") && is(ty, "a") && like_a_label(value) => {
            Some(stack::LdcLabel::OPCODE)
        }
        [ty, _, ..] if is(&mnemonic, "out") && is(ty, "r") => Some(stack::OutFixed::OPCODE),
        _ => None,
    };
    special
        .and_then(isa::info)
        .or_else(|| rows().find(|row| is(&mnemonic, row.mnemonic)))
        .ok_or_else(|| unknown(mnemonic, fields))
}

fn unknown(mnemonic: Field<'_>, fields: &[Field<'_>]) -> Diagnostic {
    let error = Diagnostic::error(mnemonic.span, format!("unknown mnemonic `{}`", mnemonic.text));
    if mnemonic.text.contains('.') && isa::slot::TABLE.iter().any(|row| is(&mnemonic, row.mnemonic)) {
        return error
            .help("only the optimiser makes slot form; disassemble with `-O0` for text that assembles");
    }
    if ["//", "#", "--", "/*", "(*", "{"].iter().any(|opening| mnemonic.text.starts_with(opening)) {
        return error.help("a comment starts with `;`");
    }
    let foreign = FOREIGN.iter().find(|(name, _)| is(&mnemonic, name)).map(|&(_, ours)| ours);
    match foreign.or_else(|| nearest_mnemonic(mnemonic.text, fields)) {
        Some(meant) => error.help(format!("did you mean `{meant}`?")),
        None => error,
    }
}

/// Most mnemonics are one letter from several others, so of those equally near, one that takes
/// such operands is preferred.
fn nearest_mnemonic(name: &str, fields: &[Field<'_>]) -> Option<&'static str> {
    let any = nearest(name, rows().map(|row| row.mnemonic).chain(["hlt"]))?;
    let edits = |candidate| strsim::osa_distance(&name.to_lowercase(), candidate);
    let is_a_letter = |field: &Field<'_>| field.text.len() == 1 && !field.text.starts_with(char::is_numeric);
    let fits = |row: &&Info| {
        let is_typed = row.operands.first().is_some_and(|&(_, kind)| type_letters(kind).is_some());
        row.written == fields.len() && is_typed == fields.first().is_some_and(is_a_letter)
    };
    let fitting = nearest(name, rows().filter(fits).map(|row| row.mnemonic));
    fitting.filter(|&fitting| any != "hlt" && edits(fitting) == edits(any)).or(Some(any))
}

/// How an instruction is written, such as `lod TYPE p q`.
pub fn usage(info: &Info) -> String {
    let operands = info.operands[..info.written].iter();
    let operands = operands.map(|&(name, kind)| if type_letters(kind).is_some() { "TYPE" } else { name });
    std::iter::once(info.mnemonic).chain(operands).collect::<Vec<_>>().join(" ")
}
