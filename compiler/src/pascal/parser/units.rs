//! Units, and `uses`.

use super::{Parse, Parser};
use crate::pascal::syntax::{
    Block, Body, Declaration, Implementation, Name, Program, Routine, Section, Used,
};
use crate::pascal::token::{Kind, Symbols, Token};

/// Where in a unit the parser is, outside its routines.
#[derive(Clone, Copy, PartialEq)]
pub enum Part {
    Interface,
    Implementation,
    Initialization,
}

/// The name of a unit that the tokens begin with, and how many they are. Delphi has ours under `system`.
fn dotted_name(tokens: &[Token], symbols: &Symbols) -> Option<(String, usize)> {
    let part = |at: usize| match tokens.get(at)?.kind {
        Kind::Name(symbol) if at == 0 || tokens[at - 1].kind == Kind::Dot => Some(symbols.text(symbol)),
        _ => None,
    };
    let parts: Vec<_> = (0..).step_by(2).map_while(part).collect();
    let name = parts.join(".");
    Some((name.strip_prefix("system.").unwrap_or(&name).into(), (2 * parts.len()).checked_sub(1)?))
}

/// The parser makes no symbols, and the name of a unit may have dots.
pub fn intern_dotted_names(tokens: &[Token], symbols: &mut Symbols) {
    let openers = ["uses", "unit"].map(|word| symbols.find(word).map(Kind::Name));
    let mut is_listing = false;
    for (at, token) in tokens.iter().enumerate() {
        let opens = openers.contains(&Some(token.kind));
        is_listing = opens || is_listing && token.kind != Kind::Semicolon;
        if (opens || is_listing && token.kind == Kind::Comma)
            && tokens[at.saturating_sub(1)].kind != Kind::Dot
            && let Some((name, _)) = dotted_name(&tokens[at + 1..], symbols)
        {
            symbols.intern(&name);
        }
    }
}

fn parameter_count(routine: &Routine) -> usize {
    let count = |section: &Section| if let Section::Data(_, names, ..) = section { names.len() } else { 1 };
    routine.heading.parameters.iter().flatten().map(count).sum()
}

/// A routine of the interface may be said to be `external` only in the implementation.
fn move_externals(interface: &mut [Declaration], implementation: &mut Vec<Declaration>) {
    implementation.retain_mut(|declaration| {
        let Declaration::Routine(later) = declaration else { return true };
        let announces = |first: &Routine| {
            matches!(first.body, Body::Forward)
                && first.heading.name.symbol == later.heading.name.symbol
                && (later.heading.parameters.is_none() || parameter_count(first) == parameter_count(later))
        };
        let first =
            interface.iter_mut().take_while(|_| matches!(later.body, Body::External(..))).find_map(|it| {
                match it {
                    Declaration::Routine(first) if announces(first) => Some(first),
                    _ => None,
                }
            });
        first.map(|first| std::mem::swap(&mut first.body, &mut later.body)).is_none()
    });
}

impl Parser<'_> {
    pub(super) fn uses(&mut self) -> Vec<Used> {
        if self.word() != "uses" {
            return Vec::new();
        }
        self.extension(self.span(), "`uses`");
        self.advance();
        self.declaration(|parser| parser.separated(Kind::Comma, Self::used)).unwrap_or_default()
    }

    fn unit_name(&mut self) -> Parse<Name> {
        let name = dotted_name(&self.tokens[self.at..], self.symbols);
        let Some((symbol, count)) = name.and_then(|(name, count)| Some((self.symbols.find(&name)?, count)))
        else {
            return Err(self.expected("a name"));
        };
        let start = self.span();
        self.at += count;
        Ok(Name { symbol, span: start.to(self.previous()), unit: None })
    }

    fn used(&mut self) -> Parse<Used> {
        let Name { symbol, span, .. } = self.unit_name()?;
        if !self.eat(Kind::In) {
            return Ok(Used { symbol, span, path: None });
        }
        let Kind::String(index) = self.peek() else {
            return Err(self.expected("the unit's file, as a string"));
        };
        self.advance();
        Ok(Used {
            symbol,
            span,
            path: Some(String::from_utf8_lossy(&self.strings[index as usize]).into_owned()),
        })
    }

    /// Whether the declarations of an interface or an implementation end here.
    pub(super) fn ends_part_of_unit(&self) -> bool {
        self.part_of_unit.is_some()
            && (self.peek() == Kind::End
                || matches!(self.word(), "implementation" | "initialization" | "finalization"))
    }

    pub(super) fn ends_initialization(&self) -> bool {
        self.part_of_unit == Some(Part::Initialization) && self.word() == "finalization"
    }

    /// The word that opens a part, its `uses` and its declarations.
    fn part_of_unit(&mut self, word: &str, part: Part) -> (Vec<Used>, Vec<Declaration>) {
        if self.word() == word {
            self.advance();
        } else {
            self.expected(&format!("`{word}`"));
        }
        self.part_of_unit = Some(part);
        (self.uses(), self.declarations())
    }

    fn section_of_statements(&mut self, declarations: Vec<Declaration>) -> Block {
        let begin = self.advance();
        Block { declarations, body: self.statements(begin, Kind::End), begin, end: self.previous() }
    }

    pub(super) fn unit(&mut self) -> Program {
        self.extension(self.span(), "a unit");
        self.advance();
        let name = self.declaration(Self::unit_name);
        let (uses, mut interface) = self.part_of_unit("interface", Part::Interface);
        let (own_uses, declarations) = self.part_of_unit("implementation", Part::Implementation);
        let (labels, mut declarations) =
            declarations.into_iter().partition(|it| matches!(it, Declaration::Labels(_)));
        move_externals(&mut interface, &mut declarations);
        let mut unit = Implementation { uses: own_uses, declarations, ..Implementation::default() };
        let has_initialization = self.peek() == Kind::Begin || self.word() == "initialization";
        if has_initialization {
            self.part_of_unit = Some(Part::Initialization);
            unit.initialization = self.section_of_statements(labels);
        }
        self.part_of_unit = None;
        if self.word() == "finalization" {
            unit.finalization = self.section_of_statements(Vec::new());
        } else if !has_initialization {
            self.insist(Kind::End);
        }
        self.insist(Kind::Dot);
        let block = Block { declarations: interface, ..Block::default() };
        Program { name, parameters: Vec::new(), uses, block, unit: Some(unit) }
    }
}
