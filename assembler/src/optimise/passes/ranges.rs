//! Works out an interval for each integer, and drops the checks and tests that it decides.
//!
//! Each walk over the function is sound by itself: what comes round a loop is taken to be as the
//! walk before found it. So a later walk can only narrow the intervals.

use pmachine_core::isa::stack::*;

use super::interval::{ANY, NOTHING, Range, binary};
use crate::optimise::fold::{is_comparison, power_of_two};
use crate::optimise::graph::{Graph, Visit};
use crate::optimise::ir::{BlockId, End, Function, Inst, Op, Value};
use crate::pcode::Type::{Integer, Unsigned, Wrapping};

/// Enough for an inner loop whose limit is the variable of an outer one.
const WALKS: usize = 3;

/// How many of the latest orders between values are looked through.
const ORDERS_KEPT: usize = 32;

pub fn use_ranges(f: &mut Function) {
    let graph = Graph::with_preheaders(f);
    let initial = f.insts.iter().map(|inst| if let Op::Const(n) = inst.op { Range::new(n, n) } else { ANY });
    let (ranges, count) = (initial.collect(), f.insts.len());
    let mut walker = Walker {
        f,
        graph: &graph,
        ranges,
        undo: vec![],
        orders: vec![],
        defined: vec![],
        given: vec![],
        came_round: vec![ANY; count],
    };
    let walks = if graph.loops.is_empty() { 1 } else { WALKS };
    for walk in 1..=walks {
        walker.walk(walk == walks);
    }
    // A sum that is checked stays whole, so that the check can be fused with the access.
    let checks = f.placed().filter(|&value| matches!(f[value].op, Op::Check(..)));
    for checked in checks.map(|check| f[check].args[0]).collect::<Vec<_>>() {
        if f[checked].op == Op::Binary(Add::OPCODE, Integer) {
            f[checked].traps = true;
        }
    }
}

struct Walker<'a> {
    f: &'a mut Function,
    graph: &'a Graph,
    /// What is known of each value at the place of the walk.
    ranges: Vec<Range>,
    undo: Vec<(Value, Range)>,
    /// Pairs of which the first is at most the second, each with the length of `undo` before it.
    orders: Vec<(usize, (Value, Value))>,
    /// The values that this walk has passed.
    defined: Vec<bool>,
    /// For each parameter, what was given in this walk by earlier blocks, and by later ones.
    given: Vec<[Range; 2]>,
    /// What later blocks gave in the walk before.
    came_round: Vec<Range>,
}

