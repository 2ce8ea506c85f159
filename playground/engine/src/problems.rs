//! Why a source cannot run, with places as the editor counts them.

use pmachine_assembler::diagnostic::{Diagnostic, MAX_ERRORS, printable};
use pmachine_assembler::{Diagnostics, Source};
use serde::Serialize;

/// No more of a message is shown.
const LONGEST: usize = 500;

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Problem {
    message: String,
    help: Vec<String>,
    /// In UTF-16 units from the start of the text.
    span: Option<[usize; 2]>,
    /// A size of STORE that would do.
    cells_needed: Option<usize>,
}

impl Problem {
    pub fn new(message: &str) -> Self {
        Self { message: shortened(message), ..Self::default() }
    }

    pub fn help(mut self, help: &str) -> Self {
        self.help.push(shortened(help));
        self
    }

    pub fn needing(self, cells: usize) -> Self {
        Self { cells_needed: Some(cells), ..self }
    }

    /// The errors of `text`, as the editor has it.
    pub fn all(diagnostics: &Diagnostics, text: &str) -> Vec<Self> {
        let errors = diagnostics.errors().iter().take(MAX_ERRORS);
        errors.map(|error| Self::of(error, diagnostics.source(), text)).collect()
    }

    fn of(error: &Diagnostic, source: &Source, text: &str) -> Self {
        let (message, label, help) = error.words();
        // A source has lost any byte-order mark, and has gained a last line break.
        let marks = text.chars().take_while(|&c| c == '\u{feff}').count();
        let length = text.encode_utf16().count();
        let units = |offset: u32| {
            let before = &source.text()[..source.text().floor_char_boundary(offset as usize)];
            (marks + before.encode_utf16().count()).min(length)
        };
        let span = error.span().map(|span| [units(span.start), units(span.end.max(span.start))]);
        let help = [label].into_iter().chain(help.iter().map(String::as_str)).filter(|text| !text.is_empty());
        Self { span, ..help.fold(Self::new(message), Self::help) }
    }
}

fn shortened(text: &str) -> String {
    let kept = &text[..text.floor_char_boundary(LONGEST)];
    printable(kept) + if kept.len() < text.len() { "…" } else { "" }
}
