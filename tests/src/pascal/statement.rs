//! Statements.

use super::expression::{COMPARISONS, literal};
use super::types::Type;
use super::{COUNTERS, Variable, Writer};
use crate::Generator;
use crate::pcode::EDGES;

type Maker<'a> = fn(&mut Writer<'a>, usize);

impl<'a> Writer<'a> {
    /// About `count` statements, which nest at most `depth` deep.
    pub(super) fn statements(&mut self, count: usize, depth: usize) {
        for _ in 0..count {
            self.maybe(85, |this| this.statement(depth));
        }
    }

    fn compound(&mut self, head: &str, count: usize, depth: usize, tail: &str) {
        emit!(self, "{head} begin");
        self.statements(count, depth - 1);
        emit!(self, "end{tail}");
    }

    fn statement(&mut self, depth: usize) {
        let nests = depth.min(1);
        let loops = usize::from(self.block().loops.len() < COUNTERS) * nests;
        let makers: [(usize, Maker<'a>); 16] = [
            (14, |this, _| this.assignment()),
            (5, |this, _| this.update()),
            (4, |this, _| this.output()),
            (7, |this, _| this.procedure_call()),
            (4 * usize::from(self.recurses), |this, _| this.recursive_call()),
            (2, |this, _| this.leave()),
            (2, |this, _| this.special()),
            (2, |this, _| this.guarded()),
            (3 * nests, |this, depth| {
                let head = format!("if {} then", this.condition(1));
                this.compound(&head, 2, depth, ";");
            }),
            (3 * nests, |this, depth| {
                let head = format!("if {} then", this.condition(2));
                this.compound(&head, 2, depth, "");
                this.compound("else", 1, depth, ";");
            }),
            (nests, Self::case),
            (nests, Self::with),
            (nests, Self::skip),
            (6 * loops, Self::for_loop),
            (3 * loops, Self::counted_loop),
            (loops, Self::loop_at_a_limit),
        ];
        self.dice.weighted(&makers)(self, depth);
    }

    fn integer_variable(&mut self) -> String {
        self.place(Type::Integer, true, 2).expect("each block has an integer")
    }

    fn assignment(&mut self) {
        let ty = match self.dice.weighted(&self.types) {
            Type::Open | Type::Conformant | Type::Function => Type::Integer,
            ty => self.dice.pick(&[Type::Integer, ty, ty]),
        };
        let (ty, target) =
            self.place(ty, true, 2).map_or_else(|| (Type::Integer, self.integer_variable()), |it| (ty, it));
        emit!(self, "{target} := {};", self.expression(ty, 3));
    }

    fn update(&mut self) {
        let (target, other, value) = (self.integer_variable(), self.integer_variable(), self.varying(1));
        match self.dice.below(7) {
            0 => emit!(self, "inc({target});"),
            1 => emit!(self, "dec({target}, {value});"),
            2 => emit!(self, "{target} := {other}; {other} := {value};"),
            3 => emit!(self, "{target} := {target} + {} * {value};", self.within(-3, 3, 1)),
            4 => emit!(self, "{{$Q-}} {target} := ({target} * 1103515245 + {value}) div 65536; {{$Q+}}"),
            5 => emit!(self, "{target} := {value}; {other} := 1; write({target});"),
            _ => emit!(self, "{target} := {target} + {value};"),
        }
    }

    fn output(&mut self) {
        let ty = self.dice.pick(&[
            Type::Integer,
            Type::Integer,
            Type::Integer,
            Type::Boolean,
            Type::Char,
            Type::Real,
        ]);
        let ty = if self.has(ty) { ty } else { Type::Integer };
        let width = self.dice.pick(&["", "", "", ":7", if ty == Type::Real { ":9:3" } else { "" }]);
        emit!(self, "writeln({}{width});", self.expression(ty, 3));
    }

    fn procedure_call(&mut self) {
        match self.call(None, 2) {
            Some(call) => emit!(self, "{call};"),
            None => self.assignment(),
        }
    }

    fn recursive_call(&mut self) {
        let open: Vec<_> =
            self.routines.iter().filter(|routine| routine.open && routine.recursive).cloned().collect();
        let Some(callee) = self.dice.any(&open) else { return self.update() };
        let Some(call) = self.call_of(&callee, 1) else { return };
        let guard = format!("if {} > 0 then", callee.parameters[0].0.name);
        match (callee.result, self.block().result) {
            (None, _) => emit!(self, "{guard} {call};"),
            (Some(Type::Integer), Some(Type::Integer)) => {
                emit!(self, "{guard} Result := {} + {call};", self.varying(1))
            }
            (Some(ty), _) => {
                let target = self.place(ty, true, 1);
                self.lines.extend(target.map(|target| format!("{guard} {target} := {call};")));
            }
        }
    }

    /// Leaves a loop, the block, or a block around it.
    fn leave(&mut self) {
        let mut ways: Vec<String> =
            self.blocks.iter().filter_map(|block| Some(format!("goto {}", block.label?))).collect();
        if self.block().in_loop {
            ways.extend(["break", "continue", "break"].map(String::from));
        }
        if self.blocks.len() > 1 {
            let result = self.block().result;
            ways.push(result.map_or("exit".into(), |ty| format!("exit({})", self.expression(ty, 1))));
        }
        if self.risks() {
            ways.extend(["halt", "assert(false)"].map(String::from));
        }
        let Some(way) = self.dice.any(&ways) else { return };
        emit!(self, "if {} then|{way};", self.condition(1));
    }

    /// The procedures of the language.
    fn special(&mut self) {
        let ty = self.dice.weighted(&self.types);
        let Some(target) = self.place(ty, true, 0) else { return };
        match (ty, self.dice.below(4)) {
            (Type::String, 0) => emit!(self, "str({}, {target});", self.varying(1)),
            (Type::String, 1) => {
                emit!(self, "insert({}, {target}, {});", self.expression(ty, 1), self.within(1, 5, 1))
            }
            (Type::String, 2) => emit!(self, "delete({target}, {}, 2);", self.within(1, 5, 1)),
            (Type::String, _) => {
                emit!(self, "if length({target}) > 1 then {target}[{}] := 'q';", self.within(1, 2, 1))
            }
            (Type::Pointer, _) if !target.contains('^') => {
                let (spare, value) = (self.dice.chance(40), self.varying(1));
                let made = format!("new({target}); {target}^.next := {target};");
                emit!(
                    self,
                    "{}{made} {target}^.n := {value};",
                    if spare { format!("new({target}); dispose({target}); ") } else { String::new() }
                );
            }
            (Type::Pointer, _) if self.risks() => emit!(self, "{target} := nil;"),
            (Type::Small | Type::Byte, _) if self.risks() => emit!(self, "inc({target});"),
            _ => self.update(),
        }
    }

    /// An operation behind a test that proves it safe, or just fails to.
    fn guarded(&mut self) {
        let (x, target) = (
            self.place(Type::Integer, false, 0).expect("each block has an integer"),
            self.integer_variable(),
        );
        let slack = i32::from(self.risks() || self.risks());
        let (operation, low, high) = match (self.dice.below(7), self.place(Type::Vector, false, 0)) {
            (0, _) => (format!("{x} * {x} div 65536"), -46340, 46340),
            (1, _) => (format!("({x} + 2147483640) div 65536"), i32::MIN, 7),
            (2, _) => (format!("({x} - 2147483640) div 65536"), -8, i32::MAX),
            (3, _) => (format!("1000 div {x}"), 1, i32::MAX),
            (4.., Some(vector)) => (format!("{vector}[{x}]"), 0, 7),
            _ => (format!("{x} div 4 + {x} mod 8"), 0, i32::MAX),
        };
        let (low, high) = (low.saturating_sub(slack), high.saturating_add(slack));
        if self.dice.chance(50)
            && let Some(variable) = self.variables.iter().find(|it| it.name == x && !it.read_only)
        {
            let edge = self
                .dice
                .pick(&[low, high, low.saturating_sub(1), high.saturating_add(1)])
                .clamp(-50000, 50000);
            self.lines.push(format!("{} := {};", variable.name, literal(edge)));
        }
        let (low, high) = (literal(low), literal(high));
        match self.dice.chance(50) {
            true => emit!(self, "if ({x} >= {low}) and ({x} <= {high}) then"),
            false => emit!(self, "if ({x} < {low}) or ({high} < {x}) then write('-') else"),
        }
        emit!(self, "{target} := {operation};");
    }

    fn case(&mut self, depth: usize) {
        let (arms, is_complete): (&[_], _) = self.dice.pick(&[
            (&["0", "1", "2, 3"][..], true),
            (&["3", "0..1", "2"], true),
            (&["-1", "2", "1000", "4..9"], false),
        ]);
        let selector = if is_complete { self.index(0, 3, 2) } else { self.within(-2, 6, 2) };
        emit!(self, "case same({selector}) of");
        for arm in arms {
            self.compound(&format!("{arm}:"), 1, depth, ";");
        }
        if !is_complete {
            self.compound("else", 1, depth, "");
        }
        emit!(self, "end;");
    }

    fn with(&mut self, depth: usize) {
        let record = match self.place(Type::Records, true, 0) {
            Some(records) => Some(format!("{records}[{}]", self.index(0, 2, 2))),
            None => self.place(Type::Record, true, 0),
        };
        let Some(record) = record else { return self.assignment() };
        self.variables.extend(["a", "b"].map(|name| Variable {
            name: name.into(),
            ty: Type::Integer,
            read_only: false,
        }));
        self.compound(&format!("with {record} do"), 2, depth, ";");
        self.variables.truncate(self.variables.len() - 2);
    }

    fn label(&mut self) -> usize {
        let label = self.number();
        self.block().labels.push(label);
        label
    }

    /// A `goto` over some statements.
    fn skip(&mut self, depth: usize) {
        let label = self.label();
        emit!(self, "if {} then goto {label};", self.condition(1));
        self.statements(2, depth - 1);
        emit!(self, "{label}: ;");
    }

    fn next_counter(&mut self) -> String {
        let block = self.block();
        block.counters[block.loops.len()].clone()
    }

    fn loop_body(&mut self, range: Option<(i32, i32)>, may_break: bool, depth: usize) {
        self.block().loops.push(range);
        let outer = std::mem::replace(&mut self.block().in_loop, may_break);
        self.statements(3, depth - 1);
        self.block().in_loop = outer;
        self.block().loops.pop();
    }

    fn for_loop(&mut self, depth: usize) {
        let low = self.dice.pick(&[0, 0, 1, 1, -2]);
        let (high, counter) = (low + self.dice.pick(&[1, 2, 2, 3, 3, 7, 0]), self.next_counter());
        // A bound that varies may leave the loop with no turn at all.
        let mut bound =
            |fixed, low, high| if self.dice.chance(30) { self.within(low, high, 2) } else { literal(fixed) };
        let (first, last) = (bound(low, low, high + 1), bound(high, low - 1, high));
        match self.dice.chance(25) {
            true => emit!(self, "for {counter} := {last} downto {first} do begin"),
            false => emit!(self, "for {counter} := {first} to {last} do begin"),
        }
        self.loop_body(Some((low, high)), true, depth);
        emit!(self, "end;");
    }

    /// `while`, `repeat`, or a loop made of `goto`.
    fn counted_loop(&mut self, depth: usize) {
        let (counter, step, last) = (self.next_counter(), self.dice.pick(&[1, 1, 2]), self.dice.range(1..=4));
        let also = if self.dice.chance(30) { format!(" and {}", self.condition(1)) } else { String::new() };
        let (goes_on, advance) =
            (format!("({counter} < {last}){also}"), format!("{counter} := {counter} + {step};"));
        emit!(self, "{counter} := {};", self.within(0, 1, 1));
        let range = Some((0, last + step));
        match self.dice.below(5) {
            0 | 1 => {
                emit!(self, "while {goes_on} do begin");
                self.loop_body(range, false, depth);
                emit!(self, "{advance}|end;");
            }
            2 => {
                emit!(self, "while {goes_on} do begin|{advance}");
                self.loop_body(range, true, depth);
                emit!(self, "end;");
            }
            3 => {
                emit!(self, "repeat|{advance}");
                self.loop_body(range, true, depth);
                emit!(self, "until not ({goes_on});");
            }
            _ => {
                // It has two entries, so neither comes before the other.
                let (top, middle) = (self.label(), self.label());
                emit!(self, "if {} then goto {middle};|{top}: ;", self.condition(0));
                self.loop_body(range, false, depth);
                emit!(self, "{middle}: {advance}|if {goes_on} then goto {top};");
            }
        }
    }

    /// A loop whose counter ends at or near a limit, where a step too many overflows.
    fn loop_at_a_limit(&mut self, depth: usize) {
        let (counter, edge) =
            (self.next_counter(), self.dice.pick(&[i32::MAX, i32::MIN, EDGES[0], EDGES[6]]));
        let (way, step) = if edge > 0 { ("to", 1) } else { ("downto", -1) };
        let (start, comparison) =
            (literal(edge - 2 * step), COMPARISONS[(1 - step) as usize + usize::from(self.risks())]);
        let edge = if self.dice.chance(50) { literal(edge) } else { format!("same({})", literal(edge)) };
        let by_hand = self.dice.chance(40);
        match by_hand {
            true => emit!(self, "{counter} := {start};|while {counter} {comparison} {edge} do begin"),
            false => emit!(self, "for {counter} := {start} {way} {edge} do begin"),
        }
        emit!(self, "write({counter} mod 10, {counter} div 1024);");
        if self.risks() {
            self.loop_body(None, false, depth);
        }
        self.lines.extend(by_hand.then(|| format!("{counter} := {counter} + {};", literal(step))));
        emit!(self, "end;|{counter} := 0;");
    }
}
