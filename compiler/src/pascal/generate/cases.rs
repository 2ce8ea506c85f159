//! `case`: the book's table of jumps where the labels are dense, and a binary search where they are not.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{Instruction, Label, Type as Letter};

use super::Generator;
use crate::pascal::low::{Case, Expr};
use crate::pascal::types::Range;

/// Fewer labels are tested one by one.
const LEAST_TABLED: usize = 3;

/// A table has at most so many entries for each label.
const ENTRIES_PER_LABEL: i64 = 5;

/// Values in order, each with where it leads.
type Targets = [(Range, Label)];

fn hull(targets: &Targets) -> Range {
    Range(targets[0].0.0, targets[targets.len() - 1].0.1)
}

fn is_dense(targets: &Targets) -> bool {
    targets.len() >= LEAST_TABLED && hull(targets).count() <= ENTRIES_PER_LABEL * targets.len() as i64
}

impl Generator<'_> {
    pub(super) fn case(&mut self, case: &Case) {
        let arms: Vec<_> = case.arms.iter().map(|_| self.code.label()).collect();
        let (otherwise, end, known) = (self.code.label(), self.code.label(), case.selector.range);
        let possible = case.labels.iter().filter(|(range, _)| range.0 <= known.1 && known.0 <= range.1);
        let targets: Vec<_> = possible.map(|&(range, arm)| (range.within(known), arms[arm])).collect();
        let table =
            is_dense(&targets).then(|| self.indexed_jump(&case.selector, hull(&targets), known, otherwise));
        if table.is_none() {
            self.search(&case.selector, &targets, known, otherwise);
        }
        for (label, arm) in arms.into_iter().zip(&case.arms) {
            self.code.place(label);
            self.statement(arm);
            self.emit(Ujp(end), 0);
        }
        if let Some(table) = table {
            self.jump_table(table, &targets, otherwise);
        }
        self.code.place(otherwise);
        self.statement(&case.otherwise);
        self.code.place(end);
    }

    /// Jumps to the target of a selector that lies in `known`.
    fn search(&mut self, selector: &Expr, targets: &Targets, mut known: Range, otherwise: Label) {
        if is_dense(targets) {
            let table = self.indexed_jump(selector, hull(targets), known, otherwise);
            return self.jump_table(table, targets, otherwise);
        } else if targets.len() > LEAST_TABLED {
            let ((lower, upper), above) = (targets.split_at(targets.len() / 2), self.code.label());
            let middle = hull(upper).0;
            self.jump_unless(selector, Les, middle, above);
            self.search(selector, lower, Range(known.0, middle - 1), otherwise);
            self.code.place(above);
            return self.search(selector, upper, Range(middle, known.1), otherwise);
        }
        for &(range, target) in targets {
            if range.0 == range.1 {
                self.jump_unless(selector, Neq, range.0, target);
                continue;
            } else if known.0 < range.0 {
                self.jump_unless(selector, Geq, range.0, otherwise);
            }
            self.jump_unless(selector, Grt, range.1, target);
            known.0 = range.1 + 1;
        }
        self.emit(Ujp(otherwise), 0);
    }

    fn jump_unless(
        &mut self,
        selector: &Expr,
        comparison: fn(Letter) -> Instruction,
        constant: i64,
        target: Label,
    ) {
        let letter = if selector.range.is_unsigned() { Letter::Unsigned } else { Letter::Integer };
        self.value(selector);
        self.emit(Ldc(letter, constant as i32), 1);
        self.emit(comparison(letter), -1);
        self.emit(Fjp(target), -1);
    }

    /// Jumps into a table for `values`, and gives the label of its last entry.
    fn indexed_jump(&mut self, selector: &Expr, values: Range, known: Range, otherwise: Label) -> Label {
        if known.0 < values.0 {
            self.jump_unless(selector, Geq, values.0, otherwise);
        }
        if known.1 > values.1 {
            self.jump_unless(selector, Leq, values.1, otherwise);
        }
        self.value(selector);
        if values.0 != 0 {
            self.emit(
                Dec(if known.is_unsigned() { Letter::Wrapping } else { Letter::Integer }, values.0 as i32),
                0,
            );
        }
        let table = self.code.label();
        self.emit(Neg(Letter::Integer), 0);
        self.emit(Ixj(table), -1);
        table
    }

    /// The entries are in reverse order, and the last has the label.
    fn jump_table(&mut self, table: Label, targets: &Targets, otherwise: Label) {
        let (values, mut rest) = (hull(targets), targets.iter().rev().peekable());
        for value in (values.0..=values.1).rev() {
            rest.next_if(|(range, _)| value < range.0);
            if value == values.0 {
                self.code.place(table);
            }
            let target =
                rest.peek().filter(|(range, _)| range.has(value)).map_or(otherwise, |(_, target)| *target);
            self.emit(Ujp(target), 0);
        }
    }
}
