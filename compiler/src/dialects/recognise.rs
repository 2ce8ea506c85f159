//! Tells from a text which course's P-code it is, even if it has errors.

use pmachine_assembler::{Source, text};

use super::statement::is_type_letter;
use super::tokens::{Comments, Token, Tokens};
use super::{PcodeDialect, madrid};

/// Those of every dialect. After `;` the rest of a line is passed over too, since that may be one.
const COMMENTS: Comments = &[("/*", "*/"), ("{", "}"), ("\\\\", "\n"), (";", "\n")];

/// The instructions that plain P-code must give a type letter.
const TYPED: &[&str] = &[
    "add", "sub", "mul", "div", "neg", "equ", "neq", "les", "leq", "grt", "geq", "inc", "dec", "ldc", "ldo",
    "sro", "ind", "sto", "lod", "str", "dpl", "sli", "out",
];

/// How many lines show each thing.
#[derive(Default)]
struct Signs {
    instructions: usize,
    not_pcode: usize,
    typed: usize,
    untyped: usize,
    /// `print` and `pass`.
    of_haifa: usize,
    labels: usize,
    /// An instruction is followed by `;`.
    ended: usize,
    defines: usize,
    /// `read`, `prin` and `lda` with a type.
    of_namur: usize,
    /// `in`, `out` and directives, which Namur does not have.
    of_plain: usize,
}

pub fn course(source: &Source) -> Option<PcodeDialect> {
    if source.text().contains(';') && madrid::read(source).is_ok() {
        return Some(PcodeDialect::Madrid);
    }
    let signs = Signs::of(source);
    if signs.not_pcode > signs.instructions {
        return None;
    }
    // One missing type letter is a slip, and so is one word of another course among labels and words of our own.
    let is_untyped = match signs.typed {
        0 => signs.untyped + signs.of_haifa > 1,
        typed => signs.untyped > 2 * typed,
    };
    if signs.defines > 0 || !is_untyped && signs.of_namur > 0 && signs.labels + signs.of_plain == 0 {
        return Some(PcodeDialect::Namur);
    }
    let is_madrid = signs.labels == 0 && 2 * signs.ended > signs.instructions;
    is_untyped.then_some(if is_madrid { PcodeDialect::Madrid } else { PcodeDialect::Haifa })
}

impl Signs {
    fn of(source: &Source) -> Self {
        let (mut signs, mut words, mut end) = (Self::default(), Vec::new(), 0);
        for token in Tokens::new(source, COMMENTS) {
            match token {
                Token::Word(word) => {
                    end = word.span.end as usize;
                    words.extend((words.len() < 3).then_some(word.text));
                }
                Token::Colon(_) if words.len() == 1 => {
                    signs.labels += 1;
                    words.clear();
                }
                Token::LineEnd | Token::Unclosed(_) if !words.is_empty() => {
                    signs.note(&words, source.text()[end..].trim_start_matches([' ', '\t']).starts_with(';'));
                    words.clear();
                }
                _ => {}
            }
        }
        signs
    }

    fn note(&mut self, words: &[&str], is_ended: bool) {
        let name = words[0].to_ascii_lowercase();
        // The `a` of `ldc a` alone may be a label.
        let has_letter = words.get(1).is_some_and(|word| is_type_letter(word) || is_wide_letter(word))
            && (name != "ldc" || words.len() > 2);
        match &*name {
            "define" if words.get(1).is_some_and(|label| label.starts_with('@')) => self.defines += 1,
            "read" | "prin" if words.len() == 1 => self.of_namur += 1,
            "lda" if has_letter => self.of_namur += 1,
            "print" | "pass" => self.of_haifa += 1,
            name if TYPED.contains(&name) && has_letter => self.typed += 1,
            name if TYPED.contains(&name) => self.untyped += 1,
            name if name.starts_with('.') || text::is_mnemonic(name) => {}
            _ => return self.not_pcode += 1,
        }
        self.instructions += 1;
        self.ended += usize::from(is_ended);
        self.of_plain += usize::from(name == "in" || name == "out" || name.starts_with('.'));
    }
}

fn is_wide_letter(word: &str) -> bool {
    ["l", "q", "m", "d"].iter().any(|letter| letter.eq_ignore_ascii_case(word))
}
