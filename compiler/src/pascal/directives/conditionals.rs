//! Conditional text: which symbols are defined, and which branches are taken.

use std::collections::HashMap;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::{conditions, split_word};

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    /// A later one may be taken.
    Awaited,
    /// An earlier one was taken, or all of the conditional lies in text that is skipped.
    Past,
}

#[derive(Default)]
pub struct Conditionals {
    defined: HashMap<String, bool>,
    /// Outermost first, each with the directive that opened it.
    open: Vec<(Span, Branch)>,
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.open.last().is_some_and(|&(_, branch)| branch != Branch::Taken)
    }

    pub fn unclosed(&self) -> Option<Diagnostic> {
        let &(span, _) = self.open.last()?;
        Some(Diagnostic::error(span, "this conditional has no `{$endif}`"))
    }

    pub fn define(&mut self, name: &str, is_defined: bool) {
        self.defined.insert(name.to_owned(), is_defined);
    }

    fn is_defined(&self, name: &str) -> bool {
        self.defined.get(name).copied().unwrap_or(matches!(name, "fpc" | "pmachine"))
    }

    /// Obeys a directive if it is one for conditional text, and gives whether it is.
    pub fn obey(&mut self, name: &str, rest: &str, span: Span) -> Result<bool, Diagnostic> {
        let (start, may_be_taken) = match name {
            "ifdef" | "ifndef" | "if" | "ifc" | "ifopt" => (span, !self.is_skipping()),
            "else" | "elsec" | "elseif" | "elifc" => {
                self.close(name, span).map(|(start, branch)| (start, branch == Branch::Awaited))?
            }
            "endif" | "ifend" | "endc" => return self.close(name, span).map(|_| true),
            _ => return Ok(false),
        };
        let holds = match name {
            "ifdef" | "ifndef" => Some(self.is_defined(split_word(rest).0) == (name == "ifdef")),
            "else" | "elsec" => Some(true),
            "ifopt" => None,
            _ => conditions::evaluate(rest, &|symbol| self.is_defined(symbol)),
        };
        let branch = match holds {
            Some(true) if may_be_taken => Branch::Taken,
            _ if may_be_taken => Branch::Awaited,
            _ => Branch::Past,
        };
        self.open.push((start, branch));
        if may_be_taken && holds.is_none() {
            let error = Diagnostic::error(span, format!("this `{{${name}}}` is not supported"));
            return Err(error.help("`{$if}` takes `defined(NAME)`, `not`, `and`, `or` and parentheses"));
        }
        Ok(true)
    }

    fn close(&mut self, name: &str, span: Span) -> Result<(Span, Branch), Diagnostic> {
        self.open.pop().ok_or_else(|| Diagnostic::error(span, format!("`{{${name}}}` has no `{{$ifdef}}`")))
    }
}
