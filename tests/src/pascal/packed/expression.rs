//! Expressions, in both spellings.

use super::{Routine, Selector, Type, Writer, field};
use crate::Generator;

#[derive(Clone)]
pub(super) struct Code {
    pub(super) nested: String,
    /// What stands for it once the steps have run.
    pub(super) stepwise: String,
}

/// A template, with an operand for each `@`.
pub(super) fn spell(template: &str, operands: &[Code]) -> Code {
    let fill = |spelling: fn(&Code) -> &str| {
        let operands = operands.iter().map(spelling).chain([""]);
        template.split('@').zip(operands).flat_map(|(text, operand)| [text, operand]).collect()
    };
    Code { nested: fill(|code| &code.nested), stepwise: fill(|code| &code.stepwise) }
}

impl Writer<'_> {
    /// Evaluates it now, into a variable of the type so named.
    fn step(&mut self, code: Code, ty: &str) -> Code {
        let name = self.name("o");
        self.operands.push(format!("var {name}: {ty}; "));
        self.steps.push(format!("{name} := {}; ", code.stepwise));
        Code { stepwise: name, ..code }
    }

    /// A variable or a component of one.
    pub(super) fn place(&mut self, wanted: Type, changes: bool, depth: usize) -> Option<Code> {
        let mut fitting = self.variables.clone();
        fitting.retain(|variable| variable.ty.holds(wanted) && !variable.is_constant);
        if !changes && (fitting.is_empty() || self.dice.chance(15)) {
            fitting = self.variables.iter().filter(|variable| variable.ty.holds(wanted)).cloned().collect();
        }
        let variable = self.dice.any(&fitting)?;
        let (mut code, mut ty) = (spell(&variable.name, &[]), variable.ty);
        while ty != wanted {
            let ways = Vec::from_iter(ty.components().iter().filter(|(_, part)| part.holds(wanted)));
            let &(selector, part) = self.dice.pick(&ways);
            code = match selector {
                Selector::Field(name) => spell(&field("@", name), &[code]),
                Selector::Index(low, high) if Type::NAMED.contains(&ty) => {
                    spell("@[@]", &[code, self.checked(low, high, depth)])
                }
                Selector::Index(low, high) => spell("@[@]", &[code, self.within(low, high, depth)]),
            };
            ty = part;
        }
        Some(code)
    }

    /// An integer that is seldom outside a range. It is for a use that then traps, as its step does.
    fn checked(&mut self, low: i32, high: i32, depth: usize) -> Code {
        if !self.dice.chance(self.risk) {
            return self.within(low, high, depth);
        }
        let code = spell("same(@)", &[self.within(low, high + 1, depth)]);
        self.step(code, &format!("{low}..{high}"))
    }

    pub(super) fn within(&mut self, low: i32, high: i32, depth: usize) -> Code {
        if depth == 0 || !self.dice.chance(50) {
            return spell(&self.dice.range(low..=high).to_string(), &[]);
        }
        let count = high - low + 1;
        let code = spell(&format!("({low} + abs(@) mod {count})"), &[self.integer(depth - 1)]);
        self.step(code, "integer")
    }

    /// A position in a string or a number of characters, which may be anything.
    pub(super) fn position(&mut self, depth: usize) -> Code {
        let (low, high) = self.dice.pick(&[(1, 4), (1, 4), (-1, 8), (0, 30), (250, 255)]);
        self.within(low, high, depth)
    }

    /// A call of a function that gives one of these types.
    pub(super) fn call(&mut self, results: &[Type], depth: usize) -> Option<Code> {
        let exists = |&(ty, is_var): &(Type, bool)| {
            let fits = |ty| self.variables.iter().any(|it| it.ty.holds(ty) && !(is_var && it.is_constant));
            ty.takes().into_iter().any(fits)
        };
        let fits =
            |routine: &&Routine| results.contains(&routine.result) && routine.parameters.iter().all(exists);
        let routines = Vec::from_iter(self.routines.iter().filter(fits).cloned());
        let Routine { name, parameters, .. } = self.dice.any(&routines)?;
        let argument = |&(ty, is_var): &(Type, bool)| {
            if !is_var && ty.is_small() {
                return self.value(ty, depth);
            }
            let mut types = ty.takes();
            let first = self.dice.below(types.len());
            types.rotate_left(first);
            types.into_iter().find_map(|ty| self.place(ty, is_var, depth)).expect("one exists")
        };
        let arguments = Vec::from_iter(parameters.iter().map(argument));
        Some(spell(&format!("{name}({})", vec!["@"; arguments.len()].join(", ")), &arguments))
    }

    /// A variable, or perhaps a call.
    fn operand(&mut self, ty: Type, depth: usize) -> Code {
        let call = (depth > 0 && self.dice.chance(50)).then(|| self.call(&[ty], depth - 1)).flatten();
        call.or_else(|| self.place(ty, false, depth)).expect("each type has a constant")
    }

    /// What can be assigned to a variable of this type.
    pub(super) fn value(&mut self, ty: Type, depth: usize) -> Code {
        match ty {
            Type::Integer => self.integer(depth),
            Type::Byte => self.checked(0, 255, depth + 1),
            Type::Digit => self.checked(0, 9, depth + 1),
            Type::Boolean => self.boolean(depth),
            Type::Short | Type::Medium | Type::Plain | Type::Long => self.text(depth),
            _ => {
                let code = self.part(|this| this.operand(ty, depth));
                self.step(code, &ty.name())
            }
        }
    }

    pub(super) fn integer(&mut self, depth: usize) -> Code {
        let code = self.part(|this| match this.dice.below(if depth == 0 { 5 } else { 11 }) {
            0 => spell("same(3)", &[]),
            1 | 2 => this.operand(Type::Byte, depth),
            3 => this.operand(Type::Digit, depth),
            4 | 5 => this.operand(Type::Integer, depth),
            6 => spell("length(@)", &[this.string(depth - 1)]),
            7 => spell("pos(@, @)", &[this.text(depth - 1), this.string(depth - 1)]),
            8 => spell("ord(@)", &[this.boolean(depth - 1)]),
            9 => spell("ord(@)", &[this.value(Type::Char, depth - 1)]),
            _ => spell("((@ + @) mod 1000)", &[this.integer(depth - 1), this.integer(depth - 1)]),
        });
        self.step(code, "integer")
    }

    pub(super) fn boolean(&mut self, depth: usize) -> Code {
        let code = self.part(|this| {
            let relation = format!("(@ {} @)", this.dice.pick(&["=", "<>", "<", "<=", ">", ">="]));
            match this.dice.below(if depth == 0 { 2 } else { 6 }) {
                0 => this.operand(Type::Boolean, depth),
                1 => spell("(not @)", &[this.operand(Type::Boolean, depth)]),
                2 => spell(&relation, &[this.value(Type::Name, depth), this.value(Type::Name, depth)]),
                _ => spell(&relation, &[this.string(depth), this.text(depth)]),
            }
        });
        self.step(code, "boolean")
    }

    /// A string, a character or an array of them.
    pub(super) fn text(&mut self, depth: usize) -> Code {
        let code = self.part(|this| match this.dice.below(10) {
            0 | 1 => Some(spell(&this.literal(200), &[])),
            2 => Some(this.operand(Type::Char, depth)),
            3 if this.dice.chance(50) => Some(this.operand(Type::Name, depth)),
            _ => None,
        });
        match code {
            Some(code) => self.step(code, "tText"),
            None => self.string(depth),
        }
    }

    pub(super) fn string(&mut self, depth: usize) -> Code {
        let inner = depth.saturating_sub(1);
        let code = self.part(|this| match this.dice.below(if depth == 0 { 1 } else { 16 }) {
            0..=2 => this.string_place(false, depth),
            3..=5 => this.call(&Type::STRINGS, inner).unwrap_or_else(|| this.string_place(false, depth)),
            6 | 7 => spell("(@ + @)", &[this.string(inner), this.text(inner)]),
            8 | 9 => {
                let template = this.dice.pick(&["(@ + @ + @)", "(@ + (@ + @))", "concat(@, @, @)"]);
                spell(template, &[this.text(inner), this.string(inner), this.text(inner)])
            }
            10 | 11 => {
                spell("copy(@, @, @)", &[this.string(inner), this.position(depth), this.position(depth)])
            }
            12 => spell(this.dice.pick(&["upcase(@)", "lowercase(@)"]), &[this.string(inner)]),
            13 => spell("stringofchar(@, @)", &[this.value(Type::Char, inner), this.position(depth)]),
            14 => {
                let template = this.dice.pick(&["hexstr(@, @)", "binstr(@, @)", "octstr(@, @)"]);
                spell(template, &[this.integer(inner), this.within(0, 12, depth)])
            }
            _ => spell("framed(@)", &[this.text(inner)]),
        });
        self.step(code, "tText")
    }

    pub(super) fn string_place(&mut self, changes: bool, depth: usize) -> Code {
        let ty = self.dice.pick(&Type::STRINGS);
        let is_declared =
            self.variables.iter().any(|variable| variable.ty.holds(ty) && !variable.is_constant);
        self.place(if is_declared { ty } else { Type::Short }, changes, depth)
            .expect("there is a short string")
    }

    /// The value that a string has now.
    pub(super) fn current(&mut self, string: &Code) -> Code {
        self.step(string.clone(), "tText")
    }
}
