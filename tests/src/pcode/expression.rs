//! Expressions, addresses and calls.

use super::{Habit, INTEGER, MATRIX, Procedure, Shape, Style, Variable, Writer};
use crate::Generator;

/// Where immediates change their width, and where arithmetic overflows.
pub(crate) const EDGES: &[i32] = &[
    127,
    128,
    -128,
    -129,
    255,
    256,
    32767,
    32768,
    -32768,
    -32769,
    46341,
    65536,
    1 << 30,
    i32::MAX,
    i32::MIN,
];
pub(crate) const DIVISORS: &[i32] = &[2, 3, 4, 7, 8, 10, 16, 256, 1000, 65536, 1, -2, -5];
const COMPARISONS: &[&str] = &["les", "leq", "grt", "geq", "equ", "neq"];

type Maker<'a> = fn(&mut Writer<'a>, usize);

impl<'a> Writer<'a> {
    pub(super) fn risks(&mut self) -> bool {
        self.dice.chance(self.risk)
    }

    pub(super) fn variable(&mut self, wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let fitting: Vec<_> = self.variables.iter().copied().filter(wanted).collect();
        self.dice.any(&fitting)
    }

    pub(super) fn constant(&mut self, ty: char) {
        let text = match ty {
            'r' if self.risks() => self.dice.pick(&["3e38", "1e-40", "-0.0", "2147483648.0"]).into(),
            'r' => self.dice.pick(&["1.0", "0.5", "-2.25", "0.1", "3.14159", "100.0", "0.0"]).into(),
            'b' => self.dice.pick(&["t", "f", "true", "false"]).into(),
            'c' => self.dice.pick(&["'a'", "'Z'", "'0'", "66", "'\\n'"]).into(),
            _ if self.risks() => self.dice.pick(EDGES).to_string(),
            _ if self.dice.chance(10) => self.dice.pick(&EDGES[..10]).to_string(),
            _ => (self.dice.range(1..=16) % 16 * self.dice.pick(&[1, 1, 1, -1])).to_string(),
        };
        emit!(self, "ldc {ty} {text}");
    }

    fn is_absolute(&mut self, variable: Variable) -> bool {
        variable.level == 0 && self.dice.chance(if self.has(Habit::Absolute) { 90 } else { 40 })
    }

    /// Schemes 11, 35 and 36.
    pub(super) fn address(&mut self, variable: Variable) {
        let (links, offset) = (self.frame.level - variable.level, variable.offset);
        match variable.by_reference {
            true => emit!(self, "lod a {links} {offset}"),
            false if self.is_absolute(variable) => emit!(self, "ldc a {offset}"),
            false => emit!(self, "lda {links} {offset}"),
        }
    }

    /// The type letter of a variable of one cell, and whether to reach it through its address.
    fn access(&mut self, variable: Variable) -> (char, bool) {
        let ty = if let Shape::Scalar(ty) = variable.shape { ty } else { 'a' };
        (ty, self.dice.chance(if self.style == Style::Book { 80 } else { 15 }) || variable.by_reference)
    }

    pub(super) fn load(&mut self, variable: Variable) {
        match self.access(variable) {
            (ty, true) => {
                self.address(variable);
                emit!(self, "ind {ty}");
            }
            (ty, _) if self.is_absolute(variable) => emit!(self, "ldo {ty} {}", variable.offset),
            (ty, _) => emit!(self, "lod {ty} {} {}", self.frame.level - variable.level, variable.offset),
        }
    }

    pub(super) fn assign(&mut self, variable: Variable, value: impl FnOnce(&mut Self)) {
        let (ty, indirect) = self.access(variable);
        if indirect {
            self.address(variable);
        }
        value(self);
        match indirect {
            true => emit!(self, "sto {ty}"),
            false if self.is_absolute(variable) => emit!(self, "sro {ty} {}", variable.offset),
            false => emit!(self, "str {ty} {} {}", self.frame.level - variable.level, variable.offset),
        }
    }

    /// A variable that is a scalar of this type, or has such components.
    pub(super) fn holder(&mut self, ty: char, to_write: bool) -> Option<Variable> {
        self.variable(|variable| match variable.shape {
            Shape::Scalar(its) | Shape::Array(its, _) => its == ty && !(to_write && variable.guarded),
            Shape::Routine => false,
            _ => ty == 'i',
        })
    }

