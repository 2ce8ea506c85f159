//! The static actions, performed once in textual order (1.7.1.b), on a text that is free of errors.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

/// The offsets of keys and pointers (1.3.l).
pub type Model = BTreeSet<i64>;

/// `Type`, `Offset` and `Model` of each `jtp` (2.2). A type is its span.
#[derive(Clone, Default)]
pub struct Settings {
    types: HashMap<String, i64>,
    offsets: HashMap<String, i64>,
    models: HashMap<String, Model>,
}

pub struct Instruction {
    pub name: String,
    pub arguments: Vec<String>,
    pub line: u32,
    /// As they are after its static action.
    pub settings: Rc<Settings>,
    /// For an `EST`, the offset that its `FIN` sets.
    pub span: i64,
}

impl Settings {
    pub fn span(&self, typ: &str) -> i64 {
        match typ {
            "G" | "E" => 0,
            _ if typ.starts_with("PAR") => 1 + typ[3..].parse::<i64>().unwrap(),
            _ if typ.len() >= 3 && typ.starts_with(char::is_alphabetic) => 1,
            _ => self.types[typ],
        }
    }

    pub fn model(&self, typ: &str) -> Model {
        match typ {
            "KEY" | "PTR" => Model::from([0]),
            _ if self.types.contains_key(typ) => self.models[typ].clone(),
            _ => Model::new(),
        }
    }

    /// 2.2.c.
    pub fn offset(&self, off: &str) -> i64 {
        off.split('+').map(|jtp| self.offsets[jtp]).sum()
    }

    /// 3.1.a.
    fn join(&mut self, s: &str, t: &str, u: &str) {
        let offset = self.span(s);
        let model = self.model(s).into_iter().chain(self.model(t).iter().map(|at| at + offset)).collect();
        self.types.insert(u.into(), offset + self.span(t));
        self.offsets.insert(u.into(), offset);
        self.models.insert(u.into(), model);
    }
}

/// The text of each instruction without blanks, comments or leading zeros, and the line where it begins.
fn split(text: &str) -> Vec<(String, u32)> {
    let (mut all, mut current, mut first_line, mut depth) = (Vec::new(), String::new(), 0, 0);
    for (line, number) in text.lines().zip(1..) {
        for c in line.replace("{{", "‹").replace("}}", "›").chars().filter(|c| !c.is_whitespace()) {
            match c {
                '‹' => depth += 1,
                '›' => depth -= 1,
                _ if depth > 0 => {}
                ';' => all.push((std::mem::take(&mut current), first_line)),
                _ => {
                    if current.is_empty() {
                        first_line = number;
                    }
                    let before_zero = current.strip_suffix('0').filter(|_| c.is_ascii_digit());
                    if before_zero.is_some_and(|before| !before.ends_with(|c: char| c.is_ascii_digit())) {
                        current.pop();
                    }
                    current.push(c);
                }
            }
        }
    }
    all
}

pub fn instructions(text: &str) -> Vec<Instruction> {
    let mut settings = Rc::new(Settings::default());
    Rc::make_mut(&mut settings).join("E", "KEY", "U");
    Rc::make_mut(&mut settings).join("U", "KEY", "A");
    let (mut program, mut open, mut imat) = (Vec::<Instruction>::new(), Vec::new(), None);
    for (text, line) in split(text) {
        let words: Vec<&str> = text.split(',').collect();
        match words[..] {
            ["JOIN" | "SJOIN", s, t, u] => Rc::make_mut(&mut settings).join(s, t, u),
            ["MAX", s, t] => {
                let settings = Rc::make_mut(&mut settings);
                settings.types.insert(t.into(), settings.types[s].max(settings.types[t]));
                settings.offsets.remove(t);
                settings.models.remove(t);
            }
            ["EST", _, s] => {
                let settings = Rc::make_mut(&mut settings);
                settings.types.insert(s.into(), settings.span("A"));
                settings.models.insert(s.into(), settings.model("A"));
                open.push(program.len());
            }
            ["FIN", _, s] => {
                let span = settings.types[s];
                Rc::make_mut(&mut settings).offsets.insert(s.into(), span);
                program[open.pop().unwrap()].span = span;
            }
            ["IMAT", line] => imat = line.parse().ok().filter(|&line| line != 0),
            _ => {}
        }
        let (name, arguments) = (words[0].into(), words[1..].iter().map(|&word| word.into()).collect());
        let (line, settings) = (imat.unwrap_or(line), settings.clone());
        program.push(Instruction { name, arguments, line, settings, span: 0 });
    }
    program
}
