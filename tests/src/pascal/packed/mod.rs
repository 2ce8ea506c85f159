//! Generates Pascal on packed data: strings, bytes, and routines that alias and change their callers' operands.
//!
//! Each statement is written twice on its line. With `stepwise` defined, every operand goes to a variable of its
//! own, from left to right. That spelling needs no temporaries and has no overlap, so it says what the other means.
//! A program sets every variable before it reads it. This module writes the declarations.

mod expression;
mod statement;
mod types;

use types::{Selector, Type};

use crate::{Dice, Generator};

/// A program. It ends, though perhaps in a trap.
pub fn packed_data(dice: &mut Dice) -> String {
    let (has_long_strings, risk) = (dice.chance(40), dice.pick(&[0, 0, 10]));
    let mut types = vec![Type::Short, Type::Medium];
    types
        .extend(Type::NAMED.into_iter().chain(Type::FORMAL).chain([Type::Sized]).filter(|_| dice.chance(35)));
    let (lines, variables, routines, steps, operands) = Default::default();
    let mut writer =
        Writer { dice, has_long_strings, risk, types, names: 0, lines, variables, routines, steps, operands };
    writer.program();
    writer.lines.join("\n") + "\n"
}

/// The same program with one operation to a statement, on the same lines.
pub fn stepwise(text: &str) -> String {
    format!("{{$define stepwise}}{text}")
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    is_constant: bool,
}

#[derive(Clone)]
struct Routine {
    name: String,
    /// Each with whether it is a `var` parameter.
    parameters: Vec<(Type, bool)>,
    result: Type,
}

struct Writer<'a> {
    dice: &'a mut Dice,
    has_long_strings: bool,
    /// How many in a hundred operations that could trap are left unguarded.
    risk: usize,
    /// The types that this program favours.
    types: Vec<Type>,
    names: usize,
    lines: Vec<String>,
    variables: Vec<Variable>,
    routines: Vec<Routine>,
    /// The assignments that come before the current statement when it is stepwise.
    steps: Vec<String>,
    /// The declarations of the variables that the steps of this block assign to.
    operands: Vec<String>,
}

