//! Values, conditions and calls.

use pmachine_assembler::pcode::Instruction::*;
use pmachine_assembler::pcode::{self, Instruction, Label, Numeric, Type as Letter};
use pmachine_core::isa::wide::halves;

use super::{Generator, MARK};
use crate::pascal::low::{Argument, Callee, Expr, ExprKind, Operation, RoutineId};
use crate::pascal::types::VOID;

/// The comparison that holds just when this one does not. An order of reals has none, since one may be NaN.
fn opposite(comparison: Instruction) -> Option<Instruction> {
    use pcode::Operation as On;
    Some(match comparison {
        Equ(letter) => Neq(letter),
        Neq(letter) => Equ(letter),
        Wide(On::Equ, ty) => Wide(On::Neq, ty),
        Wide(On::Neq, ty) => Wide(On::Equ, ty),
        Les(Letter::Real)
        | Geq(Letter::Real)
        | Leq(Letter::Real)
        | Grt(Letter::Real)
        | Wide(_, Numeric::Double) => return None,
        Les(letter) => Geq(letter),
        Geq(letter) => Les(letter),
        Leq(letter) => Grt(letter),
        Grt(letter) => Leq(letter),
        Wide(On::Les, ty) => Wide(On::Geq, ty),
        Wide(On::Geq, ty) => Wide(On::Les, ty),
        Wide(On::Leq, ty) => Wide(On::Grt, ty),
        Wide(On::Grt, ty) => Wide(On::Leq, ty),
        _ => return None,
    })
}

/// How many more cells there are after an instruction, if it leaves at least one.
fn growth(instruction: Instruction, operands: u32) -> i64 {
    match instruction {
        Wide(operation, _) => {
            let ([first, second], result) = operation.cells();
            i64::from(result.max(1)) - i64::from(first + second)
        }
        ConvWide(from, to) => i64::from(to.cells()) - i64::from(from.cells()),
        _ => 1 - i64::from(operands),
    }
}

