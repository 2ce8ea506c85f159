//! Reading a program and the units that it uses, and putting them in order.

use std::collections::HashMap;

use pmachine_assembler::diagnostic::Diagnostic;
use pmachine_assembler::source::{Source, Span};

use super::Dialect;
use super::files::{File, Files, Origin, offered_by};
use super::parser::{Parsed, parse};
use super::syntax::{Program, Used};
use super::token::{Symbol, Symbols};

/// A program and its units.
pub struct Units {
    /// The program, then its units, and last those that come with the compiler.
    pub all: Vec<Parsed>,
    /// The index of the first of those, and how many files come before it.
    pub first_own: usize,
    pub user_files: usize,
    /// The index of each unit that was found.
    pub by_name: HashMap<Symbol, usize>,
    /// The order in which the interfaces can be checked, and that in which the units start.
    pub interfaces: Vec<usize>,
    pub starts: Vec<usize>,
    pub errors: Vec<Diagnostic>,
    /// Whether the source is a unit that bindings are made of. It then follows an empty program.
    pub is_interface: bool,
}

/// What to use in place of a unit that Free Pascal has.
fn lacking(name: &str) -> Option<&'static str> {
    Some(match name {
        "crt" | "wincrt" | "graph" | "video" | "keyboard" => {
            "a script has no terminal: use `writeln` and `readln`, and declare `external` what the host provides"
        }
        "classes" | "contnrs" | "fgl" | "generics.collections" | "types" | "variants" => {
            "there are no classes or generics: use records, arrays and pointers"
        }
        "dos" | "unix" | "baseunix" | "windows" | "dateutils" | "process" | "cthreads" => {
            "a script has no operating system and no clock: declare `external` what the host provides"
        }
        "strutils" | "strings" => "`sysutils` has `leftstr`, `trim`, `stringreplace` and more",
        _ => return None,
    })
}

pub fn read(
    program: &Source,
    is_interface: bool,
    files: &mut Files,
    dialect: Dialect,
    symbols: &mut Symbols,
) -> Units {
    let file = File { source: program.clone().into(), start: 0 };
    let mut units = Units {
        all: vec![parse(&file, files, dialect, symbols)],
        first_own: 0,
        user_files: 0,
        by_name: HashMap::new(),
        interfaces: Vec::new(),
        starts: Vec::new(),
        errors: Vec::new(),
        is_interface,
    };
    let Program { name, unit, block, .. } = &units.all[0].program;
    match (*name, unit.is_some(), is_interface) {
        (Some(name), true, true) => {
            let mut empty = Parsed::default();
            empty.program.uses.push(Used { symbol: name.symbol, span: name.span, path: None });
            let unit = std::mem::replace(&mut units.all[0], empty);
            units.add(name.symbol, unit);
        }
        (Some(name), true, false) => {
            let help = format!("compile a program that has `uses {};`", symbols.text(name.symbol));
            units.errors.push(Diagnostic::error(name.span, "this is a unit, not a program").help(help));
        }
        (_, false, true) => {
            let error =
                Diagnostic::error(name.map_or(block.begin, |it| it.span), "this is a program, not a unit");
            units.errors.push(error.help("bindings are made of the unit that the scripts use"));
        }
        _ => {}
    }
    let (mut own, mut next) = (Vec::new(), 0);
    while next < units.all.len() && dialect != Dialect::Iso {
        for used in units.all[next].program.all_uses().cloned().collect::<Vec<_>>() {
            units.fetch(&used, files, symbols, &mut own);
        }
        next += 1;
    }
    // Most programs name nothing in `system`, and are then spared its text.
    let names_system = offered_by("system").chain(["system"]).any(|name| symbols.find(name).is_some());
    if dialect != Dialect::Iso && (names_system || !own.is_empty()) {
        let system = Used { symbol: symbols.intern("system"), span: Span::default(), path: None };
        units.fetch(&system, files, symbols, &mut own);
        own.sort_by_key(|(used, _)| used.symbol != system.symbol);
    }
    (units.first_own, units.user_files) = (units.all.len(), files.whole.files().count());
    for (used, text) in own {
        match files.append(text) {
            Ok(file) => units.add(used.symbol, parse(&file, files, dialect, symbols)),
            Err(cause) => units.errors.push(Diagnostic::error(used.span, cause)),
        }
    }
    units.put_in_order(symbols);
    units
}

