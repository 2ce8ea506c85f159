//! Reads the lines of Haifa's P-code: labels, and at most one instruction.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use pmachine_assembler::Source;
use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::text::Field;

use crate::dialects::Read;
use crate::dialects::statement::{Checked, Statement, Statements};
use crate::dialects::tokens::{Comments, Token, Tokens};

const COMMENTS: Comments = &[("/*", "*/")];

/// Among more labels than this, finding the nearest for each error would take seconds.
const MAX_SUGGESTED: usize = 20_000;

#[derive(Default)]
pub struct Text<'a> {
    pub statements: Vec<Statement<'a>>,
    /// Each label, in order, with the number of its instruction. That may be the one after the last.
    pub labels: Vec<(Field<'a>, usize)>,
    /// The index of each label, by its name in lower case.
    indices: HashMap<String, usize>,
}

pub fn read(source: &Source) -> Read<(Text<'_>, Vec<Diagnostic>)> {
    let (mut text, mut found) = (Text::default(), Statements::default());
    let mut tokens = Tokens::new(source, COMMENTS);
    while let Some(token) = tokens.next().filter(|_| !found.is_full()) {
        match token {
            Token::Word(word) => found.add(word),
            Token::LineEnd => found.end(),
            Token::Colon(colon) => {
                let defined = match std::mem::take(&mut found.words)[..] {
                    [name] => text.define(name, found.complete.len()),
                    _ => Err(Diagnostic::error(colon, "a label is one word, at the start of a line")),
                };
                found.errors.extend(defined.err());
            }
            Token::Semicolon(semicolon) => {
                let error = Diagnostic::error(semicolon, "Haifa's P-code has no `;`");
                found.errors.push(error.help("a line has one instruction, and a note is written `/* … */`"));
                tokens.find(|token| matches!(token, Token::LineEnd));
                found.end();
            }
            Token::Unclosed(error) => found.errors.push(error),
        }
    }
    found.finish().map(|(statements, errors)| (Text { statements, ..text }, errors))
}

impl<'a> Text<'a> {
    fn define(&mut self, name: Field<'a>, number: usize) -> Checked<()> {
        match self.indices.entry(name.text.to_lowercase()) {
            Entry::Vacant(entry) => _ = entry.insert(self.labels.len()),
            Entry::Occupied(entry) => {
                let first = self.labels[*entry.get()].0;
                let note = if first.text == name.text { "" } else { ", and letter case is ignored" };
                return Err(Diagnostic::error(
                    name.span,
                    format!("the label `{}` is defined twice", name.text),
                )
                .related(first.span, format!("first defined here{note}")));
            }
        }
        self.labels.push((name, number));
        Ok(())
    }

    /// The index of a label.
    pub fn label(&self, name: Field<'_>) -> Checked<usize> {
        self.indices.get(&name.text.to_lowercase()).copied().ok_or_else(|| {
            Diagnostic::error(name.span, format!("the label `{}` is not defined", name.text))
                .suggest(name.text, self.labels.iter().take(MAX_SUGGESTED).map(|(label, _)| label.text))
        })
    }
}
