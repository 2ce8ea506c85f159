//! Reads P-code text, a line at a time, so that one wrong line never hides another.

use std::collections::{BTreeMap, HashMap, HashSet};

use pmachine_core::isa::Kind;

use super::fields::{Field, Fields};
use super::literal::{self, COUNT, INT, UNSIGNED};
use super::mnemonic::{row, usage};
use super::signature::Tokens;
use super::{symbols, type_letters};
use crate::diagnostic::{Diagnostic, Diagnostics, MAX_ERRORS};
use crate::pcode::{
    Data, Export, Exported, Import, Instruction, Item, Label, Procedure, Program, Task, TrapKind, Type,
    Variable,
};
use crate::source::{MAX_FILES, MAX_LINE, Source, Span, line_in};

type Parsed<T = ()> = Result<T, Diagnostic>;

const DIRECTIVES: [&str; 11] = [
    ".source", ".file", ".line", ".strict", ".proc", ".var", ".bytes", ".words", ".import", ".export",
    ".task",
];

/// Among more labels than this, finding the nearest for each error would take seconds.
const MAX_SUGGESTED: usize = 20_000;

/// Reads P-code.
///
/// # Errors
/// All that is wrong with the text.
pub fn parse(source: &Source) -> Result<Program, Diagnostics> {
    parse_with(source, &mut |_| Ok(None))
}

/// Sees the words of each instruction before they are read, and may change them. If it gives a label, the
/// line defines that instead.
type Respell<'r, 'a> = &'r mut dyn FnMut(&mut Vec<Field<'a>>) -> Parsed<Option<Field<'a>>>;

/// As [`parse`], for P-code that spells some things in another way.
pub fn parse_with<'a>(source: &'a Source, respell: Respell<'_, 'a>) -> Result<Program, Diagnostics> {
    let mut parser = Parser::new(source);
    let refused = |errors| Err(Diagnostics::new(source, super::explain(source, errors)));
    for (line, span) in (1..).map_while(|line| Some((line, source.line_span(line)?))) {
        let fields = Fields::new(source.line(line).unwrap_or_default(), span);
        if let Err(error) = parser.line(line, fields, respell) {
            parser.errors.push(error);
        }
        if parser.errors.len() > MAX_ERRORS {
            return refused(parser.errors);
        }
    }
    parser.resolve_imports();
    parser.resolve_labels();
    parser.errors.extend(parser.symbols.missing_type(&parser.program.symbols));
    if parser.program.instructions().next().is_none() && parser.errors.is_empty() {
        parser.errors.push(Diagnostic::without_span("the file has no instructions"));
    }
    if parser.errors.is_empty() { Ok(parser.program) } else { refused(parser.errors) }
}

/// Whether a line is an instruction, supposing that its labels are defined.
pub(super) fn is_instruction(line: &str) -> bool {
    let source = Source::new("", line);
    let mut fields = Fields::new(line, Span::new(0, line.len()));
    while fields.label().is_some() {}
    let words = Vec::from_iter(fields);
    words.first().is_some_and(|head| super::is_mnemonic(&head.text.to_ascii_lowercase()))
        && Parser::new(&source).instruction(words[0], &words[1..]).is_ok()
}

/// What a label names.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Code,
    Bytes,
    Words,
}