impl Units {
    fn add(&mut self, name: Symbol, unit: Parsed) {
        self.by_name.insert(name, self.all.len());
        self.all.push(unit);
    }

    /// Parses a unit of the user's, or adds one of ours to `own`. Ours use no other.
    fn fetch(
        &mut self,
        used: &Used,
        files: &mut Files,
        symbols: &mut Symbols,
        own: &mut Vec<(Used, Source)>,
    ) {
        if self.by_name.contains_key(&used.symbol) || own.iter().any(|(it, _)| it.symbol == used.symbol) {
            return;
        }
        let name = symbols.text(used.symbol).to_owned();
        let error = |message: String| Diagnostic::error(used.span, message);
        let error = match files.unit(&name, used.path.as_deref()) {
            Ok(Some(Origin::Own(name, text))) => return own.push((used.clone(), Source::new(name, text))),
            Ok(Some(Origin::File(file))) => {
                let unit = parse(&file, files, Dialect::Extended, symbols);
                match (&unit.program.unit, unit.program.name) {
                    (Some(_), Some(own)) if own.symbol != used.symbol => {
                        error(format!("the unit in `{}` is not called `{name}`", file.source.name()))
                            .related(own.span, "this is its name")
                    }
                    (Some(_), _) => return self.add(used.symbol, unit),
                    (None, _) => error(format!("`{}` is not a unit", file.source.name()))
                        .help(format!("a unit begins with `unit {name};`")),
                }
            }
            Ok(None) => match lacking(&name) {
                Some(help) => error(format!("the unit `{name}` is not supported")).help(help),
                None => error(format!("the unit `{name}` is not found"))
                    .label(format!("`{name}.pas` or `{name}.pp` is not in {}", files.places()))
                    .help("put it beside the source, or name its folder with `-I`"),
            },
            Err(cause) => error(cause),
        };
        self.errors.push(error);
    }

    fn put_in_order(&mut self, symbols: &Symbols) {
        let mut is_seen = vec![false; self.all.len()];
        for unit in (self.first_own..self.all.len()).chain([0]) {
            self.start(unit, &mut is_seen);
        }
        self.starts.pop();
        let users = self.starts.iter().rev().copied().filter(|&unit| unit < self.first_own);
        for unit in Vec::from_iter((self.first_own..self.all.len()).chain(users)) {
            self.place_interface(unit, &mut Vec::new(), symbols);
        }
    }

    fn found<'a>(&self, uses: impl Iterator<Item = &'a Used>) -> Vec<(usize, Span)> {
        uses.filter_map(|used| Some((*self.by_name.get(&used.symbol)?, used.span))).collect()
    }

    /// A unit starts after those that it uses, unless they use it.
    fn start(&mut self, unit: usize, is_seen: &mut [bool]) {
        if !std::mem::replace(&mut is_seen[unit], true) {
            for (used, _) in self.found(self.all[unit].program.all_uses()) {
                self.start(used, is_seen);
            }
            self.starts.push(unit);
        }
    }

    /// `waiting` are the units whose interfaces need this one.
    fn place_interface(&mut self, unit: usize, waiting: &mut Vec<usize>, symbols: &Symbols) {
        if self.interfaces.contains(&unit) {
            return;
        }
        waiting.push(unit);
        for (used, span) in self.found(self.all[unit].program.uses.iter()) {
            let Some(first) = waiting.iter().position(|&it| it == used) else {
                self.place_interface(used, waiting, symbols);
                continue;
            };
            let names = waiting[first..].iter().chain([&used]).filter_map(|&it| self.all[it].program.name);
            let cycle = Vec::from_iter(names.map(|name| symbols.text(name.symbol))).join(" uses ");
            let error = Diagnostic::error(span, format!("these units need each other's interfaces: {cycle}"));
            self.errors.push(
                error.help(
                    "move one `uses` to after `implementation`, or move what they share to a third unit",
                ),
            );
        }
        waiting.pop();
        self.interfaces.push(unit);
    }
}
