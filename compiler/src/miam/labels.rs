//! The labels of a program: each that is used labels exactly one instruction.

use std::collections::HashMap;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::program::LabelId;
use super::syntax::Dec;

struct Entry {
    digits: String,
    first_mention: Span,
    definition: Option<Span>,
}

#[derive(Default)]
pub struct Labels {
    ids: HashMap<String, LabelId>,
    entries: Vec<Entry>,
}

impl Labels {
    pub fn mention(&mut self, Dec(digits): Dec<'_>, span: Span) -> LabelId {
        *self.ids.entry(digits.into()).or_insert_with(|| {
            self.entries.push(Entry { digits: digits.into(), first_mention: span, definition: None });
            LabelId(self.entries.len() - 1)
        })
    }

    pub fn define(&mut self, label: LabelId, span: Span) -> Result<(), Diagnostic> {
        let entry = &mut self.entries[label.0];
        match *entry.definition.get_or_insert(span) {
            first if first == span => Ok(()),
            first => {
                let message = format!("two instructions are labelled `L{}` (section 1.7.1.e)", entry.digits);
                Err(Diagnostic::error(span, message).related(first, "the first"))
            }
        }
    }

    pub fn undefined(&self) -> impl Iterator<Item = Diagnostic> {
        self.entries.iter().filter(|entry| entry.definition.is_none()).map(|entry| {
            let message = format!("no instruction is labelled `L{}` (section 2.2.b)", entry.digits);
            Diagnostic::error(entry.first_mention, message)
        })
    }

    pub fn into_digits(self) -> Vec<String> {
        self.entries.into_iter().map(|entry| entry.digits).collect()
    }
}
