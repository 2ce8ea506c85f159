//! What the syntax errors have cost, so that the checker reports nothing that only follows from them.

use std::collections::HashSet;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::Source;

use crate::pascal::token::{Kind, Symbol, Token};

#[derive(Default)]
pub struct Damage {
    pub errors: Vec<Diagnostic>,
    /// The names in the declarations that were lost.
    pub mentioned: HashSet<Symbol>,
    /// Those of them that stood where a name is declared, and so may have hidden another.
    pub declared: HashSet<Symbol>,
    /// Whether a file could not be included.
    pub has_lost_text: bool,
}

impl Damage {
    pub(super) fn lose(&mut self, tokens: &[Token]) {
        for (at, token) in tokens.iter().enumerate() {
            let Kind::Name(symbol) = token.kind else { continue };
            let (before, after) =
                (tokens[at.saturating_sub(1)].kind, tokens.get(at + 1).map(|next| next.kind));
            self.mentioned.insert(symbol);
            if at == 0
                || matches!(before, Kind::Procedure | Kind::Function)
                || matches!(after, Some(Kind::Comma | Kind::Colon | Kind::Equal))
            {
                self.declared.insert(symbol);
            }
        }
    }
}

/// The syntax errors, and those of later stages that are on other lines.
pub fn merged(errors: Vec<Diagnostic>, later: Vec<Diagnostic>, source: &Source) -> Vec<Diagnostic> {
    let lines =
        |error: &Diagnostic| error.span().map(|span| (source.line_of(span.start), source.line_of(span.end)));
    let spoilt: Vec<_> = errors.iter().filter_map(lines).collect();
    let is_apart = |error: &Diagnostic| {
        lines(error).is_none_or(|(first, last)| spoilt.iter().all(|&(from, to)| to < first || last < from))
    };
    errors.into_iter().chain(later.into_iter().filter(is_apart)).collect()
}
