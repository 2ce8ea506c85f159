//! Expressions, variable accesses and calls.

use super::types::{Selector, Type};
use super::{Routine, Variable, Writer};
use crate::Generator;
use crate::pcode::{DIVISORS, EDGES};

pub(super) const COMPARISONS: &[&str] = &["<", "<=", ">", ">=", "=", "<>"];

type Maker<'a> = fn(&mut Writer<'a>, usize) -> String;

pub(super) fn literal(value: i32) -> String {
    match value {
        i32::MIN => "(-maxint - 1)".into(),
        _ if value < 0 => format!("({value})"),
        _ => value.to_string(),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn risks(&mut self) -> bool {
        self.dice.chance(self.risk)
    }

    /// A variable, or a component of one, of this type.
    pub(super) fn place(&mut self, ty: Type, to_write: bool, depth: usize) -> Option<String> {
        let ways = |(at, variable): (usize, &Variable)| {
            let components = variable.ty.components().iter().filter(move |way| way.1 == ty).map(|way| way.0);
            (variable.ty == ty).then_some(&[][..]).into_iter().chain(components).map(move |way| (at, way))
        };
        let allowed =
            self.variables.iter().enumerate().filter(|(_, variable)| !(to_write && variable.read_only));
        let ways: Vec<_> = allowed.flat_map(ways).collect();
        // What was declared last is nearest, and real code uses it most.
        let nearest = if self.dice.chance(40) { ways.len().saturating_sub(8) } else { 0 };
        let (at, way) = self.dice.any(&ways[nearest..])?;
        let Variable { name, ty, .. } = self.variables[at].clone();
        Some(way.iter().fold(name.clone(), |text, selector| match *selector {
            Selector::Field(field) => text + field,
            Selector::Index(low, high) => format!("{text}[{}]", self.index(low, high, depth)),
            Selector::Bounded => {
                let (index, more) = (self.varying(depth.saturating_sub(1)), 1 + u8::from(self.risks()));
                match ty {
                    Type::Open => format!("{text}[{index} mod (high({name}) + {more})]"),
                    _ => format!("{text}[{name}low + {index} mod ({name}high - {name}low + {more})]"),
                }
            }
        }))
    }

    /// An integer that is between the bounds, unless a risk is taken.
    pub(super) fn index(&mut self, low: i32, high: i32, depth: usize) -> String {
        match self.risks() {
            true if self.dice.chance(30) => self.varying(0),
            true => format!("same({})", self.within(low - 1, high + 1, depth)),
            false => self.within(low, high, depth),
        }
    }

    pub(super) fn within(&mut self, low: i32, high: i32, depth: usize) -> String {
        self.part(|this| {
            let (count, kind) = (high - low + 1, this.dice.below(5));
            let loops = this.block().loops.len();
            let running = this.dice.below(loops.max(1));
            match this.block().loops.get(running).copied().flatten() {
                Some((first, last)) if kind > 1 && last - first < count => {
                    let counter = this.block().counters[running].clone();
                    match kind {
                        2 => format!("({} - {counter})", literal(high + first)),
                        _ if low <= first && last <= high => counter,
                        _ => format!("({counter} + {})", literal(low - first)),
                    }
                }
                _ if kind == 0 || depth == 0 => literal(this.dice.range(low..=high)),
                _ if kind == 1 && count & (count - 1) == 0 => {
                    format!("(({} and {}) + {})", this.varying(depth - 1), count - 1, literal(low))
                }
                _ => format!("({} mod {count} + {})", this.varying(depth - 1), literal(low)),
            }
        })
    }

    fn small_number(&mut self) -> i32 {
        match self.risks() {
            true => self.dice.pick(EDGES),
            false if self.dice.chance(8) => self.dice.pick(&EDGES[..10]),
            false => self.dice.range(1..=16) % 16 * self.dice.pick(&[1, 1, 1, -1]),
        }
    }

    /// An integer that the compiler does not take for a constant.
    pub(super) fn varying(&mut self, depth: usize) -> String {
        let text = self.expression(Type::Integer, depth);
        let is_literal = !text.replace("maxint", "").contains(char::is_alphabetic);
        if is_literal { format!("same({text})") } else { text }
    }

    /// A value that can be assigned to a variable of this type. One of a structured type needs such a variable.
    pub(super) fn expression(&mut self, ty: Type, depth: usize) -> String {
        self.part(|this| {
            let deeper = depth.saturating_sub(1);
            let found =
                match this.dice.weighted(&[(2, 0), (6, 1), (depth.min(1) * 8, 2), (depth.min(1) * 3, 3)]) {
                    0 => None,
                    1 => this.place(ty, false, depth),
                    2 => this.operation(ty, deeper),
                    _ => this.call(Some(ty), deeper).or_else(|| this.operation(ty, deeper)),
                };
            found
                .or_else(|| this.constant(ty))
                .or_else(|| this.place(ty, false, 0))
                .unwrap_or("Result".into())
        })
    }

    fn constant(&mut self, ty: Type) -> Option<String> {
        let choices: &[&str] = match ty {
            Type::Integer => return Some(literal(self.small_number())),
            Type::Small => &["1", "0", "20", "(-20)", "(-3)"],
            Type::Byte => &["1", "0", "255", "128"],
            Type::Cardinal => &["1", "0", "2147483648", "4294967295", "77"],
            Type::Real if self.risks() => &["3e38", "1e-38", "0.0", "2147483648.0"],
            Type::Real => &["1.0", "0.5", "(-2.25)", "0.1", "100.0"],
            Type::Boolean => &["true", "false"],
            Type::Char => &["'a'", "'Z'", "'0'"],
            Type::Colour => &["red", "green", "grey"],
            Type::String => &["'ab'", "''", "'hello, world'", "'b'"],
            Type::Set => &["[]", "[1, 3]", "[0..40]", "[30..35, 2]"],
            _ => return None,
        };
        Some(self.dice.pick(choices).into())
    }

    fn operation(&mut self, ty: Type, depth: usize) -> Option<String> {
        let kind = self.dice.below(4);
        Some(match ty {
            Type::Integer => self.integer(depth),
            Type::Boolean => self.condition(depth),
            Type::Real => self.real(depth),
            Type::Small => self.index(-20, 20, depth + 1),
            Type::Byte if kind < 2 => self.index(0, 255, depth + 1),
            Type::Byte => format!("byte({})", self.varying(depth)),
            Type::Char => format!("chr({})", self.index(48, 122, depth + 1)),
            Type::Colour if self.risks() => format!("succ({})", self.place(ty, false, depth)?),
            Type::Colour => format!("colour({})", self.within(0, 3, depth + 1)),
            Type::Cardinal => {
                let (x, y) = (self.place(ty, false, depth), format!("cardinal({})", self.varying(depth)));
                let risky = self.risks();
                let operators: &[_] =
                    if risky { &["+", "-", "*", "div", "mod"] } else { &["xor", "or", "and"] };
                let tail = self.dice.pick(&["", "", " shr 3", " div 10", " mod 1000", " div 16"]);
                format!("(({} {} {y}){tail})", x.unwrap_or(y.clone()), self.dice.pick(operators))
            }
            Type::String if kind == 0 => {
                let (from, count) = (self.within(1, 5, depth), self.within(0, 9, depth));
                format!("copy({}, {from}, {count})", self.place(ty, false, 0)?)
            }
            Type::String => {
                let second = self.dice.pick(&[Type::String, Type::Char]);
                format!("({} + {})", self.place(ty, false, 0)?, self.expression(second, depth))
            }
            Type::Set if kind == 0 => {
                format!("[{}..{}, 7]", self.within(0, 40, depth), self.index(0, 40, depth))
            }
            Type::Set => {
                let (x, y) = (self.place(ty, false, 0)?, self.expression(ty, depth));
                format!("({x} {} {y})", self.dice.pick(&["+", "-", "*"]))
            }
            _ => return None,
        })
    }

    /// An integer that can be multiplied by another such.
    fn factor(&mut self, depth: usize) -> String {
        match self.dice.below(3) {
            _ if self.risks() => self.varying(depth),
            0 => format!("same({})", self.within(-20, 20, depth + 1)),
            _ => format!("({} mod {})", self.varying(depth), self.dice.pick(&[100, 128, 1000])),
        }
    }

    fn integer(&mut self, depth: usize) -> String {
        let makers: [(usize, Maker<'a>); 8] = [
            (10, |this, depth| {
                let mut pair = [this.varying(depth), this.expression(Type::Integer, depth)];
                pair.rotate_left(this.dice.below(2));
                format!("({} {} {})", pair[0], this.dice.pick(&["+", "-"]), pair[1])
            }),
            (4, |this, depth| match this.dice.chance(50) {
                true => format!("({} * {})", this.factor(depth), this.factor(depth)),
                false => format!("({} * {})", this.factor(depth), literal(this.small_number())),
            }),
            (5, Self::division),
            (2, |this, depth| {
                format!("{}({})", this.dice.pick(&["abs", "succ", "pred", "0 - "]), this.varying(depth))
            }),
            (2, |this, depth| {
                let (x, y) = (this.varying(depth), this.expression(Type::Integer, depth));
                match this.dice.pick(&["and", "or", "xor", "min", "max", "shr", "shl", "not", "-"]) {
                    name @ ("min" | "max") => format!("{name}({x}, {y})"),
                    shift @ ("shr" | "shl") => {
                        format!("(({x} {shift} {}) and 65535)", this.within(0, 31, depth))
                    }
                    sign @ ("not" | "-") => format!("({sign} {x})"),
                    operator => format!("({x} {operator} {y})"),
                }
            }),
            (1, |this, depth| {
                format!("{}({})", this.dice.pick(&["sqr", "shortint", "word"]), this.factor(depth))
            }),
            (5, |this, depth| {
                let ty = this.dice.weighted(&this.types);
                let Some(place) = this.place(ty, false, depth) else { return this.varying(depth) };
                match ty {
                    Type::Small | Type::Byte => place,
                    Type::Cardinal => format!("integer({place} shr 12)"),
                    Type::Boolean | Type::Char | Type::Colour => format!("ord({place})"),
                    Type::Real => format!("{}({place})", this.dice.pick(&["trunc", "round"])),
                    Type::String => format!("(length({place}) + pos('b', {place}))"),
                    Type::Function => format!("{place}({})", this.varying(depth)),
                    _ => this.varying(depth),
                }
            }),
            (1, |this, depth| format!("ord({})", this.comparison(depth))),
        ];
        let text = self.dice.weighted(&makers)(self, depth);
        if text.starts_with("0 - ") { format!("({text})") } else { text }
    }

    fn division(&mut self, depth: usize) -> String {
        let (dividend, operator) = (self.varying(depth), self.dice.pick(&["div", "mod"]));
        let divisor = match self.dice.pick(DIVISORS) {
            _ if self.risks() => self.varying(depth),
            _ if self.dice.chance(25) => self.within(1, 9, depth + 1),
            divisor => literal(if operator == "mod" { divisor.abs() } else { divisor }),
        };
        format!("({dividend} {operator} {divisor})")
    }

    fn real(&mut self, depth: usize) -> String {
        let x =
            self.place(Type::Real, false, depth).unwrap_or_else(|| format!("({} / 4)", self.factor(depth)));
        let y = self.expression(Type::Real, depth);
        match self.dice.below(7) {
            0 => format!("({} / 8)", self.factor(depth)),
            1 => format!("({y} {} {x} * 0.3)", self.dice.pick(&["+", "-"])),
            2 if self.risks() => format!("({y} / {x})"),
            2 => format!("{}({x})", self.dice.pick(&["abs", "sin", "arctan"])),
            3 => format!("sqrt(abs({x}))"),
            _ => format!("({x} {} {y})", self.dice.pick(&["+", "-", "*"])),
        }
    }

    fn comparison(&mut self, depth: usize) -> String {
        let (ty, operator) = (self.dice.weighted(&self.types), self.dice.pick(COMPARISONS));
        match (ty, self.place(ty, false, depth)) {
            (
                Type::Real | Type::Char | Type::Colour | Type::String | Type::Cardinal | Type::Boolean,
                Some(x),
            ) => {
                format!("({x} {operator} {})", self.expression(ty, depth))
            }
            (Type::Pointer, Some(x)) => format!("({x} = {})", self.expression(ty, 0)),
            (Type::Set, Some(x)) if operator.len() == 1 => {
                format!("({} in {x})", self.within(-1, 41, depth + 1))
            }
            (Type::Set, Some(x)) => format!("({x} {operator} {})", self.expression(ty, depth)),
            _ => format!("({} {operator} {})", self.varying(depth), self.expression(Type::Integer, depth)),
        }
    }

    pub(super) fn condition(&mut self, depth: usize) -> String {
        self.part(|this| match this.dice.below(if depth == 0 { 7 } else { 10 }) {
            0..=4 => this.comparison(depth),
            5 => format!("odd({})", this.varying(depth)),
            6 => format!("({} in [0, 2..5, 9])", this.varying(depth)),
            7 => format!("(not {})", this.expression(Type::Boolean, depth)),
            _ => {
                let (x, y) = (this.condition(depth - 1), this.expression(Type::Boolean, depth));
                format!("({x} {} {y})", this.dice.pick(&["and", "or", "and", "or", "xor"]))
            }
        })
    }

    /// A call of a routine with this result, if one can be called from here.
    pub(super) fn call(&mut self, result: Option<Type>, depth: usize) -> Option<String> {
        let fitting = self.routines.iter().filter(|routine| routine.result == result && !routine.open);
        let callee = self.dice.any(&fitting.cloned().collect::<Vec<_>>())?;
        self.call_of(&callee, depth)
    }

    pub(super) fn call_of(&mut self, callee: &Routine, depth: usize) -> Option<String> {
        let argument = |(at, (parameter, var)): (usize, &(Variable, bool))| match parameter.ty {
            _ if at == 0 && callee.open => Some(format!("{} - 1", parameter.name)),
            _ if at == 0 && callee.recursive => Some(self.within(0, 2, depth)),
            Type::Function => self.function_argument(),
            Type::Open | Type::Conformant => {
                let ty = self.dice.pick(&[Type::Vector, Type::Vector, Type::Offset, parameter.ty]);
                // The standard lets a conformant array be passed on only as a variable.
                let may_pass = *var || ty != Type::Conformant;
                self.place(if may_pass { ty } else { Type::Vector }, *var, 0)
            }
            ty if *var => self.place(ty, true, depth),
            ty if self.constant(ty).is_some() || self.place(ty, false, 0).is_some() => {
                Some(self.expression(ty, depth))
            }
            _ => None,
        };
        let arguments = callee.parameters.iter().enumerate().map(argument).collect::<Option<Vec<_>>>()?;
        Some(if arguments.is_empty() {
            callee.name.clone()
        } else {
            format!("{}({})", callee.name, arguments.join(", "))
        })
    }

    fn function_argument(&mut self) -> Option<String> {
        let fits = |routine: &&Routine| {
            let takes_an_integer =
                matches!(&routine.parameters[..], [(n, false)] if n.ty == Type::Integer && !n.read_only);
            takes_an_integer
                && routine.result == Some(Type::Integer)
                && !routine.open
                && routine.name != "ask"
        };
        let mut names: Vec<_> =
            self.routines.iter().filter(fits).map(|routine| routine.name.clone()).collect();
        names.extend(self.place(Type::Function, false, 0));
        self.dice.any(&names).or(Some("same".into()))
    }
}
