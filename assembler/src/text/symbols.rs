//! The directives for debuggers, read and written: `.type`, `.field`, `.variant`, `.scope` and `.name`.

use std::fmt::Write;

use super::fields::{Field as Word, Fields};
use super::literal::{self, COUNT, INT, quote};
use crate::diagnostic::Diagnostic;
use crate::pcode::symbols::{Base, DataType, Field, Form, Name, Role, Step, Symbols, TypeNumber, Variant};
use crate::pcode::{Label, Program};
use crate::source::{Source, Span};

type Parsed<T = ()> = Result<T, Diagnostic>;

pub const DIRECTIVES: [&str; 5] = [".type", ".field", ".variant", ".scope", ".name"];

const PLAIN_FORMS: [(&str, Form); 7] = [
    ("integer", Form::Integer),
    ("unsigned", Form::Unsigned),
    ("real", Form::Real),
    ("boolean", Form::Boolean),
    ("char", Form::Char),
    ("code", Form::Code),
    ("opaque", Form::Opaque),
];

const ROLES: [(&str, Role); 6] = [
    ("variable", Role::Variable),
    ("parameter", Role::Parameter),
    ("result", Role::Result),
    ("constant", Role::Constant),
    ("with", Role::With),
    ("hidden", Role::Hidden),
];

const STEPS: [(&str, Step); 3] =
    [("follow", Step::Follow), ("follow.b", Step::FollowToByte), ("bytes", Step::Bytes)];

/// What these directives need of the parser around them.
pub trait Context<'a> {
    fn symbols(&mut self) -> &mut Symbols;
    /// A label that must be of code, or that may be of anything.
    fn label(&mut self, name: Word<'a>, is_code: bool) -> Label;
    fn line(&mut self, number: Word<'a>) -> Parsed<u32>;
}

/// Reads the directives, and keeps the highest type that they name, which may be declared later.
#[derive(Default)]
pub struct Reader {
    highest: Option<(TypeNumber, Span)>,
}

/// The operands of one directive.
struct Operands<'a, 'b> {
    head: Word<'a>,
    rest: std::iter::Peekable<Fields<'a>>,
    source: &'a Source,
    highest: &'b mut Option<(TypeNumber, Span)>,
}

impl Reader {
    pub fn directive<'a>(
        &mut self,
        head: Word<'a>,
        fields: Fields<'a>,
        source: &'a Source,
        context: &mut impl Context<'a>,
    ) -> Parsed {
        let mut operands = Operands { head, rest: fields.peekable(), source, highest: &mut self.highest };
        let misplaced =
            |after: &str| Diagnostic::error(head.span, format!("`{}` must follow {after}", head.text));
        match head.text.to_ascii_lowercase().as_str() {
            ".type" => {
                let types = &mut context.symbols().types;
                let number = operands.next("its number")?;
                if literal::any_integer(number.text) != Some(types.len() as i64) {
                    return Err(literal::expected(number, &format!("the next number, {}", types.len())));
                }
                // A wrong one keeps its number, so that the others stay right.
                let ty = operands.data_type();
                let opaque = DataType { name: String::new(), size: 1, is_packed: false, form: Form::Opaque };
                types.push(ty.as_ref().cloned().unwrap_or(opaque));
                ty?;
            }
            ".scope" => {
                let entry = operands.rest.next().map(|name| context.label(name, true));
                context.symbols().scopes.push((entry, Vec::new()));
            }
            ".name" => {
                let name = operands.name(context)?;
                context.symbols().scopes.last_mut().ok_or_else(|| misplaced("a `.scope`"))?.1.push(name);
            }
            part => match context.symbols().types.last_mut().map(|ty| &mut ty.form) {
                Some(Form::Record(fields, variants)) if part == ".field" => {
                    fields.push(operands.field(variants.len())?);
                }
                Some(Form::Record(_, variants)) => variants.push(operands.variant()?),
                _ => return Err(misplaced("the `.type` of a record")),
            },
        }
        operands.rest.next().map_or(Ok(()), |extra| Err(literal::expected(extra, "the end of the line")))
    }

    /// The error, if a type was named and never declared.
    pub fn missing_type(&self, symbols: &Symbols) -> Option<Diagnostic> {
        let (number, span) = self.highest.filter(|&(number, _)| number as usize >= symbols.types.len())?;
        Some(Diagnostic::error(span, format!("there is no `.type {number}`")))
    }
}

