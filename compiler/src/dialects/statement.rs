//! An instruction of an untyped dialect as it is written, and the checks on its operands.

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS};
use pmachine_assembler::pcode::Type;
use pmachine_assembler::source::Span;
use pmachine_assembler::text::{self, Field};
use pmachine_core::MAX_STORE_CELLS;

use super::Read;
use super::reading::joined;

/// One instruction becomes many, so the size of the source does not limit the size of the program enough.
const MAX_INSTRUCTIONS: usize = 250_000;

/// Any more only make the same error.
const MAX_WORDS: usize = 8;

pub type Checked<T> = Result<T, Diagnostic>;

/// A mnemonic and its operands.
pub struct Statement<'a> {
    words: Vec<Field<'a>>,
    /// The mnemonic in lower case.
    pub name: String,
}

/// Gathers words into statements.
#[derive(Default)]
pub struct Statements<'a> {
    pub complete: Vec<Statement<'a>>,
    pub words: Vec<Field<'a>>,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Statements<'a> {
    pub fn add(&mut self, word: Field<'a>) {
        if self.words.len() < MAX_WORDS {
            self.words.push(word);
        }
    }

    /// Ends the statement, if it has begun.
    pub fn end(&mut self) {
        if let Some(mnemonic) = self.words.first() {
            let name = mnemonic.text.to_ascii_lowercase();
            self.complete.push(Statement { words: std::mem::take(&mut self.words), name });
        }
    }

    /// Whether there is no point in reading on.
    pub fn is_full(&self) -> bool {
        self.errors.len() > MAX_ERRORS || self.complete.len() > MAX_INSTRUCTIONS
    }

    /// The statements and the errors so far, unless those make it useless to look at the statements.
    pub fn finish(mut self) -> Read<(Vec<Statement<'a>>, Vec<Diagnostic>)> {
        self.end();
        if let Some(beyond) = self.complete.get(MAX_INSTRUCTIONS) {
            let message =
                format!("a program in this dialect may have at most {MAX_INSTRUCTIONS} instructions");
            self.errors.push(Diagnostic::error(beyond.span(), message));
        } else if self.complete.is_empty() && self.errors.is_empty() {
            self.errors.push(Diagnostic::without_span("the file has no instructions"));
        }
        if self.is_full() || self.complete.is_empty() {
            Err(self.errors)
        } else {
            Ok((self.complete, self.errors))
        }
    }
}

impl<'a> Statement<'a> {
    pub fn span(&self) -> Span {
        self.words[0].span
    }

    pub fn text(&self) -> String {
        joined(&self.words)
    }

    /// The operands of an instruction that is written with these.
    pub fn operands<const N: usize>(&self, names: [&str; N]) -> Checked<[Field<'a>; N]> {
        let (mnemonic, given) = (self.words[0].text, &self.words[1..]);
        let error = match given {
            _ if let Ok(operands) = given.try_into() => return Ok(operands),
            [first, ..] if given.len() > N && is_type_letter(first.text) => Diagnostic::error(
                first.span,
                format!("`{mnemonic}` has a type letter, unlike the rest of the file"),
            ),
            _ if let Some(extra) = given.get(N) => Diagnostic::error(
                extra.span,
                format!("`{}` is an operand too many for `{mnemonic}`", extra.text),
            ),
            _ => Diagnostic::error(
                self.span(),
                format!("`{mnemonic}` lacks its operand {}", names[given.len()]),
            ),
        };
        Err(error.help(format!("it is written `{}`", [&[&*self.name][..], &names].concat().join(" "))))
    }

    /// The error for a mnemonic that is not among those of a machine.
    pub fn unknown(&self, machine: &str, known: &[&str]) -> Diagnostic {
        let error =
            Diagnostic::error(self.span(), format!("{machine} has no instruction `{}`", self.words[0].text));
        error.suggest(&self.name, known.iter().copied())
    }
}

pub fn is_type_letter(word: &str) -> bool {
    word.len() == 1 && Type::LETTERS.contains(&word.to_ascii_lowercase())
}

pub fn integer(field: Field<'_>) -> Checked<i32> {
    text::integer(field, i32::MIN.into()..=i32::MAX.into())
}

/// A number of cells, or an address.
pub fn count(field: Field<'_>) -> Checked<i32> {
    text::integer(field, 0..=MAX_STORE_CELLS as i64)
}

/// A number of static links.
pub fn level(field: Field<'_>) -> Checked<u16> {
    text::integer(field, 0..=u16::MAX.into()).map(|level| level as u16)
}

/// Whether `ixj` to the instruction with this number has a table: a `ujp` there or next to it.
pub fn has_table(statements: &[Statement<'_>], target: usize) -> bool {
    statements.iter().take(target + 2).skip(target.saturating_sub(1)).any(|near| near.name == "ujp")
}