    /// Schemes 17 to 26: the address of a scalar in a variable.
    pub(super) fn component(&mut self, variable: Variable, depth: usize) {
        self.address(variable);
        match variable.shape {
            Shape::Array(_, bounds) => {
                let (mut stride, mut subtracted) = (variable.shape.cells(), 0);
                for &(low, high) in bounds {
                    stride /= high - low + 1;
                    subtracted += low * stride;
                    self.index(low, high, depth);
                    emit!(self, "ixa {stride}");
                }
                if subtracted != 0 || self.style == Style::Book {
                    emit!(self, "dec a {subtracted}");
                }
            }
            Shape::Record => emit!(self, "inc a {}", self.dice.range(0..=2)),
            Shape::Pointer => {
                emit!(self, "ind a");
                for _ in 0..self.dice.below(3) {
                    emit!(self, "inc a 1|ind a");
                }
                self.lines.extend((self.style == Style::Strict).then(|| "chknil".into()));
            }
            Shape::Described => {
                emit!(self, "dpl i|ind i|ldc i 0");
                self.index(MATRIX[0].0, MATRIX[0].1, depth);
                emit!(self, "add i|ldd 7|mul i");
                self.index(MATRIX[1].0, MATRIX[1].1, depth);
                emit!(self, "add i|ixa 1|sli a");
            }
            Shape::Scalar(_) | Shape::Routine => {}
        }
    }

    fn index(&mut self, low: i32, high: i32, depth: usize) {
        let risky = self.risks();
        match risky {
            true => self.within(low - 1, high + 1, depth),
            false => self.within(low, high, depth),
        }
        if self.dice.chance(60) || risky && !self.has(Habit::Unchecked) {
            emit!(self, "chk {low} {high}");
        }
    }

    /// An integer between the bounds.
    pub(super) fn within(&mut self, low: i32, high: i32, depth: usize) {
        self.part(|this| {
            let (count, kind) = (high - low + 1, this.dice.below(4));
            let running = this.dice.below(this.frame.loops.len().max(1));
            match this.frame.loops.get(running) {
                Some(&(first, last)) if kind > 1 && last - first < count => {
                    this.load(this.frame.counters[running]);
                    if first < low || last > high {
                        emit!(this, "inc i {}", low - first);
                    }
                }
                _ if kind == 0 || depth == 0 => emit!(this, "ldc i {}", this.dice.range(low..=high)),
                _ => {
                    this.expression('i', depth - 1);
                    match this.style {
                        Style::Strict => emit!(this, "ldc i {count}|emod"),
                        _ => emit!(this, "ldc i {count}|mod|inc i {count}|ldc i {count}|mod"),
                    }
                    emit!(this, "ldc i {low}|add i");
                }
            }
        });
    }

    pub(super) fn expression(&mut self, ty: char, depth: usize) {
        self.part(|this| {
            match this.dice.weighted(&[(2, 0), (5, 1), (depth.min(1) * 8, 2), (depth.min(1) * 2, 3)]) {
                0 => this.constant(ty),
                1 => match this.holder(ty, false) {
                    Some(variable @ Variable { shape: Shape::Scalar(_), .. }) => this.load(variable),
                    Some(variable) => {
                        this.component(variable, depth);
                        emit!(this, "ind {ty}");
                    }
                    None if ty == 'b' => this.boolean(0),
                    None => this.constant(ty),
                },
                2 => match ty {
                    'i' => this.integer(depth - 1),
                    'r' => this.real(depth - 1),
                    'b' => this.boolean(depth - 1),
                    _ => {
                        this.within(65, 90, depth);
                        emit!(this, "conv i c|{} c 1", this.dice.pick(&["inc", "dec"]));
                    }
                },
                _ if this.call(Some(ty), depth - 1) => {}
                _ => this.expression(ty, depth - 1),
            }
        });
    }

    fn operation(&mut self, ty: char, depth: usize, mnemonics: &[&str]) {
        self.expression(ty, depth);
        self.expression(ty, depth);
        emit!(self, "{} {ty}", self.dice.pick(mnemonics));
    }

    /// An integer that can be multiplied by another such.
    fn factor(&mut self, depth: usize) {
        self.expression('i', depth);
        if !self.risks() {
            emit!(self, "ldc i {}|mod", self.dice.pick(&[100, 128, 1000]));
        }
    }

