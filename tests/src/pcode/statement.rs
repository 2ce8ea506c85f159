//! Statements.

use super::{COUNTERS, Habit, Shape, Style, Variable, Writer};
use crate::Generator;

pub(super) type Maker<'a> = fn(&mut Writer<'a>, usize);

impl<'a> Writer<'a> {
    /// About `count` statements, which nest at most `depth` deep.
    pub(super) fn statements(&mut self, count: usize, depth: usize) {
        for _ in 0..count {
            self.maybe(85, |this| this.statement(depth));
        }
    }

    fn statement(&mut self, depth: usize) {
        let nests = depth.min(1);
        let loops = usize::from(self.frame.loops.len() < COUNTERS) * nests;
        let makers: [(usize, Maker<'a>); 12] = [
            (12, |this, _| this.assignment()),
            (4, |this, _| this.output()),
            (6, |this, _| this.procedure_call()),
            (2, |this, _| this.whole_assignment()),
            (3, |this, _| this.on_bytes()),
            (1, |this, _| this.leave()),
            (1, |this, _| this.check()),
            (2 * nests, |this, depth| {
                let end = this.label();
                this.boolean(1);
                emit!(this, "fjp {end}");
                this.statements(2, depth - 1);
                emit!(this, "{end}:");
            }),
            (2 * nests, |this, depth| {
                this.expression('b', 2);
                this.branch(|this| this.statements(2, depth - 1), |this| this.statements(1, depth - 1));
            }),
            (nests, Self::case),
            (5 * loops, Self::counted_loop),
            (8 * self.habits.len().min(1), Self::odd_statement),
        ];
        self.dice.weighted(&makers)(self, depth);
    }

    /// Scheme 10.
    fn assignment(&mut self) {
        let ty = self.dice.pick(&['i', 'i', 'i', 'i', 'r', 'b', 'c']);
        let (ty, target) = match self.holder(ty, true) {
            Some(target) => (ty, target),
            None => ('i', self.holder('i', true).expect("each frame has an integer")),
        };
        let updates = ty == 'i' && self.dice.chance(30);
        let value = |this: &mut Self| match ty {
            'i' if this.dice.chance(4) => emit!(this, "in i"),
            _ => this.expression(ty, if updates { 1 } else { 3 }),
        };
        if let Shape::Scalar(_) = target.shape {
            return self.assign(target, |this| {
                if updates {
                    this.load(target);
                }
                value(this);
                this.lines.extend(updates.then(|| "add i".into()));
            });
        }
        self.component(target, 2);
        if updates {
            emit!(self, "dpl a|ind i");
        }
        value(self);
        self.lines.extend(updates.then(|| "add i".into()));
        emit!(self, "sto {ty}");
    }

    pub(super) fn output(&mut self) {
        let ty = self.dice.pick(&['i', 'i', 'i', 'r', 'b', 'c']);
        self.expression(ty, 3);
        match ty == 'r' && self.dice.chance(40) {
            true => emit!(self, "ldc i {}|out r i", self.dice.range(0..=7)),
            false => emit!(self, "out {ty}"),
        }
    }

    pub(super) fn procedure_call(&mut self) {
        let result = self.dice.pick(&[None, None, Some('i'), Some('r'), Some('b')]);
        if !self.call(result, 2) {
            return self.assignment();
        }
        if let Some(ty) = result {
            emit!(self, "{}", self.dice.pick(&["pop".into(), format!("out {ty}")]));
        }
    }

    /// Changes a pointer, an array or a record as a whole.
    fn whole_assignment(&mut self) {
        let by_blocks = self.style == Style::Strict;
        let fits = |variable: &Variable| match variable.shape {
            Shape::Array('i', _) | Shape::Record => by_blocks,
            shape => shape == Shape::Pointer,
        };
        let Some(target) = self.variable(fits) else { return self.assignment() };
        let source = self.variable(|variable| variable.shape == target.shape).expect("the target is one");
        let cells = target.shape.cells();
        match (target.shape, self.dice.below(3)) {
            (Shape::Pointer, 0) => self.assign(target, |this| this.load(source)),
            (Shape::Pointer, 1) => {
                self.load(target);
                self.load(source);
                emit!(self, "inc a 1|ind a|equ a|out b");
            }
            (Shape::Pointer, _) => {
                // Scheme 22.
                self.address(target);
                emit!(self, "ldc i 2|new");
                self.load(target);
                emit!(self, "inc a 1");
                self.load(source);
                emit!(self, "sto a");
            }
            (_, 0) => {
                self.address(target);
                self.expression('i', 1);
                emit!(self, "ldc i {cells}|fill");
            }
            (_, kind) => {
                self.address(target);
                self.address(source);
                emit!(self, "ldc i {cells}|{}", if kind == 1 { "copy" } else { "cmp|out i" });
            }
        }
    }

    /// Treats an integer, an array or a record as bytes.
    fn on_bytes(&mut self) {
        let fits = |variable: &Variable| {
            matches!(variable.shape, Shape::Scalar('i') | Shape::Array('i', _) | Shape::Record)
                && !variable.guarded
        };
        let target = self.variable(fits).expect("each frame has an integer");
        let source = self.variable(fits).expect("the target is one");
        let most = 4 * target.shape.cells().min(source.shape.cells()).min(5);
        let (kind, count) = (self.dice.below(7), self.dice.range(0..=most));
        let run = |this: &mut Self, variable: Variable, count: i32| {
            this.address(variable);
            this.within(0, 4 * variable.shape.cells() - count.max(1), 1);
            emit!(this, "ixb");
        };
        run(self, target, if kind < 3 { 1 } else { count });
        match kind {
            0 => emit!(self, "ldb|out i"),
            1 => emit!(self, "dpl a|ldb|inc i 77|stb"),
            2 | 3 => {
                self.expression('i', 2);
                emit!(self, "{}", if kind == 2 { "stb".into() } else { format!("ldc i {count}|fillb") });
            }
            4 => emit!(self, "ldc i {count}|outb"),
            _ => {
                run(self, source, count);
                emit!(self, "ldc i {count}|{}", if kind == 5 { "copyb" } else { "cmpb|out i" });
            }
        }
    }

    /// C's `break`, `continue` and `return`.
    fn leave(&mut self) {
        let (stay, exit) = (self.label(), self.dice.pick(&self.frame.exits));
        self.boolean(1);
        match self.dice.below(3) {
            0 if self.frame.level > 0 => emit!(self, "fjp {stay}|{}|{stay}:", self.frame.end),
            _ if self.frame.level == 0 && exit == self.frame.exits[0] && !self.risks() => {
                emit!(self, "out b")
            }
            1 => emit!(self, "fjp {stay}|ujp {exit}|{stay}:"),
            _ => emit!(self, "fjp {exit}"),
        }
    }

    /// A check whose value nothing uses.
    fn check(&mut self) {
        let (low, high) = if self.risks() { (-20, 20) } else { (i32::MIN + 1, i32::MAX - 1) };
        self.expression('i', 2);
        let passed = self.label();
        match self.dice.below(if self.style == Style::Strict { 3 } else { 1 }) {
            0 => emit!(self, "chk {low} {high}|pop"),
            1 => emit!(self, "ldc i {low}|ldc i {high}|chkd|pop"),
            _ => emit!(self, "dpl i|ldc i {high}|grt i|fjp {passed}|err assertion 1 \"{{i}}\"|{passed}: pop"),
        }
    }

    /// The book's `case`, whose table runs backwards, or one whose table runs forwards.
    fn case(&mut self, depth: usize) {
        let (last, backwards) = (self.dice.range(1..=3), self.dice.chance(60));
        let (table, end, margin) = (self.label(), self.label(), i32::from(self.risks()));
        let mut arms: Vec<_> = (0..=last).map(|_| self.label()).collect();
        self.within(-margin, last + margin, 2);
        emit!(self, "{}ixj {table}", if backwards { "neg i|" } else { "" });
        if !backwards {
            emit!(self, "{table}:|ujp {}", arms.join("|ujp "));
        }
        for arm in &arms {
            // Without these, a neighbouring `ujp` would lengthen the table.
            emit!(self, "{arm}:|ldc c '.'|out c");
            self.statements(1, depth - 1);
            emit!(self, "ujp {end}");
        }
        if backwards {
            let first = arms.remove(0);
            arms.reverse();
            emit!(self, "ldc i 0|ujp {}|{table}: ujp {first}", arms.join("|ujp "));
        }
        emit!(self, "{end}:|ldc c ','|out c");
    }

    /// Schemes 14 and 15, with a counter.
    fn counted_loop(&mut self, depth: usize) {
        let counter = self.frame.counters[self.frame.loops.len()];
        let (low, trips) = (self.dice.pick(&[0, 0, 1, 1, -2]), self.dice.range(1..=4));
        let (high, down, tests_first) = (low + trips - 1, self.dice.chance(25), self.dice.chance(70));
        let (top, next, end) = (self.label(), self.label(), self.label());
        let (first, last, step) = if down { (high, low, -1) } else { (low, high, 1) };
        let goes_on = |this: &mut Self| {
            this.load(counter);
            match this.dice.below(4) {
                0 => emit!(this, "ldc i {last}|{} i", if down { "geq" } else { "leq" }),
                1 => emit!(this, "ldc i {}|{} i", last + step, if down { "grt" } else { "les" }),
                2 => emit!(this, "ldc i {}|neq i", last + step),
                _ => {
                    this.within(low, high, 2);
                    emit!(this, "{} i", if down { "geq" } else { "leq" });
                }
            }
        };
        self.assign(counter, |this| emit!(this, "ldc i {first}"));
        emit!(self, "{top}:");
        if tests_first {
            goes_on(self);
            emit!(self, "fjp {end}");
        }
        self.frame.loops.push((low, high));
        self.frame.exits.extend([next.clone(), end.clone()]);
        self.statements(3, depth - 1);
        if self.has(Habit::UnevenStack) && self.dice.chance(40) {
            self.load(counter);
        }
        self.frame.exits.truncate(self.frame.exits.len() - 2);
        self.frame.loops.pop();
        emit!(self, "{next}:");
        self.assign(counter, |this| {
            this.load(counter);
            emit!(this, "{}", this.dice.pick(&[format!("inc i {step}"), format!("ldc i {step}|add i")]));
        });
        if tests_first {
            emit!(self, "ujp {top}");
        } else {
            goes_on(self);
            emit!(self, "not|fjp {top}");
        }
        emit!(self, "{end}:");
    }
}
