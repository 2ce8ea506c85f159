//! Generates Pascal that tempts an optimiser: aliases, side effects, and arithmetic near its limits.
//!
//! Every program compiles, and every run ends, though perhaps in a trap. This module writes the
//! declarations. The exports take integers, and [`crate::session`] calls them after the main program.

/// Appends lines, which `|` separates.
macro_rules! emit {
    ($writer:expr, $($format:tt)*) => {{
        let text = format!($($format)*);
        $writer.lines.extend(text.split('|').map(String::from))
    }};
}

mod expression;
mod large;
mod loops;
mod packed;
mod statement;
mod types;

pub use large::large_data;
pub use loops::counted_loops;
pub use packed::{packed_data, stepwise};
use types::Type;

use crate::{Dice, Generator};

/// How deep loops nest, and so how many counters a block has.
const COUNTERS: usize = 3;

/// A program.
pub fn program(dice: &mut Dice) -> String {
    let mut types = vec![(12, Type::Integer)];
    types.extend(Type::OPTIONAL.iter().filter(|row| dice.chance(row.0)).map(|&(_, weight, ty)| (weight, ty)));
    let (risk, imports, recurses) = (dice.pick(&[0, 5, 15, 30, 50]), dice.chance(50), dice.chance(40));
    let (lines, variables, routines, blocks) = Default::default();
    let mut writer =
        Writer { dice, types, risk, imports, recurses, lines, names: 0, variables, routines, blocks };
    writer.program();
    writer.lines.join("\n") + "\n"
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    /// It is a constant, or bounds a loop or a recursion.
    read_only: bool,
}

#[derive(Clone)]
struct Routine {
    name: String,
    /// Each with whether it is a `var` parameter.
    parameters: Vec<(Variable, bool)>,
    result: Option<Type>,
    /// Its first parameter says how much deeper it may call itself.
    recursive: bool,
    /// Its body is being written, so a call of it is recursive.
    open: bool,
}

#[derive(Default)]
struct Block {
    result: Option<Type>,
    counters: Vec<String>,
    /// For each counter that is in use, its range if that is known.
    loops: Vec<Option<(i32, i32)>>,
    /// The label before its last statements, if it has one.
    label: Option<usize>,
    /// The labels that it declares.
    labels: Vec<usize>,
    /// Whether the innermost loop is one that `break` can leave.
    in_loop: bool,
}

struct Writer<'a> {
    dice: &'a mut Dice,
    /// The types that this program's variables have, with their weights.
    types: Vec<(usize, Type)>,
    /// How many in a hundred operations that could trap are left unguarded.
    risk: usize,
    imports: bool,
    recurses: bool,
    lines: Vec<String>,
    names: usize,
    variables: Vec<Variable>,
    routines: Vec<Routine>,
    /// The main program first.
    blocks: Vec<Block>,
}

impl Generator for Writer<'_> {
    fn dice(&mut self) -> &mut Dice {
        self.dice
    }
}

