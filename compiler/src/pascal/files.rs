//! The text of a program, of what it includes and of its units, as one source.

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::rc::Rc;

use pmachine_assembler::source::{MAX_FILES, Source, Span};

use crate::search::Search;

/// The units that come with the compiler. Every program uses the first.
const OWN_UNITS: [(&str, &str); 3] = [
    ("system", include_str!("library/units/system.pas")),
    ("sysutils", include_str!("library/units/sysutils.pas")),
    ("math", include_str!("library/units/math.pas")),
];

/// A file, and the offset at which its text lies in the whole source.
#[derive(Clone)]
pub struct File {
    pub source: Rc<Source>,
    pub start: u32,
}

/// Where a unit comes from.
#[derive(Clone)]
pub enum Origin {
    File(File),
    /// It comes with the compiler.
    Own(&'static str, &'static str),
}

pub struct Files {
    pub whole: Source,
    search: Search,
    /// A text may be read more than once, and then includes the same files.
    included: HashMap<Span, File>,
    units: HashMap<String, Option<Origin>>,
    /// The units whose outlines are being made, so that a cycle ends.
    pub outlining: HashSet<String>,
    /// The outline of the interface of each unit that a condition has asked about.
    pub outlines: HashMap<String, HashMap<String, Option<i64>>>,
    /// Whether a name needs no declaration.
    pub is_required: fn(&str) -> bool,
}

impl Files {
    pub fn new(program: &Source, search: Search, is_required: fn(&str) -> bool) -> Self {
        Self {
            whole: program.clone(),
            search,
            included: HashMap::new(),
            units: HashMap::new(),
            outlining: HashSet::new(),
            outlines: HashMap::new(),
            is_required,
        }
    }

    /// Where files are looked for, for a message.
    pub fn places(&self) -> String {
        self.search.places()
    }

    pub fn append(&mut self, source: Source) -> Result<File, String> {
        let too_much = || format!("a program has at most {MAX_FILES} files, and 16 MiB in all");
        Ok(File { start: self.whole.append(&source).ok_or_else(too_much)?, source: Rc::new(source) })
    }

    /// The file that the directive at `span` in `within` includes.
    pub fn include(&mut self, name: &str, span: Span, within: &Source) -> Result<File, String> {
        if !self.included.contains_key(&span) {
            let name = name.replace('\\', "/");
            let endings =
                if Path::new(&name).extension().is_some() { &[""][..] } else { &["", ".inc", ".pp", ".pas"] };
            let names: Vec<_> = endings.iter().map(|ending| format!("{name}{ending}")).collect();
            let folder = Path::new(within.name()).parent().filter(|_| Path::new(within.name()).is_file());
            let found = self.search.find(folder, &names)?;
            let file = self.append(found.ok_or_else(|| format!("`{name}` is not in {}", self.places()))?)?;
            self.included.insert(span, file);
        }
        Ok(self.included[&span].clone())
    }

    /// The unit with a name in lower case, if there is one. `path` is what `in` says.
    pub fn unit(&mut self, name: &str, path: Option<&str>) -> Result<Option<Origin>, String> {
        if path.is_some() || !self.units.contains_key(name) {
            let names = path
                .map_or(vec![format!("{name}.pas"), format!("{name}.pp")], |it| vec![it.replace('\\', "/")]);
            let own =
                OWN_UNITS.iter().find(|(own, _)| *own == name).map(|&(name, text)| Origin::Own(name, text));
            let origin = match if name == "system" { None } else { self.search.find(None, &names)? } {
                // A program that tries out one of our units may well have its name.
                Some(source) if own.is_none() || declares_unit(&source) => {
                    Some(Origin::File(self.append(source)?))
                }
                _ => own,
            };
            self.units.insert(name.into(), origin);
        }
        Ok(self.units[name].clone())
    }
}

fn declares_unit(source: &Source) -> bool {
    let has = |word| {
        source.text().split(|c: char| !c.is_ascii_alphanumeric()).any(|it| it.eq_ignore_ascii_case(word))
    };
    has("unit") && has("interface") && has("implementation")
}

/// The names of the routines in the interface of one of our units.
pub fn offered_by(unit: &str) -> impl Iterator<Item = &'static str> {
    let text = OWN_UNITS.iter().find(|(name, _)| *name == unit).map_or("", |(_, text)| text);
    let headings = text.lines().take_while(|&line| line != "implementation");
    let headings =
        headings.filter_map(|line| line.strip_prefix("function ").or(line.strip_prefix("procedure ")));
    headings
        .filter_map(|rest| rest.split(['(', ':', ';']).next())
        .chain((unit == "sysutils").then_some("format"))
}

/// The unit of ours that has a routine with this name in lower case.
pub fn unit_that_offers(name: &str) -> Option<&'static str> {
    OWN_UNITS.iter().map(|(unit, _)| *unit).find(|unit| offered_by(unit).any(|offered| offered == name))
}