    fn integer(&mut self, depth: usize) {
        let extended = usize::from(self.style == Style::Strict);
        let makers: [(usize, Maker<'a>); 11] = [
            (10, |this, depth| this.operation('i', depth, &["add", "sub"])),
            (4, |this, depth| {
                this.factor(depth);
                this.factor(depth);
                emit!(this, "mul i");
            }),
            (4, Self::division),
            (3, |this, depth| {
                this.expression('i', depth);
                emit!(this, "{}", this.dice.pick(&["neg i", "inc i 1", "dec i 1", "inc i 200", "dec i -3"]));
            }),
            (1, |this, depth| {
                this.factor(depth);
                emit!(this, "dpl i|{} i", this.dice.pick(&["mul", "add", "sub"]));
            }),
            (1, |this, depth| {
                let from = this.dice.pick(&['b', 'c', 'r']);
                this.expression(from, depth);
                emit!(this, "conv {from} i");
            }),
            (1, |this, depth| {
                this.choose(depth, |this| this.expression('i', depth), |this| this.expression('i', depth));
            }),
            (1, |this, depth| {
                // C's assignment, which has a value.
                let target = this.variable(|v| v.shape == INTEGER && !v.guarded && !v.by_reference);
                let target = target.expect("each frame has an integer");
                this.expression('i', depth);
                emit!(this, "dpl i|str i {} {}", this.frame.level - target.level, target.offset);
            }),
            (1, |this, depth| {
                this.expression('i', depth);
                this.expression('i', depth);
                emit!(this, "{}", this.dice.pick(&["sli i", "pop"]));
            }),
            (2, Self::call_routine),
            (4 * extended, |this, depth| {
                this.expression('i', depth);
                this.expression('i', depth);
                let wrapping =
                    ["add w", "sub w", "mul w", "and i", "or i", "xor i", "shl i", "shr i", "not i|sli i"];
                let checked = ["add u", "sub u", "mul u", "div u", "mod u", "abs i|sli i", "les u", "geq u"];
                let risky = this.risks();
                emit!(this, "{}", this.dice.pick(if risky { &checked[..] } else { &wrapping }));
                if !this.risks() {
                    emit!(this, "ldc i 65535|and i");
                }
            }),
        ];
        self.dice.weighted(&makers)(self, depth);
    }

    fn division(&mut self, depth: usize) {
        self.expression('i', depth);
        let divisor = self.dice.pick(DIVISORS);
        match self.dice.below(4) {
            _ if self.risks() => self.expression('i', depth),
            3 => self.within(1, 9, depth),
            _ => emit!(self, "ldc i {divisor}"),
        }
        let remainder = if self.style == Style::Strict && divisor > 0 { "emod" } else { "mod" };
        emit!(self, "{}", self.dice.pick(&["div i", "mod", remainder]));
    }

    /// C's `?:`, whose arms meet with a value on the stack.
    fn choose(&mut self, depth: usize, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        self.expression('b', depth + 1);
        self.branch(yes, no);
    }

    /// Scheme 12, after its condition.
    pub(super) fn branch(&mut self, yes: impl FnOnce(&mut Self), no: impl FnOnce(&mut Self)) {
        let (otherwise, end) = (self.label(), self.label());
        emit!(self, "fjp {otherwise}");
        yes(self);
        emit!(self, "ujp {end}|{otherwise}:");
        no(self);
        emit!(self, "{end}:");
    }

    fn real(&mut self, depth: usize) {
        match self.dice.below(6) {
            0 | 1 => self.operation('r', depth, &["add", "sub"]),
            2 => self.operation('r', depth, &["mul"]),
            3 if self.risks() => self.operation('r', depth, &["div"]),
            3 => {
                self.expression('r', depth);
                let steps =
                    ["neg r", "ldc r 3.0|div r", "inc r 2", "abs r|sqrt", "sin", "atan", "round|conv i r"];
                emit!(self, "{}", self.dice.pick(&steps[..if self.style == Style::Strict { 7 } else { 3 }]));
            }
            _ => {
                self.factor(depth);
                emit!(self, "conv i r");
            }
        }
    }

    pub(super) fn boolean(&mut self, depth: usize) {
        match self.dice.below(if depth == 0 { 6 } else { 10 }) {
            0..=4 => self.operation('i', depth, COMPARISONS),
            5 => {
                let ty = self.dice.pick(&['r', 'c', 'b']);
                self.operation(ty, depth, COMPARISONS);
            }
            6 => {
                self.expression('b', depth);
                emit!(self, "not");
            }
            7 => self.choose(depth - 1, |this| this.expression('b', depth), |this| emit!(this, "ldc b f")),
            _ => {
                self.expression('b', depth);
                self.expression('b', depth);
                emit!(self, "{}", self.dice.pick(&["and", "or", "xor"]));
            }
        }
    }

    /// Calls a procedure with this result, if there is one.
    pub(super) fn call(&mut self, result: Option<char>, depth: usize) -> bool {
        let callable = |procedure: &&Procedure| {
            procedure.result == result
                && (procedure.recursive || !procedure.open)
                && procedure.parameters.iter().all(|parameter| self.can_pass(parameter))
        };
        let callable: Vec<_> = self.procedures.iter().filter(callable).cloned().collect();
        let Some(callee) = self.dice.any(&callable) else { return false };
        if !callee.open {
            self.enter(&callee, depth);
            return true;
        }
        self.load(callee.parameters[0]);
        emit!(self, "ldc i 0|grt i");
        self.branch(
            |this| this.enter(&callee, depth),
            |this| result.into_iter().for_each(|ty| this.constant(ty)),
        );
        true
    }

    fn can_pass(&self, parameter: &Variable) -> bool {
        match parameter.shape {
            Shape::Scalar(_) if !parameter.by_reference => true,
            Shape::Routine if !self.routines().is_empty() => true,
            shape => self.variables.iter().any(|variable| variable.shape == shape && !variable.guarded),
        }
    }

    fn routines(&self) -> Vec<Procedure> {
        let fits = |procedure: &&Procedure| {
            let takes_an_integer =
                matches!(procedure.parameters[..], [Variable { shape: INTEGER, by_reference: false, .. }]);
            takes_an_integer && procedure.result == Some('i') && !procedure.recursive && !procedure.open
        };
        self.procedures.iter().filter(fits).cloned().collect()
    }

    /// Scheme 29.
    fn enter(&mut self, callee: &Procedure, depth: usize) {
        emit!(self, "mst {}", self.frame.level - callee.level);
        let mut cells = 0;
        for &parameter in &callee.parameters {
            cells += if parameter.by_reference { 1 } else { parameter.shape.cells() };
            match parameter.guarded {
                true if callee.open => {
                    self.load(parameter);
                    emit!(self, "dec i 1");
                }
                true => self.within(0, 2, depth),
                false => self.argument(parameter, depth),
            }
        }
        if self.has(Habit::ExtraArguments) && self.dice.chance(30) {
            emit!(self, "ldc i 77");
            cells += 1;
        }
        emit!(self, "cup {cells} {}", callee.label);
        if callee.leaves_junk && self.dice.chance(50) {
            emit!(self, "pop");
        }
    }

    /// Schemes 31 to 33.
    fn argument(&mut self, parameter: Variable, depth: usize) {
        let like_it = self.variable(|variable| variable.shape == parameter.shape && !variable.guarded);
        match (parameter.shape, parameter.by_reference, like_it) {
            (Shape::Scalar(ty), false, _) => self.expression(ty, depth),
            (Shape::Scalar(ty), true, _) => {
                let holder = self.holder(ty, true).expect("`can_pass` saw one");
                self.component(holder, depth);
            }
            (_, true, Some(variable)) => self.address(variable),
            (shape, _, Some(variable)) => {
                self.address(variable);
                emit!(self, "movs {}", shape.cells());
            }
            (_, _, None) => {
                let routine = self.dice.pick(&self.routines());
                emit!(self, "ldc a {}|lda {} 0", routine.label, self.frame.level - routine.level);
            }
        }
    }

    fn call_routine(&mut self, depth: usize) {
        let Some(routine) = self.variable(|variable| variable.shape == Shape::Routine) else {
            return self.expression('i', depth);
        };
        let place = format!("{} {}", self.frame.level - routine.level, routine.offset);
        emit!(self, "mstf {place}");
        self.expression('i', depth);
        emit!(self, "smp 1|cupi {place}{}", if self.style == Style::Strict { " f" } else { "" });
    }
}