impl Generator for Writer<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Writer<'_> {
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn program(&mut self) {
        emit!(self, "{{$mode objfpc}}");
        for ty in Type::NAMED {
            emit!(self, "type {} = {};", ty.name(), ty.definition(self.has_long_strings));
        }
        emit!(self, "type tText = string[{}];", if self.has_long_strings { 3000 } else { 255 });
        emit!(self, "function same(n: integer): integer; begin same := n end;");
        emit!(self, "function framed(const s: tMedium): tMedium; begin Result := '<' + s + '>' end;");
        for ty in Type::NAMED {
            let (name, value) = (format!("c{ty:?}"), self.part(|this| this.constant(ty)));
            emit!(self, "const {name}: {} = {value};", ty.name());
            self.variables.push(Variable { name, ty, is_constant: true });
        }
        self.block(0, 0);
        emit!(self, "end.");
    }

    fn constant(&mut self, ty: Type) -> String {
        match (ty, ty.components()) {
            (Type::Integer | Type::Byte, _) => self.dice.range(0..=255).to_string(),
            (Type::Digit, _) => self.dice.range(0..=9).to_string(),
            (Type::Char, _) => self.dice.pick(&["'a'", "'Z'", "'7'", "#200"]).into(),
            (Type::Boolean, _) => self.dice.chance(50).to_string(),
            (Type::Name, _) => "'nAme5'".into(),
            (Type::Short, _) => self.literal(5),
            (Type::Medium, _) => self.literal(22),
            (_, []) => self.literal(200),
            (_, &[(Selector::Index(low, high), element)]) => {
                format!("({})", Vec::from_iter((low..=high).map(|_| self.constant(element))).join(", "))
            }
            (_, fields) => {
                let fields = fields.iter().map(|&(selector, ty)| match selector {
                    Selector::Field(name) => format!("{name}: {}", self.constant(ty)),
                    Selector::Index(..) => unreachable!("an array has one kind of component"),
                });
                let tag = if ty == Type::Tagged { "k: true; " } else { "" };
                format!("({tag}{})", Vec::from_iter(fields).join("; "))
            }
        }
    }

    fn literal(&mut self, most: usize) -> String {
        let length = self.dice.pick(&[2, 0, 3, 4, 5, 9, 22, 140]).min(most);
        let letters = "aB3cD-e7Fg".chars().cycle().skip(self.dice.below(10));
        format!("'{}'", String::from_iter(letters.take(length)))
    }

    /// All but its `end`. The variables from `first` on are shown at the end.
    fn block(&mut self, level: usize, first: usize) {
        let (outer_routines, mut start) = (self.routines.len(), Vec::new());
        let mut local = |this: &mut Self, ty: Type| {
            let mut name = this.name("v");
            if ty == Type::Sized {
                emit!(this, "var {name}: {};", ty.denoter(&name));
                start.extend((1..=5).map(|at| format!("{name}[{at}] := {};", 50 * at)));
            } else {
                let is_on_heap = this.dice.chance(15);
                emit!(this, "var {name}: {}{};", if is_on_heap { "^" } else { "" }, ty.name());
                if is_on_heap {
                    start.push(format!("new({name});"));
                    name += "^";
                }
                start.push(format!("{name} := c{ty:?};"));
            }
            this.variables.push(Variable { name, ty, is_constant: false });
        };
        if level == 0 {
            local(self, Type::Short);
        }
        for _ in 0..if level == 0 { 9 } else { 2 } {
            self.maybe(75, |this| match this.dice.pick(&this.types) {
                Type::Sized if level == 0 => {}
                ty if Type::FORMAL.contains(&ty) => local(this, ty.takes()[0]),
                ty => local(this, ty),
            });
        }
        for &percent in [&[90, 85, 80, 60][..], &[30], &[]][level] {
            self.maybe(percent, |this| this.routine(level + 1));
        }
        let operands_at = self.lines.len();
        emit!(self, "|begin");
        self.lines.append(&mut start);
        if let Some(result) = self.variables[first..].iter().find(|variable| variable.name == "Result") {
            emit!(self, "Result := c{:?};", result.ty);
        }
        for _ in 0..if level == 0 { 14 } else { 3 } {
            self.maybe(80, Self::statement);
        }
        for Variable { name, ty, is_constant } in self.variables.clone().into_iter().skip(first) {
            if !is_constant {
                self.maybe(if level == 0 { 95 } else { 40 }, |this| {
                    emit!(this, "writeln({});", leaves(&name, ty).join(", ' ', "))
                });
            }
        }
        let operands = std::mem::take(&mut self.operands).concat();
        self.lines[operands_at] = format!("{{$ifdef stepwise}}{operands}{{$endif}}");
        self.routines.truncate(outer_routines);
    }

    fn routine(&mut self, level: usize) {
        let (name, outer) = (self.name("f"), self.variables.clone());
        self.variables.retain(|variable| variable.name != "Result");
        let (first, mut parameters, mut sections) = (self.variables.len(), Vec::new(), Vec::new());
        for _ in 0..3 {
            self.maybe(55, |this| {
                let scalar = this.dice.pick(&[Type::Byte, Type::Char, Type::Boolean, Type::Digit]);
                let ty = Some(this.dice.pick(&this.types)).filter(|&ty| ty != Type::Sized);
                let ty = ty.filter(|_| this.dice.chance(75)).unwrap_or(scalar);
                let (name, is_var) = (this.name("a"), this.dice.chance(55));
                sections.push(format!("{}{name}: {}", if is_var { "var " } else { "" }, ty.denoter(&name)));
                parameters.push((ty, is_var));
                this.variables.push(Variable { name, ty, is_constant: false });
            });
        }
        let other = Some(self.dice.pick(&self.types)).filter(|ty| Type::NAMED.contains(ty));
        let result = self.dice.pick(&[Type::Short, Type::Medium, Type::Integer, other.unwrap_or(Type::Char)]);
        emit!(self, "function {name}({}): {};", sections.join("; "), result.name());
        self.variables.push(Variable { name: "Result".into(), ty: result, is_constant: false });
        self.block(level, first);
        emit!(self, "end;");
        self.variables = outer;
        self.routines.push(Routine { name, parameters, result });
    }
}

fn field(whole: &str, name: &str) -> String {
    format!("{whole}{}{name}", if name.starts_with('[') { "" } else { "." })
}

/// Every scalar and string in a variable.
fn leaves(name: &str, ty: Type) -> Vec<String> {
    let within = |&(selector, part): &(Selector, Type)| match selector {
        Selector::Field(its) => leaves(&field(name, its), part),
        Selector::Index(low, high) => {
            (low..=high).flat_map(|at| leaves(&format!("{name}[{at}]"), part)).collect()
        }
    };
    if ty.components().is_empty() {
        vec![name.into()]
    } else {
        ty.components().iter().flat_map(within).collect()
    }
}
