//! Conditional text: which symbols are defined, and which branches are taken.

use std::collections::HashMap;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Span;

use super::{Names, evaluate, split_word};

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
    /// The numbers that symbols were given with `:=`.
    values: HashMap<String, Option<i64>>,
    /// Outermost first, each with the directive that opened it.
    open: Vec<(Span, Branch)>,
}

/// The symbols, in front of what the program declares.
struct Visible<'a>(&'a Conditionals, &'a dyn Names);

/// The version of Free Pascal that the extensions follow.
fn version(name: &str) -> Option<i64> {
    match name {
        "fpc_fullversion" => Some(30202),
        "fpc_version" => Some(3),
        "fpc_release" | "fpc_patch" => Some(2),
        _ => None,
    }
}

impl Names for Visible<'_> {
    fn is_defined(&self, name: &str) -> bool {
        self.0.is_defined(name)
    }

    fn is_declared(&self, name: &str) -> bool {
        self.1.is_declared(name)
    }

    fn value(&self, name: &str) -> Option<i64> {
        self.0.values.get(name).copied().flatten().or_else(|| self.1.value(name)).or(version(name))
    }
}

impl Conditionals {
    pub fn is_skipping(&self) -> bool {
        self.open.last().is_some_and(|&(_, branch)| branch != Branch::Taken)
    }

    pub fn unclosed(&self) -> Option<Diagnostic> {
        let &(span, _) = self.open.last()?;
        Some(Diagnostic::error(span, "this conditional has no `{$endif}`"))
    }

    pub fn define(&mut self, name: &str, is_defined: bool, value: Option<i64>) {
        self.values.insert(name.to_owned(), value);
        self.defined.insert(name.to_owned(), is_defined);
    }

    fn is_defined(&self, name: &str) -> bool {
        self.defined.get(name).copied().unwrap_or(matches!(name, "fpc" | "pmachine"))
    }

    /// Obeys a directive if it is one for conditional text, and gives whether it is.
    pub fn obey(
        &mut self,
        name: &str,
        rest: &str,
        span: Span,
        names: &dyn Names,
    ) -> Result<bool, Diagnostic> {
        let (start, may_be_taken) = match name {
            "ifdef" | "ifndef" | "if" | "ifc" | "ifopt" => (span, !self.is_skipping()),
            "else" | "elsec" | "elseif" | "elifc" => {
                self.close(name, span).map(|(start, branch)| (start, branch == Branch::Awaited))?
            }
            "endif" | "ifend" | "endc" => return self.close(name, span).map(|_| true),
            _ => return Ok(false),
        };
        let holds = match name {
            "ifdef" | "ifndef" => Ok(self.is_defined(split_word(rest).0) == (name == "ifdef")),
            "else" | "elsec" => Ok(true),
            "ifopt" => Err("the state of a switch cannot be asked for".into()),
            _ => evaluate(rest, &Visible(self, names)).map(|value| value != 0),
        };
        let branch = match holds {
            Ok(true) if may_be_taken => Branch::Taken,
            _ if may_be_taken => Branch::Awaited,
            _ => Branch::Past,
        };
        self.open.push((start, branch));
        if let (true, Err(cause)) = (may_be_taken, holds) {
            let error = Diagnostic::error(span, format!("this `{{${name}}}` cannot be decided: {cause}"));
            return Err(error.help(
                "`{$if}` takes `defined(NAME)`, `declared(NAME)`, and expressions of integer and boolean constants",
            ));
        }
        Ok(true)
    }

    fn close(&mut self, name: &str, span: Span) -> Result<(Span, Branch), Diagnostic> {
        self.open.pop().ok_or_else(|| Diagnostic::error(span, format!("`{{${name}}}` has no `{{$ifdef}}`")))
    }
}
