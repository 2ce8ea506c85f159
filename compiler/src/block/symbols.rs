//! The symbol table, τ, and the errors that the paper finds with it at compile time.

use std::collections::HashMap;

use pmachine_assembler::diagnostic::Diagnostic;

use super::combinators::Use;
use super::distributed::{FrameId, FunctionId, LabelId};
use super::syntax::{Mode, Name, Operator, RESULT};

/// How many names may be compared with misspelt ones in all, so that advice cannot take quadratic time.
const MAX_COMPARISONS: usize = 200_000;

#[derive(Clone, Copy)]
pub enum Symbol {
    /// With its offset in the frame, and its mode if it is a parameter.
    Location(FrameId, usize, Option<Mode>),
    Function(FunctionId),
    Label(LabelId),
}

impl Symbol {
    fn kind(self) -> Use {
        match self {
            Self::Function(_) | Self::Location(_, _, Some(Mode::Fun)) => Use::Function,
            Self::Label(_) | Self::Location(_, _, Some(Mode::Label)) => Use::Label,
            Self::Location(..) => Use::Variable,
        }
    }

    fn suits(self, wanted: Use) -> bool {
        wanted == Use::Argument || wanted == self.kind()
    }
}

#[derive(Default)]
pub struct Symbols<'a> {
    /// The meanings of each name, innermost last, each with the name that declares it.
    meanings: HashMap<&'a str, Vec<(Symbol, &'a Name)>>,
    declared: Vec<&'a str>,
    /// An undeclared name is reported once, where it first stands.
    undeclared: HashMap<&'a str, (u32, Diagnostic)>,
    misused: Vec<Diagnostic>,
    comparisons: usize,
}

/// The state of the table that [`Symbols::leave`] goes back to.
pub struct Scope(usize);

impl<'a> Symbols<'a> {
    pub fn enter(&self) -> Scope {
        Scope(self.declared.len())
    }

    pub fn declare(&mut self, text: &'a str, at: &'a Name, symbol: Symbol) {
        self.meanings.entry(text).or_default().push((symbol, at));
        self.declared.push(text);
    }

    pub fn leave(&mut self, scope: Scope) {
        for text in self.declared.drain(scope.0..) {
            self.meanings.get_mut(text).and_then(Vec::pop);
        }
    }

    /// What a name means here. If that is nothing that suits, the error is noted.
    pub fn lookup(&mut self, name: &'a Name, wanted: Use) -> Option<Symbol> {
        let Some((symbol, declaration)) = self.meaning(&name.text) else {
            if self.undeclared.get(&*name.text).is_none_or(|(first, _)| name.span.start < *first) {
                let error = self.undeclared_error(name, wanted);
                self.undeclared.insert(&name.text, (name.span.start, error));
            }
            return None;
        };
        if symbol.suits(wanted) {
            return Some(symbol);
        }
        let words = match wanted {
            Use::Function => "not a function applied",
            Use::Label => "not a label",
            Use::Variable | Use::Argument => "not a variable",
        };
        let kind = match symbol.kind() {
            Use::Function => "a function",
            Use::Label => "a label",
            Use::Variable | Use::Argument => "a variable",
        };
        let error = Diagnostic::error(name.span, format!("{words}: `{}` is {kind}", name.text));
        self.misused.push(error.related(declaration.span, "declared here"));
        None
    }

    fn meaning(&self, text: &str) -> Option<(Symbol, &'a Name)> {
        self.meanings.get(text)?.last().copied()
    }

    fn undeclared_error(&mut self, name: &Name, wanted: Use) -> Diagnostic {
        let error = Diagnostic::error(name.span, format!("undeclared identifier `{}`", name.text));
        if name.text == RESULT {
            return error.help("only a function has a `result`");
        }
        if Operator::named(&name.text).is_some() {
            return error
                .help("an operator can only be applied; to pass one, declare a function that applies it");
        }
        if self.comparisons > MAX_COMPARISONS {
            return error;
        }
        self.comparisons += self.declared.len() + Operator::ALL.len();
        let suits = |text: &&str| self.meaning(text).is_some_and(|(symbol, _)| symbol.suits(wanted));
        let operators =
            Operator::ALL.iter().filter(|operator| wanted == Use::Function && !operator.is_predicate());
        let candidates = self.declared.iter().copied().filter(suits);
        error.suggest(&name.text, candidates.chain(operators.map(|operator| operator.name())))
    }

    pub fn into_errors(self) -> Vec<Diagnostic> {
        self.undeclared.into_values().map(|(_, error)| error).chain(self.misused).collect()
    }
}