impl<'a> Operands<'a, '_> {
    fn next(&mut self, what: &str) -> Parsed<Word<'a>> {
        let head = self.head;
        self.rest.next().ok_or_else(|| Diagnostic::error(head.span, format!("`{}` lacks {what}", head.text)))
    }

    fn eat(&mut self, word: &str) -> bool {
        self.rest.next_if(|next| next.text.eq_ignore_ascii_case(word)).is_some()
    }

    fn one_of<T: Clone>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(word, _)| self.eat(word)).map(|(_, meaning)| meaning.clone())
    }

    fn text(&mut self) -> Parsed<String> {
        Ok(String::from_utf8_lossy(&literal::string(self.next("a name")?, self.source)?).into())
    }

    fn count(&mut self, what: &str) -> Parsed<u32> {
        Ok(literal::integer(self.next(what)?, COUNT)? as u32)
    }

    fn short(&mut self, what: &str) -> Parsed<u16> {
        Ok(literal::integer(self.next(what)?, 0..=u16::MAX.into())? as u16)
    }

    fn bound<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        let word = self.next("a bound")?;
        word.text.parse().map_err(|_| literal::expected(word, "an integer"))
    }

    fn cell(&mut self) -> Parsed<i32> {
        literal::integer(self.next("a number")?, INT)
    }

    fn ty(&mut self) -> Parsed<TypeNumber> {
        let word = self.next("a type")?;
        let number = literal::integer(word, COUNT)? as u32;
        if self.highest.is_none_or(|(highest, _)| highest < number) {
            *self.highest = Some((number, word.span));
        }
        Ok(number)
    }

    /// Items to the end of the line.
    fn all<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        std::iter::from_fn(|| self.rest.peek().is_some().then(|| item(self))).collect()
    }

    fn data_type(&mut self) -> Parsed<DataType> {
        let (name, size, is_packed) = (self.text()?, self.count("a size")?, self.eat("packed"));
        let form = self.one_of(&PLAIN_FORMS).map_or_else(|| self.form(), Ok)?;
        Ok(DataType { name, size, is_packed, form })
    }

    fn form(&mut self) -> Parsed<Form> {
        let word = self.next("a form")?;
        Ok(match word.text.to_ascii_lowercase().as_str() {
            "enumeration" => Form::Enumeration(self.all(Self::text)?),
            "subrange" => Form::Subrange(self.ty()?, self.bound()?, self.bound()?),
            "pointer" => Form::Pointer(self.ty()?),
            "routine" => Form::Routine(self.all(|this| Ok((this.cell()?, this.text()?)))?),
            "string" => Form::String(self.short("a capacity")?),
            "set" => Form::Set(self.ty()?),
            "array" => Form::Array(self.ty()?, self.ty()?),
            "open" => Form::Open(self.ty()?),
            "described" => Form::Described(self.ty()?, self.ty()?),
            "record" => Form::Record(Vec::new(), Vec::new()),
            _ => return Err(literal::expected(word, "a form of type, such as `integer` or `record`")),
        })
    }

    fn field(&mut self, variants: usize) -> Parsed<Field> {
        let (name, ty, offset, in_bytes) =
            (self.text()?, self.ty()?, self.count("an offset")?, self.eat("bytes"));
        let variant = self.rest.next().map(|word| match literal::any_integer(word.text) {
            Some(number) if (0..variants as i64).contains(&number) => Ok(number as u32),
            _ => Err(literal::expected(word, "the number of an earlier `.variant`")),
        });
        Ok(Field { name, ty, offset, in_bytes, variant: variant.transpose()? })
    }

    fn variant(&mut self) -> Parsed<Variant> {
        Ok(Variant {
            tag: self.count("a tag")?,
            labels: self.all(|this| Ok((this.bound()?, this.bound()?)))?,
        })
    }

    fn name(&mut self, context: &mut impl Context<'a>) -> Parsed<Name<Label>> {
        let (name, ty) = (self.text()?, self.ty()?);
        let Some(role) = self.one_of(&ROLES) else {
            return Err(literal::expected(self.next("a role")?, "a role, such as `variable`"));
        };
        let (line, mut range) = (context.line(self.next("a line")?)?, None);
        if self.eat("within") {
            range = Some((
                context.label(self.next("a label")?, true),
                context.label(self.next("a label")?, true),
            ));
        }
        let word = self.next("a place")?;
        let base = match word.text.to_ascii_lowercase().as_str() {
            "frame" => Base::Frame(self.short("a count of links")?, self.count("an offset")?),
            "data" => Base::Data(context.label(self.next("a label")?, false)),
            "literal" => Base::Literal(self.all(Self::cell)?),
            _ => return Err(literal::expected(word, "`frame`, `data` or `literal`")),
        };
        let steps =
            self.all(|this| this.one_of(&STEPS).map_or_else(|| this.count("a step").map(Step::Add), Ok))?;
        Ok(Name { name, ty, role, line, range, base, steps })
    }
}

