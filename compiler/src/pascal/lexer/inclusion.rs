//! The directives that look beyond themselves: `{$i}`, and `{$if}` with its names.

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::{Source, Span};

use super::outline::{Declared, Outline};
use super::{Lexer, Tokens, tokenize};
use crate::pascal::directives::{Names, asks_about_names};
use crate::pascal::files::{File, Origin};
use crate::pascal::token::Kind;

/// The names at some place in a text.
struct Known<'a>(&'a Outline, fn(&str) -> bool);

impl Names for Known<'_> {
    fn is_defined(&self, name: &str) -> bool {
        self.0.is_defined(name)
    }

    fn is_declared(&self, name: &str) -> bool {
        self.0.is_declared(name) || self.1(name)
    }

    fn value(&self, name: &str) -> Option<i64> {
        self.0.value(name)
    }
}

impl Lexer<'_> {
    pub(super) fn directive(&mut self, text: &str, span: Span) {
        if asks_about_names(text) {
            let (mut outline, tokens) = (std::mem::take(&mut self.out.outline), std::mem::take(self.out));
            self.outline(&mut outline, &tokens);
            *self.out = Tokens { outline, ..tokens };
        }
        let names = Known(&self.out.outline, self.files.is_required);
        let result = self.out.directives.obey(text, span, &names);
        if let Err(error) = result.and_then(|name| name.map_or(Ok(()), |name| self.include(name, span))) {
            self.out.errors.push(error);
        }
    }

    fn include(&mut self, name: &str, span: Span) -> Result<(), Diagnostic> {
        let file = self.files.include(name, span, self.source).and_then(|file| {
            let same = |open: &String| {
                std::fs::canonicalize(open).ok() == std::fs::canonicalize(file.source.name()).ok()
            };
            if self.out.open_files.iter().any(same) {
                Err(format!("`{name}` includes itself"))
            } else {
                Ok(file)
            }
        });
        self.out.has_lost_text |= file.is_err();
        let file =
            file.map_err(|cause| Diagnostic::error(span, format!("cannot include this file: {cause}")))?;
        self.out.directives.continue_at(file.start);
        Lexer::new(&file, self.files, self.dialect, self.comments, self.symbols, self.out).run();
        self.out.directives.continue_at(span.end);
        Ok(())
    }

    /// Brings an outline up to date with tokens.
    fn outline(&mut self, outline: &mut Outline, tokens: &Tokens) {
        while outline.is_behind(&tokens.tokens) {
            for unit in outline.catch_up(&tokens.tokens, self.files.whole.text(), self.symbols) {
                outline.add(&self.interface_of(&unit));
            }
        }
    }

    /// A unit that is missing or wrong is reported when it is parsed.
    fn interface_of(&mut self, name: &str) -> Declared {
        if !self.files.outlines.contains_key(name)
            && let Ok(Some(origin)) = self.files.unit(name, None)
            && self.files.outlining.insert(name.into())
        {
            let (file, is_own) = match origin {
                Origin::File(file) => (file, false),
                Origin::Own(name, text) => (File { source: Source::new(name, text).into(), start: 0 }, true),
            };
            let mut tokens = tokenize(&file, self.files, self.dialect, self.comments, self.symbols);
            let end = self.symbols.find("implementation").map(Kind::Name);
            tokens.tokens.truncate(tokens.tokens.iter().position(|it| Some(it.kind) == end).unwrap_or(0));
            let mut outline = Outline::default();
            // What it has from other units is not passed on.
            while outline.is_behind(&tokens.tokens) {
                let text = if is_own { file.source.text() } else { self.files.whole.text() };
                outline.catch_up(&tokens.tokens, text, self.symbols);
            }
            self.files.outlines.insert(name.into(), outline.into_declared());
        }
        self.files.outlines.get(name).cloned().unwrap_or_default()
    }
}