impl Writer<'_> {
    fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    fn block(&mut self) -> &mut Block {
        self.blocks.last_mut().expect("the main program is a block")
    }

    fn has(&self, ty: Type) -> bool {
        self.types.iter().any(|&(_, its)| its == ty)
    }

    fn declare(&mut self, prefix: &str, ty: Type, read_only: bool) -> Variable {
        let variable = Variable { name: format!("{prefix}{}", self.number()), ty, read_only };
        self.variables.push(variable.clone());
        variable
    }

    fn program(&mut self) {
        emit!(self, "program generated;");
        for (_, ty) in self.types.clone() {
            self.lines.extend(ty.definition().map(|definition| format!("type {definition};")));
        }
        if self.has(Type::Vector) {
            let table = self.declare("table", Type::Vector, true).name;
            emit!(self, "const {table}: vector = (3, -1, 4, 1, -5, 9, 200, 6);");
        }
        // The compiler refuses a constant that is out of range. Behind this, only the optimiser sees it.
        emit!(self, "function same(n: integer): integer; begin same := n end;");
        if self.imports {
            emit!(
                self,
                "function ask(n: integer): integer; external;|procedure poke(var n: integer); external;"
            );
            let parameter =
                |var| vec![(Variable { name: "n".into(), ty: Type::Integer, read_only: false }, var)];
            for (name, var, result) in [("ask", false, Some(Type::Integer)), ("poke", true, None)] {
                let parameters = parameter(var);
                self.routines.push(Routine {
                    name: name.into(),
                    parameters,
                    result,
                    recursive: false,
                    open: false,
                });
            }
        }
        self.body(None);
        emit!(self, "end.");
    }

    /// The declarations and statements of a block, all but its `end`.
    fn body(&mut self, result: Option<Type>) {
        let (level, labels_at, first_local) = (self.blocks.len(), self.lines.len(), self.variables.len());
        let label = self.part(|this| this.dice.chance(20)).then(|| self.number());
        self.blocks.push(Block { result, label, labels: Vec::from_iter(label), ..Block::default() });
        self.local_variables(level);
        let outer_routines = self.routines.len();
        for &percent in [&[90, 85, 80, 70, 50][..], &[35, 15], &[30], &[]][level] {
            self.maybe(percent, Self::routine);
        }
        if level == 0 {
            self.exports(outer_routines);
        }
        emit!(self, "begin");
        let locals = self.variables[first_local..].to_vec();
        for variable in locals.iter().filter(|variable| variable.ty == Type::Pointer) {
            emit!(self, "new({0}); {0}^.n := 1; {0}^.next := {0};", variable.name);
        }
        for variable in &locals {
            self.maybe(70, |this| this.initialise(variable));
        }
        if result.is_some() {
            self.set_result(0);
        }
        let length = if level == 0 { 12 } else { self.dice.pick(&[0, 1, 1, 2, 4, 6]) };
        self.statements(length, 3);
        self.lines.extend(label.map(|label| format!("{label}:")));
        for variable in &locals {
            self.maybe(if level == 0 { 85 } else { 20 }, |this| this.show(variable));
        }
        if result.is_some() {
            self.maybe(90, |this| this.set_result(3));
        }
        let labels = self.blocks.pop().expect("it was pushed above").labels;
        if !labels.is_empty() {
            let labels: Vec<_> = labels.iter().map(usize::to_string).collect();
            self.lines.insert(labels_at, format!("label {};", labels.join(", ")));
        }
        self.routines.truncate(outer_routines);
    }

    fn local_variables(&mut self, level: usize) {
        let local = |this: &mut Self, ty: Type| {
            let name = this.declare(if level == 0 { "g" } else { "v" }, ty, false).name;
            match ty {
                Type::Open => {
                    emit!(this, "var {name}: array[0..same({})] of integer;", this.dice.range(0..=5))
                }
                _ => emit!(this, "var {name}: {};", ty.name()),
            }
        };
        local(self, Type::Integer);
        for _ in 0..if level == 0 { 12 } else { 4 } {
            self.maybe(70, |this| match this.dice.weighted(&this.types) {
                Type::Function | Type::Conformant => {}
                Type::Open if level == 0 => {}
                ty => local(this, ty),
            });
        }
        // More scalars than the window of slot form holds.
        self.maybe(2, |this| (0..this.dice.pick(&[110, 270])).for_each(|_| local(this, Type::Integer)));
        let counters: Vec<_> = (0..COUNTERS).map(|_| self.declare("i", Type::Integer, true).name).collect();
        emit!(self, "var {}: integer;", counters.join(", "));
        self.block().counters = counters;
    }

    fn routine(&mut self) {
        let name = format!("p{}", self.number());
        let fits_a_parameter = self.has(Type::Function) && self.dice.chance(40);
        let recursive = !fits_a_parameter && self.recurses && self.dice.chance(35);
        let result = match self.dice.weighted(&self.types) {
            _ if fits_a_parameter => Some(Type::Integer),
            _ if self.dice.chance(40) => None,
            Type::Open | Type::Conformant | Type::Function | Type::Pointer | Type::Large => {
                Some(Type::Integer)
            }
            ty => Some(ty),
        };
        let (first_parameter, mut parameters, mut sections) = (self.variables.len(), Vec::new(), Vec::new());
        let mut add = |this: &mut Self, ty: Type, mode: &str, bounds_recursion: bool| {
            let variable = this.declare("a", ty, bounds_recursion || mode == "const ");
            sections.push(ty.parameter(mode, &variable.name));
            parameters.push((variable, mode == "var "));
        };
        if fits_a_parameter || recursive {
            add(self, Type::Integer, "", recursive);
        }
        for _ in 0..if fits_a_parameter { 0 } else { 3 } {
            self.maybe(55, |this| {
                let (ty, mode) =
                    (this.dice.weighted(&this.types), this.dice.pick(&["", "", "var ", "var ", "const "]));
                add(this, ty, if ty == Type::Conformant && mode == "const " { "" } else { mode }, false);
            });
        }
        let list = if sections.is_empty() { String::new() } else { format!("({})", sections.join("; ")) };
        match result {
            Some(ty) => emit!(self, "function {name}{list}: {};", ty.name()),
            None => emit!(self, "procedure {name}{list};"),
        }
        let index = self.routines.len();
        self.routines.push(Routine { name, parameters, result, recursive, open: true });
        self.body(result);
        emit!(self, "end;");
        self.routines[index].open = false;
        self.variables.truncate(first_parameter);
    }

    /// Exports some globals, and procedures that run on after the main program has ended or trapped.
    fn exports(&mut self, first_routine: usize) {
        // The main program has ended by then, so nothing may jump to it; and its pointers may be nil.
        if self.block().label.is_some() {
            return;
        }
        let takes_integers = |routine: &&Routine| {
            let plain = |(parameter, var): &(Variable, bool)| parameter.ty == Type::Integer && !var;
            routine.parameters.iter().all(plain)
                && !routine.recursive
                && routine.result.is_none_or(|ty| ty == Type::Integer)
        };
        let routines =
            self.routines[first_routine..].iter().filter(takes_integers).map(|routine| &routine.name);
        let globals =
            self.variables.iter().filter(|variable| variable.ty == Type::Integer && !variable.read_only);
        let names: Vec<_> = routines.chain(globals.take(2).map(|variable| &variable.name)).cloned().collect();
        self.maybe(60, |this| {
            for name in names {
                this.maybe(70, |this| emit!(this, "exports {name};"));
            }
            this.maybe(80, |this| {
                emit!(this, "procedure report;|var i: integer;|begin");
                let counters = std::mem::replace(&mut this.block().counters, vec!["i".into()]);
                for variable in this.variables.clone() {
                    this.maybe(80, |this| this.show(&variable));
                }
                this.block().counters = counters;
                emit!(this, "end;|exports report;");
            });
        });
    }

    fn set_result(&mut self, depth: usize) {
        let ty = self.block().result.expect("only a function has a result");
        emit!(self, "Result := {};", self.expression(ty, depth));
    }

    fn initialise(&mut self, variable: &Variable) {
        let (name, counter) = (&variable.name, self.block().counters[0].clone());
        let each = format!("for {counter} := low({name}) to high({name}) do {name}[{counter}]");
        match variable.ty {
            _ if variable.read_only => {}
            Type::Vector | Type::Offset | Type::Large | Type::Open | Type::Reals => {
                emit!(self, "{each} := {counter} * {} - 4;", self.dice.range(1..=5));
            }
            Type::Integer => emit!(self, "{name} := {};", self.within(-40, 40, 0)),
            Type::Matrix => emit!(self, "{each}[1] := {counter};"),
            ty => emit!(self, "{name} := {};", self.expression(ty, 0)),
        }
    }

    fn show(&mut self, variable: &Variable) {
        let (name, counter) = (&variable.name, self.block().counters[0].clone());
        let each = format!("for {counter} := low({name}) to high({name}) do");
        match variable.ty {
            Type::Vector | Type::Offset | Type::Open | Type::Bytes | Type::Reals => {
                emit!(self, "{each} write({name}[{counter}], ' ');");
            }
            Type::Large => emit!(self, "{each} if {name}[{counter}] mod 8 = 7 then write({counter});"),
            Type::Matrix => {
                emit!(self, "{each} write({0}[-1], {0}[0], {0}[1], {0}[2]);", format!("{name}[{counter}]"))
            }
            Type::Record => emit!(self, "write({name}.a, {name}.b, {name}.v[2], {name}.x);"),
            Type::Records => {
                emit!(self, "{each} write({0}.a, {0}.b, {0}.v[2]);", format!("{name}[{counter}]"))
            }
            Type::Pointer => emit!(self, "write({name}^.n, {name}^.next^.n);"),
            Type::Set => {
                emit!(self, "for {counter} := 0 to 40 do if {counter} in {name} then write({counter});")
            }
            Type::Colour => emit!(self, "write(ord({name}));"),
            Type::Conformant | Type::Function => {}
            _ => emit!(self, "write({name}, ' ');"),
        }
    }
}