fn word_for<T: PartialEq>(table: &[(&'static str, T)], meaning: &T) -> &'static str {
    table.iter().find(|(_, known)| known == meaning).map_or("", |(word, _)| word)
}

/// Each item with a space before it.
fn spaced<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(|item| format!(" {}", show(item))).collect()
}

fn form_text(form: &Form) -> String {
    let quoted = |name: &String| quote(name.as_bytes());
    match form {
        Form::Enumeration(names) => format!("enumeration{}", spaced(names, quoted)),
        Form::Subrange(host, low, high) => format!("subrange {host} {low} {high}"),
        Form::Pointer(domain) => format!("pointer {domain}"),
        Form::Routine(members) => {
            format!("routine{}", spaced(members, |(number, name)| format!("{number} {}", quoted(name))))
        }
        Form::String(capacity) => format!("string {capacity}"),
        Form::Set(base) => format!("set {base}"),
        Form::Array(index, element) => format!("array {index} {element}"),
        Form::Open(element) => format!("open {element}"),
        Form::Described(index, element) => format!("described {index} {element}"),
        Form::Record(fields, variants) => {
            let mut text = "record".to_owned();
            for Variant { tag, labels } in variants {
                let _ =
                    write!(text, "\n.variant {tag}{}", spaced(labels, |(low, high)| format!("{low} {high}")));
            }
            for Field { name, ty, offset, in_bytes, variant } in fields {
                let (bytes, variant) =
                    (if *in_bytes { " bytes" } else { "" }, spaced(variant.as_slice(), u32::to_string));
                let _ = write!(text, "\n.field {} {ty} {offset}{bytes}{variant}", quoted(name));
            }
            text
        }
        plain => word_for(&PLAIN_FORMS, plain).into(),
    }
}

/// The directives of a program. `go_to` gives what must come before a line, and its number.
pub fn print(program: &Program, mut go_to: impl FnMut(u32) -> (String, u32)) -> String {
    let (mut text, label) = (String::new(), |label: &Label| program.label_name(*label));
    for (number, DataType { name, size, is_packed, form }) in program.symbols.types.iter().enumerate() {
        let packed = if *is_packed { " packed" } else { "" };
        let _ =
            writeln!(text, ".type {number} {} {size}{packed} {}", quote(name.as_bytes()), form_text(form));
    }
    for (entry, names) in &program.symbols.scopes {
        let _ = writeln!(text, ".scope{}", spaced(entry.as_slice(), label));
        for Name { name, ty, role, line, range, base, steps } in names {
            let range =
                spaced(range.as_slice(), |(from, to)| format!("within {} {}", label(from), label(to)));
            let base = match base {
                Base::Frame(links, cell) => format!("frame {links} {cell}"),
                Base::Data(at) => format!("data {}", label(at)),
                Base::Literal(cells) => format!("literal{}", spaced(cells, i32::to_string)),
            };
            let steps = spaced(steps, |step| match step {
                Step::Add(distance) => distance.to_string(),
                _ => word_for(&STEPS, step).into(),
            });
            let ((change, line), name, role) = (go_to(*line), quote(name.as_bytes()), word_for(&ROLES, role));
            let _ = writeln!(text, "{change}.name {name} {ty} {role} {line}{range} {base}{steps}");
        }
    }
    if text.is_empty() { text } else { format!("; The rest is for debuggers.\n{text}") }
}
