//! The code for the dynamic actions of section 3.
//!
//! All of it is the P-code's main program, and the stack is empty between actions. A label that is
//! held in STORE is its number in one jump table, so that no damage there can lead anywhere else.

use std::collections::HashMap;

use pmachine_assembler::pcode::Instruction::{self, *};
use pmachine_assembler::pcode::Type::{self, Address, Integer, Unsigned};
use pmachine_assembler::pcode::{self, Data, Item, Label, Procedure, TrapKind};

use super::Collect;
use super::operands::{Cell, LOCATED, type_of};
use super::program::{Action, Kind, LabelId, Locale, Operand, Program, Site};
use super::runtime::{self, CELL, FRESH, MARK_CELLS, MODEL, PROCESS_CELLS, TARGET, key_register};
use super::spans::least_spans;

/// A longer jump table is split, because the optimiser gives up on a procedure with a very long one.
const MAX_TABLE: usize = 512;

pub struct Generator<'a> {
    pub program: &'a Program,
    pub code: pcode::Program,
    /// The entry of each routine of the run-time system, and its number of parameters.
    routines: HashMap<String, (Label, i32)>,
    labels: Vec<Label>,
    /// The number of each label in the jump table, or 0 if it is not there.
    pub numbers: Vec<i32>,
    /// Goes to the label whose number is in `TARGET`.
    dispatch: Label,
    /// Search Process (1.7.2.c).
    search: Label,
    /// The spans that T and S are known to have at least.
    pub t_span: i32,
    pub s_span: i32,
}

pub fn generate(program: &Program, source: &str, collect: Collect) -> pcode::Program {
    let (table, numbers) = jump_table(program);
    let (mut code, globals) = runtime::link(program, table.len(), collect);
    code.source = source.into();
    let library = std::mem::take(&mut code.items);
    let routine = |routine: &Procedure| (routine.name.clone(), (routine.entry, routine.parameters as i32));
    let mut generator = Generator {
        program,
        routines: code.procedures.iter().map(routine).collect(),
        labels: program.labels.iter().map(|digits| code.named_label(&format!("L{digits}"))).collect(),
        numbers,
        dispatch: code.named_label("dispatch"),
        search: code.named_label("switch_process"),
        t_span: 0,
        s_span: 0,
        code,
    };
    generator.main_program(globals);
    generator.switches(&table);
    generator.code.items.extend(library);
    generator.code
}

/// The labels that can be held in STORE, and the number of each label, counted from 1. Those of the
/// `DOWN`s come first, so that the number of a waiting process's label also says where it waits.
fn jump_table(program: &Program) -> (Vec<LabelId>, Vec<i32>) {
    let spawned = program.steps.iter().filter_map(|step| match &step.action {
        Action::Spawn { others, afterwards, .. } => Some(others.iter().chain([afterwards])),
        _ => None,
    });
    let others = spawned.flatten().chain(&program.stored_labels).copied();
    let (mut table, mut numbers) = (Vec::new(), vec![0; program.labels.len()]);
    for label in program.downs().map(|(label, _)| label).chain(others) {
        if numbers[label.0] == 0 {
            table.push(label);
            numbers[label.0] = table.len() as i32;
        }
    }
    (table, numbers)
}

