//! Paths to the parts of an exported variable, such as `week[2].start`. An index is the script's own.

use std::fmt;
use std::ops::Range;

use mlua::{Lua, Value};
use pmachine_assembler::diagnostic::printable;
use pmachine_core::View;
use pmachine_core::interface::Type;

use crate::driver::Driver;
use crate::values::{self, Given};
use crate::{Outcome, Refusal};

enum Step<'p> {
    Field(&'p str),
    Index(i64),
}

/// A variable's name, and the steps from there. It prints without blanks, and with brackets around each index.
pub struct Path<'p> {
    text: &'p str,
    name: &'p str,
    steps: Vec<Step<'p>>,
}

impl<'p> Path<'p> {
    pub fn parse(text: &'p str) -> Outcome<Self> {
        let (name, mut rest) = split_name(text);
        let mut path = Self { text, name, steps: Vec::new() };
        if name.is_empty() {
            return Err(path.refusal("it must begin with the name of a variable"));
        }
        while !rest.is_empty() {
            rest = path.parse_step(rest).map_err(|cause| path.refusal(&cause))?;
        }
        Ok(path)
    }

    /// Takes the `.field` or `[index, …]` that `text` begins with, and gives the rest.
    fn parse_step(&mut self, text: &'p str) -> Result<&'p str, String> {
        if let Some((field, rest)) = text.strip_prefix('.').map(split_name) {
            self.steps.push(Step::Field(field));
            return if field.is_empty() { Err("a field's name must follow `.`".into()) } else { Ok(rest) };
        }
        let inside = text.strip_prefix('[').ok_or_else(|| format!("expected `.` or `[` before `{text}`"))?;
        let (indices, rest) = inside.split_once(']').ok_or("a `[` has no `]`")?;
        for index in indices.split(',').map(str::trim) {
            self.steps.push(Step::Index(index.parse().map_err(|_| match index {
                "" => "an index is missing".into(),
                _ => format!("`{index}` is no index: give an integer, or the ordinal of a name or character"),
            })?));
        }
        Ok(rest.trim_start())
    }

    fn refusal(&self, cause: &str) -> Refusal {
        Refusal(printable(&format!("bad path `{}`: {cause}", self.text)))
    }

    /// The path as far as its first `steps` steps.
    fn up_to(&self, steps: usize) -> String {
        let spelt = self.steps[..steps].iter().map(|step| match step {
            Step::Field(name) => format!(".{name}"),
            Step::Index(index) => format!("[{index}]"),
        });
        self.name.to_owned() + &String::from_iter(spelt)
    }

    fn follow<'a>(&self, variable: View<'a>, is_packed: bool) -> Outcome<Part<'a>> {
        let whole = Part { view: variable, bytes: 0..usize::MAX, is_packed };
        self.steps.iter().enumerate().try_fold(whole, |part, (taken, step)| {
            part.enter(step)
                .map_err(|Refusal(cause)| self.refusal(&format!("`{}` {cause}", self.up_to(taken))))
        })
    }
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.up_to(self.steps.len()))
    }
}

/// The name that `text` begins with, and the rest, each without blanks before it.
fn split_name(text: &str) -> (&str, &str) {
    let text = text.trim_start();
    let end = text.find(|character: char| character.is_whitespace() || ".[],".contains(character));
    let (name, rest) = text.split_at(end.unwrap_or(text.len()));
    (name, rest.trim_start())
}

/// A variable, or a part of one.
struct Part<'a> {
    view: View<'a>,
    /// Where it lies, from the start of the variable. What reaches to the variable's end may reach beyond.
    bytes: Range<usize>,
    is_packed: bool,
}

impl Part<'_> {
    /// The part that a step leads to. A refusal goes on from this part's name.
    fn enter(self, step: &Step<'_>) -> Outcome<Self> {
        let byte_of = |units: usize, in_bytes: bool| {
            self.bytes.start.saturating_add(units.saturating_mul(if in_bytes { 1 } else { 4 }))
        };
        match (self.view.ty(), step) {
            (&Type::Array { low, high, stride, .. }, &Step::Index(index)) => {
                if !(low.into()..=high.into()).contains(&index) {
                    return Err(format!("has the indices {low}..{high}, and not {index}").into());
                }
                let position = index.abs_diff(low.into()) as usize;
                let start =
                    |position: usize| byte_of(position.saturating_mul(stride as usize), self.is_packed);
                let bytes = start(position)..start(position.saturating_add(1));
                Ok(Self { view: self.view.at(position)?, bytes, ..self })
            }
            (Type::Record { fields, .. }, Step::Field(name)) => {
                let Some(field) = fields.clone().find(|field| field.name.eq_ignore_ascii_case(name)) else {
                    let known = Vec::from_iter(fields.clone().map(|field| field.name)).join(", ");
                    return Err(format!("has no field `{name}`; its fields are {known}").into());
                };
                let next =
                    fields.clone().map(|other| other.offset).filter(|&offset| offset > field.offset).min();
                let start = |offset: u32| byte_of(offset as usize, self.is_packed);
                let bytes = start(field.offset)..next.map_or(self.bytes.end, start);
                Ok(Self { is_packed: self.is_packed || field.packed.0, view: self.view.inner(field)?, bytes })
            }
            (Type::Array { low, high, .. }, _) => {
                Err(format!("is an array: name an element, from [{low}] to [{high}]").into())
            }
            (Type::Record { .. }, _) => Err("is a record, and takes no index".into()),
            _ => Err("is one value, and has no parts".into()),
        }
    }
}

/// Exported variables, by their paths.
impl Driver<'_> {
    /// The variable's name, and the part of it.
    fn find<'p>(&mut self, text: &'p str) -> Outcome<(&'p str, Part<'_>)> {
        let export =
            |name: &str| self.interface.program.exports().find(|it| it.name.eq_ignore_ascii_case(name));
        // P-code may export a name that reads as a path.
        let path = match export(text) {
            Some(_) => Path { text, name: text, steps: Vec::new() },
            None => Path::parse(text)?,
        };
        let is_packed = export(path.name).is_some_and(|export| export.packed.0);
        let variable = self.machine.variable(path.name).map_err(|error| match path.steps.len() {
            0 => error.into(),
            _ => path.refusal(&error.to_string()),
        })?;
        Ok((path.name, path.follow(variable, is_packed)?))
    }

    pub fn get(&mut self, lua: &Lua, path: &str) -> Outcome<Value> {
        values::read(lua, &self.find(path)?.1.view)
    }

    /// It writes all of the value, or nothing.
    pub fn set(&mut self, path: &str, value: &Value) -> Outcome<()> {
        let ((name, Part { view, bytes, .. }), given) = (self.find(path)?, Given::new(value));
        given.explain(view.set(&given), "variable", path, None)?;
        self.tell(|checker, _| checker.variable_written(name, bytes));
        Ok(())
    }
}
