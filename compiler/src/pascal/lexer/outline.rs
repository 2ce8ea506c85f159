//! What the tokens so far declare. An `{$if}` must know that before they are parsed.

use std::collections::HashMap;

use crate::pascal::directives::{Names, evaluate};
use crate::pascal::token::{Kind, Symbols, Token};

/// Names, each with its value if it is a constant that a condition can use.
pub type Declared = HashMap<String, Option<i64>>;

#[derive(Default)]
pub struct Outline {
    /// How many tokens have been looked at.
    seen: usize,
    /// Those of the units that are used, and then of the program or the unit.
    outermost: Declared,
    /// Those of each routine that is open.
    routines: Vec<Declared>,
    /// The word that began the current part.
    part: Option<Kind>,
    is_interface: bool,
    /// The `begin`s, `record`s and `case` statements that are open, and the parentheses.
    blocks: Vec<Kind>,
    parentheses: usize,
    /// The token that names the constant which is being defined.
    constant: Option<usize>,
    is_uses: bool,
}

impl Outline {
    pub fn into_declared(self) -> Declared {
        self.outermost
    }

    fn find(&self, name: &str) -> Option<Option<i64>> {
        self.routines.iter().rev().chain([&self.outermost]).find_map(|scope| scope.get(name).copied())
    }

    fn declare(&mut self, name: &str, value: Option<i64>) {
        self.routines.last_mut().unwrap_or(&mut self.outermost).insert(name.into(), value);
    }

    /// Looks at the new tokens, whose spans are in `text`. Gives the names of the units that they use.
    pub fn catch_up(&mut self, tokens: &[Token], text: &str, symbols: &Symbols) -> Vec<String> {
        let mut units = Vec::new();
        while let Some(token) = tokens.get(self.seen) {
            let before = tokens[self.seen.saturating_sub(1)].kind;
            let word = if let Kind::Name(symbol) = token.kind { symbols.text(symbol) } else { "" };
            let is_outside = self.blocks.is_empty() && self.parentheses == 0;
            match token.kind {
                // What a name is depends on the token after it.
                Kind::Name(_) if self.seen + 1 == tokens.len() => break,
                Kind::Name(_) if self.is_uses => units.push(word.to_owned()),
                Kind::Name(_) => self.name(word, before, tokens[self.seen + 1].kind),
                Kind::Semicolon if self.is_uses => {
                    (self.is_uses, self.seen) = (false, self.seen + 1);
                    break;
                }
                Kind::Semicolon if is_outside => self.end_constant(tokens, text, symbols),
                Kind::Const | Kind::Type | Kind::Var | Kind::Label if is_outside => {
                    self.part = Some(token.kind)
                }
                Kind::Procedure | Kind::Function
                    if is_outside && !matches!(before, Kind::Equal | Kind::Colon | Kind::Of) =>
                {
                    self.part = Some(Kind::Procedure);
                }
                Kind::Case if self.blocks.last() == Some(&Kind::Record) => {}
                Kind::Begin | Kind::Record | Kind::Case => self.blocks.push(token.kind),
                Kind::End if self.blocks.pop() == Some(Kind::Begin) && self.blocks.is_empty() => {
                    self.end_routine()
                }
                Kind::Open | Kind::OpenBracket => self.parentheses += 1,
                Kind::Close | Kind::CloseBracket => self.parentheses = self.parentheses.saturating_sub(1),
                _ => {}
            }
            self.seen += 1;
        }
        units
    }

    /// Adds what a unit declares. One that is used later hides one that is used earlier.
    pub fn add(&mut self, declared: &Declared) {
        self.outermost.extend(declared.iter().map(|(name, value)| (name.clone(), *value)));
    }

    fn end_routine(&mut self) {
        self.routines.pop();
        self.part = None;
    }

    fn name(&mut self, word: &str, before: Kind, after: Kind) {
        let is_listed =
            matches!(before, Kind::Semicolon | Kind::Comma | Kind::Open) || Some(before) == self.part;
        let is_defined = matches!(after, Kind::Equal | Kind::Colon | Kind::Comma);
        match (self.part, word) {
            _ if !self.blocks.is_empty() => {}
            (_, "uses") if matches!(after, Kind::Name(_)) => self.is_uses = true,
            (_, "interface" | "implementation") if !is_defined => {
                (self.is_interface, self.part) = (word == "interface", None);
            }
            (Some(Kind::Procedure), _) if self.parentheses == 0 => match (before, word) {
                (Kind::Procedure | Kind::Function, _) => {
                    self.declare(word, None);
                    self.routines.extend((!self.is_interface).then(Declared::new));
                }
                (Kind::Semicolon, "forward" | "external") if !self.is_interface => self.end_routine(),
                _ => {}
            },
            (Some(Kind::Procedure), _) if is_defined && before != Kind::Colon && !self.is_interface => {
                self.declare(word, None);
            }
            (Some(Kind::Const | Kind::Type | Kind::Var), _)
                if self.parentheses == 0 && is_listed && is_defined =>
            {
                self.constant = (self.part == Some(Kind::Const) && after == Kind::Equal).then_some(self.seen);
                self.declare(word, None);
            }
            // A value of an enumeration.
            (Some(Kind::Type | Kind::Var), _) if is_listed && matches!(after, Kind::Comma | Kind::Close) => {
                self.declare(word, None);
            }
            _ => {}
        }
    }

    fn end_constant(&mut self, tokens: &[Token], text: &str, symbols: &Symbols) {
        let Some(at) = self.constant.take() else { return };
        let Kind::Name(name) = tokens[at].kind else { return };
        let words =
            tokens[at + 2..self.seen].iter().map(|it| &text[it.span.start as usize..it.span.end as usize]);
        let value = evaluate(&Vec::from_iter(words).join(" ").to_ascii_lowercase(), self).ok();
        self.declare(symbols.text(name), value);
    }

    /// Whether a `uses` has ended and tokens after it are still to be looked at.
    pub fn is_behind(&self, tokens: &[Token]) -> bool {
        self.seen + 1 < tokens.len()
            || tokens.get(self.seen).is_some_and(|it| !matches!(it.kind, Kind::Name(_)))
    }
}

impl Names for Outline {
    fn is_defined(&self, _: &str) -> bool {
        false
    }

    fn is_declared(&self, name: &str) -> bool {
        self.find(name).is_some()
    }

    fn value(&self, name: &str) -> Option<i64> {
        self.find(name).unwrap_or((name == "maxint").then_some(i32::MAX.into()))
    }
}