struct Parser<'a> {
    source: &'a Source,
    program: Program,
    labels: HashMap<&'a str, Label>,
    definitions: HashMap<Label, (Place, Span)>,
    /// Each mention of a label, with what it must name.
    uses: Vec<(Field<'a>, Option<Place>)>,
    imports: HashMap<String, usize>,
    exports: HashSet<String>,
    /// The index among the items of each `host`, whose import may be declared further down.
    host_calls: Vec<(usize, Field<'a>)>,
    explicit_lines: bool,
    /// The index of the file that lines are in for now.
    file: usize,
    /// Whether a line was numbered, so that it is too late for a `.file`.
    has_lines: bool,
    symbols: symbols::Reader,
    errors: Vec<Diagnostic>,
}

impl<'a> symbols::Context<'a> for Parser<'a> {
    fn symbols(&mut self) -> &mut crate::pcode::symbols::Symbols {
        &mut self.program.symbols
    }

    fn label(&mut self, name: Field<'a>, is_code: bool) -> Label {
        self.refer(name, is_code.then_some(Place::Code))
    }

    fn line(&mut self, number: Field<'a>) -> Parsed<u32> {
        self.line_number(number)
    }
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source) -> Self {
        Self {
            source,
            program: Program::new(source.name()),
            labels: HashMap::new(),
            definitions: HashMap::new(),
            uses: Vec::new(),
            imports: HashMap::new(),
            exports: HashSet::new(),
            host_calls: Vec::new(),
            explicit_lines: false,
            file: 0,
            has_lines: false,
            symbols: symbols::Reader::default(),
            errors: Vec::new(),
        }
    }

    fn line(&mut self, line: u32, mut fields: Fields<'a>, respell: Respell<'_, 'a>) -> Parsed {
        while let Some(name) = fields.label().filter(|_| self.errors.len() <= MAX_ERRORS) {
            match self.define(name, Place::Code) {
                Ok(label) => self.program.place(label),
                Err(error) => self.errors.push(error),
            }
        }
        let Some(head) = fields.next() else { return Ok(()) };
        if symbols::DIRECTIVES.iter().any(|directive| head.text.eq_ignore_ascii_case(directive)) {
            let mut reader = std::mem::take(&mut self.symbols);
            let outcome = reader.directive(head, fields, self.source, self);
            self.symbols = reader;
            return outcome;
        } else if head.text.starts_with('.') {
            return self.directive(head, fields);
        }
        let mut words = Vec::from_iter(std::iter::once(head).chain(fields));
        let respelt = respell(&mut words);
        if let Ok(Some(name)) = respelt {
            return self.define(name, Place::Code).map(|label| self.program.place(label));
        }
        if !self.explicit_lines {
            let line = self.in_file(line);
            self.program.items.push(Item::Line(line));
        }
        let instruction = respelt.and_then(|_| self.instruction(words[0], &words[1..]));
        // A wrong instruction keeps its place, so that the numbers of the others stay right.
        self.program.emit(*instruction.as_ref().unwrap_or(&Instruction::Stp()));
        instruction.map(drop)
    }

    fn label(&mut self, name: &'a str) -> Label {
        *self.labels.entry(name).or_insert_with(|| self.program.verbatim_label(name.into()))
    }

    fn refer(&mut self, name: Field<'a>, place: Option<Place>) -> Label {
        self.uses.push((name, place));
        self.label(name.text)
    }

    fn define(&mut self, name: Field<'a>, place: Place) -> Parsed<Label> {
        let label = self.label(name.text);
        match *self.definitions.entry(label).or_insert((place, name.span)) {
            (_, first) if first == name.span => Ok(label),
            (_, first) => {
                Err(Diagnostic::error(name.span, format!("the label `{}` is defined twice", name.text))
                    .related(first, "first defined here"))
            }
        }
    }

    fn instruction(&mut self, mnemonic: Field<'a>, fields: &[Field<'a>]) -> Parsed<Instruction> {
        if let Some(instruction) = super::wide::parse(mnemonic, fields) {
            return instruction;
        }
        let info = row(mnemonic, fields)?;
        let written = &info.operands[..info.written];
        let usage = || format!("it is written `{}`", usage(info));
        let mut operands = Vec::new();
        for (at, &(name, kind)) in written.iter().enumerate() {
            operands.push(match (fields.get(at), type_letters(kind)) {
                (Some(&field), _) => self.operand(kind, field, &operands)?,
                (None, Some((_, Some(default)))) => default as i32,
                (None, _) if kind == Kind::Results => 0,
                (None, _) => {
                    let name =
                        if type_letters(kind).is_some() { "type".into() } else { format!("operand {name}") };
                    let span = fields.last().map_or(mnemonic.span, |last| mnemonic.span.to(last.span));
                    return Err(Diagnostic::error(span, format!("`{}` lacks its {name}", mnemonic.text))
                        .help(usage()));
                }
            });
        }
        if let Some(extra) = fields.get(written.len()) {
            let message = format!("`{}` is an operand too many for `{}`", extra.text, mnemonic.text);
            return Err(Diagnostic::error(extra.span, message).help(usage()));
        }
        Ok(Instruction::from_parts(info.opcode, &operands).expect("each written operand was read"))
    }

    fn operand(&mut self, kind: Kind, field: Field<'a>, earlier: &[i32]) -> Parsed<i32> {
        let lower = field.text.to_ascii_lowercase();
        if let Some((letters, _)) = type_letters(kind) {
            let found = Type::LETTERS.find(&lower).filter(|_| lower.len() == 1 && letters.contains(&lower));
            let letters: Vec<String> = letters.chars().map(|letter| format!("`{letter}`")).collect();
            return found
                .map(|ty| ty as i32)
                .ok_or_else(|| literal::expected(field, &format!("a type ({})", letters.join(", "))));
        }
        Ok(match kind {
            Kind::Constant => literal::constant(Type::from_byte(earlier[0] as u8), field)?,
            Kind::Unsigned => literal::integer(field, UNSIGNED)?,
            Kind::Count => literal::integer(field, COUNT)?,
            Kind::Level => literal::integer(field, 0..=u16::MAX.into())?,
            Kind::Few => literal::integer(field, 0..=3)?,
            Kind::Results => match lower.as_str() {
                "p" => 1,
                "f" => 2,
                _ => return Err(literal::expected(field, "`p` or `f`")),
            },
            Kind::Fault => match TrapKind::ALL.iter().find(|kind| kind.name() == lower) {
                Some(&kind) => kind as i32,
                None => {
                    let names: Vec<_> = TrapKind::ALL.iter().map(|kind| kind.name()).collect();
                    return Err(literal::expected(field, "a kind of trap")
                        .help(format!("the kinds are: {}", names.join(", "))));
                }
            },
            Kind::Target => self.refer(field, Some(Place::Code)).0 as i32,
            Kind::Labelled => self.refer(field, None).0 as i32,
            Kind::Message if field.text.starts_with('"') => {
                let message = Data::Bytes(literal::string(field, self.source)?);
                let label = self.program.named_label(&format!("_message{}", field.span.start));
                self.program.data.push((label, message));
                label.0 as i32
            }
            Kind::Message => self.refer(field, Some(Place::Bytes)).0 as i32,
            Kind::Import => {
                self.host_calls.push((self.program.items.len(), field));
                0
            }
            _ => literal::integer(field, INT)?,
        })
    }

    fn directive(&mut self, head: Field<'a>, mut fields: Fields<'a>) -> Parsed {
        let mut next = |what: &str| {
            fields.next().ok_or_else(|| Diagnostic::error(head.span, format!("`{}` lacks {what}", head.text)))
        };
        let source = self.source;
        let name =
            |field| literal::string(field, source).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let count = |field| literal::integer(field, COUNT).map(|count| count as u32);
        match head.text.to_ascii_lowercase().as_str() {
            ".source" => {
                let field = next("a file name")?;
                self.set_source(name(field)?, field.span)?;
            }
            ".file" => self.add_file(name(next("a file name")?)?, head.span)?,
            ".strict" => self.program.strict = true,
            ".line" => {
                self.explicit_lines = true;
                let line = self.line_number(next("a line number")?)?;
                self.program.items.push(Item::Line(line));
            }
            ".proc" => {
                let entry = self.refer(next("a label")?, Some(Place::Code));
                let (name, parameters) =
                    (name(next("a name")?)?, count(next("the cells of its parameters")?)?);
                let parent = fields.next().map(|parent| self.refer(parent, Some(Place::Code)));
                self.program.procedures.push(Procedure {
                    entry,
                    name,
                    parameters,
                    parent,
                    variables: vec![],
                });
            }
            ".task" => {
                let (entry, title) = (self.refer(next("a label")?, Some(Place::Code)), next("a name")?);
                let cells = fields.next().map(|cells| literal::integer(cells, Task::CELLS)).transpose()?;
                let cells = cells.map(|cells| cells as u32);
                self.add_task(Task { entry, name: name(title)?, cells, span: head.span.to(title.span) })?;
            }
            ".var" => {
                let name = name(next("a name")?)?;
                let (offset, cells) = (count(next("an offset")?)?, count(next("a size")?)?);
                let line = fields.next().map_or(Ok(0), |field| self.line_number(field))?;
                let variable = Variable { name, offset, cells, line };
                let procedure = self.program.procedures.last_mut();
                procedure
                    .map_or(&mut self.program.globals, |procedure| &mut procedure.variables)
                    .push(variable);
            }
            ".bytes" => {
                let label = self.define(next("a label")?, Place::Bytes)?;
                let mut bytes = Vec::new();
                for field in fields.by_ref() {
                    match field.text.starts_with('"') {
                        true => bytes.extend(literal::string(field, source)?),
                        false => bytes.push(literal::constant(Type::Char, field)? as u8),
                    }
                }
                self.program.data.push((label, Data::Bytes(bytes)));
            }
            ".words" => {
                let label = self.define(next("a label")?, Place::Words)?;
                let word = |field: Field<'_>| match literal::any_integer(field.text) {
                    Some(_) => literal::constant(Type::Wrapping, field),
                    None if field.text.starts_with('\'') => literal::constant(Type::Char, field),
                    None => literal::constant(Type::Real, field),
                };
                let words = fields.by_ref().map(word).collect::<Parsed<_>>()?;
                self.program.data.push((label, Data::Words(words)));
            }
            ".import" => self.import(Tokens(fields.remainder()))?,
            ".export" => self.export(Tokens(fields.remainder()))?,
            _ => {
                let error = Diagnostic::error(head.span, format!("unknown directive `{}`", head.text));
                return Err(error.suggest(head.text, DIRECTIVES.into_iter().chain(symbols::DIRECTIVES)));
            }
        }
        fields.next().map_or(Ok(()), |extra| Err(literal::expected(extra, "the end of the line")))
    }

    /// Names the program's file or, once it has several, chooses among them.
    fn set_source(&mut self, name: String, span: Span) -> Parsed {
        if self.program.files.is_empty() {
            self.program.source = name;
            return Ok(());
        }
        let files = self.program.distinct_files();
        self.file = files.iter().position(|&known| known == name).ok_or_else(|| {
            Diagnostic::error(span, format!("`{name}` has no `.file`"))
                .help("name the first file with `.source`, and then each of the others with `.file`")
        })?;
        Ok(())
    }

    fn add_file(&mut self, name: String, span: Span) -> Parsed {
        let files = self.program.distinct_files();
        let message = if self.has_lines {
            "`.file` must come before the code, and before any `.line` or `.var`".into()
        } else if files.contains(&&*name) {
            format!("the file `{name}` is named twice")
        } else if files.len() == MAX_FILES {
            format!("a program may have at most {MAX_FILES} files")
        } else {
            self.program.files.push(name);
            return Ok(());
        };
        Err(Diagnostic::error(span, message))
    }

    fn add_task(&mut self, task: Task) -> Parsed {
        if let Some(first) =
            self.program.tasks.iter().find(|known| known.name.eq_ignore_ascii_case(&task.name))
        {
            return Err(Diagnostic::error(task.span, format!("there are two tasks called `{}`", task.name))
                .related(first.span, "the first is here"));
        } else if self.program.tasks.len() == Task::MAX {
            return Err(Diagnostic::error(
                task.span,
                format!("a program may have at most {} tasks", Task::MAX),
            ));
        }
        self.program.text.get_or_insert_with(|| self.source.clone());
        self.program.tasks.push(task);
        Ok(())
    }

    fn line_number(&mut self, field: Field<'a>) -> Parsed<u32> {
        let limits = if self.program.files.is_empty() { COUNT } else { 0..=MAX_LINE.into() };
        Ok(self.in_file(literal::integer(field, limits)? as u32))
    }

    /// How the program numbers a line of the present file.
    fn in_file(&mut self, line: u32) -> u32 {
        self.has_lines = true;
        if line == 0 { 0 } else { line_in(self.file, line) }
    }

    fn import(&mut self, mut tokens: Tokens<'a>) -> Parsed {
        let name = tokens.name()?;
        if self.imports.insert(name.text.to_lowercase(), self.program.imports.len()).is_some() {
            return Err(Diagnostic::error(name.span, format!("`{}` is imported twice", name.text)));
        }
        tokens.expect("(")?;
        let signature = tokens.signature()?;
        self.program.imports.push(Import { name: name.text.into(), signature });
        tokens.end()
    }

    fn export(&mut self, mut tokens: Tokens<'a>) -> Parsed {
        let name = tokens.name()?;
        if !self.exports.insert(name.text.to_lowercase()) {
            return Err(Diagnostic::error(name.span, format!("`{}` is exported twice", name.text)));
        }
        let item = if tokens.eat("(") {
            let signature = tokens.signature()?;
            tokens.expect("=")?;
            Exported::Function(signature, self.refer(tokens.last("a label")?, Some(Place::Code)))
        } else {
            let ty = tokens.expect(":").and_then(|()| tokens.value_type())?;
            tokens.expect("=")?;
            Exported::Variable(ty, literal::integer(tokens.last("an address")?, COUNT)?)
        };
        self.program.exports.push(Export { name: name.text.into(), item });
        Ok(())
    }

    fn resolve_imports(&mut self) {
        for &(item, name) in &self.host_calls {
            match self.imports.get(&name.text.to_lowercase()) {
                Some(&index) => {
                    self.program.items[item] =
                        Item::Instruction(Instruction::Host(crate::pcode::ImportId(index as u32)));
                }
                None if self.errors.len() > MAX_ERRORS => {}
                None => self.errors.push(
                    Diagnostic::error(name.span, format!("`{}` has no `.import`", name.text))
                        .suggest(name.text, self.program.imports.iter().map(|import| import.name.as_str())),
                ),
            }
        }
    }

    /// Checks each use of a label, and places those that are instruction numbers.
    fn resolve_labels(&mut self) {
        let count = self.program.instructions().count();
        let mut numbered = BTreeMap::<usize, Vec<Label>>::new();
        for &(name, wanted) in &self.uses {
            let label = self.labels[name.text];
            let error = |message: String| Diagnostic::error(name.span, message);
            let number = literal::any_integer(name.text).filter(|_| wanted == Some(Place::Code));
            self.errors.push(match (self.definitions.get(&label), number) {
                _ if self.errors.len() > MAX_ERRORS => return,
                (Some(&(place, _)), _) if wanted.is_none_or(|wanted| wanted == place) => continue,
                (Some(&(_, span)), _) => {
                    let wanted = if wanted == Some(Place::Code) { "code" } else { "`.bytes`" };
                    error(format!("`{}` is not a label of {wanted}", name.text)).related(span, "defined here")
                }
                (None, Some(number)) if (0..count as i64).contains(&number) => {
                    self.definitions.insert(label, (Place::Code, name.span));
                    numbered.entry(number as usize).or_default().push(label);
                    continue;
                }
                (None, Some(_)) => error(format!("the instruction number {} is out of range", name.text))
                    .label(format!("the instructions are numbered 0..{}", count.saturating_sub(1))),
                (None, None) => {
                    let searched = (self.labels.len() <= MAX_SUGGESTED).then_some(&self.labels).into_iter();
                    let defined =
                        searched.flatten().filter(|(_, label)| self.definitions.contains_key(label));
                    error(format!("the label `{}` is not defined", name.text))
                        .suggest(name.text, defined.map(|(name, _)| *name))
                }
            });
        }
        if !numbered.is_empty() {
            let mut number = 0;
            for item in std::mem::take(&mut self.program.items) {
                if let Item::Instruction(_) = item {
                    self.program
                        .items
                        .extend(numbered.remove(&number).into_iter().flatten().map(Item::Label));
                    number += 1;
                }
                self.program.items.push(item);
            }
        }
    }
}