impl Generator<'_> {
    /// The book's code_R: schemes 1 to 9.
    pub(super) fn value(&mut self, value: &Expr) {
        self.at_line(value.line, |this| this.value_here(value));
    }

    fn value_here(&mut self, value: &Expr) {
        let (types, letter) = (&self.tree.types, self.tree.types.letter(value.ty));
        match &value.kind {
            ExprKind::Ordinal(constant) => self.emit(Ldc(letter, *constant as i32), 1),
            ExprKind::Real(constant) => self.emit(Ldc(Letter::Real, constant.to_bits() as i32), 1),
            ExprKind::Wide(bits) => {
                let [low, high] = halves(*bits);
                self.emit(LdcWide(types.wide(value.ty).expect("it keeps its size"), low, high), 2);
            }
            ExprKind::Table(table) => {
                let label = *self.tables[table.0]
                    .get_or_insert_with(|| self.code.constant(self.tree.tables[table.0].clone()));
                self.emit(LdcLabel(Letter::Address, label), 1);
            }
            ExprKind::Load(place) if types.is_scalar(value.ty) => self.load_scalar(place, value.ty),
            ExprKind::Load(place) | ExprKind::Address(place) => self.address(place),
            ExprKind::Operations(operations) => {
                self.operations(operations);
                self.frame.depth -= u32::from(value.ty == VOID);
            }
            ExprKind::All(operands) | ExprKind::Any(operands) if operands.iter().all(Expr::is_simple) => {
                let operator = if matches!(value.kind, ExprKind::All(_)) { And } else { Or };
                self.value(&operands[0]);
                for operand in &operands[1..] {
                    self.value(operand);
                    self.emit(operator(Letter::Boolean), -1);
                }
            }
            ExprKind::All(_) | ExprKind::Any(_) => {
                self.choice(value, 1, |this, holds| this.emit(Ldc(Letter::Boolean, holds.into()), 1));
            }
            ExprKind::Not(operand) => {
                self.value(operand);
                self.emit(Not(Letter::Boolean), 0);
            }
            ExprKind::Choose(parts) => self.choice(&parts[0], types.pushed(value.ty), |this, holds| {
                this.value(&parts[if holds { 1 } else { 2 }])
            }),
            ExprKind::Call(callee, arguments) => self.call(*callee, arguments, value.ty != VOID),
            ExprKind::After(statements, value) => {
                self.statements(statements);
                self.value(value);
            }
            ExprKind::Literal(_) | ExprKind::Joined(_) | ExprKind::Appended(..) | ExprKind::Union(_) => {
                unreachable!("lowering replaces these")
            }
        }
    }

    fn operations(&mut self, operations: &[Operation]) {
        for operation in operations {
            match operation {
                Operation::Push(operand) => self.value(operand),
                Operation::Apply(instruction, operands) => {
                    self.emit(*instruction, growth(*instruction, *operands))
                }
            }
        }
    }

    /// One of two values of so many cells, by a condition.
    fn choice(&mut self, condition: &Expr, cells: i64, branch: impl Fn(&mut Self, bool)) {
        let (otherwise, end) = (self.code.label(), self.code.label());
        self.jump_if(condition, false, otherwise);
        branch(self, true);
        self.emit(Ujp(end), -cells);
        self.code.place(otherwise);
        branch(self, false);
        self.code.place(end);
    }

    /// Jumps if a condition has the value `sense`. `and` and `or` stop early.
    pub(super) fn jump_if(&mut self, condition: &Expr, sense: bool, target: Label) {
        self.at_line(condition.line, |this| match &condition.kind {
            ExprKind::Ordinal(value) if (*value != 0) == sense => this.emit(Ujp(target), 0),
            ExprKind::Ordinal(_) => {}
            ExprKind::Not(operand) => this.jump_if(operand, !sense, target),
            ExprKind::All(operands) | ExprKind::Any(operands) => {
                let decisive = matches!(condition.kind, ExprKind::Any(_));
                let (last, others) = operands.split_last().expect("there are two or more");
                let decided = if decisive == sense { target } else { this.code.label() };
                others.iter().for_each(|operand| this.jump_if(operand, decisive, decided));
                this.jump_if(last, sense, target);
                if decided != target {
                    this.code.place(decided);
                }
            }
            ExprKind::After(statements, condition) => {
                this.statements(statements);
                this.jump_if(condition, sense, target);
            }
            ExprKind::Operations(operations)
                if sense
                    && let [operands @ .., Operation::Apply(comparison, _)] = &operations[..]
                    && let Some(opposite) = opposite(*comparison) =>
            {
                this.operations(operands);
                this.emit(opposite, growth(opposite, 2));
                this.emit(Fjp(target), -1);
            }
            _ => {
                this.value(condition);
                if sense {
                    this.emit(Not(Letter::Boolean), 0);
                }
                this.emit(Fjp(target), -1);
            }
        });
    }

    /// Scheme 29, and its like for a procedure parameter and for the host.
    fn call(&mut self, callee: Callee, arguments: &[Argument], has_result: bool) {
        let (start, result) = (self.frame.depth, i64::from(has_result));
        let pushed = |this: &Self| i64::from(this.frame.depth - start);
        match callee {
            Callee::Routine(id) => {
                self.emit(Mst(self.distance_to_parent(id)), MARK.into());
                let (cells, entry) = (self.arguments(arguments), self.entry(id));
                self.emit(Cup(cells, entry), result - pushed(self));
            }
            Callee::Formal(closure) => {
                let (distance, offset) = self.locate(closure, 0);
                let distance = distance.expect("the main program has no parameters");
                self.emit(Mstf(distance, offset), MARK.into());
                let cells = self.arguments(arguments);
                self.emit(Smp(cells), 0);
                let kind = if has_result { pcode::Callee::Function } else { pcode::Callee::Procedure };
                self.emit(Cupi(distance, offset, kind), result - pushed(self));
            }
            Callee::Host(index) => {
                self.arguments(arguments);
                let import = *self.imports[index].get_or_insert_with(|| {
                    self.code.imports.push(self.tree.imports[index].clone());
                    pcode::ImportId(self.code.imports.len() as u32 - 1)
                });
                self.emit(Host(import), result - pushed(self));
            }
        }
    }

    fn distance_to_parent(&self, id: RoutineId) -> u16 {
        self.distance(self.tree.routines[id.0].parent.expect("the main program is never called"))
    }

    /// The book's code_A: schemes 31 to 33. Gives the cells that were pushed.
    fn arguments(&mut self, arguments: &[Argument]) -> i32 {
        let start = self.frame.depth;
        for argument in arguments {
            match argument {
                Argument::Cell(value) => self.value(value),
                Argument::Cells(address, cells) => {
                    self.value(address);
                    self.emit(Movs(*cells as i32), i64::from(*cells) - 1);
                }
                Argument::Routine(id) => {
                    let entry = self.entry(*id);
                    self.emit(LdcLabel(Letter::Address, entry), 1);
                    self.emit(Lda(self.distance_to_parent(*id), 0), 1);
                }
            }
        }
        (self.frame.depth - start) as i32
    }
}