impl Generator<'_> {
    pub fn emit(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        self.code.items.extend(instructions.into_iter().map(Item::Instruction));
    }

    /// Calls a routine of the run-time system on what `arguments` pushes.
    pub fn call(&mut self, routine: &str, arguments: impl FnOnce(&mut Self)) {
        let (entry, parameters) = self.routines[routine];
        self.emit([Mst(0)]);
        arguments(self);
        self.emit([Cup(parameters, entry)]);
    }

    pub fn trap(&mut self, kind: TrapKind, value: Option<i32>, message: &str) {
        let raise = self.code.trap(kind, value.is_some().into(), message);
        self.emit(value.map(|value| Ldc(Integer, value)).into_iter().chain([raise]));
    }

    fn main_program(&mut self, globals: i32) {
        let program = self.program;
        let mut line = program.first_line;
        self.code.items.push(Item::Line(line));
        self.emit([Ssp(globals)]);
        self.call("init", |this| this.emit([Ldc(Integer, program.constant_span)]));
        // A new area is all zeros, which is Nix.
        for (&offset, &value) in program.constants.iter().filter(|(_, value)| **value != Operand::Nix) {
            self.copy(Kind::Integer, value, Site { locale: Locale::C, offset, beyond: None });
        }
        for (step, least_span) in program.steps.iter().zip(least_spans(program)) {
            if std::mem::replace(&mut line, step.line) != line {
                self.code.items.push(Item::Line(line));
            }
            if let Action::Label(label) | Action::Down(label, _) = step.action {
                self.code.place(self.labels[label.0]);
                self.forget_spans();
            }
            self.t_span = self.t_span.max(least_span);
            self.action(&step.action);
        }
        self.emit([Stp()]);
    }

    fn forget_spans(&mut self) {
        (self.t_span, self.s_span) = (0, 0);
    }

    fn action(&mut self, action: &Action) {
        match *action {
            Action::Establish { span, .. } => {
                self.call("establish", |this| this.emit([Ldc(Integer, span)]));
                (self.t_span, self.s_span) = (span, self.t_span);
            }
            Action::Finish => {
                self.call("finish", |_| {});
                self.forget_spans();
            }
            Action::SetModel { model, extent } => {
                self.require_span(Locale::T, extent);
                self.emit([Ldo(Address, key_register(Locale::T)), Inc(Address, MODEL)]);
                self.emit([Ldc(Integer, model.0), Sto(Integer)]);
            }
            Action::Keep(pointer) => self.call("keep", |this| this.value(Kind::Pointer, pointer)),
            Action::SetS(key) => {
                self.call("locale", |this| this.value(Kind::Key, key));
                self.emit([Sro(Address, key_register(Locale::S))]);
                self.s_span = 0;
            }
            Action::Generate { model, head, stride, count, scope, to } => {
                self.call("generate", |this| {
                    this.value(Kind::Integer, count);
                    this.value(Kind::Key, scope);
                    this.emit([head, stride, model.0].map(|value| Ldc(Integer, value)));
                });
                // Only now, because the collector may have moved the site.
                self.store_pointer(to, None, |_| [Cell::Register(FRESH), Cell::Constant(0)]);
            }
            Action::Copy(kind, value, to) => self.copy(kind, value, to),
            Action::Dot { pointer, distance, to } => self.store_pointer(to, Some(pointer), |this| {
                this.call("locate", |this| {
                    let pointer = this.pointer(pointer);
                    this.push_pointer(pointer);
                    this.value(Kind::Integer, distance);
                    this.emit([Ldc(Integer, 1)]);
                });
                this.emit([Pop(Address)]);
                LOCATED
            }),
            Action::Scope(pointer, to) => self.store(Integer, to, |this| {
                this.value(Kind::Pointer, pointer);
                this.emit([Inc(Address, runtime::SCOPE), Ind(Integer)]);
            }),
            Action::Compare { kind, unless, operands, target } => {
                self.compare(kind, unless, operands, target)
            }
            Action::Label(_) => {}
            Action::Goto(target) => self.goto(target),
            Action::Jump(key, label) => {
                self.call("jump", |this| this.value(Kind::Key, key));
                self.goto(Operand::Label(label));
            }
            Action::Unless(answer, label) => {
                self.value(Kind::Answer, answer);
                self.emit([Fjp(self.labels[label.0])]);
            }
            Action::Case { index, otherwise, ref arms } => {
                self.value(Kind::Integer, index);
                self.emit([Sro(Integer, TARGET), Ldo(Integer, TARGET), Conv(Integer, Unsigned)]);
                self.emit([Ldc(Unsigned, arms.len() as i32), Les(Unsigned), Fjp(self.labels[otherwise.0])]);
                self.indexed_jump(0, &Vec::from_iter(arms.iter().map(|arm| self.labels[arm.0])));
            }
            Action::Spawn { ref others, afterwards, to } => self.spawn(others, afterwards, to),
            Action::Complete => {
                self.call("complete", |_| {});
                self.emit([Sro(Integer, TARGET), Ujp(self.dispatch)]);
            }
            Action::Up(semaphore) => {
                self.address(semaphore, 1);
                self.emit([Sro(Address, CELL), Ldo(Address, CELL), Ldo(Address, CELL), Ind(Integer)]);
                self.emit([Ldc(Integer, 1), Add(Integer), Sto(Integer)]);
            }
            Action::Down(label, semaphore) => {
                self.call("down", |this| {
                    this.address_and_area(semaphore, 1);
                    this.value(Kind::Label, Operand::Label(label));
                });
                self.emit([Fjp(self.search)]);
            }
            Action::Arithmetic(operation, operands, to) => self.store(Integer, to, |this| {
                operands.into_iter().for_each(|operand| this.value(Kind::Integer, operand));
                this.emit([operation]);
            }),
            Action::Negate(value, to) => self.store(Integer, to, |this| {
                this.value(Kind::Integer, value);
                this.emit([Neg(Integer)]);
            }),
            Action::Print(value) => {
                self.value(Kind::Integer, value);
                self.emit([Out(Integer), Ldc(Type::Char, b'\n'.into()), Out(Type::Char)]);
            }
            Action::Read(to) => self.store(Integer, to, |this| this.emit([In(Integer)])),
        }
    }

    fn copy(&mut self, kind: Kind, value: Operand, to: Site) {
        match (kind, value) {
            (_, Operand::Abortive(code)) => {
                self.trap(
                    TrapKind::Error,
                    Some(code),
                    "the abortive label with error code {i} cannot be stored",
                );
            }
            (Kind::Pointer, _) => self.store_pointer(to, Some(value), |this| this.pointer(value)),
            (Kind::Key, _) => self.call("put_key", |this| {
                this.address_and_area(to, 1);
                this.value(kind, value);
            }),
            _ => self.store(type_of(kind), to, |this| this.value(kind, value)),
        }
    }

    fn compare(&mut self, kind: Kind, unless: Instruction, operands: [Operand; 2], target: Operand) {
        for operand in operands {
            if kind == Kind::Pointer && !operands.contains(&Operand::Nix) {
                // No two pointers select one cell, so its address stands for the pointer.
                let pointer = self.pointer(operand);
                self.push_pointer(pointer);
                self.emit([Ixa(-1)]);
            } else {
                self.value(kind, operand);
            }
        }
        if let Operand::Label(label) = target {
            return self.emit([unless, Fjp(self.labels[label.0])]);
        }
        let (onwards, known) = (self.code.label(), (self.t_span, self.s_span));
        self.emit([unless, Not(Type::Boolean), Fjp(onwards)]);
        self.goto(target);
        self.code.place(onwards);
        (self.t_span, self.s_span) = known;
    }

    /// 1.7.2.b.
    fn goto(&mut self, target: Operand) {
        match target {
            Operand::Label(label) => self.emit([Ujp(self.labels[label.0])]),
            Operand::Abortive(code) => self.trap(TrapKind::Error, Some(code), "aborted with error code {i}"),
            _ => {
                self.call("aim", |this| this.value(Kind::Label, target));
                self.emit([Ujp(self.dispatch)]);
            }
        }
    }

    /// Goes to the target whose index, counted from `first`, is in `TARGET`.
    fn indexed_jump(&mut self, first: i32, targets: &[Label]) {
        let next = self.code.label();
        if targets.len() <= MAX_TABLE {
            self.emit([Ldo(Integer, TARGET)]);
            self.emit((first != 0).then_some(Dec(Integer, first)).into_iter().chain([Ixj(next)]));
            self.code.place(next);
            return self.emit(targets.iter().copied().map(Ujp));
        }
        let (lower, upper) = targets.split_at(targets.len() / 2);
        let middle = first + lower.len() as i32;
        self.emit([Ldo(Integer, TARGET), Ldc(Integer, middle), Les(Integer), Fjp(next)]);
        self.indexed_jump(first, lower);
        self.code.place(next);
        self.indexed_jump(middle, upper);
    }

    fn spawn(&mut self, others: &[LabelId], afterwards: LabelId, to: Site) {
        let numbers = [afterwards].iter().chain(others).map(|label| self.numbers[label.0]).collect();
        let (labels, count) = (self.code.constant(Data::Words(numbers)), others.len() as i32 + 1);
        self.call("spawn", |this| {
            this.address_and_area(to, count * PROCESS_CELLS);
            this.emit([Ldc(Integer, count), LdcLabel(Address, labels)]);
        });
    }

    /// The jump table, whose entry 0 is the deadlock.
    fn switches(&mut self, table: &[LabelId]) {
        let (deadlock, waiting) =
            (self.code.named_label("deadlock"), self.code.named_label("waiting_process"));
        self.code.items.push(Item::Line(0));
        self.code.place(self.search);
        self.call("search", |_| {});
        self.emit([Sro(Integer, TARGET)]);
        self.code.place(self.dispatch);
        let targets = [deadlock].into_iter().chain(table.iter().map(|label| self.labels[label.0]));
        self.indexed_jump(0, &Vec::from_iter(targets));
        self.code.place(deadlock);
        self.call("count_waiting", |_| {});
        self.emit([Mst(0), Cup(0, waiting), Stp()]);
        self.waiting_process(waiting);
    }

    /// A trap has room for three values, but a backtrace for any number of places. So this procedure
    /// calls itself from the line of each waiting process, until `next_waiting` has none left and traps.
    fn waiting_process(&mut self, entry: Label) {
        let name = "a waiting process".into();
        self.code.procedures.push(Procedure { entry, name, parameters: 0, parent: None, variables: vec![] });
        self.code.place(entry);
        self.emit([Ssp(MARK_CELLS)]);
        self.call("next_waiting", |_| {});
        let calls: Vec<_> = self.program.downs().map(|(_, line)| (self.code.label(), line)).collect();
        self.indexed_jump(1, &Vec::from_iter(calls.iter().map(|&(label, _)| label)));
        for (label, line) in calls {
            self.code.items.extend([Item::Line(line), Item::Label(label)]);
            self.emit([Mst(0), Cup(0, entry), Stp()]);
        }
        self.emit([Stp()]);
    }
}