impl Walker<'_> {
    fn range(&self, value: Value) -> Range {
        self.ranges.get(value.index()).copied().unwrap_or(ANY)
    }

    fn narrow(&mut self, value: Value, to: Range) {
        if !self.f.is_floating(value) {
            self.undo.push((value, self.range(value)));
            self.ranges[value.index()] = to.within(self.range(value));
        }
    }

    fn undo_to(&mut self, mark: usize) {
        while self.orders.pop_if(|&mut (since, _)| since >= mark).is_some() {}
        self.undo.drain(mark..).rev().for_each(|(value, range)| self.ranges[value.index()] = range);
    }

    fn walk(&mut self, rewrite: bool) {
        self.given = vec![[NOTHING; 2]; self.came_round.len()];
        self.defined = vec![false; self.came_round.len()];
        let mut marks = vec![];
        for &visit in &self.graph.walk {
            let Visit::Enter(block) = visit else {
                self.undo_to(marks.pop().unwrap_or(0));
                continue;
            };
            marks.push(self.undo.len());
            self.enter(block);
            for at in 0..self.f.blocks[block].insts.len() {
                let value = self.f.blocks[block].insts[at];
                (self.ranges[value.index()], self.defined[value.index()]) = (self.evaluate(value), true);
                let before = self.f[value].clone();
                if rewrite {
                    self.rewrite(value);
                }
                self.learn(before.op, &before.args);
            }
            self.leave(block, rewrite);
        }
        self.came_round = self.given.iter().map(|[_, later]| *later).collect();
    }

    fn enter(&mut self, block: BlockId) {
        let predecessors = &self.graph.predecessors[block];
        if let [(from, index)] = predecessors[..] {
            self.follow(from, index);
        }
        let later = &predecessors[predecessors.partition_point(|&(from, _)| from < block)..];
        for (at, parameter) in self.f.blocks[block].parameters.iter().enumerate() {
            let first = self.given[parameter.index()][0];
            // A checked sum cannot wrap, so a variable that is only ever raised stays above its start.
            let step =
                |&(from, index): &(BlockId, usize)| match self.f.blocks[from].exit.edges[index].args[at] {
                    next if next == *parameter => Some(0),
                    next if self.f[next].op == Op::Binary(Add::OPCODE, Integer)
                        && self.f[next].args[0] == *parameter =>
                    {
                        self.f.as_constant(self.f[next].args[1])
                    }
                    _ => None,
                };
            let all_steps = |test: fn(i32) -> bool| later.iter().all(|edge| step(edge).is_some_and(test));
            let whole = first.union(self.came_round[parameter.index()]);
            self.ranges[parameter.index()] = match predecessors.is_empty() {
                true => ANY,
                false => Range::new(
                    if all_steps(|step| step >= 0) { first.low } else { whole.low },
                    if all_steps(|step| step <= 0) { first.high } else { whole.high },
                ),
            };
        }
        self.bound_counter(block);
        self.f.blocks[block].parameters.iter().for_each(|parameter| self.defined[parameter.index()] = true);
    }

    /// Takes in that the counter of a `for` loop stays between its start and its limit.
    fn bound_counter(&mut self, header: BlockId) -> Option<()> {
        let [(preheader, 0), (step, 0)] = self.graph.predecessors[header][..] else { return None };
        let [(test, edge)] = self.graph.predecessors[step][..] else { return None };
        let exit = &self.f.blocks[test].exit;
        let condition = &self.f[exit.operand.filter(|_| exit.end == End::Branch && step >= header)?];
        let (less, greater) = match (condition.op, edge) {
            (Op::Binary(Les::OPCODE, Integer), 0) => (condition.args[0], condition.args[1]),
            (Op::Binary(Leq::OPCODE, Integer), 1) => (condition.args[1], condition.args[0]),
            _ => return None,
        };
        for (counter, limit, by) in [(less, greater, 1), (greater, less, -1)] {
            let Some(at) = self.f.blocks[header].parameters.iter().position(|&found| found == counter) else {
                continue;
            };
            let [start, next] = [preheader, step].map(|from| self.f.blocks[from].exit.edges[0].args[at]);
            let Inst { op, ref args, .. } = self.f[next];
            let counts = op == Op::Binary(Add::OPCODE, Integer)
                && args[0] == counter
                && self.f.as_constant(args[1]) == Some(by);
            let (low, high) = if by > 0 { (start, limit) } else { (limit, start) };
            let is_fixed = self.f.is_floating(limit) || self.defined[limit.index()];
            if counts && is_fixed && self.is_at_most(low, high) {
                self.order(low, counter, 0);
                self.order(counter, high, 0);
            }
        }
        Some(())
    }

    fn is_at_most(&self, a: Value, b: Value) -> bool {
        let mut latest = self.orders.iter().rev().take(ORDERS_KEPT);
        a == b || self.range(a).high <= self.range(b).low || latest.any(|&(_, pair)| pair == (a, b))
    }

    fn leave(&mut self, block: BlockId, rewrite: bool) {
        for index in 0..self.f.blocks[block].exit.edges.len() {
            let mark = self.undo.len();
            self.follow(block, index);
            let edge = &self.f.blocks[block].exit.edges[index];
            for (parameter, &arg) in self.f.blocks[edge.to].parameters.iter().zip(&edge.args) {
                let range = self.range(arg);
                let given = &mut self.given[parameter.index()][usize::from(edge.to <= block)];
                *given = given.union(range);
            }
            self.undo_to(mark);
        }
        if let (true, End::Branch, Some(condition)) =
            (rewrite, self.f.blocks[block].exit.end, self.f.blocks[block].exit.operand)
        {
            let range = self.range(condition);
            if range.low > 0 || range.high < 0 || range.single() == Some(0) {
                self.f.blocks[block].exit.operand = Some(self.f.constant((range.single() != Some(0)).into()));
            }
        }
    }

    /// Takes in what holds on an edge.
    fn follow(&mut self, from: BlockId, index: usize) {
        let exit = &self.f.blocks[from].exit;
        let (End::Branch, Some(condition)) = (exit.end, exit.operand) else { return };
        let (opcode, a, b) = match self.f[condition] {
            ref inst
                if let Op::Binary(opcode, Integer) = inst.op
                    && is_comparison(opcode) =>
            {
                (opcode, inst.args[0], inst.args[1])
            }
            _ => (Neq::OPCODE, condition, Value::ZERO),
        };
        match (opcode, index == 0) {
            (Les::OPCODE, true) => self.order(a, b, 1),
            (Les::OPCODE, false) => self.order(b, a, 0),
            (Leq::OPCODE, true) => self.order(a, b, 0),
            (Leq::OPCODE, false) => self.order(b, a, 1),
            (Equ::OPCODE, true) | (Neq::OPCODE, false) => {
                self.order(a, b, 0);
                self.order(b, a, 0);
            }
            (Equ::OPCODE | Neq::OPCODE, _) => match (self.range(a), self.range(b).single()) {
                (range, Some(number)) if number == range.low => self.order(b, a, 1),
                (range, Some(number)) if number == range.high => self.order(a, b, 1),
                _ => {}
            },
            _ => {}
        }
    }

    /// Takes in that `a + gap ≤ b`.
    fn order(&mut self, a: Value, b: Value, gap: i64) {
        if !self.f.is_floating(a) && !self.f.is_floating(b) {
            self.orders.push((self.undo.len(), (a, b)));
        }
        self.narrow(a, Range::new(ANY.low, self.range(b).high - gap));
        self.narrow(b, Range::new(self.range(a).low + gap, ANY.high));
    }

    /// Takes in that an instruction did not trap.
    fn learn(&mut self, op: Op, args: &[Value]) {
        match op {
            Op::Check(low, high) => self.narrow(args[0], Range::new(low, high)),
            Op::CheckBetween => {
                self.order(args[1], args[0], 0);
                self.order(args[0], args[2], 0);
            }
            _ => {}
        }
    }

    /// The range of a sum, difference or product, if nothing were cut off.
    fn exact(&self, value: Value) -> Option<Range> {
        let inst = &self.f[value];
        let (opcode, b) = match inst.op {
            Op::Binary(opcode, Integer | Wrapping | Unsigned) => (opcode, self.range(inst.args[1])),
            Op::Offset(place) if place.variable.is_none() => {
                (Add::OPCODE, Range::new(place.offset, place.offset))
            }
            _ => return None,
        };
        let a = self.range(inst.args[0]);
        match opcode {
            Add::OPCODE => Some(Range::new(a.low + b.low, a.high + b.high)),
            Sub::OPCODE => Some(Range::new(a.low - b.high, a.high - b.low)),
            Mul::OPCODE => {
                Some(Range::around([a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high]))
            }
            _ => None,
        }
    }

    fn evaluate(&self, value: Value) -> Range {
        let inst = &self.f[value];
        match (inst.op, self.exact(value)) {
            (Op::Binary(_, Integer), Some(exact)) => exact.within(ANY),
            (_, Some(exact)) if exact.is_inside(ANY) => exact,
            (Op::Binary(opcode, ty), None) => {
                binary(opcode, ty, self.range(inst.args[0]), self.range(inst.args[1]))
            }
            (Op::LoadByte(_), _) => Range::new(0, u8::MAX),
            (Op::Unary(Abs::OPCODE, Integer, _), _) => {
                let a = self.range(inst.args[0]);
                Range::new(0, a.high.max(-a.low)).within(ANY)
            }
            _ => ANY,
        }
    }

    fn rewrite(&mut self, value: Value) {
        let inst = self.f[value].clone();
        let arg = |at: usize| self.range(inst.args[at]);
        let natural = |at: usize| arg(at).low >= 0;
        let power =
            || self.f.as_constant(inst.args[1]).filter(|&n| n > 0).and_then(|n| power_of_two(n as u32));
        let (op, constant) = match inst.op {
            Op::Check(low, high) if arg(0).is_inside(Range::new(low, high)) => {
                return self.f.replace(value, Value::ZERO);
            }
            Op::CheckBetween
                if self.is_at_most(inst.args[1], inst.args[0])
                    && self.is_at_most(inst.args[0], inst.args[2]) =>
            {
                return self.f.replace(value, Value::ZERO);
            }
            Op::Binary(opcode, _)
                if is_comparison(opcode)
                    && let Some(truth) = self.range(value).single() =>
            {
                let truth = self.f.constant(truth as i32);
                return self.f.replace(value, truth);
            }
            Op::Binary(_, Integer) if self.exact(value).is_some_and(|exact| exact.is_inside(ANY)) => {
                return self.f[value].traps = false;
            }
            Op::Binary(opcode, Unsigned)
                if self.exact(value).is_some_and(|exact| exact.is_inside(Range::new(0, i32::MAX)))
                    && natural(0)
                    && natural(1) =>
            {
                (Op::Binary(opcode, Wrapping), None)
            }
            Op::Binary(Div::OPCODE, Integer)
                if natural(0)
                    && let Some(bits) = power() =>
            {
                (Op::Binary(Shr::OPCODE, Wrapping), Some(bits))
            }
            Op::Binary(Mod::OPCODE, Integer)
                if natural(0)
                    && let Some(bits) = power() =>
            {
                (Op::Binary(And::OPCODE, Wrapping), Some((1 << bits) - 1))
            }
            Op::Binary(Emod::OPCODE, Integer) if natural(0) && natural(1) => {
                self.f[value].position.spelling.opcode = Emod::OPCODE;
                return self.f[value].op = Op::Binary(Mod::OPCODE, Integer);
            }
            Op::Binary(opcode @ Div::OPCODE..=Emod::OPCODE, Unsigned | Wrapping)
                if natural(0) && natural(1) =>
            {
                return self.f[value].op = Op::Binary(opcode, Integer);
            }
            Op::Binary(And::OPCODE, _)
                if let Some(mask) = arg(1).single()
                    && mask & (mask + 1) == 0
                    && arg(0).is_inside(Range::new(0, mask)) =>
            {
                return self.f.replace(value, inst.args[0]);
            }
            Op::Unary(Abs::OPCODE, Integer, _) if natural(0) => return self.f.replace(value, inst.args[0]),
            _ => return,
        };
        (self.f[value].op, self.f[value].traps) = (op, false);
        if let Some(number) = constant {
            self.f[value].args[1] = self.f.constant(number);
        }
    }
}
